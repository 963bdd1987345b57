//! Gives each quantifier variables of its own.

use super::pass::{Context, Pass};
use crate::term::Flags;
use crate::term::scopes::Scopes;
use crate::term::twins::Twins;
use crate::{Result, Term};

#[derive(Debug)]
pub(super) struct SeparateBoundVariables;

impl Pass for SeparateBoundVariables {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::BINDER)
    }

    fn assertion(&mut self, formula: &Term, Context { done, budget, .. }: Context<'_>) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| !self.may_change(term) || done.contains(term));
        let mut twins = Twins::default();
        scopes.try_fold(|occurrence, children| {
            budget.proceed()?;
            let term = occurrence.term;
            Ok(if term.is_variable() {
                twins.of(term, occurrence.scope)
            } else if occurrence.skipped && !self.may_change(term) {
                term.clone()
            } else {
                done.get_or_lower(occurrence, || term.rebuild(children))
            })
        })
    }
}
