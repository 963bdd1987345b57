//! Variables that imply the assumptions that are no literals.

use crate::Term;
use crate::collections::{HashSet, ScopeChange, ScopedMap};

#[derive(Debug, Default)]
pub(super) struct Proxies {
    by_assumption: ScopedMap<Term, Term>,
    /// The hash of each assumption that has had one, whether or not its scope is still open.
    seen: HashSet<u64>,
}

impl Proxies {
    /// What an engine can assume for `assumption`, if there is such a literal yet.
    pub(super) fn literal_for<'a>(&'a self, assumption: &'a Term) -> Option<&'a Term> {
        if assumption.unnegated().is_variable() { Some(assumption) } else { self.by_assumption.get(assumption) }
    }

    pub(super) fn insert(&mut self, assumption: &Term, proxy: Term) {
        self.seen.insert(assumption.structural_hash());
        self.by_assumption.insert(assumption.clone(), proxy);
    }

    /// Whether `assumption` seems to have had a proxy that went with its scope.
    pub(super) fn has_lost(&self, assumption: &Term) -> bool {
        self.seen.contains(&assumption.structural_hash()) && self.literal_for(assumption).is_none()
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.by_assumption.follow(change);
    }
}
