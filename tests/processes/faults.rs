//! Each way in which a solver can fail has a clear error, and the next check works.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Failure, FailureKind, Result, UnknownReason};
use serial_test::serial;

use crate::support::is_set_up;
use crate::{mock, require};

fn failure<T: std::fmt::Debug>(outcome: Result<T>) -> Failure {
    match outcome {
        Err(Error::Solver(failure)) => *failure,
        other => panic!("{other:?}"),
    }
}

/// A solver that holds `x = 7` in a scope.
fn holding_seven(backend: impl Into<Backend>) -> Result<AnySolver> {
    let mut solver = backend.into().start()?;
    solver.push()?;
    solver.assert(Int::var("x").eq(7))?;
    Ok(solver)
}

fn still_holds_seven(solver: &mut AnySolver) -> Result<()> {
    solver.set_timeout(None);
    assert_eq!((solver.check()?, solver.eval(&Int::var("x"))?), (Verdict::Sat, 7.into()));
    solver.pop()
}

#[test]
#[serial]
#[cfg(unix)]
fn a_program_that_is_no_solver_is_named() {
    use satisfiability::{Config, Subprocess};

    let error = Backend::from(Subprocess::z3().program("/no/such/z3")).start().unwrap_err();
    assert!(
        matches!(error, Error::Unavailable { .. })
            && error.to_string().contains("`/no/such/z3 -in")
            && error.to_string().contains("pip install")
    );
    for (program, kind) in
        [("cat", FailureKind::Protocol), ("false", FailureKind::Crashed), ("yes", FailureKind::Protocol)]
    {
        let failure = failure(Subprocess::command(program).start(&Config::default()));
        assert!(
            failure.kind == kind
                && failure.message.contains(&format!("`{program}`"))
                && failure.message.contains("z3 -in"),
            "{failure}"
        );
    }
    let mute = Subprocess::command("sleep").args(["1000"]).reply_timeout(Duration::from_millis(100));
    assert_eq!(failure(mute.start(&Config::default())).kind, FailureKind::Unresponsive);
}

#[test]
#[serial]
fn no_verdict_is_trusted_after_an_error() -> Result<()> {
    let _ = require!("z3");
    for (fault, message) in
        [("rejects", "missing ( here"), ("rejects-at-length", "first line\n  a \"quote\" and a )\nlast line")]
    {
        let mut solver = holding_seven(mock::always(fault))?;
        solver.push()?;
        solver.assert(Int::var("x").eq(666))?;
        for _ in 0..2 {
            let failure = failure(solver.check());
            assert_eq!((failure.kind, failure.message.as_str()), (FailureKind::Rejected, message));
            assert!(failure.command.unwrap().contains("666"));
        }
        solver.pop()?;
        still_holds_seven(&mut solver)?;
    }
    Ok(())
}

#[test]
#[serial]
fn a_real_solver_recovers_from_a_formula_outside_its_logic() -> Result<()> {
    for name in ["z3", "cvc5", "yices"].into_iter().filter(|name| is_set_up(name)) {
        let mut solver = holding_seven(require!(name).logic("QF_LIA"))?;
        assert_eq!(
            failure(solver.solve((Int::var("x") * Int::var("y")).eq(7) & Real::var("r").gt(0.5))).kind,
            FailureKind::Rejected
        );
        still_holds_seven(&mut solver)?;
    }
    Ok(())
}

#[test]
#[serial]
fn slow_and_noisy_replies_are_normal() -> Result<()> {
    let _ = require!("z3");
    ["trickles", "noisy"].into_iter().try_for_each(|fault| still_holds_seven(&mut holding_seven(mock::always(fault))?))
}

#[test]
#[serial]
fn unknown_comes_with_its_reason() -> Result<()> {
    let _ = require!("z3");
    assert_eq!(
        holding_seven(mock::always("unknown"))?.check()?,
        Verdict::Unknown(UnknownReason::Incomplete("the stars are wrong".into()))
    );
    Ok(())
}

#[test]
#[serial]
fn a_deadline_holds_for_a_solver_that_never_answers_or_reads() -> Result<()> {
    let _ = require!("z3");
    for fault in ["hangs", "deaf"] {
        let (subprocess, _folder) = mock::once(fault);
        let mut solver = holding_seven(Backend::from(subprocess).timeout(Duration::from_millis(100)))?;
        solver.assert_all(Bool::vector("more than a pipe holds", 5000))?;
        assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout), "{fault}");
        still_holds_seven(&mut solver)?;
    }
    Ok(())
}

#[test]
#[serial]
fn a_deadline_holds_for_a_solver_that_never_starts() -> Result<()> {
    let _ = require!("z3");
    let limited = |subprocess| holding_seven(Backend::from(subprocess).timeout(Duration::from_millis(100)));
    assert_eq!(limited(mock::always("mute"))?.check()?, Verdict::Unknown(UnknownReason::Timeout));
    // The first process is given up at the start, so the check gets another.
    let (subprocess, _folder) = mock::once("mute");
    still_holds_seven(&mut limited(subprocess)?)
}

#[test]
#[serial]
fn a_death_is_reported_with_its_status_and_stderr() -> Result<()> {
    let _ = require!("z3");
    let [exited, aborted] = if cfg!(windows) { ["exit code: 7", "0xc0000409"] } else { ["exit status: 7", "SIGKILL"] };
    for (fault, status) in [("dies", exited), ("aborts", aborted)] {
        let (subprocess, _folder) = mock::once(fault);
        let mut solver = holding_seven(subprocess)?;
        let failure = failure(solver.check());
        assert_eq!(
            (failure.kind, failure.stderr.as_str(), failure.command.as_deref()),
            (FailureKind::Crashed, "last words", Some("(check-sat)"))
        );
        assert!(failure.message.contains(status), "{failure}");
        still_holds_seven(&mut solver)?;
    }
    Ok(())
}

#[test]
#[serial]
fn nonsense_and_endless_replies_are_refused() -> Result<()> {
    let _ = require!("z3");
    for (fault, cause) in [("babbles", "perhaps"), ("floods", "longer than the limit")] {
        let (subprocess, _folder) = mock::once(fault);
        let mut solver = holding_seven(subprocess.reply_limit(1 << 20))?;
        let failure = failure(solver.check());
        assert!(failure.kind == FailureKind::Protocol && failure.message.contains(cause), "{failure}");
        still_holds_seven(&mut solver)?;
    }
    let mut solver = holding_seven(mock::always("stutters"))?;
    assert!(solver.check()?.is_sat());
    solver.assert(false)?;
    assert_eq!(failure(solver.check()).kind, FailureKind::Protocol);
    Ok(())
}

#[test]
#[serial]
fn silence_after_a_check_is_bounded() -> Result<()> {
    let _ = require!("z3");
    let (subprocess, _folder) = mock::once("hangs-on-values");
    let mut solver = holding_seven(subprocess.reply_timeout(Duration::from_secs(2)))?;
    assert!(solver.check()?.is_sat());
    assert_eq!(failure(solver.model()).kind, FailureKind::Unresponsive);
    assert_eq!(solver.model()?.to_string(), "x = 7");
    Ok(())
}

#[test]
#[serial]
fn a_memory_limit_stops_only_the_child() -> Result<()> {
    let mut solver = holding_seven(require!("z3").with_subprocess(|z3| z3.memory_limit(200 << 20)))?;
    let [a, b] = ["a", "b"].map(BitVec::<4096>::var);
    let outcome = solver.solve((&a * &b).eq(&a + 12345) & a.ugt(9) & b.ugt(9));
    assert!(matches!(outcome, Err(Error::Solver(_) | Error::Inconclusive(_))), "{outcome:?}");
    still_holds_seven(&mut solver)
}
