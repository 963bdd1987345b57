//! Scripts that we read and run.

use std::io::Read;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Backend, Result};

use crate::{mock, require};

pub(crate) const TOUR: &str = include_str!("tour.smt2");

fn responses(backend: &Backend, script: &str) -> Result<String> {
    crate::support::responses(&mut backend.start()?, script)
}

fn only_assertion(script: &str) -> Result<String> {
    Ok(and(script.parse::<Script>()?.assertions()).to_string())
}

#[test]
fn the_tour_runs_and_so_does_its_printed_form() -> Result<()> {
    let z3 = require!("z3");
    let expected = "sat\n(((match p (((pair a b) (+ a b)))) (/ 17.0 2.0)) ((steps 2) 2) ((str.++ \"a\"\"\" \"\\u{e9}\") \"a\"\"\\u{e9}\"))\n\
                    unsat\n(start small)\nsat\n((start true))\n\
                    sat\n(objectives\n (wishes (- (/ 3.0 2.0)))\n ((right p) (/ 5.0 2.0))\n)\n\"done\"\n";
    assert_eq!(responses(&z3, TOUR)?, expected);
    assert_eq!(
        TOUR.parse::<Script>()?.to_string().parse::<Script>()?.run(&mut z3.start()?)?,
        [Verdict::Sat, Verdict::Unsat, Verdict::Sat, Verdict::Sat]
    );
    Ok(())
}

#[test]
fn queries_get_standard_responses() -> Result<()> {
    let z3 = require!("z3");
    let script = "(set-option :print-success true) (set-option :foo 1) (declare-fun f (Int) Bool) (declare-const x Int) (assert (= x (- 2)))
        (get-assertions) (check-sat) (get-model) (get-value (f (div x 0))) (get-option :print-success) (get-info :foo)
        (check-sat-assuming ((> x 0) true)) (get-unsat-assumptions) (reset) (check-sat)";
    let expected = "success\nunsupported\nsuccess\nsuccess\nsuccess\n((= x (- 2)))\nsat\n\
        (\n  (define-fun x () Int (- 2))\n  (define-fun f ((x Int)) Bool false)\n)\n((f (lambda ((x Int)) false)) ((div x 0) 0))\n\
        true\nunsupported\nunsat\n((> x 0))\nsuccess\nsat\n";
    assert_eq!(responses(&z3, script)?, expected);
    Ok(())
}

#[test]
fn declarations_follow_their_scopes() {
    let is_valid = |script: &str| script.parse::<Script>().is_ok();
    let (scoped, global) = ("(push 1) (declare-const p Bool) (pop 1)", "(set-option :global-declarations true)");
    assert!(!is_valid(&format!("{scoped} (assert p)")) && is_valid(&format!("{scoped} (declare-const p Int)")));
    assert!(
        is_valid(&format!("{global} {scoped} (reset-assertions) (assert p)"))
            && !is_valid(&format!("{global} {scoped} (reset) (assert p)"))
    );
    assert!(!is_valid("(declare-const p Bool) (reset-assertions) (assert p)"));
    assert!(
        !is_valid("(push 3) (declare-const p Bool) (pop 1) (assert p)")
            && is_valid("(push 3) (pop 1) (pop 2) (push 9999999)")
    );
}

#[test]
fn what_real_files_hold_is_taken() -> Result<()> {
    let declared =
        "(declare-const n Int) (declare-const r Real) (declare-const b (_ BitVec 4)) (declare-const s String)";
    for (written, meant) in [
        ("(< n r 3)", "(and (< (to_real n) r) (< r 3.0))"),
        ("(=> (> n 0) (> n -1) false)", "(=> (> n 0) (not (> n (- 1))))"),
        ("(= (bv2nat b) (- n 1 2))", "(= (ubv_to_int b) (- (- n 1) 2))"),
        ("(= ((_ int2bv 4) n) (bvadd b b b))", "(= ((_ int_to_bv 4) n) (bvadd (bvadd b b) b))"),
        ("(= (bvredor b) (bvredand b))", "(= (bvnot (ite (= b #x0) #b1 #b0)) (ite (= b #xf) #b1 #b0))"),
        ("(str.in.re s (str.to.re \"a\"))", "(str.in_re s (str.to_re \"a\"))"),
        ("(let ((m n)) (forall ((n Int)) (> n m)))", "(forall ((n!1 Int)) (> n!1 n))"),
    ] {
        assert_eq!(only_assertion(&format!("{declared} (assert {written})"))?, meant);
    }
    let captures =
        "(declare-const x Int) (define-fun above ((a Int)) Bool (exists ((x Int)) (> x a))) (assert (above x))";
    assert_eq!(only_assertion(captures)?, "(exists ((x!1 Int)) (> x!1 x))");
    let legacy = "(declare-datatypes (T) ((L nil (cons (hd T) (tl L))))) (declare-const l (L Int)) (assert (and (is-cons l) (= (tl l) nil)))";
    assert_eq!(only_assertion(legacy)?, "(and ((_ is cons) l) (= (tl l) (as nil (L Int))))");
    Ok(())
}

#[test]
fn a_scripts_symbols_combine_with_rust() -> Result<()> {
    sort!(Thing);
    let (z3, script) = (require!("z3"), TOUR.parse::<Script>()?);
    let (table, owner) = (script.get::<Array<Int, BitVec<8>>>("the table")?, script.func::<Thing, Int>("owner")?);
    let mut solver = z3.start()?;
    solver.assert_all(script.assertions())?;
    assert!(solver.prove(table.select(1).eq(5) & script.get::<Real>("limit")?.gt(2))?.is_proved());
    assert!(solver.solve(owner.call(Thing::var("t")).lt(0))?.is_some());
    assert!(
        script.get::<Bool>("limit").is_err()
            && script.get::<Int>("absent").is_err()
            && script.sort("Thing")? == Thing::sort()
    );
    Ok(())
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

#[test]
fn encodings_and_line_ends_make_no_difference() -> Result<()> {
    let clean = TOUR.parse::<Script>()?.to_string();
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{TOUR}");
    let variants = [
        marked.clone().into_bytes(),
        TOUR.replace('\n', "\r\n").into_bytes(),
        TOUR.trim_end().into(),
        [b"; caf\xE9 \xFF\n", TOUR.as_bytes()].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TOUR, u16::to_le_bytes),
    ];
    for bytes in variants {
        assert_eq!(Script::read(&bytes[..])?.to_string(), clean);
        assert_eq!(Script::read(Trickle(&bytes))?.to_string(), clean);
    }
    Ok(())
}

#[test]
fn definitions_that_double_stay_small() -> Result<()> {
    let levels: String =
        (0..200).map(|i| format!("(define-fun f{} ((x Int)) Int (* (f{i} x) (f{i} x)))", i + 1)).collect();
    let script: Script =
        format!("(declare-const y Int) (define-fun f0 ((x Int)) Int (+ x 1)) {levels} (assert (> (f200 y) 0))")
            .parse()?;
    assert!(Model::new().eval(&script.assertions()[0])?);
    Ok(())
}

#[test]
fn a_parameter_captures_no_outer_sort_of_its_name() -> Result<()> {
    let z3 = require!("z3");
    let outer = "(declare-sort T 0) (define-sort U () T)";
    let applied = "(declare-sort T 1) (define-sort U () (T Int))";
    let nested = "(declare-sort T 0) (define-sort Table (K) (Array K T)) (define-sort U () (Table Bool))";
    let current = "(declare-datatypes ((Box 1)) ((par (T) ((box (item T) (tag U))))))";
    let legacy = "(declare-datatypes (T) ((Box (box (item T) (tag U)))))";
    // If `U` became `Bool`, five tags could not differ.
    let boxes: String = (0..5).map(|n| format!("(declare-const b{n} (Box Bool))")).collect();
    let claim = "(assert (distinct (tag b0) (tag b1) (tag b2) (tag b3) (tag b4))) (assert (item b0)) (check-sat)";
    for sorts in [outer, applied, nested] {
        for datatype in [current, legacy] {
            let script: Script = format!("{sorts} {datatype} {boxes} {claim}").parse()?;
            let printed: Script = script.to_string().parse()?;
            assert_eq!(script.run(&mut z3.start()?)?, [Verdict::Sat], "{sorts} {datatype}");
            assert_eq!(printed.run(&mut z3.start()?)?, [Verdict::Sat], "{printed}");
        }
    }
    Ok(())
}

#[test]
fn a_regular_expression_is_shown_with_values_for_its_parts() -> Result<()> {
    let script = r#"(declare-const s String) (assert (= s "ab")) (check-sat)
        (get-value ((re.* (str.to_re (str.++ s s))) s))"#;
    let expected = r#"(((re.* (str.to_re (str.++ s s))) (re.* (str.to_re "abab"))) (s "ab"))"#;
    assert_eq!(responses(&require!("z3"), script)?, format!("sat\n{expected}\n"));
    Ok(())
}

#[test]
fn nested_lambdas_in_a_model_are_read() -> Result<()> {
    let _ = require!("z3");
    let mut solver = Backend::from(mock::always("gives-nested-lambdas")).start()?;
    let table = Array::<Int, Array<Int, Int>>::var("table");
    let model = solver.solve(table.select(2).select(3).eq(23))?.unwrap();
    assert_eq!(model.eval(&[table.select(2).select(3), table.select(-4).select(1)])?, [23.into(), (-39).into()]);
    let row = model.eval(&table.select(7))?;
    assert!(!row.has_default() && row.entries().is_err() && row.get(5)? == 75.into());
    assert_eq!(row.to_string(), "(lambda ((i Int)) (+ 70 i))");
    Ok(())
}

#[test]
fn a_quantifier_keeps_its_hints() -> Result<()> {
    let declarations = "(declare-fun f (Int) Int) (declare-fun g (Int) Int)";
    for (written, kept) in [
        ("(! (> (f x) 0) :qid a :skolemid b :weight 20 :no-pattern (g x))", ":no-pattern (g x) :weight 20 :qid a"),
        ("(! (> (f x) 0) :pattern (f x) :pattern ((f x) (g x)))", ":pattern ((f x)) :pattern ((f x) (g x))"),
        ("(let ((y (f x)) (z (g x))) (! (> y 0) :pattern (y z)))", ":pattern ((f x) (g x))"),
    ] {
        let script = format!("{declarations} (assert (forall ((x Int)) {written}))");
        let expected = format!("(forall ((x Int)) (! (> (f x) 0) {kept}))");
        assert_eq!(only_assertion(&script)?, expected);
        assert_eq!(only_assertion(&script.parse::<Script>()?.to_string())?, expected);
    }
    Ok(())
}

#[test]
fn an_exponent_that_is_a_variable_means_what_a_constant_does() -> Result<()> {
    for (mode, significand) in [("RNE", "1.5"), ("RTP", "(/ 1.0 7.0)"), ("RTZ", "(- 1000.0)"), ("RNA", "0.0")] {
        let float = |exponent: &str| {
            let text = format!(
                "(declare-const e Int) (define-const it (_ FloatingPoint 3 4) ((_ to_fp 3 4) {mode} {significand} {exponent}))"
            );
            text.parse::<Script>()?.get::<Float<3, 4>>("it")
        };
        let general = float("e")?;
        for exponent in -40..40 {
            let mut model = Model::new();
            model.set(Int::var("e"), exponent)?;
            assert_eq!(
                model.eval(&general)?,
                model.eval(&float(&exponent.to_string())?)?,
                "{mode} {significand} {exponent}"
            );
        }
    }
    Ok(())
}
