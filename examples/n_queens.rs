//! Counts the ways to place six queens so that none attacks another.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let n = 6;
    let column = Int::vector("column", n);

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all(column.each_ge(0) & column.each_lt(n))?;
    solver.assert(distinct(&column))?;
    solver.assert(distinct((0..n).map(|row| &column[row] + row)))?;
    solver.assert(distinct((0..n).map(|row| &column[row] - row)))?;

    let boards = solver.solutions(&column).map(|model| model?.eval(&column)).collect::<Result<Vec<_>, _>>()?;
    boards.iter().for_each(|board| println!("{board}"));
    assert_eq!(boards.len(), 4);
    Ok(())
}
