//! Spreads elements along the equations that hold in a candidate, to find those that it gets wrong.

use satisfiability_core::Result;

use super::FIRST_THOROUGH_ROUND;
use super::array_equations::Disagreement;
use super::arrays::{Array, Family, Node};
use super::candidate::{Candidate, ValueId};
use crate::collections::{HashMap, IndexMap, IndexSet};
use crate::encode::{Layout, Word};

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
    pub(super) fn check_equations(&mut self, family: Family, round: u32) -> Result<Vec<Disagreement>> {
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
                disagreements.extend((!equations.is_empty()).then_some(Disagreement::At(word, equations)));
            }
            let has_other_index =
                layout.index().has_uninterpreted_part || (indices.len() as u64) < layout.index().fewest_values;
            if !self.share_default(&roots, layout)? && has_other_index {
                let equations = links.iter().map(|link| link.equation).collect();
                disagreements.push(Disagreement::Elsewhere(equations));
            }
        }
        if let Some(Disagreement::At(_, equations)) = disagreements.first_mut()
            && round >= FIRST_THOROUGH_ROUND
            && layout.array_depth == 1
        {
            let all = theories.array_equations.truths.keys().copied();
            *equations = all.filter(|equation| theories.arrays.family(equation[0]) == family).collect();
        }
        if disagreements.is_empty() { self.check_failing_equations(family) } else { Ok(disagreements) }
    }

    fn check_failing_equations(&mut self, family: Family) -> Result<Vec<Disagreement>> {
        let theories = &self.encoder.theories;
        let layout = theories.arrays.layout_of_family(family);
        let mut disagreements = Vec::new();
        for (&equation, &truth) in &theories.array_equations.truths {
            let is_in_question = theories.arrays.family(equation[0]) == family && !self.holds(truth);
            if is_in_question && !theories.array_equations.witnessed.contains(&equation) {
                self.encoder.circuit.proceed()?;
                let [left, right] = [self.array_value(equation[0], layout)?, self.array_value(equation[1], layout)?];
                // Defaults that differ do not tell arrays over an uninterpreted sort apart.
                if layout.has_uninterpreted_part || left.to_value() == right.to_value() {
                    disagreements.push(Disagreement::Nowhere(equation));
                }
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
