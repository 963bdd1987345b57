//! Explores all paths through a hash function twice: with a scope for each branch, and with assumptions.
//!
//! The argument is the length of the input.

use std::time::Instant;

use satisfiability::Result;
use satisfiability::prelude::*;

/// The condition of the branch that follows each byte of the input.
fn branches(bytes: usize) -> Vec<Bool> {
    let mut hash = BitVec::<32>::from(5381);
    let mut conditions = Vec::new();
    for (position, byte) in BitVec::<8>::vector("input", bytes).iter().enumerate() {
        hash = (hash * 33) ^ byte.zero_extend_to::<32>();
        conditions.push(if position % 3 == 2 {
            (&hash & 0xff0).ult(0x700)
        } else {
            (&hash & 0xffff).ult(0x8000 + position) & byte.uge(32)
        });
    }
    conditions
}

fn paths_by_scopes(solver: &mut AnySolver, branches: &[Bool]) -> Result<usize> {
    let Some((condition, later)) = branches.split_first() else { return Ok(1) };
    let mut paths = 0;
    for side in [condition.clone(), !condition] {
        solver.push()?;
        solver.assert(side)?;
        if solver.check()?.decided()? {
            paths += paths_by_scopes(solver, later)?;
        }
        solver.pop()?;
    }
    Ok(paths)
}

fn paths_by_assumptions(solver: &mut AnySolver, branches: &[Bool], path: &mut Vec<Bool>) -> Result<usize> {
    let Some((condition, later)) = branches.split_first() else { return Ok(1) };
    let mut paths = 0;
    for side in [condition.clone(), !condition] {
        path.push(side);
        if solver.check_assuming(path)?.decided()? {
            paths += paths_by_assumptions(solver, later, path)?;
        }
        path.pop();
    }
    Ok(paths)
}

pub(crate) fn main() -> Result<()> {
    let backend = Backend::auto()?;
    let bytes = std::env::args().nth(1).map_or(6, |text| text.parse().expect("the argument is a number"));
    let branches = branches(bytes);

    let start = Instant::now();
    let by_scopes = paths_by_scopes(&mut backend.start()?, &branches)?;
    println!("{by_scopes} paths by scopes in {:.2?}", start.elapsed());

    let start = Instant::now();
    let by_assumptions = paths_by_assumptions(&mut backend.start()?, &branches, &mut Vec::new())?;
    println!("{by_assumptions} paths by assumptions in {:.2?}", start.elapsed());

    assert_eq!(by_scopes, by_assumptions);
    Ok(())
}
