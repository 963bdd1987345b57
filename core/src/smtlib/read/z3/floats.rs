//! Z3's further conversions of floats.

use std::ops::Range;

use num_traits::Pow;

use super::{ite, misfit};
use crate::name::Name;
use crate::{BigInt, BigRational, Error, FloatFormat, FloatValue, Op, RealValue, Sort, Term, limits};

pub(super) fn function(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    Some(match (name, indices, operands) {
        ("fp.to_ieee_bv" | "fp.to_ieee_bv_I" | "to_ieee_bv", [], _) => match operands {
            [float] if let Sort::Float(format) = *float.sort() => encoding(float, format),
            _ => misfit(name, "a float", operands),
        },
        ("to_fp", &[exponent, significand], [_, _, _]) => from_parts(FloatFormat { exponent, significand }, operands),
        _ => return None,
    })
}

fn from_parts(format: FloatFormat, operands: &[Term]) -> Term {
    let sorts: Vec<&Sort> = operands.iter().map(Term::sort).collect();
    match sorts[..] {
        [Sort::RoundingMode, Sort::Real, Sort::Int] => scaled(format, &operands[0], &operands[1], &operands[2]),
        [Sort::RoundingMode, Sort::Int, Sort::Real] => scaled(format, &operands[0], &operands[2], &operands[1]),
        [Sort::BitVec(1), &Sort::BitVec(exponent), &Sort::BitVec(fraction)]
            if format == FloatFormat { exponent, significand: fraction + 1 } =>
        {
            Term::build(Op::Fp, operands.iter().cloned())
        }
        _ => misfit("to_fp", "a rounding mode, a Real and an Int, or the three fields of its format", operands),
    }
}

/// `significand` times two to the `exponent`, rounded once.
fn scaled(format: FloatFormat, mode: &Term, significand: &Term, exponent: &Term) -> Term {
    let at = |power: i64| {
        if power.unsigned_abs() > limits::BINARY_EXPONENT {
            return refusal(format!("the exponent of `to_fp` is beyond the limit of {}", limits::BINARY_EXPONENT));
        }
        let scale = RealValue::from(Pow::pow(BigRational::from(BigInt::from(2)), power));
        let exact = Term::binary(Op::Mul, scale.into(), significand.clone());
        Term::binary(Op::FpFromReal(format.exponent, format.significand), mode.clone(), exact)
    };
    if let Some(constant) = exponent.as_rational() {
        return at(i64::try_from(constant.numer()).unwrap_or(i64::MAX));
    }
    let Some(powers) = significand.as_rational().and_then(|constant| powers_that_matter(format, &constant)) else {
        return refusal(
            "`to_fp` with an exponent that is no constant needs a constant significand, and a format no wider than Float64".into(),
        );
    };
    let mut result = at(powers.end);
    for power in powers.rev() {
        result = ite(Term::binary(Op::Le, exponent.clone(), power.into()), at(power), result);
    }
    result
}

/// All lower powers give what the first does, since they underflow. From the end on, all overflow.
fn powers_that_matter(format: FloatFormat, significand: &BigRational) -> Option<Range<i64>> {
    if format.exponent > 11 || format.significand > 53 {
        return None;
    }
    // This is within one of the logarithm of the significand.
    let magnitude = significand.numer().bits() as i64 - significand.denom().bits() as i64;
    let overflow = 1 << format.exponent.checked_sub(1)?;
    let underflow = -overflow - i64::from(format.significand);
    Some(underflow - magnitude - 1..overflow - magnitude + 1)
}

fn refusal(message: String) -> Term {
    Term::invalid(Error::Invalid(message))
}

fn encoding(float: &Term, format: FloatFormat) -> Term {
    ite(Term::unary(Op::FpIsNan, float.clone()), encoding_of_nan(format), Term::unary(Op::FpToBits, float.clone()))
}

/// Z3 lets a model choose any one of the encodings of NaN, so one variable for each format holds that choice.
fn encoding_of_nan(format: FloatFormat) -> Term {
    let name = Name::reserved(&format!("nan_{}_{}", format.exponent, format.significand));
    let choice = Term::named(name, Sort::BitVec(format.width()));
    let decoded = Term::unary(Op::FpFromBits(format.exponent, format.significand), choice.clone());
    ite(Term::unary(Op::FpIsNan, decoded), choice, FloatValue::nan(format).to_bits().into())
}
