//! Optima match brute force.

use satisfiability::prelude::*;
use satisfiability::{BigInt, BigRational, BitVecValue, Feature, Generator, Result};

use crate::Subject;

crate::cases! {
    integer_optima_match_brute_force,
    bit_vector_optima_match_brute_force,
    soft_constraints_match_brute_force,
    many_soft_constraints_are_optimised,
    a_real_is_optimised_to_a_tolerance,
    a_distant_optimum_takes_few_checks,
    unbounded_and_infeasible_are_outcomes,
}

/// The models that give each of `variables` one of `values`, and in which `constraint` holds.
fn brute_force(variables: &[Term], values: &[satisfiability::Value], constraint: &Bool) -> Vec<Model> {
    let extend = |models: Vec<Model>, variable: &Term| {
        let with = |model: &Model, value| {
            let mut model = model.clone();
            model.set(variable, satisfiability::Value::clone(value)).unwrap();
            model
        };
        models.iter().flat_map(|model| values.iter().map(move |value| with(model, value))).collect()
    };
    variables
        .iter()
        .fold(vec![Model::new()], extend)
        .into_iter()
        .filter(|model| model.eval(constraint).unwrap())
        .collect()
}

/// Checks that optimising gives the model that `key` ranks least, or no model if there is none.
fn compare<K: Ord + std::fmt::Debug>(
    solver: &mut AnySolver,
    constraint: &Bool,
    objectives: &[Objective],
    models: &[Model],
    key: impl Fn(&Model) -> K,
) -> Result<()> {
    let mut scope = solver.scope()?;
    scope.assert(constraint)?;
    let outcome = scope.optimize(objectives)?;
    assert!(outcome.is_optimal() || matches!(outcome, Optimum::Infeasible), "{outcome:?}");
    assert_eq!(outcome.model().map(&key), models.iter().map(&key).min(), "{constraint}");
    Ok(())
}

fn integer_optima_match_brute_force(subject: &Subject) -> Result<()> {
    let (mut rng, x, mut solver) = (fastrand::Rng::with_seed(1), Int::vector("x", 3), subject.start()?);
    let mut linear = || sum(x.iter().map(|x| rng.i64(-9..=9) * x));
    for _ in 0..8 {
        let constraint = and(x.iter().map(|x| x.between(-3, 3))) & linear().ge(5) & (linear().eq(2) | linear().lt(-9));
        let (first, second) = (linear(), linear());
        let models = brute_force(&x.terms(), &(-3..=3).map(Into::into).collect::<Vec<_>>(), &constraint);
        let objectives = [Objective::maximize(&first), Objective::minimize(&second)];
        compare(&mut solver, &constraint, &objectives, &models, |model| model.eval(&(-&first, &second)).unwrap())?;
    }
    Ok(())
}

fn bit_vector_optima_match_brute_force(subject: &Subject) -> Result<()> {
    let mut generator = Generator::new(2, Feature::BitVectors).with_sorts([Sort::BitVec(3)]).with_depth(2);
    let (values, mut solver) =
        ((0..8).map(|n| BitVecValue::new(n, 3).unwrap().into()).collect::<Vec<_>>(), subject.start()?);
    for _ in 0..6 {
        let (goal, side) = (BitVec::<3>::from_term(generator.term(&Sort::BitVec(3)))?, generator.formula());
        let (numbers, flags): (Vec<Term>, Vec<Term>) = (goal.eq(0) ^ &side)
            .term()
            .free_variables()
            .into_iter()
            .partition(|variable| *variable.sort() != Sort::Bool);
        let constraint = side & and(flags.into_iter().map(|flag| !Bool::from_term(flag).unwrap()));
        let models = brute_force(&numbers, &values, &constraint);
        let (unsigned, signed) = (goal.to_unsigned_int(), goal.to_signed_int());
        for (objective, cost) in [
            (Objective::minimize_unsigned(&goal), unsigned.clone()),
            (Objective::maximize_unsigned(&goal), -unsigned),
            (Objective::minimize_signed(&goal), signed.clone()),
            (Objective::maximize_signed(&goal), -signed),
        ] {
            compare(&mut solver, &constraint, &[objective], &models, |model| model.eval(&cost).unwrap())?;
        }
    }
    Ok(())
}

fn soft_constraints_match_brute_force(subject: &Subject) -> Result<()> {
    let (mut rng, p, mut solver) = (fastrand::Rng::with_seed(3), Bool::vector("p", 5), subject.start()?);
    for _ in 0..5 {
        let mut literal = || p[rng.usize(..5)].eq(rng.bool());
        let wishes: Vec<(Bool, u64)> = (1..=10).map(|weight| (literal() & literal(), weight * weight)).collect();
        let models = brute_force(&p.terms(), &[false.into(), true.into()], &at_most(3, &p));
        let penalty = |model: &Model| {
            wishes.iter().filter(|(wish, _)| !model.eval(wish).unwrap()).map(|(_, weight)| weight).sum::<u64>()
        };
        compare(&mut solver, &at_most(3, &p), &[Objective::soft(wishes.clone())], &models, penalty)?;
    }
    Ok(())
}

/// Bisection alone does not finish this. The least cover of a path is known by dynamic programming.
fn many_soft_constraints_are_optimised(subject: &Subject) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(4);
    let chosen = Bool::vector("node", 100).to_vec();
    let weights: Vec<u64> = chosen.iter().map(|_| rng.u64(0..=20)).collect();
    let mut least_with_last = 0;
    let mut least_without_last = 0;
    for weight in &weights {
        let least_before = least_with_last.min(least_without_last);
        least_without_last = least_with_last;
        least_with_last = least_before + weight;
    }
    let mut solver = subject.start_with(|backend| backend.timeout(std::time::Duration::from_secs(100)))?;
    solver.assert_all(chosen.windows(2).map(or))?;
    let wishes = chosen.iter().zip(&weights).map(|(node, &weight)| (!node, weight));
    let cover = solver.optimize(&[Objective::soft(wishes)])?.optimal().unwrap().eval(&chosen)?;
    let total: u64 = cover.iter().zip(&weights).filter(|(is_in, _)| **is_in).map(|(_, weight)| weight).sum();
    assert_eq!(total, least_with_last.min(least_without_last));
    Ok(())
}

fn a_real_is_optimised_to_a_tolerance(subject: &Subject) -> Result<()> {
    let (r, mut solver) = (Real::var("r"), subject.start()?);
    solver.assert((3 * &r).lt(1000) & r.gt(-2.5))?;
    let highest = solver.optimize(&[Objective::maximize_real(&r, 1e-6)])?.optimal().unwrap();
    assert!(highest.eval(&(3 * (&r + 1e-6)).ge(1000))?);
    let lowest =
        solver.optimize(&[Objective::minimize_real(&r, BigRational::new(1.into(), 7.into()))])?.optimal().unwrap();
    assert!(lowest.eval(&(7 * (&r + 2.5)).le(1))?);
    assert!(solver.optimize(&[Objective::minimize_real(&r, 0)]).unwrap_err().to_string().contains("tolerance"));
    Ok(())
}

fn a_distant_optimum_takes_few_checks(subject: &Subject) -> Result<()> {
    struct Counting(AnySolver, u32);
    impl Solver for Counting {
        satisfiability::forward_solver!(self => self.0, except check_assuming);

        fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
            self.1 += 1;
            self.0.check_assuming(assumptions)
        }
    }
    let (x, limit, mut solver) = (Int::var("x"), (BigInt::from(1) << 70) + 12345, Counting(subject.start()?, 0));
    solver.assert(x.between(0, &limit))?;
    assert_eq!(solver.maximize(&x)?.optimal().unwrap().eval(&x)?, limit);
    assert!(solver.1 <= 2 * 70 + 10, "{} checks", solver.1);
    Ok(())
}

fn unbounded_and_infeasible_are_outcomes(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    solver.assert(x.le(5))?;
    assert!(matches!(solver.minimize(&x)?, Optimum::Unbounded(_)));
    assert!(matches!(solver.optimize(&[Objective::maximize_real(Real::var("r"), 0.5)])?, Optimum::Unbounded(_)));
    solver.assert(x.gt(5))?;
    assert!(matches!(solver.minimize(&x)?, Optimum::Infeasible));
    Ok(())
}
