//! The graph of arrays: unknown ones and constant ones, with stores and choices above them.

use std::sync::Arc;

use satisfiability_core::Sort;

use crate::circuit::Bit;
use crate::collections::{HashMap, IndexMap};
use crate::encode::{Encoder, Layout, Word};

const BYTES_PER_ARRAY: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Array(pub(super) u32);

/// The arrays of one sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Family(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Unknown,
    Constant(Word),
    Store(Store),
    Choice { condition: Bit, then: Array, otherwise: Array },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Store {
    pub(super) beneath: Array,
    pub(super) index: Word,
    pub(super) element: Word,
}

/// The stores from an array down to the first array that is no store.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) length: usize,
    pub(super) bottom: Array,
}

struct Entry {
    node: Node,
    family: Family,
    run: Run,
}

#[derive(Default)]
pub(super) struct Arrays {
    entries: Vec<Entry>,
    known: HashMap<(Family, Node), Array>,
    families: IndexMap<Sort, Arc<Layout>>,
    longest_runs: HashMap<Family, usize>,
}

impl Arrays {
    fn entry(&self, array: Array) -> &Entry {
        &self.entries[array.0 as usize]
    }

    pub(super) fn count(&self) -> usize {
        self.entries.len()
    }

    /// The array that `store` has made.
    pub(super) fn made_by(&self, store: Store) -> Array {
        self.known[&(self.family(store.beneath), Node::Store(store))]
    }

    pub(super) fn node(&self, array: Array) -> Node {
        self.entry(array).node
    }

    pub(super) fn family(&self, array: Array) -> Family {
        self.entry(array).family
    }

    pub(super) fn run(&self, array: Array) -> Run {
        self.entry(array).run
    }

    /// Among the arrays of the sort of `array`.
    pub(super) fn longest_run(&self, array: Array) -> usize {
        self.longest_runs[&self.family(array)]
    }

    /// The stores of the run that starts at `array`, from the latest.
    pub(super) fn stores_of_run(&self, array: Array) -> impl Iterator<Item = Store> {
        let as_store = |array: Array| if let Node::Store(store) = self.node(array) { Some(store) } else { None };
        std::iter::successors(as_store(array), move |store| as_store(store.beneath))
    }

    pub(super) fn stores_of_family(&self, family: Family) -> impl Iterator<Item = Store> {
        self.entries.iter().filter_map(move |entry| match entry.node {
            Node::Store(store) if entry.family == family => Some(store),
            _ => None,
        })
    }

    pub(super) fn layout(&self, array: Array) -> &Arc<Layout> {
        self.layout_of_family(self.family(array))
    }

    pub(super) fn layout_of_family(&self, family: Family) -> &Arc<Layout> {
        &self.families[family.0]
    }

    /// Each comes after those that its indices and elements hold.
    pub(super) fn families_from_the_inside(&self) -> Vec<Family> {
        let mut families: Vec<Family> = (0..self.families.len()).map(Family).collect();
        families.sort_by_key(|&family| self.layout_of_family(family).array_depth);
        families
    }

    fn family_of(&mut self, layout: &Arc<Layout>) -> Family {
        Family(self.families.insert_full(layout.sort.clone(), layout.clone()).0)
    }
}

impl Encoder {
    pub(crate) fn unknown_array(&mut self, layout: &Arc<Layout>) -> Array {
        let family = self.theories.arrays.family_of(layout);
        self.new_array(family, Node::Unknown)
    }

    pub(crate) fn constant_array(&mut self, layout: &Arc<Layout>, element: Word) -> Array {
        let family = self.theories.arrays.family_of(layout);
        self.shared_array(family, Node::Constant(element))
    }

    pub(crate) fn store(&mut self, beneath: Array, index: Word, element: Word) -> Array {
        self.scatter(index);
        self.shared_array(self.theories.arrays.family(beneath), Node::Store(Store { beneath, index, element }))
    }

    pub(crate) fn choose_array(&mut self, condition: Bit, then: Array, otherwise: Array) -> Array {
        match condition.as_constant() {
            Some(false) => otherwise,
            None if then != otherwise => {
                self.shared_array(self.theories.arrays.family(then), Node::Choice { condition, then, otherwise })
            }
            _ => then,
        }
    }

    fn shared_array(&mut self, family: Family, node: Node) -> Array {
        if let Some(&array) = self.theories.arrays.known.get(&(family, node)) {
            return array;
        }
        let array = self.new_array(family, node);
        self.theories.arrays.known.insert((family, node), array);
        array
    }

    fn new_array(&mut self, family: Family, node: Node) -> Array {
        self.circuit.count_bytes(BYTES_PER_ARRAY);
        let arrays = &mut self.theories.arrays;
        let array = Array(arrays.entries.len() as u32);
        let run = match node {
            Node::Store(store) => Run { length: arrays.run(store.beneath).length + 1, ..arrays.run(store.beneath) },
            _ => Run { length: 0, bottom: array },
        };
        let longest = arrays.longest_runs.entry(family).or_default();
        *longest = run.length.max(*longest);
        arrays.entries.push(Entry { node, family, run });
        array
    }
}
