//! Which cost to try for next.

use num_traits::{One, Signed, Zero};

use crate::{BigInt, BigRational};

/// A stride of up to this many bits grows fourfold, and a longer one is squared.
const SHORT_BITS: u64 = 16;

/// How far to reach while no bound is known.
#[derive(Debug, Default)]
pub(super) struct Stride(BigInt);

impl Stride {
    pub(super) fn is_first(&self) -> bool {
        self.0.is_zero()
    }

    pub(super) fn bits(&self) -> u64 {
        self.0.bits()
    }

    pub(super) fn next(&mut self) -> BigInt {
        self.0 = match self.bits() {
            0 => BigInt::from(2),
            bits if bits <= SHORT_BITS => &self.0 * 4,
            _ => &self.0 * &self.0,
        };
        self.0.clone()
    }
}

/// One less than the greatest power of two up to `gap`, which is positive. Counted from a sort's
/// least value, such targets fix its bits one by one from the top, which solvers find easy.
pub(super) fn aligned_middle(gap: &BigInt) -> BigInt {
    (BigInt::one() << (gap.bits() - 1)) - 1
}

/// A fraction with few digits in the middle third from `low` to `high`.
pub(super) fn simple_middle(low: &BigRational, high: &BigRational) -> BigRational {
    let third = (high - low) / BigInt::from(3);
    simplest_between(&(low + &third), &(high - third))
}

/// The fraction with the least denominator that is above `low` and below `high`.
pub(super) fn simplest_between(low: &BigRational, high: &BigRational) -> BigRational {
    if low.is_negative() && high.is_positive() {
        return BigRational::zero();
    }
    if low.is_negative() {
        return -simplest_between(&-high, &-low);
    }
    // The continued fractions of both ends, as far as they agree.
    let mut wholes = Vec::new();
    let mut low = low.clone();
    let mut high = Some(high.clone());
    let mut simplest = loop {
        let whole = low.floor();
        let next_whole = &whole + BigInt::one();
        let Some(end) = high.filter(|high| *high <= next_whole) else { break next_whole };
        high = (low > whole).then(|| (&low - &whole).recip());
        low = (end - &whole).recip();
        wholes.push(whole);
    };
    for whole in wholes.into_iter().rev() {
        simplest = whole + simplest.recip();
    }
    simplest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_fraction_between_two_has_a_smaller_denominator() {
        let fraction = |numerator: i32, denominator: i32| BigRational::new(numerator.into(), denominator.into());
        let ends: Vec<BigRational> =
            (-9..=9).flat_map(|top| (1..=4).map(move |bottom| fraction(top, bottom))).collect();
        for low in &ends {
            for high in ends.iter().filter(|high| *high > low) {
                let is_between = |number: &BigRational| low < number && number < high;
                let has_one = |bottom: &i32| (-80..=80).any(|top| is_between(&fraction(top, *bottom)));
                let simplest = simplest_between(low, high);
                assert!(is_between(&simplest), "{low} {high}");
                assert_eq!(Some(simplest.denom().clone()), (1..=8).find(has_one).map(BigInt::from), "{low} {high}");
            }
        }
    }
}
