//! The text of a dialogue with a solver: writing its commands, and reading its replies.
//!
//! The process backend shares this with the reader and the printer of scripts. It is no part of the
//! public API, and changes at any release.

pub use super::model_syntax::{Booleans, Decimals};
pub use super::print::{KnownHints, Numerals, Printer, SharedTerms};
pub use super::reply::{Decoder, Replies, Reply, declared_name};
pub use super::sexpr::SExpr;
pub use crate::op::standard::in_standard_operators;
