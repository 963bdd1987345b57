//! Stopping a check, or a whole run of checks, from another thread.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Stops a solver's running check or optimisation from another thread.
///
/// That ends in [`UnknownReason::Interrupted`](crate::UnknownReason::Interrupted). While neither
/// runs, an interrupt does nothing, so it never cancels a later one, unless there is a [hold](InterruptHandle::hold).
#[derive(Clone)]
pub struct InterruptHandle(Targets);

#[derive(Clone)]
struct Targets {
    interrupt: Arc<dyn Fn() + Send + Sync>,
    latch: Option<Latch>,
}

impl InterruptHandle {
    /// A handle that calls `interrupt`.
    pub fn new(interrupt: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Targets { interrupt: Arc::new(interrupt), latch: None })
    }

    pub(crate) fn latching(latch: Latch, interrupt: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Targets { interrupt: Arc::new(interrupt), latch: Some(latch) })
    }

    /// Asks the running check, if any, to stop. It does not wait.
    pub fn interrupt(&self) {
        if let Some(latch) = &self.0.latch {
            latch.set();
        }
        (self.0.interrupt)();
    }

    /// A handle that stops a check, and not the optimisation that makes it.
    pub(crate) fn for_checks_only(self) -> Self {
        Self(Targets { latch: None, ..self.0 })
    }

    /// Has an interrupt last until the result is dropped, so that it also stops checks that have yet to begin.
    ///
    /// This does nothing for a handle from [`InterruptHandle::new`].
    pub fn hold(&self) -> InterruptHold {
        let latch = self.0.latch.clone().unwrap_or_default();
        latch.state().holds += 1;
        InterruptHold(latch)
    }
}

impl fmt::Debug for InterruptHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InterruptHandle").finish_non_exhaustive()
    }
}

/// Remembers an interrupt of one solver, but only while there is a [`InterruptHold`] on it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Latch(Arc<Mutex<LatchState>>);

#[derive(Debug, Default)]
struct LatchState {
    holds: usize,
    is_set: bool,
}

impl Latch {
    fn state(&self) -> MutexGuard<'_, LatchState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self) {
        let mut state = self.state();
        state.is_set = state.holds > 0;
    }

    pub(crate) fn is_set(&self) -> bool {
        self.state().is_set
    }
}

/// See [`InterruptHandle::hold`].
#[derive(Debug)]
#[must_use = "the hold ends when this is dropped"]
pub struct InterruptHold(Latch);

impl InterruptHold {
    pub(crate) fn was_interrupted(&self) -> bool {
        self.0.is_set()
    }
}

impl Drop for InterruptHold {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.holds -= 1;
        state.is_set &= state.holds > 0;
    }
}
