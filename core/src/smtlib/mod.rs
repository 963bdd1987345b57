//! SMT-LIB text: reading scripts into terms, running them on any solver, and writing them.
//!
//! [`Script`] holds a whole script. [`Reader`] and [`Interpreter`] take one [`Command`] at a time.

mod built_in;
mod command;
#[doc(hidden)]
pub mod dialogue;
mod error;
mod interpreter;
mod levels;
pub(crate) mod model_syntax;
mod optimization;
mod options;
pub(crate) mod print;
pub(crate) mod read;
mod reply;
pub(crate) mod scanner;
mod script;
pub(crate) mod sexpr;
pub(crate) mod symbol;

pub use command::{Command, Labelled};
pub use error::ScriptError;
pub use interpreter::{Interpreter, Response};
pub use read::Reader;
pub use script::Script;
