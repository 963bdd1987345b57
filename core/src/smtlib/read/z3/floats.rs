//! Z3's further conversions of floats.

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
    let Some(exponent) = exponent.as_rational() else {
        let message = "the SMT-LIB extension for `to_fp` with an exponent that is no constant is not supported";
        return Term::invalid(Error::Invalid(message.into()));
    };
    let small_exponent = i32::try_from(exponent.numer()).ok();
    let Some(exponent) = small_exponent.filter(|small| u64::from(small.unsigned_abs()) <= limits::BINARY_EXPONENT)
    else {
        let message = format!("the exponent of `to_fp` is beyond the limit of {}", limits::BINARY_EXPONENT);
        return Term::invalid(Error::Invalid(message));
    };
    let scale = RealValue::from(Pow::pow(BigRational::from(BigInt::from(2)), exponent));
    let exact = Term::binary(Op::Mul, scale.into(), significand.clone());
    Term::binary(Op::FpFromReal(format.exponent, format.significand), mode.clone(), exact)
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
