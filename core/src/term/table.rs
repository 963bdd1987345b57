//! Makes one node of equal terms.

use super::Term;
use crate::collections::{ScopeChange, ScopedMap};

/// The first node that was seen of each term, for as long as its scope is open.
#[derive(Debug, Default)]
pub(crate) struct TermTable(ScopedMap<Term, Term>);

impl TermTable {
    /// The first node that equals `term`. That is quick to find if the children came from here too.
    pub(crate) fn first_of(&mut self, term: Term) -> Term {
        if let Some(first) = self.0.get(&term) {
            return first.clone();
        }
        self.0.insert(term.clone(), term.clone());
        term
    }

    pub(crate) fn follow(&mut self, change: ScopeChange) {
        self.0.follow(change);
    }
}
