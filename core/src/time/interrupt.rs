//! How an interrupt from another thread finds the budgets of a solver's work.

use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use super::signal::Signal;
use super::{Budget, lock};

/// Stops a solver's running check or optimisation from another thread.
///
/// That ends in [`UnknownReason::Interrupted`](crate::UnknownReason::Interrupted). While neither
/// runs, an interrupt does nothing, so it never cancels a later one, unless there is a [hold](InterruptHandle::hold).
#[derive(Clone)]
pub struct InterruptHandle(Target);

#[derive(Clone)]
enum Target {
    Function(Arc<dyn Fn() + Send + Sync>),
    Solver(Arc<Mutex<RunningWork>>),
}

/// The interrupts of all that one solver works on. Each goes with the last budget that has it.
#[derive(Debug, Default)]
struct RunningWork {
    check: Weak<Signal>,
    searches: Vec<Weak<Signal>>,
    /// While there is a hold, every new budget is a slice of this one.
    held: Weak<Budget>,
}

impl RunningWork {
    fn new_budget(&self, timeout: Option<Duration>) -> Budget {
        let budget = Budget::new(timeout);
        self.held.upgrade().map(|held| budget.within(&held)).unwrap_or(budget)
    }

    fn begin_search(&mut self, timeout: Option<Duration>) -> Budget {
        let budget = self.new_budget(timeout);
        self.searches.retain(|search| search.strong_count() > 0);
        self.searches.push(Arc::downgrade(&budget.signal));
        budget
    }
}

impl InterruptHandle {
    /// A handle that calls `interrupt`.
    pub fn new(interrupt: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Target::Function(Arc::new(interrupt)))
    }

    /// Asks the running check, if any, to stop. It does not wait.
    pub fn interrupt(&self) {
        match &self.0 {
            Target::Function(interrupt) => interrupt(),
            Target::Solver(work) => {
                // The lock is given up first, since raising waits for the solver's waker.
                let searches: Vec<Arc<Signal>> = lock(work).searches.iter().filter_map(Weak::upgrade).collect();
                searches.iter().for_each(Signal::raise);
                interrupt_check(work);
            }
        }
    }

    /// A handle that stops a check, and not the search that makes it.
    pub(crate) fn for_checks_only(self) -> Self {
        match self.0 {
            Target::Function(_) => self,
            Target::Solver(work) => Self::new(move || interrupt_check(&work)),
        }
    }

    /// A budget for a search of many checks, which the solver's handles interrupt even between two of those.
    /// Give it to [`Solver::check_within`](crate::Solver::check_within).
    ///
    /// A handle from [`InterruptHandle::new`] does not reach it, and only stops a check that is running.
    pub fn budget(&self, timeout: Option<Duration>) -> Budget {
        match &self.0 {
            Target::Function(_) => Budget::new(timeout),
            Target::Solver(work) => lock(work).begin_search(timeout),
        }
    }

    /// Has an interrupt last until the result is dropped, so that it also stops checks that have yet to begin.
    ///
    /// This does nothing for a handle from [`InterruptHandle::new`].
    pub fn hold(&self) -> InterruptHold {
        let Target::Solver(work) = &self.0 else { return InterruptHold(None) };
        let mut work = lock(work);
        let held = work.held.upgrade().unwrap_or_else(|| Arc::new(work.begin_search(None)));
        work.held = Arc::downgrade(&held);
        InterruptHold(Some(held))
    }
}

fn interrupt_check(work: &Mutex<RunningWork>) {
    let check = lock(work).check.upgrade();
    check.iter().for_each(Signal::raise);
}

debug_as_name!(InterruptHandle);

/// See [`InterruptHandle::hold`].
#[derive(Debug)]
#[must_use = "the hold ends when this is dropped"]
pub struct InterruptHold(Option<Arc<Budget>>);

// The released type has this implementation.
impl Drop for InterruptHold {
    fn drop(&mut self) {
        self.0 = None;
    }
}

/// Connects a solver's [`InterruptHandle`]s with the [`Budget`] of its latest check.
#[derive(Debug, Default)]
pub struct Interrupter(Arc<Mutex<RunningWork>>);

impl Interrupter {
    /// The budget for a new check. No earlier interrupt affects it, unless that is [held](InterruptHandle::hold).
    pub fn begin(&self, timeout: Option<Duration>) -> Budget {
        let mut work = lock(&self.0);
        let budget = work.new_budget(timeout);
        work.check = Arc::downgrade(&budget.signal);
        budget
    }

    /// A handle that interrupts whichever check is the latest.
    pub fn handle(&self) -> InterruptHandle {
        InterruptHandle(Target::Solver(self.0.clone()))
    }
}
