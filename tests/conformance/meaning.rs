//! Operators mean what SMT-LIB says, whether folded, evaluated or solved.

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{BigInt, Result, Value};

use crate::Subject;

crate::cases! {
    simplification_keeps_meaning: Ints,
    integer_division_is_euclidean: Ints,
    a_floor_rounds_down: Ints | Reals,
    bit_vectors_wrap_and_divide_by_zero,
    indices_are_part_of_identity,
    the_caller_chooses_the_sign,
    floats_become_their_shortest_decimals: Reals,
    results_have_their_own_sorts,
    let_binds_in_parallel: Ints,
    booleans_count_in_arithmetic: Ints | Reals,
    empty_lists_have_identities,
    integers_and_bits_convert: Ints,
}

/// Checks that `apply` gives `expected` for `operands` as constants, in a model and in the solver.
fn agree<E: Sorted, R: Expr>(
    subject: &Subject,
    operands: [E; 2],
    apply: impl Fn(&E, &E) -> R,
    expected: R,
) -> Result<()> {
    let ([a, b], x) = (&operands, E::var("x"));
    assert_eq!(apply(a, b).term(), expected.term());

    let (symbolic, result) = (apply(&x, b), Term::var("result", expected.term().sort().clone()));
    let equal = |left: &Term, right: &Term| {
        Bool::from_term(Term::apply(satisfiability::Op::Eq, [left.clone(), right.clone()])?)
    };
    let model = subject.model(equal(x.term(), a.term())? & equal(&result, symbolic.term())?)?;
    assert_eq!(Some(model.eval(symbolic.term())?), expected.term().to_value());
    assert_eq!(Some(model.eval(&result)?), expected.term().to_value());
    Ok(())
}

fn simplification_keeps_meaning(subject: &Subject) -> Result<()> {
    let (x, p) = (Int::var("x"), Bool::var("p"));
    let model = subject.model((1 - &x).eq(-4) & (true ^ Bool::from(true) ^ &p))?;
    assert_eq!(model.eval(&(&x, &p))?, (5.into(), true));
    subject.proves((Int::from(0) * &x).eq(0) & !(&p ^ Bool::var("p")))
}

fn integer_division_is_euclidean(subject: &Subject) -> Result<()> {
    let big = (1_i64 << 62) + 1;
    for (dividend, divisor, quotient, remainder) in [(-7, 2, -4, 1), (7, -2, -3, 1), (-7, -2, 4, 1), (big, 1, big, 0)] {
        agree(subject, [dividend, divisor].map(Int::from), |a, b| a.div_euclid(b), Int::from(quotient))?;
        agree(subject, [dividend, divisor].map(Int::from), |a, b| a.rem_euclid(b), Int::from(remainder))?;
    }
    Ok(())
}

fn a_floor_rounds_down(subject: &Subject) -> Result<()> {
    agree(subject, [Real::try_from(-0.5)?, Real::from(0)], |a, _| a.floor(), Int::from(-1))
}

fn bit_vectors_wrap_and_divide_by_zero(subject: &Subject) -> Result<()> {
    type Nibble = BitVec<4>;
    let nibbles = |a: u8, b: u8| [a, b].map(Nibble::from);
    agree(subject, nibbles(15, 1), |a, b| a + b, Nibble::from(0))?;
    agree(subject, nibbles(5, 0), |a, b| a.udiv(b), Nibble::from(15))?;
    agree(subject, nibbles(5, 0), |a, b| a.urem(b), Nibble::from(5))?;
    agree(subject, nibbles(11, 0), |a, b| a.sdiv(b), Nibble::from(1))?;
    agree(subject, nibbles(8, 9), |a, b| a.ashr(b), Nibble::from(15))
}

fn indices_are_part_of_identity(subject: &Subject) -> Result<()> {
    let a = BitVec::<8>::var("a");
    subject.proves((a.extract(3, 0).eq(0) & a.extract(7, 4).eq(0)).iff(a.eq(0)))
}

fn the_caller_chooses_the_sign(subject: &Subject) -> Result<()> {
    for width in [1, 8, 65, 129] {
        let (x, top_bit) = (DynBitVec::var("x", width), BigInt::from(1) << (width - 1));
        let value = subject.model(x.slt(0) & (&x + &x).eq(0))?.eval(&x)?;
        assert_eq!((value.unsigned(), value.signed()), (top_bit.magnitude(), -&top_bit));
    }
    Ok(())
}

fn floats_become_their_shortest_decimals(subject: &Subject) -> Result<()> {
    let r = Real::var("r");
    subject.proves(r.eq(0.1).iff((&r * 10).eq(1)) & r.eq(1e-5).iff((&r * 100_000).eq(1)))?;
    for refused in [f64::NAN, f64::INFINITY] {
        assert!(subject.start()?.assert(r.lt(refused)).unwrap_err().to_string().contains("not a real number"));
    }
    Ok(())
}

fn results_have_their_own_sorts(subject: &Subject) -> Result<()> {
    sort!(Thing);
    let (p, widen) = (Bool::var("p"), Func::<BitVec<8>, BitVec<16>>::new("widen"));
    let (a, b) = (Thing::var("a"), Thing::var("b"));
    let choices = (
        p.ite(Bool::from(false), true),
        p.ite(1, 2),
        p.ite(Real::from(1) / 2, 3),
        p.ite(widen.call(7), 0),
        p.ite(&a, &b),
    );
    let model = subject.model(&p & widen.call(7).eq(0x1234) & a.ne(&b))?;
    let values: Vec<String> = model.eval(&choices.terms()[..4])?.iter().map(Value::to_string).collect();
    assert_eq!(values, ["false", "1", "1/2", "#x1234"]);
    assert!(model.eval(&choices.4)? == model.eval(&a)? && model.eval(&a)? != model.eval(&b)?);
    Ok(())
}

fn let_binds_in_parallel(subject: &Subject) -> Result<()> {
    let script: Script =
        "(declare-const x Int) (assert (= x 1)) (assert (not (let ((x 2) (y x)) (= y 1)))) (check-sat)".parse()?;
    assert_eq!(script.run(&mut subject.start()?)?, [Verdict::Unsat]);
    Ok(())
}

fn booleans_count_in_arithmetic(subject: &Subject) -> Result<()> {
    let (flags, r) = (Bool::vector("flag", 4), Real::var("r"));
    let model = subject.model(sum(&flags).eq(3) & !&flags[2] & r.eq(&flags[0] + 0.5 + sum(&flags)))?;
    assert_eq!(
        (model.eval(&flags)?.to_vec(), model.eval(&r)?.to_string()),
        (vec![true, true, false, true], "9/2".into())
    );
    let mut solver = subject.start()?;
    for (constraint, count) in [(at_most(1, &flags), 5), (at_least(3, &flags), 5), (exactly(2, &flags), 6)] {
        let mut scope = solver.scope()?;
        scope.assert(constraint)?;
        assert_eq!(scope.solutions(&flags).collect::<Result<Vec<_>>>()?.len(), count);
    }
    Ok(())
}

fn empty_lists_have_identities(subject: &Subject) -> Result<()> {
    let (formulas, numbers) = (Vec::<Bool>::new(), Vec::<Real>::new());
    subject.proves(
        and(&formulas)
            & !or(&formulas)
            & distinct(&numbers)
            & exactly(0, &formulas)
            & sum(&numbers).eq(0)
            & product(&numbers).eq(1),
    )
}

fn integers_and_bits_convert(subject: &Subject) -> Result<()> {
    let (n, bits) = (Int::var("n"), BitVec::<8>::var("bits"));
    let model = subject.model(n.eq(-259) & bits.eq(n.to_bits(8).fixed()) & bits.to_signed_int().lt(0))?;
    assert_eq!(model.eval(&(bits.to_unsigned_int(), bits.to_signed_int()))?, (253.into(), (-3).into()));
    Ok(())
}
