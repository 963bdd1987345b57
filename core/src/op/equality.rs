//! Equality of values, which for arrays and rounded reals is more than equality of terms.

use super::array::{self, Stores};
use crate::collections::HashSet;
use crate::{Op, Sort, Term};

pub(super) fn equal(operands: &[Term]) -> Option<Term> {
    decide(&operands[0], &operands[1]).map(Term::from)
}

pub(super) fn distinct(operands: &[Term]) -> Option<Term> {
    if operands.len() > 1 && !operands.iter().all(Term::is_value) {
        return None;
    }
    if operands.iter().all(Term::is_plain_value) {
        return Some((operands.iter().collect::<HashSet<_>>().len() == operands.len()).into());
    }
    let mut all_differ = Some(true);
    for (position, left) in operands.iter().enumerate() {
        for right in &operands[..position] {
            match decide(left, right) {
                Some(true) => return Some(false.into()),
                Some(false) => {}
                None => all_differ = None,
            }
        }
    }
    all_differ.map(Term::from)
}

/// Whether two terms of one sort are equal, if that is plain to see or both are values.
pub(crate) fn decide(left: &Term, right: &Term) -> Option<bool> {
    if left == right {
        return Some(true);
    }
    if !left.is_value() || !right.is_value() {
        return None;
    }
    if left.is_plain_value() && right.is_plain_value() {
        return Some(false);
    }
    let mut outcome = Some(true);
    let mut compared = HashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left.id() == right.id() || !compared.insert((left.id(), right.id())) {
            continue;
        }
        let same_top = match (left.op(), right.op()) {
            _ if left.is_plain_value() && right.is_plain_value() => Some(left == right),
            (Some(Op::Construct(first)), Some(Op::Construct(second))) => {
                pending.extend(left.children().iter().zip(right.children()));
                Some(first == second)
            }
            (Some(_), Some(_)) => pair_entries(left, right, &mut pending),
            _ => (left == right).then_some(true),
        };
        match same_top {
            Some(false) => return Some(false),
            Some(true) => {}
            None => outcome = None,
        }
    }
    outcome
}

/// Queues the pairs of elements on which the equality of two arrays rests.
fn pair_entries<'t>(left: &'t Term, right: &'t Term, pending: &mut Vec<(&'t Term, &'t Term)>) -> Option<bool> {
    let Sort::Array(sort) = left.sort() else { return None };
    let (left, right) = (Stores::of(left)?, Stores::of(right)?);
    let mut indices = 0;
    for (index, element) in left.entries() {
        pending.push((element, right.get(index)?.unwrap_or(right.default)));
        indices += 1;
    }
    for (index, element) in right.entries() {
        if left.get(index)?.is_none() {
            pending.push((left.default, element));
            indices += 1;
        }
    }
    // The defaults count only if some index has no entry.
    match array::cardinality(sort.index()) {
        Some(all) if all <= indices => {}
        Some(_) => pending.push((left.default, right.default)),
        None if indices == 0 => pending.push((left.default, right.default)),
        None => return (left.default == right.default).then_some(true),
    }
    Some(true)
}
