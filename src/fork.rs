//! Independent copies of a solver.

use std::any::Any;

use crate::backend::Started;
use crate::{AnySolver, Backend, Differential, Error, Portfolio, Result, Solver, SolverExt};

/// Copies a solver's assertions, labels, open scopes and timeout into a new one. Neither sees what is
/// done to the other afterwards.
///
/// The copy has no model or core until its own first check, and lacks what the solver has learnt.
///
/// ```
/// # use satisfiability::prelude::*;
/// let x = BitVec::<8>::var("x");
/// let mut taken = Backend::auto()?.start()?;
/// taken.assert(x.ult(10))?;
/// let mut skipped = taken.fork()?;
/// taken.assert(x.eq(20))?;
/// skipped.assert(x.ne(20))?;
/// assert!(taken.check()?.is_unsat() && skipped.check()?.is_sat());
/// # Ok::<(), satisfiability::Error>(())
/// ```
pub trait Fork: Solver {
    /// A copy on the same backend, with the same settings. That of a subprocess starts its own at its
    /// first check, and writes no transcript.
    #[doc(alias("clone", "translate"))]
    fn fork(&self) -> Result<AnySolver> {
        let refusal = || Error::unsupported(&self.info().name, "a fork without a backend to fork to");
        let mut copy = as_any_solver(self.starter().ok_or_else(refusal)?.start()?);
        self.copy_into(&mut copy)?;
        Ok(copy)
    }

    /// A copy on `backend`, with the settings of that. A timeout of its own takes the place of this solver's.
    fn fork_to(&self, backend: &Backend) -> Result<AnySolver> {
        let mut copy = backend.start()?;
        copy.set_timeout(copy.timeout().or(self.timeout()));
        self.copy_into(&mut copy)?;
        Ok(copy)
    }
}

impl<S: Solver + ?Sized> Fork for S {}

/// `solver` in the variant for its type.
fn as_any_solver(solver: Box<dyn Started>) -> AnySolver {
    let mut outcome = Err(solver);
    #[cfg(feature = "process")]
    {
        outcome = outcome.or_else(as_variant::<crate::ProcessSolver>);
    }
    #[cfg(feature = "z3")]
    {
        outcome = outcome.or_else(as_variant::<crate::Z3Solver>);
    }
    #[cfg(feature = "cvc5")]
    {
        outcome = outcome.or_else(as_variant::<crate::Cvc5Solver>);
    }
    #[cfg(feature = "builtin")]
    {
        outcome = outcome.or_else(as_variant::<crate::BuiltinSolver>);
    }
    #[cfg(feature = "cadical")]
    {
        outcome = outcome.or_else(as_variant::<crate::CadicalSolver>);
    }
    outcome = outcome.or_else(as_variant::<Portfolio>).or_else(as_variant::<Differential>);
    outcome.unwrap_or_else(|other| AnySolver::Custom(other))
}

/// Gives `solver` back if it is no `S`.
fn as_variant<S: Any + Into<AnySolver>>(solver: Box<dyn Started>) -> Result<AnySolver, Box<dyn Started>> {
    if !(&*solver as &dyn Any).is::<S>() {
        return Err(solver);
    }
    let solver = (solver as Box<dyn Any>).downcast::<S>().unwrap_or_else(|_| unreachable!("its type was tested"));
    Ok((*solver).into())
}
