//! Deadlines and interrupts.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use super::interrupt::Latch;
use crate::{Error, InterruptHandle, Result, UnknownReason};

/// How often a solver is told again to stop.
const WAKING_INTERVAL: Duration = Duration::from_millis(2);

/// The interrupt of one check.
#[derive(Default)]
struct Signal {
    raised: AtomicBool,
    /// Stops the work that is under way, if there is any.
    waker: Mutex<Option<InterruptHandle>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Signal {
    fn is_raised(&self) -> bool {
        self.raised.load(Ordering::SeqCst)
    }

    fn raise(self: Arc<Self>) {
        let was_raised = self.raised.swap(true, Ordering::SeqCst);
        if !was_raised {
            self.keep_waking();
        }
    }

    /// Calls the waker, and tells whether there was one. The lock is held, so that no call comes
    /// after its work has ended.
    fn wake(&self) -> bool {
        let waker = lock(&self.waker);
        if let Some(waker) = &*waker {
            waker.interrupt();
        }
        waker.is_some()
    }

    fn keep_waking(self: Arc<Self>) {
        if !self.wake() {
            return;
        }
        // A solver that is only just starting its check may miss the first call.
        let _ = thread::Builder::new().name("smt-interrupt".into()).spawn(move || {
            while self.wake() {
                thread::sleep(WAKING_INTERVAL);
            }
        });
    }
}

/// Takes the waker away when its work ends, by a panic too.
struct Registration<'a>(&'a Signal);

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        *lock(&self.0.waker) = None;
    }
}

/// The limits on one check: its deadline, and whether it was interrupted. Clones share them.
#[derive(Clone)]
pub struct Budget {
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    signal: Arc<Signal>,
}

impl Budget {
    /// A watch whose time starts now.
    pub fn new(timeout: Option<Duration>) -> Self {
        Self {
            timeout,
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            signal: Arc::default(),
        }
    }

    /// For reading the answer of a check, which the check's own deadline does not limit.
    pub(crate) fn after_check(timeout: Option<Duration>) -> Self {
        Self { timeout, ..Self::new(None) }
    }

    /// The solver's limit on each check.
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// A watch with the same deadline, which an interrupt of this one does not reach.
    #[doc(hidden)]
    #[must_use]
    pub fn with_own_interrupt(&self) -> Self {
        Self { signal: Arc::default(), ..self.clone() }
    }

    /// Does `work` under a watch that stops it when this one says to, or else after `limit`.
    pub(crate) fn limited_to<T>(&self, limit: Duration, work: impl FnOnce(&Self) -> T) -> T {
        let mut inner = self.with_own_interrupt();
        inner.deadline = [self.deadline, Instant::now().checked_add(limit)].into_iter().flatten().min();
        let interrupted = inner.clone();
        self.guard(&InterruptHandle::new(move || interrupted.interrupt()), || work(&inner))
    }

    pub(crate) fn reason_to_stop(&self) -> Option<UnknownReason> {
        if self.remaining() == Some(Duration::ZERO) {
            return Some(UnknownReason::Timeout);
        }
        self.signal.is_raised().then_some(UnknownReason::Interrupted)
    }

    /// [`Error::Inconclusive`] if the check must stop.
    pub fn proceed(&self) -> Result<()> {
        self.reason_to_stop().map_or(Ok(()), |reason| Err(Error::Inconclusive(reason)))
    }

    /// Interrupts the check.
    pub fn interrupt(&self) {
        self.signal.clone().raise();
    }

    /// Does `work`. After an interrupt, `waker` is called again and again until `work` returns, and
    /// never later.
    pub fn guard<T>(&self, waker: &InterruptHandle, work: impl FnOnce() -> T) -> T {
        *lock(&self.signal.waker) = Some(waker.clone());
        let _registration = Registration(&self.signal);
        if self.signal.is_raised() {
            self.signal.clone().keep_waking();
        }
        work()
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}

/// Connects a solver's [`InterruptHandle`]s with the [`Budget`] of its latest check.
#[derive(Debug, Default)]
pub struct Interrupter(Targets);

#[derive(Debug, Default)]
struct Targets {
    latest: Arc<Mutex<Weak<Signal>>>,
    latch: Latch,
}

impl Interrupter {
    /// The watch for a new check. No earlier interrupt affects it, but for one of the same optimisation.
    pub fn begin(&self, timeout: Option<Duration>) -> Budget {
        let watch = Budget::new(timeout);
        *lock(&self.0.latest) = Arc::downgrade(&watch.signal);
        // Asked last, so that an interrupt at this moment finds the new watch or has set the latch.
        if self.0.latch.is_set() {
            watch.interrupt();
        }
        watch
    }

    /// A handle that interrupts whichever check is the latest.
    pub fn handle(&self) -> InterruptHandle {
        let latest = self.0.latest.clone();
        InterruptHandle::latching(self.0.latch.clone(), move || {
            // The lock is given up first, since raising waits for the solver's waker.
            let signal = lock(&latest).upgrade();
            if let Some(signal) = signal {
                signal.raise();
            }
        })
    }

    /// A handle that lets a running check end, and only stops an optimisation before its next one.
    pub(crate) fn patient_handle(&self) -> InterruptHandle {
        InterruptHandle::latching(self.0.latch.clone(), || ())
    }
}

/// Stops the second attempt once the first is over, by a panic too.
pub(crate) struct StopOnDrop(pub(crate) Budget);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.interrupt();
    }
}
