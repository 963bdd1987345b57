//! Checks as futures, under tokio. A check that was not stopped would never end.

use std::future::Future;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;
use std::time::Duration;

use satisfiability::backend::{Abilities, Driver, Watch};
use satisfiability::prelude::*;
use satisfiability::{AsyncSolver, Error, InterruptHandle, Result, UnknownReason, forward_solver};
use tokio::time::timeout;

use crate::require;
use crate::scripted::Scripted;
use crate::support::{self, hard_problem};

const INTERRUPTED: Verdict = Verdict::Unknown(UnknownReason::Interrupted);

/// Runs `test` as a task, which must be `Send`. The limit only turns a hang into a failure.
fn run(test: impl Future<Output = Result<()>> + Send + 'static) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    runtime.block_on(async { timeout(Duration::from_secs(120), tokio::spawn(test)).await }).expect("it hangs").unwrap()
}

fn on_every_backend<F: Future<Output = Result<()>> + Send + 'static>(test: fn(AsyncSolver) -> F) -> Result<()> {
    for name in support::names().chain(["bitwuzla", "race:z3,yices", "diff:z3,yices"]).chain(support::built_in_names())
    {
        let backend = require!(name);
        run(async move { test(AsyncSolver::start(&backend).await?).await })?;
    }
    Ok(())
}

#[test]
fn a_dropped_check_stops_and_the_solver_goes_on() -> Result<()> {
    on_every_backend(|mut solver| async move {
        let x = BitVec::<8>::var("x");
        solver.assert(x.eq(7)).await?;
        assert!(timeout(Duration::from_millis(50), solver.solve(hard_problem())).await.is_err());
        // These have had no time to begin.
        for _ in 0..20 {
            drop(solver.check_assuming(&[hard_problem()]));
        }
        assert_eq!(solver.check().await?, Verdict::Sat);
        assert_eq!(solver.model().await?.eval_as::<u8>(&x)?, 7);
        let solver = solver.into_inner().await?;
        assert_eq!((solver.depth(), solver.timeout()), (0, None));
        Ok(())
    })
}

/// Drops a future between the start of its work and the check in that.
async fn drop_just_before_the_check(mut solver: AsyncSolver) -> Result<()> {
    let (has_begun, begun) = channel();
    let (is_dropped, dropped) = channel();
    let (report, verdicts) = channel();
    let pending = solver.run(move |solver| {
        has_begun.send(()).unwrap();
        dropped.recv().unwrap();
        (0..2).for_each(|_| report.send(solver.check_assuming(&[hard_problem()])).unwrap());
        Ok(())
    });
    begun.recv().unwrap();
    drop(pending);
    is_dropped.send(()).unwrap();
    assert_eq!(solver.check().await?, Verdict::Sat);
    assert_eq!(verdicts.iter().collect::<Result<Vec<_>>>()?, [INTERRUPTED, INTERRUPTED]);
    Ok(())
}

#[test]
fn an_interrupt_before_the_check_is_not_lost() -> Result<()> {
    on_every_backend(drop_just_before_the_check)
}

#[test]
fn nor_is_it_for_a_solver_with_a_handle_of_its_own() -> Result<()> {
    struct OwnHandle(AnySolver);
    impl Solver for OwnHandle {
        forward_solver!(self => self.0, except interrupt_handle);

        fn interrupt_handle(&self) -> InterruptHandle {
            let handle = self.0.interrupt_handle();
            InterruptHandle::new(move || handle.interrupt())
        }
    }
    run(drop_just_before_the_check(AsyncSolver::new(AnySolver::custom(OwnHandle(require!("z3").start()?)))?))
}

#[test]
fn a_hold_keeps_an_interrupt_with_no_future() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let handle = solver.interrupt_handle();
    let hold = handle.hold();
    handle.interrupt();
    assert_eq!(solver.check_assuming(&[hard_problem()])?, INTERRUPTED);
    drop(hold);
    assert_eq!(solver.check()?, Verdict::Sat);
    Ok(())
}

#[test]
fn changes_are_made_though_their_futures_are_dropped() -> Result<()> {
    let mut solver = AsyncSolver::new(require!("z3").start()?)?;
    run(async move {
        let p = Bool::var("p");
        drop(solver.push());
        drop(solver.assert_labelled("p", &p));
        drop(solver.assert(!&p));
        assert_eq!(solver.check().await?, Verdict::Unsat);
        assert_eq!(solver.run(|solver| solver.core_labels()).await?, ["p"]);
        solver.pop().await?;
        assert!(solver.pop().await.is_err() && !solver.prove(&p).await?.is_proved());
        Ok(())
    })
}

#[test]
fn the_solvers_own_timeout_still_holds() -> Result<()> {
    on_every_backend(|mut solver| async move {
        let verdict = solver.run(|solver| {
            solver.set_timeout(Some(Duration::from_millis(20)));
            solver.check_assuming(&[hard_problem()])
        });
        assert_eq!(verdict.await?, Verdict::Unknown(UnknownReason::Timeout));
        Ok(())
    })
}

#[test]
fn failures_come_out_of_the_future() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let missing: Backend = "cmd:/no/such/solver".parse()?;
    assert!(matches!(runtime.block_on(AsyncSolver::start(&missing)), Err(Error::Unavailable { .. })));

    let mut solver = AsyncSolver::new(require!("z3").start()?)?;
    let panicking = solver.run::<()>(|_| std::panic::resume_unwind(Box::new("on purpose")));
    let panic = catch_unwind(AssertUnwindSafe(|| runtime.block_on(panicking))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"on purpose"));
    assert_eq!(runtime.block_on(solver.check())?, Verdict::Sat);
    Ok(())
}

#[test]
fn a_repeatable_solver_that_cannot_be_interrupted_gets_no_slices() -> Result<()> {
    for is_repeatable in [false, true] {
        let unsat_if_limited =
            |watch: &Watch| Ok(if watch.timeout().is_some() { Verdict::Unsat } else { Verdict::Sat });
        let mut engine = Scripted::new(Abilities::NONE, unsat_if_limited);
        engine.info.can_interrupt = false;
        engine.info.is_repeatable = is_repeatable;
        let mut solver = AsyncSolver::new(AnySolver::custom(Driver::new(engine)))?;
        run(async move {
            assert_eq!(solver.check().await?.is_sat(), is_repeatable);
            Ok(())
        })?;
    }
    Ok(())
}
