//! A second attempt on an engine and a thread of its own, while the first goes on undisturbed.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::disposal::{Backlog, Disposal};
use super::pacing::Pacing;
use super::plan::{Lengths, Plan};
use super::{Attempts, is_decided, noting_panic};
use crate::backend::approach::{Approach, Problem};
use crate::backend::crashes::CrashLog;
use crate::backend::engine::Engine;
use crate::backend::ledger::Ledger;
use crate::backend::link::Link;
use crate::time::Budget;
use crate::time::{Alarm, StopOnDrop};
use crate::{Bool, Failure, FailureKind, Result, UnknownReason, Verdict};

/// An approach that suits a problem mostly decides it at once.
const LENGTHS: Lengths = Lengths { brief: Duration::from_millis(500), main: Duration::from_secs(10) };

/// After the first attempt has given up, the second may go on for this many times as long, and at
/// least this long. It might never end, and a verifier's failed proofs must come back soon.
const WAIT_PER_FIRST: u32 = 4;
const SHORTEST_WAIT: Duration = Duration::from_secs(1);

/// How often that wait looks for an interrupt.
const PULSE: Duration = Duration::from_millis(5);

pub(in crate::backend) struct Race<E> {
    alarm: Alarm<Challenge, Second<E>>,
    pacing: Pacing,
    disposal: Disposal,
    /// See [`Config::handicap`](crate::Config::handicap).
    handicap: Option<Duration>,
}

/// What the second attempt is given.
struct Challenge {
    ledger: Arc<Ledger>,
    assumptions: Vec<Bool>,
    plan: Plan,
    watch: Budget,
    first_watch: Budget,
    backlog: Backlog,
    crashes: CrashLog,
}

/// A second attempt that has ended.
struct Second<E> {
    link: Link<E>,
    outcome: Result<Verdict>,
}

impl<E: Engine + 'static> Race<E> {
    pub(in crate::backend) fn new(
        new_engine: impl Fn() -> Result<E> + Send + Sync + 'static,
        handicap: Option<Duration>,
    ) -> Self {
        let alarm = Alarm::new(move |challenge: Challenge| {
            challenge.backlog.await_room(&challenge.watch).ok()?;
            let engine = new_engine().inspect_err(|error| challenge.crashes.note(error)).ok()?;
            let (name, crashes) = (engine.info().name.clone(), challenge.crashes.clone());
            noting_panic(&name, &crashes, || challenge.take_up(engine))
        });
        Self { alarm, pacing: Pacing::default(), disposal: Disposal::default(), handicap }
    }

    /// Has the second attempt start now, and gives it up to `longest` to end by itself.
    fn await_second(&mut self, longest: Duration, watch: &Budget) {
        let start = Instant::now();
        self.alarm.ring_now();
        while !self.alarm.ends_within(PULSE.min(longest)) && watch.proceed().is_ok() && start.elapsed() < longest {}
    }
}

impl Challenge {
    fn take_up<E: Engine>(self, engine: E) -> Second<E> {
        let mut link = Link::new(engine, self.crashes);
        let problem = Problem { ledger: &self.ledger, assumptions: &self.assumptions };
        let outcome = self.plan.run(&mut link, problem, LENGTHS, &self.watch);
        if is_decided(&outcome) {
            self.first_watch.interrupt();
        }
        Second { link, outcome }
    }
}

impl<E: Engine + 'static> Attempts<E> for Race<E> {
    fn check(&mut self, link: &mut Link<E>, problem: Problem<'_>, plan: Plan, watch: &Budget) -> Result<Verdict> {
        let start = Instant::now();
        let second_watch = StopOnDrop(watch.with_own_interrupt());
        let challenge = Challenge {
            ledger: problem.ledger.clone(),
            assumptions: problem.assumptions.to_vec(),
            plan,
            watch: second_watch.0.clone(),
            first_watch: watch.clone(),
            backlog: self.disposal.backlog(),
            crashes: link.crashes.clone(),
        };
        self.alarm.set(self.pacing.head_start(), challenge);
        if let Some(handicap) = self.handicap {
            self.await_second(handicap, watch);
        }
        let outcome = link.check(problem, watch);
        let time_of_first = start.elapsed();
        let is_waiting = has_given_up(&outcome) && self.pacing.can_afford_to_wait();
        if is_waiting {
            self.await_second(SHORTEST_WAIT.max(time_of_first * WAIT_PER_FIRST), watch);
        }
        drop(second_watch);
        if let Some(mut second) = self.alarm.finish() {
            if is_decided(&second.outcome) && !is_decided(&outcome) {
                self.pacing.note_win_of_second(start.elapsed());
                std::mem::swap(link, &mut second.link);
                self.disposal.dispose_of(second.link, watch);
                return second.outcome;
            }
            self.disposal.dispose_of(second.link, watch);
            if let (Ok(first @ (Verdict::Sat | Verdict::Unsat)), Ok(second @ (Verdict::Sat | Verdict::Unsat))) =
                (&outcome, &second.outcome)
                && first != second
            {
                link.start_over(Approach::usual(link.engine.abilities()));
                let message =
                    format!("it contradicts itself, with {first} in one attempt at a check and {second} in another");
                return Err(Failure::new(&link.engine.info().name, FailureKind::Protocol, message).into());
            }
        }
        if is_waiting {
            self.pacing.note_vain_wait(start.elapsed() - time_of_first);
        }
        self.pacing.note_answer_of_first(time_of_first);
        outcome
    }
}

fn has_given_up(outcome: &Result<Verdict>) -> bool {
    matches!(outcome, Ok(Verdict::Unknown(UnknownReason::Incomplete(_) | UnknownReason::OutOfMemory)))
}

impl<E> fmt::Debug for Race<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Race").field("pacing", &self.pacing).finish_non_exhaustive()
    }
}
