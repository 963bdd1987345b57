//! Asserts the range of a variable that was declared with one, in each scope that first mentions it.

use crate::collections::{ScopeChange, ScopedMap};
use crate::solver::query::Symbols;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::{ById, Flags};
use crate::{Bool, Expr, Term};

#[derive(Debug, Default)]
pub(super) struct DeclaredRanges {
    asserted: ScopedMap<Term, ()>,
    searched: ScopedMap<ById, ()>,
}

impl DeclaredRanges {
    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.asserted.follow(change);
        self.searched.follow(change);
    }

    /// What must be asserted for the variables that `formula` brings in. It restricts no other.
    pub(super) fn new_bounds(&mut self, formula: &Term) -> Option<Bool> {
        if !formula.has(Flags::RANGED) {
            return None;
        }
        let mut variables: Vec<Term> = Symbols::in_definitions_of(formula).variables.into_iter().collect();
        let scopes = Scopes::new(formula, &[], |term| !term.has(Flags::RANGED) || self.searched.contains(&term.key()));
        for found in scopes.occurrences.iter().filter(|found| found.scope == OUTERMOST && !found.skipped) {
            if found.term.is_variable() {
                variables.push(found.term.clone());
            } else if found.term.is_shared() {
                self.searched.insert(ById(found.term.clone()), ());
            }
        }
        variables.retain(|variable| {
            let is_new = variable.declared_range().is_some() && !self.asserted.contains(variable);
            if is_new {
                self.asserted.insert(variable.clone(), ());
            }
            is_new
        });
        Term::declared_bounds(&variables).map(Bool::wrap)
    }
}
