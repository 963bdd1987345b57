//! Problems of the size that users bring, which need what the encoding adds.

use fastrand::Rng;
use satisfiability::Result;
use satisfiability::prelude::*;

use super::{builtin, magic_square, verdict_of};

#[test]
fn a_large_sudoku_and_a_magic_square() -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let grid = Int::matrix_in("cell", 16, 16, 1..=16);
    let units = grid
        .rows()
        .into_iter()
        .chain(grid.columns())
        .map(distinct)
        .chain(grid.exact_chunks((4, 4)).into_iter().map(distinct));
    let clues = grid.indexed_iter().filter(|_| rng.u8(..5) < 2);
    let clues = clues.map(|((row, column), cell)| cell.eq(1 + (row % 4 * 4 + row / 4 + column) % 16));
    assert!(verdict_of(&(and(units) & and(clues)))?.is_sat() && verdict_of(&magic_square(5))?.is_sat());
    Ok(())
}

#[test]
fn each_value_of_a_permutation_is_taken() -> Result<()> {
    let places = Int::vector_in("place", 30, 0..30);
    let mut solver = builtin()?;
    solver.assert(distinct(&places) & places[0].lt(&places[1]))?;
    assert!(solver.check()?.is_sat() && solver.prove(or(places.iter().map(|place| place.eq(7))))?.is_proved());
    Ok(())
}

#[test]
fn colours_are_tried_in_one_order_and_all_solutions_remain() -> Result<()> {
    let all_differ = |colours: &[Int]| {
        and((0..colours.len()).flat_map(|one| (0..one).map(move |other| colours[one].ne(&colours[other]))))
    };
    assert!(verdict_of(&all_differ(&Int::vector_in("colour", 21, 0..20).to_vec()))?.is_unsat());
    let colours = Int::vector_in("colour", 4, 0..4).to_vec();
    let mut solver = builtin()?;
    solver.assert(all_differ(&colours))?;
    assert!(solver.check()?.is_sat() && solver.check_assuming(&[colours[0].eq(3) & colours[1].eq(2)])?.is_sat());
    assert_eq!(solver.solutions(&colours).count(), 24);
    Ok(())
}

#[test]
fn the_fewest_bins_are_proved_by_the_total_weight() -> Result<()> {
    let mut rng = Rng::with_seed(2);
    let weights: Vec<usize> = (0..30).map(|_| rng.usize(10..=50)).collect();
    let least = weights.iter().sum::<usize>().div_ceil(100);
    let (bin_of, used) = (Int::vector_in("bin", 30, 0..15), Int::var_in("used", 1..=15));
    let load = |bin: usize| sum(bin_of.iter().zip(&weights).map(|(own, weight)| own.eq(bin).ite_as::<Int>(weight, 0)));
    let by_numbers = and((0..15).map(|bin| load(bin).le(100))) & and(bin_of.iter().map(|bin| bin.lt(&used)));

    let (is_in, is_open) = (Int::matrix_in("in", 30, 15, 0..=1), Int::vector_in("open", 15, 0..=1));
    let are_placed = and(is_in.rows().into_iter().map(|bins| sum(bins).eq(1)));
    let fits = |(bin, is_open): (usize, &Int)| {
        sum(is_in.column(bin).iter().zip(&weights).map(|(is_in, weight)| is_in * *weight)).le(100 * is_open)
    };
    let by_flags = are_placed & and(is_open.iter().enumerate().map(fits)) & used.eq(sum(&is_open));
    for formula in [by_numbers, by_flags] {
        let mut solver = builtin()?;
        solver.assert(formula)?;
        assert_eq!(solver.minimize(&used)?.optimal().expect("there is a least").eval_as::<usize>(&used)?, least);
    }
    Ok(())
}
