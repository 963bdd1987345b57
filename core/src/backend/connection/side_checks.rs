//! Work on other formulas than the user's assertions, which the engine is restarted for.

use super::Connection;
use crate::backend::approach::Approach;
use crate::backend::engine::Engine;
use crate::backend::horn::has_open_meaning;
use crate::backend::session::Session;
use crate::collections::IndexSet;
use crate::encode::{Encoding, Needs, Purpose};
use crate::op::standard::in_standard_operators_until;
use crate::term::Flags;
use crate::term::twins::separate_bound;
use crate::time::Budget;
use crate::{Error, Features, Function, Interpretation, Model, Result, Sort, Term};
use crate::{UncheckedProof, UnknownReason, Verdict};

impl<E: Engine> Connection<E> {
    /// Checks `formulas` alone, with the whole timeout of `budget`. The engine loses the user's assertions.
    pub(in crate::backend) fn check_aside(&mut self, formulas: &[Term], budget: &Budget) -> Result<Verdict> {
        self.check_aside_for(Purpose::Checks, formulas, &self.heeded(budget.renewed(budget.timeout())))
    }

    fn check_aside_for(&mut self, purpose: Purpose, formulas: &[Term], budget: &Budget) -> Result<Verdict> {
        let mut session = self.start_aside(purpose, formulas)?;
        for formula in formulas {
            session.assert(&mut self.engine, formula, budget)?;
        }
        session.check(&mut self.engine, &[], budget)
    }

    /// Restarts the engine for `formulas` alone. The user's next check restarts it again.
    fn start_aside(&mut self, purpose: Purpose, formulas: &[Term]) -> Result<Session> {
        let features = formulas.iter().fold(Features::NONE, |all, formula| all | formula.features());
        if !self.has_theories(features) {
            let info = self.engine.info();
            return Err(info.lack(features.without(info.features)));
        }
        self.session = None;
        let needs = Needs { features, is_side_check: true, purpose, ..Needs::default() };
        let usual = Approach::usual(self.engine.own.abilities());
        let encoding = if purpose == Purpose::Checks { usual.encoding } else { Encoding::Circuits };
        self.start_session(needs, Approach { encoding, ..usual })
    }

    /// See [`OwnMethods::own_formula`](crate::search::OwnMethods::own_formula).
    pub(in crate::backend) fn own_formula(
        &mut self,
        purpose: Purpose,
        formulas: &[Term],
        budget: &Budget,
    ) -> Result<Option<Term>> {
        // A pass may add variables, which must not show in the result.
        let in_standard_form = |formula| in_standard_operators_until(formula, &|| budget.proceed()).checked();
        let formulas: Vec<Term> = formulas
            .iter()
            .map(|formula| Ok(separate_bound(&[], &in_standard_form(formula)?).1))
            .collect::<Result<_>>()?;
        self.start_aside(purpose, &formulas)?;
        let found = match (purpose, &formulas[..]) {
            (Purpose::Elimination, [formula]) => self.engine.eliminate(formula, budget),
            (Purpose::Interpolation, [first, second]) => self.engine.interpolate(first, second, budget),
            _ => Ok(None),
        };
        budget.proceed()?;
        Ok(found?.filter(|formula| *formula.sort() == Sort::Bool && !formula.has(Flags::MODEL_ONLY)))
    }

    /// See [`Solver::own_proof`](crate::Solver::own_proof).
    pub(in crate::backend) fn own_proof(&mut self, formulas: &[Term], budget: &Budget) -> Result<UncheckedProof> {
        if self.check_aside_for(Purpose::Proof, formulas, budget)?.decided()? {
            let name = &self.engine.info().name;
            return Err(Error::Invalid(format!(
                "there is no proof: with proofs on, {name} says that the formulas can hold"
            )));
        }
        self.engine.proof(budget)
    }

    /// See [`OwnMethods::solve_horn`](crate::search::OwnMethods::solve_horn).
    pub(in crate::backend) fn solve_horn(
        &mut self,
        purpose: Purpose,
        clauses: &[Term],
        budget: &Budget,
    ) -> Result<Option<Model>> {
        if !self.check_aside_for(purpose, clauses, budget)?.decided()? {
            if has_open_meaning(clauses) && self.check_aside_for(Purpose::Checks, clauses, budget)?.decided()? {
                let reason = "whether the clauses can hold depends on a result or a sort that SMT-LIB leaves open";
                return Err(Error::Inconclusive(UnknownReason::Incomplete(reason.into())));
            }
            return Ok(None);
        }
        let called: IndexSet<&Function> = clauses.iter().flat_map(Term::callees).collect();
        let predicates: Vec<Function> = called.into_iter().filter(|function| !function.is_defined()).cloned().collect();
        let mut model = Model::new();
        for (predicate, found) in predicates.iter().zip(self.interpretations(&predicates, budget)?) {
            model.interpret(predicate.clone(), Interpretation::or_opaque(found, predicate));
        }
        Ok(Some(model))
    }

    pub(in crate::backend) fn has_theories(&self, features: Features) -> bool {
        self.engine.info().features.covers(features)
    }
}
