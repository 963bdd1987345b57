//! Constraints on how many formulas hold. They need no theory, and are encoded for the solver at hand.

use super::boolean::connect;
use crate::{Bool, Comparison, Expr, IntLiteral, Op, Operand, Sort, Term, Weights};

/// No list is as long as the greatest index, so a larger bound means the same as that.
fn bound(k: usize) -> u32 {
    u32::try_from(k).unwrap_or(u32::MAX)
}

/// No more than `k` of `formulas` hold.
pub fn at_most(k: usize, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    connect(Op::AtMost(bound(k)), formulas)
}

/// No fewer than `k` of `formulas` hold.
pub fn at_least(k: usize, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    connect(Op::AtLeast(bound(k)), formulas)
}

/// Just `k` of `formulas` hold.
pub fn exactly(k: usize, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    connect(Op::Exactly(bound(k)), formulas)
}

fn weighted(
    comparison: Comparison,
    bound: impl IntLiteral,
    summands: impl IntoIterator<Item = (impl Operand<Bool>, impl IntLiteral)>,
) -> Bool {
    let mut formulas = Vec::new();
    let mut weights = Vec::new();
    for (formula, weight) in summands {
        formulas.push(formula.into_term(&Sort::Bool));
        weights.push(weight.into_integer());
    }
    Bool::wrap(Term::build(Op::Weighted(Weights::new(comparison, bound.into_integer(), weights)), formulas))
}

/// The weights of the formulas that hold add up to no more than `bound`. A weight may be any integer.
///
/// ```
/// # use satisfiability_core::*;
/// let (tent, stove) = (Bool::var("tent"), Bool::var("stove"));
/// let fits = weighted_at_most(6, [(&tent, 5), (&stove, 2)]);
/// assert_eq!(fits.to_string(), "((_ pble 6 5 2) tent stove)");
/// ```
pub fn weighted_at_most(
    bound: impl IntLiteral,
    summands: impl IntoIterator<Item = (impl Operand<Bool>, impl IntLiteral)>,
) -> Bool {
    weighted(Comparison::AtMost, bound, summands)
}

/// The weights of the formulas that hold add up to no less than `bound`.
pub fn weighted_at_least(
    bound: impl IntLiteral,
    summands: impl IntoIterator<Item = (impl Operand<Bool>, impl IntLiteral)>,
) -> Bool {
    weighted(Comparison::AtLeast, bound, summands)
}

/// The weights of the formulas that hold add up to `bound`.
pub fn weighted_exactly(
    bound: impl IntLiteral,
    summands: impl IntoIterator<Item = (impl Operand<Bool>, impl IntLiteral)>,
) -> Bool {
    weighted(Comparison::Exactly, bound, summands)
}
