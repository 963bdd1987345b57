//! No process outlives its solver.

use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Config, Portfolio, ProcessSolver, Result};
use serial_test::serial;

use crate::census::{assert_nothing_is_left, children, descriptors, eventually, group};
use crate::support::hard_problem;
use crate::{mock, require};

/// Z3 as the child of a process that waits for it.
fn wrapped_z3() -> Result<ProcessSolver> {
    mock::always("none").start(&Config::default())
}

#[test]
#[serial]
fn drops_and_panics_leave_nothing() -> Result<()> {
    let (yices, before) = (require!("yices"), descriptors());
    // Wine is slow to start a process.
    let rounds = if cfg!(windows) { 40 } else { 200 };
    for round in 0..rounds {
        let mut solver = yices.start()?;
        let work = move || {
            assert!(round % 2 == 0 || solver.check().unwrap().is_sat());
            if round % 10 == 0 {
                std::panic::resume_unwind(Box::new("on purpose"));
            }
        };
        assert_eq!(thread::spawn(work).join().is_err(), round % 10 == 0);
    }
    assert_nothing_is_left(before);
    Ok(())
}

#[test]
#[serial]
fn a_wrapped_solver_dies_at_a_deadline_and_on_drop() -> Result<()> {
    let _ = require!("z3");
    let mut solver = wrapped_z3()?;
    let first = solver.process_id().unwrap();
    assert_eq!(group(first).len(), 2);
    solver.set_timeout(Some(Duration::from_millis(200)));
    assert!(solver.check_assuming(&[hard_problem()])?.is_unknown() && eventually(|| group(first).is_empty()));
    solver.set_timeout(None);
    assert!(solver.check()?.is_sat());
    let second = solver.process_id().unwrap();
    drop(solver);
    assert!(children().is_empty() && eventually(|| group(second).is_empty()));
    Ok(())
}

#[test]
#[serial]
fn a_solver_outlives_the_thread_that_started_it() -> Result<()> {
    let _ = require!("z3");
    let mut solver = thread::spawn(wrapped_z3).join().unwrap()?;
    let process = solver.process_id();
    thread::sleep(Duration::from_millis(50));
    assert!(solver.check()?.is_sat() && solver.process_id() == process);
    Ok(())
}

#[test]
#[serial]
fn a_loser_is_stopped() -> Result<()> {
    let (winner, loser) = (require!("yices").start()?, mock::always("hangs").start(&Config::default())?);
    let process = loser.process_id().unwrap();
    let mut race = Portfolio::new([winner, loser.into()])?;
    assert!(race.check()?.is_sat() && eventually(|| group(process).is_empty()));
    assert!(race.check()?.is_sat());
    drop(race);
    assert_eq!(children(), []);
    Ok(())
}
