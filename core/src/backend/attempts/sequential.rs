//! Attempts one after another, for an engine that could not be stopped if it lost a race.

use std::time::{Duration, Instant};

use super::finiteness::Finiteness;
use super::plan::{Lengths, Plan};
use super::{Attempts, is_decided};
use crate::backend::approach::Problem;
use crate::backend::connection::Connection;
use crate::backend::engine::Engine;
use crate::time::Budget;
use crate::{Result, Verdict};

/// The main approach is the first one here, and loses its work whenever it gives way.
const LENGTHS: Lengths = Lengths {
    brief: Duration::from_millis(750),
    main: Duration::from_secs(60),
    finite: Duration::from_secs(2),
    main_beside_finite: Duration::from_secs(15),
};

const SHORTEST_FIRST_TURN: Duration = Duration::from_millis(250);

/// The first turn is this many times as long as the longest check so far, since the engine loses
/// what it has learnt at its end. Under a deadline, it leaves this many times its length or is not cut short.
const MARGIN: u32 = 4;

#[derive(Debug)]
pub(in crate::backend) struct SequentialAttempts {
    longest_check: Duration,
    has_handicap: bool,
    finiteness: Finiteness,
}

impl SequentialAttempts {
    /// With any [`handicap`](crate::Config::handicap), the first attempt misses its first turn.
    pub(in crate::backend) fn new(handicap: Option<Duration>) -> Self {
        Self { longest_check: Duration::ZERO, has_handicap: handicap.is_some(), finiteness: Finiteness::default() }
    }
}

impl<E: Engine> Attempts<E> for SequentialAttempts {
    fn check(
        &mut self,
        connection: &mut Connection<E>,
        problem: Problem<'_>,
        mut plan: Plan,
        budget: &Budget,
    ) -> Result<Verdict> {
        // An approach that would give up at once is not worth cutting the first one short.
        plan.finite.take_if(|_| !self.finiteness.is_mostly_finite(problem, budget));
        let first_turn =
            if self.has_handicap { Duration::ZERO } else { SHORTEST_FIRST_TURN.max(self.longest_check * MARGIN) };
        if plan.finite.or(plan.main).is_none() || budget.remaining().is_some_and(|left| left < first_turn * MARGIN) {
            return connection.check(problem, budget);
        }
        let start = Instant::now();
        let first = connection.approach;
        let outcome =
            match budget.try_within(Some(first_turn), |turn| connection.check(problem, turn)?.decided()).transpose() {
                Some(can_hold) => Verdict::from_decided(can_hold),
                // Each other approach delays the first, so only the likeliest is tried.
                None => {
                    let plan = Plan { brief: plan.main.into_iter().collect(), main: Some(first), ..plan };
                    plan.run(connection, problem, LENGTHS, budget)
                }
            };
        if is_decided(&outcome) {
            self.longest_check = self.longest_check.max(start.elapsed());
        } else if connection.approach != first {
            connection.start_over(first);
        }
        outcome
    }
}
