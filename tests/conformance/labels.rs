//! Assertions under labels, and cores as labels.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Misuse, Result, UnknownReason, UnsatCore, forward_solver};

use crate::Subject;
use crate::support::responses;

crate::cases! {
    labelled_assertions_count_like_any_others,
    a_core_has_the_labels_and_the_assumptions_apart,
    a_minimal_core_among_many_labels,
    formulas_that_share_a_label_count_as_one,
    a_minimal_core_of_groups_can_be_asked_for_again,
    a_core_can_be_asked_for_twice,
    a_scripts_core_has_names_and_assumptions,
    a_minimal_core_that_runs_out_of_time_leaves_no_model,
    an_interrupt_between_two_checks_ends_a_minimal_core,
    optima_respect_labelled_assertions: Reals,
}

fn labelled_assertions_count_like_any_others(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let mut solver = subject.start()?;
    solver.assert_labelled("low", x.ugt(3))?;
    assert!(solver.check()?.is_sat());
    assert_eq!(solver.model()?.variables().len(), 1);
    assert!(matches!(solver.core_labels(), Err(Error::Misuse(Misuse::NoCore))));
    solver.assert_labelled("high", x.ult(7))?;
    assert!(matches!(solver.model(), Err(Error::Misuse(Misuse::NoModel))));
    assert_eq!(solver.solutions(&x).count(), 3);
    let best = solver.optimize(&[Objective::soft([(x.eq(9), 5), (x.ne(6), 1)]), Objective::maximize_unsigned(&x)])?;
    assert_eq!(best.optimal().unwrap().eval_as::<u8>(&x)?, 5);

    solver.push()?;
    assert!(solver.assert_labelled("too wide", x.eq(256)).is_err());
    assert!(solver.check().is_err());
    solver.pop()?;
    assert!(solver.prove(x.ugt(3))?.is_proved());
    solver.reset()?;
    assert!(solver.solve(x.eq(0))?.is_some());
    Ok(())
}

fn a_core_has_the_labels_and_the_assumptions_apart(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<8>::var);
    let mut solver = subject.start()?;
    solver.assert(x.ult(&y))?;
    solver.assert_labelled("x) (assert false", x.ugt(9))?;
    solver.assert_labelled("unrelated", Bool::var("p"))?;
    let wish = y.ult(5);
    assert!(solver.check_assuming(std::slice::from_ref(&wish))?.is_unsat());
    assert!(solver.core_labels()?.contains(&"x) (assert false".into()));
    assert_eq!(solver.minimal_core_labels()?, ["x) (assert false"]);
    assert_eq!(solver.unsat_core()?.terms(), wish.terms());

    solver.assert(y.eq(0))?;
    assert!(solver.check()?.is_unsat());
    assert!(solver.minimal_core_labels()?.is_empty() && solver.unsat_core()?.is_empty());
    Ok(())
}

/// A chain of implications leads to a conflict, beside as many constraints that have no part in that.
fn a_minimal_core_among_many_labels(subject: &Subject) -> Result<()> {
    let steps = Bool::vector("step", 41);
    let mut solver = subject.start()?;
    let mut expected = Vec::new();
    for position in 0..40 {
        expected.push(format!("step {position}"));
        solver.assert_labelled(&expected[position], steps[position].implies(&steps[position + 1]))?;
        solver.assert_labelled(format!("spare {position}"), &steps[position] | Bool::fresh("spare"))?;
    }
    solver.assert(&steps[0] & !&steps[40])?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.minimal_core_labels()?, expected);
    assert!(solver.model().is_err() && solver.core_labels()?.len() >= 40);
    Ok(())
}

fn formulas_that_share_a_label_count_as_one(subject: &Subject) -> Result<()> {
    let [p, q] = ["p", "q"].map(Bool::var);
    let mut solver = subject.start()?;
    solver.assert_labelled("first", &p)?;
    solver.assert_labelled("twin", &p)?;
    solver.push()?;
    solver.assert_labelled("group", p.implies(&q))?;
    solver.assert_labelled("group", !&q)?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.minimal_core_labels()?, ["first", "group"]);
    solver.assert_labelled("group", &p)?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.minimal_core_labels()?, ["group"]);
    solver.pop()?;
    assert!(solver.check()?.is_sat());
    Ok(())
}

fn a_minimal_core_of_groups_can_be_asked_for_again(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let mut solver = subject.start()?;
    for (label, formula) in [("small", x.uge(1)), ("small", x.ule(5)), ("large", x.uge(9)), ("large", x.ule(99))] {
        solver.assert_labelled(label, formula)?;
    }
    assert!(solver.check()?.is_unsat());
    for _ in 0..2 {
        assert_eq!(solver.minimal_core_labels()?, ["small", "large"]);
        assert_eq!(solver.core_labels()?, ["small", "large"]);
    }
    Ok(())
}

/// cvc5 1.4.2 never ends, if it is asked for this core again.
fn a_core_can_be_asked_for_twice(subject: &Subject) -> Result<()> {
    let [p, q, r] = ["p", "q", "r"].map(Bool::var);
    let is_light = weighted_at_most(1, [(!&q, 1), (!&q, 2)]);
    let mut solver = subject.start()?;
    solver.assert_all([is_light.clone(), at_most(0, [&is_light, &q, &p])])?;
    assert!(solver.check_assuming(&[r])?.is_unsat());
    assert_eq!(solver.unsat_core()?.terms(), solver.unsat_core()?.terms());
    Ok(())
}

fn a_scripts_core_has_names_and_assumptions(subject: &Subject) -> Result<()> {
    let script = "(set-option :produce-unsat-cores true) (declare-const p Bool) (declare-const q Bool)
        (assert (! (=> p q) :named rule))
        (check-sat p (not q)) (get-unsat-core) (get-unsat-assumptions)
        (assert (not q)) (check-sat-assuming (p)) (get-unsat-core)";
    assert_eq!(responses(&mut subject.start()?, script)?, "unsat\n(rule p (not q))\n(p (not q))\nunsat\n(rule p)\n");
    Ok(())
}

/// It is interrupted whenever it has given a core, which is between two checks.
struct Interrupted(AnySolver);

impl Solver for Interrupted {
    forward_solver!(self => self.0, except unsat_core);

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let core = self.0.unsat_core();
        self.0.interrupt_handle().interrupt();
        core
    }
}

fn an_interrupt_between_two_checks_ends_a_minimal_core(subject: &Subject) -> Result<()> {
    let flags = Bool::vector("p", 5).to_vec();
    let mut solver = Interrupted(subject.start()?);
    solver.assert(!and(&flags))?;
    let outcome = solver.minimal_core(&flags);
    assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Interrupted))), "{outcome:?}");
    assert!(solver.check()?.is_sat());
    Ok(())
}

fn a_minimal_core_that_runs_out_of_time_leaves_no_model(subject: &Subject) -> Result<()> {
    let p = Bool::var("p");
    let mut solver = subject.start()?;
    solver.assert_labelled("no", !&p)?;
    solver.assert_labelled("yes", &p)?;
    assert!(solver.check()?.is_unsat());
    solver.set_timeout(Some(Duration::ZERO));
    assert!(matches!(solver.minimal_core_labels(), Err(Error::Inconclusive(_))));
    assert!(solver.model().is_err() && solver.candidate_model().is_err());
    Ok(())
}

fn optima_respect_labelled_assertions(subject: &Subject) -> Result<()> {
    let r = Real::var("r");
    let mut solver = subject.start()?;
    solver.assert_labelled("cap", (2 * &r).le(5))?;
    assert_eq!(solver.maximize(&r)?.optimal().unwrap().eval_as::<f64>(&r)?, 2.5);
    Ok(())
}
