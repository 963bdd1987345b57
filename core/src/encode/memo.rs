//! What a pass made of the shared subterms of earlier assertions.

use crate::collections::{ScopeChange, ScopedMap};
use crate::term::scopes::{OUTERMOST, Occurrence, Scopes};
use crate::term::{ById, Flags};
use crate::time::Budget;
use crate::{Result, Term};

/// With this, a subterm that many assertions share is lowered once, and stays one node for the engine.
#[derive(Debug)]
pub(super) struct Memo<T>(ScopedMap<ById, T>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(ScopedMap::default())
    }
}

impl Memo<Term> {
    /// Rebuilds `formula` from the bottom up, with what `lower` makes of each node that has one of `targets`.
    /// That is also told whether the node is closed, which is to say that no quantifier binds its variables.
    pub(super) fn rewrite(
        &mut self,
        formula: &Term,
        targets: Flags,
        budget: &Budget,
        mut lower: impl FnMut(Term, bool) -> Term,
    ) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| !term.has(targets) || self.contains(term));
        scopes.try_fold(|occurrence, children| {
            if !occurrence.term.has(targets) {
                return Ok(occurrence.term.clone());
            }
            budget.proceed()?;
            let is_closed = occurrence.scope == OUTERMOST;
            self.get_or_lower(occurrence, || lower(occurrence.term.rebuild(children), is_closed)).checked()
        })
    }
}

impl<T: Clone> Memo<T> {
    pub(super) fn contains(&self, term: &Term) -> bool {
        self.0.contains(&term.key())
    }

    pub(super) fn get(&self, term: &Term) -> Option<T> {
        self.0.get(&term.key()).cloned()
    }

    /// The earlier result for `occurrence`, or else what `lower` gives.
    pub(super) fn get_or_lower(&mut self, occurrence: &Occurrence<'_>, lower: impl FnOnce() -> T) -> T {
        let term = occurrence.term;
        // Under a quantifier that binds one of its variables, the same node means something else.
        let may_recur = occurrence.scope == OUTERMOST && term.is_shared() && !term.children().is_empty();
        if !may_recur {
            return lower();
        }
        if let Some(earlier) = self.get(term) {
            return earlier;
        }
        let result = lower();
        self.insert(term, result.clone());
        result
    }

    pub(super) fn insert(&mut self, term: &Term, result: T) {
        self.0.insert(ById(term.clone()), result);
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.0.follow(change);
    }
}
