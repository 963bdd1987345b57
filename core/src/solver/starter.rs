//! A way to start more solvers like a given one.

use std::any::Any;
use std::sync::Arc;

use crate::{Result, Solver};

/// Starts solvers with the settings that some solver had, and no assertions. See [`Solver::starter`].
#[derive(Clone)]
pub struct Starter(Arc<dyn Fn() -> Result<Box<dyn Started>> + Send + Sync>);

/// A solver whose type can be found out again.
pub trait Started: Solver + Any {}

impl<S: Solver + Any> Started for S {}

impl Starter {
    /// One that calls `start`.
    pub fn new<S: Solver + 'static>(start: impl Fn() -> Result<S> + Send + Sync + 'static) -> Self {
        Self(Arc::new(move || Ok(Box::new(start()?))))
    }

    /// A new solver.
    pub fn start(&self) -> Result<Box<dyn Started>> {
        (self.0)()
    }
}

debug_as_name!(Starter);
