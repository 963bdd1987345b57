//! Reads the model and the core of the engine's last check. The deadline of a budget does not count here. Its
//! timeout limits the wait for each reply.

use std::time::Duration;

use super::Connection;
use crate::backend::engine::{Engine, one_for_each};
use crate::backend::router::Router;
use crate::collections::IndexMap;
use crate::term::Flags;
use crate::time::Budget;
use crate::{Error, Failure, FailureKind, Function, Interpretation, Result, Term, Value};

/// A timeout that suits a quick check may be too short to put a question about its model.
const LEAST_LOWERING_TIME: Duration = Duration::from_secs(1);

impl<E: Engine> Connection<E> {
    /// Whether the engine still has the model or core of the user's last check.
    pub(in crate::backend) fn has_answer(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.answered_literals.is_some())
    }

    pub(in crate::backend) fn has_doubtful_model(&self) -> bool {
        self.engine.abilities().has_doubtful_models(self.requirements.needs.features)
    }

    /// Whether the engine still has the model of the user's check, and takes `term` in its logic.
    pub(in crate::backend) fn can_evaluate(&self, term: &Term) -> bool {
        let mut needs = self.requirements.needs_under(self.approach);
        needs.features |= term.features();
        self.has_answer() && self.has_theories(term.features()) && self.engine.serves(needs)
    }

    /// The values of `terms`, which need no lowering, in the model of the engine's last check.
    pub(in crate::backend) fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Term>>> {
        let values = self.ask_for_each(terms, budget, Router::values)?;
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
    pub(in crate::backend) fn value(&mut self, term: &Term, budget: &Budget) -> Result<Option<Term>> {
        let Some(session) = &self.session else { return Ok(None) };
        let limit = budget.timeout().map(|timeout| timeout.max(LEAST_LOWERING_TIME));
        let query = session.lowering.query(term, &budget.renewed(limit))?;
        if query.has(Flags::LAMBDA) {
            return Ok(None);
        }
        Ok(self.values(&[query], budget)?.pop().flatten())
    }

    /// Whether there are [definitions](Connection::definitions).
    pub(in crate::backend) fn has_definitions(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.lowering.has_definitions())
    }

    /// The variables that the engine has no values for, each with the term that it stands for.
    pub(in crate::backend) fn definitions(&self) -> IndexMap<Term, Term> {
        self.session.as_ref().map(|session| session.lowering.definitions()).unwrap_or_default()
    }

    pub(in crate::backend) fn interpretations(
        &mut self,
        functions: &[Function],
        budget: &Budget,
    ) -> Result<Vec<Option<Interpretation>>> {
        self.ask_for_each(functions, budget, Router::interpretations)
    }

    /// For each assumption of the last check, whether the engine's core has it. The list may be short.
    pub(in crate::backend) fn core(&mut self, budget: &Budget) -> Result<Vec<bool>> {
        let literals =
            self.session.as_ref().and_then(|session| session.answered_literals.as_deref()).unwrap_or_default();
        self.engine.core(literals, &budget.for_reading())
    }

    /// The engine's answers, if it gives one for each of `questions`. If not, it is no longer trusted.
    fn ask_for_each<Q, A>(
        &mut self,
        questions: &[Q],
        budget: &Budget,
        ask: impl FnOnce(&mut Router<E>, &[Q], &Budget) -> Result<Vec<A>>,
    ) -> Result<Vec<A>> {
        if questions.is_empty() {
            return Ok(Vec::new());
        }
        ask(&mut self.engine, questions, &budget.for_reading())
            .and_then(|answers| one_for_each(answers, questions.len(), self.engine.info()))
            .inspect_err(|_| self.session = None)
    }

    pub(in crate::backend) fn failure(&self, kind: FailureKind, message: impl Into<String>) -> Error {
        Failure::new(&self.engine.info().name, kind, message).into()
    }
}
