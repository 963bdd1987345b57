//! What each lowering pass provides.

use std::fmt;

use crate::collections::ScopeChange;
use crate::time::Budget;
use crate::{Result, Term};

/// Removes one construct from the assertions of one engine, and follows that engine's scopes.
pub(super) trait Pass: fmt::Debug + Send + Sync {
    /// False if the pass would leave `formula` as it is. Every assertion is tested, so this must
    /// not walk the term.
    fn may_change(&self, formula: &Term) -> bool;

    /// The formula to assert in place of `formula`, after those that the pass adds to `definitions`.
    /// It is called only for a formula that the pass [may change](Pass::may_change).
    ///
    /// It fails when `budget` ends, and the pass is then not used again.
    fn assertion(&mut self, formula: &Term, definitions: &mut Vec<Term>, budget: &Budget) -> Result<Term>;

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

    fn follow(&mut self, change: ScopeChange);
}
