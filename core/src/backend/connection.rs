//! An engine that is restarted, and told everything again, whenever its state is in doubt.

use std::time::Duration;

use super::engine::Engine;
use super::ledger::Ledger;
use super::needs::Needs;
use super::session::Session;
use super::watch::{Interrupter, Watch};
use crate::{
    Bool, Error, Expr, Failure, FailureKind, Features, Function, Interpretation, Result, Term, Value, Verdict,
};

/// Solvers never quite free what was popped, and get slower for it. So an engine is restarted once
/// it has been sent this many formulas, and so many more for each that still counts.
const SPARE_FORMULAS: usize = 20_000;
const SPARE_FORMULAS_PER_LIVE_ONE: usize = 10;

#[derive(Debug)]
pub(super) struct Connection<E> {
    engine: E,
    /// `None` while the engine needs a restart.
    session: Option<Session>,
    /// The needs of all checks so far, so that a need that comes and goes costs one restart.
    needs: Needs,
    pub(super) timeout: Option<Duration>,
    pub(super) interrupter: Interrupter,
}

impl<E: Engine> Connection<E> {
    pub(super) fn new(engine: E) -> Self {
        Self { engine, session: None, needs: Needs::default(), timeout: None, interrupter: Interrupter::default() }
    }

    pub(super) fn engine(&self) -> &E {
        &self.engine
    }

    /// Has the next check start from nothing.
    pub(super) fn start_over(&mut self) {
        self.session = None;
        self.needs = Needs::default();
    }

    /// Has the next check restart the engine, if that holds far more than `live_formulas`.
    pub(super) fn shed_popped_formulas(&mut self, live_formulas: usize) {
        let most = SPARE_FORMULAS + SPARE_FORMULAS_PER_LIVE_ONE * live_formulas;
        if self.session.as_ref().is_some_and(|session| session.formulas_sent() > most) {
            self.session = None;
        }
    }

    /// Tells the engine of all in `ledger`, and lets `action` use it.
    pub(super) fn with_engine<T>(
        &mut self,
        ledger: &Ledger,
        action: impl FnOnce(&mut E, &Watch) -> Result<T>,
    ) -> Result<T> {
        self.with_session(ledger, &[], |engine, _, watch| action(engine, watch))
    }

    pub(super) fn check(&mut self, ledger: &Ledger, assumptions: &[Bool]) -> Result<Verdict> {
        match self.with_session(ledger, assumptions, |engine, session, watch| session.check(engine, assumptions, watch))
        {
            Err(Error::Inconclusive(reason)) => Ok(Verdict::Unknown(reason)),
            outcome => outcome,
        }
    }

    /// Readies the engine for a check under `assumptions` and does `action`, all under one timeout.
    fn with_session<T>(
        &mut self,
        ledger: &Ledger,
        assumptions: &[Bool],
        action: impl FnOnce(&mut E, &mut Session, &Watch) -> Result<T>,
    ) -> Result<T> {
        let watch = self.interrupter.begin(self.timeout);
        // Both are put back only on success, so the engine counts as lost after an error or a panic.
        let earlier_session = self.session.take();
        let mut needs = std::mem::take(&mut self.needs);
        needs.features |= ledger.features() | features_of(assumptions.iter().map(Bool::term));
        needs.cores |= !assumptions.is_empty();
        let mut session = match earlier_session {
            Some(session) if self.engine.serves(needs) => session,
            _ => Session::start(&mut self.engine, needs)?,
        };
        session.catch_up(&mut self.engine, ledger, &watch)?;
        let result = action(&mut self.engine, &mut session, &watch)?;
        self.session = Some(session);
        self.needs = needs;
        Ok(result)
    }

    /// Checks `formulas` alone, under the solver's timeout. The engine loses the user's assertions.
    pub(super) fn check_aside(&mut self, formulas: &[Term]) -> Result<Verdict> {
        let features = features_of(formulas.iter());
        if !self.has_theories(features) {
            let info = self.engine.info();
            return Err(Error::unsupported(&info.name, features.without(info.features)));
        }
        self.session = None;
        let watch = self.interrupter.begin(self.timeout);
        let mut session = Session::start(&mut self.engine, Needs { features, cores: false, is_side_check: true })?;
        for formula in formulas {
            session.assert(&mut self.engine, formula)?;
            watch.proceed()?;
        }
        session.check(&mut self.engine, &[], &watch)
    }

    pub(super) fn has_theories(&self, features: Features) -> bool {
        self.engine.info().features.covers(features)
    }

    /// Whether the engine still has the model or core of the user's last check.
    pub(super) fn has_answer(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.answered_literals().is_some())
    }

    pub(super) fn has_doubtful_model(&self) -> bool {
        self.engine.abilities().has_doubtful_models(self.needs.features)
    }

    /// Whether the engine still has the model of the user's check, and takes `term` in its logic.
    pub(super) fn can_evaluate(&self, term: &Term) -> bool {
        let needs = Needs { features: self.needs.features | term.features(), ..self.needs };
        self.has_answer() && self.has_theories(term.features()) && self.engine.serves(needs)
    }

    /// The values of `terms`, which need no lowering, in the model of the engine's last check.
    pub(super) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>> {
        let values = self.ask_for_each(terms, E::values)?;
        // A large model is mostly Booleans, which can share two nodes.
        let truths = std::cell::LazyCell::new(|| [false, true].map(Term::from));
        let as_term = |(term, value): (&Term, Option<Value>)| {
            let constant = match value? {
                Value::Bool(truth) => truths[usize::from(truth)].clone(),
                other => Term::from(other),
            };
            (constant.sort() == term.sort()).then_some(constant)
        };
        Ok(terms.iter().zip(values).map(as_term).collect())
    }

    /// The value of `term` in the model of the user's check, while the engine has that.
    pub(super) fn value(&mut self, term: &Term) -> Result<Option<Term>> {
        let Some(session) = &self.session else { return Ok(None) };
        let query = session.lowering().query(term);
        Ok(self.values(&[query])?.pop().flatten())
    }

    pub(super) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        self.ask_for_each(functions, E::interpretations)
    }

    /// For each assumption of the last check, whether the engine's core has it. The list may be short.
    pub(super) fn core(&mut self) -> Result<Vec<bool>> {
        let literals = self.session.as_ref().and_then(Session::answered_literals).unwrap_or_default();
        let outcome = self.engine.core(literals, &Watch::after_check(self.timeout));
        if outcome.is_err() {
            self.start_over();
        }
        outcome
    }

    /// The engine's answers, if it gives one for each of `questions`. If not, it is no longer trusted.
    fn ask_for_each<Q, A>(
        &mut self,
        questions: &[Q],
        ask: impl FnOnce(&mut E, &[Q], &Watch) -> Result<Vec<A>>,
    ) -> Result<Vec<A>> {
        if questions.is_empty() {
            return Ok(Vec::new());
        }
        let error = match ask(&mut self.engine, questions, &Watch::after_check(self.timeout)) {
            Ok(answers) if answers.len() == questions.len() => return Ok(answers),
            Ok(answers) => {
                self.failure(FailureKind::Protocol, format!("{} values for {} terms", answers.len(), questions.len()))
            }
            Err(error) => error,
        };
        self.session = None;
        Err(error)
    }

    pub(super) fn failure(&self, kind: FailureKind, message: impl Into<String>) -> Error {
        Failure::new(&self.engine.info().name, kind, message).into()
    }
}

fn features_of<'t>(terms: impl Iterator<Item = &'t Term>) -> Features {
    terms.fold(Features::NONE, |all, term| all | term.features())
}
