//! Linear constraints on how far the numbers of a model can move while the formulas stay true.
//!
//! Unknowns stand for changes, so the model itself is the origin. A strict bound is taken for a weak
//! one, which leaves the infimum of a cost as it is.

use super::simplex::{Constraint, Form, Program};
use crate::collections::{HashSet, IndexSet};
use crate::{BigRational, Bool, Model, Sort, Term, and};

pub(super) struct Region {
    /// Variables, applications and rounded quotients, each of which is an integer or a real.
    pub(super) unknowns: IndexSet<Term>,
    pub(super) constraints: Vec<Constraint>,
    pub(super) cost: Form,
    pub(super) fixed: HashSet<usize>,
    /// The formulas say no more of numbers than the constraints do, and no less.
    pub(super) has_all_models: bool,
}

impl Region {
    pub(super) fn is_integer(&self, unknown: usize) -> bool {
        *self.unknowns[unknown].sort() == Sort::Int
    }

    /// The linear program in which only the unknowns that `may_move` do.
    pub(super) fn program(&self, may_move: impl Fn(usize) -> bool) -> Program {
        let is_free = |unknown: usize| may_move(unknown) && !self.fixed.contains(&unknown);
        Program::new(&self.cost, &self.constraints, is_free)
    }

    /// The formula that unknowns have these `changes` from `model`, unless an integer would be a fraction.
    pub(super) fn point(&self, model: &Model, changes: &[(usize, BigRational)]) -> Option<Bool> {
        let terms: Vec<Term> = changes.iter().map(|(unknown, _)| self.unknowns[*unknown].clone()).collect();
        let mut equations = Vec::new();
        for ((unknown, change), start) in changes.iter().zip(model.eval(&terms).ok()?) {
            let number = BigRational::try_from(start).ok()? + change;
            let value = match self.is_integer(*unknown) {
                true => Term::from(number.is_integer().then(|| number.to_integer())?),
                false => Term::from(number),
            };
            equations.push(self.unknowns[*unknown].equals(value));
        }
        Some(and(equations))
    }
}
