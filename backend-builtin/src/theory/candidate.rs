//! The values that words have under the circuit's present inputs.

use satisfiability_core::{BitVecValue, Element, Error, Op, Result, Sort, Term, Value};
use smallvec::SmallVec;

use super::arrays::{Array, Node, Store};
use crate::circuit::Bit;
use crate::collections::{HashMap, IndexMap};
use crate::encode::{Encoder, Layout, Parts, Shape, Word, number_from};

/// The same for words of one sort just if they have the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ValueId(u32);

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Bits(SmallVec<[u64; 2]>),
    /// For a word with arrays, which can be equal though they are written in different ways.
    Value(Value),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) index: Word,
    pub(super) element: Word,
}

/// What an unknown array must hold.
#[derive(Default)]
struct Table {
    entries: IndexMap<ValueId, Entry>,
    default: Option<Word>,
}

pub(crate) struct Candidate<'a> {
    pub(crate) encoder: &'a Encoder,
    /// By the number of the word.
    value_ids: Vec<Option<ValueId>>,
    identities: HashMap<Identity, ValueId>,
    tables: HashMap<Array, Table>,
    array_values: HashMap<Array, Term>,
}

impl<'a> Candidate<'a> {
    pub(crate) fn new(encoder: &'a Encoder) -> Self {
        Self {
            encoder,
            value_ids: Vec::new(),
            identities: HashMap::default(),
            tables: HashMap::default(),
            array_values: HashMap::default(),
        }
    }

    pub(crate) fn holds(&self, bit: Bit) -> bool {
        self.encoder.circuit.value(bit)
    }

    #[inline]
    pub(super) fn identify(&mut self, word: Word, layout: &Layout) -> Result<ValueId> {
        match self.value_ids.get(word.number()) {
            Some(&Some(id)) => Ok(id),
            _ => self.identify_anew(word, layout),
        }
    }

    fn identify_anew(&mut self, word: Word, layout: &Layout) -> Result<ValueId> {
        let parts = self.encoder.parts(word);
        if !parts.arrays.is_empty() {
            // The same parts may be of another sort too, so the word does not keep this.
            let value = self.value(word, layout)?.to_value().ok_or_else(|| no_value(&layout.sort))?;
            return Ok(self.id_of(Identity::Value(value)));
        }
        let digit = |bits: &[Bit]| bits.iter().fold(0, |digit, &bit| digit << 1 | u64::from(self.holds(bit)));
        let id = self.id_of(Identity::Bits(parts.bits.chunks(64).map(digit).collect()));
        self.value_ids.resize(self.encoder.word_count(), None);
        self.value_ids[word.number()] = Some(id);
        Ok(id)
    }

    fn id_of(&mut self, identity: Identity) -> ValueId {
        let next = ValueId(self.identities.len() as u32);
        *self.identities.entry(identity).or_insert(next)
    }

    pub(super) fn are_equal(&mut self, left: Word, right: Word, layout: &Layout) -> Result<bool> {
        Ok(left == right || self.identify(left, layout)? == self.identify(right, layout)?)
    }

    /// Has the unknown `array` hold `element` at `index`, unless it holds something there. Gives what it holds.
    pub(super) fn note_element(&mut self, array: Array, index_value: ValueId, index: Word, element: Word) -> Entry {
        *self.tables.entry(array).or_default().entries.entry(index_value).or_insert(Entry { index, element })
    }

    pub(super) fn note_default(&mut self, array: Array, element: Word) {
        self.tables.entry(array).or_default().default = Some(element);
    }

    pub(super) fn element_of(&self, array: Array, index: ValueId) -> Option<Word> {
        Some(self.tables.get(&array)?.entries.get(&index)?.element)
    }

    pub(super) fn entries_of(&self, array: Array) -> impl Iterator<Item = (ValueId, Entry)> {
        self.tables.get(&array).into_iter().flat_map(|table| &table.entries).map(|(&index, &entry)| (index, entry))
    }

    /// The array that lies right beneath `array`, unless that is unknown or constant.
    fn beneath(&self, array: Array) -> Option<Array> {
        match self.encoder.theories.arrays.node(array) {
            Node::Store(store) => Some(store.beneath),
            Node::Choice { condition, then, otherwise } => Some(if self.holds(condition) { then } else { otherwise }),
            Node::Unknown | Node::Constant(_) => None,
        }
    }

    /// The stores that make `array`, from the latest, and the unknown or constant array beneath them.
    pub(super) fn stores_and_root(&self, mut array: Array) -> (Vec<Store>, Array) {
        let mut stores = Vec::new();
        while let Some(beneath) = self.beneath(array) {
            if let Node::Store(store) = self.encoder.theories.arrays.node(array) {
                stores.push(store);
            }
            array = beneath;
        }
        (stores, array)
    }

    /// The arrays in `word` must be consistent.
    pub(crate) fn value(&mut self, word: Word, layout: &Layout) -> Result<Term> {
        self.value_of_parts(self.encoder.parts(word), layout)
    }

    fn value_of_parts(&mut self, parts: &Parts, layout: &Layout) -> Result<Term> {
        let small_number =
            |bits: &[Bit]| bits.iter().rfold(0, |number, &bit| number << 1 | usize::from(self.holds(bit)));
        match (&layout.sort, &layout.shape) {
            (Sort::Bool, _) => Ok(self.holds(parts.bits[0]).into()),
            (&Sort::BitVec(width), _) => {
                Ok(BitVecValue::wrapping(number_from(&parts.bits, |bit| self.holds(bit)), width)?.into())
            }
            (Sort::Uninterpreted(sort), _) => Ok(Element::new(sort.clone(), small_number(&parts.bits)).into()),
            (_, Shape::Datatype { tag_bits, variants }) => {
                let variant =
                    variants.get(small_number(&parts.bits[..*tag_bits])).ok_or_else(|| no_value(&layout.sort))?;
                let fields = variant.fields.iter().map(|slot| self.value_of_parts(&slot.cut_from(parts), &slot.layout));
                variant.constructor.apply(fields.collect::<Result<Vec<_>>>()?)
            }
            _ => self.array_value(parts.arrays[0], layout),
        }
    }

    pub(super) fn array_value(&mut self, array: Array, layout: &Layout) -> Result<Term> {
        let mut above = Vec::new();
        let mut lowest = array;
        while !self.array_values.contains_key(&lowest)
            && let Some(beneath) = self.beneath(lowest)
        {
            above.push(std::mem::replace(&mut lowest, beneath));
        }
        let mut value = match self.array_values.get(&lowest) {
            Some(value) => value.clone(),
            None => self.root_value(lowest, layout)?,
        };
        self.array_values.insert(lowest, value.clone());
        for array in above.into_iter().rev() {
            if let Node::Store(Store { index, element, .. }) = self.encoder.theories.arrays.node(array) {
                value = self.with_entry(value, Entry { index, element }, layout)?;
            }
            self.array_values.insert(array, value.clone());
        }
        Ok(value)
    }

    fn root_value(&mut self, root: Array, layout: &Layout) -> Result<Term> {
        let Sort::Array(sort) = &layout.sort else { return Err(no_value(&layout.sort)) };
        let default = match self.encoder.theories.arrays.node(root) {
            Node::Constant(element) => Some(element),
            _ => self.tables.get(&root).and_then(|table| table.default),
        };
        let default = match default {
            Some(element) => self.value(element, layout.element())?,
            None => sort.element().default_value().ok_or_else(|| no_value(sort.element()))?,
        };
        self.with_entries_of(root, Term::apply(Op::ConstArray(sort.clone()), [default])?, layout)
    }

    /// `array` with what the unknown `root` must hold stored into it.
    pub(super) fn with_entries_of(&mut self, root: Array, array: Term, layout: &Layout) -> Result<Term> {
        let entries: Vec<Entry> = self.entries_of(root).map(|(_, entry)| entry).collect();
        entries.into_iter().try_fold(array, |array, entry| self.with_entry(array, entry, layout))
    }

    fn with_entry(&mut self, array: Term, entry: Entry, layout: &Layout) -> Result<Term> {
        let index = self.value(entry.index, layout.index())?;
        let element = self.value(entry.element, layout.element())?;
        Term::apply(Op::Store, [array, index, element])
    }
}

fn no_value(sort: &Sort) -> Error {
    Error::Invalid(format!("the built-in solver could not make a value of sort {sort}"))
}
