//! Z3's further conversions of floats.

use num_traits::Pow;

use super::bit_vectors::{bit_of, constant};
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

/// The IEEE bits of `float`.
fn encoding(float: &Term, format: FloatFormat) -> Term {
    let of_number = match (float.op(), float.children()) {
        (Some(Op::FpFromBits(..)), [bits]) => bits.clone(),
        (Some(Op::Fp), fields) => Term::build(Op::Concat, fields.iter().cloned()),
        _ if format.exponent + format.significand > limits::ENCODED_FLOAT_WIDTH => {
            let limit = limits::ENCODED_FLOAT_WIDTH;
            return Term::invalid(Error::Invalid(format!("`fp.to_ieee_bv` has a limit of {limit} bits")));
        }
        _ => encoding_by_search(float, format),
    };
    ite(Term::unary(Op::FpIsNan, float.clone()), encoding_of_nan(format), of_number)
}

/// Magnitudes are ordered as their encodings are, so a binary search finds one bit after another.
/// Unlike an equation for a new variable, that also works under a quantifier and in a model.
fn encoding_by_search(float: &Term, format: FloatFormat) -> Term {
    let magnitude = Term::unary(Op::FpAbs, float.clone());
    let mut found = constant(0, 1);
    for remaining in (1..format.exponent + format.significand).rev() {
        let next_bit_alone = constant(BigInt::from(1) << (remaining - 1), remaining);
        let threshold = decoded(Term::binary(Op::Concat, found.clone(), next_bit_alone), format);
        found = Term::binary(Op::Concat, found, bit_of(&Term::binary(Op::FpGe, magnitude.clone(), threshold)));
    }
    let unsigned = Term::unary(Op::Extract(format.exponent + format.significand - 2, 0), found);
    Term::binary(Op::Concat, bit_of(&Term::unary(Op::FpIsNegative, float.clone())), unsigned)
}

/// Z3 lets a model choose any one of the encodings of NaN, so one variable for each format holds that choice.
fn encoding_of_nan(format: FloatFormat) -> Term {
    let name = Name::reserved(&format!("nan_{}_{}", format.exponent, format.significand));
    let choice = Term::named(name, Sort::BitVec(format.exponent + format.significand));
    let is_valid = Term::unary(Op::FpIsNan, decoded(choice.clone(), format));
    ite(is_valid, choice, FloatValue::nan(format).to_bits().into())
}

fn decoded(bits: Term, format: FloatFormat) -> Term {
    Term::unary(Op::FpFromBits(format.exponent, format.significand), bits)
}
