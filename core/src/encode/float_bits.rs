//! Replaces `fp.to_bits` by a variable and an equation where it can, and else by its closed form.

use super::memo::Memo;
use super::pass::Pass;
use crate::op::standard::{FloatBits, without_float_bits};
use crate::term::Flags;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::time::Budget;
use crate::{Result, Term};

/// Whether the pass may add formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Equations {
    Allowed,
    Forbidden,
}

#[derive(Debug)]
pub(super) struct SpellFloatBits {
    equations: Equations,
    done: Memo<Term>,
}

impl SpellFloatBits {
    pub(super) fn new(equations: Equations) -> Self {
        Self { equations, done: Memo::default() }
    }
}

impl Pass for SpellFloatBits {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::FLOAT_BITS)
    }

    fn assertion(&mut self, formula: &Term, definitions: &mut Vec<Term>, watch: &Budget) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| !self.may_change(term) || self.done.contains(term));
        scopes.try_fold(|occurrence, children| {
            if !self.may_change(occurrence.term) {
                return Ok(occurrence.term.clone());
            }
            watch.proceed()?;
            // An equation outside a quantifier cannot speak of its variables.
            let takes_equation = self.equations == Equations::Allowed && occurrence.scope == OUTERMOST;
            Ok(self.done.get_or_lower(occurrence, || {
                let term = occurrence.term.rebuild(children);
                match FloatBits::by(&term) {
                    Some(encoded) if takes_equation => encoded.by_equation(definitions),
                    Some(encoded) => encoded.in_closed_form(),
                    None => term,
                }
            }))
        })
    }

    fn query(&self, term: Term) -> Term {
        without_float_bits(&term)
    }

    fn push(&mut self) {
        self.done.push();
    }

    fn pop(&mut self) {
        self.done.pop();
    }
}
