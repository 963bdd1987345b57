//! The flag that an interrupt raises, and the waking of the work that it stops.

use std::iter;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use super::{InterruptHandle, lock};

/// How often a solver is told again to stop.
const WAKING_INTERVAL: Duration = Duration::from_millis(2);

/// It counts as raised if it or one of its ancestors is.
#[derive(Debug, Default)]
pub(super) struct Signal {
    raised: AtomicBool,
    ancestors: Vec<Arc<Signal>>,
    /// They stop the work that is under way, for this signal or for one of its descendants.
    wakers: Mutex<Vec<Arc<InterruptHandle>>>,
}

impl Signal {
    pub(super) fn child_of<'a>(parents: impl IntoIterator<Item = &'a Arc<Self>>) -> Arc<Self> {
        let ancestors = parents.into_iter().flat_map(Self::lineage).cloned().collect();
        Arc::new(Self { ancestors, ..Self::default() })
    }

    fn lineage(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Self>> {
        iter::once(self).chain(&self.ancestors)
    }

    pub(super) fn is_raised(self: &Arc<Self>) -> bool {
        self.lineage().any(|signal| signal.raised.load(Ordering::SeqCst))
    }

    pub(super) fn raise(self: &Arc<Self>) {
        let was_raised = self.raised.swap(true, Ordering::SeqCst);
        if !was_raised {
            self.keep_waking();
        }
    }

    /// See [`Budget::guard`](super::Budget::guard).
    pub(super) fn guard<T>(self: &Arc<Self>, waker: &InterruptHandle, work: impl FnOnce() -> T) -> T {
        let registration = Registration { signal: self, waker: Arc::new(waker.clone()) };
        self.lineage().for_each(|signal| lock(&signal.wakers).push(registration.waker.clone()));
        if self.is_raised() {
            self.keep_waking();
        }
        work()
    }

    /// Calls the wakers, and tells whether there were any. The lock is held, so that no call comes
    /// after its work has ended.
    fn wake(&self) -> bool {
        let wakers = lock(&self.wakers);
        wakers.iter().for_each(|waker| waker.interrupt());
        !wakers.is_empty()
    }

    fn keep_waking(self: &Arc<Self>) {
        if !self.wake() {
            return;
        }
        // A solver that is only just starting its check may miss the first call.
        let signal = self.clone();
        let _ = thread::Builder::new().name("smt-interrupt".into()).spawn(move || {
            while signal.wake() {
                thread::sleep(WAKING_INTERVAL);
            }
        });
    }
}

/// Takes the waker away when its work ends, by a panic too.
struct Registration<'a> {
    signal: &'a Arc<Signal>,
    waker: Arc<InterruptHandle>,
}

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        for signal in self.signal.lineage() {
            lock(&signal.wakers).retain(|waker| !Arc::ptr_eq(waker, &self.waker));
        }
    }
}
