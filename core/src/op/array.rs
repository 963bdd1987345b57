//! Reading arrays. A value is stores over a constant array or over a lambda.

use super::equality::{Equality, compare};
use crate::term::{Args, Flags};
use crate::{Op, Sort, Term};

/// A lambda is read only at a constant, and a chain of them for as long as each gives just a read of the one
/// before. Anything more could double the term at each step.
pub(super) fn select(operands: &[Term]) -> Option<Term> {
    let mut folded: Option<Term> = None;
    loop {
        let [array, index] = folded.as_ref().map_or(operands, Term::children) else { return folded };
        let is_known = array.is_value() || matches!(array.op(), Some(Op::Lambda(_)));
        if !is_known || (array.has(Flags::LAMBDA) && !index.is_value()) {
            return folded;
        }
        let Some(element) = read(array, index) else { return folded };
        if !element.has(Flags::LAMBDA) || element.is_value() || !rests_on_another_lambda(array) {
            return Some(element);
        }
        if element.op() != Some(&Op::Select) {
            return folded;
        }
        folded = Some(element);
    }
}

fn rests_on_another_lambda(array: &Term) -> bool {
    beneath_stores(array).children().iter().any(|operand| operand.has(Flags::LAMBDA))
}

pub(crate) fn beneath_stores(mut array: &Term) -> &Term {
    while let Some([inner, ..]) = array.operands_of(&Op::Store) {
        array = inner;
    }
    array
}

/// The element at `index`, if the stores can be seen through and lie on a constant array or a lambda.
pub(crate) fn read(mut array: &Term, index: &Term) -> Option<Term> {
    while let Some([inner, stored_at, element]) = array.operands_of(&Op::Store) {
        match compare(stored_at, index) {
            Equality::Equal => return Some(element.clone()),
            Equality::Different => array = inner,
            Equality::Unknown => return None,
        }
    }
    match array.op()? {
        Op::ConstArray(_) => array.children().first().cloned(),
        Op::Lambda(lambda) => Some(lambda.element(array.children(), index)),
        _ => None,
    }
}

/// The `select` from `array` at an `index` of the right sort, which is not folded if there is a lambda in the array.
pub(crate) fn unread(array: &Term, index: &Term) -> Term {
    match array.sort() {
        Sort::Array(sort) if array.has(Flags::LAMBDA) && !index.is_invalid() => {
            Term::unsimplified(Op::Select, sort.element().clone(), Args::from_buf([array.clone(), index.clone()]))
        }
        _ => Term::binary(Op::Select, array.clone(), index.clone()),
    }
}
