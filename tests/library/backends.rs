//! Choosing and setting up a backend.

use satisfiability::prelude::*;
use satisfiability::{Config, Error, Result, Subprocess};

use crate::{require, support};

#[test]
fn names_parse_and_print() -> Result<()> {
    let quoted = if cfg!(windows) { r#"cmd:solver --flag "two words""# } else { "cmd:solver --flag 'two words'" };
    for name in Backend::NAMES.iter().copied().chain([quoted]) {
        assert_eq!(name.parse::<Backend>()?.to_string(), name);
    }
    for (text, cause) in [("Z4", "z3-native"), ("cmd:", "needs a program"), ("cmd:a 'b", "quotes")] {
        assert!(text.parse::<Backend>().unwrap_err().to_string().contains(cause));
    }
    Ok(())
}

#[test]
fn a_command_is_never_given_to_a_shell() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let witness = folder.path().join("ran");
    assert!(format!("cmd:true ; touch {}", witness.display()).parse::<Backend>()?.start().is_err());
    assert!(!witness.exists());
    Ok(())
}

#[test]
fn a_native_backend_starts_or_names_its_feature() -> Result<()> {
    for (name, feature, is_built) in [
        ("z3-native", "`z3`", cfg!(feature = "z3")),
        ("builtin-cadical", "`cadical`", cfg!(feature = "cadical")),
        ("cvc5-native", "`cvc5`", cfg!(feature = "cvc5")),
    ] {
        match name.parse::<Backend>()?.start() {
            Ok(solver) => {
                assert!(
                    is_built && solver.info().name == name && solver.info().can_interrupt == (name != "cvc5-native")
                )
            }
            Err(error) => assert!(!is_built && error.to_string().contains(feature), "{error}"),
        }
    }
    Ok(())
}

#[test]
fn options_and_logics_reach_the_solver() -> Result<()> {
    for name in support::names() {
        let backend = require!(name);
        assert!(backend.clone().option("no-such-option", 1).start().is_err(), "{name}");
        assert!(backend.clone().logic("QF_LIA").start()?.solve(Int::var("x").gt(0))?.is_some());
        assert!(
            backend.clone().logic("QF_LIA) (exit").start().is_err()
                && backend.option("print-success", false).start().is_err()
        );
    }
    for (name, option) in
        [("z3", "rlimit"), ("z3-native", "rlimit"), ("cvc5", "rlimit-per"), ("cvc5-native", "rlimit-per")]
    {
        if support::names().any(|built| built == name) {
            let mut solver = require!(name).option(option, 1000).start()?;
            solver.assert(support::hard_problem())?;
            assert!(solver.check()?.is_unknown(), "{name}");
        }
    }
    Ok(())
}

#[test]
fn a_raw_command_gets_its_reply() -> Result<()> {
    let _ = require!("z3");
    let (x, mut solver) = (Int::var("x"), Subprocess::z3().start(&Config::default())?);
    solver.assert(x.eq(3))?;
    assert!(solver.check()?.is_sat() && solver.raw("(get-info\n :name)")? == "(:name \"Z3\")");
    let doubled = solver.raw_term(&(&x * 2))?;
    assert!(solver.raw(&format!("(get-value ({doubled}))"))?.ends_with(" 6))"));
    assert_eq!(solver.eval(&x)?, 3.into());
    for refused in
        ["(pop 1)", "(assert false)", "(get-info :name) (pop 1)", "(get-info", "(set-option :print-success false)"]
    {
        assert!(matches!(solver.raw(refused), Err(Error::Invalid(_))), "{refused}");
    }
    assert!(
        matches!(solver.raw("(get-value (undeclared))"), Err(Error::Solver(_))) && solver.prove(x.eq(3))?.is_proved()
    );
    Ok(())
}

#[test]
fn a_raw_query_keeps_the_candidate_model() -> Result<()> {
    let _ = require!("z3");
    let [k, n] = ["k", "n"].map(Int::var);
    let mut solver = Subprocess::z3().args(["smt.mbqi=false"]).start(&Config::default())?;
    // Z3 keeps a candidate only inside a scope.
    solver.push()?;
    solver.assert(k.eq(12) & forall(&n, Func::<Int, Int>::new("f").call(&n).gt(&n * &n)))?;
    assert!(solver.check()?.is_unknown());
    assert!(solver.raw("(get-info :reason-unknown)")?.contains("incomplete"));
    assert_eq!(solver.candidate_model()?.eval(&k)?, 12.into());
    Ok(())
}

#[test]
fn a_worn_solver_is_replaced_without_a_trace() -> Result<()> {
    let _ = require!("yices");
    let (x, mut solver) = (Int::var("x"), Subprocess::yices().start(&Config::default())?);
    solver.assert(x.eq(3))?;
    let first = solver.process_id();
    for round in 0..32 {
        let mut scope = solver.scope()?;
        scope.assert_all(Bool::vector(format!("p{round}"), 1000))?;
        assert!(scope.check()?.is_sat() && scope.eval(&x)? == 3.into());
    }
    assert_ne!(solver.process_id(), first);
    Ok(())
}

#[test]
#[cfg_attr(windows, ignore = "the build of Yices for Windows lacks its non-linear engine")]
fn a_transcript_replays() -> Result<()> {
    let (yices, folder) = (require!("yices"), tempfile::tempdir()?);
    let (x, path) = (Int::var("x"), folder.path().join("transcript.smt2"));
    let mut solver = yices.with_subprocess(|solver| solver.transcript(&path)).start()?;
    assert!(solver.solve(x.gt(0))?.is_some() && solver.solve((&x * &x).lt(0))?.is_none());
    let replay = std::process::Command::new("yices-smt2").arg("--incremental").arg(&path).output()?.stdout;
    let replay = String::from_utf8_lossy(&replay);
    assert_eq!(
        replay.lines().filter(|line| line.ends_with("sat") || line.contains("error")).collect::<Vec<_>>(),
        ["sat", "unsat"]
    );
    Ok(())
}

#[test]
fn solutions_end_when_a_solver_repeats_one() -> Result<()> {
    /// Ignores what rules out a solution.
    struct Forgetful(AnySolver);
    impl Solver for Forgetful {
        satisfiability::forward_solver!(self => self.0, except assert_formula);

        fn assert_formula(&mut self, _: &Bool) -> Result<()> {
            Ok(())
        }
    }
    let found: Vec<Result<Model>> = Forgetful(require!("z3").start()?).solutions(&Int::var("x")).take(5).collect();
    assert!(matches!(&found[..], [Ok(_), Err(Error::Solver(failure))] if failure.message.contains("repeated")));
    Ok(())
}

#[test]
fn a_wrapper_with_its_own_model_does_not_leak_the_inner_candidate() -> Result<()> {
    struct Hiding(AnySolver);
    impl Solver for Hiding {
        satisfiability::forward_solver!(self => self.0, except model);

        fn model(&mut self) -> Result<Model> {
            Ok(Model::new())
        }
    }
    let mut solver = Hiding(require!("z3").start()?);
    assert!(matches!(solver.candidate_model(), Err(Error::Unsupported { .. })));
    assert!(matches!(solver.candidate_values(&[]), Err(Error::Unsupported { .. })));
    assert!(matches!(solver.0.candidate_model(), Err(Error::Misuse(satisfiability::Misuse::NoCandidate))));
    Ok(())
}
