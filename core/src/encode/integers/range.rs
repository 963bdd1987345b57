//! The values that an integer may have, and arithmetic on such sets.

use std::sync::Arc;

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::BigInt;

/// A value of a range that can be [listed](Range::values). Any two can be added or multiplied.
pub(super) type Small = i128;

/// No longer list of values is ever made.
pub(super) const MOST_VALUES: usize = 2048;

const SMALL_BITS: u64 = 62;

/// A bound with more bits is dropped, since repeated squaring would soon fill any memory.
pub(super) const MOST_BITS: u64 = 1 << 14;

/// The integers between two bounds, either of which may be missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) low: Option<BigInt>,
    pub(super) high: Option<BigInt>,
    /// The values in ascending order, from `low` to `high`, if some in between are left out.
    pub(super) members: Option<Arc<[Small]>>,
}

pub(super) fn small(number: &BigInt) -> Option<Small> {
    number.to_i128().filter(|_| number.bits() <= SMALL_BITS)
}

impl Range {
    pub(super) fn new(low: Option<BigInt>, high: Option<BigInt>) -> Self {
        let is_kept = |bound: &BigInt| bound.bits() <= MOST_BITS;
        Self { low: low.filter(is_kept), high: high.filter(is_kept), members: None }
    }

    pub(super) fn between(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Self {
        Self::new(Some(low.into()), Some(high.into()))
    }

    pub(super) fn within(magnitude: Option<BigInt>) -> Self {
        Self::new(magnitude.as_ref().map(|magnitude| -magnitude), magnitude)
    }

    /// `values` may come in any order, and more than once.
    pub(super) fn of_values(mut values: Vec<Small>) -> Self {
        values.sort_unstable();
        values.dedup();
        let (Some(&low), Some(&high)) = (values.first(), values.last()) else { return Self::between(1, 0) };
        let mut range = Self::between(low, high);
        let has_gaps = high - low >= values.len() as Small;
        if has_gaps && values.len() <= MOST_VALUES && range.small_bounds().is_some() {
            range.members = Some(values.into());
        }
        range
    }

    pub(super) fn bounds(&self) -> Option<(&BigInt, &BigInt)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    pub(super) fn is_finite(&self) -> bool {
        self.bounds().is_some()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bounds().is_some_and(|(low, high)| low > high)
    }

    pub(super) fn only_value(&self) -> Option<&BigInt> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    fn small_bounds(&self) -> Option<(Small, Small)> {
        small(self.low.as_ref()?).zip(small(self.high.as_ref()?))
    }

    /// The number of its values, if they can be [listed](Range::values).
    pub(super) fn count(&self) -> Option<usize> {
        let (low, high) = self.small_bounds()?;
        match &self.members {
            Some(members) => Some(members.len()),
            None => usize::try_from((high - low + 1).max(0)).ok().filter(|&count| count <= MOST_VALUES),
        }
    }

    /// Its values in ascending order, if they are few and small.
    pub(super) fn values(&self) -> Option<Vec<Small>> {
        self.count()?;
        let (low, high) = self.small_bounds()?;
        Some(self.members.as_ref().map_or_else(|| (low..=high).collect(), |members| members.to_vec()))
    }

    pub(super) fn contains(&self, value: &BigInt) -> bool {
        let is_member =
            |members: &Arc<[Small]>| small(value).is_some_and(|value| members.binary_search(&value).is_ok());
        self.low.as_ref().is_none_or(|low| low <= value)
            && self.high.as_ref().is_none_or(|high| value <= high)
            && self.members.as_ref().is_none_or(is_member)
    }

    /// Whether the bounds of `other` are within its own.
    pub(super) fn encloses(&self, other: &Self) -> bool {
        self.low.as_ref().is_none_or(|low| other.low.as_ref().is_some_and(|other| low <= other))
            && self.high.as_ref().is_none_or(|high| other.high.as_ref().is_some_and(|other| other <= high))
    }

    /// The greatest absolute value.
    pub(super) fn magnitude(&self) -> Option<BigInt> {
        self.bounds().map(|(low, high)| low.abs().max(high.abs()))
    }

    /// The integer between its bounds that is nearest to zero.
    pub(super) fn nearest_to_zero(&self) -> BigInt {
        let positive = self.low.as_ref().filter(|low| low.is_positive());
        positive.or(self.high.as_ref().filter(|high| high.is_negative())).cloned().unwrap_or_default()
    }

    pub(super) fn without_gaps(self) -> Self {
        Self { members: None, ..self }
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        let low = self.low.iter().chain(&other.low).max().cloned();
        let high = self.high.iter().chain(&other.high).min().cloned();
        let hull = Self { low, high, members: None };
        let (members, rest) = match (&self.members, &other.members) {
            (Some(members), _) => (members, other),
            (None, Some(members)) => (members, self),
            (None, None) => return hull,
        };
        let clamp = |bound: &BigInt| small(bound).unwrap_or(if bound.is_negative() { Small::MIN } else { Small::MAX });
        let allowed = hull.low.as_ref().map_or(Small::MIN, clamp)..=hull.high.as_ref().map_or(Small::MAX, clamp);
        let is_in_rest =
            |value: &Small| rest.members.as_ref().is_none_or(|members| members.binary_search(value).is_ok());
        Self::of_values(members.iter().copied().filter(|value| allowed.contains(value) && is_in_rest(value)).collect())
    }

    /// A range that has all values of `ranges`.
    pub(super) fn union(ranges: impl IntoIterator<Item = Self>) -> Self {
        let mut ranges = ranges.into_iter().filter(|range| !range.is_empty());
        let Some(mut hull) = ranges.next() else { return Self::between(1, 0) };
        let mut values = hull.values();
        for range in ranges {
            values = values.zip(range.values()).and_then(|(mut values, more)| {
                values.extend(more);
                if values.len() > 2 * MOST_VALUES {
                    values.sort_unstable();
                    values.dedup();
                    return (values.len() <= MOST_VALUES).then_some(values);
                }
                Some(values)
            });
            hull.low = hull.low.zip(range.low).map(|(one, other)| one.min(other));
            hull.high = hull.high.zip(range.high).map(|(one, other)| one.max(other));
        }
        values.map_or_else(|| hull.without_gaps(), Self::of_values)
    }

    /// The range of `factor · x + offset`, where `factor` is not zero.
    pub(super) fn transformed(&self, factor: &BigInt, offset: &BigInt) -> Self {
        let is_spread = self.members.is_some() || !factor.magnitude().is_one();
        if is_spread && let (Some(factor), Some(offset), Some(values)) = (small(factor), small(offset), self.values()) {
            return Self::of_values(values.into_iter().map(|value| factor * value + offset).collect());
        }
        let [low, high] = [&self.low, &self.high].map(|bound| bound.as_ref().map(|bound| factor * bound + offset));
        if factor.is_negative() { Self::new(high, low) } else { Self::new(low, high) }
    }

    pub(super) fn sum(&self, other: &Self) -> Self {
        let add = |one: &Option<BigInt>, other: &Option<BigInt>| Some(one.as_ref()? + other.as_ref()?);
        Self::new(add(&self.low, &other.low), add(&self.high, &other.high))
    }

    pub(super) fn product(&self, other: &Self) -> Self {
        if let (Some(one), Some(other)) = (self.bounds(), other.bounds()) {
            let corners = [one.0 * other.0, one.0 * other.1, one.1 * other.0, one.1 * other.1];
            return Self::new(corners.iter().min().cloned(), corners.iter().max().cloned());
        }
        let nearest = self.nearest_to_zero() * other.nearest_to_zero();
        match self.is_positive().zip(other.is_positive()) {
            Some((one, other)) if one == other => Self::new(Some(nearest), None),
            Some(_) => Self::new(None, Some(nearest)),
            None => Self::default(),
        }
    }

    /// `None` if it has values on both sides of zero.
    fn is_positive(&self) -> Option<bool> {
        if self.low.as_ref().is_some_and(|low| !low.is_negative()) {
            return Some(true);
        }
        self.high.as_ref().is_some_and(|high| !high.is_positive()).then_some(false)
    }

    pub(super) fn absolute(&self) -> Self {
        Self::new(Some(self.nearest_to_zero().abs()), self.magnitude())
    }

    pub(super) fn power(&self, exponent: u32) -> Self {
        let base = if exponent.is_even() { self.absolute() } else { self.clone() };
        let raise = |bound: Option<BigInt>| {
            bound.filter(|bound| bound.bits() * u64::from(exponent) <= MOST_BITS).map(|bound| bound.pow(exponent))
        };
        Self::new(raise(base.low), raise(base.high))
    }

    /// The range of `div` by those values of `divisor` that are not zero.
    pub(super) fn quotient(&self, divisor: &Self) -> Self {
        if divisor.is_positive() != Some(true) {
            return Self::within(self.magnitude());
        }
        let least = divisor.nearest_to_zero().max(BigInt::one());
        // The least divisor takes a quotient furthest from zero.
        let by_greatest = |bound: &BigInt| match divisor.high.as_ref().filter(|high| high.is_positive()) {
            Some(greatest) => bound.div_floor(greatest),
            None => bound.signum().min(BigInt::zero()),
        };
        let low = self.low.as_ref().map(|low| if low.is_negative() { low.div_floor(&least) } else { by_greatest(low) });
        let high =
            self.high.as_ref().map(|high| if high.is_negative() { by_greatest(high) } else { high.div_floor(&least) });
        Self::new(low, high)
    }

    /// The range of `mod` by those values of `divisor` that are not zero.
    pub(super) fn remainder(&self, divisor: &Self) -> Self {
        let by_divisor = divisor.magnitude().map(|magnitude| magnitude.max(BigInt::one()) - 1);
        let by_dividend = self.high.clone().filter(|_| self.is_positive() == Some(true));
        Self::new(Some(BigInt::zero()), by_divisor.into_iter().chain(by_dividend).min())
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Euclid;

    use super::*;

    /// Each with the values of it that lie within 6 of zero.
    fn samples() -> Vec<(Range, Vec<BigInt>)> {
        let bounds = || [None, Some(-4), Some(-1), Some(0), Some(1), Some(3)].map(|bound| bound.map(BigInt::from));
        let intervals = bounds().into_iter().flat_map(|low| bounds().map(|high| Range::new(low.clone(), high)));
        let with_gaps = [vec![-3, 2], vec![0, 1, 5], vec![-5, -2, -1]].map(Range::of_values);
        let with_values = |range: Range| {
            let values = (-6..=6).map(BigInt::from).filter(|value| range.contains(value)).collect();
            (range, values)
        };
        intervals.chain(with_gaps).filter(|range| !range.is_empty()).map(with_values).collect()
    }

    #[test]
    fn each_result_lies_in_the_range_of_its_operation() {
        for (left, left_values) in samples() {
            for a in &left_values {
                assert!(left.power(2).contains(&a.pow(2)) && left.power(3).contains(&a.pow(3)), "{left:?}");
                assert!(left.transformed(&(-3).into(), &2.into()).contains(&(a * -3 + 2)), "{left:?}");
            }
            for (right, right_values) in samples() {
                let union = Range::union([left.clone(), right.clone()]);
                for (a, b) in left_values.iter().flat_map(|a| right_values.iter().map(move |b| (a, b))) {
                    let case = format!("{a} of {left:?}, {b} of {right:?}");
                    assert!(left.sum(&right).contains(&(a + b)) && left.product(&right).contains(&(a * b)), "{case}");
                    assert!(b.is_zero() || left.quotient(&right).contains(&a.div_euclid(b)), "{case}");
                    assert!(b.is_zero() || left.remainder(&right).contains(&a.rem_euclid(b)), "{case}");
                    assert!(union.contains(a) && union.contains(b), "{case}");
                    assert_eq!(left.intersection(&right).contains(a), right.contains(a), "{case}");
                }
            }
        }
    }
}
