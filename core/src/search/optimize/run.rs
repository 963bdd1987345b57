//! The checks of one search, which share a deadline and end together at an interrupt.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::outcome::Progress;
use crate::time::Budget;
use crate::time::InterruptHold;
use crate::{Bool, Error, FailureKind, Model, Result, Solver, SolverExt, UnknownReason, UnsatCore};

pub(super) type Observer<'a> = dyn FnMut(Progress<'_>) -> ControlFlow<()> + 'a;

/// Dropping it gives the solver back its timeout, and closes the scopes that were opened since the start.
pub(super) struct Run<'a> {
    pub(super) solver: &'a mut dyn Solver,
    users_timeout: Option<Duration>,
    users_depth: usize,
    start: Instant,
    deadline: Option<Instant>,
    /// No check may take longer, whatever its own limit.
    pub(super) patience: Option<Duration>,
    hold: InterruptHold,
    observer: Option<&'a mut Observer<'a>>,
    /// The observer has asked for the end.
    is_stopped: bool,
    /// While the solver's own optimiser runs, what that interrupts when it wins.
    pub(super) race: Option<Budget>,
}

/// A model, and the formulas that every model of the search satisfies, if they are known.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) model: Model,
    pub(super) premises: Option<Vec<Bool>>,
}

impl Found {
    /// Notes a formula that was asserted since, and that the model satisfies.
    pub(super) fn add_premise(&mut self, formula: Bool) {
        if let Some(premises) = &mut self.premises {
            premises.push(formula);
        }
    }
}

impl<'a> Run<'a> {
    pub(super) fn start(solver: &'a mut dyn Solver, observer: Option<&'a mut Observer<'a>>) -> Self {
        let start = Instant::now();
        let users_timeout = solver.timeout();
        Self {
            users_timeout,
            users_depth: solver.depth(),
            start,
            deadline: users_timeout.and_then(|timeout| start.checked_add(timeout)),
            patience: None,
            hold: solver.interrupt_handle().hold(),
            observer,
            is_stopped: false,
            race: None,
            solver,
        }
    }

    pub(super) fn report(&mut self, progress: Progress<'_>) {
        if let Some(observer) = &mut self.observer
            && !self.is_stopped
        {
            self.is_stopped = observer(progress).is_break();
        }
    }

    /// [`Error::Inconclusive`] if the search must end.
    pub(super) fn proceed(&self) -> Result<()> {
        if self.is_stopped || self.hold.was_interrupted() {
            return Err(Error::Inconclusive(UnknownReason::Interrupted));
        }
        if self.remaining() == Some(Duration::ZERO) {
            return Err(Error::Inconclusive(UnknownReason::Timeout));
        }
        self.race.as_ref().map_or(Ok(()), Budget::proceed)
    }

    pub(super) fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The time so far, or `shortest` if that is more. A check that is cut short loses the solver's
    /// work, so a limit must be in proportion to that.
    pub(super) fn elapsed_or(&self, shortest: Duration) -> Duration {
        self.start.elapsed().max(shortest)
    }

    pub(super) fn can_hold(&mut self, assumptions: &[Bool]) -> Result<bool> {
        self.can_hold_within(assumptions, None)
    }

    /// [`Run::can_hold`], where the check may take no longer than `limit`.
    pub(super) fn can_hold_within(&mut self, assumptions: &[Bool], limit: Option<Duration>) -> Result<bool> {
        self.again_if_it_dies(|run| run.check(assumptions, limit))
    }

    fn check(&mut self, assumptions: &[Bool], limit: Option<Duration>) -> Result<bool> {
        self.proceed()?;
        if self.patience == Some(Duration::ZERO) {
            return Err(Error::Inconclusive(UnknownReason::Timeout));
        }
        self.solver.set_timeout([self.remaining(), self.patience, limit].into_iter().flatten().min());
        let verdict = self.solver.check_assuming(assumptions);
        // Reading the answer is not held to what the check left of the time.
        self.solver.set_timeout(self.users_timeout);
        verdict?.decided()
    }

    /// The model of the last check.
    pub(super) fn model(&mut self) -> Result<Model> {
        self.again_if_it_dies(|run| run.solver.model())
    }

    /// The core of the last check.
    pub(super) fn core(&mut self) -> Result<UnsatCore> {
        self.again_if_it_dies(|run| run.solver.unsat_core())
    }

    /// A solver that has died is restarted at the next call, and most deaths do not recur in a new process.
    fn again_if_it_dies<T>(&mut self, mut call: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        match call(self) {
            Err(Error::Solver(failure)) if failure.kind == FailureKind::Crashed => call(self),
            outcome => outcome,
        }
    }

    /// Whether `outcome` is of a check that only ran into a limit of its own.
    pub(super) fn has_run_out<T>(&self, outcome: &Result<T>) -> bool {
        matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))) && self.proceed().is_ok()
    }

    /// `longest`, or one of so many `parts` of the time that is left if that is less. `None` if
    /// there is neither, or if no choice may go by the clock.
    pub(super) fn slice(&self, parts: u32, longest: Option<Duration>) -> Option<Duration> {
        if self.solver.info().is_repeatable {
            return None;
        }
        [self.remaining().map(|left| left / parts), longest].into_iter().flatten().min()
    }

    /// That model, with its premises.
    pub(super) fn found(&mut self) -> Result<Found> {
        let model = self.model()?;
        Ok(Found { premises: model.premises(), model })
    }

    /// A model in which `condition` holds. If there is one, the condition stays asserted, so that
    /// the solver keeps what it has learnt.
    pub(super) fn narrow(&mut self, condition: Bool, limit: Option<Duration>) -> Result<Option<Found>> {
        self.solver.push()?;
        let outcome = self.solver.assert(condition).and_then(|()| self.can_hold_within(&[], limit));
        if let Ok(true) = outcome {
            return self.found().map(Some);
        }
        self.solver.pop()?;
        outcome.map(|_| None)
    }

    /// A model in which `condition` holds, from a check of no longer than `limit`. It does not stay asserted.
    pub(super) fn solve(&mut self, condition: &Bool, limit: Option<Duration>) -> Result<Option<Model>> {
        self.in_scope_with(condition, |run| run.can_hold_within(&[], limit)?.then(|| run.model()).transpose())
    }

    /// Whether `condition` can hold. It does not stay asserted.
    pub(super) fn allows(&mut self, condition: &Bool) -> Result<bool> {
        self.in_scope_with(condition, |run| run.can_hold(&[]))
    }

    fn in_scope_with<T>(&mut self, condition: &Bool, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.solver.push()?;
        let outcome = self.solver.assert(condition).and_then(|()| work(self));
        self.solver.pop()?;
        outcome
    }

    pub(super) fn close_scopes_to(&mut self, depth: usize) -> Result<()> {
        for _ in depth..self.solver.depth() {
            self.solver.pop()?;
        }
        Ok(())
    }
}

/// Why a search that has a model must end with that, if `error` is such a reason and no fault to report.
pub(super) fn reason_to_stop(error: Error) -> Result<UnknownReason> {
    match error {
        Error::Inconclusive(reason) => Ok(reason),
        Error::Solver(failure) if matches!(failure.kind, FailureKind::Crashed | FailureKind::Unresponsive) => {
            Ok(UnknownReason::Crashed(failure.summary()))
        }
        fault => Err(fault),
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.solver.set_timeout(self.users_timeout);
        let _ = self.close_scopes_to(self.users_depth);
    }
}
