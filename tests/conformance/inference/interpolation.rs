//! Craig interpolants.

use satisfiability::prelude::*;
use satisfiability::{Query, Result};

use super::{PATIENCE, Pair};
use crate::Subject;
use crate::support::{pigeons, responses};

crate::cases! {
    there_is_none_if_both_can_hold,
    a_part_may_be_false_by_itself,
    forty_booleans_are_shared,
    a_parity_is_not_listed_case_by_case,
    a_count_parts_pigeons_from_holes,
    words_are_related_as_words,
    each_step_of_a_trace_gets_one,
    memory_is_shared,
    sums_of_reals_are_bounded: Reals,
    even_is_not_odd: Ints,
    forty_integers_are_shared: Ints,
    a_function_may_be_shared_or_not: Ints,
    a_part_may_have_a_quantifier: Ints,
    some_take_a_quantifier: Ints | Quantifiers,
    a_repeatable_solver_settles_for_a_quantifier: Ints | Quantifiers,
    a_script_gets_a_definition: Ints,
}

type Word = BitVec<32>;

impl Pair {
    fn interpolant(&mut self, first: Bool, second: Bool) -> Result<Bool> {
        self.formula(&Query::interpolation([first, second]))
    }

    fn interpolates(&mut self, first: Bool, second: Bool) -> Result<()> {
        self.answers(&Query::interpolation([first, second]))
    }
}

fn booleans(name: &str, count: usize) -> Vec<Bool> {
    (0..count).map(|number| Bool::var(format!("{name}{number}"))).collect()
}

fn there_is_none_if_both_can_hold(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(Word::var);
    assert!(subject.start()?.interpolant(x.ult(&y), y.eq(1))?.is_none());
    Ok(())
}

fn a_part_may_be_false_by_itself(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(Word::var);
    let mut pair = Pair::start(subject)?;
    assert_eq!(pair.interpolant((&x * 2).eq(1), y.eq(1))?.to_string(), "false");
    assert_eq!(pair.interpolant(y.eq(1), (&x * 2).eq(1))?.to_string(), "true");
    Ok(())
}

fn forty_booleans_are_shared(subject: &Subject) -> Result<()> {
    let [left, right, ours, theirs] = ["left", "right", "ours", "theirs"].map(|name| booleans(name, 20));
    let all_agree = and((0..20).map(|bit| left[bit].eq(&ours[bit]) & ours[bit].eq(&right[bit])));
    let differences = and((0..20).map(|bit| theirs[bit].implies(&left[bit] ^ &right[bit])));
    Pair::start(subject)?.interpolates(all_agree, differences & or(theirs))
}

fn a_parity_is_not_listed_case_by_case(subject: &Subject) -> Result<()> {
    let inputs = booleans("input", 24);
    let parity = |name: &str, is_odd: bool| {
        let wires = booleans(name, 25);
        let gates = and((0..24).map(|bit| wires[bit + 1].eq(&wires[bit] ^ &inputs[bit])));
        !&wires[0] & gates & wires[24].eq(is_odd)
    };
    Pair::start(subject)?.interpolates(parity("odd", true), parity("even", false))
}

fn a_count_parts_pigeons_from_holes(subject: &Subject) -> Result<()> {
    let (seated, uncrowded) = pigeons(4);
    Pair::start(subject)?.interpolates(seated, and(uncrowded))
}

fn words_are_related_as_words(subject: &Subject) -> Result<()> {
    let [x, y, ours, theirs] = ["x", "y", "ours", "theirs"].map(Word::var);
    let mut pair = Pair::start(subject)?;
    pair.interpolates(x.ult(&ours) & ours.ult(&y), y.ule(&theirs) & theirs.ule(&x))?;
    pair.interpolates(x.eq(&ours * 2), x.eq(&theirs * 2 + 1))?;
    pair.interpolates(ours.eq(&x + 1) & y.eq(&ours + 1), theirs.eq(&y - &x) & theirs.ugt(2))?;
    pair.interpolates(x.eq(&ours & 0xFF00), x.eq(&theirs | 0x10000))?;
    pair.interpolates(ours.ult(1000) & x.eq(&ours * &ours), x.ugt(&theirs) & theirs.ugt(1_000_000))
}

fn each_step_of_a_trace_gets_one(subject: &Subject) -> Result<()> {
    let state = |step: usize| ["x", "y"].map(|name| Word::var(format!("{name}{step}")));
    let [x, y] = state(0);
    let mut parts = vec![x.eq(&y)];
    for step in 0..20 {
        let ([x, y], [next_x, next_y], input) = (state(step), state(step + 1), Word::var(format!("input{step}")));
        parts.push(next_x.eq(x + &input) & next_y.eq(y + &input));
    }
    let [x, y] = state(20);
    parts.push(x.ne(y));
    let mut pair = Pair::start(subject)?;
    let found = pair.infer(&Query::interpolation(parts))?.expect("the trace is infeasible");
    assert_eq!(found.len(), 21);
    let [x, y] = state(7);
    pair.assert_equivalent(&found[7], &x.eq(y))
}

fn memory_is_shared(subject: &Subject) -> Result<()> {
    let [before, after] = ["before", "after"].map(Array::<Word, Word>::var);
    let [place, value, copy] = ["place", "value", "copy"].map(Word::var);
    let writes = value.ugt(9) & after.eq(before.store(&place, &value));
    Pair::start(subject)?.interpolates(writes, copy.eq(after.select(&place)) & copy.ult(5))
}

fn sums_of_reals_are_bounded(subject: &Subject) -> Result<()> {
    let [x, y, ours, theirs] = ["x", "y", "ours", "theirs"].map(Real::var);
    let first = (&x + &ours).le(1) & (&y - 2 * &ours).le(0);
    Pair::start(subject)?.interpolates(first, x.gt(&theirs) & (&y + 2 * &theirs).ge(2))
}

fn even_is_not_odd(subject: &Subject) -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let mut pair = Pair::start(subject)?;
    let found = pair.interpolant(x.eq(2 * &y), x.eq(2 * &z + 1))?;
    pair.assert_equivalent(&found, &x.rem_euclid(2).eq(0))
}

fn forty_integers_are_shared(subject: &Subject) -> Result<()> {
    let numbers = |name: &str| (0..40).map(|number| Int::var(format!("{name}{number}"))).collect::<Vec<_>>();
    let [shared, ours, theirs] = ["shared", "ours", "theirs"].map(numbers);
    let is_above = and((0..40).map(|k| ours[k].ge(1) & shared[k].ge(&ours[k])));
    let is_below = and((0..40).map(|k| shared[k].le(&theirs[k]))) & theirs.iter().sum::<Int>().lt(40);
    Pair::start(subject)?.interpolates(is_above, is_below)
}

fn a_function_may_be_shared_or_not(subject: &Subject) -> Result<()> {
    let [f, g] = ["f", "g"].map(Func::<Int, Int>::new);
    let [x, y, ours, theirs] = ["x", "y", "ours", "theirs"].map(Int::var);
    let mut pair = Pair::start(subject)?;
    pair.interpolates(ours.eq(&x) & f.call(&ours).gt(0), theirs.eq(&x) & f.call(&theirs).lt(0))?;
    let found = pair.interpolant(f.call(&x).lt(f.call(&y)), x.eq(g.call(&theirs)) & y.eq(g.call(&theirs)))?;
    pair.assert_equivalent(&found, &x.ne(&y))
}

fn a_part_may_have_a_quantifier(subject: &Subject) -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    Pair::start(subject)?.interpolates(forall(&y, y.lt(10).implies(y.lt(&x))), x.lt(&z) & z.lt(5))
}

fn some_take_a_quantifier(subject: &Subject) -> Result<()> {
    interpolates_with_a_quantifier(subject, Pair::start(subject)?)
}

fn a_repeatable_solver_settles_for_a_quantifier(subject: &Subject) -> Result<()> {
    let mut pair = Pair { solver: subject.start_with(Backend::repeatable)?, ..Pair::start(subject)? };
    pair.solver.set_timeout(PATIENCE);
    interpolates_with_a_quantifier(subject, pair)
}

fn interpolates_with_a_quantifier(subject: &Subject, mut pair: Pair) -> Result<()> {
    let (f, [x, y]) = (Func::<Int, Int>::new("f"), ["x", "y"].map(Int::var));
    let is_positive = forall(&x, f.call(&x).gt(0));
    // A solver without quantifiers says so here, where it would only give up on the query.
    assert!(subject.start()?.solve(&is_positive & f.call(0).eq(0))?.is_none());
    pair.interpolates(is_positive, f.call(&y).lt(0))
}

fn a_script_gets_a_definition(subject: &Subject) -> Result<()> {
    let script = "(set-option :produce-interpolants true) (set-logic QF_LIA)
        (declare-const x Int) (declare-const y Int) (declare-const z Int)
        (assert (= x y)) (push 1) (assert (! (< y 0) :named negative))
        (get-interpolant I (or (< x 0) (> z 0) (<= z 0 x 0 z 1 x)))
        (pop 1) (get-interpolant J (< x 0)) (check-sat)";
    let output = responses(&mut subject.start()?, script)?;
    let [definition, "fail", "sat"] = output.lines().collect::<Vec<_>>()[..] else { panic!("{output}") };
    let check = format!("(declare-const x Int) {definition} (assert (distinct I (< x 0))) (check-sat)");
    assert_eq!(responses(&mut Pair::start(subject)?.judge, &check)?, "unsat\n");
    Ok(())
}
