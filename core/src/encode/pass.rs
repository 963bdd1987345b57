//! What each lowering pass provides.

use std::fmt;

use super::memo::Memo;
use crate::collections::ScopeChange;
use crate::time::Budget;
use crate::{Result, Term};

/// What a pass is given beside a formula.
pub(super) struct Context<'a> {
    /// What this pass made of the shared subterms of earlier assertions.
    pub(super) done: &'a mut Memo<Term>,
    /// The pass adds the formulas that must be asserted before its result.
    pub(super) definitions: &'a mut Vec<Term>,
    /// The pass fails when this ends, and is then not used again.
    pub(super) budget: &'a Budget,
}

/// Removes one construct from the assertions of one engine, and follows that engine's scopes.
pub(super) trait Pass: fmt::Debug + Send + Sync {
    /// False if the pass would leave `formula` as it is. Every assertion is tested, so this must
    /// not walk the term.
    fn may_change(&self, formula: &Term) -> bool;

    /// The formula to assert in place of `formula`, which the pass [may change](Pass::may_change).
    fn assertion(&mut self, formula: &Term, context: Context<'_>) -> Result<Term>;

    /// `term` in a form that a model can be asked for. Nothing can be asserted for it. It is invalid if `budget` ends.
    fn query(&self, term: Term, _budget: &Budget) -> Term {
        term
    }

    /// The variables that the pass has replaced.
    fn defined_variables(&self) -> Vec<Term> {
        Vec::new()
    }

    /// Each of those `variables` as a term over the others.
    fn definitions_of(&self, _variables: &[Term]) -> Vec<Term> {
        Vec::new()
    }

    /// For a pass that remembers more than what is [done](Context::done).
    fn follow(&mut self, _change: ScopeChange) {}
}
