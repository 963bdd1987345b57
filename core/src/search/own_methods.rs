//! What an engine may offer a search beyond checks.

use crate::encode::{Abilities, Purpose};
use crate::time::Budget;
use crate::{Model, Result, Solver, Term};

/// A solver, with what its engine [offers](crate::encode::Capability) beyond checks.
pub(crate) trait OwnMethods: Solver {
    fn abilities(&self) -> Abilities {
        Abilities::NONE
    }

    /// What the engine makes of `formulas` for a `purpose` that it offers: one quantified formula to eliminate
    /// from, or two to interpolate between. `None` if it finds nothing.
    fn own_formula(&mut self, _purpose: Purpose, _formulas: &[Term], _budget: &Budget) -> Result<Option<Term>> {
        Ok(None)
    }

    /// A model of closed Horn `clauses`, which has only their functions. `None` if there is none.
    fn solve_horn(&mut self, _purpose: Purpose, _clauses: &[Term], _budget: &Budget) -> Result<Option<Model>> {
        Err(self.info().lack("Horn clauses"))
    }
}

/// A solver that is used for checks alone.
pub(super) struct Portable<'a>(pub(super) &'a mut dyn Solver);

impl Solver for Portable<'_> {
    crate::forward_solver!(self => self.0);
}

impl OwnMethods for Portable<'_> {}
