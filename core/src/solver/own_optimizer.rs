//! A solver's own search for the cheapest way to fail soft constraints.

use std::sync::Arc;
use std::time::Duration;

use crate::time::Budget;
use crate::{BigInt, Bool, Model};

/// A soft constraint, for [`Engine::grant_wishes`](crate::backend::Engine::grant_wishes).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SoftConstraint {
    /// What should hold.
    pub formula: Bool,
    /// What it costs if it does not. This is positive.
    pub weight: BigInt,
}

/// Formulas that must hold, and others that should.
pub(crate) struct MaxSat {
    pub(crate) hard: Vec<Bool>,
    pub(crate) soft: Vec<SoftConstraint>,
}

pub(crate) struct MaxSatSolution {
    pub(crate) model: Model,
    /// The total weight of the soft constraints that fail in it, which is said to be the least.
    pub(crate) unmet_weight: BigInt,
}

/// It gives `None` if it fails, since the portable search goes on all the same.
type Solve = dyn Fn(&MaxSat, &Budget) -> Option<MaxSatSolution> + Send + Sync;

/// A way to run a solver's own optimiser on a new engine. See [`Solver::own_optimizer`](crate::Solver::own_optimizer).
#[derive(Clone)]
pub struct OwnOptimizer {
    pub(crate) solve: Arc<Solve>,
    /// See [`Config::handicap`](crate::Config::handicap).
    pub(crate) handicap: Option<Duration>,
}

debug_as_name!(OwnOptimizer);
