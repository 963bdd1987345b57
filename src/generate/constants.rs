//! Constants at the places where operators change their behaviour.

use fastrand::Rng;

use crate::{BigInt, BigRational, BitVecValue, FloatValue, Op, Rounding, Sort, StringValue, Term};

fn integer(rng: &mut Rng) -> BigInt {
    let magnitude = match rng.u8(..10) {
        0 => (BigInt::from(1) << [7_u32, 8, 31, 32, 63, 64][rng.usize(..6)]) + rng.i8(-1..=1),
        1 | 2 => rng.u8(..100).into(),
        _ => rng.u8(..4).into(),
    };
    if rng.u8(..3) == 0 { -magnitude } else { magnitude }
}

fn bits(rng: &mut Rng, width: u32) -> BigInt {
    let (one, all) = (BigInt::from(1), BigInt::from(1) << width);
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
        Sort::Float(format) => {
            // Exponents near the bias give sums and products that must be rounded.
            let near_one = (BigInt::from(1) << (format.exponent - 1)) + rng.i8(-2..2);
            let exponent = if rng.bool() { near_one } else { bits(rng, format.exponent) };
            let high = (BigInt::from(rng.u8(..2)) << format.exponent) + exponent;
            let encoding = (high << (format.significand - 1)) + bits(rng, format.significand - 1);
            FloatValue::from_bits(*format, &BitVecValue::wrapping(encoding, format.width()).ok()?).ok()?.into()
        }
        Sort::RoundingMode => rng.choice(Rounding::ALL)?.into(),
        Sort::String => string(rng)?.into(),
        Sort::Regex => {
            let word = Term::apply(Op::StrToRe, [string(rng)?.into()]).ok()?;
            let ends = ["0", "b"].map(|end| end.parse::<StringValue>().map(Term::from));
            match rng.u8(..6) {
                0 => Term::apply(Op::ReRange, ends.into_iter().flatten()).ok()?,
                1 => Term::apply(Op::ReAllChar, []).ok()?,
                2 => Term::apply(Op::ReStar, [word]).ok()?,
                _ => word,
            }
        }
        Sort::Array(array) => {
            let everywhere = Term::apply(Op::ConstArray(array.clone()), [constant(rng, array.element())?]).ok()?;
            let entry = constant(rng, array.index()).zip(constant(rng, array.element())).filter(|_| rng.bool());
            entry
                .map_or(Ok(everywhere.clone()), |(index, element)| Term::apply(Op::Store, [everywhere, index, element]))
                .ok()?
        }
        Sort::Datatype(datatype) => {
            let constructor = rng.choice(datatype.constructors())?;
            let field = |sort: Sort| {
                if sort.features().contains(crate::Feature::Datatypes) {
                    sort.default_value()
                } else {
                    constant(rng, &sort)
                }
            };
            let value = constructor
                .apply(constructor.fields().map(|field| field.sort()).map(field).collect::<Option<Vec<_>>>()?)
                .ok()?;
            Some(value).filter(|value| !value.features().contains(crate::Feature::Uninterpreted))?
        }
        _ => return None,
    })
}
