//! Equations between arrays.
//!
//! Arrays that are not equal differ at a new index. That equal ones agree is stated only for the indices at which
//! a candidate has them differ.

use satisfiability_core::Result;

use super::arrays::{Array, Family, Node};
use super::candidate::{Candidate, ValueId};
use crate::circuit::Bit;
use crate::collections::{HashMap, IndexMap, IndexSet};
use crate::encode::{Encoder, Layout, Word};

#[derive(Default)]
pub(crate) struct ArrayEquations {
    truths: IndexMap<[Array; 2], Bit>,
    /// For a number of stores into a family, an index that none of them is at.
    spare_indices: HashMap<(Family, usize), Word>,
    /// A lemma has taken it that an uninterpreted sort has more elements than are stored at. If the sort may be
    /// smaller, an unsat proves nothing.
    pub(crate) assumes_spare_element: bool,
}

/// Equations that hold in a candidate, though their arrays cannot all agree at some index.
pub(crate) struct Disagreement {
    equations: Vec<[Array; 2]>,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    At(Word),
    /// Wherever nothing is stored.
    Elsewhere,
}

/// One side of an equation, in a candidate.
struct Side {
    /// The latest element that is stored at each index.
    stored: HashMap<ValueId, Word>,
    /// The unknown or constant array beneath the stores.
    root: Array,
}

/// An equation that holds in a candidate.
struct Link {
    equation: [Array; 2],
    sides: [Side; 2],
}

/// What a side has at an index.
#[derive(Clone, Copy)]
enum Cell {
    Known(Word),
    /// Whatever this unknown array has there, which no read has settled.
    Open(Array),
}

/// Classes of arrays, by union-find.
#[derive(Default)]
struct Classes(HashMap<Array, Array>);

impl Classes {
    fn leader(&mut self, array: Array) -> Array {
        let mut leader = array;
        while let Some(&parent) = self.0.get(&leader) {
            leader = parent;
        }
        let mut member = array;
        while member != leader {
            member = self.0.insert(member, leader).unwrap_or(leader);
        }
        leader
    }

    fn join(&mut self, left: Array, right: Array) {
        let (left, right) = (self.leader(left), self.leader(right));
        if left != right {
            self.0.insert(left, right);
        }
    }
}

impl Candidate<'_> {
    /// Also notes what the equations say of the unknown arrays, after [`Candidate::check_reads`] has.
    pub(super) fn check_equations(&mut self, family: Family) -> Result<Vec<Disagreement>> {
        let theories = &self.encoder.theories;
        let layout = theories.arrays.layout_of_family(family);
        let mut links = Vec::new();
        let mut index_words = HashMap::default();
        let mut classes = Classes::default();
        for (&equation, &truth) in &theories.array_equations.truths {
            if theories.arrays.family(equation[0]) == family && self.holds(truth) {
                self.encoder.circuit.proceed()?;
                let sides = [self.side(equation[0], &mut index_words)?, self.side(equation[1], &mut index_words)?];
                classes.join(sides[0].root, sides[1].root);
                links.push(Link { equation, sides });
            }
        }
        let mut networks: IndexMap<Array, Vec<Link>> = IndexMap::default();
        for link in links {
            networks.entry(classes.leader(link.sides[0].root)).or_default().push(link);
        }
        let mut disagreements = Vec::new();
        for links in networks.values() {
            let roots: IndexSet<Array> = links.iter().flat_map(|link| &link.sides).map(|side| side.root).collect();
            let indices = self.indices_of(links, &roots, &index_words);
            for (&value, &word) in &indices {
                self.encoder.circuit.proceed()?;
                let equations = self.disagreeing_at(value, word, links, layout)?;
                disagreements
                    .extend((!equations.is_empty()).then_some(Disagreement { equations, place: Place::At(word) }));
            }
            let has_other_index =
                layout.index().has_uninterpreted_part || (indices.len() as u64) < layout.index().fewest_values;
            if !self.share_default(&roots, layout)? && has_other_index {
                let equations = links.iter().map(|link| link.equation).collect();
                disagreements.push(Disagreement { equations, place: Place::Elsewhere });
            }
        }
        Ok(disagreements)
    }

    /// Also notes a word for each index that is stored at.
    fn side(&mut self, array: Array, index_words: &mut HashMap<ValueId, Word>) -> Result<Side> {
        let layout = self.encoder.theories.arrays.layout(array);
        let (stores, root) = self.stores_and_root(array);
        let mut stored = HashMap::default();
        for store in stores {
            let index_value = self.identify(store.index, layout.index())?;
            stored.entry(index_value).or_insert(store.element);
            index_words.entry(index_value).or_insert(store.index);
        }
        Ok(Side { stored, root })
    }

    /// The indices at which something is stored in or read from the arrays of `links`, each with a word.
    fn indices_of(
        &self,
        links: &[Link],
        roots: &IndexSet<Array>,
        index_words: &HashMap<ValueId, Word>,
    ) -> IndexMap<ValueId, Word> {
        let stored_at = links.iter().flat_map(|link| &link.sides).flat_map(|side| side.stored.keys());
        let mut indices: IndexMap<ValueId, Word> = stored_at.map(|value| (*value, index_words[value])).collect();
        indices.extend(roots.iter().flat_map(|&root| self.entries_of(root)).map(|(value, entry)| (value, entry.index)));
        indices.sort_unstable_keys();
        indices
    }

    fn cell(&self, side: &Side, index: ValueId) -> Cell {
        match (side.stored.get(&index), self.encoder.theories.arrays.node(side.root)) {
            (Some(&element), _) | (None, Node::Constant(element)) => Cell::Known(element),
            _ => self.element_of(side.root, index).map_or(Cell::Open(side.root), Cell::Known),
        }
    }

    /// Fills the open cells at one index from the known ones, and gives the equations that stand in the way.
    fn disagreeing_at(
        &mut self,
        index: ValueId,
        word: Word,
        links: &[Link],
        layout: &Layout,
    ) -> Result<Vec<[Array; 2]>> {
        let cells: Vec<[Cell; 2]> =
            links.iter().map(|link| link.sides.each_ref().map(|side| self.cell(side, index))).collect();
        let mut classes = Classes::default();
        for pair in &cells {
            if let [Cell::Open(left), Cell::Open(right)] = *pair {
                classes.join(left, right);
            }
        }
        let mut elements = HashMap::default();
        let mut torn_classes = IndexSet::default();
        for pair in &cells {
            if let [Cell::Known(element), Cell::Open(root)] | [Cell::Open(root), Cell::Known(element)] = *pair {
                let leader = classes.leader(root);
                if !self.are_equal(element, *elements.entry(leader).or_insert(element), layout.element())? {
                    torn_classes.insert(leader);
                }
            }
        }
        let mut disagreeing = Vec::new();
        for (link, pair) in links.iter().zip(cells) {
            let disagrees = match pair {
                [Cell::Known(left), Cell::Known(right)] => !self.are_equal(left, right, layout.element())?,
                [Cell::Open(root), _] | [_, Cell::Open(root)] => torn_classes.contains(&classes.leader(root)),
            };
            disagreeing.extend(disagrees.then_some(link.equation));
            for cell in pair {
                if let Cell::Open(root) = cell
                    && let Some(&element) = elements.get(&classes.leader(root))
                {
                    self.note_element(root, index, word, element);
                }
            }
        }
        Ok(disagreeing)
    }

    /// Gives the unknown `roots` the element of the constant ones as their default. False if those differ.
    fn share_default(&mut self, roots: &IndexSet<Array>, layout: &Layout) -> Result<bool> {
        let arrays = &self.encoder.theories.arrays;
        let mut constants = roots
            .iter()
            .filter_map(|&root| if let Node::Constant(element) = arrays.node(root) { Some(element) } else { None });
        let Some(default) = constants.next() else { return Ok(true) };
        for &root in roots {
            self.note_default(root, default);
        }
        for other in constants {
            if !self.are_equal(default, other, layout.element())? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Encoder {
    pub(crate) fn equal_arrays(&mut self, left: Array, right: Array) -> Result<Bit> {
        if left == right {
            return Ok(Bit::TRUE);
        }
        let equation = [left.min(right), left.max(right)];
        if let Some(&truth) = self.theories.array_equations.truths.get(&equation) {
            return Ok(truth);
        }
        let truth = self.circuit.input(false);
        self.theories.array_equations.truths.insert(equation, truth);
        let witness = self.fresh(&self.theories.arrays.layout(left).index().clone())?;
        let agree = self.agree_at(equation, witness)?;
        self.add_axiom(agree, truth);
        self.add_axiom(truth, agree);
        Ok(truth)
    }

    fn agree_at(&mut self, [left, right]: [Array; 2], index: Word) -> Result<Bit> {
        let (left, right) = (self.select(left, index)?, self.select(right, index)?);
        self.equal(left, right)
    }

    pub(super) fn repair_equations(&mut self, Disagreement { equations, place }: Disagreement) -> Result<()> {
        let indices = match place {
            Place::At(index) => vec![index],
            Place::Elsewhere => self.indices_beside_stores(self.theories.arrays.family(equations[0][0]))?,
        };
        for equation in equations {
            for &index in &indices {
                let agree = self.agree_at(equation, index)?;
                self.add_axiom(self.theories.array_equations.truths[&equation], agree);
            }
        }
        Ok(())
    }

    /// Indices of which one is not stored at, if any index is not.
    fn indices_beside_stores(&mut self, family: Family) -> Result<Vec<Word>> {
        let layout = self.theories.arrays.layout_of_family(family).index().clone();
        let stored_at: IndexSet<Word> =
            self.theories.arrays.stores_of_family(family).map(|store| store.index).collect();
        if stored_at.len() as u64 >= layout.fewest_values {
            if !layout.has_uninterpreted_part {
                return (0..layout.fewest_values).map(|number| self.numbered_value(&layout, number)).collect();
            }
            self.theories.array_equations.assumes_spare_element = true;
        }
        if let Some(&spare) = self.theories.array_equations.spare_indices.get(&(family, stored_at.len())) {
            return Ok(vec![spare]);
        }
        let spare = self.fresh(&layout)?;
        self.theories.array_equations.spare_indices.insert((family, stored_at.len()), spare);
        for index in stored_at {
            let is_stored_at = self.equal(spare, index)?;
            self.add_axiom(Bit::TRUE, !is_stored_at);
        }
        Ok(vec![spare])
    }
}
