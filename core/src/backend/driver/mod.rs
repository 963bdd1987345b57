mod reading;

use std::time::Duration;

use reading::Reading;

use super::readout::Readout;
use super::session::Session;
use super::symbols::Symbols;
use super::{Engine, Interrupter, Ledger, Needs, Watch};
use crate::collections::HashSet;
use crate::solver::same_values;
use crate::{Bool, Error, Expr, Failure, FailureKind, Feature, InterruptHandle, Misuse, Model, Result};
use crate::{Solver, SolverInfo, Term, UnsatCore, Value, Verdict};

/// Makes a [`Solver`] of an [`Engine`].
///
/// It keeps the assertions itself, and tells the engine of them when a check needs it. So whenever
/// the engine's state is in doubt, it can restart the engine and tell it again.
#[derive(Debug)]
pub struct Driver<E> {
    engine: E,
    ledger: Ledger,
    /// `None` while the engine needs a restart.
    session: Option<Session>,
    /// The needs of all checks so far, so that a need that comes and goes costs one restart.
    needs: Needs,
    symbols: Symbols,
    /// `None` until a value of the last check is asked for.
    readout: Option<Readout>,
    timeout: Option<Duration>,
    interrupter: Interrupter,
}

/// Solvers never quite free what was popped, and get slower for it. So an engine is restarted once
/// it has been sent this many formulas, and ten times those that still count.
const SPARE_FORMULAS: usize = 20_000;

impl<E: Engine> Driver<E> {
    /// A solver with no assertions and no timeout.
    pub fn new(engine: E) -> Self {
        let (ledger, needs, symbols, interrupter) = Default::default();
        Self { engine, ledger, session: None, needs, symbols, readout: None, timeout: None, interrupter }
    }

    /// The engine.
    pub fn engine(&self) -> &E {
        &self.engine
    }

    /// Tells the engine of all assertions, and lets `action` use it. The action must leave the
    /// stack alone. Unless it `keeps_answer`, the last check's model and core are gone afterwards.
    pub fn with_engine<T>(
        &mut self,
        keeps_answer: bool,
        action: impl FnOnce(&mut E, &Watch) -> Result<T>,
    ) -> Result<T> {
        let watch = self.interrupter.begin(self.timeout);
        if !keeps_answer || self.ledger.require_sat().or(self.ledger.require_unsat()).is_err() {
            self.ledger.begin_check(&[], self.engine.info())?;
        }
        let outcome = self.prepare(&[], &watch).and_then(|session| {
            self.session = Some(session);
            action(&mut self.engine, &watch)
        });
        self.distrust_on_error(outcome)
    }

    fn distrust_on_error<T>(&mut self, outcome: Result<T>) -> Result<T> {
        if outcome.is_err() {
            (self.session, self.needs) = (None, Needs::default());
        }
        outcome
    }

    /// Takes the session, brought up to date. Until it is put back, the engine counts as lost.
    fn prepare(&mut self, assumptions: &[Bool], watch: &Watch) -> Result<Session> {
        let features =
            assumptions.iter().fold(self.ledger.features(), |all, assumption| all | assumption.term().features());
        self.needs.features |= features;
        self.needs.cores |= !assumptions.is_empty();
        let mut session = match self.session.take() {
            Some(session) if self.engine.serves(self.needs) => session,
            _ => self.engine.restart(self.needs).map(|()| Session::default())?,
        };
        session.catch_up(&mut self.engine, &self.ledger, watch)?;
        Ok(session)
    }

    fn solve(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let watch = self.interrupter.begin(self.timeout);
        let outcome = self.prepare(assumptions, &watch).and_then(|mut session| {
            let verdict = session.check(&mut self.engine, assumptions, &watch)?;
            self.session = Some(session);
            Ok(verdict)
        });
        match self.distrust_on_error(outcome) {
            Err(Error::Inconclusive(reason)) => Ok(Verdict::Unknown(reason)),
            other => other,
        }
    }

    /// Whether the engine still has the model or core of the last check.
    fn engine_has_answer(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.literals.is_some())
    }

    /// The literals of the last check, which is repeated if the engine has lost it.
    fn regain(&mut self, mut assumptions: Vec<Bool>, expected: bool) -> Result<&[Term]> {
        if !self.engine_has_answer() {
            // Values that were handed out must still hold in the model that replaces the lost one.
            if let Some(Readout { model, .. }) = &self.readout {
                let variables: Vec<Term> = model.variables().cloned().collect();
                let same = model.eval(&variables).and_then(|values| same_values(&variables, &values));
                let has_elements =
                    variables.iter().any(|variable| variable.features().contains(Feature::Uninterpreted));
                let Some(same) = same.ok().filter(|_| !has_elements) else {
                    self.ledger.forget_check();
                    return Err(Misuse::NoModel.into());
                };
                assumptions.extend(variables.first().map(|_| same));
            }
            if self.solve(&assumptions)?.decided()? != expected {
                self.ledger.forget_check();
                return Err(Failure::new(
                    &self.engine.info().name,
                    FailureKind::Protocol,
                    "a repeated check gave the other verdict",
                )
                .into());
            }
        }
        Ok(self.session.as_ref().and_then(|session| session.literals.as_deref()).unwrap_or_default())
    }
}

impl<E: Engine> Solver for Driver<E> {
    fn info(&self) -> &SolverInfo {
        self.engine.info()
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
        self.ledger.assert(formula, self.engine.info())
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.readout = None;
        self.ledger.begin_check(assumptions, self.engine.info())?;
        let most_formulas = SPARE_FORMULAS + 10 * (self.ledger.formulas().len() + assumptions.len());
        self.session.take_if(|session| session.formulas_sent > most_formulas);
        self.solve(assumptions).inspect(|verdict| self.ledger.end_check(assumptions, verdict))
    }

    fn model(&mut self) -> Result<Model> {
        self.read_model(Reading::Model)
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.read_values(Reading::Model, terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.read_model(Reading::Candidate)
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.read_values(Reading::Candidate, terms)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let assumptions = self.ledger.require_unsat()?.to_vec();
        if assumptions.is_empty() {
            return Ok(UnsatCore::default());
        }
        let literals = self.regain(assumptions.clone(), false)?.to_vec();
        let outcome = self.engine.core(&literals, &Watch::after_check(self.timeout));
        let is_member = self.distrust_on_error(outcome)?.into_iter().chain(std::iter::repeat(true));
        let mut seen = HashSet::default();
        Ok(assumptions
            .iter()
            .zip(is_member)
            .filter(|(assumption, member)| *member && seen.insert(assumption.term()))
            .map(|(assumption, _)| assumption.clone())
            .collect())
    }

    fn reset(&mut self) -> Result<()> {
        self.ledger.reset();
        (self.session, self.needs, self.symbols, self.readout) = Default::default();
        Ok(())
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    fn interrupt_handle(&self) -> InterruptHandle {
        if self.info().can_interrupt { self.interrupter.handle() } else { InterruptHandle::new(|| ()) }
    }
}
