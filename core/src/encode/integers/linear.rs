//! Integers as sums of multiples of numbers.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::numbers::NumberId;
use crate::BigInt;

/// A constant plus multiples of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Linear {
    pub(super) constant: BigInt,
    /// In the order of the numbers. None comes twice, and no factor is zero.
    pub(super) summands: Vec<(NumberId, BigInt)>,
}

/// A multiple of one number, plus a constant. It shares the literals of that number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Affine {
    pub(super) number: NumberId,
    /// It is not zero.
    pub(super) factor: BigInt,
    pub(super) offset: BigInt,
}

impl Linear {
    pub(super) fn constant(value: impl Into<BigInt>) -> Self {
        Self { constant: value.into(), summands: Vec::new() }
    }

    pub(super) fn as_constant(&self) -> Option<&BigInt> {
        self.summands.is_empty().then_some(&self.constant)
    }

    /// The sum of `parts`, each times its factor.
    pub(super) fn sum<'a>(parts: impl IntoIterator<Item = (&'a Self, BigInt)>) -> Self {
        let mut constant = BigInt::zero();
        let mut all = Vec::new();
        for (part, factor) in parts {
            constant += &part.constant * &factor;
            all.extend(part.summands.iter().map(|(number, own)| (*number, own * &factor)));
        }
        all.sort_by_key(|(number, _)| *number);
        let mut summands: Vec<(NumberId, BigInt)> = Vec::with_capacity(all.len());
        for (number, factor) in all {
            match summands.last_mut() {
                Some((last, total)) if *last == number => *total += factor,
                _ => summands.push((number, factor)),
            }
        }
        summands.retain(|(_, factor)| !factor.is_zero());
        Self { constant, summands }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::sum([(self, 1.into()), (other, (-1).into())])
    }

    pub(super) fn times(&self, factor: impl Into<BigInt>) -> Self {
        Self::sum([(self, factor.into())])
    }

    pub(super) fn plus(mut self, addend: impl Into<BigInt>) -> Self {
        self.constant += addend.into();
        self
    }

    /// The greatest common divisor of the factors, with the sign of the first.
    pub(super) fn common_factor(&self) -> BigInt {
        let divisor = self.summands.iter().fold(BigInt::zero(), |divisor, (_, factor)| divisor.gcd(factor));
        if self.summands.first().is_some_and(|(_, factor)| factor.is_negative()) { -divisor } else { divisor }
    }

    /// Its summands, without the constant.
    pub(super) fn parts(&self) -> impl Iterator<Item = Affine> {
        self.summands.iter().map(|(number, factor)| Affine { factor: factor.clone(), ..Affine::of(*number) })
    }
}

impl Affine {
    pub(super) fn of(number: NumberId) -> Self {
        Self { number, factor: BigInt::one(), offset: BigInt::zero() }
    }

    pub(super) fn constant(value: impl Into<BigInt>) -> Self {
        Self::of(NumberId::ZERO).plus(value)
    }

    pub(super) fn plus(mut self, addend: impl Into<BigInt>) -> Self {
        self.offset += addend.into();
        self
    }

    pub(super) fn negated(&self) -> Self {
        Self { number: self.number, factor: -&self.factor, offset: -&self.offset }
    }

    /// Its value where its number has `value`.
    pub(super) fn at(&self, value: &BigInt) -> BigInt {
        &self.factor * value + &self.offset
    }
}

impl From<Affine> for Linear {
    fn from(Affine { number, factor, offset }: Affine) -> Self {
        let summands = if number == NumberId::ZERO { Vec::new() } else { vec![(number, factor)] };
        Self { constant: offset, summands }
    }
}
