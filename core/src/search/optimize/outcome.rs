//! What an optimisation has found, while it runs and at its end.

use std::fmt;

use crate::search::Direction;
use crate::{Model, RealValue, UnknownReason, Value};

/// How an optimisation ended. Evaluate the objective in the model to get its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Optimum {
    /// No model is better, or for an objective with a tolerance, better by more than that.
    Optimal(Model),
    /// The best model that was found before the search was stopped, gave up or lost its solver, for this reason.
    BestFound(Model, UnknownReason),
    /// An objective is proved to have no bound. Those after it were not optimised.
    Unbounded(Model),
    /// The assertions have no model.
    Infeasible,
    /// The first check ended in unknown.
    Unknown(UnknownReason),
    /// Models come arbitrarily close to this value of a real objective, and none reaches it, as in
    /// maximising `x` where `x < 1`. This model is within 10⁻⁹ of it. Later objectives were
    /// optimised among the models that are as close.
    Unattained(Model, RealValue),
}

impl Optimum {
    /// Whether the search proved its model the best.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal(_))
    }

    /// The best model that was found, if any.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Self::Optimal(model) | Self::BestFound(model, _) | Self::Unbounded(model) | Self::Unattained(model, _) => {
                Some(model)
            }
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

/// An [`Optimum`], with what is known of each objective.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Outcome {
    /// How the search ended, with its best model.
    pub optimum: Optimum,
    /// One for each objective. Each holds among the models that are as good in the objectives before it, or
    /// for a Pareto point in all the others.
    pub bounds: Vec<Bounds>,
}

/// The state of a search that has just found a better model or proved a better bound.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best model so far.
    pub model: &'a Model,
    /// False if only a bound has changed since the last report.
    pub is_new_model: bool,
    /// The position of the objective that is being optimised.
    pub objective: usize,
    /// The bounds of that objective.
    pub bounds: &'a Bounds,
}

/// What the optimum of an objective lies between. A bit-vector's values are given as integers.
///
/// It prints as an interval, such as `[12, 17]`, or as one value once that is proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The value in the best model, if there is one. Where the solver gives no exact value, it is
    /// one that the model is known to have or to beat.
    pub best: Option<Value>,
    /// What is proved about better models.
    pub limit: Limit,
    pub(crate) direction: Direction,
}

/// How good an objective can get.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Nothing is proved.
    Unknown,
    /// No model is better than this.
    Inclusive(Value),
    /// No model is as good as this.
    Exclusive(Value),
    /// No model is as good as this, and models come arbitrarily close.
    Approached(Value),
    /// Every value is beaten by some model.
    Infinite,
}

impl Bounds {
    /// Whether the best model is proved to have the optimum exactly.
    pub fn is_tight(&self) -> bool {
        matches!(&self.limit, Limit::Inclusive(limit) if self.best.as_ref() == Some(limit))
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_least = self.direction == Direction::Least;
        let (limit, is_limit_included) = match &self.limit {
            Limit::Infinite => return f.write_str("unbounded"),
            Limit::Approached(limit) => return write!(f, "just {} {limit}", if is_least { "above" } else { "below" }),
            Limit::Inclusive(limit) if self.is_tight() => return limit.fmt(f),
            Limit::Inclusive(limit) => (Some(limit), true),
            Limit::Exclusive(limit) => (Some(limit), false),
            Limit::Unknown => (None, false),
        };
        let mut ends = [(limit, is_limit_included), (self.best.as_ref(), true)];
        if !is_least {
            ends.reverse();
        }
        match ends[0] {
            (Some(low), is_included) => write!(f, "{}{low}, ", if is_included { '[' } else { '(' })?,
            (None, _) => f.write_str("(-inf, ")?,
        }
        match ends[1] {
            (Some(high), is_included) => write!(f, "{high}{}", if is_included { ']' } else { ')' }),
            (None, _) => f.write_str("inf)"),
        }
    }
}
