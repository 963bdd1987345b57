//! Replaces `fp.to_bits` by a variable and an equation where it can, and else by its closed form.

use super::pass::{Context, Pass};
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
pub(super) struct SpellFloatBits(pub(super) Equations);

impl Pass for SpellFloatBits {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::FLOAT_BITS)
    }

    fn assertion(&mut self, formula: &Term, Context { done, definitions, budget }: Context<'_>) -> Result<Term> {
        done.rewrite(formula, Flags::FLOAT_BITS, budget, |term, is_closed| match FloatBits::by(&term) {
            // An equation outside a quantifier cannot speak of its variables.
            Some(bits) if is_closed && self.0 == Equations::Allowed => bits.by_equation(definitions),
            Some(bits) => bits.in_closed_form(),
            None => term,
        })
    }

    fn query(&self, term: Term, _: &Budget) -> Term {
        without_float_bits(&term)
    }
}
