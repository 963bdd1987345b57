//! Values as Rust's own numbers and strings. A conversion is exact, or it fails.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::{BitVecValue, RealValue, StringValue, Value};
use crate::{Error, Result};

fn as_unsigned(bits: &BitVecValue) -> BigInt {
    bits.unsigned().clone().into()
}

/// The whole number that `value` is, where a bit-vector is what `read_bits` makes of it.
fn integer_of(value: &Value, read_bits: fn(&BitVecValue) -> BigInt) -> Option<BigInt> {
    match value {
        Value::Int(integer) => Some(integer.clone()),
        Value::Real(real) => real.as_rational().filter(|ratio| ratio.is_integer()).map(BigRational::to_integer),
        Value::BitVec(bits) => Some(read_bits(bits)),
        _ => None,
    }
}

macro_rules! integers {
    ($($reading:literal $read_bits:path: $($type:ty),*;)*) => {$($(
        #[doc = concat!("From an Int, a whole Real, or a bit-vector as ", $reading, " number.")]
        impl TryFrom<Value> for $type {
            type Error = Error;
            fn try_from(value: Value) -> Result<Self> {
                let integer = integer_of(&value, $read_bits).ok_or_else(|| Error::conversion::<Self>(&value))?;
                integer.try_into().map_err(|_| Error::conversion::<Self>(value))
            }
        }
    )*)*};
}

integers! {
    "an unsigned" as_unsigned: u8, u16, u32, u64, u128, usize, BigUint;
    "a two's complement" BitVecValue::signed: i8, i16, i32, i64, i128, isize;
}

/// From an Int, a whole Real, or a bit-vector as a two's complement number.
impl TryFrom<Value> for BigInt {
    type Error = Error;
    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::Int(integer) => Ok(integer),
            other => integer_of(&other, BitVecValue::signed).ok_or_else(|| Error::conversion::<Self>(other)),
        }
    }
}

macro_rules! integer_values {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(integer: $type) -> Self {
                Self::Int(integer.into())
            }
        }
    )*};
}
integer_values!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigUint);

impl From<BigRational> for Value {
    fn from(ratio: BigRational) -> Self {
        Self::Real(ratio.into())
    }
}

/// From an Int, or a Real that is known to be rational.
impl TryFrom<Value> for BigRational {
    type Error = Error;
    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::Int(integer) => Ok(integer.into()),
            other => RealValue::try_from(other)?.to_rational(),
        }
    }
}

/// The `f64` that is exactly `real`.
fn exact_double(real: &RealValue) -> Option<f64> {
    let nearest = real.approximate();
    (BigRational::from_float(nearest)? == *real.as_rational()?).then_some(nearest)
}

fn would_round<T>(number: &RealValue) -> Error {
    Error::conversion::<T>(number).advising("`RealValue::approximate` gives an `f64` that is close to it")
}

/// From a `Float64` or a `Float32`, or an Int or Real that needs no rounding. Any other Real needs
/// [`RealValue::approximate`].
impl TryFrom<Value> for f64 {
    type Error = Error;
    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::Float(float) => float.to_f32().map(f64::from).or_else(|_| float.to_f64()),
            Value::Int(integer) => Value::Real(integer.into()).try_into(),
            Value::Real(real) => exact_double(&real).ok_or_else(|| would_round::<Self>(&real)),
            other => Err(Error::conversion::<Self>(other)),
        }
    }
}

/// From a `Float32`, or an Int or Real that needs no rounding. Any other Real needs [`RealValue::approximate`].
impl TryFrom<Value> for f32 {
    type Error = Error;
    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::Float(float) => float.to_f32(),
            Value::Int(integer) => Value::Real(integer.into()).try_into(),
            Value::Real(real) => match exact_double(&real) {
                Some(double) if f64::from(double as f32) == double => Ok(double as f32),
                _ => Err(would_round::<Self>(&real)),
            },
            other => Err(Error::conversion::<Self>(other)),
        }
    }
}

impl TryFrom<Value> for String {
    type Error = Error;
    fn try_from(value: Value) -> Result<Self> {
        StringValue::try_from(value)?.to_text()
    }
}
