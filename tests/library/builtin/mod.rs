//! The built-in solver.

#![cfg(feature = "builtin")]

mod arrays;
mod lambdas;
mod limits;
mod operators;
mod random;
mod whole;

use satisfiability::Result;
use satisfiability::prelude::*;

use crate::support;

/// Each built-in backend. CaDiCaL does all of its searches, since few here are hard enough to reach it otherwise.
fn backends() -> impl Iterator<Item = Backend> {
    support::built_in_names().map(|name| name.parse::<Backend>().unwrap().option("easy-conflicts", 0))
}

fn solvers() -> impl Iterator<Item = AnySolver> {
    backends().map(|backend| backend.start().unwrap())
}

/// Checks that `formula` can hold, in a model that the evaluator agrees with, or that it cannot.
#[track_caller]
fn expect(formula: &Bool, can_hold: bool) -> Result<()> {
    for mut solver in solvers() {
        solver.assert(formula)?;
        assert_eq!(solver.check()?, if can_hold { Verdict::Sat } else { Verdict::Unsat }, "{formula}");
        assert!(!can_hold || solver.model()?.eval(formula)?, "{formula}");
    }
    Ok(())
}

fn count(solver: &mut AnySolver, name: &str) -> Result<u64> {
    Ok(solver.statistics()?.count(name).unwrap())
}
