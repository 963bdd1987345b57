//! The SAT solvers that do the search.

mod batsat;
#[cfg(feature = "cadical")]
mod cadical;
mod elaboration;
mod refutation;
#[cfg(feature = "cadical")]
mod relay;
#[cfg(feature = "cadical")]
mod tracer;

use std::ops::{AddAssign, Not};

use satisfiability_core::Result;

pub(crate) use self::batsat::Batsat;
#[cfg(feature = "cadical")]
use self::cadical::Cadical;
pub(crate) use self::refutation::Refutation;
#[cfg(feature = "cadical")]
pub(crate) use self::relay::Relay;
use crate::limits::Limits;
use crate::settings::Settings;

/// As in DIMACS: the number of a variable, from 1, with a minus sign for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal(std::num::NonZeroI32);

impl Literal {
    pub(crate) fn positive(variable: i32) -> Self {
        Self(variable.try_into().expect("variables are numbered from 1"))
    }

    pub(crate) fn dimacs(self) -> i32 {
        self.0.get()
    }

    pub(crate) fn variable(self) -> usize {
        self.0.unsigned_abs().get() as usize
    }

    pub(crate) fn negated_if(self, condition: bool) -> Self {
        if condition { !self } else { self }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// What a SAT solver has done since its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(crate) conflicts: u64,
    pub(crate) decisions: u64,
    pub(crate) propagations: u64,
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.conflicts += other.conflicts;
        self.decisions += other.decisions;
        self.propagations += other.propagations;
    }
}

/// What takes clauses.
pub(crate) trait ClauseSink {
    /// A literal of a new variable, which a solver will first try to make true.
    fn new_literal(&mut self) -> Literal;

    fn add_clause(&mut self, clause: &[Literal]);

    /// About how much memory it holds.
    fn bytes(&self) -> u64;
}

/// An incremental SAT solver.
pub(crate) trait SatSolver: ClauseSink + Send {
    /// Whether the clauses can hold along with `assumptions`.
    fn solve(&mut self, assumptions: &[Literal], limits: &Limits) -> Result<bool>;

    /// The value in the model of the last call.
    fn value(&mut self, literal: Literal) -> bool;

    /// Whether the last call needed `assumption` to find that there is no model.
    fn is_in_core(&mut self, assumption: Literal) -> bool;

    /// Why the clauses cannot hold under any assumptions, as the last call has found. It must have been started to
    /// [keep a proof](Settings::keeps_proof).
    fn into_refutation(self: Box<Self>, limits: &Limits) -> Result<Refutation>;

    fn work(&self) -> Work;
}

/// A SAT solver as the heart of a backend.
pub(crate) trait SatBackend: SatSolver + Sized + 'static {
    const BACKEND_NAME: &'static str;

    fn start(settings: Settings) -> Self;
}

pub(crate) type StartSolver = fn(Settings) -> Box<dyn SatSolver>;
