//! cvc5, linked in, for [`satisfiability`](https://docs.rs/satisfiability).
//!
//! Each solver has a term manager of its own, so it touches no other. cvc5 cannot be interrupted.

#![allow(unsafe_code)]

#[macro_use]
mod handle;

mod build;
mod datatypes;
mod engine;
mod literals;
mod operators;
mod polynomial;
mod read;
mod statistics;
mod version;

use satisfiability_core::backend::native::Host;
use satisfiability_core::backend::{Driver, Starter};
use satisfiability_core::{Config, Result, Solver};

const NAME: &str = "cvc5-native";

/// cvc5 in this process.
#[derive(Debug)]
pub struct Cvc5Solver(Box<Driver<Host<engine::Cvc5Engine>>>);

impl Cvc5Solver {
    /// A solver with no assertions. The options of `config` are cvc5's options.
    pub fn start(config: &Config) -> Result<Self> {
        Ok(Self(Box::new(Host::driver(config)?)))
    }
}

impl Solver for Cvc5Solver {
    satisfiability_core::forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        Some(self.0.starter_from(Self::start))
    }
}

#[cfg(test)]
mod tests {
    use satisfiability_core::backend::{Engine, Needs, Purpose};
    use satisfiability_core::{Bool, Config, Expr, Feature, Int, Query, Result, SolverExt, Sorted};

    /// The portable method would answer first, so the engine is asked by itself.
    #[test]
    fn its_own_interpolant_is_read() -> Result<()> {
        let [x, y, z] = ["x", "y", "z"].map(Int::var);
        let parts = [x.gt(&y) & y.gt(0), x.lt(&z) & z.lt(0)];
        let mut needs = Needs::default();
        needs.features = Feature::Ints.into();
        needs.purpose = Purpose::Interpolation;
        let found = crate::Cvc5Solver::start(&Config::default())?.0.command_engine(|engine, budget| {
            engine.restart(needs)?;
            engine.interpolate(parts[0].term(), parts[1].term(), budget)
        })?;
        let found = Bool::from_term(found.expect("there is an interpolant"))?;
        assert!(crate::Cvc5Solver::start(&Config::default())?.verify(&Query::interpolation(parts), &[found])?.holds());
        Ok(())
    }

    #[test]
    fn an_old_library_is_refused_with_both_versions() {
        let reason = crate::version::accept("1.2.1").unwrap_err();
        assert!(reason.contains("1.2.1") && reason.contains("1.4 "), "{reason}");
        assert_eq!(crate::version::accept("1.4.2").unwrap(), "1.4.2");
    }
}
