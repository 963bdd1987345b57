//! Exact arithmetic on real roots of polynomials.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::polynomial::Polynomial;
use crate::limits;

/// The only root of a primitive, square-free polynomial from `low` to `high`.
#[derive(Clone)]
pub(super) struct Algebraic {
    pub(super) polynomial: Polynomial,
    pub(super) low: BigRational,
    pub(super) high: BigRational,
}

pub(super) enum Rationality {
    Rational(BigRational),
    Irrational,
}

fn middle(low: &BigRational, high: &BigRational) -> BigRational {
    (low + high) / BigInt::from(2)
}

impl Algebraic {
    pub(super) fn rational(ratio: BigRational) -> Self {
        let polynomial = Polynomial::new(vec![(-ratio.numer()).into(), ratio.denom().clone().into()]);
        Self { polynomial, low: ratio.clone(), high: ratio }
    }

    pub(super) fn between(polynomial: &Polynomial, low: BigRational, high: BigRational) -> Option<Self> {
        let polynomial = polynomial.square_free()?;
        (low <= high && polynomial.root_counter()(&low, &high) == 1).then_some(Self { polynomial, low, high })
    }

    pub(super) fn nth_root(polynomial: &Polynomial, rank: usize) -> Option<Self> {
        let polynomial = polynomial.square_free()?;
        let (count, bound) = (polynomial.root_counter(), polynomial.root_bound());
        let (mut low, mut high) = (-&bound, bound.clone());
        if count(&low, &high) <= rank {
            return None;
        }
        while count(&low, &high) > 1 {
            let split = middle(&low, &high);
            if count(&-&bound, &split) > rank { high = split } else { low = split }
        }
        Some(Self { polynomial, low, high })
    }

    /// How many real roots of the polynomial are less than this irrational one.
    pub(super) fn rank(&self) -> usize {
        self.polynomial.root_counter()(&-self.polynomial.root_bound(), &self.low)
    }

    fn halve(&mut self) {
        let split = middle(&self.low, &self.high);
        match (self.polynomial.sign_at(&self.low), self.polynomial.sign_at(&split)) {
            (Sign::NoSign, _) => self.high = self.low.clone(),
            (at_low, at_split) if at_low == at_split => self.low = split,
            _ => self.high = split,
        }
    }

    /// The same number in an interval that is `narrow_enough`.
    pub(super) fn narrowed(&self, narrow_enough: impl Fn(&BigRational, &BigRational) -> bool) -> Self {
        let mut root = self.clone();
        while !narrow_enough(&root.low, &root.high) {
            root.halve();
        }
        root
    }

    /// Whether it is rational; `None` if that would take too long to tell.
    pub(super) fn nature(&self) -> Option<Rationality> {
        if let [constant, factor] = self.polynomial.coefficients() {
            return Some(Rationality::Rational(-constant / factor));
        }
        if self.polynomial.surely_lacks_rational_roots() {
            return Some(Rationality::Irrational);
        }
        // A rational root's denominator divides the leading coefficient, which leaves one candidate.
        let leading = self.polynomial.coefficients().last()?.abs();
        let (degree, bits) = (self.polynomial.degree() as u128, u128::from(leading.numer().bits()));
        if degree.pow(2) * bits.pow(3) > limits::RATIONAL_ROOT_WORK {
            return None;
        }
        let root = self.narrowed(|low, high| (high - low) * &leading < BigRational::one());
        let candidate = (root.low * &leading).ceil() / leading;
        let is_root = candidate <= root.high && self.polynomial.sign_at(&candidate) == Sign::NoSign;
        Some(if is_root { Rationality::Rational(candidate) } else { Rationality::Irrational })
    }

    /// `operation` must take its extremes at the ends of the operands' intervals.
    fn combine(
        mut self,
        mut other: Self,
        of_results: fn(&Polynomial, &Polynomial) -> Polynomial,
        operation: fn(&BigRational, &BigRational) -> BigRational,
    ) -> Option<Self> {
        let (own_degree, other_degree) = (self.polynomial.degree(), other.polynomial.degree());
        let bits = self.polynomial.bits() * other_degree as u64 + other.polynomial.bits() * own_degree as u64;
        let degree = own_degree * other_degree;
        if degree > limits::ALGEBRAIC_DEGREE || degree as u64 * bits > limits::ALGEBRAIC_BITS {
            return None;
        }
        let polynomial = of_results(&self.polynomial, &other.polynomial).square_free()?;
        let count = polynomial.root_counter();
        loop {
            let mut ends = [
                (&self.low, &other.low),
                (&self.low, &other.high),
                (&self.high, &other.low),
                (&self.high, &other.high),
            ]
            .map(|(left, right)| operation(left, right));
            ends.sort();
            let [low, _, _, high] = ends;
            if count(&low, &high) == 1 {
                return Some(Self { polynomial, low, high });
            }
            self.halve();
            other.halve();
        }
    }

    pub(super) fn add(self, other: Self) -> Option<Self> {
        self.combine(other, Polynomial::of_sums, |left, right| left + right)
    }

    pub(super) fn multiply(self, other: Self) -> Option<Self> {
        self.combine(other, Polynomial::of_products, |left, right| left * right)
    }

    /// The number must not be zero.
    pub(super) fn reciprocal(&self) -> Self {
        let root = self.narrowed(|low, high| low.is_positive() || high.is_negative());
        Self { polynomial: root.polynomial.reversed(), low: root.high.recip(), high: root.low.recip() }
    }

    pub(super) fn compare(mut self, mut other: Self) -> Ordering {
        let count_shared = self.polynomial.common_divisor(&other.polynomial).root_counter();
        loop {
            if self.high < other.low {
                return Ordering::Less;
            } else if other.high < self.low {
                return Ordering::Greater;
            } else if count_shared((&self.low).max(&other.low), (&self.high).min(&other.high)) > 0 {
                return Ordering::Equal;
            }
            self.halve();
            other.halve();
        }
    }
}
