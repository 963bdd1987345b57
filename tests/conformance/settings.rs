//! Options, seeds and time limits that a script sets as it goes.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Error, Result, Setting, UnknownReason};

use crate::Subject;
use crate::support::{hard_problem, responses};

crate::cases! {
    a_scripts_timeout_holds_until_it_is_lifted,
    a_change_keeps_the_assertions_and_the_last_model,
    an_unknown_option_is_unsupported,
}

fn a_scripts_timeout_holds_until_it_is_lifted(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    let limited: Script = format!("(set-option :timeout 50) {}", Script::checking([hard_problem()])).parse()?;
    assert_eq!(limited.run(&mut solver)?, [Verdict::Unknown(UnknownReason::Timeout)]);
    assert_eq!(solver.timeout(), None);

    let own = Some(Duration::from_secs(100));
    solver.set_timeout(own);
    for lifting in ["(set-option :timeout 0)", "(set-option :TIMEOUT 999999)", "(reset)"] {
        responses(&mut solver, &format!("(set-option :timeout 1) {lifting}"))?;
        assert_eq!(solver.timeout(), own, "{lifting}");
    }
    Ok(())
}

fn a_change_keeps_the_assertions_and_the_last_model(subject: &Subject) -> Result<()> {
    let script = "(declare-const x (_ BitVec 4)) (push) (assert (= (bvmul x #x3) #x1)) (check-sat)
        (set-option :random-seed 7) (eval x) (check-sat) (eval x) (assert (= x #x0)) (check-sat) (pop) (check-sat)";
    assert_eq!(responses(&mut subject.start()?, script)?, "sat\n#xb\nsat\n#xb\nunsat\nsat\n");
    Ok(())
}

fn an_unknown_option_is_unsupported(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    let outcome = solver.configure(&Setting::Option("nobodys.option".into(), 1.into()));
    assert!(
        matches!(&outcome, Err(Error::Unsupported { feature, .. }) if feature.contains("nobodys.option")),
        "{outcome:?}"
    );
    assert_eq!(responses(&mut solver, "(set-option :nobodys-option true) (check-sat)")?, "unsupported\nsat\n");
    Ok(())
}
