//! The two ways to ask an engine about a model: straight from it, or by a check on the side.

use std::cell::LazyCell;
use std::time::Duration;

use super::lower::spell_conversion;
use super::session::Session;
use super::symbols::Symbols;
use super::{Engine, Interrupter, Needs, Watch};
use crate::term::Flags;
use crate::{Error, Failure, FailureKind, Features, Function, Interpretation, Result, Term, Value, Verdict};

/// The engine, while the answer of the user's last check is read.
pub(super) struct Source<'a, E> {
    pub(super) engine: &'a mut E,
    /// `None` once the engine has lost the user's assertions, and so their model.
    pub(super) session: &'a mut Option<Session>,
    pub(super) needs: Needs,
    pub(super) symbols: &'a Symbols,
    pub(super) timeout: Option<Duration>,
    pub(super) interrupter: &'a Interrupter,
}

impl<E: Engine> Source<'_, E> {
    /// Whether the engine still has the model of the user's check, and takes `term` in its logic.
    pub(super) fn can_evaluate(&self, term: &Term) -> bool {
        self.session.as_ref().is_some_and(|session| session.literals.is_some())
            && self.takes(term.features())
            && self.engine.serves(Needs { features: self.needs.features | term.features(), ..self.needs })
    }

    pub(super) fn takes(&self, features: Features) -> bool {
        self.engine.info().features.covers(features)
    }

    /// The values of `terms` in the model of the engine's last check.
    pub(super) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>> {
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let outcome = self.engine.values(terms, &Watch::after_check(self.timeout));
        let values = self.counted(outcome, terms.len())?;
        let truths = LazyCell::new(|| [false, true].map(Term::from));
        let term_of = |value| match value {
            Value::Bool(truth) => truths[usize::from(truth)].clone(),
            other => Term::from(other),
        };
        let read = |(term, value): (&Term, Option<Value>)| value.map(term_of).filter(|read| read.sort() == term.sort());
        Ok(terms.iter().zip(values).map(read).collect())
    }

    /// [`Source::values`] for a term that may have to be lowered.
    pub(super) fn value(&mut self, term: &Term) -> Result<Option<Term>> {
        let must_spell = term.has(Flags::CONVERSION) && !self.engine.converts_bit_vectors();
        let query = if must_spell { term.transform(|_, node| spell_conversion(node)) } else { term.clone() };
        Ok(self.values(&[query])?.pop().flatten())
    }

    pub(super) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        if functions.is_empty() {
            return Ok(Vec::new());
        }
        let outcome = self.engine.interpretations(functions, &Watch::after_check(self.timeout));
        self.counted(outcome, functions.len())
    }

    /// The engine's answers, if it gave one for each question. If not, it is no longer trusted.
    fn counted<T>(&mut self, outcome: Result<Vec<T>>, asked: usize) -> Result<Vec<T>> {
        let error = match outcome {
            Ok(answers) if answers.len() == asked => return Ok(answers),
            Ok(answers) => {
                let message = format!("{} values for {asked} terms", answers.len());
                Failure::new(&self.engine.info().name, FailureKind::Protocol, message).into()
            }
            Err(error) => error,
        };
        *self.session = None;
        Err(error)
    }

    /// Checks `formulas` alone, under the solver's timeout. The engine loses the user's assertions.
    pub(super) fn check_aside(&mut self, formulas: &[Term]) -> Result<Verdict> {
        let features = formulas.iter().fold(Features::NONE, |all, formula| all | formula.features());
        if !self.takes(features) {
            let info = self.engine.info();
            return Err(Error::unsupported(&info.name, features.without(info.features)));
        }
        *self.session = None;
        let watch = self.interrupter.begin(self.timeout);
        self.engine.restart(Needs { features, cores: false, is_side_check: true })?;
        let mut session = Session::default();
        for formula in formulas {
            session.assert(self.engine, formula)?;
            watch.proceed()?;
        }
        session.check(self.engine, &[], &watch)
    }
}
