//! The solver that comes with [`satisfiability`](https://docs.rs/satisfiability).
//!
//! It decides Booleans, counts, bit-vectors, arrays, uninterpreted functions and sorts, and datatypes that are not
//! recursive. It turns them into clauses, and a SAT solver does the search.

mod circuit;
mod clauses;
mod collections;
mod effort;
mod encode;
mod engine;
mod limits;
mod model;
mod plain_clauses;
mod problem;
mod rewrite;
mod sat;
mod settings;
mod theory;

use satisfiability_core::backend::native::Host;
use satisfiability_core::backend::{Driver, Starter};
use satisfiability_core::{Config, Result, Solver};

use crate::engine::BuiltinEngine;

/// Z3 has every theory that this solver lacks.
const ALTERNATIVE: &str = "Z3 does, and `pip install z3-solver` installs it";

macro_rules! solver {
    ($(#[$attribute:meta])* $name:ident on $sat_solver:ty) => {
        $(#[$attribute])*
        #[derive(Debug)]
        pub struct $name(Box<Driver<Host<BuiltinEngine<$sat_solver>>>>);

        impl $name {
            /// A solver with no assertions. Its options are `memory-limit`, `random-seed` and `easy-conflicts`.
            pub fn start(config: &Config) -> Result<Self> {
                Ok(Self(Box::new(Host::driver(config)?)))
            }
        }

        impl Solver for $name {
            satisfiability_core::forward_solver!(self => self.0, except starter);

            fn starter(&self) -> Option<Starter> {
                Some(self.0.starter_from(Self::start))
            }
        }
    };
}

solver! {
    /// The built-in solver, in pure Rust.
    BuiltinSolver on sat::Batsat
}

#[cfg(feature = "cadical")]
solver! {
    /// The built-in solver, with CaDiCaL for hard searches.
    CadicalSolver on sat::Relay
}
