//! The polynomial of an algebraic number, which cvc5 gives as a term.

use satisfiability_core::{BigInt, BigRational, Op, Term, View};

/// From the constant one up.
type Coefficients = Vec<BigRational>;

/// The coefficients of `polynomial`, if it is a sum of products of one variable and constants.
pub(crate) fn coefficients(polynomial: &Term) -> Option<Coefficients> {
    let outcome = polynomial.try_fold(|term, operands: &[Coefficients]| match term.view() {
        View::Variable(_) => Ok(vec![whole(0), whole(1)]),
        View::Constant(value) => Ok(vec![value.clone().try_into().map_err(|_| NoPolynomial)?]),
        View::Apply(Op::Add, _) => Ok(operands.iter().fold(Vec::new(), |sum, operand| add(sum, operand))),
        View::Apply(Op::Mul, _) => {
            Ok(operands.iter().fold(vec![whole(1)], |product, operand| multiply(&product, operand)))
        }
        _ => Err(NoPolynomial),
    });
    outcome.ok()
}

struct NoPolynomial;

fn whole(number: u8) -> BigRational {
    BigInt::from(number).into()
}

fn add(mut sum: Coefficients, summand: &[BigRational]) -> Coefficients {
    sum.resize(sum.len().max(summand.len()), whole(0));
    for (total, coefficient) in sum.iter_mut().zip(summand) {
        *total += coefficient;
    }
    sum
}

fn multiply(left: &[BigRational], right: &[BigRational]) -> Coefficients {
    let mut product = vec![whole(0); left.len() + right.len() - 1];
    for (left_power, left_coefficient) in left.iter().enumerate() {
        for (right_power, right_coefficient) in right.iter().enumerate() {
            product[left_power + right_power] += left_coefficient * right_coefficient;
        }
    }
    product
}
