//! The encoding and the built-in solver as second attempts.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Result, Subprocess, UnknownReason};

use super::{AMPLE, magic_square};
use crate::{require, support};

/// What `Backend::auto` finds, unless the environment names a backend.
fn unnamed() -> Result<Option<Backend>> {
    if std::env::var_os("SATISFIABILITY_BACKEND").is_some() || support::find("z3").is_none() {
        support::skip("a backend that is not named");
        return Ok(None);
    }
    Ok(Some(Backend::auto()?.timeout(AMPLE)))
}

/// Sums of one sort of coin each differ, which is quick with either kind of attempt.
fn coins() -> Bool {
    let counts = Int::vector_in("count", 3, 1..=4);
    distinct(&counts) & (&counts[0] + 2 * &counts[1] + 5 * &counts[2]).eq(25)
}

#[test]
fn a_named_solver_decides_a_puzzle_by_itself() -> Result<()> {
    for name in support::names().filter(|name| !name.starts_with("cvc5")) {
        let mut solver = require!(name).timeout(AMPLE).start()?;
        solver.assert(magic_square(5))?;
        assert!(solver.check()?.is_sat() && solver.eval(&magic_square(5))?);
        assert_eq!(solver.statistics()?.solver, name);
    }
    Ok(())
}

#[test]
fn after_a_win_a_solver_still_takes_all_that_it_did() -> Result<()> {
    let (x, y, real) = (Int::var("x"), Int::var("y"), Real::var("real"));
    let named = support::names().filter_map(support::find);
    for backend in named.chain(unnamed()?) {
        let mut solver = backend.handicap(AMPLE).timeout(AMPLE).start()?;
        for (formula, can_hold) in [(x.lt(&y) & y.lt(&x + 1), false), ((3 * &real).eq(1), true)] {
            solver.push()?;
            solver.assert_labelled("coins", coins())?;
            assert!(solver.check()?.is_sat() && solver.eval(&coins())?);
            solver.pop()?;
            assert_eq!(solver.solve(formula)?.is_some(), can_hold, "{}", solver.info());
        }
    }
    Ok(())
}

#[test]
fn the_built_in_solver_helps_one_that_was_not_named() -> Result<()> {
    let Some(backend) = unnamed()? else { return Ok(()) };
    let mut solver = backend.clone().handicap(AMPLE).start()?;
    let name = solver.info().name.clone();
    solver.assert(coins())?;
    for solver in [&mut solver.fork()?, &mut solver] {
        assert!(solver.check()?.is_sat() && solver.eval(&coins())?);
        let statistics = solver.statistics()?;
        assert!(statistics.solver == "builtin" && statistics.is_from_second_attempt, "{statistics}");
        assert_eq!(solver.info().name, name);
    }
    solver.assert(Real::var("real").gt(0))?;
    assert!(solver.check()?.is_sat());
    assert_eq!(solver.statistics()?.solver, name);

    let byte = BitVec::<8>::var("byte");
    for (backend, answerer) in
        [(backend.clone(), "builtin"), (backend.clone().repeatable(), &name), (Backend::race([backend]), &name)]
    {
        let mut solver = backend.handicap(AMPLE).start()?;
        assert!(solver.check_assuming(&[(&byte * 3).eq(1)])?.is_sat());
        let statistics = solver.statistics()?;
        assert_eq!(statistics.members.first().unwrap_or(&statistics).solver, answerer);
    }
    Ok(())
}

#[test]
fn the_helper_guesses_bounds_if_there_is_no_other_approach() -> Result<()> {
    let Some(backend) = unnamed()? else { return Ok(()) };
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let cubes = (&x * &x * &x + &y * &y * &y + &z * &z * &z).eq(29) & x.lt(&y);
    let mut solver = backend.handicap(AMPLE).start()?;
    solver.assert(&cubes)?;
    assert!(solver.check()?.is_sat() && solver.eval(&cubes)?);
    assert_eq!(solver.statistics()?.solver, "builtin");

    solver.assert(y.lt(&z) & z.lt(&x))?;
    assert!(solver.check()?.is_unsat());
    Ok(())
}

#[test]
fn a_timeout_ends_the_helper_too() -> Result<()> {
    let Some(backend) = unnamed()? else { return Ok(()) };
    let mut solver = backend.timeout(Duration::from_millis(400)).start()?;
    assert_eq!(solver.check_assuming(&[support::hard_problem()])?, Verdict::Unknown(UnknownReason::Timeout));
    solver.set_timeout(None);
    assert!(solver.solve(coins())?.is_some());
    Ok(())
}

#[test]
fn a_raw_query_sees_the_users_integers() -> Result<()> {
    let _ = require!("z3");
    let mut config = satisfiability::Config::default();
    config.handicap = Some(AMPLE);
    let mut solver = Subprocess::z3().start(&config)?;
    solver.assert(coins())?;
    assert!(solver.check()?.is_sat() && solver.statistics()?.is_from_second_attempt);
    let count = Int::var_in("count_2", 1..=4);
    let value = solver.eval(&count)?;
    let name = solver.raw_term(&count)?;
    assert_eq!(solver.raw(&format!("(get-value ({name}))"))?, format!("(({name} {value}))"));
    Ok(())
}
