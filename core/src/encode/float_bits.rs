//! Replaces `fp.to_bits` by a variable and an equation where it can, and else by its closed form.

use super::memo::Memo;
use super::pass::Pass;
use crate::collections::ScopeChange;
use crate::op::standard::{FloatBits, without_float_bits};
use crate::term::Flags;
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

    fn assertion(&mut self, formula: &Term, definitions: &mut Vec<Term>, budget: &Budget) -> Result<Term> {
        self.done.rewrite(formula, Flags::FLOAT_BITS, budget, |term, is_closed| match FloatBits::by(&term) {
            // An equation outside a quantifier cannot speak of its variables.
            Some(bits) if is_closed && self.equations == Equations::Allowed => bits.by_equation(definitions),
            Some(bits) => bits.in_closed_form(),
            None => term,
        })
    }

    fn query(&self, term: Term, _: &Budget) -> Term {
        without_float_bits(&term)
    }

    fn follow(&mut self, change: ScopeChange) {
        self.done.follow(change);
    }
}
