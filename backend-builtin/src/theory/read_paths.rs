//! Follows each read down through the arrays of a candidate, to find those that it gets wrong.

use satisfiability_core::Result;

use super::FIRST_THOROUGH_ROUND;
use super::array_reads::Read;
use super::arrays::{Array, Family, Node, Store};
use super::candidate::Candidate;
use crate::collections::IndexMap;
use crate::encode::Word;

pub(crate) enum WrongRead {
    /// It must be tied to where the candidate leads it, and is to be unfolded by so many steps beyond that.
    Untied { path: Path, further_steps: usize },
    /// Reads of one unknown array have different elements, at indices that have the same value.
    Incongruent { array: Array, indices: [Word; 2] },
}

/// The way of a read down through the arrays, in a candidate.
pub(crate) struct Path {
    pub(super) index: Word,
    /// Each choice that it passes, and the top of each run of stores that it enters.
    pub(super) tops: Vec<Array>,
    pub(super) end: End,
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Store(Store),
    Constant(Word),
    Unknown(Array),
}

impl Candidate<'_> {
    /// Also notes what the reads say of the unknown arrays.
    pub(super) fn check_reads(&mut self, family: Family, round: u32) -> Result<Vec<WrongRead>> {
        let theories = &self.encoder.theories;
        let layout = theories.arrays.layout_of_family(family);
        let mut paths = Vec::new();
        let mut are_wrong = Vec::new();
        let mut incongruent = Vec::new();
        // The first read of each index of each unknown array, by its position in `paths`.
        let mut first_readers = IndexMap::default();
        for &read in theories.reads.demanded.iter().filter(|read| theories.arrays.family(read.array) == family) {
            self.encoder.circuit.proceed()?;
            let element = theories.reads.element(read);
            let path = self.path_of(read)?;
            let is_wrong = match path.end {
                End::Store(Store { element: held, .. }) | End::Constant(held) => {
                    !self.are_equal(element, held, layout.element())?
                }
                End::Unknown(array) => {
                    let index_value = self.identify(read.index, layout.index())?;
                    let held = self.note_element(array, index_value, read.index, element);
                    let first_reader = *first_readers.entry((array, index_value)).or_insert(paths.len());
                    let is_wrong = !self.are_equal(element, held.element, layout.element())?;
                    if is_wrong {
                        are_wrong[first_reader] = true;
                        incongruent.push(WrongRead::Incongruent { array, indices: [held.index, read.index] });
                    }
                    is_wrong
                }
            };
            are_wrong.push(is_wrong);
            paths.push(path);
        }
        let ties_all = round >= FIRST_THOROUGH_ROUND && are_wrong.contains(&true);
        let untied = paths.into_iter().zip(are_wrong).filter(|(_, is_wrong)| *is_wrong || ties_all);
        let steps = round
            .checked_sub(FIRST_THOROUGH_ROUND)
            .map_or(0, |doublings| 4_usize.saturating_mul(2_usize.saturating_pow(doublings)));
        let untied =
            untied.map(|(path, is_wrong)| WrongRead::Untied { path, further_steps: if is_wrong { steps } else { 0 } });
        Ok(untied.chain(incongruent).collect())
    }

    fn path_of(&mut self, Read { mut array, index }: Read) -> Result<Path> {
        let arrays = &self.encoder.theories.arrays;
        let index_layout = arrays.layout(array).index();
        let index_value = self.identify(index, index_layout)?;
        let mut tops = Vec::new();
        let end = 'descent: loop {
            match arrays.node(array) {
                Node::Unknown => break End::Unknown(array),
                Node::Constant(element) => break End::Constant(element),
                Node::Choice { condition, then, otherwise } => {
                    tops.push(array);
                    array = if self.holds(condition) { then } else { otherwise };
                }
                Node::Store(_) => {
                    tops.push(array);
                    for store in arrays.stores_of_run(array) {
                        if self.identify(store.index, index_layout)? == index_value {
                            break 'descent End::Store(store);
                        }
                    }
                    array = arrays.run(array).bottom;
                }
            }
        };
        Ok(Path { index, tops, end })
    }
}
