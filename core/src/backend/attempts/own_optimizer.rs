//! An engine's own optimiser, on an engine of its own.

use std::sync::Arc;
use std::time::Duration;

use super::noting_panic;
use crate::backend::bare_driver::BareDriver;
use crate::backend::crashes::CrashLog;
use crate::backend::engine::Engine;
use crate::solver::{MaxSat, OwnOptimizer};
use crate::time::Budget;
use crate::{Result, SolverExt};

pub(in crate::backend) fn own_optimizer<E: Engine>(
    new_engine: impl Fn() -> Result<E> + Send + Sync + 'static,
    crashes: CrashLog,
    handicap: Option<Duration>,
) -> OwnOptimizer {
    let solve = move |problem: &MaxSat, watch: &Budget| {
        let engine = new_engine().inspect_err(|error| crashes.note(error)).ok()?;
        let name = engine.info().name.clone();
        let outcome = noting_panic(&name, &crashes, || {
            let mut driver = BareDriver::new(engine);
            driver.assert_all(&problem.hard)?;
            driver.grant_wishes(&problem.soft, watch)
        });
        outcome?.inspect_err(|error| crashes.note(error)).ok()
    };
    OwnOptimizer { solve: Arc::new(solve), handicap }
}
