use std::fmt;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::{BitVecValue, Error, FloatFormat, Result, Sort};

/// An IEEE 754 rounding mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rounding {
    /// `RNE`: to the nearest, ties to even, as Rust's arithmetic does.
    #[default]
    NearestEven,
    /// `RNA`: to the nearest, ties away from zero.
    NearestAway,
    /// `RTP`: up.
    TowardPositive,
    /// `RTN`: down.
    TowardNegative,
    /// `RTZ`: toward zero.
    TowardZero,
}

impl Rounding {
    /// All five modes.
    pub const ALL: [Self; 5] =
        [Self::NearestEven, Self::NearestAway, Self::TowardPositive, Self::TowardNegative, Self::TowardZero];

    fn names(self) -> [&'static str; 2] {
        match self {
            Self::NearestEven => ["RNE", "roundNearestTiesToEven"],
            Self::NearestAway => ["RNA", "roundNearestTiesToAway"],
            Self::TowardPositive => ["RTP", "roundTowardPositive"],
            Self::TowardNegative => ["RTN", "roundTowardNegative"],
            Self::TowardZero => ["RTZ", "roundTowardZero"],
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.names().contains(&name))
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names()[0])
    }
}

/// A floating-point number in any format. As in SMT-LIB there is one NaN, which equals itself, and
/// the two zeros differ.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FloatValue {
    format: FloatFormat,
    bits: BigUint,
}

impl FloatValue {
    /// The number whose IEEE encoding is `bits`.
    pub fn from_bits(format: FloatFormat, bits: &BitVecValue) -> Result<Self> {
        Sort::Float(format).validate()?;
        if bits.width() != format.width() {
            return Err(Error::Invalid(format!(
                "{} takes {} bits, not {}",
                Sort::Float(format),
                format.width(),
                bits.width()
            )));
        }
        Ok(Self::decode(format, bits.unsigned().clone()))
    }

    pub(crate) fn decode(format: FloatFormat, bits: BigUint) -> Self {
        let value = Self { format, bits };
        if value.is_nan() { Self::nan(format) } else { value }
    }

    pub(crate) fn nan(format: FloatFormat) -> Self {
        let mut value = Self::infinity(format, false);
        value.bits.set_bit((format.significand - 2).into(), true);
        value
    }

    pub(crate) fn infinity(format: FloatFormat, negative: bool) -> Self {
        Self { format, bits: ((BigUint::one() << format.exponent) - 1_u8) << (format.significand - 1) }
            .with_sign(negative)
    }

    pub(crate) fn zero(format: FloatFormat, negative: bool) -> Self {
        Self { format, bits: BigUint::ZERO }.with_sign(negative)
    }

    pub(crate) fn with_sign(&self, negative: bool) -> Self {
        let mut value = self.clone();
        value.bits.set_bit((self.format.width() - 1).into(), negative && !self.is_nan());
        value
    }

    /// The format.
    pub fn format(&self) -> FloatFormat {
        self.format
    }

    /// The IEEE encoding. NaN is the positive quiet one with no payload.
    pub fn to_bits(&self) -> BitVecValue {
        BitVecValue::wrap(self.bits.clone(), self.format.width())
    }

    /// The sign, the biased exponent, and the significand without its hidden bit.
    pub fn fields(&self) -> [BitVecValue; 3] {
        let FloatFormat { exponent, significand } = self.format;
        [(self.format.width() - 1, 1), (significand - 1, exponent), (0, significand - 1)]
            .map(|(shift, width)| BitVecValue::wrap(&self.bits >> shift, width))
    }

    /// The number as an `f32`, if that is its format.
    pub fn to_f32(&self) -> Result<f32> {
        let bits = self.bits.to_u32().filter(|_| self.format == FloatFormat::SINGLE);
        bits.map(f32::from_bits).ok_or_else(|| Error::conversion::<f32>(Sort::Float(self.format)))
    }

    /// The number as an `f64`, if that is its format.
    pub fn to_f64(&self) -> Result<f64> {
        let bits = self.bits.to_u64().filter(|_| self.format == FloatFormat::DOUBLE);
        bits.map(f64::from_bits).ok_or_else(|| Error::conversion::<f64>(Sort::Float(self.format)))
    }

    /// The encoding without its sign, which orders numbers by magnitude.
    pub(crate) fn magnitude_bits(&self) -> BigUint {
        self.with_sign(false).bits
    }

    fn biased_exponent(&self) -> i64 {
        (0..self.format.exponent)
            .map(|bit| i64::from(self.bits.bit((self.format.significand - 1 + bit).into())) << bit)
            .sum()
    }

    fn is_finite(&self) -> bool {
        self.biased_exponent() != (1 << self.format.exponent) - 1
    }

    fn has_fraction(&self) -> bool {
        self.bits.trailing_zeros().is_some_and(|zeros| zeros < u64::from(self.format.significand) - 1)
    }

    /// The exponent of the smallest subnormal.
    pub(crate) fn least_exponent(format: FloatFormat) -> i64 {
        3 - (1 << (format.exponent - 1)) - i64::from(format.significand)
    }

    /// `(m, e)` such that the magnitude is `m * 2^e`.
    pub(crate) fn finite_parts(&self) -> Option<(BigUint, i64)> {
        let (biased, hidden) = (self.biased_exponent(), self.format.significand - 1);
        let mut magnitude = BitVecValue::wrap(self.bits.clone(), hidden).unsigned().clone();
        magnitude.set_bit(hidden.into(), biased != 0);
        self.is_finite().then(|| (magnitude, Self::least_exponent(self.format) + (biased - 1).max(0)))
    }

    /// Whether it is NaN.
    pub fn is_nan(&self) -> bool {
        !self.is_finite() && self.has_fraction()
    }

    /// Whether it is either infinity.
    pub fn is_infinite(&self) -> bool {
        !self.is_finite() && !self.has_fraction()
    }

    /// Whether it is either zero.
    pub fn is_zero(&self) -> bool {
        self.magnitude_bits().is_zero()
    }

    /// Whether it is finite, and neither zero nor subnormal.
    pub fn is_normal(&self) -> bool {
        self.is_finite() && self.biased_exponent() != 0
    }

    /// Whether it lies strictly between zero and the smallest normal number.
    pub fn is_subnormal(&self) -> bool {
        self.biased_exponent() == 0 && self.has_fraction()
    }

    /// Whether its sign is minus, as that of -0 is and that of NaN is not.
    pub fn is_negative(&self) -> bool {
        self.bits.bit((self.format.width() - 1).into())
    }

    pub(crate) fn literal(&self) -> String {
        let FloatFormat { exponent, significand } = self.format;
        if self.is_nan() {
            return format!("(_ NaN {exponent} {significand})");
        }
        let [sign, exponent, fraction] = self.fields();
        format!("(fp {sign} {exponent} {fraction})")
    }
}

impl From<f32> for FloatValue {
    fn from(value: f32) -> Self {
        Self::decode(FloatFormat::SINGLE, value.to_bits().into())
    }
}

impl From<f64> for FloatValue {
    fn from(value: f64) -> Self {
        Self::decode(FloatFormat::DOUBLE, value.to_bits().into())
    }
}

/// As Rust prints an `f32` or `f64`; in other formats, the SMT-LIB literal.
impl fmt::Display for FloatValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.to_f32(), self.to_f64()) {
            (Ok(single), _) => write!(f, "{single:?}"),
            (_, Ok(double)) => write!(f, "{double:?}"),
            _ => f.write_str(&self.literal()),
        }
    }
}

debug_as_display!(FloatValue);
