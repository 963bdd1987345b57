//! Z3's further functions of bit-vectors.

use super::misfit;
use crate::op::bits::{constant, is_set, of_condition, rotated};
use crate::{Op, Sort, Term};

pub(super) fn function(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    let of_pair = |meaning: fn(&Term, &Term, u32) -> Term| match operands {
        [left, right] if let Some(width) = left.sort().width().filter(|_| left.sort() == right.sort()) => {
            meaning(left, right, width)
        }
        _ => misfit(name, "two bit-vectors of one width", operands),
    };
    Some(match (name, indices, operands) {
        ("bvumul_noovfl", [], _) => of_pair(unsigned_product_fits),
        ("bvsmul_noovfl", [], _) => of_pair(signed_product_is_not_too_great),
        ("bvsmul_noudfl", [], _) => of_pair(signed_product_is_not_too_small),
        ("ext_rotate_left", [], _) => of_pair(|bits, distance, _| rotated(Op::RotateLeft, bits, distance)),
        ("ext_rotate_right", [], _) => of_pair(|bits, distance, _| rotated(Op::RotateRight, bits, distance)),
        ("bv2int", [_], [bits]) => Term::unary(Op::UbvToInt, bits.clone()),
        ("bit2bool", &[position], [bits]) => is_set(bits, position),
        ("bit0", [], []) => constant(0, 1),
        ("bit1", [], []) => constant(1, 1),
        // The least significant bit comes first.
        ("mkbv", [], [_, ..]) if operands.iter().all(|bit| *bit.sort() == Sort::Bool) => {
            Term::build(Op::Concat, operands.iter().rev().cloned().map(of_condition))
        }
        ("mkbv", [], _) => misfit(name, "one or more Bool operands", operands),
        _ => return None,
    })
}

fn unsigned_product_fits(left: &Term, right: &Term, _: u32) -> Term {
    Term::unary(Op::Not, Term::binary(Op::BvUmulO, left.clone(), right.clone()))
}

fn signed_product_is_not_too_great(left: &Term, right: &Term, width: u32) -> Term {
    let overflows = Term::binary(Op::BvSmulO, left.clone(), right.clone());
    Term::binary(Op::Implies, overflows, signs_differ(left, right, width))
}

fn signed_product_is_not_too_small(left: &Term, right: &Term, width: u32) -> Term {
    let overflows = Term::binary(Op::BvSmulO, left.clone(), right.clone());
    Term::unary(Op::Not, Term::binary(Op::And, overflows, signs_differ(left, right, width)))
}

fn signs_differ(left: &Term, right: &Term, width: u32) -> Term {
    let is_negative = |bits: &Term| Term::binary(Op::BvSlt, bits.clone(), constant(0, width));
    Term::binary(Op::Xor, is_negative(left), is_negative(right))
}
