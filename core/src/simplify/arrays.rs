//! The rules for `select` and `store`, with an index of the stores so that no load walks through them.

use std::hash::RandomState;
use std::sync::Arc;

use num_bigint::BigInt;
use rpds::HashTrieMapSync;

use super::Simplifier;
use super::sums::Sum;
use crate::collections::HashMap;
use crate::op::numeral;
use crate::{Op, Sort, Term};

/// An index as a sum of unknown terms and a constant. Two with one base are equal just if their offsets are.
struct Address {
    base: Base,
    offset: Term,
}

/// The factor of each unknown term.
type Base = HashMap<Term, BigInt>;

impl Address {
    fn of(index: &Term) -> Self {
        if index.is_plain_value() {
            return Self { base: Base::default(), offset: index.clone() };
        }
        if !matches!(index.sort(), Sort::Int | Sort::Real | Sort::BitVec(_)) {
            return Self { base: Base::from_iter([(index.clone(), 1.into())]), offset: index.clone() };
        }
        let sum = Sum::of(index);
        let base = sum.multiples.into_iter().map(|multiple| (multiple.term, multiple.factor)).collect();
        Self { base, offset: numeral(sum.constant, index.sort()) }
    }
}

/// What the latest stores into an array, all at one base, have put there.
#[derive(Clone, Debug)]
struct Contents {
    base: Arc<Base>,
    /// By offset. Arrays that come from each other share most of it.
    elements: HashTrieMapSync<Term, Term>,
    /// The array that the first of those stores is into.
    beneath: Term,
}

/// A store copies one node on each level of the map, so small nodes save memory.
const MAP_DEGREE: u8 = 8;

#[derive(Debug, Default)]
pub(super) struct Memories(HashMap<Term, Contents>);

enum Found {
    Element(Term),
    /// The array that is left when the stores at other addresses are taken off.
    Within(Term),
}

impl Found {
    fn in_array(array: &Term) -> Self {
        match array.op() {
            Some(Op::ConstArray(_)) => Self::Element(array.children()[0].clone()),
            _ => Self::Within(array.clone()),
        }
    }
}

impl Memories {
    /// Notes that `result` equals `array` with `element` at `index`.
    fn note_store(&mut self, result: &Term, array: &Term, index: &Term, element: &Term) {
        let Address { base, offset } = Address::of(index);
        let mut contents = match self.0.get(array) {
            Some(earlier) if *earlier.base == base => earlier.clone(),
            _ => Contents {
                base: Arc::new(base),
                elements: HashTrieMapSync::new_with_hasher_and_degree_and_ptr_kind(RandomState::new(), MAP_DEGREE),
                beneath: array.clone(),
            },
        };
        contents.elements.insert_mut(offset, element.clone());
        self.0.entry(result.clone()).or_insert(contents);
    }

    fn look_up(&self, array: &Term, index: &Term) -> Found {
        let Some(contents) = self.0.get(array) else { return Found::in_array(array) };
        let address = Address::of(index);
        if *contents.base != address.base {
            return Found::in_array(array);
        }
        match contents.elements.get(&address.offset) {
            Some(element) => Found::Element(element.clone()),
            None => Found::in_array(&contents.beneath),
        }
    }
}

impl Simplifier {
    pub(super) fn load(&mut self, array: &Term, index: &Term) -> Option<Term> {
        match self.memories.look_up(array, index) {
            Found::Element(element) => Some(element),
            Found::Within(rest) => (rest != *array).then(|| self.keep(Op::Select, [rest, index.clone()])),
        }
    }

    /// Drops a store that changes nothing, and one that the next overwrites.
    pub(super) fn store(&mut self, whole: &Term, array: &Term, index: &Term, element: &Term) -> Option<Term> {
        if self.holds(array, index, element) {
            return Some(array.clone());
        }
        let result = match array.operands_of(&Op::Store) {
            Some([inner, earlier, _]) if earlier == index => {
                self.keep(Op::Store, [inner, index, element].map(Term::clone))
            }
            _ => whole.clone(),
        };
        self.memories.note_store(&result, array, index, element);
        Some(result)
    }

    /// Whether `array` is known to have `element` at `index`.
    fn holds(&self, array: &Term, index: &Term, element: &Term) -> bool {
        match self.memories.look_up(array, index) {
            Found::Element(held) => held == *element,
            Found::Within(rest) => {
                matches!(element.operands_of(&Op::Select), Some([from, at]) if *from == rest && at == index)
            }
        }
    }
}
