//! n + 1 pigeons do not fit in n holes.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let n = 5;
    let sits = Int::matrix("sits", n + 1, n);

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all(sits.iter().map(|cell| cell.between(0, 1)))?;
    solver.assert_all(sits.rows().into_iter().map(|pigeon| sum(pigeon).ge(1)))?;
    solver.assert_all(sits.columns().into_iter().map(|hole| sum(hole).le(1)))?;

    let verdict = solver.check()?;
    println!("{} pigeons in {n} holes: {verdict}", n + 1);
    assert!(verdict.is_unsat());
    Ok(())
}
