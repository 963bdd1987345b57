//! How the driver gets the model, the values and the core of its last check.

mod facts;
mod partial_model;
mod symbols;
mod value_finder;

use std::sync::Arc;

use partial_model::{PartialModel, Wanted};
use symbols::Symbols;
use value_finder::ValueFinder;

use super::EngineSolver;
use crate::backend::engine::Engine;
use crate::collections::{HashSet, IndexSet};
use crate::encode::Capability;
use crate::search::same_values;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::time::Budget;
use crate::{Bool, Error, Expr, FailureKind, Feature, Misuse, Model, Op, Result, Sort, Term, UnsatCore, Value};
use crate::{Verdict, and};

/// Which model of the last check is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ModelKind {
    /// The one that goes with sat.
    Satisfying,
    /// What the solver had when it gave up, in which assertions may be false.
    Candidate,
}

/// What the driver keeps from one question to the next.
#[derive(Debug, Default)]
pub(super) struct AnswerCache {
    symbols: Symbols,
    /// `None` until a value of the last check is asked for.
    partial_model: Option<PartialModel>,
    /// `None` until the core of the last check is asked for. cvc5 1.4 can hang if it is asked twice.
    core: Option<UnsatCore>,
}

impl AnswerCache {
    pub(super) fn forget_check(&mut self) {
        self.partial_model = None;
        self.core = None;
    }
}

impl<E: Engine> EngineSolver<E> {
    pub(super) fn read_model(&mut self, kind: ModelKind) -> Result<Model> {
        self.fetch(kind, &Wanted::Everything)?;
        let partial_model = self.partial_model();
        if !partial_model.has_retried_unread && partial_model.model.unread_variables().next().is_some() {
            partial_model.has_retried_unread = true;
            // The rest of the model is of use even if this fails, and evaluating tells what is missing.
            let _ = self.value_finder(kind)?.fill_unread_variables();
        }
        Ok(self.partial_model().model.clone())
    }

    pub(super) fn read_values(&mut self, kind: ModelKind, terms: &[Term]) -> Result<Vec<Value>> {
        self.fetch(kind, &Wanted::for_values_of(terms))?;
        match self.partial_model().model.eval(terms) {
            Err(Error::Undecided(_)) => self.value_finder(kind)?.values(terms),
            outcome => outcome,
        }
    }

    pub(super) fn read_core(&mut self) -> Result<UnsatCore> {
        let assumptions = self.stack.require_unsat()?.to_vec();
        if assumptions.is_empty() {
            return Ok(UnsatCore::default());
        }
        if let Some(core) = &self.cache.core {
            return Ok(core.clone());
        }
        if !self.connection.has_answer() {
            self.repeat_check(&assumptions, Verdict::Unsat)?;
        }
        let is_member = self.connection.core(&Budget::new(self.timeout)).inspect_err(|_| self.start_over())?;
        let mut seen = HashSet::default();
        let mut core = Vec::new();
        for (position, assumption) in self.assumptions.iter().enumerate() {
            // An assumption that the engine says nothing of may be needed.
            let is_needed = is_member.get(position).copied().unwrap_or(true);
            if is_needed && seen.insert(assumption.term()) {
                core.push(assumption.clone());
            }
        }
        Ok(self.cache.core.insert(core.into_iter().collect()).clone())
    }

    /// Fails if the assertions are false in the model that was read from their encoding.
    pub(super) fn verify_encoded_model(&mut self) -> Result<()> {
        let outcome = self.fetch(ModelKind::Satisfying, &Wanted::Everything);
        outcome.inspect_err(|_| Arc::make_mut(&mut self.stack).forget_check())
    }

    /// Has the solver's own engine take the formulas as they are, and find the answer of the last check again.
    pub(super) fn return_to_own_engine(&mut self) -> Result<()> {
        if self.stack.require_sat().is_ok() {
            self.fetch(ModelKind::Satisfying, &Wanted::Everything)?;
        }
        self.start_over();
        let attempts = self.attempts.take();
        let outcome = match (self.stack.require_sat(), self.stack.require_unsat()) {
            (Ok(assumptions), _) => self.regain_model(&Vec::from(assumptions)),
            (_, Ok(assumptions)) => self.repeat_check(&Vec::from(assumptions), Verdict::Unsat),
            _ => Ok(()),
        };
        self.attempts = attempts;
        outcome
    }

    fn partial_model(&mut self) -> &mut PartialModel {
        self.cache.partial_model.get_or_insert_default()
    }

    fn assumptions(&self, kind: ModelKind) -> Result<Vec<Bool>> {
        match kind {
            ModelKind::Satisfying => Ok(self.stack.require_sat()?.to_vec()),
            ModelKind::Candidate => Ok(self.stack.require_unknown()?.to_vec()),
        }
    }

    /// Completes the model, for a look beyond it.
    fn value_finder(&mut self, kind: ModelKind) -> Result<ValueFinder<'_, E>> {
        // With this, an interrupt also stops the side checks that have yet to begin.
        let budget = self.interrupter.handle().budget(self.timeout);
        self.fetch(kind, &Wanted::Everything)?;
        let satisfied: [&[Bool]; 2] = match kind {
            ModelKind::Satisfying => [self.stack.formulas(), self.stack.require_sat()?],
            ModelKind::Candidate => [&[], &[]],
        };
        let partial_model = self.cache.partial_model.get_or_insert_default();
        Ok(partial_model.value_finder(
            satisfied.into_iter().flatten(),
            &mut self.connection,
            &self.cache.symbols,
            budget,
        ))
    }

    /// Sees to it that the partial model has what is `wanted`.
    fn fetch(&mut self, kind: ModelKind, wanted: &Wanted) -> Result<()> {
        let assumptions = self.assumptions(kind)?;
        match &self.cache.partial_model {
            Some(partial_model) if partial_model.is_complete() => return Ok(()),
            Some(_) => {}
            None => self.cache.symbols.update(&self.stack, &assumptions),
        }
        match kind {
            ModelKind::Satisfying => self.fetch_from_satisfying(&assumptions, wanted),
            ModelKind::Candidate => self.fetch_from_candidate(&assumptions, wanted),
        }
    }

    fn fetch_from_satisfying(&mut self, assumptions: &[Bool], wanted: &Wanted) -> Result<()> {
        self.regain_model(assumptions)?;
        if !self.connection.has_doubtful_model() {
            return self.add_to_partial_model(wanted);
        }
        let outcome = self.add_to_partial_model(&Wanted::Satisfying(self.assertions_and(assumptions)));
        if !is_failure(&outcome, FailureKind::InvalidModel) {
            return outcome;
        }
        let equations = equations_for_neglected_parts(&and(self.assertions_and(assumptions)));
        if equations.is_empty() {
            return outcome;
        }
        self.regain_model(&[assumptions, &[and(equations)]].concat())?;
        self.add_to_partial_model(&Wanted::Satisfying(self.assertions_and(assumptions)))
    }

    fn assertions_and(&self, assumptions: &[Bool]) -> Vec<Bool> {
        [self.stack.formulas(), assumptions].concat()
    }

    fn fetch_from_candidate(&mut self, assumptions: &[Bool], wanted: &Wanted) -> Result<()> {
        let is_offered = self.connection.engine.abilities().offers(Capability::CandidateModels);
        if !is_offered || !self.connection.has_answer() {
            return Err(Misuse::NoCandidate.into());
        }
        let mut outcome = self.add_to_partial_model(wanted);
        if is_failure(&outcome, FailureKind::Rejected) && self.seek_candidate(assumptions) {
            outcome = self.add_to_partial_model(wanted);
        }
        if is_failure(&outcome, FailureKind::Rejected) {
            return Err(Misuse::NoCandidate.into());
        }
        outcome
    }

    fn add_to_partial_model(&mut self, wanted: &Wanted) -> Result<()> {
        let partial_model = self.cache.partial_model.get_or_insert_default();
        let outcome =
            partial_model.fetch(wanted, &mut self.connection, &self.cache.symbols, &Budget::new(self.timeout));
        outcome.inspect_err(|_| self.start_over())
    }

    /// Repeats the check if the engine has lost its model. The values that were handed out must
    /// still hold in the new one.
    fn regain_model(&mut self, assumptions: &[Bool]) -> Result<()> {
        if self.connection.has_answer() {
            return Ok(());
        }
        let mut assumptions = assumptions.to_vec();
        if let Some(partial_model) = &self.cache.partial_model
            && partial_model.model.variables().len() > 0
        {
            let Some(same_values) = formula_of_values(&partial_model.model) else {
                Arc::make_mut(&mut self.stack).forget_check();
                return Err(Misuse::NoModel.into());
            };
            assumptions.push(same_values);
        }
        self.repeat_check(&assumptions, Verdict::Sat)
    }

    fn repeat_check(&mut self, assumptions: &[Bool], expected: Verdict) -> Result<()> {
        let is_sat = self.check_by_best_route(assumptions, &self.budget_for_engine(None))?.decided()?;
        if is_sat != expected.is_sat() {
            Arc::make_mut(&mut self.stack).forget_check();
            return Err(self.connection.failure(FailureKind::Protocol, "a repeated check gave the other verdict"));
        }
        Ok(())
    }
}

/// The formula that the variables of `model` have their values, if a solver can be told that.
fn formula_of_values(model: &Model) -> Option<Bool> {
    let variables: Vec<Term> = model.variables().cloned().collect();
    if variables.iter().any(|variable| variable.features().contains(Feature::Uninterpreted)) {
        return None;
    }
    let values = model.eval(&variables).ok()?;
    same_values(&variables, &values).ok()
}

/// An equation with a new variable for each part of `formula` that a solver may give its right value only then. For
/// Z3 that is a string in a datatype or an array, and for Yices a choice between bit-vectors.
fn equations_for_neglected_parts(formula: &Bool) -> Vec<Bool> {
    let may_have_one =
        |term: &Term| term.features().contains(Feature::Strings) || term.features().contains(Feature::BitVectors);
    let scopes = Scopes::new(formula.term(), &[], |term| !may_have_one(term));
    let mut parts = IndexSet::default();
    for occurrence in &scopes.occurrences {
        let term = occurrence.term;
        let may_be_neglected = matches!(
            (term.sort(), term.op()),
            (Sort::String, Some(Op::Field(_) | Op::Select)) | (Sort::BitVec(_), Some(Op::Ite))
        );
        if may_be_neglected && occurrence.scope == OUTERMOST {
            parts.insert(term);
        }
    }
    parts.into_iter().map(|part| Term::helper(part.sort().clone()).equals(part)).collect()
}

fn is_failure(outcome: &Result<()>, kind: FailureKind) -> bool {
    matches!(outcome, Err(Error::Solver(failure)) if failure.kind == kind)
}
