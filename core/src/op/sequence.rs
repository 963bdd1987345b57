//! The meanings of the sequence operators.
//!
//! A sequence of known length is `seq.empty`, one `seq.unit`, or one `seq.++` of nothing but units.
//! That is the only form of a value.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::equality::{Equality, compare};
use super::{Constant, flattened, join};
use crate::term::Args;
use crate::{Op, Sort, Term, limits};

/// The `seq.unit` of each element, if the length is known. The elements need not be values.
pub(crate) fn units(sequence: &Term) -> Option<&[Term]> {
    match sequence.op()? {
        Op::SeqEmpty(_) => Some(&[]),
        Op::SeqUnit => Some(std::slice::from_ref(sequence)),
        Op::SeqConcat if sequence.is_value() || are_units(sequence.children()) => Some(sequence.children()),
        _ => None,
    }
}

pub(super) fn are_units(operands: &[Term]) -> bool {
    operands.iter().all(|operand| operand.op() == Some(&Op::SeqUnit))
}

/// The sequence of `sort` that has these `units`, unless that is too long.
pub(crate) fn of_units<'t>(sort: &Sort, units: impl IntoIterator<Item = &'t Term>) -> Option<Term> {
    let Sort::Seq(sort) = sort else { return None };
    let units: Args = units.into_iter().take(limits::FOLDED_ELEMENTS + 1).cloned().collect();
    if units.len() > limits::FOLDED_ELEMENTS {
        return None;
    }
    Some(join(Op::SeqConcat, units, || Term::build(Op::SeqEmpty(sort.clone()), [])))
}

pub(super) fn concat(operands: &[Term]) -> Option<Term> {
    if operands.len() > 1 && are_units(operands) {
        return None;
    }
    if let Some(lists) = operands.iter().map(units).collect::<Option<Vec<_>>>() {
        return of_units(operands[0].sort(), lists.into_iter().flatten());
    }
    let parts = flattened(&Op::SeqConcat, operands).filter(|part| !matches!(part.op(), Some(Op::SeqEmpty(_))));
    Some(join(Op::SeqConcat, parts.cloned().collect(), || operands[0].clone()))
}

pub(super) fn length(operands: &[Term]) -> Option<Term> {
    Some(units(&operands[0])?.len().into())
}

pub(super) fn nth(operands: &[Term]) -> Option<Term> {
    let position = <&BigInt>::from_term(&operands[1])?.to_usize()?;
    Some(units(&operands[0])?.get(position)?.children()[0].clone())
}

pub(super) fn at(operands: &[Term]) -> Option<Term> {
    extract(&[operands[0].clone(), operands[1].clone(), 1.into()])
}

pub(super) fn extract(operands: &[Term]) -> Option<Term> {
    let all = units(&operands[0])?;
    let start = <&BigInt>::from_term(&operands[1])?;
    let length = <&BigInt>::from_term(&operands[2])?;
    let rest = start.to_usize().and_then(|start| all.get(start..)).unwrap_or_default();
    let length = if length.is_negative() { 0 } else { length.to_usize().unwrap_or(usize::MAX) };
    of_units(operands[0].sort(), rest.iter().take(length))
}

/// How two lists of units compare.
fn compare_lists(left: &[Term], right: &[Term]) -> Equality {
    if left.len() != right.len() {
        return Equality::Different;
    }
    let mut outcome = Equality::Equal;
    for (left, right) in left.iter().zip(right) {
        match compare(left, right) {
            Equality::Equal => {}
            Equality::Different => return Equality::Different,
            Equality::Unknown => outcome = Equality::Unknown,
        }
    }
    outcome
}

pub(super) fn is_prefix(operands: &[Term]) -> Option<Term> {
    let prefix = units(&operands[0])?;
    let all = units(&operands[1])?;
    compare_lists(prefix, &all[..prefix.len().min(all.len())]).as_formula()
}

pub(super) fn is_suffix(operands: &[Term]) -> Option<Term> {
    let suffix = units(&operands[0])?;
    let all = units(&operands[1])?;
    compare_lists(suffix, &all[all.len().saturating_sub(suffix.len())..]).as_formula()
}

enum Search {
    Found(Range<usize>),
    Absent,
    /// It depends on elements that cannot be compared.
    Unknown,
}

fn find(all: &[Term], part: &[Term], from: usize) -> Search {
    let Some(last) = all.len().checked_sub(part.len()) else { return Search::Absent };
    for start in from..=last {
        let range = start..start + part.len();
        match compare_lists(&all[range.clone()], part) {
            Equality::Equal => return Search::Found(range),
            Equality::Different => {}
            Equality::Unknown => return Search::Unknown,
        }
    }
    Search::Absent
}

pub(super) fn contains(operands: &[Term]) -> Option<Term> {
    match find(units(&operands[0])?, units(&operands[1])?, 0) {
        Search::Found(_) => Some(true.into()),
        Search::Absent => Some(false.into()),
        Search::Unknown => None,
    }
}

pub(super) fn index_of(operands: &[Term]) -> Option<Term> {
    let from = <&BigInt>::from_term(&operands[2])?.to_usize().unwrap_or(usize::MAX);
    match find(units(&operands[0])?, units(&operands[1])?, from) {
        Search::Found(range) => Some(range.start.into()),
        Search::Absent => Some((-1).into()),
        Search::Unknown => None,
    }
}

pub(super) fn replace_first(operands: &[Term]) -> Option<Term> {
    let all = units(&operands[0])?;
    match find(all, units(&operands[1])?, 0) {
        Search::Found(range) => {
            let pieces = [&all[..range.start], units(&operands[2])?, &all[range.end..]];
            of_units(operands[0].sort(), pieces.into_iter().flatten())
        }
        Search::Absent => Some(operands[0].clone()),
        Search::Unknown => None,
    }
}

pub(super) fn replace_all(operands: &[Term]) -> Option<Term> {
    let mut rest = units(&operands[0])?;
    let part = units(&operands[1])?;
    let replacement = units(&operands[2])?;
    let mut pieces = Vec::new();
    while !part.is_empty() {
        match find(rest, part, 0) {
            Search::Found(range) => {
                pieces.extend([&rest[..range.start], replacement]);
                rest = &rest[range.end..];
            }
            Search::Absent => break,
            Search::Unknown => return None,
        }
    }
    pieces.push(rest);
    of_units(operands[0].sort(), pieces.into_iter().flatten())
}

/// Only cvc5 has it, so it is spelled with `seq.extract`.
pub(super) fn update(operands: &[Term]) -> Option<Term> {
    let [sequence, start, replacement] = operands else { return None };
    let slice = |of: &Term, from: Term, length: Term| Term::build(Op::SeqExtract, [of.clone(), from, length]);
    let length = Term::unary(Op::SeqLen, sequence.clone());
    let end = Term::binary(Op::Add, start.clone(), Term::unary(Op::SeqLen, replacement.clone()));
    let pieces = [
        slice(sequence, 0.into(), start.clone()),
        slice(replacement, 0.into(), Term::binary(Op::Sub, length.clone(), start.clone())),
        slice(sequence, end, length.clone()),
    ];
    let is_within = Term::binary(
        Op::And,
        Term::binary(Op::Le, 0.into(), start.clone()),
        Term::binary(Op::Lt, start.clone(), length),
    );
    Some(Term::build(Op::Ite, [is_within, Term::build(Op::SeqConcat, pieces), sequence.clone()]))
}
