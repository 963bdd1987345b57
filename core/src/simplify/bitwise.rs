//! The rules for `bvand`, `bvor` and `bvxor`.

use super::Simplifier;
use super::segments::{is_zero, width_of};
use crate::op::bits;
use crate::{Op, Term};

impl Simplifier {
    pub(super) fn bitwise(&mut self, op: &Op, left: &Term, right: &Term) -> Option<Term> {
        let (left, right) = if left.is_value() { (right, left) } else { (left, right) };
        self.bitwise_identity(op, left, right)
            .or_else(|| self.repetition(op, left, right))
            .or_else(|| self.repetition(op, right, left))
            .or_else(|| if *op == Op::BvAnd { self.masked(left, right) } else { self.overlay(left, right) })
    }

    /// With all zeros, all ones, itself or its complement. Only `right` may be a constant.
    fn bitwise_identity(&mut self, op: &Op, left: &Term, right: &Term) -> Option<Term> {
        let zeros = || bits::constant(0, width_of(left));
        let ones = || bits::constant(-1, width_of(left));
        if is_zero(right) {
            return Some(if *op == Op::BvAnd { zeros() } else { left.clone() });
        }
        if right.is_value() && *right == ones() {
            return Some(match op {
                Op::BvAnd => left.clone(),
                Op::BvOr => ones(),
                _ => self.make(Op::BvNot, [left.clone()]),
            });
        }
        if left == right {
            return Some(if *op == Op::BvXor { zeros() } else { left.clone() });
        }
        let are_complements = is_complement(left, right) || is_complement(right, left);
        are_complements.then(|| if *op == Op::BvAnd { zeros() } else { ones() })
    }

    /// For an `inner` application of the same operator that has `outer` too, or a second constant.
    fn repetition(&mut self, op: &Op, inner: &Term, outer: &Term) -> Option<Term> {
        let [first, second] = inner.operands_of(op)? else { return None };
        for (one, rest) in [(first, second), (second, first)] {
            if one == outer {
                return Some(if *op == Op::BvXor { rest.clone() } else { inner.clone() });
            }
            if one.is_value() && outer.is_value() {
                let constant = Term::binary(op.clone(), one.clone(), outer.clone());
                return Some(self.make(op.clone(), [rest.clone(), constant]));
            }
        }
        None
    }
}

fn is_complement(complement: &Term, bits: &Term) -> bool {
    complement.operands_of(&Op::BvNot).is_some_and(|operands| operands[0] == *bits)
}
