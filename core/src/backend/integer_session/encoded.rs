//! The formulas that an encoder has made, and the engine that has them.

use std::sync::Arc;

use crate::backend::approach::{Problem, Requirements};
use crate::backend::assertion_stack::AssertionStack;
use crate::backend::engine::{Engine, one_for_each};
use crate::backend::session::Session;
use crate::backend::stack_cursor::StackCursor;
use crate::collections::HashSet;
use crate::encode::integers::ModelReader;
use crate::encode::{Capability, Construct, Encoding, Needs};
use crate::time::Budget;
use crate::{Bool, Expr, Feature, Function, Interpretation, Misuse, Result, Term};

/// What one encoder has made of the formulas so far.
#[derive(Debug, Default)]
pub(super) struct EncodedFormulas {
    pub(super) cursor: StackCursor,
    pub(super) stack: Arc<AssertionStack>,
    requirements: Requirements,
    /// `None` while the engine needs a restart.
    session: Option<Session>,
}

impl EncodedFormulas {
    pub(super) fn has_started_engine(&self) -> bool {
        self.session.is_some()
    }

    /// The model of the last check.
    pub(super) fn model<'a>(&'a self, engine: &'a mut dyn Engine, budget: &'a Budget) -> Result<impl ModelReader> {
        let session = self.session.as_ref().ok_or(Misuse::NoModel)?;
        let assumed = session.answered_literals.iter().flatten().map(Term::unnegated).collect();
        Ok(EncodedModel { engine, session, assumed, budget })
    }

    /// For each of `literals`, whether it is in the core. `None` if there is a model.
    pub(super) fn core_under(
        &mut self,
        engine: &mut dyn Engine,
        literals: &[Term],
        budget: &Budget,
    ) -> Result<Option<Vec<bool>>> {
        let assumptions: Vec<Bool> = literals.iter().cloned().map(Bool::wrap).collect();
        let problem = Problem { stack: &self.stack, assumptions: &assumptions };
        self.requirements.add(problem.requirements());
        let mut needs = Needs { is_side_check: true, prefers_narrow_logic: true, ..self.requirements.needs };
        // Any later formula may take a word, which is not worth a restart.
        needs.features |= Feature::BitVectors;
        let counting = counting_for(engine);
        let earlier = self.session.take().filter(|session| session.serves(engine, needs));
        let mut session = match earlier {
            Some(session) => session,
            None => Session::start(engine, needs, counting)?,
        };
        session.catch_up(engine, problem, budget)?;
        let is_sat = session.check(engine, &assumptions, budget)?.decided()?;
        let core = match is_sat {
            true => None,
            false if literals.is_empty() => Some(Vec::new()),
            false => Some(engine.core(literals, &budget.for_reading())?),
        };
        self.session = Some(session);
        Ok(core)
    }
}

/// Z3 has its counting operators only outside the logic in which it is a SAT solver.
fn counting_for(engine: &dyn Engine) -> Encoding {
    let abilities = engine.abilities();
    let has_operators = abilities.takes(Construct::Counting) && !abilities.offers(Capability::OneOffMethods);
    if has_operators { Encoding::Operators } else { Encoding::Circuits }
}

struct EncodedModel<'a> {
    engine: &'a mut dyn Engine,
    session: &'a Session,
    assumed: HashSet<&'a Term>,
    budget: &'a Budget,
}

impl ModelReader for EncodedModel<'_> {
    fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>> {
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let query = |term: &Term| {
            if term.is_variable() { Ok(term.clone()) } else { self.session.lowering.query(term, self.budget) }
        };
        let queries = terms.iter().map(query).collect::<Result<Vec<Term>>>()?;
        let values = one_for_each(self.engine.values(&queries, self.budget)?, terms.len(), self.engine.info())?;
        Ok(values.into_iter().map(|value| value.map(Term::from)).collect())
    }

    fn interpretation(&mut self, function: &Function) -> Result<Option<Interpretation>> {
        let found = self.engine.interpretations(std::slice::from_ref(function), self.budget)?;
        Ok(one_for_each(found, 1, self.engine.info())?.pop().flatten())
    }

    fn has_assumed(&self, variable: &Term) -> bool {
        self.assumed.contains(variable)
    }
}
