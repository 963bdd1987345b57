//! When a second attempt starts, going by how the earlier ones did.

use std::time::Duration;

use crate::time::Worker;

/// A check that ends within this has no second attempt. It grows while those only take up a core.
const SHORTEST_HEAD_START: Duration = Worker::NAP;
const LONGEST_HEAD_START: Duration = Duration::from_millis(400);

/// What may turn out to be wasted is kept to one part in this many of the time of the checks.
const PARTS: u32 = 4;

/// So much may be waited in vain beyond that part.
const FREE_WAITING: Duration = Duration::from_millis(250);

#[derive(Debug)]
pub(super) struct HeadStartPolicy {
    usual_head_start: Duration,
    /// The checks in a row that second attempts have decided, and their time.
    wins: u32,
    time_of_wins: Duration,
    time_of_checks: Duration,
    vain_waiting: Duration,
}

impl Default for HeadStartPolicy {
    fn default() -> Self {
        Self {
            usual_head_start: SHORTEST_HEAD_START,
            wins: 0,
            time_of_wins: Duration::ZERO,
            time_of_checks: Duration::ZERO,
            vain_waiting: Duration::ZERO,
        }
    }
}

impl HeadStartPolicy {
    pub(super) fn head_start(&self) -> Duration {
        match self.wins {
            0 => self.usual_head_start,
            // A first attempt that loses must start from nothing, and so may lose every time, though
            // its later checks would be quick. Now and then it gets the time to show that.
            wins if wins.is_power_of_two() => SHORTEST_HEAD_START.max(self.time_of_wins / PARTS),
            _ => Duration::ZERO,
        }
    }

    /// Whether to wait for a second attempt after the first has given up.
    pub(super) fn can_afford_to_wait(&self) -> bool {
        self.vain_waiting < FREE_WAITING + self.time_of_checks / PARTS
    }

    pub(super) fn note_answer_of_first(&mut self, time: Duration) {
        if time > self.usual_head_start {
            self.usual_head_start = LONGEST_HEAD_START.min(self.usual_head_start * 2);
        }
        self.wins = 0;
        self.time_of_wins = Duration::ZERO;
        self.time_of_checks += time;
    }

    pub(super) fn note_win_of_second(&mut self, time: Duration) {
        self.usual_head_start = SHORTEST_HEAD_START;
        self.wins = self.wins.saturating_add(1);
        self.time_of_wins += time;
        self.time_of_checks += time;
        self.vain_waiting = Duration::ZERO;
    }

    pub(super) fn note_vain_wait(&mut self, time: Duration) {
        self.vain_waiting += time;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    #[test]
    fn a_first_attempt_that_keeps_losing_gets_ever_longer_chances_at_a_bounded_cost() {
        let mut policy = HeadStartPolicy::default();
        let mut head_starts = Vec::new();
        for _ in 0..100 {
            head_starts.push(policy.head_start());
            policy.note_win_of_second(policy.head_start() + SECOND);
        }
        assert!(head_starts.iter().max() > Some(&(15 * SECOND)));
        assert!(head_starts.iter().sum::<Duration>() < 50 * SECOND);
    }

    #[test]
    fn waiting_in_vain_is_kept_to_a_part_of_the_time() {
        let mut policy = HeadStartPolicy::default();
        let mut waits = 0;
        for _ in 0..1000 {
            if policy.can_afford_to_wait() {
                waits += 1;
                policy.note_vain_wait(SECOND);
            }
            policy.note_answer_of_first(SECOND / 100);
        }
        assert_eq!(waits, 3);
    }
}
