//! The functions that Z3 has beyond the standard, spelled with standard ones so that every solver takes them.

mod bit_vectors;
mod floats;
mod members;

pub(super) use members::with_field;

use crate::smtlib::built_in::built_in;
use crate::{Error, Op, Sort, Term};

/// Z3's function `name` applied to `operands`, if it has one with these `indices`.
pub(super) fn function(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    Some(match (name, indices, operands) {
        ("rem", [], [dividend, divisor]) if dividend.sort() == &Sort::Int && divisor.sort() == &Sort::Int => {
            remainder(dividend, divisor)
        }
        ("rem", [], _) => misfit(name, "(Int, Int)", operands),
        ("select", [], [array, indices @ ..]) if indices.len() > 1 => select(array, indices)?,
        ("store", [], [array, indices @ .., element]) if indices.len() > 1 => store(array, indices, element)?,
        ("seq.empty", [], []) => crate::StringValue::default().into(),
        ("str.from_ubv", [], [bits]) => Term::unary(Op::StrFromInt, Term::unary(Op::UbvToInt, bits.clone())),
        ("str.from_sbv", [], [bits]) => signed_numeral(bits),
        ("re.loop", [], [regex, least]) => {
            built_in(name, &[least.to_value()?.try_into().ok()?], std::slice::from_ref(regex))?
        }
        _ => bit_vectors::function(name, indices, operands).or_else(|| floats::function(name, indices, operands))?,
    })
}

/// The invalid term for `operands` that are not what the function `name` takes.
fn misfit(name: &str, expected: &str, operands: &[Term]) -> Term {
    let found = operands.iter().map(|operand| operand.sort().clone()).collect();
    Term::invalid(Error::Sort { operator: name.into(), expected: expected.into(), found })
}

fn ite(condition: Term, then: Term, otherwise: Term) -> Term {
    Term::build(Op::Ite, [condition, then, otherwise])
}

/// `mod` with the sign of the divisor.
fn remainder(dividend: &Term, divisor: &Term) -> Term {
    let magnitude = Term::binary(Op::Mod, dividend.clone(), divisor.clone());
    ite(Term::binary(Op::Ge, divisor.clone(), 0.into()), magnitude.clone(), Term::unary(Op::Neg, magnitude))
}

/// An array with several indices is read as an array of arrays.
fn select(array: &Term, indices: &[Term]) -> Option<Term> {
    indices.iter().try_fold(array.clone(), |outer, index| built_in("select", &[], &[outer, index.clone()]))
}

fn store(array: &Term, indices: &[Term], element: &Term) -> Option<Term> {
    let mut levels = vec![array.clone()];
    for index in &indices[..indices.len() - 1] {
        levels.push(built_in("select", &[], &[levels.last()?.clone(), index.clone()])?);
    }
    let mut inside_out = levels.into_iter().zip(indices).rev();
    inside_out.try_fold(element.clone(), |inner, (outer, index)| built_in("store", &[], &[outer, index.clone(), inner]))
}

fn signed_numeral(bits: &Term) -> Term {
    let value = Term::unary(Op::SbvToInt, bits.clone());
    let digits = Term::unary(Op::StrFromInt, Term::unary(Op::Abs, value.clone()));
    let minus = Term::unary(Op::StrFromCode, b'-'.into());
    ite(Term::binary(Op::Lt, value, 0.into()), Term::binary(Op::StrConcat, minus, digits.clone()), digits)
}
