//! How the driver gets the model and the values of its last check.

use super::Driver;
use crate::backend::inquiry::Inquiry;
use crate::backend::readout::{Readout, sufficient_variables};
use crate::backend::source::Source;
use crate::backend::{Engine, Ledger};
use crate::collections::IndexSet;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::{Bool, Error, Expr, FailureKind, Feature, Misuse, Model, Op, Result, Sort, Term, Value, and};

/// Which model of the last check is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// The one that goes with sat.
    Model,
    /// What the solver had when it gave up, in which assertions may be false.
    Candidate,
}

impl<E: Engine> Driver<E> {
    fn assumptions_for(&self, reading: Reading) -> Result<Vec<Bool>> {
        match reading {
            Reading::Model => self.ledger.require_sat().map(<[Bool]>::to_vec),
            Reading::Candidate => self.ledger.require_unknown().map(<[Bool]>::to_vec),
        }
    }

    fn parts(&mut self) -> (&mut Readout, Source<'_, E>, &Ledger) {
        let source = Source {
            engine: &mut self.engine,
            session: &mut self.session,
            needs: self.needs,
            symbols: &self.symbols,
            timeout: self.timeout,
            interrupter: &self.interrupter,
        };
        (self.readout.get_or_insert_default(), source, &self.ledger)
    }

    /// Lets `fetch` add to the readout of the last check's model, unless that is complete.
    fn read(
        &mut self,
        reading: Reading,
        fetch: impl Fn(&mut Readout, &mut Source<'_, E>) -> Result<()>,
    ) -> Result<&mut Readout> {
        let assumptions = self.assumptions_for(reading)?;
        if self.readout.is_none() {
            self.symbols.update(&self.ledger, &assumptions);
        }
        if !self.readout.as_ref().is_some_and(|readout| readout.is_complete) {
            match reading {
                Reading::Model => self.fetch_from_model(&assumptions, fetch)?,
                Reading::Candidate => self.fetch_from_candidate(fetch)?,
            }
        }
        Ok(self.readout.get_or_insert_default())
    }

    fn fetch_from_model(
        &mut self,
        assumptions: &[Bool],
        fetch: impl Fn(&mut Readout, &mut Source<'_, E>) -> Result<()>,
    ) -> Result<()> {
        self.regain(assumptions.to_vec(), true)?;
        if !self.engine.has_doubtful_models(self.needs) {
            return self.add_to_readout(|readout, source, _| fetch(readout, source));
        }
        let outcome = self.fetch_verified(assumptions);
        if !is_failure(&outcome, FailureKind::InvalidModel) {
            return outcome;
        }
        // Z3 gives a string in a datatype its right value once a variable is equal to it.
        let names = names_for_string_parts(self.ledger.formulas().iter().chain(assumptions));
        if names.is_empty() {
            return outcome;
        }
        self.regain([assumptions, &[and(names)]].concat(), true)?;
        self.fetch_verified(assumptions)
    }

    fn fetch_verified(&mut self, assumptions: &[Bool]) -> Result<()> {
        self.add_to_readout(|readout, source, ledger| {
            readout.complete_and_verify(ledger.formulas().iter().chain(assumptions), source)
        })
    }

    fn fetch_from_candidate(&mut self, fetch: impl Fn(&mut Readout, &mut Source<'_, E>) -> Result<()>) -> Result<()> {
        if !self.engine_has_answer() || !self.engine.has_candidate_models() {
            return Err(Misuse::NoCandidate.into());
        }
        let outcome = self.add_to_readout(|readout, source, _| fetch(readout, source));
        if is_failure(&outcome, FailureKind::Rejected) {
            return Err(Misuse::NoCandidate.into());
        }
        outcome
    }

    fn add_to_readout(
        &mut self,
        fetch: impl FnOnce(&mut Readout, &mut Source<'_, E>, &Ledger) -> Result<()>,
    ) -> Result<()> {
        let (readout, mut source, ledger) = self.parts();
        let variables_before = readout.model.variables().len();
        let outcome = fetch(readout, &mut source, ledger);
        if outcome.is_err() {
            // What a failed fetch got was never handed out, so it need not bind a repeated check.
            readout.model.keep_variables(variables_before);
        }
        self.distrust_on_error(outcome)
    }

    /// Completes the model, and lets `question` look beyond it.
    fn inquire<T>(&mut self, reading: Reading, question: impl FnOnce(Inquiry<'_, '_, E>) -> Result<T>) -> Result<T> {
        self.read(reading, Readout::complete)?;
        let assumptions = self.assumptions_for(reading)?;
        let (readout, mut source, ledger) = self.parts();
        let satisfied = ledger.formulas().iter().chain(&assumptions).filter(|_| reading == Reading::Model);
        question(readout.inquiry(satisfied.map(Bool::term), &mut source))
    }

    pub(super) fn read_model(&mut self, reading: Reading) -> Result<Model> {
        let readout = self.read(reading, Readout::complete)?;
        if !readout.has_retried_unread && readout.model.unread_variables().next().is_some() {
            readout.has_retried_unread = true;
            // The rest of the model is of use even if this fails, and evaluating tells what is missing.
            let _ = self.inquire(reading, |mut inquiry| inquiry.fill_unread_variables());
        }
        Ok(self.read(reading, Readout::complete)?.model.clone())
    }

    pub(super) fn read_values(&mut self, reading: Reading, terms: &[Term]) -> Result<Vec<Value>> {
        let readout = match sufficient_variables(terms) {
            Some(variables) => self.read(reading, |readout, source| {
                let symbols = source.symbols;
                let asserted = variables.iter().filter(|variable| symbols.variables.contains(*variable));
                readout.fetch_variables(asserted, source)
            })?,
            None => self.read(reading, Readout::complete)?,
        };
        match readout.model.eval(terms) {
            Err(Error::Undecided(_)) => self.inquire(reading, |mut inquiry| inquiry.values(terms)),
            outcome => outcome,
        }
    }
}

/// For each string that `formulas` take out of a datatype or an array, an equation with a new variable.
fn names_for_string_parts<'t>(formulas: impl Iterator<Item = &'t Bool>) -> Vec<Bool> {
    let all = and(formulas);
    let scopes = Scopes::new(all.term(), &[], |term| !term.features().contains(Feature::Strings));
    let is_string_part =
        |term: &&Term| *term.sort() == Sort::String && matches!(term.op(), Some(Op::Field(_) | Op::Select));
    let outermost = scopes.occurrences.iter().filter(|found| found.scope == OUTERMOST).map(|found| found.term);
    let parts: IndexSet<&Term> = outermost.filter(is_string_part).collect();
    parts.into_iter().map(|part| Term::helper(Sort::String).equals(part)).collect()
}

fn is_failure(outcome: &Result<()>, kind: FailureKind) -> bool {
    matches!(outcome, Err(Error::Solver(failure)) if failure.kind == kind)
}
