//! Chooses between an engine's general logic and its narrow one, by timing a run of checks in each.
//!
//! Either can be many times as fast as the other, and the formulas do not show which. The checks may
//! each be too short for a second attempt, so the engine is restarted in the other logic between two.

use std::time::Duration;

/// Checks are compared in samples of at least this long and this many, and of a part of the time so far.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(60);
const FEWEST_CHECKS: u32 = 3;
const PARTS: u32 = 8;

/// Checks that are quicker than this are not worth a restart.
const QUICK_CHECK: Duration = Duration::from_millis(2);

/// Problems tend to grow, so the other logic is only tried again once checks take this many times
/// as long as they last did there.
const SLOWDOWN: u32 = 6;

#[derive(Debug, Default)]
pub(in crate::backend) struct LogicTrial {
    is_narrow: bool,
    /// The current logic has had no whole sample since it took over.
    is_on_trial: bool,
    /// The mean time of a check in the last sample of the other logic; zero if it had none.
    mean_of_other: Duration,
    sample: Sample,
    total: Duration,
}

#[derive(Debug, Default)]
struct Sample {
    checks: u32,
    time: Duration,
}

impl LogicTrial {
    pub(in crate::backend) fn prefers_narrow_logic(&self) -> bool {
        self.is_narrow
    }

    /// Notes a check that the engine did not have to be restarted for.
    pub(in crate::backend) fn note_check(&mut self, time: Duration) {
        self.total += time;
        self.sample.checks += 1;
        self.sample.time += time;
        if self.sample.checks >= FEWEST_CHECKS && (self.sample.time >= self.length_of_sample() || self.is_failing()) {
            let sample = std::mem::take(&mut self.sample);
            self.judge(sample.time / sample.checks);
        }
    }

    fn length_of_sample(&self) -> Duration {
        SHORTEST_SAMPLE.max(self.total / PARTS)
    }

    /// Whether a logic on trial is so far behind that the rest of its sample would be wasted.
    fn is_failing(&self) -> bool {
        self.is_on_trial && self.sample.time > self.mean_of_other * self.sample.checks * 2
    }

    fn judge(&mut self, mean: Duration) {
        let tolerated =
            if self.is_on_trial { self.mean_of_other } else { QUICK_CHECK.max(self.mean_of_other * SLOWDOWN) };
        let is_too_slow = mean > tolerated;
        // A logic that fails its trial gives way to one that has had its own.
        self.is_on_trial = is_too_slow && !self.is_on_trial;
        if is_too_slow {
            self.is_narrow = !self.is_narrow;
            self.mean_of_other = mean;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time of 2,000 checks, if each takes so many microseconds in the two logics.
    fn total(general: u64, narrow: u64) -> Duration {
        let mut trial = LogicTrial::default();
        for _ in 0..2000 {
            trial.note_check(Duration::from_micros(if trial.prefers_narrow_logic() { narrow } else { general }));
        }
        trial.total
    }

    #[test]
    fn a_long_run_takes_about_the_time_of_the_better_logic() {
        for (general, narrow) in [(40_000, 3000), (3000, 40_000), (3000, 4000), (4000, 3000)] {
            let best = Duration::from_micros(2000 * general.min(narrow));
            assert!(total(general, narrow) < best * 11 / 10, "{general} {narrow}");
        }
    }

    #[test]
    fn quick_checks_are_left_alone() {
        assert_eq!(total(500, 100), Duration::from_secs(1));
    }
}
