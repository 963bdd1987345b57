//! Takes apart the operators of linear arithmetic, over numbers and over bit-vectors.

use num_rational::BigRational;
use num_traits::Zero;

use crate::{Op, Term, Value};

/// The value of a rational constant, or that of a bit-vector in two's complement.
pub(crate) fn number_in(term: &Term) -> Option<BigRational> {
    match term.as_constant()? {
        Value::BitVec(bits) => Some(bits.signed().into()),
        _ => term.as_rational(),
    }
}

/// The operands of `factor` times `term`, each with its factor, if `term` is linear in them.
pub(crate) fn linear_parts<'t>(term: &'t Term, factor: &BigRational) -> Option<Vec<(&'t Term, BigRational)>> {
    Some(match (term.op()?, term.children()) {
        (Op::Add | Op::BvAdd | Op::ToReal, operands) => {
            operands.iter().map(|operand| (operand, factor.clone())).collect()
        }
        (Op::Sub | Op::BvSub, [left, right]) => vec![(left, factor.clone()), (right, -factor)],
        (Op::Neg | Op::BvNeg, [operand]) => vec![(operand, -factor)],
        (Op::Mul | Op::BvMul, operands) => {
            let mut unknowns = Vec::new();
            let mut product = factor.clone();
            for operand in operands {
                match number_in(operand) {
                    Some(number) => product = times(number, &product),
                    None => unknowns.push(operand),
                }
            }
            let [unknown] = unknowns[..] else { return None };
            vec![(unknown, product)]
        }
        (Op::Div, [dividend, divisor]) => {
            vec![(dividend, factor / divisor.as_rational().filter(|divisor| !divisor.is_zero())?)]
        }
        _ => return None,
    })
}

/// Most factors are whole, and arithmetic on fractions is slow even then.
fn times(left: BigRational, right: &BigRational) -> BigRational {
    if left.is_integer() && right.is_integer() { (left.numer() * right.numer()).into() } else { left * right }
}
