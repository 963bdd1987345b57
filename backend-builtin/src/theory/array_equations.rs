//! Equations between arrays.
//!
//! That equal arrays agree is stated only for the indices at which a candidate has them differ. That others differ at
//! some new index is stated only if a candidate has them agree everywhere.

use satisfiability_core::Result;

use super::arrays::{Array, Family};
use crate::circuit::Bit;
use crate::collections::{HashMap, HashSet, IndexMap, IndexSet};
use crate::encode::{Encoder, Word};

#[derive(Default)]
pub(super) struct ArrayEquations {
    pub(super) truths: IndexMap<[Array; 2], Bit>,
    /// Those that have an index at which their arrays differ if they do at all.
    pub(super) witnessed: HashSet<[Array; 2]>,
    /// For a number of stores into a family, an index that none of them is at.
    spare_indices: HashMap<(Family, usize), Word>,
    /// The assumption that uninterpreted sorts have more elements than are stored at. They may be smaller, so an
    /// unsat that needs it proves nothing.
    pub(super) spare_element_guard: Option<Bit>,
}

pub(crate) enum Disagreement {
    /// These hold in a candidate, though their arrays cannot all agree at the index.
    At(Word, Vec<[Array; 2]>),
    /// The same, wherever nothing is stored.
    Elsewhere(Vec<[Array; 2]>),
    /// It fails in a candidate, though its arrays are the same.
    Nowhere([Array; 2]),
}

impl Disagreement {
    fn equations(&self) -> &[[Array; 2]] {
        match self {
            Self::At(_, equations) | Self::Elsewhere(equations) => equations,
            Self::Nowhere(equation) => std::slice::from_ref(equation),
        }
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
        if let Some(indices) = self.listed_indices(left, 0)? {
            return self.agree_at_all(equation, &indices);
        }
        let truth = self.circuit.input(false);
        self.theories.array_equations.truths.insert(equation, truth);
        Ok(truth)
    }

    pub(super) fn agree_at(&mut self, [left, right]: [Array; 2], index: Word) -> Result<Bit> {
        let (left, right) = (self.select(left, index)?, self.select(right, index)?);
        self.equal(left, right)
    }

    pub(super) fn repair_equations(&mut self, disagreement: Disagreement, round: u32) -> Result<()> {
        if let Some(indices) = self.listed_indices(disagreement.equations()[0][0], round)? {
            for &equation in disagreement.equations() {
                let (truth, agree) =
                    (self.theories.array_equations.truths[&equation], self.agree_at_all(equation, &indices)?);
                self.add_axiom(truth, agree);
                self.add_axiom(agree, truth);
            }
            return Ok(());
        }
        let (indices, equations) = match disagreement {
            Disagreement::At(index, equations) => (vec![index], equations),
            Disagreement::Elsewhere(equations) => {
                (self.indices_beside_stores(self.theories.arrays.family(equations[0][0]))?, equations)
            }
            Disagreement::Nowhere(equation) => return self.add_witness(equation),
        };
        for equation in equations {
            for &index in &indices {
                let agree = self.agree_at(equation, index)?;
                self.add_axiom(self.theories.array_equations.truths[&equation], agree);
            }
        }
        Ok(())
    }

    fn add_witness(&mut self, equation: [Array; 2]) -> Result<()> {
        let witness = self.fresh(&self.theories.arrays.layout(equation[0]).index().clone())?;
        let agree = self.agree_at(equation, witness)?;
        self.add_axiom(agree, self.theories.array_equations.truths[&equation]);
        self.theories.array_equations.witnessed.insert(equation);
        Ok(())
    }

    /// Indices of which one is not stored at, if any index is not.
    fn indices_beside_stores(&mut self, family: Family) -> Result<Vec<Word>> {
        let layout = self.theories.arrays.layout_of_family(family).index().clone();
        let stored_at: IndexSet<Word> =
            self.theories.arrays.stores_of_family(family).map(|store| store.index).collect();
        let mut has_spare = Bit::TRUE;
        if stored_at.len() as u64 >= layout.fewest_values {
            if !layout.has_uninterpreted_part {
                return self.all_values(&layout);
            }
            let guard = &mut self.theories.array_equations.spare_element_guard;
            has_spare = *guard.get_or_insert_with(|| self.circuit.input(true));
        }
        if let Some(&spare) = self.theories.array_equations.spare_indices.get(&(family, stored_at.len())) {
            return Ok(vec![spare]);
        }
        let spare = self.fresh(&layout)?;
        self.theories.array_equations.spare_indices.insert((family, stored_at.len()), spare);
        for index in stored_at {
            let is_stored_at = self.equal(spare, index)?;
            self.add_axiom(has_spare, !is_stored_at);
        }
        Ok(vec![spare])
    }
}
