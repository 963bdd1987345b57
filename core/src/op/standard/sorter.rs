//! Counts in unary, by Batcher's odd-even merge sort, cut off past the bound.
//!
//! In a sorted list the formulas that hold come first, so the kth holds if at least k inputs do.

use super::Proceed;
use super::gates::{and, or};
use crate::op::Count;
use crate::{Comparison, Result, Term};

/// Beyond about this many gates, a sorter costs a solver more than it saves.
const MOST_GATES: usize = 10_000;

/// `None` if the count has weights, or its sorter would be too large. It is invalid if `proceed` fails.
pub(crate) fn encode(count: &Count, proceed: Proceed<'_>) -> Option<Term> {
    if !count.is_unweighted() {
        return None;
    }
    let inputs: Vec<Term> = count.summands.iter().map(|summand| summand.formula.clone()).collect();
    let bound = usize::try_from(&count.bound).ok()?;
    let others = inputs.len().checked_sub(bound)?;
    if bound <= others {
        return compare(&inputs, count.comparison, bound, proceed);
    }
    // There are fewer to count of those that are false.
    let opposite = match count.comparison {
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Exactly => Comparison::Exactly,
    };
    compare(&inputs.iter().map(Term::negated).collect::<Vec<_>>(), opposite, others, proceed)
}

fn compare(inputs: &[Term], comparison: Comparison, bound: usize, proceed: Proceed<'_>) -> Option<Term> {
    let wanted = bound + 1;
    let levels = wanted.next_power_of_two().ilog2().max(1) as usize;
    // For a bound up to 3, a sorter is about as small as adders however many inputs it has.
    if levels > 2 && inputs.len() * levels * levels > MOST_GATES {
        return None;
    }
    let sorted = match sort(inputs, wanted, proceed) {
        Ok(sorted) => sorted,
        Err(stop) => return Some(Term::invalid(stop)),
    };
    let at_least = |number: usize| match number.checked_sub(1) {
        Some(position) => sorted.get(position).cloned().unwrap_or_else(|| false.into()),
        None => true.into(),
    };
    Some(match comparison {
        Comparison::AtMost => Term::negated(&at_least(bound + 1)),
        Comparison::AtLeast => at_least(bound),
        Comparison::Exactly => and(&at_least(bound), &Term::negated(&at_least(bound + 1))),
    })
}

/// The first `wanted` of the sorted `inputs`. It recurses to the logarithm of their number.
fn sort(inputs: &[Term], wanted: usize, proceed: Proceed<'_>) -> Result<Vec<Term>> {
    if inputs.len() <= 1 {
        return Ok(inputs.to_vec());
    }
    proceed()?;
    let (left, right) = inputs.split_at(inputs.len() / 2);
    Ok(merge(&sort(left, wanted, proceed)?, &sort(right, wanted, proceed)?, wanted))
}

/// The first `wanted` of two sorted lists together.
fn merge(left: &[Term], right: &[Term], wanted: usize) -> Vec<Term> {
    let left = &left[..left.len().min(wanted)];
    let right = &right[..right.len().min(wanted)];
    let mut merged = match (left, right) {
        ([], only) | (only, []) => only.to_vec(),
        ([left], [right]) => vec![or(left, right), and(left, right)],
        _ => {
            let even = merge(&every_other(left), &every_other(right), wanted / 2 + 1);
            let odd = merge(&every_other(&left[1..]), &every_other(&right[1..]), wanted / 2);
            interleave(&even, &odd)
        }
    };
    merged.truncate(wanted);
    merged
}

fn every_other(list: &[Term]) -> Vec<Term> {
    list.iter().step_by(2).cloned().collect()
}

/// `even` has up to two more that hold than `odd`, so only neighbours can be out of order.
fn interleave(even: &[Term], odd: &[Term]) -> Vec<Term> {
    let (first, rest) = even.split_at(1);
    let mut merged = first.to_vec();
    for (earlier, later) in odd.iter().zip(rest) {
        merged.extend([or(earlier, later), and(earlier, later)]);
    }
    let pairs = odd.len().min(rest.len());
    merged.extend_from_slice(&odd[pairs..]);
    merged.extend_from_slice(&rest[pairs..]);
    merged
}
