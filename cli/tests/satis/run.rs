//! `satis run`.

use std::fs;

use satisfiability::Result;
use satisfiability::smtlib::Script;

use crate::{SATIS, piped, require, satis, support};

#[test]
fn run_prints_verdicts_on_every_backend_and_in_a_race() -> Result<()> {
    let script = "(declare-const x Int) (assert (< 1 x 3)) (check-sat) (get-value (x)) (assert (> x 2)) (check-sat)";
    let mut race = vec!["run"];
    for name in support::names() {
        let _ = require!(name);
        race.extend(["--backend", name]);
        for arguments in [&["run", "--backend", name], &race[..]] {
            let outcome = piped(arguments, script)?;
            assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (0, "sat\n((x 2))\nunsat\n", ""));
        }
    }
    Ok(())
}

#[test]
fn no_verdict_follows_an_error() -> Result<()> {
    let _ = require!("yices");
    for (bad, cause) in [
        ("(assert y)", "unknown symbol `y`"),
        ("(declare-const s String) (assert (= s \"\"))", "yices does not support strings"),
        ("(get-unsat-assumptions)", "no core"),
    ] {
        let outcome = piped(&["run", "--backend", "yices"], &format!("(check-sat)\n{bad}\n(check-sat)"))?;
        assert!(
            outcome.code == 2
                && outcome.stdout.starts_with("sat\n(error \"<stdin>:2:")
                && outcome.stdout.lines().count() == 2,
            "{}",
            outcome.stdout
        );
        assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
    for arguments in [
        &["run", "absent.smt2"][..],
        &["run", "--timeout", "nan", "-"],
        &["run", "--backend", "z4", "-"],
        &["print", "."],
    ] {
        assert_eq!(satis(&std::env::temp_dir(), arguments, "")?.code, 2);
    }
    Ok(())
}

#[test]
fn keep_going_passes_over_failed_queries_only() -> Result<()> {
    let _ = require!("yices");
    let run = |script: &str| -> Result<(i32, Vec<String>)> {
        let outcome = piped(&["run", "--backend", "yices", "--keep-going"], script)?;
        Ok((outcome.code, outcome.stdout.lines().map(|line| line.split(' ').next().unwrap().into()).collect()))
    };
    let queries = "(check-sat false) (get-model) (eval y) (simplify 1) (check-sat-assuming (y)) (check-sat)";
    let (code, responses) = run(queries)?;
    assert_eq!((code, &*responses.join(" ")), (2, "unsat (error (error (error (error sat"));
    for fatal in ["(assert y)", "(asert true)", "(declare-const y Nothing)", "(pop)", "(assert (= \"a\" s))", ")"] {
        let script = format!("(declare-const s String) {fatal} (check-sat)");
        assert_eq!(run(&script)?, (2, vec!["(error".into()]), "{fatal}");
    }
    Ok(())
}

#[test]
fn options_and_the_logic_can_be_given_as_flags() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let hard = Script::checking([support::hard_problem()]);
    for option in ["rlimit=1000", "timeout=50"] {
        let outcome = piped(&["run", "--backend", "z3", "--option", option], &format!("{hard} (reset) {hard}"))?;
        assert_eq!((outcome.code, &*outcome.stdout), (0, "unknown\nunknown\n"));
    }
    let race = ["run", "--backend", "yices", "--backend", "z3", "--option", "smt.mbqi=false"];
    let outcome = piped(&[&race[..], &["--option", "smtlib2_compliant=false"]].concat(), "(echo \"<done>\")")?;
    assert_eq!((outcome.code, &*outcome.stdout), (0, "<done>\n"));
    for (flag, value, cause) in [
        ("--option", "smt.mbqi=false", "does not support the option `smt.mbqi`"),
        ("--option", "print-success=true", "would change the dialogue"),
        ("--option", "smt.mbqi", "expected a name"),
        ("--logic", "QF_BV", "Int"),
    ] {
        let script = "(declare-const x Int) (assert (> x 0)) (check-sat)";
        let outcome = piped(&["run", "--backend", "yices", flag, value], script)?;
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{value}: {}", outcome.stderr);
    }
    Ok(())
}

#[test]
fn a_script_cannot_make_a_solver_write_a_file() -> Result<()> {
    let _ = require!("z3");
    let folder = tempfile::tempdir()?;
    let options = ["solver.smtlib2_log a", "TRACE true", "sat.drat.file \"b\"", "diagnostic-output-channel \"c\""];
    let script = options.map(|option| format!("(set-option :{option})")).concat() + "(check-sat)";
    let outcome = satis(folder.path(), &["run", "--backend", "z3", "-"], &script)?;
    assert_eq!(outcome.stdout, "unsupported\n".repeat(options.len()) + "sat\n");
    assert_eq!(outcome.stderr.matches("use a file").count(), options.len());
    assert_eq!(fs::read_dir(folder.path())?.count(), 0);
    Ok(())
}

#[test]
fn it_can_be_its_own_subprocess() -> Result<()> {
    let _ = require!("yices");
    let inner = format!("cmd:'{SATIS}' run --backend yices -");
    let script = "(declare-fun f (Int) Int) (declare-const p Bool) (assert (=> p (= (f 1) 2 (f 3))))
        (check-sat p) (eval (f 3)) (check-sat p (> (f 1) 2) (> (f 4) 0)) (get-unsat-assumptions)";
    assert_eq!(piped(&["run", "--backend", &inner], script)?.stdout, "sat\n2\nunsat\n(p (> (f 1) 2))\n");
    Ok(())
}

#[test]
fn the_timeout_is_for_each_check() -> Result<()> {
    let _ = require!("z3");
    let hard = satisfiability::smtlib::Script::checking([support::hard_problem()]);
    let outcome = piped(
        &["run", "--backend", "z3", "--timeout", "2"],
        &format!("{hard} (get-info :reason-unknown) (reset) (check-sat)"),
    )?;
    assert_eq!((outcome.code, &*outcome.stdout), (0, "unknown\n(:reason-unknown timeout)\nsat\n"));
    Ok(())
}

#[test]
fn a_scope_hides_no_answer_unless_the_run_is_to_be_repeatable() -> Result<()> {
    let _ = require!("z3");
    let script = format!("(push 1) (assert (not {})) (check-sat)", support::reals_are_dense());
    assert_eq!(piped(&["run", "--backend", "z3", "--timeout", "100"], &script)?.stdout, "unsat\n");
    assert_eq!(piped(&["run", "--backend", "z3", "--timeout", "0.5", "--repeatable"], &script)?.stdout, "unknown\n");
    Ok(())
}

#[test]
fn easy_smt_can_use_it_as_a_solver() -> Result<()> {
    let _ = require!("z3");
    let mut client =
        easy_smt::ContextBuilder::new().solver(SATIS).solver_args(["run", "--backend", "z3", "-"]).build()?;
    client.set_option(":produce-unsat-cores", client.true_())?;
    let x = client.declare_const("x", client.int_sort())?;
    client.assert(client.eq(client.times(client.numeral(3), x), client.numeral(12)))?;
    client.push()?;
    client.assert(client.named("small", client.lt(x, client.numeral(0))))?;
    assert_eq!(client.check()?, easy_smt::Response::Unsat);
    let core = client.get_unsat_core()?;
    assert_eq!(client.display(core).to_string(), "(small)");
    client.pop()?;
    assert_eq!(client.check()?, easy_smt::Response::Sat);
    let value = client.get_value(vec![x])?[0].1;
    assert_eq!(client.get_u8(value), Some(4));
    Ok(())
}

#[test]
#[cfg(unix)]
fn a_stand_in_that_starts_itself_is_an_error() -> Result<()> {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;

    let folder = tempfile::tempdir()?;
    let stand_in = folder.path().join("z3");
    fs::write(&stand_in, format!("#!/bin/sh\nexec '{SATIS}' run --backend z3 -\n"))?;
    fs::set_permissions(&stand_in, fs::Permissions::from_mode(0o755))?;
    let output = Command::new(SATIS).args(["run", "--backend", "z3", "-"]).env("PATH", folder.path()).output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && errors.contains("start this program again"), "{errors}");
    Ok(())
}

#[test]
fn builtin_runs_a_script_and_says_what_to_install_for_more() -> Result<()> {
    let script = "(set-option :produce-unsat-cores true) (set-logic ALL) (declare-const x (_ BitVec 8))
        (assert (= (bvmul x #x03) #x15)) (check-sat) (get-value (x))
        (assert (! (bvult x #x07) :named small)) (check-sat) (get-unsat-core)
        (declare-const r Real) (assert (> r 0.0))";
    for name in support::built_in_names() {
        let outcome = piped(&["run", "--backend", name], script)?;
        assert!(outcome.stdout.starts_with("sat\n((x #x07))\nunsat\n(small)\n"), "{}", outcome.stdout);
        assert!(outcome.code == 2 && (outcome.stdout + &outcome.stderr).contains("pip install z3-solver"));
    }
    Ok(())
}
