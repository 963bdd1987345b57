//! Ranges are found however they are stated, and come and go with scopes, labels and assumptions.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Result, UnknownReason};

use super::{builtin, verdict_of};
use crate::support;

/// No integers satisfy this, which only bounds on `x` let the encoding show.
fn is_twice_a_square(x: &Int) -> Bool {
    let root = Int::var("root");
    (x * x).eq(2 * &root * &root) & x.ne(0)
}

#[test]
fn a_range_is_found_in_any_form() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let (p, f) = (Bool::var("p"), Func::<Int, Int>::new("f"));
    let prices = [3, 40, 12]
        .into_iter()
        .enumerate()
        .fold(Array::<Int, Int>::constant(1), |array, (at, price)| array.store(at, price));
    let forms = [
        x.ge(1) & x.le(50),
        Int::from(0).lt(&x) & Int::from(50).gt(&x),
        !(x.le(-50) | x.ge(50)),
        y.gt(0) & y.lt(&x) & x.lt(&z) & z.lt(50),
        x.eq(3) | x.eq(1_000_000) | x.between(-9, -2),
        x.eq(3 * &y - &z) & y.between(1, 9) & z.between(1, 9),
        x.eq(p.ite_as::<Int>(3, 70)),
        x.abs().le(50),
        (&x + &y).eq(50) & x.ge(0) & y.ge(0),
        (&x * &y).eq(360),
        x.max(&y).le(50) & x.min(&z).ge(1),
        x.div_euclid(7).between(0, 5),
        x.eq(y.rem_euclid(50)),
        x.eq(BitVec::<6>::var("word").to_unsigned_int()),
        &p & p.implies(x.between(1, 50)),
        x.eq(prices.select(&y)),
        x.eq(f.call(&y)) & y.between(0, 1) & f.call(0).eq(5) & f.call(1).between(1, 9),
    ];
    for bounds in forms {
        assert!(verdict_of(&bounds)?.is_sat(), "{bounds}");
        assert!(verdict_of(&(&bounds & is_twice_a_square(&x)))?.is_unsat(), "{bounds}");
    }
    Ok(())
}

#[test]
fn a_bound_goes_with_its_scope() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let mut solver = builtin()?;
    solver.assert((&x * &x).eq(&y + 1) & y.rem_euclid(1000).eq(24) & x.gt(5))?;
    for (most, has_model) in [(9, false), (40, false), (300, true), (20, false), (1_000_000, true), (6, false)] {
        solver.push()?;
        solver.assert(x.le(most))?;
        assert_eq!(solver.check()?.decided()?, has_model, "{most}");
        solver.pop()?;
    }
    assert!(solver.check()?.is_sat());
    Ok(())
}

#[test]
fn a_core_has_the_bounds_that_it_rests_on() -> Result<()> {
    let seats = Int::vector("seat", 5);
    let other = Int::var("other");
    let mut solver = builtin()?;
    solver.assert_labelled("other", other.between(0, 3))?;
    solver.assert_labelled("first", and(seats.iter().map(|seat| seat.ge(1))))?;
    solver.assert_labelled("last", and(seats.iter().map(|seat| seat.le(4))))?;
    solver.assert_labelled("apart", distinct(&seats))?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.core_labels()?, ["first", "last", "apart"]);
    assert_eq!(solver.minimal_core_labels()?, ["first", "last", "apart"]);

    let mut solver = builtin()?;
    let assumptions = [other.ge(0), other.le(5), other.gt(7)];
    assert!(solver.check_assuming(&assumptions)?.is_unsat());
    let core: Vec<String> = solver.unsat_core()?.into_iter().map(|member| member.to_string()).collect();
    assert_eq!(core, ["(<= other 5)", "(> other 7)"]);
    let unmentioned = Bool::var("unmentioned");
    assert!(solver.check_assuming(&[other.gt(7), unmentioned.clone()])?.is_sat() && solver.eval(&unmentioned)?);
    Ok(())
}

#[test]
fn values_solutions_and_optima_are_the_users() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let mut solver = builtin()?;
    solver.assert(x.between(-5, 5) & y.between(-5, 5) & (&x * &x + &y * &y).eq(25))?;
    let models = solver.solutions(&(&x, &y)).collect::<Result<Vec<Model>>>()?;
    assert_eq!(models.len(), 12);
    assert!(models.iter().all(|model| model.variables().len() == 2 && model.functions().len() == 0));
    let best = solver.maximize(&(3 * &x - 4 * &y))?;
    assert_eq!(best.optimal().expect("it is bounded").eval_as::<(i64, i64)>(&(&x, &y))?, (3, -4));
    assert!(!solver.to_string().contains("Bool"), "{solver}");
    Ok(())
}

#[test]
fn tables_have_their_entries_in_a_model() -> Result<()> {
    let (board, cost) = (Func::<(Int, Int), Int>::new("board"), Array::<Int, Int>::var("cost"));
    let [i, j] = ["i", "j"].map(Int::var);
    let mut solver = builtin()?;
    for row in 0..4 {
        solver.assert(and((0..4).map(|column| board.call((row, column)).between(1, 4))))?;
        solver.assert(distinct((0..4).map(|column| board.call((row, column)))))?;
        solver.assert(distinct((0..4).map(|column| board.call((column, row)))))?;
        solver.assert(cost.select(row + 1).eq(10 * row))?;
    }
    solver.assert(i.between(0, 3) & j.between(0, 3) & cost.select(board.call((&i, &j))).eq(20))?;
    assert!(solver.check()?.is_sat());
    let model = solver.model()?;
    assert_eq!(model.eval_as::<(i64, i64)>(&(board.call((&i, &j)), cost.select(4)))?, (3, 30));
    assert!(solver.prove(cost.select(board.call((&j, &i))).le(30))?.is_proved());
    // From here the engine has the array too.
    solver.assert(cost.store(&i, 7).eq(Array::<Int, Int>::var("other")))?;
    assert!(solver.prove(Array::<Int, Int>::var("other").select(4).eq(30))?.is_proved());
    Ok(())
}

#[test]
fn an_element_that_no_read_hits_still_has_values() -> Result<()> {
    let (flag, parity) = (Bool::var("flag"), Func::<BitVec<4>, Bool>::new("parity"));
    let unread = (&flag ^ parity.call(BitVec::<4>::var("nibble"))).ite_as::<Int>(Int::var("unread"), 2);
    let formula = Array::<Int, Int>::var("a").store(1, unread).select(Int::var_in("index", 2..=3)).eq(7);
    for name in ["builtin", "bitwuzla"] {
        let model = crate::require!(name).start()?.solve(&formula)?.expect("it can hold");
        assert!(model.eval(&formula)? && model.variables().len() == 5, "{model}");
    }
    Ok(())
}

#[test]
fn a_table_may_be_defined_by_itself() -> Result<()> {
    let [a, b] = ["a", "b"].map(Array::<Int, Int>::var);
    let circular =
        |step: i32| a.eq(b.store(0, a.select(1) + 1).store(1, a.select(0) + step)) & a.select(0).between(0, 9);
    assert!(verdict_of(&circular(-1))?.is_sat() && verdict_of(&circular(1))?.is_unsat());
    Ok(())
}

#[test]
fn wide_ranges_take_bits() -> Result<()> {
    let numbers = Int::vector_in("number", 30, 0..1_000_000_000_i64);
    let is_spread = and(numbers.windows(2).into_iter().map(|pair| (&pair[1] - &pair[0]).ge(30_000_000)));
    assert!(verdict_of(&(&is_spread & distinct(&numbers) & (&numbers[3] + &numbers[20]).eq(876_543_210)))?.is_sat());
    assert!(verdict_of(&(is_spread & numbers[0].ge(200_000_000)))?.is_unsat());
    Ok(())
}

#[test]
fn a_huge_distinct_keeps_to_the_timeout() -> Result<()> {
    assert!(verdict_of(&distinct(Int::vector_in("n", 5000, 1..5000)))?.is_unsat());
    let mut solver = "builtin".parse::<Backend>()?.timeout(Duration::from_secs(2)).start()?;
    solver.assert(distinct(Int::vector_in("n", 5000, 1..=5000)))?;
    let verdict = solver.check()?;
    assert!(matches!(verdict, Verdict::Sat | Verdict::Unknown(UnknownReason::Timeout)), "{verdict}");
    Ok(())
}

#[test]
fn many_wide_integers_can_differ_or_not() -> Result<()> {
    let numbers = Int::vector_in("n", 210, 0..1_000_000);
    let (differ, p) = (distinct(&numbers), Bool::var("p"));
    assert!(verdict_of(&differ)?.is_sat() && verdict_of(&(&differ & numbers[7].eq(&numbers[200])))?.is_unsat());
    let are_ranks = and(numbers.iter().enumerate().map(|(rank, number)| p.implies(number.eq(rank))));
    assert!(
        verdict_of(&(!&differ & &are_ranks))?.is_sat() && verdict_of(&((differ ^ &p) & &p & are_ranks))?.is_unsat()
    );
    Ok(())
}

#[test]
fn a_number_too_large_for_any_encoding_gives_unknown() -> Result<()> {
    let tower = (0..30).fold(Int::var_in("x", 2..=3), |power, _| &power * &power + 1);
    let verdict = verdict_of(&tower.rem_euclid(7).eq(Int::var_in("y", 0..7)))?;
    assert!(verdict.to_string().contains("too large"), "{verdict}");
    Ok(())
}

#[test]
fn deep_terms_need_no_stack() -> Result<()> {
    support::on_small_stack(|| {
        let step = |state: Int, _| Bool::fresh("turns").ite(3 - &state, &state);
        let state = (0..5_000).fold(Int::var_in("start", 0..=1), step);
        assert!(verdict_of(&state.eq(2))?.is_sat());
        Ok(())
    })
}
