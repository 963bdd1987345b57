//! Drops the engine that has lost a race. A linked solver can take as long to free as it has run.

use std::sync::mpsc::channel;
use std::sync::{Arc, Weak};
use std::time::Duration;

use crate::time::{Budget, Worker};

/// How long an answer waits for that. It is ample for a process to be killed and reaped.
const PATIENCE: Duration = Duration::from_millis(50);

/// No further engine is made while this many are being dropped, so that memory does not pile up.
const MOST_UNDERWAY: usize = 2;

/// Dropping it waits until all that it was given is gone.
#[derive(Debug, Default)]
pub(super) struct EngineDisposal {
    /// Each has a clone of its token until its engine is gone.
    workers: [(Worker, Arc<()>); MOST_UNDERWAY],
}

/// Lets another thread see whether a [`EngineDisposal`] could take one more engine.
pub(super) struct Backlog([Weak<()>; MOST_UNDERWAY]);

impl Backlog {
    pub(super) fn has_room(&self) -> bool {
        self.0.iter().any(|token| token.strong_count() <= 1)
    }
}

impl EngineDisposal {
    pub(super) fn backlog(&self) -> Backlog {
        Backlog(self.workers.each_ref().map(|(_, token)| Arc::downgrade(token)))
    }

    /// Waits briefly for `loser` to be gone, and not beyond the deadline of `budget`.
    pub(super) fn dispose_of(&mut self, loser: impl Send + 'static, budget: &Budget) {
        let Some((worker, token)) = self.workers.iter_mut().min_by_key(|(_, token)| Arc::strong_count(token)) else {
            return;
        };
        let (report, finished) = channel::<()>();
        let dropped_in_order = (loser, token.clone(), report);
        // If no thread can be had, the loser is dropped on this one.
        let _ = worker.enqueue(move || drop(dropped_in_order));
        let _ = finished.recv_timeout(budget.remaining().map_or(PATIENCE, |left| left.min(PATIENCE)));
    }
}
