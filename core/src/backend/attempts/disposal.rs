//! Drops the engine that has lost a race. A linked solver can take as long to free as it has run.

use std::sync::mpsc::channel;
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::time::Budget;

/// How long an answer waits for that. It is ample for a process to be killed and reaped.
const PATIENCE: Duration = Duration::from_millis(50);

/// No further engine is made while this many are being dropped, so that memory does not pile up.
const MOST_UNDERWAY: usize = 2;

/// Dropping it waits until all that it was given is gone.
#[derive(Debug, Default)]
pub(super) struct Disposal {
    threads: Vec<Underway>,
    /// Each of those threads holds a clone until its engine is gone.
    token: Arc<()>,
}

#[derive(Debug)]
struct Underway {
    thread: JoinHandle<()>,
    /// A forked copy of this process has no such thread to wait for.
    process: u32,
}

/// Lets another thread see how many engines a [`Disposal`] is dropping.
pub(super) struct Backlog(Weak<()>);

impl Backlog {
    /// Whether another engine may be made.
    pub(super) fn has_room(&self) -> bool {
        // The disposal holds one token itself.
        self.0.strong_count() <= MOST_UNDERWAY
    }
}

impl Disposal {
    pub(super) fn backlog(&self) -> Backlog {
        Backlog(Arc::downgrade(&self.token))
    }

    /// Waits briefly for `loser` to be gone, and not beyond the deadline of `watch`.
    pub(super) fn dispose_of(&mut self, loser: impl Send + 'static, watch: &Budget) {
        self.threads.extract_if(.., |underway| underway.thread.is_finished()).for_each(Underway::wait);
        let (report, finished) = channel::<()>();
        let token = self.token.clone();
        let dispose = move || {
            drop(loser);
            drop((token, report));
        };
        // If no thread can be had, the loser has been dropped on this one.
        let Ok(thread) = thread::Builder::new().name("smt-disposal".into()).spawn(dispose) else { return };
        self.threads.push(Underway { thread, process: std::process::id() });
        let _ = finished.recv_timeout(watch.remaining().map_or(PATIENCE, |left| left.min(PATIENCE)));
    }
}

impl Underway {
    fn wait(self) {
        if self.process == std::process::id() {
            drop(self.thread.join());
        } else {
            std::mem::forget(self.thread);
        }
    }
}

impl Drop for Disposal {
    fn drop(&mut self) {
        self.threads.drain(..).for_each(Underway::wait);
    }
}
