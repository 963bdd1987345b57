//! Linear sums of integers, reals and bit-vectors, whose like terms are collected.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Simplifier;
use crate::collections::IndexMap;
use crate::op::{linear_parts, number_in, numeral};
use crate::{BigRational, BitVecValue, Op, Sort, Term};

/// How many levels of sums within sums are opened.
const DEEPEST_OPENING: u32 = 4;

/// Below the top, a longer sum is not opened, and a longer result is not built. It may be shared, and
/// each copy of its parts would make the graph larger.
const MOST_PARTS: usize = 4;

/// A product of factors could otherwise double in length at each level.
const LONGEST_FACTOR_BITS: u64 = 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Multiple {
    pub(super) term: Term,
    pub(super) factor: BigInt,
}

/// For bit-vectors, the numbers are in the range of two's complement.
#[derive(Debug)]
pub(super) struct Sum {
    /// Of different terms, with no factor of zero.
    pub(super) multiples: Vec<Multiple>,
    pub(super) constant: BigInt,
    /// How many constants and multiples were written, before any were collected.
    written_parts: usize,
}

fn whole_number(term: &Term) -> Option<BigInt> {
    number_in(term).filter(BigRational::is_integer).map(|number| number.into_raw().0)
}

/// The multiples that `term` is the sum of, if its top operator is linear, keeps the sort and has whole factors.
fn parts_of(term: &Term) -> Option<Vec<Multiple>> {
    if matches!(term.op()?, Op::ToReal | Op::Div) {
        return None;
    }
    let as_multiple = |(term, factor): (&Term, BigRational)| {
        let is_usable = factor.is_integer() && factor.numer().bits() <= LONGEST_FACTOR_BITS;
        is_usable.then(|| Multiple { term: term.clone(), factor: factor.into_raw().0 })
    };
    linear_parts(term, &BigRational::one())?.into_iter().map(as_multiple).collect()
}

impl Sum {
    /// `term`, opened as far as is allowed.
    pub(super) fn of(term: &Term) -> Self {
        Self::opened(vec![Multiple { term: term.clone(), factor: 1.into() }], DEEPEST_OPENING)
    }

    pub(super) fn difference(left: &Term, right: &Term) -> Self {
        let left = Multiple { term: left.clone(), factor: 1.into() };
        let right = Multiple { term: right.clone(), factor: (-1).into() };
        Self::opened(vec![left, right], DEEPEST_OPENING)
    }

    /// The sum of `parts`, of which there is at least one, with the short sums in them opened by `levels`.
    fn opened(mut parts: Vec<Multiple>, levels: u32) -> Self {
        let sort = parts[0].term.sort().clone();
        for _ in 0..levels {
            parts = parts.into_iter().flat_map(open).collect();
        }
        let written_parts = parts.len();
        let mut constant = BigInt::ZERO;
        let mut factors: IndexMap<Term, BigInt> = IndexMap::default();
        for Multiple { term, factor } in parts {
            match whole_number(&term) {
                Some(number) => constant += number * factor,
                None => *factors.entry(term).or_default() += factor,
            }
        }
        let wrap = |number: BigInt| match sort {
            Sort::BitVec(width) => BitVecValue::wrap_signed(&number, width).signed(),
            _ => number,
        };
        let multiples = factors.into_iter().map(|(term, factor)| Multiple { term, factor: wrap(factor) });
        let multiples = multiples.filter(|multiple| !multiple.factor.is_zero()).collect();
        Self { multiples, constant: wrap(constant), written_parts }
    }

    fn parts(&self) -> usize {
        self.multiples.len() + usize::from(!self.constant.is_zero())
    }

    /// Whether it is just one of the terms, which needs no operator.
    fn is_plain(&self) -> bool {
        self.constant.is_zero() && matches!(&self.multiples[..], [only] if only.factor.is_one())
    }
}

fn open(multiple: Multiple) -> Vec<Multiple> {
    let parts = if multiple.term.children().len() <= MOST_PARTS { parts_of(&multiple.term) } else { None };
    let Some(mut parts) = parts else { return vec![multiple] };
    for part in &mut parts {
        part.factor *= &multiple.factor;
    }
    parts
}

impl Simplifier {
    /// `term` with its like terms collected, opening no more of it than that takes.
    pub(super) fn collect(&mut self, term: &Term) -> Option<Term> {
        let parts = parts_of(term)?;
        for levels in 0..DEEPEST_OPENING {
            let sum = Sum::opened(parts.clone(), levels);
            let is_shorter = sum.parts() < sum.written_parts || sum.is_plain();
            if is_shorter && (levels == 0 || sum.multiples.len() <= MOST_PARTS) {
                return Some(self.write(&sum, term.sort()));
            }
        }
        None
    }

    fn write(&mut self, sum: &Sum, sort: &Sort) -> Term {
        let [add, subtract, multiply, negate] = match sort {
            Sort::BitVec(_) => [Op::BvAdd, Op::BvSub, Op::BvMul, Op::BvNeg],
            _ => [Op::Add, Op::Sub, Op::Mul, Op::Neg],
        };
        let mut added = Vec::new();
        let mut subtracted = Vec::new();
        for Multiple { term, factor } in &sum.multiples {
            let magnitude = factor.abs();
            let part = match magnitude.is_one() {
                true => term.clone(),
                false => self.keep(multiply.clone(), [numeral(magnitude, sort), term.clone()]),
            };
            if factor.is_negative() { subtracted.push(part) } else { added.push(part) }
        }
        if sum.constant.is_negative() && !added.is_empty() {
            subtracted.push(numeral(-&sum.constant, sort));
        } else if !sum.constant.is_zero() || sum.multiples.is_empty() {
            added.push(numeral(sum.constant.clone(), sort));
        }
        let added = self.total(&add, added);
        let subtracted = self.total(&add, subtracted);
        match (added, subtracted) {
            (Some(added), Some(subtracted)) => self.keep(subtract, [added, subtracted]),
            (Some(added), None) => added,
            (None, subtracted) => self.keep(negate, subtracted),
        }
    }

    fn total(&mut self, add: &Op, parts: Vec<Term>) -> Option<Term> {
        match add {
            Op::Add => (!parts.is_empty()).then(|| self.keep(Op::Add, parts)),
            _ => parts.into_iter().reduce(|total, part| self.keep(add.clone(), [total, part])),
        }
    }
}

/// A quotient or a remainder by one.
pub(super) fn division(op: &Op, dividend: &Term, divisor: &Term) -> Option<Term> {
    if *divisor != numeral(1, divisor.sort()) {
        return None;
    }
    let is_remainder = matches!(op, Op::Mod | Op::BvUrem | Op::BvSrem | Op::BvSmod);
    Some(if is_remainder { numeral(0, dividend.sort()) } else { dividend.clone() })
}
