//! What a backend is made from.
//!
//! An [`Engine`] is the bare connection to a solver, and states its [`Abilities`]. A [`Driver`] makes
//! a [`Solver`](crate::Solver) of it. For a solver that is linked in, [`native`] has the rest.
//!
//! A solver that is made of other solvers can use the driver's parts: an [`AssertionStack`], a [`StackCursor`] for
//! each member, a [`Budget`] for each check, and a [`Bookkeeper`] around it all.

mod approach;
mod assertion_stack;
mod attempts;
mod bookkeeper;
mod connection;
mod crashes;
mod declared_ranges;
mod driver;
mod engine;
mod engine_solver;
/// What the built-in solver's certificates and DIMACS need. It is no part of the public API.
#[doc(hidden)]
pub mod finite;
mod helper;
mod horn;
mod integer_session;
pub mod native;
mod proxies;
mod router;
mod session;
mod settings;
mod stack_cursor;

pub use assertion_stack::AssertionStack;
pub use bookkeeper::Bookkeeper;
pub use driver::Driver;
pub use engine::Engine;
pub use stack_cursor::{StackCursor, Step};

pub use crate::encode::{Abilities, Capability, Construct, Needs, Purpose};
#[doc(hidden)]
pub use crate::solver::Helper;
pub use crate::solver::{OwnOptimizer, SoftConstraint, Started, Starter};
pub use crate::time::{Budget, Interrupter};

/// How work is held to a budget, takes turns and races, which the facade crate shares. It is no part of the public
/// API, and changes at any release.
#[doc(hidden)]
pub mod scheduling {
    pub use crate::solver::within_budget;
    pub use crate::time::{Clock, Race, Turn, TurnEnd, Worker, take_turns};
}

// The names under which these were released.
#[doc(no_inline)]
pub use {AssertionStack as Ledger, Budget as Watch, SoftConstraint as Wish, StackCursor as Mirror};
