//! Algebraic numbers, as Z3 and cvc5 write them.

use crate::smtlib::sexpr::SExpr;
use crate::{BigInt, BigRational, RealValue};

const HIGHEST_POWER: usize = 1000;

/// `None` if the power is too high.
fn add_monomial(coefficients: &mut Vec<BigRational>, factor: BigInt, power: usize) -> Option<()> {
    if power > HIGHEST_POWER {
        return None;
    }
    coefficients.resize(coefficients.len().max(power + 1), BigRational::default());
    coefficients[power] += factor;
    Some(())
}

/// The operands if `expression` applies `operator`, and else `expression` alone.
fn operands_or_itself<'a>(expression: SExpr<'a>, operator: &str) -> Vec<SExpr<'a>> {
    match expression.after(operator) {
        Some(operands) => operands.collect(),
        None => vec![expression],
    }
}

/// `(root-obj (+ (* 3 (^ x 2)) (- 2)) rank)`.
pub(super) fn by_rank(polynomial: SExpr<'_>, rank: SExpr<'_>) -> Option<RealValue> {
    let mut coefficients = Vec::new();
    for monomial in operands_or_itself(polynomial, "+") {
        let mut factor = BigInt::from(1);
        let mut power = 0;
        for part in operands_or_itself(monomial, "*") {
            if let Some(operands) = part.after("^") {
                power = operands.last()?.index().ok()? as usize;
            } else if let Some(mut operands) = part.after("-") {
                factor *= -operands.next()?.content().parse::<BigInt>().ok()?;
            } else if part.is("x") {
                power = 1;
            } else {
                factor *= part.content().parse::<BigInt>().ok()?;
            }
        }
        add_monomial(&mut coefficients, factor, power)?;
    }
    RealValue::nth_root(coefficients, (rank.index().ok()? as usize).checked_sub(1)?)
}

/// `(_ real_algebraic_number <1*x^2 + (-2), (5/4, 3/2)>)`.
pub(super) fn by_interval(text: &str) -> Option<RealValue> {
    let inside = text.split_once('<')?.1.split_once('>')?.0.replace(['(', ')', ' '], "");
    let [polynomial, low, high] = inside.split(',').collect::<Vec<_>>()[..] else { return None };
    let mut coefficients = Vec::new();
    for monomial in polynomial.split('+') {
        let (factor, power) = match monomial.split_once("*x") {
            Some((factor, "")) => (factor, 1),
            Some((factor, power)) => (factor, power.strip_prefix('^')?.parse().ok()?),
            None => (monomial, 0),
        };
        add_monomial(&mut coefficients, factor.parse().ok()?, power)?;
    }
    RealValue::root_between(coefficients, low.parse().ok()?, high.parse().ok()?)
}
