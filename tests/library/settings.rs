//! Options, seeds, hints and the logic `HORN` reach the solvers that know them.

use std::collections::HashSet;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::smtlib::{Interpreter, Response, Script};
use satisfiability::{Error, Hints, Portfolio, Quantifier, Result, Setting};

use crate::require;
use crate::support::{self, responses};

/// A check that needs an option would go on for ever without it.
const PATIENCE: Duration = Duration::from_secs(60);

fn z3s() -> impl Iterator<Item = &'static str> {
    support::names().filter(|name| name.starts_with("z3"))
}

const GROWS: &str = "(declare-fun f (Int) Int) (declare-const k Int)
    (assert (forall ((x Int)) (! (> (f x) x) :pattern ((f x))))) (assert (= k (f 3)))";

#[test]
fn an_option_of_z3_takes_effect_and_leaves_a_candidate() -> Result<()> {
    let script = format!(
        "(set-option :smt.mbqi false) (set-option :AUTO_CONFIG false) (set-option :smt.qi.eager_threshold 100)
         {GROWS} (check-sat) (get-info :reason-unknown) (eval (> k 3)) (get-option :smt.mbqi)"
    );
    for name in z3s() {
        let mut solver = require!(name).timeout(PATIENCE).start()?;
        assert_eq!(responses(&mut solver, &script)?, "unknown\n(:reason-unknown incomplete)\ntrue\nfalse\n", "{name}");
    }
    Ok(())
}

/// Z3 would hold all the checks of a scope to the limit that it had at the `push`.
#[test]
fn a_resource_limit_is_for_each_check_and_can_be_lifted() -> Result<()> {
    let script = "(declare-const x (_ BitVec 12)) (push) (assert (= (bvmul x x) #x131)) (set-option :rlimit 10)
        (check-sat) (set-option :rlimit 0) (check-sat) (set-option :rlimit 10) (check-sat (bvugt x #x800))";
    for name in z3s() {
        assert_eq!(responses(&mut require!(name).start()?, script)?, "unknown\nsat\nunknown\n", "{name}");
    }
    Ok(())
}

/// The first check's time limit is set after the option, and must not undo it.
#[test]
fn z3_switches_solvers_when_it_is_told_to() -> Result<()> {
    for name in z3s() {
        let backend = require!(name).repeatable().timeout(PATIENCE);
        let mut solver = backend
            .option("combined_solver.solver2_timeout", 10)
            .option("combined_solver.solver2_unknown", 2)
            .start()?;
        assert!(solver.prove(support::reals_are_dense())?.is_proved(), "{name}");
    }
    Ok(())
}

#[test]
fn an_option_of_cvc5_takes_effect_in_the_middle_of_a_run() -> Result<()> {
    for name in support::names().filter(|name| name.starts_with("cvc5")) {
        let mut solver = require!(name).timeout(PATIENCE).start()?;
        assert!(solver.check()?.is_sat());
        // cvc5 has no cores with this one, which must not cost the verdict.
        solver.configure(&Setting::Option("learned-rewrite".into(), true.into()))?;
        assert!(
            solver.check_assuming(&[Bool::var("p"), !Bool::var("p")])?.is_unsat() && solver.unsat_core()?.len() == 2
        );
        solver.configure(&Setting::Option("rlimit-per".into(), 1000.into()))?;
        // Neither leaves a trace: the first has no such value, and the second does not go with scopes.
        assert!(solver.configure(&Setting::Option("simplification".into(), "some".into())).is_err());
        assert!(solver.configure(&Setting::Option("unconstrained-simp".into(), true.into())).is_err());
        solver.assert(support::hard_problem())?;
        let verdict = solver.check()?;
        assert!(verdict.to_string().contains("resource"), "{name}: {verdict}");
    }
    Ok(())
}

#[test]
#[ignore = "it is slow"]
fn each_member_of_a_race_gets_its_own_options() -> Result<()> {
    let members = [require!("z3").start()?, require!("cvc5").start()?];
    let mut race = Portfolio::new(members)?;
    race.set_timeout(Some(PATIENCE));
    let hard = Script::checking([support::hard_problem()]);
    let script =
        format!("(check-sat) (set-option :reproducible-resource-limit 1000) (set-option :smt.mbqi false) {hard}");
    assert_eq!(responses(&mut race, &script)?, "sat\nunknown\n");
    assert_ne!(race.check()?.to_string(), "unknown (timeout)");
    Ok(())
}

#[test]
fn a_seed_varies_the_model_and_repeats_it() -> Result<()> {
    let problem =
        "(declare-const x Int) (declare-const y Int) (declare-const u (_ BitVec 16)) (declare-const v (_ BitVec 16))
        (assert (= (bvmul u v) #x1235)) (assert (or (> x 10) (< x (- 10)) (> y 3))) (assert (distinct (+ x y) 0 x y))
        (check-sat) (get-model)";
    for name in z3s().chain(["yices"]) {
        let backend = require!(name).repeatable();
        let model =
            |seed: u32| responses(&mut backend.start()?, &format!("(set-option :random-seed {seed}) {problem}"));
        let models: HashSet<String> = (1..=4).map(model).collect::<Result<_>>()?;
        assert!(models.len() > 1, "{name}");
        assert_eq!(model(2)?, responses(&mut backend.clone().seed(2).start()?, problem)?, "{name}");
    }
    Ok(())
}

#[test]
fn options_that_name_a_file_or_change_the_dialogue_are_refused() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let names = "trace_file_name solver.proof.log opt.solution_prefix write-partitions-to pp.decimal MODEL.V2 \
        dump-models print-success smt.logic global-negate rewriter.hi_div0 a)(exit";
    for name in names.split_whitespace() {
        assert!(
            matches!(solver.configure(&Setting::Option(name.into(), true.into())), Err(Error::Invalid(_))),
            "{name}"
        );
    }
    assert!(solver.configure(&Setting::Option("tactic.default_tactic".into(), "(echo unsat)".into())).is_err());
    solver.configure(&Setting::Option("tactic.default_tactic".into(), "smt".into()))
}

#[test]
fn horn_clauses_are_solved_and_printed_in_their_logic() -> Result<()> {
    let script: Script = "(set-logic HORN) (declare-fun reached (Int Int) Bool) (assert (reached 0 1))
        (assert (forall ((i Int) (j Int)) (=> (reached i j) (reached (+ i 1) (+ j 3)))))
        (assert (forall ((i Int) (j Int)) (=> (reached i j) (< i j)))) (check-sat)"
        .parse()?;
    assert!(script.to_string().starts_with("(set-logic HORN)\n"));
    for name in z3s() {
        let mut solver = require!(name).timeout(PATIENCE).start()?;
        assert_eq!(script.run(&mut solver)?, [Verdict::Sat], "{name}");
        solver.reset()?;
        solver.assert(Str::var("s").len().eq(2))?;
        assert!(solver.check()?.is_sat(), "the logic must end with the script");
    }
    Ok(())
}

#[test]
fn z3_obeys_a_weight_and_a_no_pattern() -> Result<()> {
    let [f, g] = ["f", "g"].map(Func::<Int, Int>::new);
    let x = Int::var("x");
    for name in z3s() {
        let backend = require!(name).option("smt.mbqi", false).option("auto_config", false).repeatable();
        let is_refuted = |hints: Hints| -> Result<bool> {
            let mut solver = backend.start()?;
            solver.push()?;
            solver.assert(Bool::quantified_with(
                Quantifier::Forall,
                &x,
                f.call(&x).gt(0) & g.call(&x).gt(0),
                &hints,
            ))?;
            solver.assert(f.call(1).lt(0))?;
            Ok(solver.check()?.is_unsat())
        };
        assert!(is_refuted(Hints::new().qid("positive"))?, "{name}");
        assert!(!is_refuted(Hints::new().weight(1000))?, "{name}");
        assert!(!is_refuted(Hints::new().no_pattern(f.call(&x)))?, "{name}");
    }
    Ok(())
}

#[test]
fn a_solver_is_sent_only_the_hints_that_it_knows() -> Result<()> {
    let f = Func::<BitVec<2>, Bool>::new("f");
    let x = BitVec::<2>::var("x");
    let hints = Hints::new().pattern(f.call(&x)).weight(3).qid("all");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("transcript.smt2");
    for (name, expected) in [("z3", [true; 3]), ("cvc5", [true, false, true]), ("bitwuzla", [false; 3])] {
        let mut solver = require!(name).with_subprocess(|solver| solver.transcript(&path)).start()?;
        let axiom = Bool::quantified_with(Quantifier::Forall, &x, f.call(&x), &hints);
        assert!(solver.prove(axiom.implies(f.call(1)))?.is_proved());
        let sent = std::fs::read_to_string(&path)?;
        assert_eq!([":pattern", ":weight 3", ":qid all"].map(|hint| sent.contains(hint)), expected, "{name}");
    }
    Ok(())
}

#[test]
fn a_named_assertion_of_a_script_outlasts_the_reset_of_its_options() -> Result<()> {
    let script: Script = "(set-option :produce-unsat-cores true) (declare-const p Bool)
        (assert (! p :named yes)) (assert (not p)) (check-sat)"
        .parse()?;
    let (check, earlier) = script.commands().split_last().unwrap();
    let mut solver = require!("z3").start()?;
    let mut interpreter = Interpreter::new(&mut solver);
    earlier.iter().try_for_each(|command| interpreter.execute(command).map(drop))?;
    interpreter.reset_options()?;
    assert_eq!(interpreter.execute(check)?, Response::Verdict(Verdict::Unsat));
    Ok(())
}
