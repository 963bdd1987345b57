//! The kit for a solver that is linked in.
//!
//! A call into a library cannot be killed, may overflow the stack, and may overrun its time limit.
//! A [`Host`] deals with all three, so the library's own [`Engine`](super::Engine) only makes the calls.
//!
//! | To | Write | And use |
//! |---|---|---|
//! | make the calls | an [`Engine`](super::Engine) that is also a [`Library`] | [`Host`], inside a [`Driver`](super::Driver) |
//! | make the library's terms | a [`Builder`] | [`Translator`] |
//! | read terms of its models | | [`read_term`], [`apply_named`], [`array_of`] |
//!
//! The Z3 and cvc5 backends are written on this module and the rest of the public API. A backend's
//! solver is started like this:
//!
//! ```
//! use satisfiability_core::backend::Driver;
//! use satisfiability_core::backend::native::{Host, Library};
//! use satisfiability_core::{Config, Result, Solver};
//!
//! fn start<L: Library>(config: &Config) -> Result<impl Solver> {
//!     let mut solver = Driver::new(Host::<L>::start(config)?);
//!     solver.set_timeout(config.timeout);
//!     Ok(solver)
//! }
//! ```

mod builder;
mod host;
mod instance;
mod library;
mod overseer;
mod read;
mod stack;
mod translator;

pub use builder::{Builder, DatatypePlan};
pub use host::Host;
pub use library::Library;
pub use read::read_term;
pub use translator::Translator;

pub use crate::model::arrays::array_of;
pub use crate::smtlib::model_syntax::apply_named;
