//! The thread that owns a solver, and makes its calls in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

use futures_channel::oneshot;

use crate::team::Member;
use crate::{AnySolver, Result};

/// A linked solver that is still being freed as the process exits can crash it, so a drop waits this long for that.
const PATIENCE_AT_DROP: Duration = Duration::from_millis(100);

/// What a call gave, or its panic.
pub(super) type Outcome<T> = thread::Result<Result<T>>;

enum Job {
    Call(Box<dyn FnOnce(&mut AnySolver) + Send>),
    Release(oneshot::Sender<Outcome<AnySolver>>),
    Stop,
}

#[derive(Debug)]
pub(super) struct Worker {
    jobs: Sender<Job>,
    /// It is closed when the thread ends. The mutex only makes it `Sync`.
    end: Mutex<Receiver<()>>,
}

impl Worker {
    /// Calls `start` on a new thread. The receiver tells how that went.
    pub(super) fn spawn(
        start: impl FnOnce() -> Result<AnySolver> + Send + 'static,
    ) -> Result<(Self, oneshot::Receiver<Outcome<()>>)> {
        let (jobs, queue) = channel();
        let (running, end) = channel();
        let (report, started) = oneshot::channel();
        Member::thread().name("smt-async".into()).spawn(move || {
            let _running = running;
            match start() {
                Ok(solver) => {
                    let _ = report.send(Ok(Ok(())));
                    serve(solver, queue);
                }
                Err(error) => drop(report.send(Ok(Err(error)))),
            }
        })?;
        Ok((Self { jobs, end: Mutex::new(end) }, started))
    }

    pub(super) fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&mut AnySolver) -> Result<T> + Send + 'static,
    ) -> oneshot::Receiver<Outcome<T>> {
        let (report, outcome) = oneshot::channel();
        self.queue(Job::Call(Box::new(move |solver| {
            // Nobody may be waiting any more.
            let _ = report.send(catch_unwind(AssertUnwindSafe(|| call(solver))));
        })));
        outcome
    }

    pub(super) fn release(&self) -> oneshot::Receiver<Outcome<AnySolver>> {
        let (report, outcome) = oneshot::channel();
        self.queue(Job::Release(report));
        outcome
    }

    fn queue(&self, job: Job) {
        // If the thread has ended, the job's receiver tells so.
        let _ = self.jobs.send(job);
    }
}

fn serve(mut solver: AnySolver, queue: Receiver<Job>) {
    for job in queue {
        match job {
            Job::Call(call) => call(&mut solver),
            Job::Release(report) => return drop(report.send(Ok(Ok(solver)))),
            Job::Stop => return,
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.queue(Job::Stop);
        if let Ok(end) = self.end.get_mut() {
            let _ = end.recv_timeout(PATIENCE_AT_DROP);
        }
    }
}
