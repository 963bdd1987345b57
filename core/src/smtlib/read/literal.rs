//! Constants: numerals, decimals, bit-vectors, strings, and the indexed ones such as `(_ bv5 8)`.

use num_bigint::{BigInt, BigUint};

use crate::smtlib::sexpr::{Kind, Parsed, SExpr};
use crate::{BitVecValue, FloatFormat, FloatValue, RealValue, Sort, StringValue, Term, limits};

fn within_limit(atom: SExpr<'_>, digits: &[u8]) -> Parsed<()> {
    if digits.len() <= limits::NUMERAL_DIGITS {
        return Ok(());
    }
    Err(atom.flaw(format!("the numeral has more digits than the limit of {}", limits::NUMERAL_DIGITS)))
}

/// `digits`, all of which are decimal ones, as a number.
pub(super) fn numeral(atom: SExpr<'_>, digits: &[u8]) -> Parsed<BigInt> {
    if digits.len() < 20 {
        return Ok(digits.iter().fold(0_u64, |n, digit| n * 10 + u64::from(digit - b'0')).into());
    }
    within_limit(atom, digits)?;
    BigInt::parse_bytes(digits, 10).ok_or_else(|| atom.expected("a numeral"))
}

/// A numeral, which may have a minus sign as Z3 writes it in an index.
pub(super) fn integer(atom: SExpr<'_>) -> Parsed<BigInt> {
    let digits = atom.bytes().strip_prefix(b"-").unwrap_or(atom.bytes());
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(atom.expected("an integer"));
    }
    let magnitude = numeral(atom, digits)?;
    Ok(if atom.bytes().starts_with(b"-") { -magnitude } else { magnitude })
}

pub(super) fn decimal(atom: SExpr<'_>) -> Parsed<RealValue> {
    within_limit(atom, atom.bytes())?;
    atom.content().parse().map_err(|error| atom.flaw(error))
}

pub(super) fn bits(atom: SExpr<'_>) -> Parsed<BitVecValue> {
    let (digits, digit_width) = (&atom.bytes()[2..], if atom.kind() == Kind::Binary { 1 } else { 4 });
    let width = digits.len() as u32 * digit_width;
    crate::sort::bit_vector(width.into()).map_err(|error| atom.flaw(error))?;
    let value = BigUint::parse_bytes(digits, 1 << digit_width).ok_or_else(|| atom.expected("a bit-vector"))?;
    Ok(BitVecValue::wrap(value, width))
}

pub(super) fn string(atom: SExpr<'_>) -> Parsed<Term> {
    if str::from_utf8(atom.bytes()).is_err() {
        return Err(atom.flaw("the string is not UTF-8; write characters outside ASCII as `\\u{…}`"));
    }
    StringValue::unescape(&atom.content()).map(Term::from).map_err(|error| atom.flaw(error))
}

/// The constant `(_ name indices…)`, if `name` is that of one.
pub(super) fn indexed(expression: SExpr<'_>, name: SExpr<'_>) -> Parsed<Option<Term>> {
    let float = |make: fn(FloatFormat) -> FloatValue| {
        let [_, _, exponent, significand] = expression.tuple("(_ name exponent significand)")?;
        let format = FloatFormat { exponent: exponent.index()?, significand: significand.index()? };
        Sort::Float(format).validate().map_err(|error| expression.flaw(error))?;
        Ok(Some(make(format).into()))
    };
    match name.bytes() {
        [b'b', b'v', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
            let [_, _, width] = expression.tuple("(_ bvN width)")?;
            let bits = BitVecValue::wrapping(numeral(name, digits)?, width.index()?);
            Ok(Some(bits.map_err(|error| width.flaw(error))?.into()))
        }
        b"NaN" => float(FloatValue::nan),
        b"+oo" => float(|format| FloatValue::infinity(format, false)),
        b"-oo" => float(|format| FloatValue::infinity(format, true)),
        b"+zero" => float(|format| FloatValue::zero(format, false)),
        b"-zero" => float(|format| FloatValue::zero(format, true)),
        b"char" | b"Char" => {
            let [_, _, code] = expression.tuple("(_ char #xCODE)")?;
            let value = if code.kind() == Kind::Hexadecimal { bits(code)?.to_unsigned() } else { Ok(code.index()?) };
            Ok(Some(
                value
                    .and_then(|value| StringValue::from_code_points([value]))
                    .map_err(|error| code.flaw(error))?
                    .into(),
            ))
        }
        _ => Ok(None),
    }
}
