//! Who may run, for how long, and who wins.
//!
//! All work that can take long is given a [`Budget`]. Methods that share one thread [take turns](take_turns), and
//! those on several threads [race](Race).

mod budget;
mod clock;
mod interrupt;
mod race;
mod signal;
mod turns;
mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use budget::Budget;
pub(crate) use budget::least;
pub use clock::Clock;
pub use interrupt::{InterruptHandle, InterruptHold, Interrupter};
pub use race::Race;
pub use turns::{Turn, TurnEnd, take_turns};
pub use worker::Worker;

/// For data that no panic leaves half changed, so that a poisoned lock is as good as any.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
