use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::algebraic::{Algebraic, Rationality};
use super::polynomial::Polynomial;
use crate::{Error, Result, limits};

/// A real number: a rational, an irrational root of a polynomial, or one that a solver gave only
/// rounded. The first two are exact, and so is arithmetic on them.
#[derive(Clone)]
pub struct RealValue(Form);

#[derive(Clone)]
enum Form {
    Rational(BigRational),
    Irrational(Arc<Algebraic>),
    /// Equal only to its own clones, since two different numbers can round alike.
    Rounded {
        decimal: Arc<BigRational>,
        /// It is the opposite of the number that `decimal` stands for.
        is_negated: bool,
    },
}

impl RealValue {
    /// The number as a fraction, if it is known to be one.
    pub fn as_rational(&self) -> Option<&BigRational> {
        match &self.0 {
            Form::Rational(ratio) => Some(ratio),
            _ => None,
        }
    }

    /// The number as a fraction, or an error if it is irrational or rounded.
    pub fn to_rational(&self) -> Result<BigRational> {
        self.as_rational().cloned().ok_or_else(|| Error::conversion::<BigRational>(self))
    }

    /// False if the solver gave only a rounded decimal, as Yices does in non-linear arithmetic.
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Form::Rounded { .. })
    }

    /// An `f64` close to the number.
    pub fn approximate(&self) -> f64 {
        let ratio = match &self.0 {
            Form::Rational(ratio) => ratio.clone(),
            Form::Rounded { decimal, is_negated: false } => (**decimal).clone(),
            Form::Rounded { decimal, is_negated: true } => -&**decimal,
            Form::Irrational(root) => root.narrowed(|low, high| low.to_f64() == high.to_f64()).low,
        };
        ratio.to_f64().unwrap_or(f64::NAN)
    }

    /// Fractions that enclose the number and lie at most `width` apart. `None` if the number is
    /// not exact or `width` is not positive.
    pub fn bounds(&self, width: &BigRational) -> Option<(BigRational, BigRational)> {
        let root = self.algebraic().filter(|_| width.is_positive())?.narrowed(|low, high| high - low <= *width);
        Some((root.low, root.high))
    }

    /// The real root with this zero-based `rank`, in ascending order, of the polynomial whose
    /// `coefficients` are given from the constant one up. `None` if there is none, or if the
    /// polynomial is so large that finding it would take minutes.
    pub fn nth_root(coefficients: Vec<BigRational>, rank: usize) -> Option<Self> {
        Algebraic::nth_root(&Polynomial::new(coefficients), rank).and_then(Self::from_root)
    }

    /// The root of that polynomial from `low` to `high`, if there is exactly one.
    pub fn root_between(coefficients: Vec<BigRational>, low: BigRational, high: BigRational) -> Option<Self> {
        Algebraic::between(&Polynomial::new(coefficients), low, high).and_then(Self::from_root)
    }

    pub(crate) fn rounded(decimal: BigRational) -> Self {
        Self(Form::Rounded { decimal: Arc::new(decimal), is_negated: false })
    }

    /// For a rounded number as the solver gave it, and not its opposite, the decimal.
    pub(crate) fn as_rounded(&self) -> Option<&BigRational> {
        match &self.0 {
            Form::Rounded { decimal, is_negated: false } => Some(decimal),
            _ => None,
        }
    }

    fn from_root(root: Algebraic) -> Option<Self> {
        Some(match root.nature()? {
            Rationality::Rational(ratio) => ratio.into(),
            Rationality::Irrational => Self(Form::Irrational(Arc::new(root))),
        })
    }

    fn algebraic(&self) -> Option<Algebraic> {
        match &self.0 {
            Form::Rational(ratio) => Some(Algebraic::rational(ratio.clone())),
            Form::Irrational(root) => Some((**root).clone()),
            Form::Rounded { .. } => None,
        }
    }

    /// For an irrational number, a polynomial and an interval in which it is the only root.
    pub(crate) fn as_root(&self) -> Option<(&[BigRational], &BigRational, &BigRational)> {
        match &self.0 {
            Form::Irrational(root) => Some((root.polynomial.coefficients(), &root.low, &root.high)),
            _ => None,
        }
    }

    fn combine(
        &self,
        other: &Self,
        rational: fn(&BigRational, &BigRational) -> BigRational,
        algebraic: fn(Algebraic, Algebraic) -> Option<Algebraic>,
    ) -> Option<Self> {
        let bits = |ratio: &BigRational| ratio.numer().bits().max(ratio.denom().bits());
        match (self.as_rational(), other.as_rational()) {
            (Some(left), Some(right)) => {
                (bits(left) + bits(right) <= limits::FOLDED_BITS).then(|| rational(left, right).into())
            }
            _ => algebraic(self.algebraic()?, other.algebraic()?).and_then(Self::from_root),
        }
    }

    pub(crate) fn add(&self, other: &Self) -> Option<Self> {
        self.combine(other, |left, right| left + right, Algebraic::add)
    }

    pub(crate) fn multiply(&self, other: &Self) -> Option<Self> {
        self.combine(other, |left, right| left * right, Algebraic::multiply)
    }

    pub(crate) fn divide(&self, divisor: &Self) -> Option<Self> {
        if divisor.as_rational().is_some_and(Zero::is_zero) {
            return None;
        }
        self.combine(divisor, |left, right| left / right, |left, right| left.multiply(right.reciprocal()))
    }

    pub(crate) fn negate(&self) -> Option<Self> {
        match &self.0 {
            Form::Rational(ratio) => Some((-ratio).into()),
            Form::Irrational(_) => self.multiply(&BigInt::from(-1).into()),
            Form::Rounded { decimal, is_negated } => {
                Some(Self(Form::Rounded { decimal: decimal.clone(), is_negated: !is_negated }))
            }
        }
    }

    pub(crate) fn floor(&self) -> Option<BigInt> {
        Some(self.algebraic()?.narrowed(|low, high| low.floor() == high.floor()).low.floor().to_integer())
    }

    pub(crate) fn is_integer(&self) -> Option<bool> {
        self.is_exact().then(|| self.as_rational().is_some_and(BigRational::is_integer))
    }

    /// SMT-LIB has literals for rationals only. Roots are written as Z3 does.
    pub(crate) fn literal(&self) -> String {
        let signed = |n: &BigInt, suffix: &str| {
            if n.is_negative() { format!("(- {}{suffix})", -n) } else { format!("{n}{suffix}") }
        };
        match &self.0 {
            Form::Rational(ratio) if ratio.is_integer() => signed(ratio.numer(), ".0"),
            Form::Rational(ratio) => format!("(/ {} {}.0)", signed(ratio.numer(), ".0"), ratio.denom()),
            Form::Rounded { .. } => format!("(approximately {})", self.approximate()),
            Form::Irrational(root) => {
                let powers =
                    root.polynomial.coefficients().iter().enumerate().rev().filter(|(_, factor)| !factor.is_zero());
                let terms: Vec<String> =
                    powers.map(|(power, factor)| format!("(* {} (^ x {power}))", signed(factor.numer(), ""))).collect();
                format!("(root-obj (+ {}) {})", terms.join(" "), root.rank() + 1)
            }
        }
    }
}

impl From<BigRational> for RealValue {
    fn from(ratio: BigRational) -> Self {
        Self(Form::Rational(ratio))
    }
}

impl From<BigInt> for RealValue {
    fn from(n: BigInt) -> Self {
        BigRational::from(n).into()
    }
}

/// The shortest decimal that reads back as the `f64`, so `0.1` is exactly 1/10. NaN and the
/// infinities are refused.
impl TryFrom<f64> for RealValue {
    type Error = Error;
    fn try_from(value: f64) -> Result<Self> {
        value.to_string().parse()
    }
}

/// Reads an integer, a decimal such as `-2.5`, or a fraction such as `1/3`.
impl FromStr for RealValue {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let ratio = match text.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|byte| byte.is_ascii_digit()) => {
                let scale = num_traits::pow(BigInt::from(10), fraction.len());
                format!("{whole}{fraction}").parse().ok().map(|digits| BigRational::new(digits, scale))
            }
            _ => text.parse().ok(),
        };
        ratio.map(Self::from).ok_or_else(|| Error::Invalid(format!("{text} is not a real number")))
    }
}

/// A rounded number is unordered with everything but its own clones.
impl PartialOrd for RealValue {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Form::Rational(left), Form::Rational(right)) => {
                Some((left.numer() * right.denom()).cmp(&(right.numer() * left.denom())))
            }
            (Form::Rounded { decimal, is_negated }, Form::Rounded { decimal: other, is_negated: other_is_negated }) => {
                (Arc::ptr_eq(decimal, other) && is_negated == other_is_negated).then_some(Ordering::Equal)
            }
            _ => Some(self.algebraic()?.compare(other.algebraic()?)),
        }
    }
}

impl PartialEq for RealValue {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Eq for RealValue {}

impl Hash for RealValue {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // `BigRational` hashes, and compares, by a recursion as deep as its continued fraction.
        self.as_rational().map(|ratio| (ratio.numer(), ratio.denom())).hash(state);
    }
}

/// A fraction, or `~` and a decimal where the digits are not exact.
impl fmt::Display for RealValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_rational() {
            Some(ratio) => ratio.fmt(f),
            None => write!(f, "~{}", self.approximate()),
        }
    }
}

debug_as_display!(RealValue);
