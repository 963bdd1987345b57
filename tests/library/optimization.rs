//! Optimisation through wrappers, and by a solver's own optimiser.

use std::ops::Range;
use std::time::Duration;

use satisfiability::backend::OwnOptimizer;
use satisfiability::prelude::*;
use satisfiability::{Differential, Error, Failure, FailureKind, Result, UnknownReason, forward_solver};

use crate::plain::Plain;
use crate::require;
use crate::support::{hard_problem, names, responses};

#[test]
fn a_plain_wrapper_gets_the_same_proofs() -> Result<()> {
    let x = Real::var("x");
    let mut solver = Plain(require!("yices").start()?);
    solver.assert(x.lt(1))?;
    assert!(matches!(solver.maximize(&x)?, Optimum::Unattained(..)));
    assert!(matches!(solver.minimize(&x)?, Optimum::Unbounded(_)));
    Ok(())
}

/// It tells the solver of its rule only when a model breaks that.
struct Lazy {
    solver: AnySolver,
    rule: Bool,
}

impl Solver for Lazy {
    forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let verdict = self.solver.check_assuming(assumptions)?;
        if !verdict.is_sat() || self.solver.eval(&self.rule)? {
            return Ok(verdict);
        }
        self.solver.check_assuming(&[assumptions, std::slice::from_ref(&self.rule)].concat())
    }
}

#[test]
fn a_rule_that_only_a_wrapper_knows_is_a_bound() -> Result<()> {
    let n = Int::var("n");
    let x = Real::var("x");
    let mut solver = Lazy { solver: require!("z3").start()?, rule: n.le(1000) & (3 * &x).le(1000) };
    assert!(solver.own_optimizer().is_none());
    assert_eq!(solver.maximize(&n)?.optimal().unwrap().eval(&n)?, 1000.into());
    assert!(solver.maximize(&x)?.optimal().unwrap().eval(&(3 * &x).eq(1000))?);
    Ok(())
}

/// It hands out models of its own making, which do not tell what they satisfy.
struct Copying(AnySolver);

impl Solver for Copying {
    forward_solver!(self => self.0, except model);

    fn model(&mut self) -> Result<Model> {
        let original = self.0.model()?;
        let mut copy = Model::new();
        for variable in original.variables() {
            copy.set(variable, original.eval(variable)?)?;
        }
        Ok(copy)
    }
}

#[test]
fn without_the_assertions_an_optimum_is_still_exact_and_nothing_is_guessed() -> Result<()> {
    let x = Real::var("x");
    let mut solver = Copying(require!("yices").start()?);
    solver.assert((113 * &x).le(355))?;
    assert!(solver.maximize(&x)?.optimal().unwrap().eval(&(113 * &x).eq(355))?);
    assert!(matches!(solver.minimize(&x)?, Optimum::BestFound(..)));
    Ok(())
}

/// Every check after the first is too hard, so only the solver's own optimiser can find an optimum.
struct Stalling {
    solver: AnySolver,
    obstacles: Vec<Bool>,
}

impl Solver for Stalling {
    forward_solver!(self => self.solver, except check_assuming, own_optimizer);

    fn check_assuming(&mut self, _: &[Bool]) -> Result<Verdict> {
        let obstacles = std::mem::replace(&mut self.obstacles, vec![hard_problem()]);
        self.solver.check_assuming(&obstacles)
    }

    fn own_optimizer(&self) -> Option<OwnOptimizer> {
        self.solver.own_optimizer()
    }
}

#[test]
fn z3s_own_optimiser_wins_where_the_portable_search_is_slow() -> Result<()> {
    for name in names().filter(|name| name.starts_with("z3")) {
        let backend = require!(name).timeout(Duration::from_secs(60));
        let mut solver = Stalling { solver: backend.start()?, obstacles: Vec::new() };
        let n = Int::var("n");
        let unasserted = Bool::var("unasserted");
        solver.assert(n.between(0, 20))?;
        let wishes = [(n.eq(5), 2), (n.eq(6), 4), (n.lt(6), 1), (unasserted.clone(), 9)];
        let outcome = solver.optimizer(&[Objective::soft(wishes)]).in_order()?;
        assert_eq!(outcome.bounds[0].to_string(), "3", "{name}");
        assert!(outcome.optimum.optimal().unwrap().eval(&(n.eq(6) & unasserted))?);
    }
    Ok(())
}

#[test]
fn what_must_be_repeatable_or_checked_has_no_own_optimiser() -> Result<()> {
    let z3 = require!("z3");
    assert!(z3.start()?.own_optimizer().is_some());
    assert!(z3.clone().repeatable().start()?.own_optimizer().is_none());
    assert!(Differential::new([z3.start()?])?.own_optimizer().is_none());
    Ok(())
}

/// All its models have the defaults.
struct Forgetful(AnySolver);

impl Solver for Forgetful {
    forward_solver!(self => self.0, except model);

    fn model(&mut self) -> Result<Model> {
        Ok(Model::new())
    }
}

#[test]
fn a_model_that_is_not_as_good_as_was_asserted_is_an_error() -> Result<()> {
    let x = Real::var("x");
    let mut solver = Forgetful(require!("yices").start()?);
    solver.assert(x.le(100))?;
    let error = solver.maximize(&x).unwrap_err();
    assert!(error.to_string().contains("asserted to be better") && solver.depth() == 0, "{error}");
    Ok(())
}

/// It dies at each check whose number, from 0, is among the `fatal` ones.
struct Dying {
    solver: AnySolver,
    checks: usize,
    fatal: Range<usize>,
}

impl Solver for Dying {
    forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.checks += 1;
        if self.fatal.contains(&(self.checks - 1)) {
            return Err(Failure::new("dying", FailureKind::Crashed, "signal 11").into());
        }
        self.solver.check_assuming(assumptions)
    }
}

#[test]
fn a_solver_that_keeps_dying_leaves_the_best_model() -> Result<()> {
    let backend = require!("yices");
    let (x, flags) = (Int::var("x"), Bool::vector("flag", 6).to_vec());
    let constraints = x.between(0, 1000) & (&x * 7).rem_euclid(11).eq(3) & at_most(2, &flags);
    let objectives = [Objective::soft(flags.iter().zip(1..)), Objective::maximize(&x)];
    let start = |fatal| -> Result<Dying> {
        let mut solver = Dying { solver: backend.start()?, checks: 0, fatal };
        solver.assert(&constraints).map(|()| solver)
    };
    let mut calm = start(0..0)?;
    let best = calm.optimizer(&objectives).in_order()?.bounds;
    for death in 0..calm.checks {
        assert_eq!(start(death..death + 1)?.optimizer(&objectives).in_order()?.bounds, best, "at check {death}");
    }
    assert!(matches!(start(0..usize::MAX)?.optimize(&objectives), Err(Error::Solver(_))));
    for first_death in [1, 2] {
        let mut solver = start(first_death..usize::MAX)?;
        let in_order = solver.optimize(&objectives)?;
        let point = start(first_death..usize::MAX)?.optimizer(&objectives).pareto_front().next().unwrap()?.optimum;
        for optimum in [in_order, point] {
            let Optimum::BestFound(model, UnknownReason::Crashed(reason)) = optimum else { panic!("{optimum:?}") };
            assert!(model.eval(&constraints)? && reason == "dying died: signal 11", "{reason}");
        }
        assert_eq!(solver.depth(), 0);
    }
    Ok(())
}

#[test]
fn a_script_gets_that_model_and_the_reason() -> Result<()> {
    let mut solver = Dying { solver: require!("yices").start()?, checks: 0, fatal: 1..usize::MAX };
    let script = "(declare-const x Int) (assert (or (= x 3) (= x 10))) (maximize x)
        (check-sat) (get-info :reason-unknown) (eval (mod x 7))";
    assert_eq!(responses(&mut solver, script)?, "unknown\n(:reason-unknown \"dying died: signal 11\")\n3\n");
    Ok(())
}

/// It fails the test at any check that has a time limit.
struct Unlimited(AnySolver);

impl Solver for Unlimited {
    forward_solver!(self => self.0, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        assert_eq!(self.timeout(), None);
        self.0.check_assuming(assumptions)
    }
}

#[test]
fn a_repeatable_search_sets_no_limit_of_its_own() -> Result<()> {
    let x = Real::var("x");
    let mut solver = Unlimited(require!("z3").repeatable().start()?);
    solver.assert((&x * &x).lt(9))?;
    assert!(solver.maximize(&x)?.model().expect("there is a model").eval(&x.gt(2.999))?);
    Ok(())
}
