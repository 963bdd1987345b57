//! Finds the counting constraint in a comparison of sums, such as `p + q + r ≤ 2`.
//!
//! A tally is a linear term whose only unknowns are conditions that choose between constants.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::LinearSum;
use super::count::{Comparison, Count, Summand};
use crate::collections::{HashMap, HashSet};
use crate::term::Flags;
use crate::term::traverse::walk;
use crate::{Op, Term, Value};

/// Whether applying `op`, which is linear here, to `operands` makes a tally or compares two.
#[inline]
pub(super) fn flags(op: &Op, operands: &[Term]) -> Flags {
    let are_tallies = || operands.iter().all(|operand| operand.has(Flags::TALLY) || is_number(operand));
    match op {
        Op::Ite if operands[1..].iter().all(is_number) => Flags::TALLY,
        Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::ToReal if are_tallies() => Flags::TALLY,
        Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Eq | Op::Distinct if operands.len() == 2 && are_tallies() => {
            Flags::COMPARED_TALLY
        }
        _ => Flags::NONE,
    }
}

fn is_number(term: &Term) -> bool {
    match term.as_constant() {
        Some(Value::Int(_)) => true,
        Some(Value::Real(real)) => real.as_rational().is_some(),
        _ => false,
    }
}

/// `term` as a counting constraint, if it compares two tallies.
pub(crate) fn as_count(term: &Term) -> Option<Term> {
    let op = term.op()?;
    let [left, right] = term.children() else { return None };
    if !flags(op, term.children()).intersects(Flags::COMPARED_TALLY) {
        return None;
    }
    let difference = Linear::difference(term, left, right)?;
    let negated = |count| Term::unary(Op::Not, count);
    Some(match op {
        Op::Le => difference.compared_with_zero(Comparison::AtMost).into_term(),
        Op::Ge => difference.compared_with_zero(Comparison::AtLeast).into_term(),
        Op::Eq => difference.compared_with_zero(Comparison::Exactly).into_term(),
        Op::Distinct => negated(difference.compared_with_zero(Comparison::Exactly).into_term()),
        Op::Lt => moved(difference.compared_with_zero(Comparison::AtMost), -1),
        _ => moved(difference.compared_with_zero(Comparison::AtLeast), 1),
    })
}

fn moved(mut count: Count, step: i32) -> Term {
    count.bound += step;
    count.into_term()
}

/// A constant, plus the weight of each condition that holds.
struct Linear {
    constant: BigRational,
    conditions: Vec<(Term, BigRational)>,
}

impl Linear {
    fn difference(comparison: &Term, left: &Term, right: &Term) -> Option<Self> {
        let sum = LinearSum::of([(left.clone(), BigRational::one()), (right.clone(), -BigRational::one())], |_| None);
        let mut factors: HashMap<Term, BigRational> = sum.summands.into_iter().collect();
        let mut linear = Self { constant: sum.constant, conditions: Vec::new() };
        // Encodings join neighbours, so the conditions keep the order in which they were written.
        for choice in choices_in(comparison) {
            let Some(factor) = factors.remove(choice) else { continue };
            let [condition, then, otherwise] = choice.children() else { return None };
            let otherwise = otherwise.as_rational()?;
            linear.conditions.push((condition.clone(), (then.as_rational()? - &otherwise) * &factor));
            if !otherwise.is_zero() {
                linear.constant += otherwise * factor;
            }
        }
        factors.is_empty().then_some(linear)
    }

    /// With whole weights and a whole bound, so that a strict comparison is one with the next bound.
    fn compared_with_zero(self, comparison: Comparison) -> Count {
        let denominators = self.conditions.iter().map(|(_, weight)| weight.denom());
        let scale = denominators.fold(self.constant.denom().clone(), |scale, denominator| scale.lcm(denominator));
        let whole = |number: BigRational| -> BigInt { number.numer() * (&scale / number.denom()) };
        let summands = self.conditions.into_iter().map(|(formula, weight)| Summand { formula, weight: whole(weight) });
        Count { comparison, summands: summands.collect(), bound: -whole(self.constant) }
    }
}

/// The `ite` terms in the tallies of `comparison`, from left to right. A part that they share is visited once.
fn choices_in(comparison: &Term) -> Vec<&Term> {
    let mut choices = Vec::new();
    let mut visited = HashSet::default();
    walk(comparison, |&term, step| {
        let is_choice = term.op() == Some(&Op::Ite);
        choices.extend(is_choice.then_some(term));
        term.children().get(step).filter(|_| !is_choice && (step > 0 || visited.insert(term.id())))
    });
    choices
}
