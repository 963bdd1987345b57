//! Gives each quantifier variables of its own.

use super::memo::Memo;
use super::pass::Pass;
use crate::collections::ScopeChange;
use crate::term::Flags;
use crate::term::scopes::Scopes;
use crate::term::twins::Twins;
use crate::time::Budget;
use crate::{Result, Term};

#[derive(Debug, Default)]
pub(super) struct SeparateBoundVariables {
    done: Memo<Term>,
}

impl Pass for SeparateBoundVariables {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::BINDER)
    }

    fn assertion(&mut self, formula: &Term, _: &mut Vec<Term>, budget: &Budget) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| !self.may_change(term) || self.done.contains(term));
        let mut twins = Twins::default();
        scopes.try_fold(|occurrence, children| {
            budget.proceed()?;
            let term = occurrence.term;
            Ok(if term.is_variable() {
                twins.of(term, occurrence.scope)
            } else if occurrence.skipped && !self.may_change(term) {
                term.clone()
            } else {
                self.done.get_or_lower(occurrence, || term.rebuild(children))
            })
        })
    }

    fn follow(&mut self, change: ScopeChange) {
        self.done.follow(change);
    }
}
