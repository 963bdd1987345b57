//! The crashes of one solver's engines, on whichever thread they ran.

use std::sync::{Arc, Mutex};

use crate::time::lock;
use crate::{Error, Failure, Statistics};

/// Clones share the record.
#[derive(Clone, Debug, Default)]
pub(super) struct CrashLog(Arc<Mutex<Crashes>>);

#[derive(Debug, Default)]
struct Crashes {
    count: u64,
    last: Option<Failure>,
}

impl CrashLog {
    /// Records `error`, if it is a crash.
    pub(super) fn note(&self, error: &Error) {
        if let Some(failure) = error.as_crash() {
            let mut crashes = lock(&self.0);
            crashes.count += 1;
            crashes.last = Some(failure.clone());
        }
    }

    pub(super) fn add_to(&self, statistics: &mut Statistics) {
        let crashes = lock(&self.0);
        statistics.total_crashes = crashes.count;
        statistics.last_crash = crashes.last.clone();
    }
}
