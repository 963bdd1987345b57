//! Constants, from ours to cvc5's and back.

use cvc5_sys::RoundingMode;
use satisfiability_core::{BigInt, BigRational, BitVecValue, Error, FloatFormat, FloatValue, RealValue, Result};
use satisfiability_core::{Rounding, Value};

use crate::handle::{Context, NativeTerm, c_string, copy};

const ROUNDINGS: [(Rounding, RoundingMode); 5] = [
    (Rounding::NearestEven, RoundingMode::RoundNearestTiesToEven),
    (Rounding::NearestAway, RoundingMode::RoundNearestTiesToAway),
    (Rounding::TowardPositive, RoundingMode::RoundTowardPositive),
    (Rounding::TowardNegative, RoundingMode::RoundTowardNegative),
    (Rounding::TowardZero, RoundingMode::RoundTowardZero),
];

pub(crate) fn build(context: &Context, value: &Value) -> Result<NativeTerm> {
    let manager = context.raw();
    match value {
        Value::Bool(truth) => make!(context, mk_boolean(manager, *truth)),
        Value::Int(number) => make!(context, mk_integer(manager, c_string(number)?.as_ptr())),
        Value::Real(real) => make!(context, mk_real(manager, c_string(real.to_rational()?)?.as_ptr())),
        Value::BitVec(bits) => build_bits(context, bits),
        Value::Float(float) => {
            let format = float.format();
            let encoding = build_bits(context, &float.to_bits())?;
            make!(context, mk_fp(manager, format.exponent, format.significand, encoding.raw))
        }
        Value::RoundingMode(mode) if let Some((_, native)) = ROUNDINGS.iter().find(|(ours, _)| ours == mode) => {
            make!(context, mk_rm(manager, *native))
        }
        Value::String(text) => {
            // The call that takes code points would stop at a NUL.
            let escaped: String = text.code_points().iter().map(|code| format!("\\u{{{code:x}}}")).collect();
            let reads_escapes = true;
            make!(context, mk_string(manager, c_string(escaped)?.as_ptr(), reads_escapes))
        }
        _ => Err(Error::unsupported(crate::NAME, value)),
    }
}

fn build_bits(context: &Context, bits: &BitVecValue) -> Result<NativeTerm> {
    let digits = c_string(bits.unsigned().to_str_radix(16))?;
    make!(context, mk_bv(context.raw(), bits.width(), digits.as_ptr(), 16))
}

pub(crate) fn read_rational(literal: &NativeTerm) -> Option<BigRational> {
    let text = copy(call!(term_get_real_value(literal.raw)).ok()?);
    text.parse::<RealValue>().ok()?.to_rational().ok()
}

pub(crate) fn read_bits(literal: &NativeTerm) -> Option<BitVecValue> {
    let digits = copy(call!(term_get_bv_value(literal.raw, 2)).ok()?);
    let width = u32::try_from(digits.len()).ok()?;
    BitVecValue::new(BigInt::parse_bytes(digits.as_bytes(), 2)?, width).ok()
}

pub(crate) fn read_rounding(literal: &NativeTerm) -> Option<Rounding> {
    let mode = call!(term_get_rm_value(literal.raw)).ok()?;
    ROUNDINGS.iter().find(|(_, native)| *native == mode).map(|(ours, _)| *ours)
}

pub(crate) fn read_float(context: &Context, literal: &NativeTerm) -> Option<FloatValue> {
    let mut exponent = 0;
    let mut significand = 0;
    let mut encoding = std::ptr::null_mut();
    call!(term_get_fp_value(literal.raw, &raw mut exponent, &raw mut significand, &raw mut encoding)).ok()?;
    let bits = read_bits(&context.own(encoding).ok()?)?;
    FloatValue::from_bits(FloatFormat { exponent, significand }, &bits).ok()
}

/// The code points of a string up to its first NUL, since cvc5 gives them as a C string.
pub(crate) fn read_until_nul(literal: &NativeTerm) -> Option<Vec<u32>> {
    let start = call!(term_get_u32string_value(literal.raw)).ok()?;
    if start.is_null() {
        return None;
    }
    // SAFETY: the string ends in a NUL, and nothing past that is read.
    let codes = (0..).map(|offset| unsafe { *start.add(offset) });
    Some(codes.take_while(|code| *code != 0).collect())
}
