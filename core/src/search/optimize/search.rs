//! A search from its first check to its outcome, with the objectives in order or each on its own.

use super::incumbent::{self, Incumbent};
use super::objective_search::ObjectiveSearch;
use super::outcome::{Bounds, Limit, Optimum, Outcome, Progress};
use crate::search::oracle::Oracle;
use crate::{Bool, Error, Objective, Result, SolverExt, UnknownReason, Value};

pub(super) type Observer<'a> = dyn FnMut(Progress<'_>) + 'a;

pub(super) struct Search<'a> {
    pub(super) oracle: Oracle<'a>,
    pub(super) objectives: &'a [Objective],
    pub(super) assumptions: &'a [Bool],
    pub(super) observer: &'a mut Observer<'a>,
}

/// How the check for a first model ended.
pub(super) enum Start {
    Model(Incumbent),
    None(Optimum),
}

impl Search<'_> {
    pub(super) fn in_order(&mut self) -> Result<Outcome> {
        let all = 0..self.objectives.len();
        match self.start(&[])? {
            Start::Model(first) => self.optimize(all, first),
            Start::None(optimum) => Ok(without_model(optimum, self.objectives)),
        }
    }

    pub(super) fn separately(&mut self) -> Result<Vec<Outcome>> {
        let first = match self.start(&[])? {
            Start::Model(first) => first,
            Start::None(optimum) => {
                return Ok(self.objectives.chunks(1).map(|only| without_model(optimum.clone(), only)).collect());
            }
        };
        (0..self.objectives.len()).map(|position| self.optimize(position..position + 1, first.clone())).collect()
    }

    /// Finds a first model, in which `conditions` hold too, and then asserts the assumptions in a new scope. That
    /// check has no scope of its own, so that it is as quick as the user's would be, and leaves its core.
    pub(super) fn start(&mut self, conditions: &[Bool]) -> Result<Start> {
        let found = match self.oracle.can_hold(&[self.assumptions, conditions].concat()) {
            Ok(true) => self.oracle.found(),
            Ok(false) => return Ok(Start::None(Optimum::Infeasible)),
            Err(error) => Err(error),
        };
        let found = match found {
            Err(Error::Inconclusive(reason)) => return Ok(Start::None(Optimum::Unknown(reason))),
            other => other?,
        };
        self.oracle.solver.push()?;
        self.oracle.solver.assert_all(self.assumptions)?;
        Ok(Start::Model(found))
    }

    /// Takes the objectives at `positions` in order, and leaves nothing asserted.
    pub(super) fn optimize(&mut self, positions: std::ops::Range<usize>, mut best: Incumbent) -> Result<Outcome> {
        let depth = self.oracle.solver.depth();
        let objectives = &self.objectives[positions.clone()];
        self.oracle.solver.push()?;
        let mut bounds: Vec<Bounds> = Vec::new();
        let mut reason_to_stop = None;
        for position in positions.clone() {
            let mut search =
                ObjectiveSearch::new(&mut self.oracle, self.observer, &self.objectives[position], position, best);
            let mut ending = search.optimize();
            if ending.is_ok() && position + 1 < positions.end && search.bounds().limit != Limit::Infinite {
                ending = search.hold_to_optimum();
            }
            bounds.push(search.bounds());
            best = search.into_best();
            reason_to_stop = ending.err().map(incumbent::reason_to_stop).transpose()?;
            if reason_to_stop.is_some() || bounds.last().is_some_and(|last| last.limit == Limit::Infinite) {
                break;
            }
        }
        self.oracle.close_scopes_to(depth)?;
        Ok(conclude(best, objectives, bounds, reason_to_stop))
    }
}

pub(super) fn unknown_bounds(objective: &Objective) -> Bounds {
    Bounds { best: None, limit: Limit::Unknown, direction: objective.direction }
}

pub(super) fn without_model(optimum: Optimum, objectives: &[Objective]) -> Outcome {
    Outcome { optimum, bounds: objectives.iter().map(unknown_bounds).collect() }
}

/// `bounds` has those of the first `objectives`, as they were when each was done.
pub(super) fn conclude(
    best: Incumbent,
    objectives: &[Objective],
    mut bounds: Vec<Bounds>,
    reason_to_stop: Option<UnknownReason>,
) -> Outcome {
    let model = best.model;
    bounds.extend(objectives[bounds.len()..].iter().map(unknown_bounds));
    for (bounds, objective) in bounds.iter_mut().zip(objectives) {
        if !bounds.is_tight()
            && let Some(value) = objective.value_in(&model)
        {
            bounds.best = Some(value);
        }
    }
    let approached = bounds.iter().zip(objectives).find_map(|(bounds, objective)| match &bounds.limit {
        Limit::Approached(Value::Real(limit)) if objective.tolerance.is_none() => Some(limit.clone()),
        _ => None,
    });
    let optimum = match (reason_to_stop, approached) {
        (Some(reason), _) => Optimum::BestFound(model, reason),
        _ if bounds.iter().any(|bounds| bounds.limit == Limit::Infinite) => Optimum::Unbounded(model),
        (None, Some(limit)) => Optimum::Unattained(model, limit),
        (None, None) => Optimum::Optimal(model),
    };
    Outcome { optimum, bounds }
}
