//! Arrays with few indices, for which lemmas go through all of them.
//!
//! Among few values, unknown indices collide in every way, and each way would take a lemma and a round.

use satisfiability_core::Result;

use super::arrays::Array;
use crate::circuit::Bit;
use crate::encode::{Encoder, Word};

/// So many are listed from the start.
const VERY_FEW: u64 = 8;
/// So many are listed from this round of a check on.
const FEW: u64 = 64;
const FIRST_LISTING_ROUND: u32 = 12;

impl Encoder {
    /// Whether the indices of `array` are few enough to be listed in this `round`.
    pub(super) fn has_few_indices(&self, array: Array, round: u32) -> bool {
        let layout = self.theories.arrays.layout(array).index();
        let most = if round < FIRST_LISTING_ROUND { VERY_FEW } else { FEW };
        layout.fewest_values <= most && !layout.has_uninterpreted_part
    }

    fn all_indices(&mut self, array: Array) -> Result<Vec<Word>> {
        self.all_values(&self.theories.arrays.layout(array).index().clone())
    }

    pub(super) fn agree_at_all(&mut self, equation: [Array; 2]) -> Result<Bit> {
        let mut truth = Bit::TRUE;
        for index in self.all_indices(equation[0])? {
            let agree = self.agree_at(equation, index)?;
            truth = self.circuit.and(truth, agree);
        }
        Ok(truth)
    }

    /// What `array` holds at `index`, as a choice among its elements at all of its indices.
    pub(super) fn element_among(&mut self, array: Array, index: Word) -> Result<Word> {
        let indices = self.all_indices(array)?;
        let mut element = self.select(array, indices[0])?;
        for &listed in &indices[1..] {
            let (is_there, listed_element) = (self.equal(index, listed)?, self.select(array, listed)?);
            element = self.choose(is_there, listed_element, element);
        }
        Ok(element)
    }
}
