//! Algebraic numbers, as Z3 and cvc5 write them.

use crate::smtlib::sexpr::SExpr;
use crate::{BigInt, BigRational, RealValue};

const HIGHEST_POWER: usize = 1000;

fn add_monomial(coefficients: &mut Vec<BigRational>, factor: BigInt, power: usize) -> Option<()> {
    (power <= HIGHEST_POWER).then(|| {
        coefficients.resize(coefficients.len().max(power + 1), BigRational::default());
        coefficients[power] += factor;
    })
}

/// `(root-obj (+ (* 3 (^ x 2)) (- 2)) rank)`.
pub(super) fn by_rank(polynomial: SExpr<'_>, rank: SExpr<'_>) -> Option<RealValue> {
    let mut coefficients = Vec::new();
    for monomial in polynomial.after("+").map_or(vec![polynomial], Iterator::collect) {
        let (mut factor, mut power) = (BigInt::from(1), 0);
        for part in monomial.after("*").map_or(vec![monomial], Iterator::collect) {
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
