//! Equality and choice, for words of any sort.

use std::sync::Arc;

use satisfiability_core::Result;

use super::{Encoder, Layout, Parts, Word};
use crate::circuit::Bit;
use crate::collections::HashMap;

/// A `distinct` that would compare more bits than this has its pairs compared only once they collide.
const MOST_COMPARED_BITS: usize = 100_000;

/// The most words through which one equation of a lemma is tied to others.
const MOST_TRIANGLES: usize = 64;

const BYTES_PER_EQUATION: usize = 64;

#[derive(Default)]
pub(super) struct Equations {
    truths: HashMap<[Word; 2], Bit>,
    /// The words that each is compared with, where the outcome is open.
    neighbours: HashMap<Word, Vec<Word>>,
}

fn pair(left: Word, right: Word) -> [Word; 2] {
    [left.min(right), left.max(right)]
}

impl Encoder {
    pub(crate) fn equal(&mut self, left: Word, right: Word) -> Result<Bit> {
        if left == right {
            return Ok(Bit::TRUE);
        }
        if let Some(equal) = self.known_equation(left, right) {
            return Ok(equal);
        }
        self.circuit.proceed()?;
        let equal = if self.parts(left).arrays.is_empty() {
            self.equal_numbers(left, right)?
        } else {
            self.equal_parts(&self.shared_parts(left), &self.shared_parts(right))?
        };
        self.circuit.count_bytes(BYTES_PER_EQUATION);
        self.equations.truths.insert(pair(left, right), equal);
        if equal.as_constant().is_none() && self.parts(left).bits.len() > 1 {
            self.equations.neighbours.entry(left).or_default().push(right);
            self.equations.neighbours.entry(right).or_default().push(left);
        }
        Ok(equal)
    }

    /// [`Encoder::equal`] for indices and arguments in a lemma. It also states transitivity with the equations that
    /// there are, which a SAT solver would have to learn bit by bit.
    pub(crate) fn equal_transitively(&mut self, left: Word, right: Word) -> Result<Bit> {
        let is_new = self.known_equation(left, right).is_none();
        let equal = self.equal(left, right)?;
        if !is_new || equal.as_constant().is_some() {
            return Ok(equal);
        }
        let neighbours = |word: Word| self.equations.neighbours.get(&word).map_or(&[][..], Vec::as_slice);
        let fewer = std::cmp::min_by_key(neighbours(left), neighbours(right), |words| words.len());
        let sides = |&third: &Word| Some([self.known_equation(left, third)?, self.known_equation(right, third)?]);
        let triangles: Vec<[Bit; 2]> = fewer.iter().take(MOST_TRIANGLES).filter_map(sides).collect();
        for [first, second] in triangles {
            for [one, other, third] in [[first, second, equal], [equal, first, second], [second, equal, first]] {
                let both = self.circuit.and(one, other);
                self.add_axiom(both, third);
            }
        }
        Ok(equal)
    }

    pub(crate) fn known_equation(&self, left: Word, right: Word) -> Option<Bit> {
        self.equations.truths.get(&pair(left, right)).copied()
    }

    fn equal_parts(&mut self, left: &Parts, right: &Parts) -> Result<Bit> {
        let mut equal = self.circuit.rows_equal(&left.bits, &right.bits);
        for (&left, &right) in left.arrays.iter().zip(&right.arrays) {
            let equal_arrays = self.equal_arrays(left, right)?;
            equal = self.circuit.and(equal, equal_arrays);
        }
        Ok(equal)
    }

    pub(super) fn distinct(&mut self, layout: &Arc<Layout>, words: &[Word]) -> Result<Bit> {
        if !layout.has_uninterpreted_part && words.len() as u64 > layout.fewest_values {
            return Ok(Bit::FALSE);
        }
        let pair_count = words.len().saturating_mul(words.len()) / 2;
        let is_crowded = !layout.has_uninterpreted_part && 4 * words.len() as u64 > layout.fewest_values;
        if pair_count.saturating_mul(layout.size.bits) > MOST_COMPARED_BITS && !is_crowded {
            return Ok(self.distinct_on_demand(layout, words));
        }
        let mut all_differ = Bit::TRUE;
        for (position, &later) in words.iter().enumerate() {
            for &earlier in &words[..position] {
                let equal = self.equal(earlier, later)?;
                all_differ = self.circuit.and(all_differ, !equal);
            }
        }
        Ok(all_differ)
    }

    pub(crate) fn choose(&mut self, condition: Bit, then: Word, otherwise: Word) -> Word {
        match condition.as_constant() {
            Some(true) => then,
            Some(false) => otherwise,
            None => {
                let parts = self.choose_parts(condition, &self.shared_parts(then), &self.shared_parts(otherwise));
                self.word(parts)
            }
        }
    }

    pub(super) fn choose_parts(&mut self, condition: Bit, then: &Parts, otherwise: &Parts) -> Parts {
        let bits = self.circuit.choose_row(condition, &then.bits, &otherwise.bits);
        let pairs = then.arrays.iter().zip(&otherwise.arrays);
        Parts { bits, arrays: pairs.map(|(&then, &otherwise)| self.choose_array(condition, then, otherwise)).collect() }
    }
}
