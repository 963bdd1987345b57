//! Spells out the conversions between integers and bit-vectors, bit by bit.

use std::ops::Range;

use super::pass::{Context, Pass};
use crate::op::bits::{is_set, of_condition};
use crate::term::Flags;
use crate::time::Budget;
use crate::{BigInt, Op, Result, Term};

/// A wider one is converted in halves, since the digits of all its weights grow with the square of the width.
const WIDEST_AT_ONCE: u32 = 256;

#[derive(Debug)]
pub(super) struct SpellConversions;

impl Pass for SpellConversions {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::CONVERSION)
    }

    fn assertion(&mut self, formula: &Term, Context { done, budget, .. }: Context<'_>) -> Result<Term> {
        done.rewrite(formula, Flags::CONVERSION, budget, |term, _| spell(term, budget))
    }

    fn query(&self, term: Term, budget: &Budget) -> Term {
        if self.may_change(&term) { term.transform(|_, node| spell(node, budget)) } else { term }
    }
}

/// `term` spelled out if its top operator is a conversion, and else as it is. It is invalid if `budget` says to stop.
fn spell(term: Term, budget: &Budget) -> Term {
    match (term.op(), term.children()) {
        (Some(Op::UbvToInt), [bits]) => Term::or_invalid(integer_of(bits, 0..bits.sort().width().unwrap_or(0), budget)),
        (Some(&Op::IntToBv(width)), [number]) => Term::or_invalid(bits_of(number, width, budget)),
        _ => term,
    }
}

/// The number that the bits at `positions` make: the sum of the weights of those that are set.
fn integer_of(bits: &Term, positions: Range<u32>, budget: &Budget) -> Result<Term> {
    budget.proceed()?;
    let Range { start, end } = positions;
    if end - start > WIDEST_AT_ONCE {
        let half = (end - start) / 2;
        let low = integer_of(bits, start..start + half, budget)?;
        let high = integer_of(bits, start + half..end, budget)?;
        return Ok(Term::binary(Op::Add, low, Term::binary(Op::Mul, weight(half), high)));
    }
    let summand = |position| Term::build(Op::Ite, [is_set(bits, position), weight(position - start), 0.into()]);
    Ok(Term::build(Op::Add, positions.map(summand)))
}

/// A bit is set if its weight fits into the remainder by the next weight.
fn bits_of(number: &Term, width: u32, budget: &Budget) -> Result<Term> {
    budget.proceed()?;
    if width > WIDEST_AT_ONCE {
        let half = width / 2;
        let high = bits_of(&Term::binary(Op::IntDiv, number.clone(), weight(half)), width - half, budget)?;
        return Ok(Term::binary(Op::Concat, high, bits_of(number, half, budget)?));
    }
    let bits = (0..width).rev().map(|position| {
        let remainder = Term::binary(Op::Mod, number.clone(), weight(position + 1));
        of_condition(Term::binary(Op::Ge, remainder, weight(position)))
    });
    Ok(Term::build(Op::Concat, bits))
}

fn weight(position: u32) -> Term {
    (BigInt::from(1) << position).into()
}
