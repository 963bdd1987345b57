//! A term of arithmetic as a constant plus multiples of the terms that are not linear.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;
use num_traits::Zero;

use super::linear_parts;
use crate::collections::IndexMap;
use crate::term::ById;
use crate::{BigInt, BigRational, Term};

/// Terms, each with its factor.
pub(crate) type Multiples = Vec<(Term, BigRational)>;

#[derive(Clone, Debug, Default)]
pub(crate) struct LinearSum {
    pub(crate) constant: BigRational,
    /// No term comes twice, and no factor is zero.
    pub(crate) summands: Multiples,
}

/// The terms that are yet to be added. The deepest comes first, so that a shared one comes once.
#[derive(Default)]
struct Pending {
    factors: IndexMap<ById, BigRational>,
    queue: BinaryHeap<(u32, Reverse<usize>)>,
}

impl LinearSum {
    /// The sum of `multiples`. For a term that is not linear, `expand` may give others to stand for it.
    pub(crate) fn of(
        multiples: impl IntoIterator<Item = (Term, BigRational)>,
        mut expand: impl FnMut(&Term) -> Option<Multiples>,
    ) -> Self {
        let mut pending = Pending::default();
        for (term, factor) in multiples {
            pending.add(term, factor);
        }
        let mut constant = BigRational::zero();
        let mut summands: IndexMap<Term, BigRational> = IndexMap::default();
        while let Some((term, factor)) = pending.take() {
            if let Some(number) = term.as_rational() {
                constant += number * factor;
            } else if let Some(parts) = linear_parts(&term, &factor) {
                for (part, factor) in parts {
                    pending.add(part.clone(), factor);
                }
            } else if let Some(parts) = expand(&term) {
                for (part, own_factor) in parts {
                    pending.add(part, own_factor * &factor);
                }
            } else {
                add_to(summands.entry(term).or_default(), factor);
            }
        }
        Self { constant, summands: summands.into_iter().filter(|(_, factor)| !factor.is_zero()).collect() }
    }

    pub(crate) fn times(&self, factor: &BigRational) -> Self {
        Self::default().plus(self, factor)
    }

    /// This sum, and `factor` times `other`.
    pub(crate) fn plus(&self, other: &Self, factor: &BigRational) -> Self {
        let mut summands: IndexMap<Term, BigRational> = self.summands.iter().cloned().collect();
        for (term, own_factor) in &other.summands {
            add_to(summands.entry(term.clone()).or_default(), own_factor * factor);
        }
        let summands = summands.into_iter().filter(|(_, factor)| !factor.is_zero()).collect();
        Self { constant: &self.constant + &other.constant * factor, summands }
    }

    /// The least number that makes the constant and all factors whole.
    pub(crate) fn common_denominator(&self) -> BigInt {
        self.summands.iter().fold(self.constant.denom().clone(), |all, (_, factor)| all.lcm(factor.denom()))
    }
}

impl Pending {
    fn add(&mut self, term: Term, factor: BigRational) {
        let depth = term.depth();
        let entry = self.factors.entry(ById(term));
        let position = entry.index();
        let total = entry.or_default();
        if total.is_zero() {
            self.queue.push((depth, Reverse(position)));
        }
        add_to(total, factor);
    }

    fn take(&mut self) -> Option<(Term, BigRational)> {
        loop {
            let (_, Reverse(position)) = self.queue.pop()?;
            let (ById(term), factor) = self.factors.get_index_mut(position)?;
            if !factor.is_zero() {
                return Some((term.clone(), std::mem::take(factor)));
            }
        }
    }
}

/// Most totals are 0, and arithmetic on fractions is slow even then.
fn add_to(total: &mut BigRational, addend: BigRational) {
    if total.is_zero() {
        *total = addend;
    } else {
        *total += addend;
    }
}
