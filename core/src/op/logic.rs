//! The meanings of the connectives, and of datatype testers and selectors.

use super::{flattened, is_flat, join};
use crate::term::Args;
use crate::{Constructor, Field, Op, Term};

pub(super) fn not(operands: &[Term]) -> Option<Term> {
    match operands[0].as_bool() {
        Some(value) => Some((!value).into()),
        None => operands[0].operands_of(&Op::Not).map(|inner| inner[0].clone()),
    }
}

/// `and` or `or`, told apart by their `identity`.
pub(super) fn junction(op: Op, identity: bool) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| {
        if is_flat(&op, operands) {
            return None;
        }
        let mut kept = Args::new();
        for operand in flattened(&op, operands) {
            match operand.as_bool() {
                Some(value) if value == identity => {}
                Some(_) => return Some(operand.clone()),
                None => kept.push(operand.clone()),
            }
        }
        Some(join(op, kept, || identity.into()))
    }
}

pub(super) fn xor(operands: &[Term]) -> Option<Term> {
    let (left, right) = (&operands[0], &operands[1]);
    let flipped = |flip: bool, other: &Term| if flip { other.negated() } else { other.clone() };
    match (left.as_bool(), right.as_bool()) {
        (Some(flip), _) => Some(flipped(flip, right)),
        (_, Some(flip)) => Some(flipped(flip, left)),
        _ => (left == right).then(|| false.into()),
    }
}

pub(super) fn implies(operands: &[Term]) -> Option<Term> {
    match (operands[0].as_bool(), operands[1].as_bool()) {
        (Some(false), _) | (_, Some(true)) => Some(true.into()),
        (Some(true), _) => Some(operands[1].clone()),
        (_, Some(false)) => Some(operands[0].negated()),
        _ => None,
    }
}

pub(super) fn ite(operands: &[Term]) -> Option<Term> {
    match operands[0].as_bool() {
        Some(condition) => Some(operands[if condition { 1 } else { 2 }].clone()),
        None => (operands[1] == operands[2]).then(|| operands[1].clone()),
    }
}

pub(super) fn test(constructor: &Constructor, value: &Term) -> Option<Term> {
    match value.op()? {
        Op::Construct(maker) => Some((maker.index() == constructor.index()).into()),
        _ => None,
    }
}

pub(super) fn select(field: &Field, value: &Term) -> Option<Term> {
    test(field.constructor(), value)?.as_bool()?.then(|| value.children()[field.index()].clone())
}
