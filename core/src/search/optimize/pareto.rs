//! The Pareto front, by improving a model that no point so far is as good as, until it is a point too.

use super::incumbent::{Incumbent, reason_to_stop};
use super::optimizer::Optimizer;
use super::outcome::{Bounds, Limit, Optimum, Outcome, Progress};
use super::search::{Search, Start, conclude, unknown_bounds, without_model};
use crate::search::objective::Dominance;
use crate::{Bool, Model, Objective, Result, Solver, SolverExt, Value, and, or};

/// A point of a Pareto front that takes more is found by optimising its objectives in order.
const MOST_QUICK_IMPROVEMENTS: usize = 12;

/// The iterator of [`Optimizer::pareto_front`]. It ends after an error, or an outcome that is not optimal.
#[derive(Debug)]
#[must_use = "no point is sought until the iterator is advanced"]
pub struct ParetoFront<'a, S: Solver + ?Sized> {
    /// `None` once there is nothing more to give.
    optimizer: Option<Optimizer<'a, S>>,
    /// For each point so far, that some objective is better.
    exclusions: Vec<Bool>,
}

impl<'a, S: Solver + ?Sized> ParetoFront<'a, S> {
    pub(super) fn new(optimizer: Optimizer<'a, S>) -> Self {
        Self { optimizer: Some(optimizer), exclusions: Vec::new() }
    }
}

impl<S: Solver + ?Sized> Iterator for ParetoFront<'_, S> {
    type Item = Result<Outcome>;

    fn next(&mut self) -> Option<Result<Outcome>> {
        let mut optimizer = self.optimizer.take()?;
        let outcome = optimizer.pareto_point(&self.exclusions);
        match &outcome {
            Ok(Outcome { optimum: Optimum::Infeasible, .. }) => return None,
            Ok(point) if point.optimum.is_optimal() => {
                self.exclusions.push(point.exclusion(&optimizer.objectives));
                self.optimizer = Some(optimizer);
            }
            _ => {}
        }
        Some(outcome)
    }
}

impl<S: Solver + ?Sized> std::iter::FusedIterator for ParetoFront<'_, S> {}

impl Outcome {
    /// The formula that one of its `objectives` is better than here.
    pub(crate) fn exclusion(&self, objectives: &[Objective]) -> Bool {
        let values = objectives.iter().zip(&self.bounds);
        or(values.filter_map(|(objective, bounds)| Some(objective.improves_on(bounds.best.as_ref()?))))
    }
}

impl Search<'_> {
    /// A point of the Pareto front that satisfies `exclusions`.
    pub(super) fn pareto_point(&mut self, exclusions: &[Bool]) -> Result<Outcome> {
        // As assumptions, they are sent once for the whole front.
        let mut best = match self.start(exclusions)? {
            Start::Model(first) => first,
            Start::None(optimum) => return Ok(without_model(optimum, self.objectives)),
        };
        match self.improve_in_all(&mut best) {
            Ok(Some(bounds)) => return Ok(Outcome { optimum: Optimum::Optimal(best.model), bounds }),
            Ok(None) => {}
            Err(error) => return Ok(conclude(best, self.objectives, Vec::new(), Some(reason_to_stop(error)?))),
        }
        // One objective alone may be unbounded where the front is not empty.
        for objective in self.objectives {
            let formula = match objective.value_in(&best.model) {
                Some(value) => objective.beside(Dominance::NoWorse, &value),
                None => and(exclusions),
            };
            self.oracle.solver.assert(&formula)?;
            best.add_premise(formula);
        }
        self.optimize(0..self.objectives.len(), best)
    }

    /// Asks a few times for a model that is no worse in any objective and better in one. That often
    /// comes to an end at once, and then these are the bounds.
    fn improve_in_all(&mut self, best: &mut Incumbent) -> Result<Option<Vec<Bounds>>> {
        for _ in 0..MOST_QUICK_IMPROVEMENTS {
            let values = self.objectives.iter().map(|objective| objective.value_in(&best.model));
            let Some(values) = values.collect::<Option<Vec<Value>>>() else { break };
            let compared =
                |dominance| self.objectives.iter().zip(&values).map(move |(each, value)| each.beside(dominance, value));
            let dominates = and(compared(Dominance::NoWorse)) & or(compared(Dominance::Better));
            let Some(better) = self.oracle.narrow(dominates, None)? else {
                return Ok(Some(self.objectives.iter().zip(values).map(tight_bounds).collect()));
            };
            *best = better;
            self.report_model(&best.model);
        }
        Ok(None)
    }

    fn report_model(&mut self, model: &Model) {
        let Some(first) = self.objectives.first() else { return };
        let bounds = Bounds { best: first.value_in(model), ..unknown_bounds(first) };
        (self.observer)(Progress { model, is_new_model: true, objective: 0, bounds: &bounds });
    }
}

fn tight_bounds((objective, value): (&Objective, Value)) -> Bounds {
    Bounds { best: Some(value.clone()), limit: Limit::Inclusive(value), direction: objective.direction }
}
