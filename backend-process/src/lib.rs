//! Runs any SMT-LIB solver as a subprocess, for [`satisfiability`](https://docs.rs/satisfiability).
//!
//! The solver is killed at a deadline or an interrupt. After that, a crash or an error, the next
//! check starts a new process and replays the assertions.

#[cfg(not(unix))]
compile_error!("the process backend needs a Unix; turn off the `process` feature and link a solver in");

mod child;
mod engine;
mod exchange;
mod forecast;
mod handle;
mod os;
mod pipes;
mod profile;
mod solver;
mod subprocess;
mod transcript;
mod values;

pub use solver::ProcessSolver;
pub use subprocess::Subprocess;
