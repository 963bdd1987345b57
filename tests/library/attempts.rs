//! A scope, or a run of checks, does not keep Z3 from deciding what it decides in one flat check.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Config, Result, Subprocess, UnknownReason};

use crate::{require, support};

/// Far longer than any of these checks takes, so that a failure is no hang.
const AMPLE: Duration = Duration::from_secs(100);

fn on_each_z3(test: impl Fn(Backend) -> Result<()>) -> Result<()> {
    for name in support::names().filter(|name| name.starts_with("z3")) {
        test(require!(name).timeout(AMPLE))?;
    }
    Ok(())
}

/// That coins of 3 and 5 cannot make `amount`.
fn cannot_be_paid(amount: &Int) -> Bool {
    let threes = Int::var("threes");
    let fives = Int::var("fives");
    forall((&threes, &fives), (threes.ge(0) & fives.ge(0)).implies((3 * &threes + 5 * &fives).ne(amount)))
}

#[test]
fn prove_decides_what_a_flat_check_does() -> Result<()> {
    let [x, y] = ["x", "y"].map(Real::var);
    let has_roots = forall(&x, x.ge(0).implies(exists(&y, (&y * &y).eq(&x))));
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        for claim in [support::reals_are_dense(), has_roots.clone(), support::reals_are_dense()] {
            assert!(solver.prove(claim)?.is_proved());
        }
        assert!(solver.solve(x.gt(0))?.is_some());
        Ok(())
    })
}

#[test]
fn so_does_z3_as_a_command() -> Result<()> {
    assert!(require!("cmd:z3 -in").timeout(AMPLE).start()?.prove(support::reals_are_dense())?.is_proved());
    Ok(())
}

#[test]
fn solutions_and_optimize_do_too() -> Result<()> {
    let amount = Int::var("amount");
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        solver.assert(amount.gt(0) & cannot_be_paid(&amount))?;
        let mut amounts: Vec<i64> =
            solver.solutions(&amount).map(|model| model?.eval_as(&amount)).collect::<Result<_>>()?;
        amounts.sort_unstable();
        assert_eq!(amounts, [1, 2, 4, 7]);
        assert_eq!(solver.maximize(&amount)?.optimal().expect("7 is the most").eval_as::<i64>(&amount)?, 7);
        Ok(())
    })
}

#[test]
fn scopes_are_kept_after_a_flat_attempt_has_won() -> Result<()> {
    let x = Int::var("x");
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        solver.assert(x.between(0, 2))?;
        solver.push()?;
        solver.assert(x.ne(0))?;
        solver.push()?;
        solver.assert(x.ne(1) & (x.eq(2) | !support::reals_are_dense()))?;
        solver.push()?;
        solver.assert(x.ne(2))?;
        assert!(solver.check()?.is_unsat());
        for expected in 1..=3 {
            solver.pop()?;
            assert_eq!(solver.solutions(&x).count(), expected);
        }
        Ok(())
    })
}

#[test]
fn a_repeatable_solver_makes_one_attempt() -> Result<()> {
    on_each_z3(|backend| {
        let mut solver = backend.repeatable().timeout(Duration::from_millis(500)).start()?;
        solver.push()?;
        solver.assert(!support::reals_are_dense())?;
        assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout));
        Ok(())
    })
}

#[test]
#[ignore = "it is slow"]
fn a_limit_that_is_the_solvers_own_option_holds_for_every_attempt() -> Result<()> {
    let (seated, roomy) = support::pigeons(4);
    let hard = seated & and(&roomy[1..]) & support::hard_problem();
    for (name, option) in [("z3", "timeout"), ("z3-native", "timeout"), ("cvc5-native", "tlimit-per")] {
        if support::names().any(|built| built == name) {
            let mut solver = require!(name).option(option, 300).start()?;
            solver.push()?;
            solver.assert(&hard)?;
            assert!(solver.check()?.is_unknown() && solver.check()?.is_unknown(), "{name}");
        }
    }
    Ok(())
}

#[test]
fn a_long_run_over_bit_vectors_changes_its_logic_and_stays_right() -> Result<()> {
    const STEPS_AFTER_CHANGE: usize = 10;
    let states = BitVec::<8>::vector("state", 250).to_vec();
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        solver.assert(states[0].eq(0))?;
        let mut step_of_change = None;
        let mut was_second_attempt = false;
        for (step, pair) in (1..).zip(states.windows(2)) {
            solver.assert(pair[1].eq(Bool::fresh("go").ite(&pair[0] + 1, &pair[0])) & pair[0].ult(step))?;
            let beyond = [pair[1].ugt(step), pair[0].ne(3)];
            for (assumptions, expected) in [(&beyond[..], Verdict::Unsat), (&[pair[1].eq(step)], Verdict::Sat)] {
                assert_eq!(solver.check_assuming(assumptions)?, expected);
                // Here only a change of logic restarts an engine that no second attempt has had a part in.
                let statistics = solver.statistics()?;
                if statistics.restarts > 0 && !statistics.is_from_second_attempt && !was_second_attempt {
                    step_of_change.get_or_insert(step);
                }
                was_second_attempt = statistics.is_from_second_attempt;
                match expected {
                    Verdict::Sat => assert!(solver.eval(&pair[0].eq(step - 1))?),
                    _ => assert!(solver.unsat_core()?.contains(&beyond[0])),
                }
            }
            if step_of_change.is_some_and(|first| step == first + STEPS_AFTER_CHANGE) {
                break;
            }
        }
        assert!(step_of_change.is_some(), "the checks grew slow, and the other logic was never tried");
        // Neither of these is in the narrow logic.
        assert!(solver.prove(states[9].to_unsigned_int().le(9))?.is_proved());
        assert!(solver.prove(at_most(1, [states[1].eq(1), states[2].eq(0)]))?.is_proved());
        Ok(())
    })
}

#[test]
fn the_transcript_and_raw_queries_follow_the_winner() -> Result<()> {
    let _ = require!("z3");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("transcript.smt2");
    let mut solver = Subprocess::z3().transcript(&path).start(&Config::default())?;
    solver.set_timeout(Some(AMPLE));
    solver.push()?;
    solver.assert(!support::reals_are_dense())?;
    assert!(solver.check()?.is_unsat());
    assert!(solver.raw("(get-info :assertion-stack-levels)")?.contains(" 0)"));
    let transcript = std::fs::read_to_string(&path)?;
    let (first, second) = transcript.split_once("(reset)\n").expect("there were two processes");
    assert!(first.ends_with("(check-sat)\n") && first.contains("(push 1)"), "{transcript}");
    assert!(second.contains("(check-sat)\n; unsat\n(") && !second.contains("(push 1)"), "{transcript}");
    Ok(())
}
