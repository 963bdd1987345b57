//! Moves a quantifier out of those whose variables it does not use.

use super::pass::{Context, Pass};
use crate::term::Flags;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::{Result, Term};

#[derive(Debug)]
pub(super) struct NameNestedQuantifiers;

impl Pass for NameNestedQuantifiers {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::BINDER)
    }

    fn assertion(&mut self, formula: &Term, Context { definitions, budget, .. }: Context<'_>) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| !self.may_change(term));
        let mut are_nested = under_quantifiers(&scopes).into_iter();
        scopes.try_fold(|occurrence, children| {
            budget.proceed()?;
            let is_nested = are_nested.next() == Some(true);
            let term = occurrence.term.rebuild(children);
            if !is_nested || occurrence.opens.is_none() || occurrence.scope != OUTERMOST {
                return Ok(term);
            }
            Ok(term.named_in(definitions))
        })
    }
}

/// For each occurrence, whether some quantifier has it in its body.
fn under_quantifiers(scopes: &Scopes<'_>) -> Vec<bool> {
    let mut are_nested = vec![false; scopes.occurrences.len()];
    for (position, parent) in scopes.occurrences.iter().enumerate().rev() {
        if are_nested[position] || parent.opens.is_some() {
            scopes.children(parent).iter().for_each(|&child| are_nested[child] = true);
        }
    }
    are_nested
}
