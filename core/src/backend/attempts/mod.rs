//! Further attempts at a check that takes long, which put the problem to the solver in other ways.

mod disposal;
mod logic_trial;
mod own_optimizer;
mod pacing;
mod plan;
mod race;
mod turns;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(super) use logic_trial::LogicTrial;
pub(super) use own_optimizer::own_optimizer;
pub(super) use plan::Plan;
pub(super) use race::Race;
pub(super) use turns::Turns;

use super::approach::Problem;
use super::crashes::CrashLog;
use super::link::Link;
use crate::time::Budget;
use crate::{Failure, FailureKind, Result, Verdict};

/// A way to share out the time between a first attempt and further ones.
pub(super) trait Attempts<E>: fmt::Debug + Send + Sync {
    /// Checks `problem` on `link`, which is prepared for it, and by `plan` if that takes long.
    /// Afterwards `link` is the one that has the answer, and no other works on it.
    fn check(&mut self, link: &mut Link<E>, problem: Problem<'_>, plan: Plan, watch: &Budget) -> Result<Verdict>;
}

fn is_decided(outcome: &Result<Verdict>) -> bool {
    matches!(outcome, Ok(Verdict::Sat | Verdict::Unsat))
}

/// The result of `attempt` on the solver called `name`. A panic counts as a crash of that, and gives `None`.
fn noting_panic<T>(name: &str, crashes: &CrashLog, attempt: impl FnOnce() -> T) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(attempt));
    outcome.inspect_err(|_| crashes.note(&Failure::new(name, FailureKind::Crashed, "it panicked").into())).ok()
}
