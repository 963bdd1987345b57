//! What a backend is made from.
//!
//! An [`Engine`] is the bare connection to a solver, and states its [`Abilities`]. A [`Driver`] makes
//! a [`Solver`](crate::Solver) of it. For a solver that is linked in, [`native`] has the rest.
//!
//! A solver that is made of other solvers can use the driver's parts: a [`Ledger`] of the
//! assertions, a [`Mirror`] for each member, and a [`Watch`] for each check.

mod abilities;
mod answer;
mod approach;
mod attempts;
mod connection;
mod driver;
mod engine;
mod intake;
mod ledger;
mod link;
pub(crate) mod lower;
mod mirror;
pub mod native;
mod needs;
mod proxies;
mod session;
mod settings;
mod watch;

pub use abilities::{Abilities, Capability, Construct};
pub(crate) use attempts::MaxSat;
pub use attempts::OwnOptimizer;
pub use driver::Driver;
pub use engine::{Engine, Wish};
pub use ledger::Ledger;
pub(crate) use ledger::MODEL_ONLY_CONSTANTS;
pub use mirror::{Mirror, Step};
pub use needs::Needs;
pub use watch::{Interrupter, Watch};
