//! IEEE 754 arithmetic in any format: compute exactly, then round once.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::fold2;
use crate::{BitVecValue, FloatFormat, FloatValue as Float, RealValue, Rounding, Term, limits};

/// A number before rounding. A finite one is `magnitude * 2^exponent`.
enum Exact {
    Nan,
    Infinite { negative: bool },
    Finite(Finite),
}

struct Finite {
    negative: bool,
    magnitude: BigUint,
    exponent: i64,
}

impl Finite {
    /// The number, or if it is far too small to show in a rounded sum with `other`, a nearer one
    /// that rounds alike.
    fn brought_near(self, other: &Self) -> Self {
        let floor = other.exponent - limits::FOLDED_EXPONENT_GAP.cast_signed();
        if self.magnitude.is_zero() || other.magnitude.is_zero() || self.exponent >= floor {
            return self;
        }
        Self { negative: self.negative, magnitude: BigUint::one(), exponent: floor }
    }

    /// An exponent in whose units both numbers are whole.
    fn common_exponent(&self, other: &Self) -> i64 {
        if self.magnitude.is_zero() {
            return other.exponent;
        }
        if other.magnitude.is_zero() {
            return self.exponent;
        }
        self.exponent.min(other.exponent)
    }

    /// The signed value in units of `2^exponent`, which is at most its own unless the value is zero.
    fn scaled_to(&self, exponent: i64) -> BigInt {
        if self.magnitude.is_zero() {
            return BigInt::ZERO;
        }
        BigInt::from_biguint(
            if self.negative { Sign::Minus } else { Sign::Plus },
            &self.magnitude << (self.exponent - exponent),
        )
    }

    /// The quotient to at least `precision + 2` bits, the last of which records any remainder.
    fn quotient(negative: bool, dividend: &BigUint, divisor: &BigUint, exponent: i64, precision: u32) -> Self {
        let shift = (divisor.bits() + u64::from(precision) + 3).saturating_sub(dividend.bits());
        let (quotient, remainder) = (dividend << shift).div_rem(divisor);
        Self { negative, magnitude: sticky(quotient, !remainder.is_zero()), exponent: exponent - shift as i64 - 1 }
    }

    /// The magnitude in units of `2^unit`, rounded to a whole number.
    fn rounded_to(&self, unit: i64, mode: Rounding) -> BigUint {
        let Ok(dropped @ 1..) = u64::try_from(unit - self.exponent) else {
            return &self.magnitude << (self.exponent - unit);
        };
        let kept = &self.magnitude >> dropped;
        let half = self.magnitude.bit(dropped - 1);
        let beyond_half = self.magnitude.trailing_zeros().is_some_and(|zeros| zeros < dropped - 1);
        let up = match mode {
            Rounding::NearestEven => half && (beyond_half || kept.is_odd()),
            Rounding::NearestAway => half,
            Rounding::TowardPositive => (half || beyond_half) && !self.negative,
            Rounding::TowardNegative => (half || beyond_half) && self.negative,
            Rounding::TowardZero => false,
        };
        kept + u8::from(up)
    }

    fn round(&self, format: FloatFormat, mode: Rounding) -> Float {
        if self.magnitude.is_zero() {
            return Float::zero(format, self.negative);
        }
        let least_unit = Float::least_exponent(format);
        let unit = least_unit.max(self.exponent + self.magnitude.bits() as i64 - i64::from(format.significand));
        // The hidden bit, and any carry out of rounding, add into the exponent field.
        let encoding = (BigUint::from((unit - least_unit).unsigned_abs()) << (format.significand - 1))
            + self.rounded_to(unit, mode);
        let infinity = Float::infinity(format, false).magnitude_bits();
        let stays_finite = match mode {
            Rounding::NearestEven | Rounding::NearestAway => false,
            Rounding::TowardPositive => self.negative,
            Rounding::TowardNegative => !self.negative,
            Rounding::TowardZero => true,
        };
        Float::decode(format, encoding.min(infinity - u8::from(stays_finite))).with_sign(self.negative)
    }
}

fn sticky(bits: BigUint, inexact: bool) -> BigUint {
    (bits << 1_u8) + u8::from(inexact)
}

impl Exact {
    fn of(value: &Float) -> Self {
        let negative = value.is_negative();
        match value.finite_parts() {
            Some((magnitude, exponent)) => Self::Finite(Finite { negative, magnitude, exponent }),
            None if value.is_nan() => Self::Nan,
            None => Self::Infinite { negative },
        }
    }

    fn round(self, format: FloatFormat, mode: Rounding) -> Float {
        match self {
            Self::Nan => Float::nan(format),
            Self::Infinite { negative } => Float::infinity(format, negative),
            Self::Finite(finite) => finite.round(format, mode),
        }
    }

    fn plus(self, other: Self, mode: Rounding) -> Self {
        match (self, other) {
            (Self::Nan, _) | (_, Self::Nan) => Self::Nan,
            (Self::Infinite { negative }, Self::Infinite { negative: other }) if negative != other => Self::Nan,
            (infinite @ Self::Infinite { .. }, _) | (_, infinite @ Self::Infinite { .. }) => infinite,
            (Self::Finite(a), Self::Finite(b)) => {
                let a = a.brought_near(&b);
                let b = b.brought_near(&a);
                let exponent = a.common_exponent(&b);
                let (sign, magnitude) = (a.scaled_to(exponent) + b.scaled_to(exponent)).into_parts();
                let negative = match sign {
                    Sign::NoSign if a.negative == b.negative => a.negative,
                    Sign::NoSign => mode == Rounding::TowardNegative,
                    sign => sign == Sign::Minus,
                };
                Self::Finite(Finite { negative, magnitude, exponent })
            }
        }
    }

    fn product(a: &Float, b: &Float) -> Self {
        let negative = a.is_negative() != b.is_negative();
        match (Self::of(a), Self::of(b)) {
            (Self::Finite(a), Self::Finite(b)) => Self::Finite(Finite {
                negative,
                magnitude: a.magnitude * b.magnitude,
                exponent: a.exponent + b.exponent,
            }),
            _ if a.is_nan() || b.is_nan() || a.is_zero() || b.is_zero() => Self::Nan,
            _ => Self::Infinite { negative },
        }
    }
}

pub(super) fn pack(sign: &BitVecValue, exponent: &BitVecValue, fraction: &BitVecValue) -> Float {
    let format = FloatFormat { exponent: exponent.width(), significand: fraction.width() + 1 };
    Float::decode(format, super::bitvec::concat(&super::bitvec::concat(sign, exponent), fraction).unsigned().clone())
}

pub(super) fn negate(a: &Float) -> Float {
    a.with_sign(!a.is_negative())
}

pub(super) fn add(&mode: &Rounding, a: &Float, b: &Float) -> Float {
    Exact::of(a).plus(Exact::of(b), mode).round(a.format(), mode)
}

pub(super) fn multiply(&mode: &Rounding, a: &Float, b: &Float) -> Float {
    Exact::product(a, b).round(a.format(), mode)
}

pub(super) fn multiply_add(&mode: &Rounding, a: &Float, b: &Float, c: &Float) -> Float {
    Exact::product(a, b).plus(Exact::of(c), mode).round(a.format(), mode)
}

pub(super) fn divide(&mode: &Rounding, a: &Float, b: &Float) -> Float {
    let (format, negative) = (a.format(), a.is_negative() != b.is_negative());
    match (Exact::of(a), Exact::of(b)) {
        (Exact::Nan, _) | (_, Exact::Nan) | (Exact::Infinite { .. }, Exact::Infinite { .. }) => Float::nan(format),
        _ if a.is_zero() && b.is_zero() => Float::nan(format),
        (Exact::Finite(x), Exact::Finite(y)) if !b.is_zero() => {
            Finite::quotient(negative, &x.magnitude, &y.magnitude, x.exponent - y.exponent, format.significand)
                .round(format, mode)
        }
        (_, Exact::Infinite { .. }) => Float::zero(format, negative),
        _ => Float::infinity(format, negative),
    }
}

pub(super) fn sqrt(&mode: &Rounding, a: &Float) -> Float {
    match Exact::of(a) {
        _ if a.is_negative() && !a.is_zero() => Float::nan(a.format()),
        Exact::Finite(Finite { magnitude, exponent, .. }) if !a.is_zero() => {
            let shift = 2 * (i64::from(a.format().significand) + 2) + exponent.rem_euclid(2);
            let square = magnitude << shift;
            let root = square.sqrt();
            let inexact = &root * &root != square;
            Finite { negative: false, magnitude: sticky(root, inexact), exponent: (exponent - shift) / 2 - 1 }
                .round(a.format(), mode)
        }
        _ => a.clone(),
    }
}

pub(super) fn remainder(a: &Float, b: &Float) -> Option<Float> {
    Some(match (Exact::of(a), Exact::of(b)) {
        (Exact::Finite(_), Exact::Infinite { .. }) => a.clone(),
        (Exact::Finite(x), Exact::Finite(y)) if !b.is_zero() => {
            if !a.is_zero() && x.exponent.abs_diff(y.exponent) > limits::FOLDED_EXPONENT_GAP {
                return None;
            }
            let exponent = x.common_exponent(&y);
            let divisor = y.scaled_to(exponent).abs();
            let (quotient, mut rest) = x.scaled_to(exponent).abs().div_rem(&divisor);
            // The quotient is rounded to the nearest whole number, ties to even.
            if (&rest << 1_u8) + u8::from(quotient.is_odd()) > divisor {
                rest -= divisor;
            }
            let negative = x.negative != rest.is_negative();
            Finite { negative, magnitude: rest.into_parts().1, exponent }.round(a.format(), Rounding::NearestEven)
        }
        _ => Float::nan(a.format()),
    })
}

fn whole(finite: &Finite, mode: Rounding) -> Finite {
    let exponent = finite.exponent.max(0);
    Finite { negative: finite.negative, magnitude: finite.rounded_to(exponent, mode), exponent }
}

pub(super) fn round_to_integral(&mode: &Rounding, a: &Float) -> Float {
    match Exact::of(a) {
        Exact::Finite(finite) => whole(&finite, mode).round(a.format(), mode),
        _ => a.clone(),
    }
}

fn order(a: &Float, b: &Float) -> Option<Ordering> {
    let rank = |value: &Float| {
        BigInt::from_biguint(if value.is_negative() { Sign::Minus } else { Sign::Plus }, value.magnitude_bits())
    };
    (!a.is_nan() && !b.is_nan()).then(|| rank(a).cmp(&rank(b)))
}

pub(super) fn compare(holds: fn(Ordering) -> bool) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| fold2(|a, b| order(a, b).is_some_and(holds))(operands)
}

/// The operand that lies on the `side` of the other. Of two unlike zeros either may be chosen.
pub(super) fn extreme(a: &Float, b: &Float, side: Ordering) -> Option<Float> {
    match order(a, b) {
        Some(Ordering::Equal) if a != b => None,
        Some(order) => Some(if order == side { a } else { b }.clone()),
        None => Some(if a.is_nan() { b } else { a }.clone()),
    }
}

pub(super) fn convert(format: FloatFormat, &mode: &Rounding, a: &Float) -> Float {
    Exact::of(a).round(format, mode)
}

pub(super) fn from_real(format: FloatFormat, &mode: &Rounding, real: &RealValue) -> Option<Float> {
    let round = |ratio: &BigRational| {
        let (dividend, divisor) = (ratio.numer().magnitude(), ratio.denom().magnitude());
        Finite::quotient(ratio.is_negative(), dividend, divisor, 0, format.significand).round(format, mode)
    };
    if let Some(ratio) = real.as_rational() {
        return Some(round(ratio));
    }
    // An irrational number lies on no boundary, so bounds that are close enough round alike.
    for bits in [32_u32, 128, 512] {
        let (low, high) = real.bounds(&BigRational::new(BigInt::one(), BigInt::one() << bits))?;
        if round(&low) == round(&high) {
            return Some(round(&low));
        }
    }
    None
}

/// `None` only where the result is unspecified.
pub(super) fn to_bits(
    &mode: &Rounding,
    a: &Float,
    width: u32,
    fits: impl FnOnce(&BigInt) -> bool,
) -> Option<BitVecValue> {
    let Exact::Finite(finite) = Exact::of(a) else { return None };
    if !a.is_zero() && finite.exponent > i64::from(width) {
        return None;
    }
    let integer = whole(&finite, mode).scaled_to(0);
    fits(&integer).then(|| BitVecValue::wrap_signed(&integer, width))
}

pub(super) fn to_real(a: &Float) -> Option<RealValue> {
    let Exact::Finite(finite) = Exact::of(a) else { return None };
    if a.is_zero() {
        return Some(BigInt::ZERO.into());
    }
    let unit = finite.exponent.min(0);
    let fits = finite.exponent.unsigned_abs() <= limits::FOLDED_BITS;
    fits.then(|| BigRational::new(finite.scaled_to(unit), BigInt::one() << -unit).into())
}
