//! An engine's own optimiser, on an engine of its own.

use std::sync::Arc;
use std::time::Duration;

use super::on_new_engine;
use crate::SolverExt;
use crate::backend::crashes::CrashLog;
use crate::backend::engine::Engine;
use crate::backend::engine_solver::EngineSolver;
use crate::backend::settings::NewEngine;
use crate::solver::{MaxSat, OwnOptimizer};
use crate::time::Budget;

pub(in crate::backend) fn own_optimizer<E: Engine + 'static>(
    new_engine: NewEngine<E>,
    crashes: CrashLog,
    handicap: Option<Duration>,
) -> OwnOptimizer {
    let solve = move |problem: &MaxSat, budget: &Budget| {
        let outcome = on_new_engine(&new_engine, &crashes, |engine| {
            let mut solver = EngineSolver::new(engine);
            solver.assert_all(&problem.hard)?;
            solver.solve_max_sat(&problem.soft, budget)
        });
        outcome?.inspect_err(|error| crashes.note(error)).ok()
    };
    OwnOptimizer { solve: Arc::new(solve), handicap }
}
