//! The rules for `select` and `store`, with an index of the stores so that no load walks through them.

use num_bigint::BigInt;

use super::Simplifier;
use super::sums::{Sum, numeral};
use crate::collections::HashMap;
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

/// Stores that follow each other, all at one base.
#[derive(Debug)]
struct Run {
    base: Base,
    /// The array that the first store is into.
    beneath: Term,
    /// For each offset, the stores at it in their order.
    writes: HashMap<Term, Vec<Write>>,
    length: usize,
}

#[derive(Debug)]
struct Write {
    position: usize,
    element: Term,
}

/// An array that equals the first `length` stores of a run.
#[derive(Clone, Copy, Debug)]
struct Place {
    run: usize,
    length: usize,
}

#[derive(Debug, Default)]
pub(super) struct Memories {
    runs: Vec<Run>,
    places: HashMap<Term, Place>,
}

enum Found {
    Element(Term),
    /// The array that is left when the stores at other addresses are taken off.
    Within(Term),
}

impl Memories {
    /// Notes that `result` equals `array` with `element` at `index`.
    fn note_store(&mut self, result: &Term, array: &Term, index: &Term, element: &Term) {
        if self.places.contains_key(result) {
            return;
        }
        let Address { base, offset } = Address::of(index);
        let is_end_of_run = |place: &Place| self.runs[place.run].length == place.length;
        let position = match self.places.get(array) {
            Some(place) if is_end_of_run(place) && self.runs[place.run].base == base => place.run,
            _ => {
                self.runs.push(Run { base, beneath: array.clone(), writes: HashMap::default(), length: 0 });
                self.runs.len() - 1
            }
        };
        let run = &mut self.runs[position];
        run.writes.entry(offset).or_default().push(Write { position: run.length, element: element.clone() });
        run.length += 1;
        self.places.insert(result.clone(), Place { run: position, length: run.length });
    }

    fn look_up<'a>(&'a self, mut array: &'a Term, index: &Term) -> Found {
        let address = Address::of(index);
        // Each step goes to an earlier run, so this ends.
        let mut latest_run = usize::MAX;
        while let Some(place) = self.places.get(array)
            && place.run < latest_run
            && self.runs[place.run].base == address.base
        {
            let run = &self.runs[place.run];
            let writes = run.writes.get(&address.offset).map_or(&[][..], Vec::as_slice);
            let earlier = writes.partition_point(|write| write.position < place.length);
            if let Some(last) = writes[..earlier].last() {
                return Found::Element(last.element.clone());
            }
            array = &run.beneath;
            latest_run = place.run;
        }
        Found::Within(array.clone())
    }
}

impl Simplifier {
    pub(super) fn load(&mut self, array: &Term, index: &Term) -> Option<Term> {
        let rest = match self.memories.look_up(array, index) {
            Found::Element(element) => return Some(element),
            Found::Within(rest) => rest,
        };
        if let Some(Op::ConstArray(_)) = rest.op() {
            return Some(rest.children()[0].clone());
        }
        (rest != *array).then(|| self.keep(Op::Select, [rest, index.clone()]))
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
            Found::Within(rest) if matches!(rest.op(), Some(Op::ConstArray(_))) => rest.children()[0] == *element,
            Found::Within(rest) => {
                matches!(element.operands_of(&Op::Select), Some([from, at]) if *from == rest && at == index)
            }
        }
    }
}
