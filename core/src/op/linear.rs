//! Takes apart the operators of linear arithmetic.

use num_rational::BigRational;
use num_traits::Zero;

use crate::{Op, Term};

/// The operands of `factor` times `term`, each with its factor, if `term` is linear in them.
pub(crate) fn linear_parts<'t>(term: &'t Term, factor: &BigRational) -> Option<Vec<(&'t Term, BigRational)>> {
    Some(match (term.op()?, term.children()) {
        (Op::Add | Op::ToReal, operands) => operands.iter().map(|operand| (operand, factor.clone())).collect(),
        (Op::Sub, [left, right]) => vec![(left, factor.clone()), (right, -factor)],
        (Op::Neg, [operand]) => vec![(operand, -factor)],
        (Op::Mul, operands) => {
            let mut unknowns = Vec::new();
            let mut product = factor.clone();
            for operand in operands {
                match operand.as_rational() {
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
