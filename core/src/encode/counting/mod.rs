//! Encodes counting constraints. No encoding is best for every problem, so there are several.

mod arithmetic;
#[cfg(test)]
mod tests;

use arithmetic::Indicators;

use super::pass::{Context, Pass};
use crate::collections::ScopeChange;
use crate::op::standard::{circuit, without_counts};
use crate::op::{Count, as_count};
use crate::term::Flags;
use crate::time::Budget;
use crate::{BigInt, Op, Result, Term};

/// What a counting constraint is given to a solver as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// The operator itself, where an engine that [takes it](crate::backend::Construct::Counting) can have that.
    Operators,
    /// A formula over the operands that needs no theory.
    Circuits,
    /// A sum with an `ite` for each operand.
    Sums,
    /// A sum with a variable between 0 and 1 for each operand, which suits linear programming.
    Indicators,
}

impl Encoding {
    pub(crate) fn needs_integers(self) -> bool {
        matches!(self, Self::Sums | Self::Indicators)
    }
}

#[derive(Debug)]
pub(super) struct EncodeCounts {
    encoding: Encoding,
    indicators: Indicators,
}

impl EncodeCounts {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self { encoding, indicators: Indicators::default() }
    }

    /// A sum of Booleans that was left as the user wrote it is still worth a try with indicators.
    fn targets(&self) -> Flags {
        if self.encoding == Encoding::Indicators { Flags::COUNT | Flags::COMPARED_TALLY } else { Flags::COUNT }
    }
}

impl Pass for EncodeCounts {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(self.targets())
    }

    fn assertion(&mut self, formula: &Term, Context { done, definitions, budget }: Context<'_>) -> Result<Term> {
        // Solvers are weak on their operators under a quantifier, and an indicator cannot depend on one.
        done.rewrite(formula, self.targets(), budget, |term, is_closed| {
            if is_closed
                && self.encoding == Encoding::Indicators
                && let Some(recognised) = as_count(&term)
                && let Some(count) = Count::of(recognised.unnegated())
            {
                let sum = self.indicators.sum(count, definitions);
                return if recognised.op() == Some(&Op::Not) { Term::unary(Op::Not, sum) } else { sum };
            }
            let Some(count) = Count::of(&term) else { return term };
            match self.encoding {
                Encoding::Operators if is_closed && fits_operator(&count) => term,
                Encoding::Operators | Encoding::Circuits => circuit(&count, &|| budget.proceed()),
                Encoding::Indicators if is_closed => self.indicators.sum(count, definitions),
                Encoding::Indicators | Encoding::Sums => arithmetic::sum(count),
            }
        })
    }

    fn query(&self, term: Term, budget: &Budget) -> Term {
        without_counts(&term, &|| budget.proceed())
    }

    fn follow(&mut self, change: ScopeChange) {
        self.indicators.follow(change);
    }
}

/// Whether the choice of an [`Encoding`] is likely to matter to `formula`.
pub(crate) fn has_counts(formula: &Term) -> bool {
    formula.has(Flags::COUNT) || (formula.has(Flags::COMPARED_TALLY) && !formula.has(Flags::BINDER))
}

/// Z3's library takes 32-bit weights, and adds them up without a check.
fn fits_operator(count: &Count) -> bool {
    count.total_weight() < BigInt::from(1 << 30)
}
