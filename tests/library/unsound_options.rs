//! An option under which a solver gives wrong verdicts is refused, however it is given.

use satisfiability::prelude::*;
use satisfiability::{Config, Error, Result, Setting, Subprocess};

use crate::support::{self, responses};
use crate::{mock, require};

const WIDE_CHARACTER: &str = "(declare-const s String) (assert (= (str.to_code s) 1000))";
const LONG_PREFIX: &str = "(declare-const s String) (declare-const t String)
    (assert (str.prefixof s t)) (assert (> (str.len s) (str.len t)))";
const BITS_OF_NAN: &str = "(declare-const f Float32) (assert (fp.isNaN f)) (assert (= ((_ fp.to_ubv 8) RTZ f) #x07))";
const DIVISION_BY_ZERO: &str = "(declare-const u (_ BitVec 4)) (declare-const v (_ BitVec 4))
    (assert (bvult v #x1)) (assert (distinct (bvudiv u v) #xf))";
const LARGE_NIBBLE: &str = "(declare-const u (_ BitVec 4)) (assert (bvult u #x5)) (assert (> (bv2nat u) 7))";
const TWIN_ARRAYS: &str = "(declare-const a (Array Bool Bool)) (declare-const b (Array Bool Bool)) (push)
    (assert (distinct a b)) (assert (= (select a true) (select b true))) (assert (= (select a false) (select b false)))";
const CYCLIC_LIST: &str = "(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const l L)
    (declare-const m L) (assert (= l (cons 1 m))) (assert (= m (cons 2 l)))";
const OTHER_FIELD: &str = "(declare-datatype D ((left (first Int)) (right (second Int)))) (declare-const d D)
    (assert ((_ is left) d)) (assert (distinct (first d) (second d)))";

/// The family of solvers, an option, a problem that it makes them get wrong, and the right verdict.
const MISLEADING: &[(&str, &str, &str, &str)] = &[
    ("z3", "encoding ascii", WIDE_CHARACTER, "sat"),
    ("z3", "smt.string_solver none", LONG_PREFIX, "unsat"),
    ("z3", "rewriter.hi_fp_unspecified true", BITS_OF_NAN, "sat"),
    ("z3", "HI-FP-UNSPECIFIED true", BITS_OF_NAN, "sat"),
    ("z3", "hi_div0 false", DIVISION_BY_ZERO, "unsat"),
    ("z3", "smt.bv.enable_int2bv false", LARGE_NIBBLE, "unsat"),
    ("z3", "smt.array.extensional false", TWIN_ARRAYS, "unsat"),
    ("cvc5", "strings-alpha-card 128", WIDE_CHARACTER, "sat"),
    ("cvc5", "dt-cyclic false", CYCLIC_LIST, "unsat"),
    ("cvc5", "dt-share-sel true", OTHER_FIELD, "sat"),
];

fn is_refusal<T>(outcome: &Result<T>, name: &str) -> bool {
    matches!(outcome, Err(Error::Invalid(why)) if why.contains(name) && why.contains("wrong verdict"))
}

#[test]
fn a_script_gets_the_right_verdict_without_its_unsound_option() -> Result<()> {
    for name in support::names() {
        let backend = require!(name);
        for (_, option, problem, verdict) in MISLEADING.iter().filter(|(family, ..)| name.starts_with(family)) {
            let printed = responses(&mut backend.start()?, &format!("(set-option :{option}) {problem} (check-sat)"))?;
            assert_eq!(printed, format!("unsupported\n{verdict}\n"), "{name}: {option}");
        }
    }
    Ok(())
}

#[test]
fn every_call_that_takes_an_option_refuses_it() -> Result<()> {
    let backend = require!("z3");
    let mut solver = Subprocess::z3().start(&Config::default())?;
    for (name, value) in [
        ("encoding", "bmp"),
        (".encoding", "ascii"),
        ("unicode", "false"),
        ("SMT.String-Solver", "none"),
        ("string_solver", "none"),
        ("fp.spacer.logic", "QF_UF"),
        ("tactic.default_tactic", "smtfd"),
        ("smt.logic", "QF_UF"),
        ("yices-mcsat-nra-bound-max", "four"),
        ("quant-fun-wd", "true"),
        ("arith-no-partial-fun", "true"),
    ] {
        assert!(is_refusal(&backend.clone().option(name, value).start(), name), "{name}");
        assert!(is_refusal(&solver.configure(&Setting::Option(name.into(), value.into())), name), "{name}");
        for written in [value.to_owned(), format!("|{value}|"), format!("\"{value}\"")] {
            assert!(is_refusal(&solver.raw(&format!("(set-option :{name} {written})")), name), "{name} {written}");
        }
    }
    for tactic in ["(then euf-completion smt)", "(using-params smt :array.extensional false)", "(echo unsat)"] {
        assert!(is_refusal(&backend.clone().option("tactic.default_tactic", tactic).start(), "tactic"), "{tactic}");
        assert!(is_refusal(&solver.raw(&format!("(set-option :tactic.default_tactic {tactic})")), "tactic"));
    }
    assert_eq!(responses(&mut solver, &format!("{WIDE_CHARACTER} (check-sat)"))?, "sat\n");
    Ok(())
}

#[test]
fn a_sound_value_of_such_an_option_is_taken() -> Result<()> {
    let options = [
        ("encoding", "unicode"),
        ("smt.string_solver", "seq"),
        ("smt.array.extensional", "true"),
        ("smt.arith.solver", "2"),
        ("sat.cardinality.encoding", "circuit"),
        ("tactic.default_tactic", "(then simplify (using-params smt :array.extensional true))"),
    ];
    let backend = options.iter().fold(require!("z3"), |backend, (name, value)| backend.option(name, *value));
    assert_eq!(responses(&mut backend.start()?, &format!("{LONG_PREFIX} (check-sat)"))?, "unsat\n");
    let mut solver = Subprocess::z3().args(["encoding=unicode", "smt.arith.solver=6"]).start(&Config::default())?;
    assert_eq!(solver.raw("(set-option :rewriter.hi_fp_unspecified false)")?, "success");
    Ok(())
}

#[test]
fn an_unsound_argument_of_z3_is_refused() -> Result<()> {
    let _ = require!("z3");
    assert!(is_refusal(&Subprocess::z3().args(["smt.string_solver=none"]).start(&Config::default()), "string_solver"));
    assert!(is_refusal(&"cmd:z3 -in ENCODING=ascii".parse::<Backend>()?.start(), "ENCODING"));
    // The arguments of a solver that is not known mean something else.
    let unknown_solver = mock::always("lacks:get-info").args(["encoding=ascii"]);
    assert!(unknown_solver.start(&Config::default())?.check()?.is_sat());
    Ok(())
}

#[cfg(not(windows))]
#[test]
fn an_unsound_argument_of_cvc5_is_refused() -> Result<()> {
    let _ = require!("cvc5");
    let start = |arguments: &str| format!("cmd:cvc5 --incremental --lang=smt2 {arguments}").parse::<Backend>()?.start();
    for (arguments, name) in [
        ("--strings-alpha-card=128", "strings-alpha-card"),
        ("--strings-alpha 128", "strings-alpha-card"),
        ("--no-dt-cyclic", "dt-cyclic"),
        ("--quant-fun-wd", "quant-fun-wd"),
    ] {
        assert!(is_refusal(&start(arguments), name), "{arguments}");
    }
    assert!(
        start("--strings-alpha-card 196608 --dt-cyclic --no-quant-fun-wd --fmf-fun --fmf-bound")?.check()?.is_sat()
    );
    Ok(())
}

/// Its builds for Windows have no such flags.
#[cfg(not(windows))]
#[test]
fn an_unsound_argument_of_yices_is_refused() -> Result<()> {
    let _ = require!("yices");
    let bounded = Subprocess::yices().args(["--mcsat-nra-bound", "--mcsat-nra-bound-max", "4"]);
    assert!(is_refusal(&bounded.start(&Config::default()), "mcsat-nra-bound-max"));
    Ok(())
}

/// Each of them has cvc5 turn on `dt-share-sel`, unless that has been set.
#[test]
fn an_option_of_cvc5_brings_no_unsound_one_with_it() -> Result<()> {
    for name in support::names().filter(|name| name.starts_with("cvc5")) {
        for option in ["sygus", "produce-interpolants"] {
            let mut solver = require!(name).option(option, true).start()?;
            assert_eq!(responses(&mut solver, &format!("{OTHER_FIELD} (check-sat)"))?, "sat\n", "{name}: {option}");
        }
    }
    Ok(())
}
