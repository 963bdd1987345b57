//! What an engine may offer a search beyond checks.

use crate::encode::{Abilities, Purpose};
use crate::time::Budget;
use crate::{Error, Model, Result, Solver, Term};

/// A solver, with what its engine [offers](crate::encode::Capability) beyond checks.
pub(crate) trait OwnMethods: Solver {
    fn abilities(&self) -> Abilities;

    /// What the engine makes of `formulas` for a `purpose` that it offers: one quantified formula to eliminate
    /// from, or two to interpolate between. `None` if it finds nothing.
    fn own_formula(&mut self, purpose: Purpose, formulas: &[Term], budget: &Budget) -> Result<Option<Term>>;

    /// A model of closed Horn `clauses`, which has only their functions. `None` if there is none.
    fn solve_horn(&mut self, purpose: Purpose, clauses: &[Term], budget: &Budget) -> Result<Option<Model>>;
}

/// A solver that is used for checks alone.
pub(super) struct Portable<'a>(pub(super) &'a mut dyn Solver);

impl Solver for Portable<'_> {
    crate::forward_solver!(self => self.0);
}

impl OwnMethods for Portable<'_> {
    fn abilities(&self) -> Abilities {
        Abilities::NONE
    }

    fn own_formula(&mut self, _: Purpose, _: &[Term], _: &Budget) -> Result<Option<Term>> {
        Ok(None)
    }

    fn solve_horn(&mut self, _: Purpose, _: &[Term], _: &Budget) -> Result<Option<Model>> {
        Err(Error::unsupported(&self.info().name, "Horn clauses"))
    }
}
