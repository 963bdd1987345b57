//! Sees arrays and functions as tables, whose cells are the reads and calls at constants.

use super::range::{Range, Small};
use super::shapes::is_integer;
use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::{Op, Term};

/// A read that may hit more cells than this is not spelled out.
const MOST_CELLS: usize = 4096;

/// Definitions may go round in a circle.
const MOST_DEFINITIONS: usize = 64;

/// What a read through more stores than this may give is not listed.
const MOST_STORES: usize = 256;

/// A call of a function, or a read of an array. Reads of nested arrays count as one with several indices.
pub(super) struct Access<'t> {
    term: &'t Term,
    /// `None` for a call.
    array: Option<&'t Term>,
    pub(super) indices: Vec<&'t Term>,
}

/// The cell of a table at some values of the indices.
pub(super) struct Cell {
    pub(super) position: Vec<Small>,
    pub(super) content: Term,
}

impl<'t> Access<'t> {
    pub(super) fn of(term: &'t Term) -> Option<Self> {
        if let Op::Call(_) = term.op()? {
            return Some(Self { term, array: None, indices: term.children().iter().collect() });
        }
        let mut array = term;
        let mut indices = Vec::new();
        while let Some([inner, index]) = array.operands_of(&Op::Select) {
            indices.insert(0, index);
            array = inner;
        }
        (!indices.is_empty()).then_some(Self { term, array: Some(array), indices })
    }

    /// The indices that choose a cell, if they are all integers.
    pub(super) fn open_indices(&self) -> Option<Vec<&'t Term>> {
        let open: Vec<&Term> = self.indices.iter().copied().filter(|index| !index.is_value()).collect();
        open.iter().all(|index| is_integer(index)).then_some(open)
    }

    /// Whether it is a cell of an array variable or a function itself.
    pub(super) fn is_own_cell(&self) -> bool {
        self.indices.iter().all(|index| index.is_plain_value())
            && self.array.is_none_or(|array| array.is_variable() && self.indices.len() == 1)
    }
}

/// The array variables that are asserted to equal some term, each with the depth of that assertion.
#[derive(Debug, Default)]
pub(super) struct Tables {
    definitions: ScopedMap<Term, (Term, usize)>,
}

/// The stores at constants on top of an array.
struct Entries {
    elements: HashMap<Term, Term>,
    beneath: Term,
}

impl Tables {
    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.definitions.follow(change);
    }

    /// Takes note of an asserted equation between arrays, and tells whether it defines one.
    pub(super) fn define(&mut self, sides: [&Term; 2], depth: usize) -> bool {
        let is_open = |[variable, _]: &[&Term; 2]| variable.is_variable() && !self.definitions.contains(*variable);
        let Some([variable, array]) = [sides, [sides[1], sides[0]]].into_iter().find(is_open) else { return false };
        self.definitions.insert(variable.clone(), (array.clone(), depth));
        true
    }

    /// The indices and elements of the stores that `passes` lets through, from the last, and the array beneath them.
    fn stores<'a>(
        &'a self,
        top: &'a Term,
        depth: usize,
        passes: impl Fn(&Term) -> bool,
    ) -> (Vec<[&'a Term; 2]>, &'a Term) {
        let mut stores = Vec::new();
        let mut array = top;
        for _ in 0..MOST_DEFINITIONS {
            while let Some([inner, index, element]) = array.operands_of(&Op::Store).filter(|parts| passes(&parts[1])) {
                stores.push([index, element]);
                array = inner;
            }
            match self.definitions.get(array) {
                Some((definition, made_at)) if *made_at <= depth => array = definition,
                _ => return (stores, array),
            }
        }
        (Vec::new(), top)
    }

    /// The cells that `access` may hit if its open indices are in `ranges`, by the definitions of the scopes up to
    /// `depth`. `None` if they are too many, or if it is a cell itself.
    pub(super) fn cells(&self, access: &Access<'_>, ranges: &[Range], depth: usize) -> Option<Vec<Cell>> {
        let count = ranges.iter().try_fold(1_usize, |count, range| count.checked_mul(range.count()?))?;
        if count > MOST_CELLS {
            return None;
        }
        let mut positions = vec![Vec::new()];
        for range in ranges {
            let values = range.values()?;
            let extend =
                |start: &Vec<Small>| values.iter().map(|&value| [start, &[value][..]].concat()).collect::<Vec<_>>();
            positions = positions.iter().flat_map(extend).collect();
        }
        let mut known = HashMap::default();
        let cell_at = |position: Vec<Small>| {
            let mut values = position.iter().map(|&value| Term::from(value));
            let indices = access
                .indices
                .iter()
                .filter_map(|&index| if index.is_value() { Some(index.clone()) } else { values.next() });
            let content = match access.array {
                Some(array) => {
                    indices.fold(array.clone(), |array, index| self.element(array, index, depth, &mut known))
                }
                None => access.term.rebuild(&indices.collect::<Vec<Term>>()),
            };
            Cell { position, content }
        };
        let cells: Vec<Cell> = positions.into_iter().map(cell_at).collect();
        cells.iter().all(|cell| cell.content != *access.term).then_some(cells)
    }

    fn element(&self, array: Term, index: Term, depth: usize, known: &mut HashMap<Term, Entries>) -> Term {
        if !index.is_plain_value() {
            return Term::binary(Op::Select, array, index);
        }
        let entries = known.entry(array).or_insert_with_key(|array| {
            let (stores, beneath) = self.stores(array, depth, Term::is_plain_value);
            let elements = stores.into_iter().rev().map(|[index, element]| (index.clone(), element.clone()));
            Entries { elements: elements.collect(), beneath: beneath.clone() }
        });
        entries.elements.get(&index).cloned().unwrap_or_else(|| read_of(&entries.beneath, index))
    }

    /// Terms of which `read` equals one, whatever its index. `None` unless it reads stores.
    pub(super) fn sources(&self, read: &Term, depth: usize) -> Option<Vec<Term>> {
        let [array, index] = read.operands_of(&Op::Select)? else { return None };
        if let Some([_, then, otherwise]) = array.operands_of(&Op::Ite) {
            return Some(vec![read_of(then, index.clone()), read_of(otherwise, index.clone())]);
        }
        let (stores, beneath) = self.stores(array, depth, |_| true);
        let elements = stores.iter().map(|[_, element]| (*element).clone());
        (beneath != array && stores.len() <= MOST_STORES)
            .then(|| elements.chain([read_of(beneath, index.clone())]).collect())
    }
}

fn read_of(array: &Term, index: Term) -> Term {
    match array.op() {
        Some(Op::ConstArray(_)) => array.children()[0].clone(),
        _ => Term::binary(Op::Select, array.clone(), index),
    }
}
