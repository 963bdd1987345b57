//! Solvers' replies, and the values in them.

mod decoder;
mod replies;

pub use decoder::{Decoder, declared_name};
pub use replies::{Replies, Reply};
