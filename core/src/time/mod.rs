//! Who may run, and for how long.

mod alarm;
mod budget;
mod interrupt;

pub(crate) use alarm::{Alarm, SHORTEST_HEAD_START};
pub(crate) use budget::StopOnDrop;
pub use budget::{Budget, Interrupter};
pub use interrupt::{InterruptHandle, InterruptHold};
