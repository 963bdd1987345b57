//! Constants, from ours to Z3's and back.

use std::ffi::CString;

use satisfiability_core::{BigInt, BitVecValue, Error, FloatFormat, FloatValue, RealValue, Result, Rounding};
use satisfiability_core::{Sort, StringValue, Value};
use z3_sys::{Z3_L_FALSE, Z3_L_TRUE};

use crate::handle::{Context, NativeSort, NativeTerm, copy, failure};

pub(crate) fn build(context: &Context, value: &Value, sort: &NativeSort) -> Result<NativeTerm> {
    match value {
        Value::Bool(true) => make!(context, Z3_mk_true()),
        Value::Bool(false) => make!(context, Z3_mk_false()),
        Value::Int(number) => match i64::try_from(number) {
            Ok(small) => make!(context, Z3_mk_int64(small, sort.raw)),
            Err(_) => build_numeral(context, number, sort),
        },
        Value::Real(real) => build_numeral(context, real.to_rational()?, sort),
        Value::BitVec(bits) => match u64::try_from(bits.unsigned()) {
            Ok(small) => make!(context, Z3_mk_unsigned_int64(small, sort.raw)),
            Err(_) => build_numeral(context, bits.unsigned(), sort),
        },
        Value::Float(float) => build_float(context, float, sort),
        Value::RoundingMode(Rounding::NearestEven) => make!(context, Z3_mk_fpa_rne()),
        Value::RoundingMode(Rounding::NearestAway) => make!(context, Z3_mk_fpa_rna()),
        Value::RoundingMode(Rounding::TowardPositive) => make!(context, Z3_mk_fpa_rtp()),
        Value::RoundingMode(Rounding::TowardNegative) => make!(context, Z3_mk_fpa_rtn()),
        Value::RoundingMode(Rounding::TowardZero) => make!(context, Z3_mk_fpa_rtz()),
        Value::String(text) => {
            let codes = text.code_points();
            make!(context, Z3_mk_u32string(codes.len() as u32, codes.as_ptr()))
        }
        _ => Err(Error::unsupported(crate::NAME, value)),
    }
}

fn build_numeral(context: &Context, number: impl ToString, sort: &NativeSort) -> Result<NativeTerm> {
    let digits = CString::new(number.to_string()).map_err(|error| failure(error.to_string()))?;
    make!(context, Z3_mk_numeral(digits.as_ptr(), sort.raw))
}

fn build_float(context: &Context, float: &FloatValue, sort: &NativeSort) -> Result<NativeTerm> {
    if float.is_nan() {
        return make!(context, Z3_mk_fpa_nan(sort.raw));
    }
    let field =
        |bits: &BitVecValue| build_numeral(context, bits.unsigned(), &make!(context, Z3_mk_bv_sort(bits.width()))?);
    let [sign, exponent, fraction] = float.fields();
    let sign = field(&sign)?;
    let exponent = field(&exponent)?;
    let fraction = field(&fraction)?;
    make!(context, Z3_mk_fpa_fp(sign.raw, exponent.raw, fraction.raw))
}

/// The value of `term`, which is of `sort`, if it is a literal.
pub(crate) fn read(context: &Context, term: &NativeTerm, sort: &Sort) -> Option<Value> {
    match *sort {
        Sort::Bool => match call!(context, Z3_get_bool_value(term.raw)).ok()? {
            Z3_L_TRUE => Some(true.into()),
            Z3_L_FALSE => Some(false.into()),
            _ => None,
        },
        Sort::Int => read_integer(context, term).map(Value::from),
        Sort::BitVec(width) => BitVecValue::wrapping(read_integer(context, term)?, width).ok().map(Value::from),
        Sort::Real => read_real(context, term).map(Value::from),
        Sort::Float(format) => read_float(context, term, format).map(Value::from),
        Sort::String => read_string(context, term).map(Value::from),
        _ => None,
    }
}

fn is_numeral(context: &Context, term: &NativeTerm) -> bool {
    call!(context, Z3_is_numeral_ast(term.raw)).unwrap_or(false)
}

fn read_digits(context: &Context, term: &NativeTerm) -> Option<String> {
    if !is_numeral(context, term) {
        return None;
    }
    call!(context, Z3_get_numeral_string(term.raw)).ok().map(copy)
}

fn read_integer(context: &Context, term: &NativeTerm) -> Option<BigInt> {
    let mut small = 0;
    if is_numeral(context, term) && call!(context, Z3_get_numeral_int64(term.raw, &raw mut small)).ok()? {
        return Some(small.into());
    }
    read_digits(context, term)?.parse().ok()
}

fn read_real(context: &Context, term: &NativeTerm) -> Option<RealValue> {
    if !call!(context, Z3_is_algebraic_number(term.raw)).ok()? {
        return read_digits(context, term)?.parse().ok();
    }
    let mut coefficients = Vec::new();
    for coefficient in make!(context, Z3_algebraic_get_poly(term.raw)).ok()?.terms().ok()? {
        coefficients.push(read_digits(context, &coefficient)?.parse().ok()?);
    }
    // Z3 counts the roots from 1.
    let rank = call!(context, Z3_algebraic_get_i(term.raw)).ok()?.checked_sub(1)?;
    RealValue::nth_root(coefficients, rank as usize)
}

fn read_float(context: &Context, term: &NativeTerm, format: FloatFormat) -> Option<FloatValue> {
    if !is_numeral(context, term) {
        return None;
    }
    let encoding = if call!(context, Z3_fpa_is_numeral_nan(term.raw)).ok()? {
        // Z3 gives NaN no encoding, and all ones is one of them.
        BigInt::from(-1)
    } else {
        let conversion = make!(context, Z3_mk_fpa_to_ieee_bv(term.raw)).ok()?;
        read_integer(context, &make!(context, Z3_simplify(conversion.raw)).ok()?)?
    };
    FloatValue::from_bits(format, &BitVecValue::wrapping(encoding, format.width()).ok()?).ok()
}

fn read_string(context: &Context, term: &NativeTerm) -> Option<StringValue> {
    if !call!(context, Z3_is_string(term.raw)).ok()? {
        return None;
    }
    let length = call!(context, Z3_get_string_length(term.raw)).ok()?;
    let mut codes = vec![0; length as usize];
    call!(context, Z3_get_string_contents(term.raw, length, codes.as_mut_ptr())).ok()?;
    StringValue::from_code_points(codes).ok()
}
