//! Adds every lemma that a search could come to need, for a SAT solver that cannot ask for more.

use satisfiability_core::Result;

use super::array_reads::Read;
use super::arrays::{Array, Family, Node};
use crate::collections::{HashMap, HashSet, IndexMap, IndexSet};
use crate::encode::{Encoder, Word};
use crate::limits::give_up;

/// What has its lemmas so far.
#[derive(Default)]
struct Progress {
    read_count: usize,
    /// The indices at which the arrays of each sort are read or stored into.
    indices: HashMap<Family, IndexSet<Word>>,
    /// Those at which each unknown array is read.
    indices_of_unknown: HashMap<Array, Vec<Word>>,
    array_count: usize,
    /// The sorts that have a constant array.
    with_constants: HashSet<Family>,
    /// For each equation of arrays, at how many of the indices of its sort.
    agreements: Vec<usize>,
}

impl Encoder {
    /// After this, the inputs under which the axioms hold are those of models.
    pub(crate) fn saturate(&mut self) -> Result<()> {
        if !self.theories.lambda_equations.is_empty() {
            return Err(give_up("an equation with a lambda has too many indices to be written as clauses"));
        }
        self.saturate_functions()?;
        self.saturate_distinctions()?;
        // A lemma may read at new indices, and compare arrays of the sorts inside, of which there are ever fewer.
        let mut progress = Progress::default();
        loop {
            self.saturate_reads(&mut progress)?;
            let axiom_count = self.axioms.len();
            self.saturate_equations(&mut progress)?;
            let is_closed = self.axioms.len() == axiom_count
                && self.theories.reads.numbered(progress.read_count).is_none()
                && self.theories.array_equations.truths.len() == progress.agreements.len();
            if is_closed {
                break;
            }
        }
        if self.theories.spare_element_guard().is_some() {
            return Err(give_up(super::SIZE_OF_A_SORT));
        }
        let mut position = 0;
        while position < self.theories.wide_operations.len() {
            self.state_wide_operation(position)?;
            position += 1;
        }
        Ok(())
    }

    fn saturate_functions(&mut self) -> Result<()> {
        let mut function = 0;
        while let Some(count) = self.theories.functions.calls(function).map(IndexMap::len) {
            for calls in pairs_below(count) {
                self.circuit.proceed()?;
                self.state_congruence(function, calls)?;
            }
            function += 1;
        }
        Ok(())
    }

    fn saturate_distinctions(&mut self) -> Result<()> {
        for distinction in 0..self.theories.distinctions.len() {
            self.state_repetition(distinction)?;
            for pair in pairs_below(self.theories.distinctions[distinction].words.len()) {
                self.state_difference(distinction, pair)?;
            }
        }
        Ok(())
    }

    fn saturate_reads(&mut self, progress: &mut Progress) -> Result<()> {
        while let Some(read @ Read { array, index }) = self.theories.reads.numbered(progress.read_count) {
            self.circuit.proceed()?;
            progress.read_count += 1;
            progress.indices.entry(self.theories.arrays.family(array)).or_default().insert(index);
            if self.theories.arrays.node(array) != Node::Unknown {
                self.state_unfolding(read, usize::MAX)?;
                continue;
            }
            let earlier_indices = progress.indices_of_unknown.entry(array).or_default();
            for &earlier in earlier_indices.iter() {
                self.state_read_congruence(array, [earlier, index])?;
            }
            earlier_indices.push(index);
        }
        Ok(())
    }

    fn saturate_equations(&mut self, progress: &mut Progress) -> Result<()> {
        let arrays = &self.theories.arrays;
        for array in (progress.array_count..arrays.count()).map(|number| Array(number as u32)) {
            match arrays.node(array) {
                Node::Store(store) => {
                    progress.indices.entry(arrays.family(array)).or_default().insert(store.index);
                }
                Node::Constant(_) => {
                    progress.with_constants.insert(arrays.family(array));
                }
                Node::Unknown | Node::Choice { .. } => {}
            }
        }
        progress.array_count = arrays.count();
        let mut beside_stores: IndexMap<Family, Vec<usize>> = IndexMap::default();
        for equation in 0..self.theories.array_equations.truths.len() {
            if equation == progress.agreements.len() {
                self.state_extensionality(equation)?;
                progress.agreements.push(0);
            }
            let ([array, _], _) = self.array_equation(equation);
            let family = self.theories.arrays.family(array);
            let indices = progress.indices.entry(family).or_default();
            for &index in &indices[progress.agreements[equation]..] {
                self.state_agreement(equation, index)?;
            }
            progress.agreements[equation] = indices.len();
            if progress.with_constants.contains(&family) {
                beside_stores.entry(family).or_default().push(equation);
            }
        }
        beside_stores.values().try_for_each(|equations| self.state_agreement_beside_stores(equations))
    }
}

fn pairs_below(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(|later| (0..later).map(move |earlier| [earlier, later]))
}
