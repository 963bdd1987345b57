//! What any solver can be given from outside: a list of its assertions, labels, and the time of a check.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::assertion_stack::admit;
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::search::infer::without_assertions;
use crate::search::minimize_core;
use crate::solver::{AssertionLog, Starter};
use crate::time::Budget;
use crate::{
    Assertion, Bool, Error, Expr, Misuse, Query, Result, Setting, Solver, Statistics, Term, UnsatCore, Verdict, and,
};

/// Adds to a solver [`Solver::assertions`], labels and the time in [`Solver::statistics`], by its required
/// methods alone. Every solver of this library has one inside, and a solver of your own can be put in one.
///
/// A formula with a label is not asserted but assumed at each check, so that it can show in a core.
#[derive(Debug)]
pub struct Bookkeeper<S> {
    solver: S,
    log: AssertionLog,
    /// The user's own, at the last check. They are kept only while there are labels.
    assumptions: Vec<Bool>,
    /// If the last check gave unsat, those of its formulas that are not in the log, from the last to the first.
    refuted_beside_log: Option<Vec<Bool>>,
    /// `None` unless the last check gave a verdict.
    time_of_check: Option<Duration>,
    total_checks: u64,
    total_time: Duration,
    /// Those that are in force, in the order in which they were made.
    settings: Vec<Setting>,
}

impl<S: Solver> Bookkeeper<S> {
    /// Takes over `solver`, which should have no assertions yet.
    pub fn new(solver: S) -> Self {
        Self {
            solver,
            log: AssertionLog::default(),
            assumptions: Vec::new(),
            refuted_beside_log: None,
            time_of_check: None,
            total_checks: 0,
            total_time: Duration::ZERO,
            settings: Vec::new(),
        }
    }

    /// The solver.
    pub fn inner(&self) -> &S {
        &self.solver
    }

    /// The solver. What is asserted in it directly is not listed, and a check of it goes without the
    /// formulas that have labels.
    #[doc(hidden)]
    pub fn inner_mut(&mut self) -> &mut S {
        &mut self.solver
    }

    /// A starter that gives each solver from `start` the timeout that this one has now, and the
    /// changes that it has had to its settings.
    pub fn starter_from<T: Solver + 'static>(&self, start: impl Fn() -> Result<T> + Send + Sync + 'static) -> Starter {
        let settings = self.settings.clone();
        let timeout = self.solver.timeout();
        Starter::new(move || {
            let mut solver = start()?;
            settings.iter().try_for_each(|setting| solver.configure(setting))?;
            solver.set_timeout(timeout);
            Ok(solver)
        })
    }

    fn timed_check(&mut self, assumptions: &[Bool], budget: Option<&Budget>) -> Result<Verdict> {
        self.time_of_check = None;
        let start = Instant::now();
        let outcome = match budget {
            Some(budget) => self.solver.check_within(assumptions, budget),
            None => self.solver.check_assuming(assumptions),
        };
        let time = start.elapsed();
        self.total_checks += 1;
        self.total_time += time;
        self.time_of_check = outcome.is_ok().then_some(time);
        outcome
    }

    fn check_with_labels(&mut self, assumptions: &[Bool], budget: Option<&Budget>) -> Result<Verdict> {
        self.refuted_beside_log = None;
        let verdict = if self.log.has_labels() {
            self.assumptions = assumptions.to_vec();
            self.check_with(&self.log.labelled_formulas(), budget)?
        } else {
            self.timed_check(assumptions, budget)?
        };
        self.refuted_beside_log = verdict.is_unsat().then(|| assumptions.iter().rev().cloned().collect());
        Ok(verdict)
    }

    /// Checks with `formulas` in place of all that have labels.
    fn check_with(&mut self, formulas: &[Bool], budget: Option<&Budget>) -> Result<Verdict> {
        self.timed_check(&[formulas, &self.assumptions].concat(), budget)
    }

    /// Ends the life of the last model or core, as any assertion does.
    fn forget_check(&mut self) -> Result<()> {
        self.solver.assert_formula(&true.into())
    }

    /// For each of `labels`, all that it stands for as one formula. Of equal ones, the first label counts.
    fn groups(&self, labels: &[String]) -> IndexMap<Term, String> {
        let mut members: IndexMap<&str, Vec<&Bool>> = labels.iter().map(|label| (label.as_str(), Vec::new())).collect();
        for (label, formula) in self.log.labelled() {
            if let Some(group) = members.get_mut(label) {
                group.push(formula);
            }
        }
        let mut groups = IndexMap::default();
        for (label, formulas) in members {
            groups.entry(and(formulas).into()).or_insert_with(|| label.into());
        }
        groups
    }

    /// Those of `labels` that the conflict needs. If it succeeds, the last check was of just their formulas.
    fn minimize(&mut self, labels: &[String], budget: &Budget) -> Result<Vec<String>> {
        let groups = self.groups(labels);
        let needed = minimize_core(groups.keys().cloned().map(Bool::wrap).collect(), |others| {
            let can_hold = self.check_with(others, Some(budget))?.decided()?;
            Ok(ControlFlow::Continue(if can_hold { None } else { Some(self.solver.unsat_core()?) }))
        })?;
        let needed: IndexSet<&str> = needed.iter().map(|group| groups[group.term()].as_str()).collect();
        // A later core is matched against the formulas as they were given, and not against their groups.
        let formulas =
            self.log.labelled().filter(|(label, _)| needed.contains(label)).map(|(_, formula)| formula.clone());
        if !self.check_with(&formulas.collect::<Vec<Bool>>(), Some(budget))?.is_unsat() {
            self.forget_check()?;
        }
        Ok(needed.into_iter().map(String::from).collect())
    }
}

// The lint finds a provided method that is neither passed on nor written here.
#[deny(clippy::missing_trait_methods)]
impl<S: Solver> Solver for Bookkeeper<S> {
    crate::forward_solver!(
        self => self.solver,
        except push, pop, assert_formula, check_assuming, unsat_core, reset, configure, statistics, infer
    );

    fn push(&mut self) -> Result<()> {
        self.refuted_beside_log = None;
        self.solver.push()
    }

    fn pop(&mut self) -> Result<()> {
        self.solver.pop()?;
        let popped = self.log.pop_to(self.solver.depth());
        if let Some(refuted) = &mut self.refuted_beside_log {
            refuted.extend(popped.rev().map(|assertion| assertion.formula));
        }
        Ok(())
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.refuted_beside_log = None;
        self.log.record(formula, None, self.solver.depth());
        self.solver.assert_formula(formula)
    }

    fn assert_labelled_formula(&mut self, label: &str, formula: &Bool) -> Result<()> {
        self.refuted_beside_log = None;
        self.log.record(formula, Some(label), self.solver.depth());
        self.forget_check()?;
        admit(formula, self.solver.info())
    }

    fn assertions(&self) -> Result<&[Assertion]> {
        Ok(&self.log.all)
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.check_with_labels(assumptions, None)
    }

    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.check_with_labels(assumptions, Some(budget))
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let core = self.solver.unsat_core()?;
        if !self.log.has_labels() {
            return Ok(core);
        }
        let mut members: HashSet<Term> = core.into_iter().map(Term::from).collect();
        Ok(self.assumptions.iter().filter(|assumption| members.remove(assumption.term())).cloned().collect())
    }

    fn core_labels(&mut self) -> Result<Vec<String>> {
        let mut members: HashSet<Term> = self.solver.unsat_core()?.into_iter().map(Term::from).collect();
        Ok(self.log.take_labels(&mut members).into_iter().map(String::from).collect())
    }

    fn minimal_core_labels(&mut self) -> Result<Vec<String>> {
        let budget = self.solver.interrupt_handle().budget(None);
        let labels = self.core_labels()?;
        if labels.is_empty() {
            return Ok(labels);
        }
        let outcome = self.minimize(&labels, &budget);
        if outcome.is_err() {
            // The last check went without some of the assertions, so its model must not be seen.
            self.forget_check()?;
        }
        outcome
    }

    fn refuted_formulas(&self) -> Result<Vec<Bool>> {
        let beside_log = self.refuted_beside_log.as_ref().ok_or(Misuse::NoUnsat)?;
        Ok(self.log.all.iter().map(|assertion| &assertion.formula).chain(beside_log.iter().rev()).cloned().collect())
    }

    fn statistics(&mut self) -> Result<Statistics> {
        let time = self.time_of_check.ok_or(Misuse::NoCheck)?;
        let solvers_own = match self.solver.statistics() {
            Err(Error::Unsupported { .. }) => Statistics::new(&self.solver.info().name),
            outcome => outcome?,
        };
        Ok(Statistics { time, total_checks: self.total_checks, total_time: self.total_time, ..solvers_own })
    }

    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        // The solver's own statistics are about to be those of other checks.
        self.time_of_check = None;
        self.refuted_beside_log = None;
        without_assertions(self, |bookkeeper| bookkeeper.solver.infer(query))
    }

    fn reset(&mut self) -> Result<()> {
        self.solver.reset()?;
        self.log = AssertionLog::default();
        self.assumptions.clear();
        self.refuted_beside_log = None;
        Ok(())
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.solver.configure(setting)?;
        self.settings.retain(|earlier| !setting.replaces(earlier));
        if *setting != Setting::Initial {
            self.settings.push(setting.clone());
        }
        Ok(())
    }

    fn starter(&self) -> Option<Starter> {
        let starter = self.solver.starter()?;
        Some(Starter::new(move || Ok(Bookkeeper::new(starter.start()?))))
    }

    fn own_optimizer(&self) -> Option<super::OwnOptimizer> {
        self.solver.own_optimizer()
    }
}
