//! Searches that make many checks on any solver, and `SolverExt`, which offers them.

mod ext;
pub(crate) mod infer;
mod minimal_core;
mod objective;
mod optimize;
mod oracle;
mod own_methods;
mod solutions;

pub use ext::{Proof, SolverExt};
pub(crate) use minimal_core::minimize_core;
pub(crate) use objective::{Direction, Dominance};
pub use objective::{Objective, Quantity};
pub use optimize::{Bounds, Limit, Optimizer, Optimum, Outcome, ParetoFront, Progress};
pub(crate) use own_methods::OwnMethods;
pub use solutions::Solutions;
pub(crate) use solutions::same_values;
