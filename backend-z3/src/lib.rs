//! Z3, linked in, for [`satisfiability`](https://docs.rs/satisfiability).
//!
//! Each solver has a Z3 context of its own, so it touches no other and none of the `z3` crate's.

#![allow(unsafe_code)]

#[macro_use]
mod handle;

mod build;
mod datatypes;
mod eliminate;
mod engine;
mod interrupt;
mod literals;
mod operators;
mod optimize;
mod read;
mod setup;
mod statistics;
mod version;

use satisfiability_core::backend::native::Host;
use satisfiability_core::backend::{Driver, Starter};
use satisfiability_core::{Config, Result, Solver};

const NAME: &str = "z3-native";

/// Z3 in this process.
#[derive(Debug)]
pub struct Z3Solver(Box<Driver<Host<engine::Z3Engine>>>);

impl Z3Solver {
    /// A solver with no assertions. The options of `config` are Z3's solver parameters.
    pub fn start(config: &Config) -> Result<Self> {
        Ok(Self(Box::new(Host::driver(config)?)))
    }
}

impl Solver for Z3Solver {
    satisfiability_core::forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        Some(self.0.starter_from(Self::start))
    }
}

#[cfg(test)]
mod tests {
    use satisfiability_core::{Config, Int, SolverExt, Sorted};

    #[test]
    fn the_z3_crate_works_beside_us() {
        let theirs = z3::Solver::new();
        let mut ours = crate::Z3Solver::start(&Config::default()).unwrap();
        theirs.assert(z3::ast::Int::new_const("v0").lt(0));
        assert!(ours.solve(Int::var("x").gt(0)).unwrap().is_some());
        drop(ours);
        assert_eq!(theirs.check(), z3::SatResult::Sat);
    }

    #[test]
    fn an_old_library_is_refused_with_both_versions() {
        let reason = crate::version::accept([4, 8, 12]).unwrap_err();
        assert!(reason.contains("4.8.12") && reason.contains("4.16.0"), "{reason}");
        assert_eq!(crate::version::accept([5, 0, 1]).unwrap(), "5.0.1");
    }
}
