//! A deadline and an interrupt.

use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::signal::Signal;
use super::{Clock, InterruptHandle};
use crate::{Error, Result, UnknownReason};

/// How often a wait looks at a condition of which nobody tells it.
const POLLING_INTERVAL: Duration = Duration::from_millis(2);

/// The limits on a check or on any other long piece of work: a deadline, and an interrupt. Clones share them.
///
/// A budget can be a [slice](Budget::slice) of another. It then ends when that one does, and an interrupt of the
/// slice leaves the other as it is.
#[derive(Clone)]
pub struct Budget {
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    pub(super) signal: Arc<Signal>,
    clock: Clock,
}

impl Budget {
    /// A budget whose time starts now.
    pub fn new(timeout: Option<Duration>) -> Self {
        Self::on(&Clock::default(), timeout)
    }

    /// [`Budget::new`] on another clock than the system's.
    #[doc(hidden)]
    pub fn on(clock: &Clock, timeout: Option<Duration>) -> Self {
        Self { timeout, deadline: deadline_after(timeout, clock), signal: Arc::default(), clock: clock.clone() }
    }

    /// The solver's limit on each check.
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(self.clock.now()))
    }

    /// A part of this budget, which ends after `limit` if this one has not ended by then.
    #[must_use]
    pub fn slice(&self, limit: Option<Duration>) -> Self {
        let deadline = least(self.deadline, deadline_after(limit, &self.clock));
        Self { deadline, signal: Signal::child_of([&self.signal]), ..self.clone() }
    }

    /// A budget that ends as soon as this one or `outer` does.
    #[must_use]
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            timeout: least(self.timeout, outer.remaining()),
            deadline: least(outer.deadline, deadline_after(self.remaining(), &outer.clock)),
            signal: Signal::child_of([&self.signal, &outer.signal]),
            clock: outer.clock.clone(),
        }
    }

    /// A budget for further work, whose `timeout` starts now. Only the interrupt of this one reaches it.
    #[doc(hidden)]
    #[must_use]
    pub fn renewed(&self, timeout: Option<Duration>) -> Self {
        Self { timeout, deadline: deadline_after(timeout, &self.clock), ..self.slice(None) }
    }

    /// For reading the answer of a check, which neither the check's deadline nor its interrupt may cut short.
    pub(crate) fn for_reading(&self) -> Self {
        Self { timeout: self.timeout, ..Self::on(&self.clock, None) }
    }

    /// The same, but that no later interrupt reaches it.
    pub(crate) fn detached(&self) -> Self {
        let signal = if self.signal.is_raised() { self.signal.clone() } else { Arc::default() };
        Self { signal, ..self.clone() }
    }

    /// [`Error::Inconclusive`] if the work must stop.
    pub fn proceed(&self) -> Result<()> {
        if self.remaining() == Some(Duration::ZERO) {
            Err(Error::Inconclusive(UnknownReason::Timeout))
        } else if self.signal.is_raised() {
            Err(Error::Inconclusive(UnknownReason::Interrupted))
        } else {
            Ok(())
        }
    }

    /// Interrupts the work.
    pub fn interrupt(&self) {
        self.signal.raise();
    }

    /// Does `work`. After an interrupt, `waker` is called again and again until `work` returns, and
    /// never later.
    pub fn guard<T>(&self, waker: &InterruptHandle, work: impl FnOnce() -> T) -> T {
        self.signal.guard(waker, work)
    }

    /// Does `work` in a slice of `limit`. `None` if that ran out, and this budget has time left.
    #[doc(hidden)]
    pub fn try_within<T>(&self, limit: Option<Duration>, work: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        let slice = self.slice(limit);
        match work(&slice) {
            // A solver's own option can end a check with a timeout too, and would end the next as well.
            Err(Error::Inconclusive(_)) if slice.proceed().is_err() => self.proceed().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// Blocks until `poll` gives something, or the budget ends. Whoever changes its result must unpark this thread.
    pub(super) fn wait_for<T>(&self, mut poll: impl FnMut() -> Option<T>) -> Result<T> {
        let waiter = thread::current();
        self.guard(&InterruptHandle::new(move || waiter.unpark()), || {
            loop {
                if let Some(found) = poll() {
                    return Ok(found);
                }
                self.proceed()?;
                self.clock.park_until(self.deadline);
            }
        })
    }

    /// Blocks until `condition` holds, which it looks at now and then, or until the budget ends.
    pub(crate) fn poll_until(&self, mut condition: impl FnMut() -> bool) -> Result<()> {
        while !condition() {
            self.proceed()?;
            self.clock.park_until(deadline_after(Some(POLLING_INTERVAL), &self.clock));
        }
        Ok(())
    }
}

fn deadline_after(limit: Option<Duration>, clock: &Clock) -> Option<Instant> {
    limit.and_then(|limit| clock.now().checked_add(limit))
}

/// The stricter of two limits, where `None` is no limit.
pub(crate) fn least<T: Ord>(first: Option<T>, second: Option<T>) -> Option<T> {
    first.into_iter().chain(second).min()
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
