//! The solver that comes with [`satisfiability`](https://docs.rs/satisfiability).
//!
//! It decides Booleans, counts, bit-vectors, arrays, uninterpreted functions and sorts, and datatypes that are not
//! recursive, and so the integers that the driver encodes as those. It turns them into clauses, and a SAT solver does
//! the search.

mod assertions;
mod certificate;
mod circuit;
mod clauses;
mod collections;
mod dimacs;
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
use satisfiability_core::backend::{Driver, Helper, Starter};
use satisfiability_core::{Config, OptionValue, Result, Solver};

pub use crate::certificate::{Certificate, Certifier, Certify};
pub use crate::dimacs::Dimacs;
use crate::engine::BuiltinEngine;

/// An attempt that nobody has asked for must not take much of the program's own memory.
const MEBIBYTES_OF_HELPER: u64 = 1024;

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

impl BuiltinSolver {
    /// This solver as one that takes the second attempts of another, within `memory_bytes` if that has a limit.
    #[doc(hidden)]
    pub fn helper(seed: Option<u32>, memory_bytes: Option<u64>) -> Helper {
        let mut config = Config::default();
        config.seed = seed;
        let mebibytes = memory_bytes.map_or(MEBIBYTES_OF_HELPER, |bytes| (bytes >> 20).clamp(1, MEBIBYTES_OF_HELPER));
        config.options.push((settings::MEMORY_LIMIT.into(), OptionValue::Int(mebibytes as i64)));
        Helper::linked::<BuiltinEngine<sat::Batsat>>(engine::THEORIES.into_iter().collect(), config)
    }
}

#[cfg(feature = "cadical")]
solver! {
    /// The built-in solver, with CaDiCaL for hard searches.
    CadicalSolver on sat::Relay
}
