//! A solver at work for one search, with one budget for all of its checks.

use std::time::{Duration, Instant};

use super::OwnMethods;
use crate::encode::Abilities;
use crate::time::{Budget, least};
use crate::{Bool, Error, Expr, FailureKind, Model, Result, SolverInfo, Term, UnknownReason, UnsatCore};

/// Dropping it closes the scopes that were opened since the start.
pub(super) struct Oracle<'a> {
    pub(super) solver: &'a mut dyn OwnMethods,
    /// That of the whole search, or the slice of it that the part under way has.
    pub(super) budget: Budget,
    /// Those of the solver's own methods that may be used.
    pub(super) abilities: Abilities,
    /// No answer of those methods may stand until it has been verified.
    pub(super) requires_verification: bool,
    /// A solver that has died is restarted at the next call, and most deaths do not recur in a new process.
    pub(super) retries_after_crash: bool,
    start: Instant,
    users_depth: usize,
}

impl<'a> Oracle<'a> {
    /// The solver's timeout is that of the whole search, and an interrupt of the solver ends it.
    pub(super) fn new(solver: &'a mut dyn OwnMethods) -> Self {
        Self {
            budget: solver.interrupt_handle().budget(solver.timeout()),
            abilities: solver.abilities(),
            requires_verification: false,
            retries_after_crash: false,
            start: Instant::now(),
            users_depth: solver.depth(),
            solver,
        }
    }

    pub(super) fn info(&self) -> &SolverInfo {
        self.solver.info()
    }

    /// The time so far, or `shortest` if that is more. A check that is cut short loses the solver's
    /// work, so a limit must be in proportion to that.
    pub(super) fn elapsed_or(&self, shortest: Duration) -> Duration {
        self.start.elapsed().max(shortest)
    }

    /// `longest`, or one of so many `parts` of the time that is left if that is less. `None` if
    /// there is neither, or if no choice may go by the clock.
    pub(super) fn time_limit(&self, parts: u32, longest: Option<Duration>) -> Option<Duration> {
        least(self.budget.remaining().map(|left| left / parts), longest).filter(|_| !self.info().is_repeatable)
    }

    /// Whether `outcome` is of a check that only ran into a limit of its own.
    pub(super) fn has_run_out<T>(&self, outcome: &Result<T>) -> bool {
        matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))) && self.budget.proceed().is_ok()
    }

    pub(super) fn assert(&mut self, formula: impl Into<Term>) -> Result<()> {
        self.solver.assert_formula(&Bool::wrap(formula.into()))
    }

    pub(super) fn can_hold(&mut self, assumptions: &[Bool]) -> Result<bool> {
        self.can_hold_within(assumptions, None)
    }

    /// [`Oracle::can_hold`], where the check may take no longer than `limit`.
    pub(super) fn can_hold_within(&mut self, assumptions: &[Bool], limit: Option<Duration>) -> Result<bool> {
        self.again_if_it_dies(|oracle| {
            oracle.budget.proceed()?;
            oracle.solver.check_within(assumptions, &oracle.budget.slice(limit))?.decided()
        })
    }

    /// The model of the last check.
    pub(super) fn model(&mut self) -> Result<Model> {
        self.again_if_it_dies(|oracle| oracle.solver.model())
    }

    /// The core of the last check.
    pub(super) fn core(&mut self) -> Result<UnsatCore> {
        self.again_if_it_dies(|oracle| oracle.solver.unsat_core())
    }

    /// A core of `assumptions`, or `None` if they can hold.
    pub(super) fn core_of(&mut self, assumptions: &[Bool]) -> Result<Option<UnsatCore>> {
        if self.can_hold(assumptions)? { Ok(None) } else { self.core().map(Some) }
    }

    pub(super) fn model_under(&mut self, assumptions: &[Bool]) -> Result<Option<Model>> {
        self.can_hold(assumptions)?.then(|| self.model()).transpose()
    }

    /// A model of `formula`, from a check of no longer than `limit`. It does not stay asserted.
    pub(super) fn solve(&mut self, formula: &impl AsRef<Term>, limit: Option<Duration>) -> Result<Option<Model>> {
        self.in_scope(|oracle| {
            oracle.assert(formula.as_ref().clone())?;
            oracle.can_hold_within(&[], limit)?.then(|| oracle.model()).transpose()
        })
    }

    /// Whether `formulas` can hold. They do not stay asserted.
    pub(super) fn allows(&mut self, formulas: &[impl AsRef<Term>]) -> Result<bool> {
        self.in_scope(|oracle| {
            formulas.iter().try_for_each(|formula| oracle.assert(formula.as_ref().clone()))?;
            oracle.can_hold(&[])
        })
    }

    /// Does `work`, and takes back what it has asserted.
    pub(super) fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.solver.push()?;
        let outcome = work(self);
        self.solver.pop()?;
        outcome
    }

    pub(super) fn close_scopes_to(&mut self, depth: usize) -> Result<()> {
        (depth..self.solver.depth()).try_for_each(|_| self.solver.pop())
    }

    fn again_if_it_dies<T>(&mut self, mut call: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        match call(self) {
            Err(Error::Solver(failure)) if self.retries_after_crash && failure.kind == FailureKind::Crashed => {
                call(self)
            }
            outcome => outcome,
        }
    }
}

impl Drop for Oracle<'_> {
    fn drop(&mut self) {
        let _ = self.close_scopes_to(self.users_depth);
    }
}

/// The error of a method that cannot go on, for this reason.
pub(super) fn giving_up(reason: impl Into<String>) -> Error {
    Error::Inconclusive(UnknownReason::Incomplete(reason.into()))
}
