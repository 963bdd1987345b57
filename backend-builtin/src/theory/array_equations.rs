//! Equations between arrays.
//!
//! That equal arrays agree is stated only for the indices at which a candidate has them differ. That others differ at
//! some new index is stated only if a candidate has them agree everywhere.

use satisfiability_core::Result;

use super::arrays::{Array, Family};
use crate::circuit::Bit;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::encode::{Encoder, Word};

#[derive(Default)]
pub(super) struct ArrayEquations {
    pub(super) truths: IndexMap<[Array; 2], Bit>,
    /// Those that have an index at which their arrays differ if they do at all.
    pub(super) witnessed: HashSet<[Array; 2]>,
    /// For a number of stores into a family, an index that none of them is at.
    pub(super) spare_indices: HashMap<(Family, usize), Word>,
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
        if self.has_few_indices(left, 0) {
            return self.agree_at_all(equation);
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
        let truths = &self.theories.array_equations.truths;
        let equations: Vec<usize> =
            disagreement.equations().iter().filter_map(|equation| truths.get_index_of(equation)).collect();
        let mut each = equations.iter().copied();
        match disagreement {
            _ if self.has_few_indices(disagreement.equations()[0][0], round) => {
                each.try_for_each(|equation| self.state_listed_equation(equation))
            }
            Disagreement::At(index, _) => each.try_for_each(|equation| self.state_agreement(equation, index)),
            Disagreement::Elsewhere(_) => self.state_agreement_beside_stores(&equations),
            Disagreement::Nowhere(equation) => {
                self.theories.array_equations.witnessed.insert(equation);
                self.state_extensionality(equations[0])
            }
        }
    }
}
