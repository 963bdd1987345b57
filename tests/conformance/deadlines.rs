//! Timeouts and interrupts leave a solver usable.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Result, UnknownReason};

use crate::Subject;
use crate::support::hard_problem;

crate::cases! {
    a_deadline_ends_in_unknown,
    a_deadline_holds_while_the_solver_encodes,
    a_deadline_holds_while_the_solver_takes_an_assertion: Recursion,
    a_deadline_holds_for_a_side_check: Quantifiers,
    a_side_check_that_runs_out_of_time_says_so,
    an_interrupt_stops_only_the_running_check,
    optimisation_keeps_its_best_at_the_deadline,
}

fn a_deadline_ends_in_unknown(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (BitVec::<8>::var("x"), subject.start()?);
    solver.assert(x.eq(7))?;
    solver.push()?;
    solver.assert(hard_problem())?;
    for timeout in [Duration::from_millis(100), Duration::ZERO] {
        solver.set_timeout(Some(timeout));
        assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout));
        assert!(solver.model().is_err());
    }
    solver.pop()?;
    for timeout in [None, Some(Duration::MAX)] {
        solver.set_timeout(timeout);
        assert!(solver.prove(x.eq(7))?.is_proved());
    }
    Ok(())
}

/// Solvers encode the assertions at a `push`, where their own limits do not apply.
fn a_deadline_holds_while_the_solver_encodes(subject: &Subject) -> Result<()> {
    let (a, mut solver) = (BitVec::<8>::var("a"), subject.start()?);
    solver.set_timeout(Some(Duration::from_millis(20)));
    solver.push()?;
    solver.assert(hard_problem())?;
    solver.push()?;
    assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout));
    solver.pop().and(solver.pop())?;
    solver.set_timeout(Some(Duration::from_secs(60)));
    assert!(solver.solve(a.eq(1))?.is_some());
    Ok(())
}

/// Z3 unfolds a call on constants as soon as it is asserted.
fn a_deadline_holds_while_the_solver_takes_an_assertion(subject: &Subject) -> Result<()> {
    let fibonacci = Func::<Int, Int>::recursive("fibonacci", |itself, n| {
        n.le(1).ite(&n, itself.call(&n - 1) + itself.call(&n - 2))
    })?;
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    solver.set_timeout(Some(Duration::from_millis(200)));
    solver.push()?;
    solver.assert(x.eq(fibonacci.call(10_000_000)))?;
    assert!(solver.check()?.is_unknown());
    solver.pop()?;
    solver.set_timeout(Some(Duration::from_secs(60)));
    assert!(solver.solve(x.eq(1))?.is_some());
    Ok(())
}

fn a_deadline_holds_for_a_side_check(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (BitVec::<8>::var("x"), subject.start()?);
    let has_factors = exists(hard_problem().term().free_variables(), hard_problem());
    solver.assert(x.eq(7) & forall(&x, x.uge(0)))?;
    assert!(solver.check()?.is_sat());
    solver.set_timeout(Some(Duration::from_millis(100)));
    assert!(matches!(solver.eval(&has_factors), Err(Error::Inconclusive(UnknownReason::Timeout))));
    assert_eq!(solver.eval(&x)?.to_unsigned::<u8>()?, 7);
    Ok(())
}

/// Even a solver that has no quantifiers can seek a witness.
fn a_side_check_that_runs_out_of_time_says_so(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (BitVec::<8>::var("x"), subject.start()?);
    assert!(solver.check()?.is_sat());
    solver.set_timeout(Some(Duration::ZERO));
    let outcome = solver.eval(&exists(&x, x.ugt(3)));
    assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))), "{outcome:?}");
    Ok(())
}

fn an_interrupt_stops_only_the_running_check(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (BitVec::<8>::var("x"), subject.start()?);
    let handle = solver.interrupt_handle();
    solver.assert(x.eq(7))?;
    for _ in (0..2).filter(|_| solver.info().can_interrupt).collect::<Vec<_>>() {
        let is_done = AtomicBool::new(false);
        let verdict = thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::SeqCst) {
                    thread::sleep(Duration::from_millis(50));
                    handle.clone().interrupt();
                }
            });
            let verdict = solver.check_assuming(&[hard_problem()]);
            is_done.store(true, Ordering::SeqCst);
            verdict
        });
        assert_eq!(verdict?, Verdict::Unknown(UnknownReason::Interrupted));
    }
    handle.interrupt();
    assert!(solver.check()?.is_sat());
    handle.interrupt();
    assert_eq!(solver.eval(&x)?.to_unsigned::<u8>()?, 7);
    drop(solver);
    handle.interrupt();
    Ok(())
}

fn optimisation_keeps_its_best_at_the_deadline(subject: &Subject) -> Result<()> {
    /// Makes every check after the first too hard.
    struct Hardening(AnySolver, bool);
    impl Solver for Hardening {
        satisfiability::forward_solver!(self => self.0, except check_assuming);

        fn check_assuming(&mut self, _: &[Bool]) -> Result<Verdict> {
            let assumptions = std::mem::replace(&mut self.1, true).then(hard_problem);
            self.0.set_timeout(assumptions.as_ref().map(|_| Duration::from_millis(50)));
            self.0.check_assuming(assumptions.as_slice())
        }
    }
    let (x, mut solver) = (BitVec::<8>::var("x"), Hardening(subject.start()?, false));
    solver.assert(x.ugt(3) & x.ult(200))?;
    let outcome = solver.optimize(&[Objective::maximize_unsigned(&x), Objective::minimize_unsigned(&x)])?;
    assert!(
        matches!(&outcome, Optimum::BestFound(model, UnknownReason::Timeout) if model.eval(&x.ugt(3))?),
        "{outcome:?}"
    );
    assert!(solver.depth() == 0 && solver.timeout().is_none());
    Ok(())
}
