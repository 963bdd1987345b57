//! Polynomials in one variable over the rationals.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::limits;

/// Coefficients from the constant one up; the last is not zero.
#[derive(Clone)]
pub(super) struct Polynomial(Vec<BigRational>);

fn whole(n: usize) -> BigRational {
    BigInt::from(n).into()
}

pub(crate) fn without_leading_zeros(mut coefficients: Vec<BigRational>) -> Vec<BigRational> {
    while coefficients.pop_if(|leading| leading.is_zero()).is_some() {}
    coefficients
}

impl Polynomial {
    pub(super) fn new(coefficients: Vec<BigRational>) -> Self {
        Self(without_leading_zeros(coefficients))
    }

    pub(super) fn coefficients(&self) -> &[BigRational] {
        &self.0
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The bits in the longest coefficient.
    pub(super) fn bits(&self) -> u64 {
        self.0.iter().map(|factor| factor.numer().bits().max(factor.denom().bits())).max().unwrap_or(0)
    }

    /// The coefficients of a positive multiple that has no fractions. Fractions are reduced at each
    /// step of their arithmetic, which for long ones costs a hundred times as much as the step.
    fn whole_coefficients(&self) -> Vec<BigInt> {
        let fractions = self.0.iter().filter(|factor| !factor.is_integer());
        let multiple = fractions.fold(BigInt::one(), |multiple, factor| multiple.lcm(factor.denom()));
        self.0.iter().map(|factor| factor.numer() * (&multiple / factor.denom())).collect()
    }

    pub(super) fn sign_at(&self, x: &BigRational) -> Sign {
        let mut value = BigInt::zero();
        let mut scale = BigInt::one();
        for factor in self.whole_coefficients().iter().rev() {
            value = value * x.numer() + factor * &scale;
            scale *= x.denom();
        }
        value.sign()
    }

    /// The positive multiple whose coefficients are coprime integers.
    fn primitive(&self) -> Self {
        Self::primitive_of(self.whole_coefficients())
    }

    fn primitive_of(coefficients: Vec<BigInt>) -> Self {
        let mut divisor = BigInt::zero();
        for factor in coefficients.iter().filter(|factor| !factor.is_zero()) {
            // The remainder is most often zero, which spares the slow greatest common divisor.
            divisor = if divisor.is_zero() { factor.abs() } else { divisor.gcd(&(factor % &divisor)) };
        }
        Self::new(
            coefficients
                .into_iter()
                .map(|factor| if factor.is_zero() { factor } else { factor / &divisor }.into())
                .collect(),
        )
    }

    /// True only if it has no rational root, which shows in its having none modulo some prime.
    pub(super) fn surely_lacks_rational_roots(&self) -> bool {
        let coefficients = self.whole_coefficients();
        let mut primes = (2..2000_u64).filter(|n| (2..*n).take_while(|d| d * d <= *n).all(|d| n % d != 0));
        primes.any(|prime| {
            let residue = |factor: &BigInt| factor.mod_floor(&prime.into()).to_u64().unwrap_or(0);
            let residues: Vec<u64> = coefficients.iter().map(residue).collect();
            let value_at = |x: u64| residues.iter().rfold(0, |value, factor| (value * x + factor) % prime);
            // A root's denominator divides the leading coefficient, and must have an inverse.
            residues.last().is_some_and(|leading| *leading != 0) && (0..prime).all(|x| value_at(x) != 0)
        })
    }

    fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(power, factor)| factor * whole(power)).collect())
    }

    /// The quotient by a `divisor` that is not zero.
    fn divide(&self, divisor: &Self) -> Self {
        let mut rest = self.0.clone();
        let mut quotient = vec![BigRational::zero(); rest.len().saturating_sub(divisor.degree())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = &rest[shift + divisor.degree()] / &divisor.0[divisor.degree()];
            for (power, factor) in divisor.0.iter().enumerate() {
                rest[shift + power] -= &quotient[shift] * factor;
            }
        }
        Self::new(quotient)
    }

    /// The primitive polynomial that is a negative multiple of the remainder by `divisor`, which is not zero.
    fn opposite_remainder(&self, divisor: &Self) -> Self {
        let mut rest = self.whole_coefficients();
        let divisor = divisor.whole_coefficients();
        let (lower, leading) = (&divisor[..divisor.len() - 1], &divisor[divisor.len() - 1]);
        while rest.len() >= divisor.len()
            && let Some(top) = rest.pop()
        {
            if top.is_zero() {
                continue;
            }
            let times = top * leading.signum();
            let shift = rest.len() - lower.len();
            for factor in &mut rest {
                *factor *= leading.abs();
            }
            for (factor, subtracted) in rest[shift..].iter_mut().zip(lower) {
                *factor -= &times * subtracted;
            }
        }
        Self::primitive_of(rest.into_iter().map(|factor| -factor).collect())
    }

    /// Euclid's remainders, negated as Sturm's theorem needs. The last is the greatest common divisor.
    fn remainders(&self, mut next: Self) -> Vec<Self> {
        let mut chain = vec![self.clone()];
        while !next.0.is_empty() {
            let rest = chain[chain.len() - 1].opposite_remainder(&next);
            chain.push(next);
            next = rest;
        }
        chain
    }

    pub(super) fn common_divisor(&self, other: &Self) -> Self {
        self.remainders(other.clone()).pop().unwrap_or_else(|| self.clone())
    }

    /// The primitive polynomial with the same roots, each once. `None` if the degree is zero, or if
    /// finding the roots would take too long.
    pub(super) fn square_free(&self) -> Option<Self> {
        let primitive = self.primitive();
        let (degree, bits) = (primitive.degree() as u128, u128::from(primitive.bits()));
        if degree == 0 || degree.pow(3) * bits.pow(2) > limits::ROOT_ISOLATION_WORK {
            return None;
        }
        let repeated = primitive.common_divisor(&primitive.derivative());
        Some(if repeated.degree() == 0 { primitive } else { primitive.divide(&repeated).primitive() })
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
        // Fujiwara's bound, from the lengths of the coefficients.
        let coefficients = self.whole_coefficients();
        let leading_bits = coefficients.last().map_or(0, BigInt::bits);
        let lower = coefficients.iter().rev().skip(1).zip(1..);
        let bits = lower.map(|(factor, drop)| (factor.bits() + 1).saturating_sub(leading_bits).div_ceil(drop)).max();
        (BigInt::one() << (bits.unwrap_or(0) + 2)).into()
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
