//! Reads of arrays. Each starts as new inputs, and is tied to the stores beneath it once a candidate gets it wrong.
//!
//! To *unfold* a read is to compare its index with each of a run of stores. For thousands of stores that is dear,
//! and seldom needed. So such a read is first *guessed* to hit the store that it hits in the candidate, or none. A
//! guess is an assumption. If it is part of the reason for an unsat, the latest stores are unfolded in its place.

use satisfiability_core::{Result, Sort};

use super::arrays::{Array, Family, Node, Store};
use super::axioms::Unfolding;
use super::read_paths::{End, Path, WrongRead};
use crate::circuit::Bit;
use crate::collections::{IndexMap, IndexSet};
use crate::encode::{Encoder, Word};

/// A run is unfolded at once if its indices and elements have no more bits than this.
const MOST_UNFOLDED_BITS: usize = 8192;

/// A longer run is unfolded in parts, each so many times as long as the one before.
const GROWTH: usize = 4;

/// A read is unfolded once candidates have made it hit this many different stores.
const MOST_GUESSES: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Read {
    pub(super) array: Array,
    pub(super) index: Word,
}

#[derive(Clone, Copy)]
struct Guess {
    /// The input under which it holds.
    guard: Bit,
    hit: Option<Store>,
    count: u32,
}

#[derive(Clone, Copy)]
struct Outcome {
    element: Word,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Open,
    /// It is open, and is what is left of a read that has been unfolded by so many stores.
    Rest {
        stores_above: usize,
    },
    /// With the array at which the unfolding stopped, if that is within the run.
    Unfolded {
        rest: Option<Array>,
    },
}

#[derive(Default)]
pub(super) struct Reads {
    outcomes: IndexMap<Read, Outcome>,
    /// Those that a model must get right. The others are steps in unfolding these, and count only on their path.
    pub(super) demanded: IndexSet<Read>,
    guesses: IndexMap<Read, Guess>,
}

impl Reads {
    /// For a read that is demanded.
    pub(super) fn element(&self, read: Read) -> Word {
        self.outcomes[&read].element
    }

    /// The word of `read`, which is `element` unless it has one already.
    pub(super) fn element_or(&mut self, read: Read, element: Word) -> Word {
        self.outcomes.entry(read).or_insert(Outcome { element, state: State::Open }).element
    }

    /// Those that have a word of their own are numbered in the order in which they got it.
    pub(super) fn numbered(&self, number: usize) -> Option<Read> {
        self.outcomes.get_index(number).map(|(&read, _)| read)
    }

    pub(super) fn guards(&self) -> impl Iterator<Item = Bit> {
        self.guesses.values().map(|guess| guess.guard)
    }
}

impl Encoder {
    pub(crate) fn select(&mut self, array: Array, index: Word) -> Result<Word> {
        let read = Read { array, index };
        if let Some(element) = self.obvious_element(read) {
            return Ok(element);
        }
        self.scatter(index);
        self.theories.reads.demanded.insert(read);
        self.element(read)
    }

    /// The indices of `sort` at which any array is read or stored into.
    pub(super) fn indices_of_sort(&self, sort: &Sort) -> IndexSet<Word> {
        let arrays = &self.theories.arrays;
        let has_sort = |family: &Family| arrays.layout_of_family(*family).index().sort == *sort;
        let reads = self.theories.reads.demanded.iter().filter(|read| has_sort(&arrays.family(read.array)));
        let families = arrays.families_from_the_inside().into_iter().filter(has_sort);
        let stores = families.flat_map(|family| arrays.stores_of_family(family));
        reads.map(|read| read.index).chain(stores.map(|store| store.index)).collect()
    }

    fn obvious_element(&self, read: Read) -> Option<Word> {
        match self.theories.arrays.node(read.array) {
            Node::Constant(element) => Some(element),
            Node::Store(store) if store.index == read.index => Some(store.element),
            _ => None,
        }
    }

    fn known_element(&self, read: Read) -> Option<Word> {
        self.obvious_element(read).or_else(|| Some(self.theories.reads.outcomes.get(&read)?.element))
    }

    pub(super) fn element(&mut self, read: Read) -> Result<Word> {
        if let Some(element) = self.known_element(read) {
            return Ok(element);
        }
        let element = self.fresh(&self.theories.arrays.layout(read.array).element().clone())?;
        self.theories.reads.outcomes.insert(read, Outcome { element, state: State::Open });
        Ok(element)
    }

    pub(super) fn repair_read(&mut self, wrong: WrongRead, round: u32) -> Result<()> {
        match wrong {
            WrongRead::Untied { path: Path { index, tops, end }, further_steps } => {
                let mut hit = if let End::Store(store) = end { Some(store) } else { None };
                // From the bottom up, so that the steps between need no inputs of their own.
                for &array in tops.iter().rev() {
                    self.tie(Read { array, index }, hit.take())?;
                }
                if let Some(&array) = tops.first() {
                    self.unfold_ahead(Read { array, index }, further_steps)?;
                }
            }
            WrongRead::Incongruent { array, indices } if self.has_few_indices(array, round) => {
                for index in indices {
                    self.state_listed_read(Read { array, index })?;
                }
            }
            WrongRead::Incongruent { array, indices } => self.state_read_congruence(array, indices)?,
        }
        Ok(())
    }

    /// Unfolds up to `most_steps` of the choices and short runs beneath `read`, wherever the candidate goes.
    fn unfold_ahead(&mut self, read: Read, mut most_steps: usize) -> Result<()> {
        let mut reached = IndexSet::from_iter([read.array]);
        let mut visited = 0;
        while most_steps > 0
            && let Some(&array) = reached.get_index(visited)
        {
            visited += 1;
            let arrays = &self.theories.arrays;
            match arrays.node(array) {
                Node::Choice { then, otherwise, .. } => reached.extend([then, otherwise]),
                Node::Store(_) if arrays.run(array).length <= self.short_run(array) => {
                    reached.insert(arrays.run(array).bottom);
                }
                _ => continue,
            }
            let step = Read { array, ..read };
            if self.theories.reads.outcomes.get(&step).is_some_and(|outcome| matches!(outcome.state, State::Open)) {
                self.unfold(step)?;
                most_steps -= 1;
            }
        }
        Ok(())
    }

    /// Ties `read` to the store that it has `hit`, or else to the arrays beneath its choice or its run.
    fn tie(&mut self, mut read: Read, hit: Option<Store>) -> Result<()> {
        let (arrays, reads) = (&self.theories.arrays, &self.theories.reads);
        // How many stores of the run lie beneath the part that matters.
        let floor = hit.map_or(0, |store| arrays.run(store.beneath).length);
        while let Some(State::Unfolded { rest }) = reads.outcomes.get(&read).map(|outcome| outcome.state) {
            match rest {
                Some(array) if arrays.run(array).length > floor => read.array = array,
                _ => return Ok(()),
            }
        }
        if self.obvious_element(read).is_some() {
            return Ok(());
        }
        match reads.guesses.get(&read) {
            None if arrays.run(read.array).length == 0 => self.unfold(read),
            // Beside long runs, even a short one would let the search move the indices that the guesses rest on.
            None if arrays.longest_run(read.array) <= self.short_run(read.array) => self.unfold(read),
            None => self.guess(read, hit, 1),
            Some(guess) if guess.hit == hit => Ok(()),
            Some(guess) if guess.count == MOST_GUESSES => {
                self.unfold(read)?;
                self.tie(read, hit)
            }
            Some(guess) => self.guess(read, hit, guess.count + 1),
        }
    }

    /// How many stores into `array` are cheap to unfold.
    fn short_run(&self, array: Array) -> usize {
        let layout = self.theories.arrays.layout(array);
        let bits_per_store = layout.index().size.bits.saturating_add(layout.element().size.bits);
        (MOST_UNFOLDED_BITS / bits_per_store.max(1)).max(1)
    }

    fn guess(&mut self, read: Read, hit: Option<Store>, count: u32) -> Result<()> {
        self.withdraw_guess(read);
        let source = match hit {
            Some(store) => self.theories.arrays.made_by(store),
            None => self.theories.arrays.run(read.array).bottom,
        };
        let (guard, [element, held]) = self.state_guessed_read(read, source)?;
        self.imitate(element, held);
        self.theories.reads.guesses.insert(read, Guess { guard, hit, count });
        Ok(())
    }

    fn withdraw_guess(&mut self, read: Read) {
        if let Some(guess) = self.theories.reads.guesses.swap_remove(&read) {
            self.retire_guard(guess.guard);
        }
    }

    /// Unfolds up to `most` of the reads whose guesses have `guards`, from the cheapest.
    pub(super) fn unfold_guesses(&mut self, guards: &IndexSet<Bit>, most: usize) -> Result<()> {
        let guesses = self.theories.reads.guesses.iter().filter(|(_, guess)| guards.contains(&guess.guard));
        let mut reads: Vec<Read> = guesses.map(|(&read, _)| read).collect();
        reads.sort_by_key(|read| self.theories.arrays.run(read.array).length);
        reads.into_iter().take(most).try_for_each(|read| self.unfold(read))
    }

    fn unfold(&mut self, read: Read) -> Result<()> {
        self.withdraw_guess(read);
        let most_stores = match self.theories.reads.outcomes.get(&read).map(|outcome| outcome.state) {
            Some(State::Rest { stores_above }) => GROWTH * stores_above,
            _ => self.short_run(read.array),
        };
        let Unfolding { element, held, rest } = self.state_unfolding(read, most_stores)?;
        self.imitate(element, held);
        let outcomes = &mut self.theories.reads.outcomes;
        outcomes[&read].state = State::Unfolded { rest };
        if let Some(array) = rest
            && let Some(Outcome { state: state @ State::Open, .. }) = outcomes.get_mut(&Read { array, ..read })
        {
            *state = State::Rest { stores_above: most_stores };
        }
        Ok(())
    }
}
