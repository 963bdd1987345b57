//! Integers that are encoded as Booleans and bit-vectors.

#![cfg(feature = "builtin")]

mod attempts;
mod bounds;
mod declared;
mod formulas;
mod globals;
mod puzzles;
mod random;
mod unbounded;

use std::time::Duration;

use satisfiability::Result;
use satisfiability::prelude::*;

/// Far longer than any of these checks takes, so that a failure is no hang.
const AMPLE: Duration = Duration::from_secs(100);

fn builtin() -> Result<AnySolver> {
    "builtin".parse::<Backend>()?.timeout(AMPLE).start()
}

/// The verdict of `builtin`, whose model the evaluator agrees with.
fn verdict_of(formula: &Bool) -> Result<Verdict> {
    let mut solver = builtin()?;
    solver.assert(formula)?;
    let verdict = solver.check()?;
    assert!(!verdict.is_sat() || solver.eval(formula)?, "{formula}");
    Ok(verdict)
}

/// A magic square, which arithmetic takes very long over from a side of 5.
fn magic_square(side: usize) -> Bool {
    let cells = Int::matrix_in("cell", side, side, 1..=side * side);
    let lines = cells.rows().into_iter().chain(cells.columns()).chain([cells.diag()]);
    distinct(&cells) & and(lines.map(|line| sum(line).eq(side * (side * side + 1) / 2)))
}
