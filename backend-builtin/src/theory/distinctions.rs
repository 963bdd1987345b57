//! A `distinct` of so many words that only the pairs which collide are compared.

use std::sync::Arc;

use satisfiability_core::Result;

use super::candidate::Candidate;
use crate::circuit::Bit;
use crate::collections::HashMap;
use crate::encode::{Encoder, Layout, Word};

pub(super) struct Distinction {
    truth: Bit,
    layout: Arc<Layout>,
    words: Arc<[Word]>,
}

pub(crate) struct Collision {
    truth: Bit,
    pair: [Word; 2],
    words: Arc<[Word]>,
}

impl Encoder {
    pub(crate) fn distinct_on_demand(&mut self, layout: &Arc<Layout>, words: &[Word]) -> Result<Bit> {
        // If they are not distinct, two of them equal some new word.
        let repeated = self.fresh(layout)?;
        let (mut once, mut twice) = (Bit::FALSE, Bit::FALSE);
        for &word in words {
            self.scatter(word);
            let is_repeated = self.equal(word, repeated)?;
            twice = self.circuit.choice(is_repeated, once, twice);
            once = self.circuit.or(once, is_repeated);
        }
        let truth = self.circuit.input(true);
        self.circuit.settle(truth);
        self.add_axiom(!truth, twice);
        self.theories.distinctions.push(Distinction { truth, layout: layout.clone(), words: words.into() });
        Ok(truth)
    }

    pub(super) fn repair_distinction(&mut self, Collision { truth, pair, words }: Collision) -> Result<()> {
        let collides = self.equal(pair[0], pair[1])?;
        self.add_axiom(truth, !collides);
        // Where other equations with these words have gates already, the search would try each of them in turn.
        for word in pair {
            for &other in words.iter().filter(|other| !pair.contains(other)) {
                if let Some(equal) = self.known_equation(word, other) {
                    self.add_axiom(truth, !equal);
                }
            }
        }
        Ok(())
    }
}

impl Candidate<'_> {
    pub(super) fn check_distinctions(&mut self, has_array_values: bool) -> Result<Vec<Collision>> {
        let mut collisions = Vec::new();
        for Distinction { truth, layout, words } in &self.encoder.theories.distinctions {
            if !self.holds(*truth) || (layout.size.arrays > 0 && !has_array_values) {
                continue;
            }
            let mut latest_words = HashMap::default();
            for &word in words.iter() {
                if let Some(earlier) = latest_words.insert(self.identify(word, layout)?, word) {
                    collisions.push(Collision { truth: *truth, pair: [earlier, word], words: words.clone() });
                }
            }
        }
        Ok(collisions)
    }
}
