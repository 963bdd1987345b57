//! The objectives of a script, and checks that have them, as Z3 carries those out.

mod response;
mod stated;

use std::collections::VecDeque;
use std::ops::ControlFlow;

use stated::{Named, StatedObjectives};

use crate::collections::ScopeChange;
use crate::search::{Dominance, same_values};
use crate::smtlib::Command;
use crate::smtlib::options::Priority;
use crate::{Bool, Bounds, Error, Expr, Feature, Model, Objective, Optimum, Outcome, Progress, Result, Solver};
use crate::{SolverExt, Term, Value, Verdict, and};

#[derive(Debug, Default)]
pub(super) struct Optimization {
    stated: StatedObjectives,
    /// Those of the last check, until the objectives change.
    bounds: Option<Vec<Bounds>>,
    assumptions: Vec<Bool>,
    best: Option<Best>,
    enumeration: Enumeration,
}

#[derive(Debug)]
struct Best {
    model: Model,
    /// That the objectives are as good as in the model.
    is_as_good: Bool,
    /// The solver's last check has found the model again.
    is_with_solver: bool,
}

/// What the checks of an unchanged problem have given so far.
#[derive(Debug, Default)]
enum Enumeration {
    #[default]
    Nothing,
    /// The outcomes that are yet to be given.
    Separate(VecDeque<Optimum>),
    /// The exclusions of the points that were given.
    Pareto(Vec<Bool>),
}

impl Optimization {
    pub(super) fn has_objectives(&self) -> bool {
        !self.stated.is_empty()
    }

    pub(super) fn state(&mut self, command: &Command) -> Result<()> {
        command.terms().try_for_each(Term::validate)?;
        self.stated.add(command);
        self.bounds = None;
        self.start_enumeration_anew();
        Ok(())
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        let count = self.stated.len();
        self.stated.follow(change);
        if self.stated.len() < count {
            self.bounds = None;
        }
    }

    pub(super) fn start_enumeration_anew(&mut self) {
        self.enumeration = Enumeration::Nothing;
    }

    /// For when the assertions change.
    pub(super) fn forget_models(&mut self) {
        self.best = None;
        self.start_enumeration_anew();
    }

    pub(super) fn check<S: Solver + ?Sized>(
        &mut self,
        solver: &mut S,
        assumptions: Vec<Bool>,
        priority: Priority,
        observer: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Verdict> {
        self.best = None;
        if !assumptions.iter().map(Bool::term).eq(self.assumptions.iter().map(Bool::term)) {
            self.start_enumeration_anew();
            self.assumptions = assumptions;
        }
        let objectives: Vec<Objective> = self.stated.objectives().into_iter().map(|named| named.objective).collect();
        let mut optimizer = solver.optimizer(&objectives).assuming(&self.assumptions).on_progress(observer);
        let priority = if objectives.len() == 1 { Priority::InOrder } else { priority };
        let optimum = match (priority, std::mem::take(&mut self.enumeration)) {
            (Priority::InOrder, _) => self.note(optimizer.in_order()?),
            (Priority::Separately, Enumeration::Separate(rest)) => self.next_separate(rest),
            (Priority::Separately, _) => self.note_separate(optimizer.separately()?),
            (Priority::Pareto, earlier) => {
                let exclusions = if let Enumeration::Pareto(exclusions) = earlier { exclusions } else { Vec::new() };
                let point = optimizer.pareto_point(&exclusions)?;
                self.note_point(point, exclusions, &objectives)
            }
        };
        self.best = optimum.model().map(|model| Best::new(model, &objectives));
        Ok(verdict(&optimum))
    }

    fn note(&mut self, outcome: Outcome) -> Optimum {
        self.bounds = Some(outcome.bounds);
        outcome.optimum
    }

    fn note_separate(&mut self, outcomes: Vec<Outcome>) -> Optimum {
        self.bounds = Some(outcomes.iter().flat_map(|outcome| outcome.bounds.clone()).collect());
        let optima: VecDeque<Optimum> = outcomes.into_iter().map(|outcome| outcome.optimum).collect();
        // One verdict stands for the bounds of all.
        match optima.iter().find(|optimum| !verdict(optimum).is_sat()) {
            Some(unfinished) => unfinished.clone(),
            None => self.next_separate(optima),
        }
    }

    fn next_separate(&mut self, mut rest: VecDeque<Optimum>) -> Optimum {
        let Some(next) = rest.pop_front() else { return Optimum::Infeasible };
        self.enumeration = Enumeration::Separate(rest);
        next
    }

    fn note_point(&mut self, point: Outcome, mut exclusions: Vec<Bool>, objectives: &[Objective]) -> Optimum {
        match verdict(&point.optimum) {
            Verdict::Sat => exclusions.push(point.exclusion(objectives)),
            Verdict::Unsat if !exclusions.is_empty() => return Optimum::Infeasible,
            _ => {}
        }
        self.enumeration = Enumeration::Pareto(exclusions);
        self.note(point)
    }

    pub(super) fn best_model(&self) -> Option<&Model> {
        self.best.as_ref().map(|best| &best.model)
    }

    /// The values of `terms` in the best model, if there is one. What that does not settle is asked of `solver`.
    pub(super) fn values<S: Solver + ?Sized>(&mut self, solver: &mut S, terms: &[Term]) -> Option<Result<Vec<Value>>> {
        let best = self.best.as_mut()?;
        Some(match best.model.eval(terms) {
            Err(undecided @ Error::Undecided(_)) => best.ask(solver, &self.assumptions, terms, undecided),
            values => values,
        })
    }

    /// The response to `get-objectives`.
    pub(super) fn response(&self) -> Result<String> {
        let objectives: Vec<Named> = self.stated.objectives();
        match &self.bounds {
            Some(bounds) => Ok(response::objectives(&objectives, bounds)),
            None if objectives.is_empty() => Ok(response::objectives(&[], &[])),
            None => Err(Error::Invalid("`get-objectives` needs a check after the last change of objectives".into())),
        }
    }
}

impl Best {
    fn new(model: &Model, objectives: &[Objective]) -> Self {
        let is_as_good =
            |objective: &Objective| Some(objective.beside(Dominance::NoWorse, &objective.value_in(model)?));
        Self { model: model.clone(), is_as_good: and(objectives.iter().filter_map(is_as_good)), is_with_solver: false }
    }

    /// Has the solver find the model again, and asks it for `terms`. If that fails, they stay `undecided`.
    fn ask<S: Solver + ?Sized>(
        &mut self,
        solver: &mut S,
        assumptions: &[Bool],
        terms: &[Term],
        undecided: Error,
    ) -> Result<Vec<Value>> {
        if !self.is_with_solver {
            let is_same_model = self.has_same_values() & &self.is_as_good;
            if !solver.check_assuming(&[assumptions, &[is_same_model]].concat())?.is_sat() {
                return Err(undecided);
            }
            self.is_with_solver = true;
        }
        let values = solver.values(terms)?;
        self.model = solver.model()?;
        Ok(values)
    }

    /// The formula that the variables have their values, as far as a solver can be told that.
    fn has_same_values(&self) -> Bool {
        let variables = self.model.variables().filter(|variable| !variable.features().contains(Feature::Uninterpreted));
        and(variables.filter_map(|variable| {
            same_values(std::slice::from_ref(variable), &[self.model.eval(variable).ok()?]).ok()
        }))
    }
}

/// Sat means that the bounds are final.
fn verdict(optimum: &Optimum) -> Verdict {
    match optimum {
        Optimum::Optimal(_) | Optimum::Unbounded(_) | Optimum::Unattained(..) => Verdict::Sat,
        Optimum::Infeasible => Verdict::Unsat,
        Optimum::BestFound(_, reason) | Optimum::Unknown(reason) => Verdict::Unknown(reason.clone()),
    }
}
