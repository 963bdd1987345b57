//! Constants at the places where operators change their behaviour.

use fastrand::Rng;

use crate::{ArraySort, BigInt, BigRational, BitVecValue, Datatype, Feature, FloatFormat, FloatValue, Op, Rounding};
use crate::{SeqSort, Sort, StringValue, Term};

fn integer(rng: &mut Rng) -> BigInt {
    let magnitude = match rng.u8(..10) {
        0 => (BigInt::from(1) << [7_u32, 8, 31, 32, 63, 64][rng.usize(..6)]) + rng.i8(-1..=1),
        1 | 2 => rng.u8(..100).into(),
        _ => rng.u8(..4).into(),
    };
    if rng.u8(..3) == 0 { -magnitude } else { magnitude }
}

fn bits(rng: &mut Rng, width: u32) -> BigInt {
    let one = BigInt::from(1);
    let all = BigInt::from(1) << width;
    let value = match rng.u8(..10) {
        0 | 1 => 0.into(),
        2 => one,
        3 => &all - 1,
        4 => (one << (width - 1)) - rng.u8(..2),
        5 => (i64::from(width) + rng.i64(-1..=1)).into(),
        6 => &all - 2,
        _ => (0..width.div_ceil(64)).fold(BigInt::ZERO, |value, _| (value << 64) + rng.u64(..)),
    };
    value % all
}

fn string(rng: &mut Rng) -> Option<StringValue> {
    const WORDS: &[&str] = &[
        "",
        "a",
        "a",
        "b",
        "ab",
        "aba",
        "0",
        "7",
        "42",
        "007",
        "-1",
        "\"",
        "\\",
        "\\u{41}",
        "é",
        "\0",
        "\n",
        "\u{2FFFF}",
    ];
    let words = if rng.u8(..12) == 0 { rng.u8(5..40) } else { rng.u8(1..3) };
    let codes = (0..words).flat_map(|_| WORDS[rng.usize(..WORDS.len())].chars().map(u32::from));
    StringValue::from_code_points(codes.collect::<Vec<_>>()).ok()
}

/// `None` if the sort has no constants that solvers take as input.
pub(super) fn constant(rng: &mut Rng, sort: &Sort) -> Option<Term> {
    Some(match sort {
        Sort::Bool => rng.bool().into(),
        Sort::Int => integer(rng).into(),
        Sort::Real => BigRational::new(integer(rng), [1, 1, 2, 3, 10][rng.usize(..5)].into()).into(),
        Sort::BitVec(width) => BitVecValue::new(bits(rng, *width), *width).ok()?.into(),
        Sort::Float(format) => float(rng, *format)?.into(),
        Sort::RoundingMode => rng.choice(Rounding::ALL)?.into(),
        Sort::String => string(rng)?.into(),
        Sort::Regex => regex(rng)?,
        Sort::Array(sort) => array(rng, sort)?,
        Sort::Datatype(datatype) => datatype_value(rng, datatype)?,
        Sort::Seq(sort) => sequence(rng, sort)?,
        _ => return None,
    })
}

fn float(rng: &mut Rng, format: FloatFormat) -> Option<FloatValue> {
    // Exponents near the bias give sums and products that must be rounded.
    let near_one = (BigInt::from(1) << (format.exponent - 1)) + rng.i8(-2..2);
    let exponent = if rng.bool() { near_one } else { bits(rng, format.exponent) };
    let sign_and_exponent = (BigInt::from(rng.u8(..2)) << format.exponent) + exponent;
    let encoding = (sign_and_exponent << (format.significand - 1)) + bits(rng, format.significand - 1);
    FloatValue::from_bits(format, &BitVecValue::wrapping(encoding, format.width()).ok()?).ok()
}

fn regex(rng: &mut Rng) -> Option<Term> {
    let word = Term::apply(Op::StrToRe, [string(rng)?.into()]).ok()?;
    let ends = ["0", "b"].map(|end| end.parse::<StringValue>().map(Term::from));
    match rng.u8(..6) {
        0 => Term::apply(Op::ReRange, ends.into_iter().flatten()).ok(),
        1 => Term::apply(Op::ReAllChar, []).ok(),
        2 => Term::apply(Op::ReStar, [word]).ok(),
        _ => Some(word),
    }
}

/// A constant array, at times with one entry.
fn array(rng: &mut Rng, sort: &ArraySort) -> Option<Term> {
    let everywhere = Term::apply(Op::ConstArray(sort.clone()), [constant(rng, sort.element())?]).ok()?;
    match (constant(rng, sort.index()), constant(rng, sort.element())) {
        (Some(index), Some(element)) if rng.bool() => Term::apply(Op::Store, [everywhere, index, element]).ok(),
        _ => Some(everywhere),
    }
}

/// Its elements are of two kinds, so that one sequence often occurs in another.
fn sequence(rng: &mut Rng, sort: &SeqSort) -> Option<Term> {
    let elements = [constant(rng, sort.element())?, sort.element().default_value()?];
    let mut parts = vec![Term::apply(Op::SeqEmpty(sort.clone()), []).ok()?];
    for _ in 0..rng.u8(..4) {
        parts.push(Term::apply(Op::SeqUnit, [rng.choice(&elements)?.clone()]).ok()?);
    }
    Term::apply(Op::SeqConcat, parts).ok()
}

fn datatype_value(rng: &mut Rng, datatype: &Datatype) -> Option<Term> {
    let constructor = rng.choice(datatype.constructors())?;
    let mut fields = Vec::new();
    for field in constructor.fields() {
        let sort = field.sort();
        // A random value of a recursive datatype might never end.
        let may_recurse = sort.features().contains(Feature::Datatypes);
        fields.push(if may_recurse { sort.default_value()? } else { constant(rng, &sort)? });
    }
    let value = constructor.apply(fields).ok()?;
    if value.features().contains(Feature::Uninterpreted) { None } else { Some(value) }
}
