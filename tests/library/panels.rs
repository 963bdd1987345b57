//! Races and differentials that are chosen by name.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Fault, Result, Subprocess, UnknownReason};

use crate::support::hard_problem;
use crate::{mock, require};

#[test]
fn a_panels_name_parses_and_prints() -> Result<()> {
    for (text, name) in [
        ("race:z3,yices", "race:z3,yices"),
        (" diff: z3 , cvc5-native ", "diff:z3,cvc5-native"),
        ("diff:cmd:z3 -in,cmd:yices-smt2 --incremental", "diff:cmd:z3 -in,cmd:yices-smt2 --incremental"),
        (r#"race:cmd:a "b,c" d\,e 'f(',z3"#, "race:cmd:a 'b,c' 'd,e' 'f(',z3"),
        ("diff:(race:z3,(diff:cvc5)),yices", "diff:(race:z3,(diff:cvc5)),yices"),
    ] {
        assert_eq!(text.parse::<Backend>()?.to_string(), name);
        assert_eq!(name.parse::<Backend>()?.to_string(), name);
    }
    Ok(())
}

#[test]
fn a_bad_name_is_explained() {
    for (text, cause) in [
        ("race:", "a member is missing"),
        ("diff:z3,,yices", "a member is missing"),
        ("diff:z3,z4", "unknown backend `z4`"),
        ("diff:z3,race:cvc5,yices", "parentheses"),
        ("diff:(race:z3,yices", "not closed"),
        ("race:z3,cmd:a 'b,yices", "quotes closed"),
        (&"race:(".repeat(10_000), "limit"),
    ] {
        let error = text.parse::<Backend>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(Backend::race([]).start().is_err());
    assert!(matches!("race:cmd:/no/such/solver".parse::<Backend>().unwrap().start(), Err(Error::Unavailable { .. })));
}

#[test]
fn a_differential_by_name_catches_a_liar() -> Result<()> {
    let _ = require!("z3");
    let mut solver = format!("diff:z3,{}", mock::always("swaps").name()).parse::<Backend>()?.start()?;
    let outcome = solver.solve(Int::var("x").between(0, 0));
    assert!(matches!(&outcome, Err(Error::Disagreement(found)) if found.fault == Fault::Verdicts), "{outcome:?}");
    Ok(())
}

#[test]
fn the_timeout_reaches_the_members_and_can_be_lifted() -> Result<()> {
    let members = [require!("z3"), require!("yices")];
    for panel in [Backend::race(members.clone()), Backend::diff(members)] {
        let mut solver = panel.timeout(Duration::from_nanos(1)).start()?;
        assert_eq!(solver.check_assuming(&[hard_problem()])?, Verdict::Unknown(UnknownReason::Timeout));
        solver.set_timeout(None);
        assert!(solver.check()?.is_sat());
    }
    Ok(())
}

fn answers_of(panel: Backend, formula: Bool) -> Result<Vec<Result<Verdict>>> {
    let AnySolver::Differential(mut solver) = panel.start()? else { panic!("{panel} is no differential") };
    solver.assert(formula)?;
    let _ = solver.check();
    Ok(solver.opinions().iter().map(|opinion| opinion.answer.clone()).collect())
}

#[test]
fn an_option_is_for_the_members_that_take_it() -> Result<()> {
    let panel = Backend::diff([require!("yices"), require!("z3")]);
    let x = BitVec::<12>::var("x");
    let answers = answers_of(panel.clone().option("rlimit", 10), (&x * &x).eq(0x131))?;
    assert!(matches!(answers[..], [Ok(Verdict::Sat), Ok(Verdict::Unknown(_))]), "{answers:?}");
    let refusal = panel.option("nobodys-option", 1).start().unwrap_err();
    assert!(refusal.to_string().contains("nobodys"), "{refusal}");
    Ok(())
}

#[test]
fn the_logic_and_the_limits_are_for_all() -> Result<()> {
    let panel = Backend::diff([require!("cvc5"), require!("yices")]);
    let answers = answers_of(panel.clone().logic("QF_BV"), Int::var("x").gt(0))?;
    assert!(answers.iter().all(Result::is_err), "{answers:?}");

    // Each member says more than this of a value, and less of anything else.
    let limited = Backend::diff([require!("z3"), Backend::race([require!("yices")])])
        .with_subprocess(|solver| solver.reply_limit(1000));
    let AnySolver::Differential(mut solver) = limited.start()? else { panic!("{limited} is no differential") };
    solver.assert(DynBitVec::var("wide", 400_001).bit(0))?;
    assert!(solver.check().is_err());
    assert!(
        solver.opinions().iter().all(|opinion| opinion.to_string().contains("1000 bytes")),
        "{:?}",
        solver.opinions()
    );

    let moved = panel.with_subprocess(|_| Subprocess::command("other"));
    assert_eq!(moved.to_string(), "diff:cmd:other,yices");
    Ok(())
}
