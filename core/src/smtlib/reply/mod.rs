//! Solvers' replies, and the values in them.

mod decoder;
mod replies;

pub use decoder::Decoder;
pub use replies::{Replies, Reply};
