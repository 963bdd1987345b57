//! A copy of [`crate::Solver`] for `enum_dispatch`, which cannot see a trait of another crate.
//!
//! The macro writes `impl Solver for AnySolver` from this copy, and there the name means the real
//! trait. A provided method that is missing here would silently not be passed on, so the lint on
//! `AnySolver` refuses that.

use std::time::Duration;

use crate::backend::{Budget, OwnOptimizer, Starter};
use crate::{Assertion, Query, Statistics, UncheckedProof};
use crate::{Bool, InterruptHandle, Model, Result, Setting, SolverInfo, Term, UnsatCore, Value, Verdict};

#[enum_dispatch::enum_dispatch]
#[expect(dead_code, reason = "only the macro reads it")]
trait Solver {
    fn info(&self) -> &SolverInfo;
    fn push(&mut self) -> Result<()>;
    fn pop(&mut self) -> Result<()>;
    fn depth(&self) -> usize;
    fn assert_formula(&mut self, formula: &Bool) -> Result<()>;
    fn assert_labelled_formula(&mut self, label: &str, formula: &Bool) -> Result<()>;
    fn assertions(&self) -> Result<&[Assertion]>;
    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict>;
    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict>;
    fn model(&mut self) -> Result<Model>;
    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>>;
    fn candidate_model(&mut self) -> Result<Model>;
    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>>;
    fn unsat_core(&mut self) -> Result<UnsatCore>;
    fn core_labels(&mut self) -> Result<Vec<String>>;
    fn minimal_core_labels(&mut self) -> Result<Vec<String>>;
    fn refuted_formulas(&self) -> Result<Vec<Bool>>;
    fn own_proof(&mut self, formulas: &[Bool]) -> Result<UncheckedProof>;
    fn statistics(&mut self) -> Result<Statistics>;
    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>>;
    fn reset(&mut self) -> Result<()>;
    fn configure(&mut self, setting: &Setting) -> Result<()>;
    fn set_timeout(&mut self, timeout: Option<Duration>);
    fn timeout(&self) -> Option<Duration>;
    fn interrupt_handle(&self) -> InterruptHandle;
    fn own_optimizer(&self) -> Option<OwnOptimizer>;
    fn starter(&self) -> Option<Starter>;
}
