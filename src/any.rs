// See `dispatch`.
#![deny(clippy::missing_trait_methods)]

use std::fmt;
use std::time::Duration;

use crate::backend::{Budget, OwnOptimizer, Starter};
use crate::{Assertion, Query, SolverExt, Statistics, UncheckedProof};
use crate::{
    Bool, Differential, InterruptHandle, Model, Portfolio, Result, Setting, Solver, SolverInfo, Term, UnsatCore, Value,
    Verdict,
};

/// A solver of any kind, as [`Backend::start`](crate::Backend::start) gives it.
#[enum_dispatch::enum_dispatch(Solver)]
#[derive(Debug)]
#[non_exhaustive]
pub enum AnySolver {
    /// A solver in a subprocess.
    #[cfg(feature = "process")]
    Process(crate::ProcessSolver),
    /// `z3-native`.
    #[cfg(feature = "z3")]
    Z3Native(crate::Z3Solver),
    /// `cvc5-native`.
    #[cfg(feature = "cvc5")]
    Cvc5Native(crate::Cvc5Solver),
    /// `builtin`.
    #[cfg(feature = "builtin")]
    Builtin(crate::BuiltinSolver),
    /// `builtin-cadical`.
    #[cfg(feature = "cadical")]
    BuiltinCadical(crate::CadicalSolver),
    /// Solvers that race.
    Portfolio(Portfolio),
    /// Solvers that check each other.
    Differential(Differential),
    /// A solver of your own.
    Custom(Box<dyn Solver>),
}

impl AnySolver {
    /// A solver of your own, for a list that also holds others.
    pub fn custom(solver: impl Solver + 'static) -> Self {
        Self::Custom(Box::new(solver))
    }
}

/// Its [script](SolverExt::script), or a comment on why there is none.
impl fmt::Display for AnySolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.script() {
            Ok(script) => script.fmt(f),
            Err(error) => error.to_string().lines().try_for_each(|line| writeln!(f, "; {line}")),
        }
    }
}
