//! What a backend is made from.
//!
//! An [`Engine`] is the bare connection to a solver, and states its [`Abilities`]. A [`Driver`] makes
//! a [`Solver`](crate::Solver) of it. For a solver that is linked in, [`native`] has the rest.
//!
//! A solver that is made of other solvers can use the driver's parts: a [`Ledger`] of the
//! assertions, a [`Mirror`] for each member, a [`Watch`] for each check, and a [`Bookkeeper`] around it all.

mod abilities;
mod answer;
mod approach;
mod attempts;
mod bare_driver;
mod bookkeeper;
mod connection;
mod crashes;
mod driver;
mod effort;
mod engine;
mod horn;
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
mod starter;
mod watch;

pub use abilities::{Abilities, Capability, Construct};
pub(crate) use attempts::MaxSat;
#[doc(hidden)]
pub use attempts::OwnOptimizer;
pub use bookkeeper::Bookkeeper;
pub use driver::Driver;
pub use engine::{Engine, Wish};
pub use ledger::Ledger;
pub(crate) use ledger::MODEL_ONLY_CONSTANTS;
pub use mirror::{Mirror, Step};
pub use needs::{Needs, Purpose};
pub use starter::{Started, Starter};
pub use watch::{Interrupter, Watch};
