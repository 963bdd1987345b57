//! Drops the engine that has lost a race. A linked solver can take as long to free as it has run.

use std::sync::mpsc::channel;
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How long an answer waits for that. It is ample for a process to be killed and reaped.
const PATIENCE: Duration = Duration::from_millis(50);

/// Dropping it waits until all that it was given is gone.
#[derive(Debug, Default)]
pub(super) struct Disposal {
    last: Option<Underway>,
}

#[derive(Debug)]
struct Underway {
    thread: JoinHandle<()>,
    /// A forked copy of this process has no such thread to wait for.
    process: u32,
}

impl Disposal {
    pub(super) fn dispose_of(&mut self, loser: impl Send + 'static) {
        // One at a time, so that memory does not pile up.
        self.wait();
        let (report, finished) = channel::<()>();
        let dispose = move || {
            drop(loser);
            drop(report);
        };
        // If no thread can be had, the loser has been dropped on this one.
        let Ok(thread) = thread::Builder::new().name("smt-disposal".into()).spawn(dispose) else { return };
        self.last = Some(Underway { thread, process: std::process::id() });
        let _ = finished.recv_timeout(PATIENCE);
    }

    fn wait(&mut self) {
        match self.last.take() {
            Some(last) if last.process == std::process::id() => drop(last.thread.join()),
            Some(last) => std::mem::forget(last.thread),
            None => {}
        }
    }
}

impl Drop for Disposal {
    fn drop(&mut self) {
        self.wait();
    }
}
