//! Solves a sudoku, and shows that it has no other solution.

use satisfiability::prelude::*;

const CLUES: [&str; 9] = [
    "53..7....",
    "6..195...",
    ".98....6.",
    "8...6...3",
    "4..8.3..1",
    "7...2...6",
    ".6....28.",
    "...419..5",
    "....8..79",
];

pub(crate) fn main() -> satisfiability::Result<()> {
    let grid = BitVec::<4>::matrix("cell", 9, 9);

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all(grid.each_uge(1) & grid.each_ule(9))?;
    solver.assert_all(grid.rows().into_iter().chain(grid.columns()).map(distinct))?;
    solver.assert_all(grid.exact_chunks((3, 3)).into_iter().map(distinct))?;
    let clues = CLUES.iter().flat_map(|row| row.chars()).map(|clue| clue.to_digit(10));
    solver.assert_all(grid.iter().zip(clues).filter_map(|(cell, clue)| Some(cell.eq(clue?))))?;

    let solutions = solver.solutions(&grid).collect::<Result<Vec<_>, _>>()?;
    assert_eq!(solutions.len(), 1);
    for (clues, row) in CLUES.iter().zip(solutions[0].eval(&grid)?.rows()) {
        let digits: String = row.iter().map(|cell| cell.unsigned().to_string()).collect();
        println!("{clues}   {digits}");
        assert!(('1'..='9').all(|digit| digits.contains(digit)));
    }
    Ok(())
}
