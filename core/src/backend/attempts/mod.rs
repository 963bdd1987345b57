//! Further attempts at a check that takes long, which put the problem to the solver in other ways.

mod disposal;
mod finiteness;
mod head_start;
mod logic_trial;
mod own_optimizer;
mod parallel;
mod plan;
mod sequential;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(super) use logic_trial::LogicTrial;
pub(super) use own_optimizer::own_optimizer;
pub(super) use parallel::ParallelAttempts;
pub(super) use plan::Plan;
pub(super) use sequential::SequentialAttempts;

use super::approach::Problem;
use super::crashes::CrashLog;
use super::engine::Engine;
use super::settings::NewEngine;
use crate::backend::connection::Connection;
use crate::time::Budget;
use crate::{Failure, FailureKind, Result, Verdict};

/// A way to share out the time between a first attempt and further ones.
pub(super) trait Attempts<E>: fmt::Debug + Send + Sync {
    /// Checks `problem` on `connection`, which is prepared for it, and by `plan` if that takes long.
    /// Afterwards `connection` is the one that has the answer, and no other works on it.
    fn check(
        &mut self,
        connection: &mut Connection<E>,
        problem: Problem<'_>,
        plan: Plan,
        budget: &Budget,
    ) -> Result<Verdict>;
}

pub(super) fn is_decided(outcome: &Result<Verdict>) -> bool {
    matches!(outcome, Ok(Verdict::Sat | Verdict::Unsat))
}

/// What `work` makes of a new engine. `None` if there is none, or if it panics, which counts as a crash.
fn on_new_engine<E: Engine, T>(new_engine: &NewEngine<E>, crashes: &CrashLog, work: impl FnOnce(E) -> T) -> Option<T> {
    let engine = new_engine().inspect_err(|error| crashes.note(error)).ok()?;
    let name = engine.info().name.clone();
    let outcome = catch_unwind(AssertUnwindSafe(|| work(engine)));
    outcome.inspect_err(|_| crashes.note(&Failure::new(&name, FailureKind::Crashed, "it panicked").into())).ok()
}
