//! The process of a second attempt keeps to the solver's limits, and only one outlasts the check.

use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Config, Result, Subprocess, UnknownReason};
use serial_test::serial;

use crate::census::{children, eventually, running_children};
use crate::require;
use crate::support::{hard_problem, reals_are_dense};

#[test]
#[serial]
fn both_processes_have_the_memory_limit_and_end_at_an_interrupt() -> Result<()> {
    const BYTES: u64 = 3 << 30;
    let mut solver = require!("z3").with_subprocess(|solver| solver.memory_limit(BYTES)).start()?;
    solver.push()?;
    solver.assert(hard_problem())?;
    let handle = solver.interrupt_handle();
    let is_limited = |pid: &u32| {
        let limits = std::fs::read_to_string(format!("/proc/{pid}/limits"));
        // Wine does not tell the limits of a job.
        cfg!(windows) || limits.is_ok_and(|limits| limits.contains(&BYTES.to_string()))
    };
    let watcher = thread::spawn(move || {
        let has_seen_both = eventually(|| children().into_iter().filter(is_limited).count() == 2);
        handle.interrupt();
        has_seen_both
    });
    assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Interrupted));
    assert!(watcher.join().unwrap());
    assert!(eventually(|| running_children().is_empty()));
    drop(solver);
    assert_eq!(children(), []);
    Ok(())
}

#[test]
#[serial]
fn a_deadline_ends_both_and_a_win_leaves_one() -> Result<()> {
    let _ = require!("z3");
    let mut solver = Subprocess::z3().start(&Config::default())?;
    solver.set_timeout(Some(Duration::from_millis(300)));
    assert!(solver.solve(hard_problem()).is_err());
    assert!(eventually(|| running_children().is_empty()));
    solver.set_timeout(None);
    assert!(solver.prove(reals_are_dense())?.is_proved());
    assert!(eventually(|| children() == [solver.process_id().unwrap()]));
    Ok(())
}

#[test]
#[serial]
fn a_process_that_has_had_a_raw_command_is_kept() -> Result<()> {
    let _ = require!("z3");
    let mut solver = Subprocess::z3().start(&Config::default())?;
    assert_eq!(solver.raw("(declare-const mine Int)")?, "success");
    assert_eq!(solver.raw("(set-option :timeout 500)")?, "success");
    assert!(solver.prove(reals_are_dense()).is_err());
    Ok(())
}

#[test]
#[serial]
fn the_own_optimiser_runs_beside_a_slow_search_and_ends_with_it() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let handle = solver.interrupt_handle();
    let watcher = thread::spawn(move || {
        let has_seen_both = eventually(|| running_children().len() >= 2);
        handle.interrupt();
        has_seen_both
    });
    let optimum = solver.optimize(&[Objective::soft([(hard_problem(), 1)])])?;
    assert!(matches!(optimum, Optimum::BestFound(_, UnknownReason::Interrupted)), "{optimum:?}");
    assert!(watcher.join().unwrap());
    assert!(eventually(|| running_children().len() <= 1));
    drop(solver);
    assert_eq!(children(), []);
    Ok(())
}
