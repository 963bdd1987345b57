//! The solver that a backend makes of its engine.

use super::bookkeeper::Bookkeeper;
use super::engine::Engine;
use super::engine_solver::EngineSolver;
use crate::solver::Starter;
use crate::time::Budget;
use crate::{Config, Result, Solver};

/// Makes a [`Solver`] of an [`Engine`].
///
/// It keeps the assertions itself, and tells the engine of them when a check needs it. So whenever
/// the engine's state is in doubt, it can restart the engine and tell it again.
#[derive(Debug)]
pub struct Driver<E> {
    solver: Bookkeeper<EngineSolver<E>>,
}

impl<E: Engine> Driver<E> {
    /// A solver with no assertions and no timeout, which makes one attempt at each check.
    pub fn new(engine: E) -> Self {
        Self { solver: Bookkeeper::new(EngineSolver::new(engine)) }
    }

    /// A solver with the timeout of `config`, whose other settings `engine` has.
    ///
    /// Unless it is to be [repeatable](Config::repeatable), a check that takes long gets a second
    /// attempt. That runs on another thread, with an engine from `new_engine`, which takes the place of
    /// this one if it wins. An engine that cannot be interrupted makes its attempts in turns.
    pub fn configured(engine: E, config: &Config, new_engine: impl Fn() -> Result<E> + Send + Sync + 'static) -> Self
    where
        E: 'static,
    {
        Self { solver: Bookkeeper::new(EngineSolver::configured(engine, config, new_engine)) }
    }

    /// The [starter](Solver::starter) for a backend whose solvers come from `start`. That is given the
    /// config that this one began with, and later changes to the settings are then made again.
    pub fn starter_from<S: Solver + 'static>(
        &self,
        start: impl Fn(&Config) -> Result<S> + Send + Sync + 'static,
    ) -> Starter {
        let config = self.solver.inner().settings.initial().clone();
        self.solver.starter_from(move || start(&config))
    }

    /// Ends second attempts, for an engine that holds something that a new one would lack.
    #[doc(hidden)]
    pub fn keep_engine(&mut self) {
        self.solver.inner_mut().keep_engine();
    }

    /// The engine.
    pub fn engine(&self) -> &E {
        &self.solver.inner().connection.engine.own
    }

    /// Tells the engine of all assertions that have no label, and lets `action` use it. The action must leave
    /// the stack alone, and also the last check's model and core.
    pub fn query_engine<T>(&mut self, action: impl FnOnce(&mut E, &Budget) -> Result<T>) -> Result<T> {
        self.with_engine(true, action)
    }

    /// [`Driver::query_engine`] for an action after which the last check's model and core are gone.
    pub fn command_engine<T>(&mut self, action: impl FnOnce(&mut E, &Budget) -> Result<T>) -> Result<T> {
        self.with_engine(false, action)
    }

    /// [`Driver::query_engine`] if the action `keeps_answer`, and else [`Driver::command_engine`].
    pub fn with_engine<T>(
        &mut self,
        keeps_answer: bool,
        action: impl FnOnce(&mut E, &Budget) -> Result<T>,
    ) -> Result<T> {
        self.solver.inner_mut().with_engine(keeps_answer, action)
    }
}

impl<E: Engine> Solver for Driver<E> {
    crate::forward_solver!(self => self.solver);
}
