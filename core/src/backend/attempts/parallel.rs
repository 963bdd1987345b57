//! A second attempt on an engine and a thread of its own, while the first goes on undisturbed.

use std::fmt;
use std::time::{Duration, Instant};

use super::disposal::EngineDisposal;
use super::head_start::HeadStartPolicy;
use super::plan::{Lengths, Plan};
use super::{Attempts, is_decided, on_new_engine};
use crate::backend::approach::Problem;
use crate::backend::connection::Connection;
use crate::backend::engine::Engine;
use crate::backend::settings::NewEngine;
use crate::time::{Budget, Race, Worker};
use crate::{FailureKind, Result, UnknownReason, Verdict};

/// An approach that suits a problem mostly decides it at once.
const LENGTHS: Lengths = Lengths {
    brief: Duration::from_millis(500),
    main: Duration::from_secs(10),
    finite: Duration::from_secs(2),
    main_beside_finite: Duration::from_secs(1),
};

/// After the first attempt has given up, the second may go on for this many times as long, and at
/// least this long. It might never end, and a verifier's failed proofs must come back soon.
const WAIT_PER_FIRST: u32 = 4;
const SHORTEST_WAIT: Duration = Duration::from_secs(1);

pub(in crate::backend) struct ParallelAttempts<E> {
    new_engine: NewEngine<E>,
    worker: Worker,
    policy: HeadStartPolicy,
    disposal: EngineDisposal,
    /// See [`Config::handicap`](crate::Config::handicap).
    handicap: Option<Duration>,
}

/// A second attempt that has ended.
struct Second<E> {
    connection: Connection<E>,
    outcome: Result<Verdict>,
}

impl<E: Engine + 'static> ParallelAttempts<E> {
    pub(in crate::backend) fn new(new_engine: NewEngine<E>, handicap: Option<Duration>) -> Self {
        Self {
            new_engine,
            worker: Worker::default(),
            policy: HeadStartPolicy::default(),
            disposal: EngineDisposal::default(),
            handicap,
        }
    }

    /// A race in which a second attempt at `problem` starts after the head start of the `first`.
    fn start_race(
        &mut self,
        first: &Connection<E>,
        problem: Problem<'_>,
        plan: Plan,
        budget: &Budget,
    ) -> Race<Option<Second<E>>> {
        let (stack, assumptions) = (problem.stack.clone(), problem.assumptions.to_vec());
        let (new_engine, crashes, backlog) = (self.new_engine.clone(), first.crashes.clone(), self.disposal.backlog());
        let helper = first.engine.helper.clone();
        let attempt = move |budget: &Budget| {
            budget.poll_until(|| backlog.has_room()).ok()?;
            on_new_engine(&new_engine, &crashes, |engine| {
                let mut connection = Connection::new(engine, helper, crashes.clone());
                let problem = Problem { stack: &stack, assumptions: &assumptions };
                let outcome = plan.run(&mut connection, problem, LENGTHS, budget);
                Second { connection, outcome }
            })
        };
        let is_win = |second: &Option<Second<E>>| second.as_ref().is_some_and(|second| is_decided(&second.outcome));
        let mut race = Race::new(budget, is_win);
        // If no thread can be had, the first attempt is the only one.
        let _ = race.enter(&mut self.worker, self.policy.head_start(), attempt);
        race
    }
}

impl<E: Engine + 'static> Attempts<E> for ParallelAttempts<E> {
    fn check(
        &mut self,
        first: &mut Connection<E>,
        problem: Problem<'_>,
        plan: Plan,
        budget: &Budget,
    ) -> Result<Verdict> {
        let start = Instant::now();
        let race = self.start_race(first, problem, plan, budget);
        if self.handicap.is_some() {
            race.wait_for_all(&budget.slice(self.handicap));
        }
        let outcome = first.check(problem, race.own_budget());
        let time_of_first = start.elapsed();
        let is_waiting = has_given_up(&outcome) && self.policy.can_afford_to_wait();
        if is_waiting {
            race.wait_for_all(&budget.slice(Some(SHORTEST_WAIT.max(time_of_first * WAIT_PER_FIRST))));
        }
        if let Some(mut second) = race.finish().pop().flatten() {
            if is_decided(&second.outcome) && !is_decided(&outcome) {
                self.policy.note_win_of_second(start.elapsed());
                std::mem::swap(first, &mut second.connection);
                self.disposal.dispose_of(second.connection, budget);
                return second.outcome;
            }
            self.disposal.dispose_of(second.connection, budget);
            if let (Ok(one @ (Verdict::Sat | Verdict::Unsat)), Ok(other @ (Verdict::Sat | Verdict::Unsat))) =
                (&outcome, &second.outcome)
                && one != other
            {
                first.start_afresh();
                let message =
                    format!("it contradicts itself, with {one} in one attempt at a check and {other} in another");
                return Err(first.failure(FailureKind::Protocol, message));
            }
        }
        if is_waiting {
            self.policy.note_vain_wait(start.elapsed() - time_of_first);
        }
        self.policy.note_answer_of_first(time_of_first);
        outcome
    }
}

fn has_given_up(outcome: &Result<Verdict>) -> bool {
    matches!(outcome, Ok(Verdict::Unknown(UnknownReason::Incomplete(_) | UnknownReason::OutOfMemory)))
}

impl<E> fmt::Debug for ParallelAttempts<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParallelAttempts").field("policy", &self.policy).finish_non_exhaustive()
    }
}
