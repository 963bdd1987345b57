//! A `distinct` of so many words that only the pairs which collide are compared.

use std::sync::Arc;

use satisfiability_core::Result;

use super::candidate::Candidate;
use crate::circuit::Bit;
use crate::collections::HashMap;
use crate::encode::{Encoder, Layout, Word};

#[derive(Clone)]
pub(crate) struct Distinction {
    truth: Bit,
    layout: Arc<Layout>,
    words: Arc<[Word]>,
}

pub(crate) enum WrongDistinction {
    /// It is taken to hold, though these two of its words are equal.
    Collides(Distinction, [Word; 2]),
    /// It is taken to fail, though all of its words differ.
    Holds(Distinction),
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
            WrongDistinction::Collides(distinction, pair) => self.keep_apart(&distinction, pair),
            WrongDistinction::Holds(distinction) => self.demand_repeat(&distinction),
        }
    }

    fn keep_apart(&mut self, Distinction { truth, words, .. }: &Distinction, pair: [Word; 2]) -> Result<()> {
        let collides = self.equal_transitively(pair[0], pair[1])?;
        self.add_axiom(*truth, !collides);
        // Where other equations with these words have gates already, the search would try each of them in turn.
        for word in pair {
            for &other in words.iter().filter(|other| !pair.contains(other)) {
                if let Some(equal) = self.known_equation(word, other) {
                    self.add_axiom(*truth, !equal);
                }
            }
        }
        Ok(())
    }

    /// If the words are not distinct, two of them equal some new word.
    fn demand_repeat(&mut self, Distinction { truth, layout, words }: &Distinction) -> Result<()> {
        let repeated = self.fresh(layout)?;
        let (mut once, mut twice) = (Bit::FALSE, Bit::FALSE);
        for &word in words.iter() {
            let is_repeated = self.equal(word, repeated)?;
            twice = self.circuit.choice(is_repeated, once, twice);
            once = self.circuit.or(once, is_repeated);
        }
        self.add_axiom(!*truth, twice);
        Ok(())
    }
}

impl Candidate<'_> {
    pub(super) fn check_distinctions(&mut self, has_array_values: bool) -> Result<Vec<WrongDistinction>> {
        let mut wrong = Vec::new();
        let distinctions = self.encoder.theories.distinctions.iter();
        for distinction in distinctions.filter(|distinction| distinction.layout.size.arrays == 0 || has_array_values) {
            let mut latest_words = HashMap::default();
            let mut collisions = Vec::new();
            for &word in distinction.words.iter() {
                let earlier = latest_words.insert(self.identify(word, &distinction.layout)?, word);
                collisions.extend(earlier.map(|earlier| [earlier, word]));
            }
            if self.holds(distinction.truth) {
                wrong.extend(collisions.into_iter().map(|pair| WrongDistinction::Collides(distinction.clone(), pair)));
            } else if collisions.is_empty() {
                wrong.push(WrongDistinction::Holds(distinction.clone()));
            }
        }
        Ok(wrong)
    }
}
