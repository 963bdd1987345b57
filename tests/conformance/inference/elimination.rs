//! Quantifier elimination and projection.

use satisfiability::prelude::*;
use satisfiability::{Error, Query, Result};

use super::Pair;
use crate::Subject;
use crate::support::{reals_are_dense, responses};

crate::cases! {
    a_circuit_is_projected_onto_its_ends,
    words_are_not_listed_value_by_value,
    a_real_lies_between_its_bounds: Reals,
    a_number_avoids_forty_others: Ints | Reals,
    integers_leave_their_remainders: Ints,
    an_integer_lies_between_reals: Ints | Reals,
    quantifiers_alternate: Ints | Reals,
    forty_tasks_are_projected_onto_their_span: Ints,
    the_image_of_a_branching_program_is_found: Ints,
    an_array_goes_and_a_function_stays: Ints,
    a_datatype_is_taken_apart: Ints | Datatypes,
    a_square_takes_the_solvers_own_method: Reals | Nonlinear,
    squares_that_cancel_are_left_to_the_solver: Reals | Nonlinear | Quantifiers,
    what_has_no_equivalent_is_given_up: Ints,
    a_script_gets_a_formula: Ints,
}

impl Pair {
    fn eliminates(&mut self, formula: Bool, expected: Bool) -> Result<()> {
        let found = self.formula(&Query::elimination(formula))?;
        self.assert_equivalent(&found, &expected)
    }
}

fn a_circuit_is_projected_onto_its_ends(subject: &Subject) -> Result<()> {
    let wires: Vec<Bool> = (0..40).map(|number| Bool::var(format!("wire{number}"))).collect();
    let chain = and(wires.windows(2).map(|pair| pair[0].implies(&pair[1])));
    let mut pair = Pair::start(subject)?;
    let found = pair.formula(&Query::projection(chain, &(&wires[0], &wires[39])))?;
    pair.assert_equivalent(&found, &wires[0].implies(&wires[39]))
}

fn words_are_not_listed_value_by_value(subject: &Subject) -> Result<()> {
    let [x, low, high] = ["x", "low", "high"].map(BitVec::<32>::var);
    let mut pair = Pair::start(subject)?;
    pair.eliminates(exists(&x, low.ule(&x) & x.ult(&high)), low.ult(&high))?;
    pair.eliminates(exists(&x, (&x * 12).eq(&low)), (&low & 3).eq(0))?;
    pair.eliminates(exists(&x, (&x & &high).eq(&low)), (&low & !&high).eq(0))?;
    pair.eliminates(forall(&x, x.ult(&low).implies(x.ult(&high))), low.ule(&high))
}

fn a_real_lies_between_its_bounds(subject: &Subject) -> Result<()> {
    let [x, a, b, c] = ["x", "a", "b", "c"].map(Real::var);
    let mut pair = Pair::start(subject)?;
    pair.eliminates(exists(&x, a.lt(&x) & b.le(&x) & (2 * &x).le(&c)), (2 * &a).lt(&c) & (2 * &b).le(&c))?;
    pair.eliminates(exists(&x, a.le(&x) & x.le(&b) & x.ne(&c)), a.lt(&b) | (a.eq(&b) & a.ne(&c)))
}

fn a_number_avoids_forty_others(subject: &Subject) -> Result<()> {
    let (x, limit, n) = (Real::var("x"), Real::var("limit"), Int::var("n"));
    let others: Vec<Real> = (0..40).map(|number| Real::var(format!("other{number}"))).collect();
    let avoids = |number: &Real| and(others.iter().map(|other| number.ne(other)));
    let mut pair = Pair::start(subject)?;
    let found = pair.solver.eliminate_quantifiers(exists(&x, x.ge(0) & x.le(&limit) & avoids(&x)))?;
    pair.assert_equivalent(&found, &(limit.gt(0) | (limit.eq(0) & avoids(&limit))))?;
    let found = pair.solver.eliminate_quantifiers(exists(&n, n.ge(0) & and(others.iter().map(|x| n.ne(x.floor())))))?;
    pair.assert_equivalent(&found, &true.into())
}

fn integers_leave_their_remainders(subject: &Subject) -> Result<()> {
    let [x, a, b] = ["x", "a", "b"].map(Int::var);
    let mut pair = Pair::start(subject)?;
    pair.eliminates(exists(&x, a.eq(6 * &x + 1)), a.rem_euclid(6).eq(1))?;
    pair.eliminates(exists(&x, a.lt(&x) & x.lt(&b)), (&a + 1).lt(&b))?;
    pair.eliminates(exists(&x, a.le(1000 * &x) & (1000 * &x).le(&b)), a.le(&b - b.rem_euclid(1000)))
}

fn an_integer_lies_between_reals(subject: &Subject) -> Result<()> {
    let (n, [a, b]) = (Int::var("n"), ["a", "b"].map(Real::var));
    let mut pair = Pair::start(subject)?;
    let found = pair.solver.eliminate_quantifiers(exists(&n, a.lt(n.to_real()) & n.to_real().le(&b)))?;
    pair.assert_equivalent(&found, &a.floor().lt(b.floor()))
}

fn quantifiers_alternate(subject: &Subject) -> Result<()> {
    let [x, y, limit] = ["x", "y", "limit"].map(Int::var);
    let mut pair = Pair::start(subject)?;
    pair.eliminates(reals_are_dense(), true.into())?;
    pair.eliminates(forall(&x, (x.ge(0) & x.le(9)).implies(exists(&y, y.gt(&x) & y.le(&limit)))), limit.ge(10))
}

fn forty_tasks_are_projected_onto_their_span(subject: &Subject) -> Result<()> {
    let starts: Vec<Int> = (0..=40).map(|number| Int::var(format!("start{number}"))).collect();
    let follows = |pair: &[Int]| (&pair[0] + 2).le(&pair[1]) & pair[1].le(&pair[0] + 5);
    let mut pair = Pair::start(subject)?;
    let found = pair.solver.project(and(starts.windows(2).map(follows)), &(&starts[0], &starts[40]))?;
    let span = &starts[40] - &starts[0];
    pair.assert_equivalent(&found, &(span.ge(80) & span.le(200)))
}

fn the_image_of_a_branching_program_is_found(subject: &Subject) -> Result<()> {
    let [input, output] = ["input", "output"].map(Int::var);
    let mut value = input.clone();
    let mut steps = Vec::new();
    for number in 0..20 {
        let next = Int::var(format!("value{number}"));
        steps.push(next.eq(&value + 1) | next.eq(&value + 2));
        value = next;
    }
    let mut pair = Pair::start(subject)?;
    let found = pair.solver.project(input.eq(0) & and(steps) & output.eq(value), &output)?;
    pair.assert_equivalent(&found, &(output.ge(20) & output.le(40)))
}

fn an_array_goes_and_a_function_stays(subject: &Subject) -> Result<()> {
    let (memory, limit) = (Array::<Int, Int>::var("memory"), Func::<Int, Int>::new("limit"));
    let [i, j] = ["i", "j"].map(Int::var);
    let formula = memory.select(&i).lt(limit.call(&i)) & memory.store(0, 5).select(&j).gt(limit.call(&j));
    let mut pair = Pair::start(subject)?;
    let found = pair.solver.project(formula, &(&i, &j))?;
    pair.assert_equivalent(&found, &j.eq(0).ite(limit.call(0).lt(5), i.ne(&j)))
}

fn a_datatype_is_taken_apart(subject: &Subject) -> Result<()> {
    let script = "(declare-datatype List ((nil) (cons (head Int) (tail List)))) (declare-const list List)
        (get-qe (exists ((first Int) (rest List)) (and (= list (cons first rest)) (> first 0))))";
    let found = responses(&mut subject.start()?, script)?;
    let difference = format!("(assert (distinct {found} (and ((_ is cons) list) (> (head list) 0)))) (check-sat)");
    let declarations = script.lines().next().unwrap();
    assert_eq!(responses(&mut Pair::start(subject)?.judge, &format!("{declarations} {difference}"))?, "unsat\n");
    Ok(())
}

/// Only Z3 can do it.
fn a_square_takes_the_solvers_own_method(subject: &Subject) -> Result<()> {
    let [x, a] = ["x", "a"].map(Real::var);
    let mut pair = Pair::start(subject)?;
    pair.solver.set_timeout(Some(std::time::Duration::from_secs(if subject.name.starts_with("z3") { 120 } else { 1 })));
    match pair.solver.eliminate_quantifiers(exists(&x, (&x * &x).lt(&a))) {
        Err(Error::Inconclusive(_)) if !subject.name.starts_with("z3") => Ok(()),
        found => pair.assert_equivalent(&found?, &a.gt(0)),
    }
}

/// The portable method takes them for non-linear, and never ends.
fn squares_that_cancel_are_left_to_the_solver(subject: &Subject) -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Real::var);
    let formula = exists(&y, ((&y + 1) * (&y + 1) - &y * &y).gt(&x) & y.lt(&z));
    // A solver without quantifiers says so here, where it would only give up on the query.
    assert!(subject.start()?.solve(&formula)?.is_some());
    Pair::start(subject)?.eliminates(formula, x.lt(2 * &z + 1))
}

fn what_has_no_equivalent_is_given_up(subject: &Subject) -> Result<()> {
    let (f, [x, y]) = (Func::<Int, Int>::new("f"), ["x", "y"].map(Int::var));
    let outcome = subject.start()?.eliminate_quantifiers(exists(&x, f.call(&x).eq(&y)));
    match outcome {
        Err(Error::Inconclusive(reason)) => assert!(reason.to_string().contains("no finite formula"), "{reason}"),
        outcome => panic!("{}", outcome?),
    }
    Ok(())
}

fn a_script_gets_a_formula(subject: &Subject) -> Result<()> {
    let script = "(set-logic LIA) (declare-const |a b| Int) (assert (< |a b| 0))
        (get-qe (exists ((x Int)) (and (< 3 x) (< x |a b|)))) (check-sat)";
    assert_eq!(responses(&mut subject.start()?, script)?, "(<= 5 |a b|)\nsat\n");
    Ok(())
}
