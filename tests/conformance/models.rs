//! Models are exact, complete and independent of their solver.

use satisfiability::prelude::*;
use satisfiability::{BigInt, BigRational, Error, Result, Undecided};

use crate::Subject;

crate::cases! {
    numbers_are_exact: Ints | Reals,
    a_root_is_never_passed_off_as_a_fraction: Reals | Nonlinear,
    division_by_zero_has_the_solvers_value: Reals | Nonlinear,
    an_array_has_entries_and_a_default: Ints,
    an_unmentioned_symbol_has_a_default: Ints,
    a_model_outlives_later_solving: Ints,
    a_model_has_the_users_symbols_only: Ints,
    a_function_can_be_called_with_plain_values: Ints | Reals,
    a_large_function_table_is_read: Ints,
    values_keep_the_shape_of_the_question: Ints,
    each_round_gets_its_own_values_whatever_the_last_one_read: Ints,
    solutions_are_distinct_and_leave_nothing_behind: Ints,
    members_of_a_sort_differ_only_by_equality,
}

fn numbers_are_exact(subject: &Subject) -> Result<()> {
    let (x, r, huge) = (Int::var("x"), Real::var("r"), -(BigInt::from(1) << 65_u8));
    let model = subject.model(x.eq(&huge) & (3 * &r).eq(-1))?;
    assert_eq!(model.eval(&x)?, huge);
    assert_eq!(model.eval_as::<BigRational>(&r)?, BigRational::new((-1).into(), 3.into()));
    assert_eq!(model.eval_as::<i128>(&x)?, -(1 << 65));
    assert!(matches!(model.eval_as::<i64>(&x), Err(Error::Conversion { .. })));
    Ok(())
}

fn a_root_is_never_passed_off_as_a_fraction(subject: &Subject) -> Result<()> {
    let (r, mut solver) = (Real::var("r"), subject.start()?);
    // A cvc5 that was built without libpoly cannot find a root, and must then say unknown.
    let may_give_up = solver.info().version.starts_with("1.0.");
    solver.set_timeout(may_give_up.then_some(std::time::Duration::from_secs(2)));
    solver.assert((&r * &r).eq(2) & r.gt(0))?;
    let verdict = solver.check()?;
    if verdict.is_unknown() && may_give_up {
        return Ok(());
    }
    assert_eq!(verdict, Verdict::Sat);
    let (model, root) = (solver.model()?, solver.eval(&r)?);
    assert!(root.to_rational().is_err() && (root.approximate() - 2_f64.sqrt()).abs() < 1e-6);
    match model.eval(&(&r * &r)) {
        Ok(square) => assert!(root.is_exact() && square.to_string() == "2"),
        Err(error) => assert!(!root.is_exact() && matches!(error, Error::Undecided(Undecided::Inexact))),
    }
    Ok(())
}

fn division_by_zero_has_the_solvers_value(subject: &Subject) -> Result<()> {
    let (r, n) = (Real::var("r"), Int::var("n"));
    let model = subject.model(r.eq(0) & (1 / &r).eq(7))?;
    assert_eq!(model.eval_as::<i32>(&(1 / &r))?, 7);
    assert!(matches!(model.eval(&(2 / &r)), Err(Error::Undecided(Undecided::Unspecified(_)))));

    let (quotient, remainder) = (Int::from(5).div_euclid(&n), Int::from(5).rem_euclid(&n));
    let model = subject.model(n.eq(0) & quotient.eq(8) & remainder.eq(-9))?;
    assert_eq!(model.eval(&(quotient, remainder))?, (8.into(), (-9).into()));
    Ok(())
}

fn an_array_has_entries_and_a_default(subject: &Subject) -> Result<()> {
    let a = Array::<Int, Int>::var("a");
    let model = subject.model(a.select(3).eq(0) & a.select(4).eq(9))?;
    let value = model.eval(&a)?;
    assert_eq!((value.get(3)?, value.get(4)?), (0.into(), 9.into()));
    assert_eq!(value.get(-12345)?, value.default_element());
    assert!(
        value.entries()?.iter().all(|(index, element)| value.get(index.clone()).is_ok_and(|found| found == *element))
    );
    Ok(())
}

fn an_unmentioned_symbol_has_a_default(subject: &Subject) -> Result<()> {
    let (mut solver, model) = subject.satisfy(Int::var("x").gt(7))?;
    let others =
        (Int::var("y"), Bool::var("p"), BitVec::<3>::var("b").to_unsigned_int(), Func::<Int, Int>::new("f").call(1));
    assert_eq!(model.eval(&others)?, (0.into(), false, 0.into(), 0.into()));
    assert_eq!(solver.eval(&others)?, model.eval(&others)?);
    Ok(())
}

fn a_model_outlives_later_solving(subject: &Subject) -> Result<()> {
    let x = Int::var("x");
    let (mut solver, model) = subject.satisfy(x.eq(5))?;
    solver.assert(x.eq(6))?;
    assert!(solver.check()?.is_unsat());
    drop(solver);
    assert_eq!(model.to_string(), "x = 5");
    Ok(())
}

fn a_model_has_the_users_symbols_only(subject: &Subject) -> Result<()> {
    let (x, y, mut solver) = (Int::var("x"), Int::var("y"), subject.start()?);
    solver.assert(x.eq(5))?;
    assert!(solver.check_assuming(&[Int::var("gone").gt(0)])?.is_sat());
    solver.push()?;
    solver.assert(y.eq(6))?;
    let doubled = (0..40).fold(x.clone(), |t, _| &t + &t);
    assert!(solver.check_assuming(&[doubled.gt(&y)])?.is_sat());
    assert_eq!(solver.model()?.to_string(), "x = 5\ny = 6");
    Ok(())
}

fn a_function_can_be_called_with_plain_values(subject: &Subject) -> Result<()> {
    let (f, even) = (Func::<(Int, Bool, BitVec<4>), Real>::new("f"), Func::<Int, Bool>::new("even"));
    let model = subject.model(
        f.call((1, true, 2)).eq(-0.5)
            & f.call((2, true, 1)).eq(4)
            & f.call((1, false, 2)).eq(3)
            & even.call(2)
            & !even.call(3),
    )?;
    let results =
        [(1, true, 2), (2, true, 1), (1, false, 2)].map(|arguments| f.eval(&model, arguments).unwrap().to_string());
    assert_eq!(results, ["-1/2", "4", "3"]);
    assert_eq!((even.eval(&model, 2)?, even.eval(&model, 3)?), (true, false));
    assert!(["even = [(2) -> true, ", "(3) -> false, "].iter().any(|row| model.to_string().contains(row)), "{model}");
    Ok(())
}

fn a_large_function_table_is_read(subject: &Subject) -> Result<()> {
    let f = Func::<Int, Int>::new("f");
    let model = subject.model(and((0..600).map(|n| f.call(n).eq(n * n))))?;
    assert!(model.interpretation(&f).entries().count() >= 599);
    assert!((0..600).all(|n| f.eval(&model, n).unwrap() == (n * n).into()));
    Ok(())
}

fn values_keep_the_shape_of_the_question(subject: &Subject) -> Result<()> {
    let cube = Int::tensor("c", (2, 3, 2));
    let numbers = satisfiability::ndarray::Array::from_shape_fn((2, 3, 2), |(i, j, k)| 100 * i + 10 * j + k);
    let (mut solver, model) = subject.satisfy(and((&cube + &cube).each_eq(&(&numbers * 2))))?;
    assert_eq!(model.eval(&cube)?, numbers.map(|&n| BigInt::from(n)));
    assert_eq!(
        solver.eval(&cube.slice(satisfiability::ndarray::s![1, .., 0]))?.to_vec(),
        [100, 110, 120].map(BigInt::from)
    );
    Ok(())
}

fn solutions_are_distinct_and_leave_nothing_behind(subject: &Subject) -> Result<()> {
    let (x, free, mut solver) = (Int::var("x"), Bool::var("free"), subject.start()?);
    solver.assert(x.between(1, 3) & Int::var("other").gt(&x))?;
    assert_eq!(solver.solutions(&x).take(2).count(), 2);
    let mut all = solver.solutions(&(&x, &free)).map(|model| model?.eval(&(&x, &free))).collect::<Result<Vec<_>>>()?;
    all.sort();
    assert_eq!(
        all,
        [1, 2, 3].into_iter().flat_map(|n| [(n.into(), false), (n.into(), true)]).collect::<Vec<(BigInt, bool)>>()
    );
    assert!(solver.depth() == 0 && solver.check()?.is_sat());
    Ok(())
}

fn members_of_a_sort_differ_only_by_equality(subject: &Subject) -> Result<()> {
    sort!(Thing);
    let (things, next) = (Thing::vector("thing", 3), Func::<Thing, Thing>::new("next"));
    let (mut solver, model) = subject.satisfy(
        things[0].ne(&things[1]) & next.call(&things[0]).eq(&things[1]) & next.call(&things[2]).ne(&things[2]),
    )?;
    assert_eq!(next.eval(&model, model.eval(&things[0])?)?, model.eval(&things[1])?);
    assert_eq!(solver.solutions(&things).collect::<Result<Vec<_>>>()?.len(), 3);
    Ok(())
}

fn each_round_gets_its_own_values_whatever_the_last_one_read(subject: &Subject) -> Result<()> {
    let (x, y, local) = (Int::var("x"), Int::var("y"), Int::var("local"));
    let (mut solver, mut rng) = (subject.start()?, fastrand::Rng::with_seed(5));
    solver.assert(y.eq(&x + 1))?;
    for round in 0..120 {
        let mut scope = solver.scope()?;
        scope.assert(x.eq(round))?;
        match rng.u8(..8) {
            0 => assert!(scope.check()?.is_sat()),
            1 => {
                let conflict = x.gt(round);
                assert!(scope.check_assuming(std::slice::from_ref(&conflict))?.is_unsat());
                assert!(scope.unsat_core()?.contains(&conflict));
            }
            2 => {
                scope.assert(local.eq(-&x))?;
                assert!(scope.check()?.is_sat() && scope.eval(&local)? == (-round).into());
            }
            3 => assert!(scope.check()?.is_sat() && scope.model()?.eval(&y)? == (round + 1).into()),
            4 => assert!(scope.check()?.is_sat() && scope.eval(&y)? == (round + 1).into()),
            _ => assert!(
                scope.check()?.is_sat() && scope.eval(&x)? == round.into() && scope.eval(&y)? == (round + 1).into()
            ),
        }
    }
    Ok(())
}
