//! Invariants, which Z3 finds and the others refuse by name.

use satisfiability::prelude::*;
use satisfiability::{Error, Query, Result, TransitionSystem};

use super::Pair;
use crate::Subject;

crate::cases! {
    a_loop_has_an_invariant_or_a_fault,
    a_bounded_loop_is_not_unrolled,
    words_and_flags_are_state,
    a_ring_has_one_token,
    a_recursive_procedure_gets_a_summary,
    a_predicate_may_be_unused_inlined_or_without_arguments,
    an_array_is_state,
}

/// `None` if the subject has no Z3, and says that it cannot.
pub(super) fn horn_solver(subject: &Subject) -> Result<Option<Pair>> {
    let mut pair = Pair::start(subject)?;
    if subject.backends.iter().any(|backend| backend.to_string().starts_with("z3")) {
        return Ok(Some(pair));
    }
    let flag = Bool::var("flag");
    let refusal = pair.solver.invariant(&TransitionSystem::new(&flag, &flag, &flag, true), &flag).unwrap_err();
    assert!(matches!(refusal, Error::Unsupported { .. }) && refusal.to_string().contains("Horn clauses"), "{refusal}");
    Ok(None)
}

fn a_loop_has_an_invariant_or_a_fault(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let [i, sum, n, next_i, next_sum] = ["i", "sum", "n", "next_i", "next_sum"].map(Int::var);
    let step = i.lt(&n) & next_i.eq(&i + 1) & next_sum.eq(&sum + 2);
    let system = TransitionSystem::new(&(&i, &sum, &n), &(&next_i, &next_sum, &n), i.eq(0) & sum.eq(0) & n.ge(0), step);
    pair.answers(&Query::invariant(&system, i.ge(&n).implies(sum.eq(2 * &n))))?;
    assert!(pair.solver.invariant(&system, sum.ne(14))?.is_none());
    Ok(())
}

/// Z3 takes minutes on this with its default options.
fn a_bounded_loop_is_not_unrolled(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let [i, sum] = ["i", "sum"].map(Int::var);
    let system = TransitionSystem::new(&(&i, &sum), &(&i + 1, &sum + &i), i.eq(0) & sum.eq(0), i.lt(100));
    pair.answers(&Query::invariant(&system, sum.ge(0)))
}

fn words_and_flags_are_state(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let (count, is_full, is_push) = (BitVec::<32>::var("count"), Bool::var("is_full"), Bool::var("is_push"));
    let next = is_push.ite(is_full.ite(&count, &count + 1), 0);
    let system = TransitionSystem::new(&(&count, &is_full), &(&next, next.eq(8)), count.eq(0) & !&is_full, true);
    pair.answers(&Query::invariant(&system, count.ule(8)))?;
    assert!(pair.solver.invariant(&system, count.ule(7))?.is_none());
    Ok(())
}

fn a_ring_has_one_token(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let holds: Vec<Bool> = (0..12).map(|place| Bool::var(format!("holds{place}"))).collect();
    let mut next = holds.clone();
    next.rotate_right(1);
    let system = TransitionSystem::new(&holds, &next, &holds[0] & !or(&holds[1..]), true);
    pair.answers(&Query::invariant(&system, at_most(1, &holds)))
}

fn a_recursive_procedure_gets_a_summary(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let returns = Func::<(Int, Int), Bool>::new("mccarthy returns");
    let [n, inner, result] = ["n", "inner", "result"].map(Int::var);
    let summary = returns.call((&n, &result));
    let clauses = |claim: Bool| {
        [
            n.gt(100).implies(returns.call((&n, &n - 10))),
            (n.le(100) & returns.call((&n + 11, &inner)) & returns.call((&inner, &result))).implies(&summary),
            (&summary & n.le(101)).implies(claim),
        ]
    };
    pair.answers(&Query::horn([&summary], clauses(result.eq(91))))?;
    assert!(pair.solver.solve_horn([&summary], clauses(result.eq(92)))?.is_none());
    Ok(())
}

fn a_predicate_may_be_unused_inlined_or_without_arguments(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let [entry, head, unused] = ["entry", "head", "unused"].map(Func::<Int, Bool>::new);
    let error = Func::<(), Bool>::new("error").call(());
    let [x, y] = ["x", "y"].map(Int::var);
    let clauses = [
        (y.gt(0) & x.gt(&y)).implies(entry.call(&x)),
        entry.call(&x).implies(head.call(&x + 1)),
        head.call(&x).implies(head.call(&x + 1)),
        (head.call(&x) & x.lt(3)).implies(&error),
        !&error,
    ];
    let found = pair.infer(&Query::horn([entry.call(&x), head.call(&x), unused.call(&y), error], clauses))?;
    assert!(found.is_some_and(|formulas| formulas.iter().all(|formula| !formula.to_string().contains("exists"))));
    Ok(())
}

fn an_array_is_state(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let (memory, i) = (Array::<Int, Int>::var("memory"), Int::var("i"));
    let start = i.eq(1) & memory.select(0).eq(7);
    let system = TransitionSystem::new(&(&memory, &i), &(memory.store(&i, 0), &i + 1), start, true);
    pair.answers(&Query::invariant(&system, memory.select(0).eq(7)))
}
