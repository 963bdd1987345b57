//! Counts in binary, with a network of adders.

use std::collections::VecDeque;

use super::Proceed;
use super::gates::{and, or, xor};
use crate::op::Count;
use crate::{BigInt, Comparison, Op, Result, Term};

pub(crate) fn encode(count: &Count, proceed: Proceed<'_>) -> Result<Term> {
    let total = bits_of_total(count, proceed)?;
    let comparison = match count.comparison {
        Comparison::AtMost => Term::negated(&is_at_least(&total, &(&count.bound + 1))),
        Comparison::AtLeast => is_at_least(&total, &count.bound),
        Comparison::Exactly => is_equal(&total, &count.bound),
    };
    // A comparison may not need the low bits, but the solver must hear of every operand to give it a value.
    let truth = Term::build(Op::And, total.iter().map(|bit| or(bit, &bit.negated())));
    Ok(if comparison.as_bool() == Some(false) { truth.negated() } else { and(&comparison, &truth) })
}

/// The lowest bit comes first. There are enough of them for the sum of all weights.
fn bits_of_total(count: &Count, proceed: Proceed<'_>) -> Result<Vec<Term>> {
    // Each column holds formulas that count as much as its bit.
    let mut columns: Vec<VecDeque<Term>> = vec![VecDeque::new(); count.total_weight().bits() as usize];
    for summand in &count.summands {
        for position in (0..summand.weight.bits()).filter(|&position| summand.weight.bit(position)) {
            columns[position as usize].push_back(summand.formula.clone());
        }
    }
    let mut bits = Vec::new();
    let mut carries = Vec::new();
    while bits.len() < columns.len() || !carries.is_empty() {
        let mut column = columns.get_mut(bits.len()).map(std::mem::take).unwrap_or_default();
        column.extend(carries.drain(..));
        bits.push(add_up(column, &mut carries, proceed)?);
    }
    Ok(bits)
}

/// The lowest bit of how many in `column` hold. Each of the `carries` stands for two more.
fn add_up(mut column: VecDeque<Term>, carries: &mut Vec<Term>, proceed: Proceed<'_>) -> Result<Term> {
    loop {
        proceed()?;
        let Some(first) = column.pop_front() else { return Ok(false.into()) };
        let Some(second) = column.pop_front() else { return Ok(first) };
        let third = column.pop_front().unwrap_or_else(|| false.into());
        let is_one_of_two = xor(&first, &second);
        carries.push(or(&and(&first, &second), &and(&is_one_of_two, &third)));
        column.push_back(xor(&is_one_of_two, &third));
    }
}

/// `bound` has no more bits than `total`.
fn is_at_least(total: &[Term], bound: &BigInt) -> Term {
    let mut holds_so_far = Term::from(true);
    for (position, bit) in (0..).zip(total) {
        holds_so_far = if bound.bit(position) { and(bit, &holds_so_far) } else { or(bit, &holds_so_far) };
    }
    holds_so_far
}

fn is_equal(total: &[Term], bound: &BigInt) -> Term {
    let agreements =
        (0..).zip(total).map(|(position, bit)| if bound.bit(position) { bit.clone() } else { bit.negated() });
    Term::build(Op::And, agreements)
}
