//! Operators that some solver lacks, spelled with those that all have.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::arithmetic::numeral;
use super::bits;
use crate::{Error, Op, Term};

fn with(op: Op, operands: &[Term]) -> Term {
    Term::build(op, operands.iter().cloned())
}

fn is_negative(value: &Term) -> Option<Term> {
    Some(Term::binary(Op::BvSlt, value.clone(), bits::constant(0, value.sort().width()?)))
}

pub(super) fn power(exponent: u32) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        let positions = (0..u32::BITS - exponent.leading_zeros()).rev();
        Some(positions.fold(numeral(1, operands[0].sort()), |power, position| {
            let odd = (exponent >> position & 1 == 1).then(|| operands[0].clone());
            Term::build(Op::Mul, [power.clone(), power].into_iter().chain(odd))
        }))
    }
}

pub(super) fn divisible(divisor: u32) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        Some(match divisor {
            0 => Term::invalid(Error::Invalid("the index of `divisible` must be positive".into())),
            _ => Term::binary(Op::Eq, Term::binary(Op::Mod, operands[0].clone(), divisor.into()), 0.into()),
        })
    }
}

pub(super) fn inverted(op: Op) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| Some(Term::unary(Op::BvNot, with(op, operands)))
}

pub(super) fn comparison_bit(operands: &[Term]) -> Option<Term> {
    Some(bits::of_condition(with(Op::Eq, operands)))
}

pub(super) fn signed_value(operands: &[Term]) -> Option<Term> {
    let modulus = BigInt::one() << operands[0].sort().width()?;
    let excess = Term::build(Op::Ite, [is_negative(&operands[0])?, modulus.into(), 0.into()]);
    Some(Term::binary(Op::Sub, with(Op::UbvToInt, operands), excess))
}

pub(super) fn negation_overflows(operands: &[Term]) -> Option<Term> {
    let width = operands[0].sort().width()?;
    Some(Term::binary(Op::Eq, operands[0].clone(), bits::constant(BigUint::one() << (width - 1), width)))
}

pub(super) fn unsigned_sum_overflows(operands: &[Term]) -> Option<Term> {
    Some(Term::binary(Op::BvUlt, with(Op::BvAdd, operands), operands[0].clone()))
}

pub(super) fn unsigned_difference_overflows(operands: &[Term]) -> Option<Term> {
    Some(with(Op::BvUlt, operands))
}

/// A sum of like signs, or a difference of unlike ones, overflows if it has the other sign.
pub(super) fn signed_overflow(op: Op) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        let signs = [is_negative(&operands[0])?, is_negative(&operands[1])?];
        let at_risk = with(if op == Op::BvAdd { Op::Eq } else { Op::Xor }, &signs);
        let flipped = Term::binary(Op::Xor, signs[0].clone(), is_negative(&with(op, operands))?);
        Some(Term::binary(Op::And, at_risk, flipped))
    }
}

/// A product overflows if it differs, at twice the width, from the extension of its low half.
pub(super) fn product_overflows(extend: fn(u32) -> Op) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        let width = operands[0].sort().width()?;
        let widen = |value: &Term| Term::unary(extend(width), value.clone());
        let exact = Term::build(Op::BvMul, operands.iter().map(widen));
        let wrapped = widen(&Term::unary(Op::Extract(width - 1, 0), exact.clone()));
        Some(Term::unary(Op::Not, Term::binary(Op::Eq, exact, wrapped)))
    }
}

pub(super) fn quotient_overflows(operands: &[Term]) -> Option<Term> {
    let by_minus_one = Term::binary(Op::Eq, operands[1].clone(), bits::constant(-1, operands[1].sort().width()?));
    Some(Term::binary(Op::And, negation_overflows(operands)?, by_minus_one))
}

pub(super) fn is_digit(operands: &[Term]) -> Option<Term> {
    Some(Term::build(Op::Le, [b'0'.into(), with(Op::StrToCode, operands), b'9'.into()]))
}
