//! A solver as a user might write one.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{InterruptHandle, Result, SolverInfo, UnsatCore, Value};

/// It has only the methods that a solver must have.
pub(crate) struct Plain(pub(crate) AnySolver);

impl Solver for Plain {
    fn info(&self) -> &SolverInfo {
        self.0.info()
    }
    fn push(&mut self) -> Result<()> {
        self.0.push()
    }
    fn pop(&mut self) -> Result<()> {
        self.0.pop()
    }
    fn depth(&self) -> usize {
        self.0.depth()
    }
    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.0.assert_formula(formula)
    }
    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.0.check_assuming(assumptions)
    }
    fn model(&mut self) -> Result<Model> {
        self.0.model()
    }
    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.0.values(terms)
    }
    fn unsat_core(&mut self) -> Result<UnsatCore> {
        self.0.unsat_core()
    }
    fn reset(&mut self) -> Result<()> {
        self.0.reset()
    }
    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.0.set_timeout(timeout);
    }
    fn timeout(&self) -> Option<Duration> {
        self.0.timeout()
    }
    fn interrupt_handle(&self) -> InterruptHandle {
        self.0.interrupt_handle()
    }
}
