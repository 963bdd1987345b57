//! Reading, solving and printing cost the distinct nodes of a formula.

use std::fmt::Write;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Result, Verdict};

use crate::require;

/// What Z3 is sent while `work` is done.
fn sent_during(z3: Backend, work: impl FnOnce(&mut AnySolver) -> Result<()>) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("transcript.smt2");
    work(&mut z3.repeatable().with_subprocess(|solver| solver.transcript(&path)).start()?)?;
    Ok(std::fs::read_to_string(path)?)
}

/// A script in which each of `levels` functions has the body that `body` makes of the two before it.
fn tower(levels: usize, body: fn(&str, &str) -> String) -> String {
    let mut text = String::from("(declare-fun g (Int Int) Int) (declare-const a Int) (declare-const b Int)\n");
    text += "(define-fun f0 ((x Int) (y Int)) Int (+ x 1)) (define-fun f1 ((y Int) (x Int)) Int (- y x))\n";
    for level in 2..=levels {
        let body = body(&format!("f{}", level - 1), &format!("f{}", level - 2));
        writeln!(text, "(define-fun f{level} ((x Int) (y Int)) Int {body})").unwrap();
    }
    text + &format!("(assert (> (f{levels} a b) (f{} b a))) (check-sat)", levels - 1)
}

#[test]
fn definitions_that_call_each_other_are_expanded_once() -> Result<()> {
    let z3 = require!("z3");
    let bodies: [fn(&str, &str) -> String; 3] = [
        |last, earlier| format!("(g ({last} x y) ({earlier} x y))"),
        |last, earlier| format!("(g ({last} y x) ({earlier} x x))"),
        |last, earlier| format!("(+ ({last} x y) ({earlier} y x))"),
    ];
    for body in bodies {
        let script: Script = tower(60, body).parse()?;
        assert!(script.to_string().len() < 20_000);
        let sent = sent_during(z3.clone(), |solver| {
            assert_eq!(script.run(solver)?, [Verdict::Sat]);
            Ok(())
        })?;
        assert!(sent.len() < 20_000);
    }
    // At a cost of each body's size for each definition, this would be past the limit of expansion.
    assert_eq!(tower(5000, bodies[0]).parse::<Script>()?.assertions().len(), 1);
    Ok(())
}

#[test]
fn definitions_with_like_parameters_do_not_mix_them_up() -> Result<()> {
    let script: Script = "(define-fun minus ((x Int) (y Int)) Int (- x y))
        (define-fun turned ((x Int) (y Int)) Int (minus y (minus x y)))
        (define-fun named ((y Int) (x Int)) Int (* (turned y x) (turned x x)))
        (push 1) (define-const early Int (named 7 2)) (pop 1)
        (define-const other Int (named 1 10))
        (define-const late Int (named 7 2))"
        .parse()?;
    for (name, value) in [("early", -6), ("other", 190), ("late", -6)] {
        assert_eq!(script.get::<Term>(name)?, Term::from(value));
    }
    Ok(())
}

#[test]
fn equal_terms_that_were_built_apart_are_written_once() -> Result<()> {
    fn built_apart(level: usize) -> Int {
        let g = Func::<(Int, Int), Int>::new("g");
        if level < 2 { Int::var("x") } else { g.call((built_apart(level - 1), built_apart(level - 2))) }
    }
    let formulas: Vec<Bool> = (0..20).map(|bound| built_apart(18).gt(bound)).collect();
    // Each has 8,000 nodes, of which a command may repeat some 64 rather than define them.
    let most_bytes = 400 * formulas.len();
    let text = Script::checking(&formulas).to_string();
    assert!(text.len() < most_bytes, "{text}");
    let sent = sent_during(require!("z3"), |solver| {
        solver.assert_all(&formulas)?;
        assert!(solver.check()?.is_sat());
        Ok(())
    })?;
    assert!(sent.len() < most_bytes, "{sent}");
    Ok(())
}

#[test]
fn an_assumption_that_outlives_its_scopes_is_not_sent_for_each() -> Result<()> {
    let numbers = Int::vector("x", 50).to_vec();
    let assumptions: Vec<Bool> = numbers.iter().map(|number| number.ge(12345)).collect();
    let sent = sent_during(require!("z3"), |solver| {
        for (number, needed) in numbers.iter().zip(&assumptions) {
            let mut scope = solver.scope()?;
            scope.assert(number.lt(0))?;
            assert!(scope.check_assuming(&assumptions)?.is_unsat());
            assert_eq!(scope.unsat_core()?.terms(), needed.terms());
        }
        assert!(solver.solve(numbers[0].lt(0))?.is_some());
        Ok(())
    })?;
    assert_eq!(sent.matches("12345").count(), 2 * numbers.len());
    Ok(())
}
