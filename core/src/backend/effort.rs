//! The driver's own figures for a check.

use std::time::Duration;

use crate::Statistics;

/// What one engine was put through since the user's last check began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Effort {
    pub(super) preparing_time: Duration,
    pub(super) solving_time: Duration,
    pub(super) restarts: usize,
    pub(super) formulas_sent: usize,
    pub(super) checks: usize,
    pub(super) is_second_attempt: bool,
}

impl Effort {
    /// Whether the engine has done nothing since `earlier` that its own counters would show.
    pub(super) fn is_as_at(self, earlier: Self) -> bool {
        self.checks == earlier.checks && self.restarts == earlier.restarts
    }

    pub(super) fn statistics(self, solver: &str) -> Statistics {
        Statistics {
            preparing_time: self.preparing_time,
            solving_time: self.solving_time,
            restarts: self.restarts,
            formulas_sent: self.formulas_sent,
            is_from_second_attempt: self.is_second_attempt,
            ..Statistics::new(solver)
        }
    }
}
