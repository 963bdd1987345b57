//! The one implementation of `Solver` over an engine.

use std::time::Duration;

use super::answer::{Answer, ModelKind, Retrieved};
use super::connection::Connection;
use super::engine::Engine;
use super::ledger::Ledger;
use super::watch::Watch;
use crate::{Bool, InterruptHandle, Model, Result, Solver, SolverInfo, Term, UnsatCore, Value, Verdict};

/// Makes a [`Solver`] of an [`Engine`].
///
/// It keeps the assertions itself, and tells the engine of them when a check needs it. So whenever
/// the engine's state is in doubt, it can restart the engine and tell it again.
#[derive(Debug)]
pub struct Driver<E> {
    connection: Connection<E>,
    ledger: Ledger,
    retrieved: Retrieved,
}

impl<E: Engine> Driver<E> {
    /// A solver with no assertions and no timeout.
    pub fn new(engine: E) -> Self {
        Self { connection: Connection::new(engine), ledger: Ledger::default(), retrieved: Retrieved::default() }
    }

    /// The engine.
    pub fn engine(&self) -> &E {
        self.connection.engine()
    }

    /// Tells the engine of all assertions, and lets `action` use it. The action must leave the
    /// stack alone, and also the last check's model and core.
    pub fn query_engine<T>(&mut self, action: impl FnOnce(&mut E, &Watch) -> Result<T>) -> Result<T> {
        if self.ledger.has_verdict() {
            self.connection.with_engine(&self.ledger, action)
        } else {
            self.command_engine(action)
        }
    }

    /// [`Driver::query_engine`] for an action after which the last check's model and core are gone.
    pub fn command_engine<T>(&mut self, action: impl FnOnce(&mut E, &Watch) -> Result<T>) -> Result<T> {
        self.ledger.begin_check(&[], self.connection.engine().info())?;
        self.connection.with_engine(&self.ledger, action)
    }

    /// [`Driver::query_engine`] if the action `keeps_answer`, and else [`Driver::command_engine`].
    pub fn with_engine<T>(
        &mut self,
        keeps_answer: bool,
        action: impl FnOnce(&mut E, &Watch) -> Result<T>,
    ) -> Result<T> {
        if keeps_answer { self.query_engine(action) } else { self.command_engine(action) }
    }

    fn answer(&mut self) -> Answer<'_, E> {
        Answer { connection: &mut self.connection, ledger: &mut self.ledger, retrieved: &mut self.retrieved }
    }
}

impl<E: Engine> Solver for Driver<E> {
    fn info(&self) -> &SolverInfo {
        self.engine().info()
    }

    fn push(&mut self) -> Result<()> {
        self.ledger.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.ledger.pop()
    }

    fn depth(&self) -> usize {
        self.ledger.depth()
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.ledger.assert(formula, self.connection.engine().info())
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.retrieved.forget_model();
        self.ledger.begin_check(assumptions, self.connection.engine().info())?;
        self.connection.shed_popped_formulas(self.ledger.formulas().len() + assumptions.len());
        let verdict = self.connection.check(&self.ledger, assumptions)?;
        self.ledger.end_check(assumptions, &verdict);
        Ok(verdict)
    }

    fn model(&mut self) -> Result<Model> {
        self.answer().model(ModelKind::Satisfying)
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.answer().values(ModelKind::Satisfying, terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.answer().model(ModelKind::Candidate)
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.answer().values(ModelKind::Candidate, terms)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        self.answer().core()
    }

    fn reset(&mut self) -> Result<()> {
        self.ledger.reset();
        self.connection.start_over();
        self.retrieved = Retrieved::default();
        Ok(())
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.connection.timeout = timeout;
    }

    fn timeout(&self) -> Option<Duration> {
        self.connection.timeout
    }

    fn interrupt_handle(&self) -> InterruptHandle {
        if self.info().can_interrupt { self.connection.interrupter.handle() } else { InterruptHandle::new(|| ()) }
    }
}
