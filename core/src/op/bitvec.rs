//! The meanings of the bit-vector operators.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Constant, fold2};
use crate::{BitVecValue as Bits, Op, Term};

/// The meaning that applies `operation` to the unsigned values and wraps the result.
#[inline]
pub(super) fn unsigned(operation: fn(&BigUint, &BigUint) -> BigUint) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| fold2(|a: &Bits, b: &Bits| Bits::wrap(operation(a.unsigned(), b.unsigned()), a.width()))(operands)
}

/// The meaning that applies `operation` to the two's complement values and wraps the result.
#[inline]
pub(super) fn signed(operation: fn(BigInt, BigInt) -> BigInt) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        fold2(|a: &Bits, b: &Bits| Bits::wrap_signed(&operation(a.signed(), b.signed()), a.width()))(operands)
    }
}

pub(super) fn compare_unsigned(holds: fn(Ordering) -> bool) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| fold2(|a: &Bits, b: &Bits| holds(a.unsigned().cmp(b.unsigned())))(operands)
}

pub(super) fn compare_signed(holds: fn(Ordering) -> bool) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| fold2(|a: &Bits, b: &Bits| holds(a.signed().cmp(&b.signed())))(operands)
}

pub(super) fn not(a: &Bits) -> Bits {
    Bits::wrap_signed(&!a.signed(), a.width())
}

pub(super) fn negate(a: &Bits) -> Bits {
    Bits::wrap_signed(&-a.signed(), a.width())
}

pub(super) fn udiv(a: &Bits, b: &Bits) -> Bits {
    if b.unsigned().is_zero() { not(b) } else { Bits::wrap(a.unsigned() / b.unsigned(), a.width()) }
}

pub(super) fn urem(a: &BigUint, b: &BigUint) -> BigUint {
    if b.is_zero() { a.clone() } else { a % b }
}

pub(super) fn sdiv(a: BigInt, b: BigInt) -> BigInt {
    match (b.is_zero(), a.is_negative()) {
        (true, true) => 1.into(),
        (true, false) => (-1).into(),
        (false, _) => a / b,
    }
}

pub(super) fn srem(a: BigInt, b: BigInt) -> BigInt {
    if b.is_zero() { a } else { a % b }
}

pub(super) fn smod(a: BigInt, b: BigInt) -> BigInt {
    if b.is_zero() { a } else { a.mod_floor(&b) }
}

/// Shifting by more than the width is the same as shifting by the width.
fn distance(by: &Bits) -> u32 {
    by.unsigned().to_u32().map_or(by.width(), |distance| distance.min(by.width()))
}

pub(super) fn shl(a: &Bits, by: &Bits) -> Bits {
    Bits::wrap(a.unsigned() << distance(by), a.width())
}

pub(super) fn lshr(a: &Bits, by: &Bits) -> Bits {
    Bits::wrap(a.unsigned() >> distance(by), a.width())
}

pub(super) fn ashr(a: &Bits, by: &Bits) -> Bits {
    Bits::wrap_signed(&(a.signed() >> distance(by)), a.width())
}

pub(super) fn concat(high: &Bits, low: &Bits) -> Bits {
    Bits::wrap((high.unsigned() << low.width()) | low.unsigned(), high.width() + low.width())
}

pub(super) fn extract(a: &Bits, high: u32, low: u32) -> Bits {
    Bits::wrap(a.unsigned() >> low, high - low + 1)
}

pub(super) fn extend(by: u32, value: fn(&Bits) -> BigInt) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        if by == 0 {
            return Some(operands[0].clone());
        }
        <&Bits>::from_term(&operands[0]).map(|a| Bits::wrap_signed(&value(a), a.width() + by).into())
    }
}

/// A round trip through the integers, which solvers find hard, is only a change of width.
pub(super) fn from_integer(width: u32) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| match operands[0].operands_of(&Op::UbvToInt) {
        Some([bits]) => Some(Term::unary(
            width.checked_sub(bits.sort().width()?).map_or(Op::Extract(width - 1, 0), Op::ZeroExtend),
            bits.clone(),
        )),
        _ => <&BigInt>::from_term(&operands[0]).map(|n| Bits::wrap_signed(n, width).into()),
    }
}

pub(super) fn repeat(a: &Bits, times: u32) -> Bits {
    let width = a.width() * times;
    let (mut bits, mut filled) = (a.unsigned().clone(), a.width());
    while filled < width {
        bits |= &bits << filled;
        filled *= 2;
    }
    Bits::wrap(bits, width)
}

/// A rotation to the left if `direction` is 1, or to the right if it is -1.
pub(super) fn rotate(by: u32, op: fn(u32) -> Op, direction: i64) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        let width = operands[0].sort().width()?;
        match <&Bits>::from_term(&operands[0]) {
            Some(a) => {
                let left = (i64::from(by) * direction).rem_euclid(width.into());
                Some(Bits::wrap((a.unsigned() << left) | (a.unsigned() >> (i64::from(width) - left)), width).into())
            }
            None if by == 0 => Some(operands[0].clone()),
            // Yices refuses to rotate by more than the width.
            None => (by >= width).then(|| Term::unary(op(by % width), operands[0].clone())),
        }
    }
}
