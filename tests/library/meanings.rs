//! Folding against references that share none of its code: Z3's own simplifier, and the processor.

use std::collections::BTreeSet;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{BigInt, Config, Features, FloatFormat, Generator, Op, RealValue, Result, Subprocess};

use crate::require;

fn generators() -> [Generator; 2] {
    let float = |exponent, significand| Sort::Float(FloatFormat { exponent, significand });
    let wide = [Sort::Int, Sort::Real, Sort::RoundingMode, float(8, 24), float(11, 53)]
        .into_iter()
        .chain([1, 8, 23, 32, 64, 65, 129].map(Sort::BitVec));
    [Generator::new(1, Features::ALL), Generator::new(2, Features::ALL).with_sorts(wide)]
}

#[test]
fn the_generator_reaches_every_operator() {
    let reached: BTreeSet<String> = generators()
        .iter()
        .flat_map(Generator::signatures)
        .map(|(op, _)| format!("{:?}", std::mem::discriminant(op)))
        .collect();
    let missed: Vec<Op> = [&[][..], &[1], &[3, 5]]
        .into_iter()
        .flat_map(Op::all)
        .filter(|op| !reached.contains(&format!("{:?}", std::mem::discriminant(op))))
        .collect();
    assert_eq!(missed, []);
}

/// Z3 sees the operator's own name here, also where other solvers get an expansion.
#[test]
#[ignore = "it is slow"]
fn folding_agrees_with_z3_on_literals() -> Result<()> {
    let _ = require!("z3");
    let (mut z3, mut compared) = (Subprocess::z3().start(&Config::default())?, 0);
    let samples = std::env::var("SAMPLES").map_or(12, |count| count.parse().unwrap());
    for mut generator in generators() {
        let is_scalar = |sort: &Sort| !matches!(sort, Sort::Array(_) | Sort::Datatype(_) | Sort::Uninterpreted(_));
        let z3_has = |op: &Op| {
            !matches!(
                op,
                Op::Exactly(_)
                    | Op::FpToBits
                    | Op::Divisible(_)
                    | Op::Pow(_)
                    | Op::SeqUpdate
                    | Op::Call(_)
                    | Op::Construct(_)
                    | Op::ConstArray(_)
            )
        };
        let signatures: Vec<(Op, Vec<Sort>)> = generator
            .signatures()
            .filter(|(op, sorts)| {
                z3_has(op)
                    && sorts.iter().all(is_scalar)
                    && (sorts.len() == 2 || !matches!(op, Op::StrLt | Op::StrLe | Op::BvSub | Op::BvXnor | Op::ReDiff))
            })
            .map(|(op, sorts)| (op.clone(), sorts.to_vec()))
            .collect();
        for (op, sorts) in signatures.iter().flat_map(|signature| std::iter::repeat_n(signature, samples)) {
            let operands: Vec<Term> = sorts.iter().map(|sort| generator.constant(sort)).collect();
            let folded = Term::apply(op.clone(), operands.clone())?;
            if folded.to_value().is_none() {
                continue;
            }
            let text = format!("({op} {})", operands.iter().map(Term::to_string).collect::<Vec<_>>().join(" "));
            let reply = z3.raw(&format!("(simplify {text})"))?;
            if !reply.contains(op.name()) || *op == Op::Fp || matches!(op, Op::Neg | Op::Sub | Op::Div) {
                let theirs: Term =
                    format!("(define-const it {} {reply})", folded.sort()).parse::<Script>()?.get("it")?;
                assert_eq!(theirs, folded, "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500 * samples, "{compared}");
    Ok(())
}

#[test]
fn operators_that_z3_lacks_agree_with_rust() -> Result<()> {
    let (mut rng, model) = (fastrand::Rng::with_seed(3), Model::new());
    for _ in 0..300 {
        let (n, k, flags) = (rng.i64(-20..20), rng.u32(..7), [rng.bool(), rng.bool(), rng.bool()]);
        assert_eq!(model.eval(&Int::from(n).pow(k))?, BigInt::from(n).pow(k));
        assert_eq!(model.eval(&Int::from(n).is_divisible_by(k + 1))?, n % i64::from(k + 1) == 0);
        assert_eq!(model.eval(&exactly(k as usize, flags))?, flags.iter().filter(|&&flag| flag).count() == k as usize);
    }
    Ok(())
}

#[test]
fn doubles_agree_with_the_processor() -> Result<()> {
    let (mut generator, model) = (Generator::new(4, Features::ALL), Model::new());
    let mut double = || f64::try_from(generator.constant(&Float64::sort()).to_value().unwrap()).unwrap();
    for _ in 0..2000 {
        let (a, b, c) = (double(), double(), double());
        let (x, mode) = (Float64::from(a), Rounding::NearestEven);
        let pairs = [
            (&x + b, a + b),
            (&x - b, a - b),
            (&x * b, a * b),
            (&x / b, a / b),
            (x.mul_add(b, c, mode), a.mul_add(b, c)),
            (x.sqrt(mode), a.sqrt()),
            (x.round(Rounding::NearestAway), a.round()),
            (x.round(Rounding::TowardNegative), a.floor()),
            (x.convert::<8, 24>(mode).convert(mode), f64::from(a as f32)),
        ];
        for (ours, theirs) in pairs {
            assert_eq!(ours.term(), Float64::from(theirs).term(), "{a:e} {b:e} {c:e}");
        }
        assert_eq!(model.eval(&(x.lt(b), x.ieee_eq(b)))?, (a < b, a == b));
    }
    Ok(())
}

#[test]
fn an_irrational_rounds_as_the_processor_does() -> Result<()> {
    for square in [2, 3, 5, 1_000_003] {
        let coefficients = [-square, 0, 1].map(|factor| BigInt::from(factor).into());
        let root = RealValue::nth_root(coefficients.into(), 1).unwrap();
        let rounded = Term::apply(Op::FpFromReal(11, 53), [Rounding::NearestEven.into(), root.into()])?;
        assert_eq!(&rounded, Float64::from(f64::from(square).sqrt()).term());
    }
    Ok(())
}

#[test]
fn a_root_of_a_large_polynomial_is_found_or_refused() {
    let root =
        |coefficients: Vec<BigInt>, rank| RealValue::nth_root(coefficients.into_iter().map(Into::into).collect(), rank);
    // (kx)^49 = 2 for a k of 40 bits. Narrowing this root to tell that it is no fraction takes minutes.
    let scale = BigInt::from(1_000_000_000_039_u64);
    let sparse = [vec![BigInt::from(-2)], vec![BigInt::ZERO; 48], vec![scale.pow(49)]].concat();
    let found = root(sparse, 0).unwrap();
    assert!(found.as_rational().is_none() && (found.approximate() * 1e12 - 2_f64.powf(1.0 / 49.0)).abs() < 1e-9);

    // (3x - 7)(x^2 - 2) has a rational root beside the others.
    let mixed = || [14, -6, -7, 3].map(BigInt::from).to_vec();
    assert_eq!(root(mixed(), 2).unwrap().to_string(), "7/3");
    assert_eq!(root(mixed(), 0).unwrap().approximate(), -2_f64.sqrt());

    let dense = (0..200_u32).map(|power| BigInt::from(3).pow(5000 + power) + power).collect();
    assert!(root(dense, 0).is_none());
}
