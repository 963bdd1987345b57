//! Runs any SMT-LIB solver as a subprocess, for [`satisfiability`](https://docs.rs/satisfiability).
//!
//! The solver is killed at a deadline or an interrupt. After that, a crash or an error, the next
//! check starts a new process and replays the assertions.

mod arguments;
mod banner;
mod cores;
mod counters;
mod definitions;
mod dialogue;
mod engine;
mod exchange;
mod flush_command;
mod forecast;
mod inference;
mod launch;
mod omissions;
mod os;
mod outbox;
mod profile;
mod quirks;
mod raw;
mod retired_flag;
mod session;
mod setup;
mod solver;
mod subprocess;
mod transcript;
mod trial;
mod values;

pub use solver::ProcessSolver;
pub use subprocess::Subprocess;
