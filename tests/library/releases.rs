//! What differs between the releases of a solver.

use satisfiability::prelude::*;
use satisfiability::{Config, Error, Result, Setting, Subprocess};

#[cfg(not(windows))]
use crate::support::responses;
use crate::{mock, require};

#[test]
fn yices_2_7_gives_models_in_each_of_its_processes() -> Result<()> {
    let _ = require!("yices");
    let mut solver = mock::release(Subprocess::yices(), "yices-2.7.0").start(&Config::default())?;
    assert_eq!(solver.info().version, "2.7.0");
    let (x, f, table) = (Int::var("x"), Func::<Int, Int>::new("f"), Array::<Int, Int>::var("table"));
    let claims = x.eq(3) & f.call(&x).eq(8) & table.select(&x).eq(9);
    solver.assert(&claims)?;
    assert!(solver.check()?.is_sat() && solver.model()?.eval(&claims)?);
    solver.configure(&Setting::Seed(7))?;
    let mut fork = solver.fork()?;
    assert!(fork.check()?.is_sat() && fork.model()?.eval(&claims)?);
    Ok(())
}

#[cfg(unix)]
#[test]
fn either_yices_works_behind_a_wrapper_that_hides_its_errors() -> Result<()> {
    let _ = require!("yices");
    let folder = tempfile::tempdir()?;
    let later = mock::release_command("yices-2.7.0");
    for (file, command) in [("installed", "yices-smt2"), ("later", later.as_str())] {
        let wrapper = folder.path().join(file);
        mock::write_script(&wrapper, &format!("exec {command} \"$@\" 2>/dev/null"))?;
        let f = Func::<Int, Int>::new("f");
        let model = Subprocess::yices().program(wrapper).start(&Config::default())?.solve(f.call(1).eq(2))?;
        assert!(model.expect("it has one").eval(&f.call(1).eq(2))?, "{file}");
    }
    Ok(())
}

/// It lacks the flag too, and its models are not in SMT-LIB's form.
#[test]
fn yices_2_6_1_is_not_taken_for_a_later_one() -> Result<()> {
    let _ = require!("yices");
    let refusal = mock::release(Subprocess::yices(), "yices-2.6.1").start(&Config::default()).unwrap_err();
    assert!(matches!(&refusal, Error::Unavailable { reason, .. } if reason.contains("2.6.1")), "{refusal}");
    Ok(())
}

#[test]
fn a_version_is_compared_with_the_newest_that_is_known() -> Result<()> {
    let _ = require!("z3");
    for (release, is_newer) in [("z3-4.16.0", false), ("z3-5.5.0", false), ("z3-10.0.0-dev", true)] {
        let solver = mock::release(Subprocess::z3(), release).start(&Config::default())?;
        assert_eq!(solver.info().is_newer_than_known(), is_newer, "{release}");
    }
    assert!(!mock::always("lacks:get-info").start(&Config::default())?.info().is_newer_than_known());
    Ok(())
}

#[cfg(not(windows))]
mod cvc5 {
    use super::*;

    fn as_command() -> Subprocess {
        Subprocess::command("cvc5").args(["--incremental", "--lang=smt2"])
    }

    #[test]
    fn version_1_3_takes_constant_arrays() -> Result<()> {
        let _ = require!("cvc5");
        let script = "(declare-const a (Array Int Int)) (declare-const i Int) (check-sat)
            (assert (= a ((as const (Array Int Int)) 7))) (check-sat) (assert (= (select a i) 8)) (check-sat)";
        for subprocess in [Subprocess::cvc5(), as_command()] {
            let mut solver = mock::release(subprocess, "cvc5-1.3.0").start(&Config::default())?;
            assert_eq!(responses(&mut solver, script)?, "sat\nsat\nunsat\n");
        }
        Ok(())
    }

    #[test]
    fn version_1_3_takes_any_number_as_the_default_of_an_array() -> Result<()> {
        let _ = require!("cvc5");
        let mut solver = mock::release(Subprocess::cvc5(), "cvc5-1.3.0").start(&Config::default())?;
        let (whole, halves) = (Array::<Int, Int>::var("whole"), Array::<Int, Real>::var("halves"));
        let claims = whole.eq(Array::<Int, Int>::constant(-7)) & halves.eq(Array::<Int, Real>::constant(-0.5));
        assert!(solver.solve(&claims)?.expect("it has one").eval(&claims)?);
        Ok(())
    }

    #[test]
    fn a_datatype_may_recur_inside_another_sort() -> Result<()> {
        let _ = require!("cvc5");
        let script = "(declare-datatype Tree ((leaf) (node (children (Seq Tree))))) (declare-const t Tree)
            (assert (distinct t leaf)) (check-sat) (assert (not ((_ is node) t))) (check-sat)";
        for subprocess in [Subprocess::cvc5(), as_command()] {
            assert_eq!(responses(&mut subprocess.start(&Config::default())?, script)?, "sat\nunsat\n");
        }
        Ok(())
    }

    #[test]
    fn a_plain_command_takes_floats_of_any_format() -> Result<()> {
        let _ = require!("cvc5");
        assert!(as_command().start(&Config::default())?.solve(Float::<5, 11>::var("half").is_nan())?.is_some());
        Ok(())
    }

    #[test]
    fn safe_mode_does_without_our_expert_options() -> Result<()> {
        let _ = require!("cvc5");
        let safe = mock::release(as_command().args(["--safe-mode=safe"]), "cvc5-1.3.0");
        let script = "(declare-datatype Light ((off) (on))) (declare-const l Light) (assert (distinct l off))
            (check-sat) (get-value (l))";
        assert_eq!(responses(&mut safe.start(&Config::default())?, script)?, "sat\n((l on))\n");
        Ok(())
    }
}

#[cfg(not(windows))]
#[test]
fn bitwuzla_takes_an_option_whose_value_is_a_word() -> Result<()> {
    for backend in [require!("bitwuzla"), require!("cmd:bitwuzla")] {
        let mut solver = backend.clone().option("bv-solver", "preprop").option("abstraction", "false").start()?;
        solver.configure(&Setting::Option("prop-path-sel".into(), "random".into()))?;
        assert_eq!(responses(&mut solver, "(set-option :sat-solver cadical) (check-sat)")?, "sat\n");
        assert!(backend.option("bv-solver", "nobodys").start().is_err());
    }
    Ok(())
}
