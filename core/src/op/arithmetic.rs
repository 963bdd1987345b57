//! The meanings of integer and real arithmetic.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Euclid, One, Signed, Zero};

use super::{flattened, is_flat, join, spliced};
use crate::term::Args;
use crate::{Op, RealValue, Sort, Term, Value, limits};

/// The number `n` as a term of the numeric or bit-vector `sort`.
pub(crate) fn numeral(n: impl Into<BigInt>, sort: &Sort) -> Term {
    match *sort {
        Sort::Real => RealValue::from(n.into()).into(),
        Sort::BitVec(width) => super::bits::constant(n, width),
        _ => n.into().into(),
    }
}

fn integer_test(term: &Term, test: fn(&BigInt) -> bool) -> Option<bool> {
    match term.as_constant()? {
        Value::Int(n) => Some(test(n)),
        Value::Real(real) => real.as_rational().map(|ratio| ratio.is_integer() && test(ratio.numer())),
        _ => None,
    }
}

pub(super) fn is_zero(term: &Term) -> bool {
    integer_test(term, BigInt::is_zero) == Some(true)
}

pub(super) fn is_nonzero_constant(term: &Term) -> bool {
    integer_test(term, BigInt::is_zero) == Some(false)
}

fn sum(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => Some((left + right).into()),
        (Value::Real(left), Value::Real(right)) => left.add(right).map(Value::Real),
        _ => None,
    }
}

fn product(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => {
            (left.bits() + right.bits() <= limits::FOLDED_BITS).then(|| (left * right).into())
        }
        (Value::Real(left), Value::Real(right)) => left.multiply(right).map(Value::Real),
        _ => None,
    }
}

fn opposite(value: &Value) -> Option<Value> {
    match value {
        Value::Int(n) => Some((-n).into()),
        Value::Real(real) => real.negate().map(Value::Real),
        _ => None,
    }
}

/// Flattens a sum or product, and merges its constants into the first of them.
fn gather(op: &Op, operands: &[Term], merge: fn(&Value, &Value) -> Option<Value>) -> Args {
    let mut kept = Args::new();
    let mut first_constant: Option<usize> = None;
    for operand in flattened(op, operands) {
        if let Some(value) = operand.as_constant() {
            let first = *first_constant.get_or_insert(kept.len());
            if let Some(merged) = kept.get(first).and_then(|earlier| merge(earlier.as_constant()?, value)) {
                kept[first] = merged.into();
                continue;
            }
        }
        kept.push(operand.clone());
    }
    kept
}

pub(super) fn add(operands: &[Term]) -> Option<Term> {
    if is_flat(&Op::Add, operands) {
        return None;
    }
    let mut kept = gather(&Op::Add, operands, sum);
    kept.retain(|operand| !is_zero(operand));
    Some(join(Op::Add, kept, || numeral(0, operands[0].sort())))
}

pub(super) fn multiply(operands: &[Term]) -> Option<Term> {
    if let Some(zero) = operands.iter().find(|operand| is_zero(operand)) {
        return Some(zero.clone());
    }
    if is_flat(&Op::Mul, operands) {
        return None;
    }
    let mut kept = gather(&Op::Mul, operands, product);
    kept.retain(|operand| integer_test(operand, BigInt::is_one) != Some(true));
    Some(join(Op::Mul, kept, || numeral(1, operands[0].sort())))
}

pub(super) fn negate(operands: &[Term]) -> Option<Term> {
    match operands[0].as_constant() {
        Some(value) => opposite(value).map(Term::from),
        None => spliced(&Op::Neg, &operands[0]).map(|inner| inner[0].clone()),
    }
}

pub(super) fn subtract(operands: &[Term]) -> Option<Term> {
    if is_zero(&operands[1]) {
        return Some(operands[0].clone());
    }
    sum(operands[0].as_constant()?, &opposite(operands[1].as_constant()?)?).map(Term::from)
}

pub(super) fn quotient(dividend: &BigInt, divisor: &BigInt) -> Option<BigInt> {
    (!divisor.is_zero()).then(|| dividend.div_euclid(divisor))
}

pub(super) fn remainder(dividend: &BigInt, divisor: &BigInt) -> Option<BigInt> {
    (!divisor.is_zero()).then(|| dividend.rem_euclid(divisor))
}

pub(super) fn abs(operands: &[Term]) -> Option<Term> {
    let number = &operands[0];
    match number.as_constant() {
        Some(Value::Int(n)) => Some(n.abs().into()),
        // The standard has `abs` on integers only.
        _ if *number.sort() == Sort::Real => {
            let negative = Term::binary(Op::Lt, number.clone(), numeral(0, &Sort::Real));
            Some(Term::build(Op::Ite, [negative, Term::unary(Op::Neg, number.clone()), number.clone()]))
        }
        _ => None,
    }
}

pub(super) fn compare(holds: fn(Ordering) -> bool) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        let order = match (operands[0].as_constant()?, operands[1].as_constant()?) {
            (Value::Int(left), Value::Int(right)) => left.cmp(right),
            (Value::Real(left), Value::Real(right)) => left.partial_cmp(right)?,
            _ => return None,
        };
        Some(holds(order).into())
    }
}
