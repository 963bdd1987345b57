//! Removes a bit-vector from a cube, by a term that does as well as its value in the model.
//!
//! The terms to try come from solving each literal for it. They are guesses, and the model is the judge.

use num_traits::One;

use super::Projection;
use crate::op::bits::constant;
use crate::{BigUint, Expr, Op, Result, Term, Value};

/// Each costs an evaluation of the variable's literals.
const MOST_CANDIDATES: usize = 32;

impl Projection {
    /// Whether a term was found for `variable`, which is then gone.
    pub(super) fn remove_bits(&mut self, variable: &Term) -> Result<bool> {
        let literals = Term::build(Op::And, self.take_literals_with(variable)).simplify();
        let replacement = match self.split_for_fields(&literals, variable)? {
            Some(fields) => Some(fields),
            None => self.best_candidate(&literals, variable)?,
        };
        let remaining = match &replacement {
            Some(term) => literals.substitute([(variable, term)])?.simplify(),
            None => literals,
        };
        for literal in remaining.all_conjuncts() {
            self.add_literal(literal);
        }
        Ok(replacement.is_some())
    }

    /// `variable` as new ones side by side, if `literals` take only a part of it somewhere.
    fn split_for_fields(&mut self, literals: &Term, variable: &Term) -> Result<Option<Term>> {
        let width = variable.sort().width().unwrap_or(0);
        let mut cuts = vec![0, width];
        let mut is_used_whole = false;
        literals.fold(|node, _| match node.op() {
            _ if !node.children().contains(variable) => {}
            Some(&Op::Extract(high, low)) => cuts.extend([low, high + 1]),
            _ => is_used_whole = true,
        });
        cuts.sort_unstable();
        cuts.dedup();
        if is_used_whole || cuts.len() == 2 {
            return Ok(None);
        }
        let mut fields = Vec::new();
        for ends in cuts.windows(2).rev() {
            fields.push(self.new_local(&Term::unary(Op::Extract(ends[1] - 1, ends[0]), variable.clone()))?);
        }
        Ok(Some(Term::build(Op::Concat, fields)))
    }

    fn best_candidate(&mut self, literals: &Term, variable: &Term) -> Result<Option<Term>> {
        let now = self.value(variable)?;
        for candidate in candidates(&literals.all_conjuncts(), variable).into_iter().take(MOST_CANDIDATES) {
            let candidate = candidate.substitute([(variable, &now)])?;
            let mut trial = self.model.clone();
            trial.assign([(variable.clone(), self.value(&candidate).ok())]);
            if matches!(trial.eval(literals), Ok(Value::Bool(true))) {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

/// Those from equations come first, then the extremes, and then those from comparisons.
fn candidates(literals: &[Term], variable: &Term) -> Vec<Term> {
    let width = variable.sort().width().unwrap_or(0);
    let mut from_equations = Vec::new();
    let mut from_comparisons = Vec::new();
    for literal in literals {
        let [left, right] = literal.unnegated().children() else { continue };
        let Some(own_width) = left.sort().width().filter(|_| left.sort() == right.sort()) else { continue };
        for (side, other) in [(left, right), (right, left)] {
            if literal.op() == Some(&Op::Eq) {
                from_equations.extend(solved(side, other.clone(), variable));
                continue;
            }
            let targets = [0, 1, -1].map(|step| Term::binary(Op::BvAdd, other.clone(), constant(step, own_width)));
            from_comparisons.extend(targets.into_iter().filter_map(|target| solved(side, target, variable)));
        }
    }
    let extremes = [0, -1, 1].map(|value| constant(value, width));
    from_equations.into_iter().chain(extremes).chain(from_comparisons).collect()
}

/// A term for `variable` with which `side` is likely to equal `target`, if anything does.
fn solved(side: &Term, mut target: Term, variable: &Term) -> Option<Term> {
    let mut path = Vec::new();
    side.fold(|node, below: &[Option<usize>]| {
        let position = below.iter().position(Option::is_some);
        if position.is_none() && node != variable {
            return None;
        }
        path.push((node, position.zip(position.and_then(|position| below[position]))));
        Some(path.len() - 1)
    })?;
    let mut step = path.last()?;
    while let (node, Some((position, next))) = *step {
        target = operand_for(node, position, target)?;
        step = &path[next];
    }
    Some(target)
}

/// What the operand of `node` at `position` should be for `node` to be `target`.
fn operand_for(node: &Term, position: usize, target: Term) -> Option<Term> {
    let operands = node.children();
    let width = operands[position].sort().width()?;
    let other = || operands[1 - position].clone();
    let slice = |low: u32| Term::unary(Op::Extract(low + width - 1, low), target.clone());
    Some(match (node.op()?, position) {
        (op @ (Op::BvNot | Op::BvNeg), _) => Term::unary(op.clone(), target),
        (Op::BvAdd, _) => Term::binary(Op::BvSub, target, other()),
        (Op::BvSub, 0) => Term::binary(Op::BvAdd, target, other()),
        (Op::BvSub, _) => Term::binary(Op::BvSub, other(), target),
        (Op::BvXor, _) => Term::binary(Op::BvXor, target, other()),
        (Op::BvAnd | Op::BvOr, _) | (Op::BvUrem | Op::BvSrem | Op::BvSmod, 0) => target,
        (Op::BvMul, _) => factor_for(target, other()),
        (Op::BvUdiv | Op::BvSdiv, 0) => Term::binary(Op::BvMul, target, other()),
        (Op::BvShl, 0) => Term::binary(Op::BvLshr, target, other()),
        (Op::BvLshr | Op::BvAshr, 0) => Term::binary(Op::BvShl, target, other()),
        (&Op::RotateLeft(by), _) => Term::unary(Op::RotateRight(by), target),
        (&Op::RotateRight(by), _) => Term::unary(Op::RotateLeft(by), target),
        (Op::Concat, 0) => slice(other().sort().width()?),
        (Op::Concat | Op::ZeroExtend(_) | Op::SignExtend(_) | Op::Repeat(_), _) => slice(0),
        (&Op::Extract(high, low), _) => {
            let widened = Term::unary(Op::ZeroExtend(width - (high - low + 1)), target);
            Term::binary(Op::BvShl, widened, constant(low, width))
        }
        _ => return None,
    })
}

/// A factor that gives `product` with `other`.
fn factor_for(product: Term, other: Term) -> Term {
    if let Some(Value::BitVec(factor)) = other.as_constant()
        && let Some(zeros) = factor.unsigned().trailing_zeros()
        && let Some(inverse) = (factor.unsigned() >> zeros).modinv(&(BigUint::one() << factor.width()))
    {
        let shifted = Term::binary(Op::BvLshr, product, constant(zeros, factor.width()));
        return Term::binary(Op::BvMul, shifted, constant(inverse, factor.width()));
    }
    Term::binary(Op::BvUdiv, product, other)
}
