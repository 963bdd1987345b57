use std::ops::{Deref, DerefMut};

use crate::{Result, Solver};

/// A solver with an open scope, which is popped on drop. See [`SolverExt::scope`](crate::SolverExt::scope).
#[derive(Debug)]
#[must_use = "the scope is popped when this is dropped"]
pub struct Scope<'s, S: Solver + ?Sized> {
    solver: &'s mut S,
    outer_depth: usize,
}

impl<'s, S: Solver + ?Sized> Scope<'s, S> {
    pub(crate) fn open(solver: &'s mut S) -> Result<Self> {
        let outer_depth = solver.depth();
        solver.push()?;
        Ok(Self { solver, outer_depth })
    }
}

impl<S: Solver + ?Sized> Deref for Scope<'_, S> {
    type Target = S;
    fn deref(&self) -> &S {
        self.solver
    }
}

impl<S: Solver + ?Sized> DerefMut for Scope<'_, S> {
    fn deref_mut(&mut self) -> &mut S {
        self.solver
    }
}

impl<S: Solver + ?Sized> Solver for Scope<'_, S> {
    crate::forward_solver!(self => self.solver);
}

/// Also pops the scopes that were opened inside this one and left open.
impl<S: Solver + ?Sized> Drop for Scope<'_, S> {
    fn drop(&mut self) {
        for _ in self.outer_depth..self.solver.depth() {
            let _ = self.solver.pop();
        }
    }
}
