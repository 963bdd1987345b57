//! The optimisation of one objective: its best model, its bounds, and the reports of them.

use std::time::Duration;

use num_traits::Signed;

use super::cost_shape::CostShape;
use super::incumbent::Incumbent;
use super::outcome::{Bounds, Limit, Progress};
use super::search::Observer;
use crate::search::objective::Dominance;
use crate::search::oracle::{Oracle, giving_up};
use crate::time::Budget;
use crate::{BigInt, BigRational, Bool, Failure, FailureKind, Model, Objective, Result, SolverExt};
use crate::{Value, and};

/// Costs are not sought beyond two to this power.
pub(super) const HORIZON_BITS: u64 = 1 << 15;

pub(super) struct ObjectiveSearch<'s, 'r> {
    pub(super) oracle: &'s mut Oracle<'r>,
    observer: &'s mut Observer<'r>,
    pub(super) objective: &'s Objective,
    position: usize,
    pub(super) best: Incumbent,
    /// The value in the best model, or one that it is known to have or beat. `None` until there is one.
    value: Option<Value>,
    /// The cost of that value.
    pub(super) reached: BigRational,
    pub(super) lower_bound: LowerBound,
    /// Any two costs differ by a multiple of this. `None` if they can be arbitrarily close.
    pub(super) step: Option<BigRational>,
    /// Whether the cost is a sum in which some number can change freely.
    pub(super) has_linear_parts: bool,
    /// Formulas that say that the cost is the least, in a way that is easier than a bound on it.
    pub(super) signs_of_optimum: Vec<Bool>,
}

/// What is proved about the least cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum LowerBound {
    Unknown,
    AtLeast(BigRational),
    /// Only where there is no step.
    Above(BigRational),
    /// As `Above`, and costs come arbitrarily close.
    Approached(BigRational),
    /// It is that of the best model.
    Reached,
    Unbounded,
}

impl LowerBound {
    pub(super) fn cost(&self) -> Option<&BigRational> {
        match self {
            Self::AtLeast(cost) | Self::Above(cost) | Self::Approached(cost) => Some(cost),
            Self::Unknown | Self::Reached | Self::Unbounded => None,
        }
    }

    /// Whether a model may cost `cost` or less.
    pub(super) fn allows(&self, cost: &BigRational) -> bool {
        match self {
            Self::AtLeast(least) => cost >= least,
            Self::Above(lower_bound) | Self::Approached(lower_bound) => cost > lower_bound,
            Self::Unknown | Self::Unbounded => true,
            Self::Reached => false,
        }
    }
}

impl<'s, 'r> ObjectiveSearch<'s, 'r> {
    pub(super) fn new(
        oracle: &'s mut Oracle<'r>,
        observer: &'s mut Observer<'r>,
        objective: &'s Objective,
        position: usize,
        best: Incumbent,
    ) -> Self {
        Self {
            oracle,
            observer,
            objective,
            position,
            best,
            value: None,
            reached: BigRational::default(),
            lower_bound: LowerBound::Unknown,
            step: None,
            has_linear_parts: false,
            signs_of_optimum: Vec::new(),
        }
    }

    /// An unknown that ends it early is [`Error::Inconclusive`].
    pub(super) fn optimize(&mut self) -> Result<()> {
        let shape = CostShape::of(self.objective, self.best.premises.as_deref().unwrap_or_default());
        self.step = shape.step;
        self.has_linear_parts = shape.has_linear_parts;
        self.lower_bound = shape.least_cost.map_or(LowerBound::Unknown, LowerBound::AtLeast);
        self.value_first_model()?;
        match &shape.soft_constraints {
            Some(soft_constraints) => self.solve_max_sat(soft_constraints),
            None => self.descend(),
        }
    }

    /// Has later objectives keep to the optimum of this one.
    pub(super) fn hold_to_optimum(&mut self) -> Result<()> {
        let formula = match &self.value {
            Some(value) if self.signs_of_optimum.is_empty() => self.objective.beside(Dominance::NoWorse, value),
            _ => and(&self.signs_of_optimum),
        };
        self.oracle.solver.assert(&formula)?;
        self.best.add_premise(formula);
        Ok(())
    }

    /// Does `work` under `budget`, which is a part of that of the search.
    pub(super) fn within<T>(&mut self, budget: Budget, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole = std::mem::replace(&mut self.oracle.budget, budget);
        let outcome = work(self);
        self.oracle.budget = whole;
        outcome
    }

    pub(super) fn into_best(self) -> Incumbent {
        self.best
    }

    pub(super) fn bounds(&self) -> Bounds {
        let value_of = |cost| self.objective.value_of(cost);
        let limit = match &self.lower_bound {
            LowerBound::Unknown => Limit::Unknown,
            LowerBound::AtLeast(cost) => Limit::Inclusive(value_of(cost)),
            LowerBound::Above(cost) => Limit::Exclusive(value_of(cost)),
            LowerBound::Approached(cost) => Limit::Approached(value_of(cost)),
            LowerBound::Reached => self.value.clone().map_or(Limit::Unknown, Limit::Inclusive),
            LowerBound::Unbounded => Limit::Infinite,
        };
        Bounds { best: self.value.clone(), limit, direction: self.objective.direction }
    }

    /// Whether there is nothing more to find out.
    pub(super) fn is_done(&self) -> bool {
        match (&self.lower_bound, &self.objective.tolerance) {
            (LowerBound::Reached | LowerBound::Unbounded, _) => true,
            (lower_bound, Some(tolerance)) => {
                lower_bound.cost().is_some_and(|lower_bound| &self.reached - lower_bound <= *tolerance)
            }
            (lower_bound, None) => matches!(lower_bound, LowerBound::Approached(_)),
        }
    }

    /// Finds a cost that the best model meets. If the evaluator cannot tell, the solver is asked for one.
    fn value_first_model(&mut self) -> Result<()> {
        if let Some((value, cost)) = self.appraise(&self.best.model) {
            self.adopt(self.best.clone(), value, cost);
            return Ok(());
        }
        let greatest = self.objective.range().map(|range| range.into_inner().1);
        let mut bound = BigInt::from(2);
        while bound.bits() <= HORIZON_BITS {
            let cost = greatest.clone().unwrap_or_else(|| bound.clone().into());
            if let Some(found) = self.oracle.narrow(self.objective.costs_at_most(&cost), None)? {
                return self.adopt_within(found, self.round_down_from_lower_bound(cost));
            }
            bound = &bound * &bound;
        }
        Err(giving_up("the objective has no value that can be read"))
    }

    /// The greatest cost up to `cost` that a model can have, where no model's is known yet.
    fn round_down_from_lower_bound(&self, cost: BigRational) -> BigRational {
        match (&self.step, self.lower_bound.cost()) {
            (Some(step), Some(least)) => least + ((cost - least) / step).floor() * step,
            _ => cost,
        }
    }

    /// Asks for a model that costs at most `target`, which is below the cost that is reached, and
    /// moves one of the bounds. Tells whether there was one.
    pub(super) fn try_for(&mut self, target: BigRational) -> Result<bool> {
        self.try_for_within(target, None)
    }

    /// [`ObjectiveSearch::try_for`] in a check of no longer than `limit`.
    pub(super) fn try_for_within(&mut self, target: BigRational, limit: Option<Duration>) -> Result<bool> {
        let target = match &self.step {
            Some(step) => &self.reached - ((&self.reached - target) / step).ceil() * step,
            None => target,
        };
        if !self.lower_bound.allows(&target) {
            return Ok(false);
        }
        let Some(found) = self.oracle.narrow(self.objective.costs_at_most(&target), limit)? else {
            self.raise_lower_bound(match &self.step {
                Some(step) => LowerBound::AtLeast(target + step),
                None => LowerBound::Above(target),
            });
            return Ok(false);
        };
        self.adopt_within(found, target)?;
        Ok(true)
    }

    /// Asks for any better model. Tells whether there was one.
    pub(super) fn try_for_better(&mut self) -> Result<bool> {
        if let Some(least_gain) = self.step.as_ref().or(self.objective.tolerance.as_ref()) {
            return self.try_for(&self.reached - least_gain);
        }
        let Some(value) = &self.value else { return Ok(false) };
        let Some(found) = self.oracle.narrow(self.objective.beside(Dominance::Better, value), None)? else {
            self.raise_lower_bound(LowerBound::Reached);
            return Ok(false);
        };
        self.adopt_within(found, self.reached.clone())?;
        Ok(true)
    }

    /// Makes `model` the best one, if it can be seen to cost less. It may have been found under
    /// further conditions, which do not become premises.
    pub(super) fn adopt_if_better(&mut self, model: Model) {
        if let Some((value, cost)) = self.appraise(&model)
            && cost < self.reached
        {
            self.adopt(Incumbent { model, premises: self.best.premises.clone() }, value, cost);
        }
    }

    /// Makes `found` the best model. The solver says that it costs at most `ceiling`, which counts
    /// where the evaluator cannot tell.
    fn adopt_within(&mut self, found: Incumbent, ceiling: BigRational) -> Result<()> {
        let Some((value, cost)) = self.appraise(&found.model) else {
            self.adopt(found, self.objective.value_of(&ceiling), ceiling);
            return Ok(());
        };
        let is_rounded_up = matches!(&value, Value::Real(real) if real.as_rational().is_none());
        if cost > ceiling && !is_rounded_up {
            let message = format!("its model has {value} for an objective that was asserted to be better");
            return Err(Failure::new(&self.oracle.info().name, FailureKind::InvalidModel, message).into());
        }
        self.adopt(found, value, cost.min(ceiling));
        Ok(())
    }

    fn appraise(&self, model: &Model) -> Option<(Value, BigRational)> {
        let value = self.objective.value_in(model)?;
        let cost = self.objective.cost_of(&value)?;
        Some((value, cost))
    }

    fn adopt(&mut self, found: Incumbent, value: Value, cost: BigRational) {
        self.best = found;
        self.value = Some(value);
        self.reached = cost;
        self.notice_optimum();
        self.report(true);
    }

    pub(super) fn raise_lower_bound(&mut self, lower_bound: LowerBound) {
        if lower_bound != self.lower_bound {
            self.lower_bound = lower_bound;
            self.notice_optimum();
            self.report(false);
        }
    }

    fn notice_optimum(&mut self) {
        if matches!(&self.lower_bound, LowerBound::AtLeast(least) if !(&self.reached - least).is_positive()) {
            self.lower_bound = LowerBound::Reached;
        }
    }

    fn report(&mut self, is_new_model: bool) {
        let bounds = self.bounds();
        (self.observer)(Progress { model: &self.best.model, is_new_model, objective: self.position, bounds: &bounds });
    }
}
