//! What goes wrong in one attempt at a check shows, and holds up no other check.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, RwLock};
use std::thread;
use std::time::Duration;

use satisfiability::backend::{Abilities, Capability, Driver, Watch};
use satisfiability::prelude::*;
use satisfiability::{Config, Error, Failure, FailureKind, Result, UnknownReason};

use crate::scripted::Scripted;

const ABILITIES: Abilities = Abilities::NONE.offering(Capability::OneOffMethods);

type Check = fn(&Watch) -> Result<Verdict>;

/// A solver in a scope, where each check gets a second attempt that starts `handicap` ahead of the first.
fn racing(
    handicap: Duration,
    first: Scripted,
    second: impl Fn() -> Scripted + Send + Sync + 'static,
) -> Result<Driver<Scripted>> {
    let mut config = Config::default();
    config.handicap = Some(handicap);
    let mut solver = Driver::configured(first, &config, move || Ok(second()));
    solver.push()?;
    Ok(solver)
}

/// Each attempt waits until the other is at its check too, so that neither is stopped before that.
fn both_ending(first: Check, second: Check) -> Result<Driver<Scripted>> {
    let barrier = Arc::new(Barrier::new(2));
    let engine = move |check: Check| {
        let barrier = barrier.clone();
        Scripted::new(ABILITIES, move |watch| {
            barrier.wait();
            check(watch)
        })
    };
    racing(Duration::ZERO, engine(first), move || engine(second))
}

fn dying(_: &Watch) -> Result<Verdict> {
    Err(Failure::new("scripted", FailureKind::Crashed, "signal 11").into())
}

#[test]
fn a_crash_that_another_attempt_covers_is_in_the_statistics() -> Result<()> {
    let cases: [(Check, Check, &str); 3] = [
        (|_| Ok(Verdict::Unsat), dying, "signal 11"),
        (dying, |_| Ok(Verdict::Unsat), "signal 11"),
        (|_| Ok(Verdict::Unsat), |_| panic!("as it was told to"), "it panicked"),
    ];
    for (first, second, message) in cases {
        let mut solver = both_ending(first, second)?;
        assert!(solver.check()?.is_unsat());
        let statistics = solver.statistics()?;
        assert_eq!(statistics.total_crashes, 1);
        assert!(statistics.to_string().contains(message), "{statistics}");
        assert_eq!(statistics.last_crash.map(|failure| failure.message).as_deref(), Some(message));
    }
    Ok(())
}

#[test]
fn attempts_that_contradict_each_other_are_an_error() -> Result<()> {
    let mut solver = both_ending(|_| Ok(Verdict::Sat), |_| Ok(Verdict::Unsat))?;
    let outcome = solver.check();
    assert!(matches!(&outcome, Err(Error::Solver(failure)) if failure.message.contains("contradicts")), "{outcome:?}");
    assert!(solver.model().is_err() && solver.unsat_core().is_err());

    let mut solver = both_ending(|_| Ok(Verdict::Unsat), |_| Ok(Verdict::Unsat))?;
    assert!(solver.check()?.is_unsat() && solver.statistics()?.total_crashes == 0);
    Ok(())
}

/// Dropping it waits until the lock is free.
struct SlowToFree(Arc<RwLock<()>>);

impl Drop for SlowToFree {
    fn drop(&mut self) {
        drop(self.0.read());
    }
}

#[test]
fn a_loser_that_is_slow_to_free_holds_up_no_check_and_does_not_pile_up() -> Result<()> {
    let (gate, made) = (Arc::new(RwLock::new(())), Arc::new(AtomicUsize::new(0)));
    let (seen, counted, shared_gate) = (made.clone(), made.clone(), gate.clone());
    let mut checks = 0;
    let first = Scripted::new(ABILITIES, move |_| {
        checks += 1;
        while seen.load(Ordering::SeqCst) < checks.min(2) {
            thread::yield_now();
        }
        Ok(Verdict::Unsat)
    });
    let mut solver = racing(Duration::from_millis(20), first, move || {
        counted.fetch_add(1, Ordering::SeqCst);
        let held = SlowToFree(shared_gate.clone());
        Scripted::new(ABILITIES, move |_| {
            let _held = &held;
            Ok(Verdict::Unknown(UnknownReason::Incomplete(String::new())))
        })
    })?;
    let _closed = gate.write();
    for _ in 0..4 {
        assert!(solver.check()?.is_unsat());
    }
    assert_eq!(made.load(Ordering::SeqCst), 2);
    Ok(())
}
