//! A `distinct` of so many words that only the pairs which collide are compared.

use std::sync::Arc;

use satisfiability_core::Result;

use super::candidate::Candidate;
use crate::circuit::Bit;
use crate::collections::HashMap;
use crate::encode::{Encoder, Layout, Word};

#[derive(Clone)]
pub(super) struct Distinction {
    pub(super) truth: Bit,
    pub(super) layout: Arc<Layout>,
    pub(super) words: Arc<[Word]>,
}

/// Each has the position of the distinction.
pub(crate) enum WrongDistinction {
    /// It is taken to hold, though the words at these positions are equal.
    Collides(usize, [usize; 2]),
    /// It is taken to fail, though all of its words differ.
    Holds(usize),
}

impl Encoder {
    pub(crate) fn distinct_on_demand(&mut self, layout: &Arc<Layout>, words: &[Word]) -> Bit {
        for &word in words {
            self.scatter(word);
        }
        let truth = self.circuit.input(true);
        self.theories.distinctions.push(Distinction { truth, layout: layout.clone(), words: words.into() });
        truth
    }

    pub(super) fn repair_distinction(&mut self, wrong: WrongDistinction) -> Result<()> {
        match wrong {
            WrongDistinction::Collides(distinction, pair) => self.keep_apart(distinction, pair),
            WrongDistinction::Holds(distinction) => self.state_repetition(distinction),
        }
    }

    fn keep_apart(&mut self, distinction: usize, pair: [usize; 2]) -> Result<()> {
        self.state_difference(distinction, pair)?;
        // Where other equations with these words have gates already, the search would try each of them in turn.
        let words = self.theories.distinctions[distinction].words.clone();
        for position in pair {
            for other in (0..words.len()).filter(|other| !pair.contains(other)) {
                if self.known_equation(words[position], words[other]).is_some() {
                    self.state_difference(distinction, [position, other])?;
                }
            }
        }
        Ok(())
    }
}

impl Candidate<'_> {
    pub(super) fn check_distinctions(&mut self, has_array_values: bool) -> Result<Vec<WrongDistinction>> {
        let mut wrong = Vec::new();
        let distinctions = self.encoder.theories.distinctions.iter().enumerate();
        for (number, distinction) in distinctions.filter(|(_, each)| each.layout.size.arrays == 0 || has_array_values) {
            let mut latest_words = HashMap::default();
            let mut collisions = Vec::new();
            for (position, &word) in distinction.words.iter().enumerate() {
                let earlier = latest_words.insert(self.identify(word, &distinction.layout)?, position);
                collisions.extend(earlier.map(|earlier| [earlier, position]));
            }
            if self.holds(distinction.truth) {
                wrong.extend(collisions.into_iter().map(|pair| WrongDistinction::Collides(number, pair)));
            } else if collisions.is_empty() {
                wrong.push(WrongDistinction::Holds(number));
            }
        }
        Ok(wrong)
    }
}
