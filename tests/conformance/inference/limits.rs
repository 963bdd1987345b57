//! A query ends on demand, and leaves the solver as it was.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Query, Result, TransitionSystem, UnknownReason};

use super::Pair;
use super::horn::horn_solver;
use crate::Subject;
use crate::support::hard_problem;

crate::cases! {
    assertions_play_no_part_and_stay,
    a_deadline_ends_each_kind,
    an_interrupt_ends_each_kind,
    a_deadline_ends_the_solvers_own_methods,
}

fn assertions_play_no_part_and_stay(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<8>::var);
    let mut pair = Pair::start(subject)?;
    pair.solver.assert(x.eq(7))?;
    pair.solver.push()?;
    pair.solver.push()?;
    pair.solver.assert_labelled("clash", x.eq(8))?;
    let before = pair.solver.script()?.to_string();
    let query = Query::projection(x.ult(&y), &x);
    let found = pair.formula(&query)?;
    pair.assert_equivalent(&found, &x.ne(255))?;
    assert!(!pair.solver.verify(&query, &[true.into()])?.holds());
    assert!(pair.solver.interpolant(x.eq(1), y.eq(1))?.is_none());
    assert!(pair.solver.interpolants([x.eq(1)]).is_err());

    assert_eq!((pair.solver.depth(), pair.solver.script()?.to_string()), (2, before));
    assert!(pair.solver.check()?.is_unsat());
    assert_eq!(pair.solver.core_labels()?, ["clash"]);
    pair.solver.pop()?;
    assert!(pair.solver.check()?.is_sat());
    assert_eq!(pair.solver.eval(&x)?.to_unsigned::<u8>()?, 7);
    Ok(())
}

/// One of each kind that the subject takes.
fn hard_queries(subject: &Subject) -> Result<Vec<Query>> {
    let flag = Bool::var("flag");
    let mut queries = vec![
        Query::projection(hard_problem() & flag.eq(BitVec::<64>::var("hard_p").ult(9)), &flag),
        Query::interpolation([hard_problem().eq(&flag), flag.clone()]),
    ];
    if horn_solver(subject)?.is_some() {
        queries.push(Query::invariant(&TransitionSystem::new(&flag, &hard_problem(), !&flag, true), !&flag));
    }
    Ok(queries)
}

/// Each check is easy here, but no method comes to an end, so each has a turn.
fn endless_query() -> Query {
    let [x, y] = ["x", "y"].map(BitVec::<32>::var);
    Query::projection(y.eq((&x * &x) ^ x.rotate_left(7)), &y)
}

fn still_works(solver: &mut AnySolver) -> Result<()> {
    solver.set_timeout(None);
    assert!(solver.depth() == 0 && solver.prove(BitVec::<8>::var("x").eq(7))?.is_proved());
    Ok(())
}

fn a_deadline_ends_each_kind(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    solver.assert(BitVec::<8>::var("x").eq(7))?;
    for query in hard_queries(subject)? {
        solver.set_timeout(Some(Duration::from_millis(100)));
        let outcome = solver.infer(&query);
        assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))), "{outcome:?}");
        assert_eq!(solver.timeout(), Some(Duration::from_millis(100)));
    }
    still_works(&mut solver)
}

fn an_interrupt_ends_each_kind(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    solver.assert(BitVec::<8>::var("x").eq(7))?;
    let handle = solver.interrupt_handle();
    // A solver that cannot be stopped within a check is still stopped between two.
    let queries = if solver.info().can_interrupt { hard_queries(subject)? } else { vec![endless_query()] };
    for query in queries {
        let is_done = AtomicBool::new(false);
        let outcome = thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::SeqCst) {
                    thread::sleep(Duration::from_millis(50));
                    handle.interrupt();
                }
            });
            let outcome = solver.infer(&query);
            is_done.store(true, Ordering::SeqCst);
            outcome
        });
        assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Interrupted))), "{outcome:?}");
    }
    still_works(&mut solver)
}

fn a_deadline_ends_the_solvers_own_methods(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    solver.assert(BitVec::<8>::var("x").eq(7))?;
    solver.set_timeout(Some(Duration::from_millis(700)));
    let outcome = solver.infer(&endless_query());
    assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))), "{outcome:?}");
    still_works(&mut solver)
}
