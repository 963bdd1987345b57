//! What a pass made of the shared subterms of earlier assertions.

use crate::Term;
use crate::collections::ScopedMap;
use crate::term::ById;
use crate::term::scopes::{OUTERMOST, Occurrence};

/// With this, a subterm that many assertions share is lowered once, and stays one node for the engine.
#[derive(Debug)]
pub(crate) struct Memo<T>(ScopedMap<ById, T>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(ScopedMap::default())
    }
}

impl<T: Clone> Memo<T> {
    pub(crate) fn contains(&self, term: &Term) -> bool {
        self.0.contains(&term.key())
    }

    pub(crate) fn get(&self, term: &Term) -> Option<T> {
        self.0.get(&term.key()).cloned()
    }

    /// The earlier result for `occurrence`, or else what `lower` gives.
    pub(crate) fn get_or_lower(&mut self, occurrence: &Occurrence<'_>, lower: impl FnOnce() -> T) -> T {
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

    pub(crate) fn insert(&mut self, term: &Term, result: T) {
        self.0.insert(ById(term.clone()), result);
    }

    pub(crate) fn push(&mut self) {
        self.0.push();
    }

    pub(crate) fn pop(&mut self) {
        self.0.pop();
    }
}
