//! Optimisation by search: steps that square until one overshoots, then bisection. Soft constraints
//! are first searched by their cores.

mod cores;
mod relaxation;

use std::time::Instant;

use super::{Objective, Scope};
use crate::{BigInt, BigRational, Bool, Error, Model, Result, Solver, SolverExt, UnknownReason};

/// An objective counts as unbounded once one step improves it by two to this power.
const HORIZON_BITS: u64 = 4096;

/// How an optimisation ended. Evaluate the objective in the model to get its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Optimum {
    /// No model is better, or for a real, better by more than the tolerance.
    Optimal(Model),
    /// The best model that was found before a check ended in unknown, for this reason.
    BestFound(Model, UnknownReason),
    /// The search improved an objective by more than 2^4096 and met no bound. This is the last model.
    Unbounded(Model),
    /// The assertions have no model.
    Infeasible,
    /// The first check ended in unknown.
    Unknown(UnknownReason),
}

impl Optimum {
    /// Whether the search proved its model the best.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal(_))
    }

    /// The best model that was found, if any.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Self::Optimal(model) | Self::BestFound(model, _) | Self::Unbounded(model) => Some(model),
            Self::Infeasible | Self::Unknown(_) => None,
        }
    }

    /// The model, if it is proved the best.
    pub fn optimal(self) -> Option<Model> {
        match self {
            Self::Optimal(model) => Some(model),
            _ => None,
        }
    }
}

struct Search<'s, S: Solver + ?Sized> {
    solver: Scope<'s, S>,
    deadline: Option<Instant>,
    best: Option<Model>,
}

pub(super) fn optimize<S: Solver + ?Sized>(solver: &mut S, objectives: &[Objective]) -> Result<Optimum> {
    objectives.iter().try_for_each(Objective::validate)?;
    let timeout = solver.timeout();
    let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let mut search = Search { solver: solver.scope()?, deadline, best: None };
    let outcome = search.run(objectives);
    search.solver.set_timeout(timeout);
    Ok(match (outcome, search.best) {
        (Ok(_), None) => Optimum::Infeasible,
        (Ok(true), Some(model)) => Optimum::Optimal(model),
        (Ok(false), Some(model)) => Optimum::Unbounded(model),
        (Err(Error::Inconclusive(reason)), Some(model)) => Optimum::BestFound(model, reason),
        (Err(Error::Inconclusive(reason)), None) => Optimum::Unknown(reason),
        (Err(error), _) => return Err(error),
    })
}

impl<S: Solver + ?Sized> Search<'_, S> {
    /// Whether every objective has a bound.
    fn run(&mut self, objectives: &[Objective]) -> Result<bool> {
        let Some(mut model) = self.attempt(true.into())? else { return Ok(true) };
        for objective in objectives {
            let floor = self.raise_floor(objective, &mut model)?;
            let Some(least) = self.descend(objective, floor, &mut model)? else { return Ok(false) };
            self.solver.assert(objective.at_most(&least))?;
        }
        Ok(true)
    }

    /// Gives the next check what is left of the time.
    fn keep_deadline(&mut self) -> Result<()> {
        if let Some(deadline) = self.deadline {
            let left =
                deadline.checked_duration_since(Instant::now()).ok_or(Error::Inconclusive(UnknownReason::Timeout))?;
            self.solver.set_timeout(Some(left));
        }
        Ok(())
    }

    fn attempt(&mut self, condition: Bool) -> Result<Option<Model>> {
        self.keep_deadline()?;
        let model = self.solver.solve(condition)?;
        self.best = model.clone().or(self.best.take());
        Ok(model)
    }

    /// Improves `model` as far as it goes, and returns a cost that it meets; `None` if unbounded.
    fn descend(
        &mut self,
        objective: &Objective,
        mut floor: Option<BigRational>,
        model: &mut Model,
    ) -> Result<Option<BigRational>> {
        let mut reached = self.starting_cost(objective, model)?;
        let mut stride = BigInt::from(1);
        loop {
            let target = match &floor {
                Some(floor) if &reached - floor <= objective.unit => return Ok(Some(reached)),
                Some(floor) => objective.round_down((&reached + floor) / BigInt::from(2)),
                None => &reached - &objective.unit * &stride,
            };
            let Some(better) = self.attempt(objective.at_most(&target))? else {
                floor = Some(target);
                continue;
            };
            if floor.is_none() {
                if (&reached - &target).to_integer().bits() > HORIZON_BITS {
                    return Ok(None);
                }
                stride = (&stride * &stride).max(2.into());
            }
            reached = objective.cost_in(&better).map_or(target.clone(), |cost| cost.min(target));
            *model = better;
        }
    }

    /// The cost of `model`. If the evaluator cannot tell it, the solver is asked for some bound.
    fn starting_cost(&mut self, objective: &Objective, model: &mut Model) -> Result<BigRational> {
        let undecided = match objective.cost_in(model) {
            Err(error @ Error::Undecided(_)) => error,
            known => return known,
        };
        let mut bound = BigInt::from(2);
        while bound.bits() <= HORIZON_BITS {
            let cost = objective.clamp(bound.clone().into());
            if let Some(bounded) = self.attempt(objective.at_most(&cost))? {
                *model = bounded;
                return Ok(cost);
            }
            bound = &bound * &bound;
        }
        Err(undecided)
    }
}
