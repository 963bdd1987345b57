//! The source of time, which a test can take into its own hands.

use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::lock;

/// The system's clock by default. Clones show the same time.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<Mutex<ManualTime>>>);

#[derive(Debug)]
struct ManualTime {
    now: Instant,
    sleepers: Vec<Thread>,
}

impl Clock {
    /// One that stands still but for [`Clock::advance`].
    pub fn manual() -> Self {
        Self(Some(Arc::new(Mutex::new(ManualTime { now: Instant::now(), sleepers: Vec::new() }))))
    }

    /// Moves a manual clock forward.
    pub fn advance(&self, step: Duration) {
        if let Some(mut time) = self.0.as_deref().map(lock) {
            time.now += step;
            time.sleepers.drain(..).for_each(|sleeper| sleeper.unpark());
        }
    }

    pub(super) fn now(&self) -> Instant {
        self.0.as_deref().map_or_else(Instant::now, |time| lock(time).now)
    }

    /// Blocks this thread until `end`, or until it is unparked. It may also return for no reason.
    pub(super) fn park_until(&self, end: Option<Instant>) {
        match (end, self.0.as_deref().map(lock)) {
            (Some(end), None) => return thread::park_timeout(end.saturating_duration_since(Instant::now())),
            (Some(end), Some(time)) if end <= time.now => return,
            (Some(_), Some(mut time)) => time.sleepers.push(thread::current()),
            (None, _) => {}
        }
        thread::park();
    }
}
