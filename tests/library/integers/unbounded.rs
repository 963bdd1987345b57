//! A guessed bound may give sat, and never unsat.

use satisfiability::prelude::*;
use satisfiability::{BigInt, Result, UnknownReason};

use super::{builtin, verdict_of};

#[test]
fn guesses_grow_until_there_is_a_model() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let huge = BigInt::from(10).pow(40);
    let doubling = Int::vector("step", 80);
    let formulas = [
        (&x + &y).eq(10) & x.gt(&y),
        (&x - &y).eq(&huge) & (&y + &z).lt(-&huge) & z.gt(&x),
        (&x * &x + &y * &y).eq(&z * &z) & x.gt(300) & y.gt(&x),
        (&x * &y).gt(1_000_000_000_000_i64) & x.lt(&y) & (&y - &x).lt(5),
        and(doubling.windows(2).into_iter().map(|pair| pair[1].eq(2 * &pair[0]))) & doubling[0].ne(0),
        x.rem_euclid(101).eq(5) & x.rem_euclid(103).eq(7) & x.rem_euclid(107).eq(9),
        x.div_euclid(0).gt(&huge),
    ];
    for formula in formulas {
        assert!(verdict_of(&formula)?.is_sat(), "{formula}");
    }
    Ok(())
}

#[test]
fn unsat_needs_no_guess_or_a_width_that_misses_nothing() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let (f, p) = (Func::<Int, Int>::new("f"), Bool::var("p"));
    let is_large = (&x * &y).gt(&z);
    let formulas = [
        is_large.implies(&p) & !&p & &is_large,
        distinct(Int::vector_in("seat", 4, 0..3)) & is_large,
        (2 * &x).eq(4 * &y + 1),
        x.lt(&y) & y.lt(&z) & z.lt(&x),
        (&x + &y).eq(2 * &z) & (&x - &y).eq(1),
        x.eq(&y) & f.call(&x).ne(f.call(&y)),
    ];
    for formula in formulas {
        assert!(verdict_of(&formula)?.is_unsat(), "{formula}");
    }
    Ok(())
}

#[test]
fn otherwise_the_reason_names_the_variable_and_the_solver_goes_on() -> Result<()> {
    let (side, diagonal) = (Int::var("side"), Int::var("diagonal"));
    let mut solver = builtin()?;
    solver.set_timeout(None);
    solver.assert((&diagonal * &diagonal).eq(2 * &side * &side) & side.gt(0) & diagonal.gt(0))?;
    let Verdict::Unknown(UnknownReason::Incomplete(reason)) = solver.check()? else { panic!("it has no proof") };
    assert!(
        reason.contains("`diagonal` has no upper bound") || reason.contains("`side` has no upper bound"),
        "{reason}"
    );
    assert!(reason.contains("bound it") && reason.contains("pip install z3-solver"), "{reason}");
    solver.assert(side.lt(1000))?;
    assert!(solver.check()?.is_unsat());
    Ok(())
}

#[test]
fn bitwuzla_takes_a_quantifier_over_few_values_only() -> Result<()> {
    let mut solver = crate::require!("bitwuzla").start()?;
    let (prime, divisor, any) = (Int::var_in("prime", 24..=30), Int::var_in("divisor", 2..24), Int::var("any"));
    let model = solver.solve(forall(&divisor, prime.rem_euclid(&divisor).ne(0)))?.expect("there is one");
    assert_eq!(model.eval_as::<u8>(&prime)?, 29);
    let error = solver.solve(forall(&any, (&any * &any).ne(&prime))).unwrap_err();
    assert!(error.to_string().contains("integers under quantifiers"), "{error}");
    Ok(())
}

#[test]
fn an_objective_needs_no_bound_on_the_side_that_it_leaves() -> Result<()> {
    let (starts, end) = (Int::vector("start", 4), Int::var("end"));
    let tasks = || starts.iter().zip([30, 50, 20, 70]);
    let mut solver = builtin()?;
    solver.assert(no_overlap(tasks()) & and(tasks().map(|(start, length)| start.ge(0) & (start + length).le(&end))))?;
    assert_eq!(solver.minimize(&end)?.optimal().expect("there is a least").eval_as::<i64>(&end)?, 170);
    Ok(())
}
