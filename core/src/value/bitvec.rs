use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use crate::sort::bit_vector;
use crate::{Error, Result};

/// A row of bits, with no sign of its own.
///
/// ```
/// # use satisfiability_core::BitVecValue;
/// let bits = BitVecValue::new(0x80, 8)?;
/// assert_eq!((bits.to_unsigned::<u8>()?, bits.to_signed::<i8>()?), (128, -128));
/// assert!(bits.to_unsigned::<i8>().is_err());
/// # Ok::<(), satisfiability_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BitVecValue {
    bits: BigUint,
    width: u32,
}

impl BitVecValue {
    /// The bits of `value`, which must fit in `width` as a signed or an unsigned number.
    pub fn new(value: impl Into<BigInt>, width: u32) -> Result<Self> {
        let value = value.into();
        let bits = Self::wrapping(value.clone(), width)?;
        let fits = if value.is_negative() { bits.signed() == value } else { value.bits() <= width.into() };
        fits.then_some(bits).ok_or_else(|| Error::Invalid(format!("{value} does not fit in {width} bits")))
    }

    /// The low `width` bits of `value`, in two's complement.
    pub fn wrapping(value: impl Into<BigInt>, width: u32) -> Result<Self> {
        bit_vector(width.into())?;
        Ok(Self::wrap_signed(&value.into(), width))
    }

    pub(crate) fn wrap(mut bits: BigUint, width: u32) -> Self {
        if bits.bits() > width.into() {
            bits &= (BigUint::one() << width) - 1_u8;
        }
        Self { bits, width }
    }

    pub(crate) fn wrap_signed(value: &BigInt, width: u32) -> Self {
        let magnitude = Self::wrap(value.magnitude().clone(), width);
        if value.is_negative() { Self::wrap((BigUint::one() << width) - magnitude.bits, width) } else { magnitude }
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The bits as an unsigned number.
    pub fn unsigned(&self) -> &BigUint {
        &self.bits
    }

    /// The bits as a two's complement number.
    pub fn signed(&self) -> BigInt {
        let unsigned = BigInt::from(self.bits.clone());
        if self.bits.bit(u64::from(self.width) - 1) { unsigned - (BigInt::one() << self.width) } else { unsigned }
    }

    /// The unsigned reading as a machine integer, if it fits.
    pub fn to_unsigned<T: TryFrom<BigUint>>(&self) -> Result<T> {
        T::try_from(self.bits.clone()).map_err(|_| Error::conversion::<T>(&self.bits))
    }

    /// The two's complement reading as a machine integer, if it fits.
    pub fn to_signed<T: TryFrom<BigInt>>(&self) -> Result<T> {
        T::try_from(self.signed()).map_err(|_| Error::conversion::<T>(self.signed()))
    }
}

/// The SMT-LIB literal: hexadecimal if the width allows, else binary.
impl fmt::Display for BitVecValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (prefix, radix, length) =
            if self.width.is_multiple_of(4) { ("#x", 16, self.width / 4) } else { ("#b", 2, self.width) };
        // A formatter's own padding stops at 65,535 characters.
        let digits = self.bits.to_str_radix(radix);
        write!(f, "{prefix}{}{digits}", "0".repeat(length as usize - digits.len()))
    }
}

debug_as_display!(BitVecValue);
