//! Exact optima of reals, bounds that no model reaches, and objectives with no bound.

use satisfiability::prelude::*;
use satisfiability::{BigInt, BigRational, Feature, Generator, RealValue, Result, UnknownReason};

use crate::Subject;

crate::cases! {
    a_real_is_optimised_to_a_tolerance: Reals,
    a_distant_optimum_takes_few_checks: Ints,
    unbounded_and_infeasible_are_outcomes: Ints | Reals,
    a_linear_real_has_its_exact_optimum: Reals,
    a_bound_that_no_model_reaches_is_reported: Ints | Reals,
    a_huge_optimum_is_not_called_unbounded: Ints | Reals,
    no_bound_is_proved_beside_other_theories: Ints,
    what_is_not_linear_is_never_guessed: Reals | Nonlinear,
    a_length_is_bounded_by_what_is_said_of_its_string: Strings,
    random_linear_outcomes_stand_up_to_plain_checks: Reals,
}

fn fraction(numerator: i32, denominator: i32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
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

fn a_linear_real_has_its_exact_optimum(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(Real::var);
    let n = Int::var("n");
    let f = Func::<Real, Real>::new("f");
    let mut solver = subject.start()?;
    let mut greatest = |constraint: Bool, goal: Real| {
        let outcome = solver.optimizer(&[Objective::maximize(&goal)]).assuming([constraint]).in_order()?;
        assert!(outcome.bounds[0].is_tight(), "{outcome:?}");
        outcome.optimum.optimal().unwrap().eval_as::<BigRational>(&goal)
    };
    let corner = (3 * &x + &y).le(1) & (&x + 7 * &y).le(1);
    assert_eq!(greatest(corner.clone(), &x + &y)?, fraction(2, 5));
    assert_eq!(greatest(corner.clone() | (x.lt(0.3) & y.lt(0.1)), &x + &y)?, fraction(2, 5));
    assert_eq!(greatest(corner | (x.le(0.31) & y.le(0.1)), &x + &y)?, fraction(41, 100));
    assert_eq!(greatest((7 * &x).le(&n) & (3 * &n).le(1_000_000), x.clone())?, fraction(333_333, 7));
    assert_eq!(greatest(x.eq(&y) & (3 * f.call(&x)).le(&y) & y.le(2), f.call(&y))?, fraction(2, 3));
    assert_eq!(greatest(x.between(-5, 3), x.abs().min(4.5))?, fraction(9, 2));
    Ok(())
}

fn a_bound_that_no_model_reaches_is_reported(subject: &Subject) -> Result<()> {
    let x = Real::var("x");
    let n = Int::var("n");
    let mut solver = subject.start()?;
    solver.assert(x.lt(1) & (3 * &x).gt(-1) & n.between(0, 7))?;
    let Optimum::Unattained(model, bound) = solver.maximize(&x)? else { panic!("1 is not attained") };
    assert_eq!(bound, RealValue::from(fraction(1, 1)));
    assert!(model.eval(&(x.lt(1) & x.ge(0.999_999_999)))?);

    let outcome = solver.optimizer(&[Objective::minimize(&x), Objective::maximize(&n)]).in_order()?;
    assert!(matches!(outcome.optimum, Optimum::Unattained(..)));
    assert_eq!(outcome.bounds.iter().map(ToString::to_string).collect::<Vec<_>>(), ["just above -1/3", "7"]);
    Ok(())
}

fn a_huge_optimum_is_not_called_unbounded(subject: &Subject) -> Result<()> {
    let huge: BigInt = BigInt::from(1) << 9000;
    let n = Int::var("n");
    let x = Real::var("x");
    let mut solver = subject.start()?;
    solver.assert((n.le(&huge) | n.lt(0)) & x.ge(-&huge))?;
    assert_eq!(solver.maximize(&n)?.optimal().unwrap().eval(&n)?, huge);
    assert_eq!(solver.minimize(&x)?.optimal().unwrap().eval_as::<BigRational>(&x)?, (-huge).into());
    Ok(())
}

fn no_bound_is_proved_beside_other_theories(subject: &Subject) -> Result<()> {
    let [m, n] = ["m", "n"].map(Int::var);
    let [table, copy] = ["table", "copy"].map(Array::<Int, Int>::var);
    let f = Func::<Int, Int>::new("f");
    let mut solver = subject.start()?;
    for (constraint, goal) in [
        (n.between(0, 1000) | (n.eq(3 * &m) & n.rem_euclid(2).eq(1) & m.gt(5000)), n.clone()),
        (f.call(&m).lt(f.call(&n)) & BitVec::<8>::var("byte").ugt(3), f.call(&m) + &n),
        (table.store(&m, 0).select(&n).gt(&m), table.select(&n)),
        (copy.eq(table.store(&m, &n)) & copy.select(&m).gt(&m), copy.select(&m)),
    ] {
        let outcome = solver.optimizer(&[Objective::maximize(goal)]).assuming([&constraint]).in_order()?;
        assert!(matches!(&outcome.optimum, Optimum::Unbounded(model) if model.eval(&constraint)?), "{outcome:?}");
    }
    Ok(())
}

fn what_is_not_linear_is_never_guessed(subject: &Subject) -> Result<()> {
    let [m, n] = ["m", "n"].map(Int::var);
    let x = Real::var("x");
    let mut solver = subject.start_with(|backend| backend.timeout(std::time::Duration::from_secs(10)))?;
    solver.assert((&n * &n).le(1000) & m.gt(0))?;
    assert_eq!(solver.maximize(&n)?.optimal().unwrap().eval(&n)?, 31.into());
    assert!(matches!(solver.maximize(&n * &m)?, Optimum::Unbounded(_)));
    assert!(matches!(solver.maximize(&m * &m)?, Optimum::Unbounded(_)));

    solver.reset()?;
    solver.assert((&x * &x).le(2))?;
    let rough = solver.optimize(&[Objective::maximize_real(&x, 0.001)])?.optimal().unwrap();
    assert!((rough.eval(&x)?.approximate() - 2_f64.sqrt()).abs() < 0.0011);
    match solver.maximize(&x)? {
        Optimum::Optimal(model) => assert!(model.eval(&((&x * &x).eq(2) & x.gt(0)))?),
        Optimum::BestFound(model, UnknownReason::Incomplete(_)) => assert!(model.eval(&x)?.approximate() > 1.41),
        other => panic!("{other:?}"),
    }
    Ok(())
}

fn a_length_is_bounded_by_what_is_said_of_its_string(subject: &Subject) -> Result<()> {
    let [word, free] = ["word", "free"].map(Str::var);
    let mut solver = subject.start()?;
    solver.assert(Str::from("satisfiable").starts_with(&word) & free.len().gt(word.len()))?;
    assert_eq!(solver.maximize(word.len())?.optimal().unwrap().eval(&word.len())?, 11.into());
    assert!(matches!(solver.maximize(free.len())?, Optimum::Unbounded(_)));
    Ok(())
}

fn random_linear_outcomes_stand_up_to_plain_checks(subject: &Subject) -> Result<()> {
    let mut generator = Generator::new(7, Feature::Reals).with_sorts([Sort::Real]).with_depth(3);
    let mut solver = subject.start()?;
    let tiny = BigRational::new(1.into(), BigInt::from(1) << 200);
    for _ in 0..12 {
        let goal = Real::from_term(generator.term(&Sort::Real))?;
        let mut scope = solver.scope()?;
        scope.assert(
            generator.formula() & generator.formula() & goal.lt(Real::from_term(generator.term(&Sort::Real))?),
        )?;
        let (possible, impossible) = match scope.maximize(&goal)? {
            Optimum::Optimal(model) => {
                (goal.eq(model.eval(&goal)?.to_rational()?), goal.gt(model.eval(&goal)?.to_rational()?))
            }
            Optimum::Unattained(_, bound) => (goal.gt(bound.to_rational()? - &tiny), goal.ge(bound.to_rational()?)),
            Optimum::Unbounded(_) => (goal.gt(tiny.recip()), false.into()),
            Optimum::Infeasible => (true.into(), true.into()),
            other => panic!("{other:?} for {goal}"),
        };
        assert!(scope.solve(&impossible)?.is_none(), "{impossible}");
        assert!(impossible.term() == possible.term() || scope.solve(&possible)?.is_some(), "{possible}");
    }
    Ok(())
}
