//! Polynomials in one variable over the rationals.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Coefficients from the constant one up; the last is not zero.
#[derive(Clone)]
pub(super) struct Polynomial(Vec<BigRational>);

fn whole(n: usize) -> BigRational {
    BigInt::from(n).into()
}

impl Polynomial {
    pub(super) fn new(mut coefficients: Vec<BigRational>) -> Self {
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub(super) fn coefficients(&self) -> &[BigRational] {
        &self.0
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(super) fn sign_at(&self, x: &BigRational) -> Sign {
        self.0.iter().rfold(BigRational::zero(), |value, factor| value * x + factor).numer().sign()
    }

    /// The positive multiple whose coefficients are coprime integers.
    fn primitive(self) -> Self {
        let multiple = self.0.iter().fold(BigInt::one(), |multiple, factor| multiple.lcm(factor.denom()));
        let divisor = self.0.iter().fold(BigInt::zero(), |divisor, factor| divisor.gcd(factor.numer()));
        Self(self.0.into_iter().map(|factor| factor * &multiple / &divisor).collect())
    }

    fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(power, factor)| factor * whole(power)).collect())
    }

    /// The quotient and remainder by a `divisor` that is not zero.
    fn divide(&self, divisor: &Self) -> (Self, Self) {
        let mut rest = self.0.clone();
        let mut quotient = vec![BigRational::zero(); rest.len().saturating_sub(divisor.degree())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = &rest[shift + divisor.degree()] / &divisor.0[divisor.degree()];
            for (power, factor) in divisor.0.iter().enumerate() {
                rest[shift + power] -= &quotient[shift] * factor;
            }
        }
        (Self::new(quotient), Self::new(rest))
    }

    /// Euclid's remainders, negated as Sturm's theorem needs. The last is the greatest common divisor.
    fn remainders(&self, mut next: Self) -> Vec<Self> {
        let mut chain = vec![self.clone()];
        while !next.0.is_empty() {
            let rest = chain[chain.len() - 1].divide(&next).1;
            chain.push(next);
            next = Self(rest.0.into_iter().map(|factor| -factor).collect()).primitive();
        }
        chain
    }

    pub(super) fn common_divisor(&self, other: &Self) -> Self {
        self.remainders(other.clone()).pop().unwrap_or_else(|| self.clone())
    }

    /// The primitive polynomial with the same roots, each once. The degree must not be zero.
    pub(super) fn square_free(&self) -> Self {
        self.divide(&self.common_divisor(&self.derivative())).0.primitive()
    }

    /// Counts the roots of a square-free polynomial from `low` to `high`, both included.
    pub(super) fn root_counter(&self) -> impl Fn(&BigRational, &BigRational) -> usize + use<> {
        let chain = self.remainders(self.derivative());
        move |low, high| {
            let changes = |x| {
                let signs: Vec<Sign> =
                    chain.iter().map(|link| link.sign_at(x)).filter(|sign| *sign != Sign::NoSign).collect();
                signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
            };
            (changes(low) + usize::from(chain[0].sign_at(low) == Sign::NoSign)).saturating_sub(changes(high))
        }
    }

    /// A number greater than the magnitude of every root.
    pub(super) fn root_bound(&self) -> BigRational {
        self.0.iter().map(|factor| (factor / &self.0[self.degree()]).abs()).sum::<BigRational>().ceil()
            + BigRational::one()
    }

    /// The polynomial of the reciprocals of the roots.
    pub(super) fn reversed(&self) -> Self {
        Self::new(self.0.iter().rev().cloned().collect())
    }

    /// The sums of the 0th to `last` powers of the roots, by Newton's identities.
    fn power_sums(&self, last: usize) -> Vec<BigRational> {
        let degree = self.degree();
        let monic = |drop: usize| &self.0[degree - drop] / &self.0[degree];
        let mut sums = vec![whole(degree)];
        for k in 1..=last {
            let earlier: BigRational = (1..k.min(degree + 1)).map(|i| monic(i) * &sums[k - i]).sum();
            sums.push(if k <= degree { -earlier - monic(k) * whole(k) } else { -earlier });
        }
        sums
    }

    fn from_power_sums(sums: &[BigRational]) -> Self {
        let mut descending = vec![BigRational::one()];
        for k in 1..sums.len() {
            let total: BigRational = (0..k).map(|i| &descending[i] * &sums[k - i]).sum();
            descending.push(-total / whole(k));
        }
        descending.reverse();
        Self(descending)
    }

    /// The polynomial whose roots are the sums of one root of each.
    pub(super) fn of_sums(&self, other: &Self) -> Self {
        let degree = self.degree() * other.degree();
        let (left, right) = (self.power_sums(degree), other.power_sums(degree));
        let expand = |k: usize| {
            (0..=k).map(|i| &left[i] * &right[k - i] * num_integer::binomial(BigInt::from(k), i.into())).sum()
        };
        Self::from_power_sums(&(0..=degree).map(expand).collect::<Vec<_>>())
    }

    /// The polynomial whose roots are the products of one root of each.
    pub(super) fn of_products(&self, other: &Self) -> Self {
        let degree = self.degree() * other.degree();
        let pairs = self.power_sums(degree).into_iter().zip(other.power_sums(degree));
        Self::from_power_sums(&pairs.map(|(left, right)| left * right).collect::<Vec<_>>())
    }
}
