//! A solver's own search for the best set of wishes, as a second attempt beside the portable one.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::alarm::Alarm;
use super::noting_panic;
use super::pacing::SHORTEST_HEAD_START;
use super::race::StopOnDrop;
use crate::backend::bare_driver::BareDriver;
use crate::backend::crashes::CrashLog;
use crate::backend::engine::{Engine, Wish};
use crate::backend::watch::Watch;
use crate::{BigInt, Bool, Model, Result, SolverExt};

/// A way to run a solver's own optimiser on another thread. See [`Solver::own_optimizer`](crate::Solver::own_optimizer).
#[derive(Clone)]
#[doc(hidden)]
pub struct OwnOptimizer {
    solve: Arc<Solve>,
    /// See [`Config::handicap`](crate::Config::handicap).
    handicap: Option<Duration>,
}

/// It gives `None` if it fails, since the portable search goes on all the same.
type Solve = dyn Fn(&MaxSat, &Watch) -> Option<Solution> + Send + Sync;

/// Formulas that must hold, and others that should.
pub(crate) struct MaxSat {
    pub(crate) premises: Vec<Bool>,
    pub(crate) wishes: Vec<Wish>,
}

pub(crate) struct Solution {
    pub(crate) model: Model,
    /// The total weight of the wishes that fail in it, which is said to be the least.
    pub(crate) unmet_weight: BigInt,
}

struct Challenge {
    problem: MaxSat,
    watch: Watch,
    first_watch: Watch,
}

impl OwnOptimizer {
    pub(in crate::backend) fn new<E: Engine>(
        new_engine: impl Fn() -> Result<E> + Send + Sync + 'static,
        crashes: CrashLog,
        handicap: Option<Duration>,
    ) -> Self {
        let solve = move |problem: &MaxSat, watch: &Watch| {
            let engine = new_engine().inspect_err(|error| crashes.note(error)).ok()?;
            let name = engine.info().name.clone();
            let outcome = noting_panic(&name, &crashes, || {
                let mut driver = BareDriver::new(engine);
                driver.assert_all(&problem.premises)?;
                driver.grant_wishes(&problem.wishes, watch)
            });
            outcome?.inspect_err(|error| crashes.note(error)).ok()
        };
        Self { solve: Arc::new(solve), handicap }
    }

    /// Does `work`, and takes up `problem` if that is slow. A solution interrupts `watch`, whose
    /// deadline holds for both.
    pub(crate) fn race<T>(&self, problem: MaxSat, watch: &Watch, work: impl FnOnce() -> T) -> (T, Option<Solution>) {
        let solve = self.solve.clone();
        let mut alarm = Alarm::new(move |challenge: Challenge| {
            let solution = solve(&challenge.problem, &challenge.watch)?;
            if !challenge.problem.agrees_with(&solution) {
                return None;
            }
            challenge.first_watch.interrupt();
            Some(solution)
        });
        let own_watch = StopOnDrop(watch.with_own_interrupt());
        alarm.set(SHORTEST_HEAD_START, Challenge { problem, watch: own_watch.0.clone(), first_watch: watch.clone() });
        if let Some(handicap) = self.handicap {
            alarm.ring_now();
            alarm.ends_within(handicap);
        }
        let outcome = work();
        drop(own_watch);
        (outcome, alarm.finish())
    }
}

impl MaxSat {
    /// Whether the evaluator finds all that `solution` says of its model to be true.
    fn agrees_with(&self, solution: &Solution) -> bool {
        let formulas: Vec<_> = self.wishes.iter().map(|wish| wish.formula.clone()).collect();
        let Ok((premises, wishes)) = solution.model.eval(&(&self.premises, &formulas)) else { return false };
        let unmet = self.wishes.iter().zip(wishes).filter(|(_, holds)| !holds);
        !premises.contains(&false) && unmet.map(|(wish, _)| &wish.weight).sum::<BigInt>() == solution.unmet_weight
    }
}

impl fmt::Debug for OwnOptimizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnOptimizer").finish_non_exhaustive()
    }
}
