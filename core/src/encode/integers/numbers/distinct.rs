//! `distinct` over three numbers or more.

use std::collections::BTreeMap;

use super::bits::width_for;
use super::literals::Literal;
use super::unary::at_most_one;
use super::{MOST_CLAUSES, Numbers, Polarity, all, any};
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Affine;
use crate::encode::integers::range::{Range, Small};
use crate::op::bits::constant;
use crate::{BigInt, Function, Op, Sort, Term};

/// Where there are more values than this for each number, they seldom clash, and their bits will do.
const MOST_VALUES_EACH: usize = 16;

/// More words than this are not compared in pairs.
const MOST_WORDS_IN_PAIRS: usize = 200;

impl Numbers {
    /// A formula that can hold, and fail, where `parts` all differ, as far as `polarity` asks.
    pub(crate) fn distinct(&mut self, parts: &[Affine], polarity: Polarity) -> Result<Term, Stop> {
        let hull = Range::union(parts.iter().map(|part| self.range(part)));
        let room = hull.count().map(BigInt::from).or_else(|| hull.bounds().map(|(low, high)| high - low + 1));
        if room.is_some_and(|room| room < parts.len().into()) {
            return Ok(false.into());
        }
        let most_values = self.most_values.min(64).max(MOST_VALUES_EACH * parts.len());
        let literals =
            parts.iter().try_fold(0, |all, part| Some(all + self.count(part).filter(|&count| count <= most_values)?));
        // Each literal takes a few clauses in its own number, and a few among those for its value.
        if literals.is_some_and(|literals| 4 * literals <= MOST_CLAUSES) && self.most_values > 2 {
            return self.distinct_by_values(parts, polarity);
        }
        let words = self.aligned_words(parts)?;
        if words.len() <= MOST_WORDS_IN_PAIRS {
            self.charge_gates(words.len().pow(2) / 2 * words[0].sort().width().unwrap_or(1) as usize)?;
            return Ok(Term::build(Op::Distinct, words));
        }
        Ok(match polarity {
            Polarity::Positive => have_positions(&words),
            Polarity::Negative => have_repeat(&words).negated(),
            Polarity::Both => self.name([have_positions(&words), have_repeat(&words)]),
        })
    }

    fn distinct_by_values(&mut self, parts: &[Affine], polarity: Polarity) -> Result<Term, Stop> {
        let mut takers: BTreeMap<Small, Vec<Literal>> = BTreeMap::new();
        for part in parts {
            let direct = self.direct(part)?;
            for (value, is_it) in direct.entries() {
                takers.entry(value).or_default().push(is_it.clone());
            }
        }
        let formulas = |takers: &[Literal]| takers.iter().map(|taker| taker.holds.clone()).collect::<Vec<Term>>();
        let name = Literal::fresh();
        if polarity.needs(false) {
            let repeats = takers.values().map(|takers| Term::build(Op::AtLeast(2), formulas(takers)));
            self.define([any(repeats.chain([name.holds.clone()]))]);
        }
        if polarity.needs(true) {
            // With as many numbers as values, each value is taken. A solver could not find that out by itself.
            let is_permutation = takers.len() == parts.len();
            for takers in takers.values() {
                let is_taken = is_permutation.then(|| any(formulas(takers).into_iter().chain([name.fails.clone()])));
                let clauses = at_most_one(takers, &name.fails);
                self.charge_clauses(clauses.len())?;
                self.define(clauses.into_iter().chain(is_taken));
            }
        }
        Ok(name.holds)
    }
}

/// Some function gives the position of each of `words`.
fn have_positions(words: &[Term]) -> Term {
    let width = width_for(&words.len().into());
    let position_of = Function::fresh([words[0].sort().clone()], Sort::BitVec(width));
    let call = |word: &Term| Term::unary(Op::Call(position_of.clone()), word.clone());
    all(words.iter().enumerate().map(|(position, word)| Term::binary(Op::Eq, call(word), constant(position, width))))
}

/// Two of `words` equal some word.
fn have_repeat(words: &[Term]) -> Term {
    let repeated = Term::helper(words[0].sort().clone());
    Term::build(Op::AtLeast(2), words.iter().map(|word| Term::binary(Op::Eq, word.clone(), repeated.clone())))
}
