//! A thread that does jobs after a delay, unless they are called off first.
//!
//! Most checks end long before their second attempt is due, so scheduling one must cost far less than starting a
//! thread. One thread therefore serves a whole run of jobs, and ends soon after the last.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{io, mem, process};

use super::{Clock, lock};

/// Does one job at a time, in the order in which they are due. Dropping it calls off those that have not begun,
/// and waits for one that has.
pub struct Worker {
    queue: Arc<Mutex<Queue>>,
    thread: Option<JoinHandle<()>>,
    clock: Clock,
    /// The process that `queue` was made in. A forked copy has no thread, and may find the lock taken.
    process: u32,
}

#[derive(Default)]
struct Queue {
    jobs: Vec<Job>,
    jobs_so_far: u64,
    /// `None` while there is no thread, and once that is to end.
    thread: Option<thread::Thread>,
}

struct Job {
    serial: u64,
    due: Instant,
    work: Box<dyn FnOnce() + Send>,
}

/// Dropping it leaves the job as it is.
pub(super) struct JobHandle {
    queue: Arc<Mutex<Queue>>,
    serial: u64,
    scheduled_at: Instant,
}

impl Worker {
    /// An idle thread looks for jobs this often. One that is delayed by no less need not wake it, and so is cheap.
    pub const NAP: Duration = Duration::from_millis(50);

    /// As much as a main thread has, for solvers that recurse.
    pub(crate) const STACK_BYTES: usize = 8 << 20;

    /// One whose delays go by `clock`.
    pub fn on(clock: &Clock) -> Self {
        Self { queue: Arc::default(), thread: None, clock: clock.clone(), process: process::id() }
    }

    /// Has `work` done after the jobs that are due by now. It fails if no thread can be had.
    pub fn enqueue(&mut self, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
        self.schedule(Duration::ZERO, work).map(drop)
    }

    /// Lets the job that is under way go on after this is dropped.
    pub fn detach(&mut self) {
        self.thread.take_if(|_| self.process == process::id());
    }

    pub(super) fn schedule(&mut self, delay: Duration, work: impl FnOnce() + Send + 'static) -> io::Result<JobHandle> {
        if self.process != process::id() {
            *self = Self::on(&self.clock);
        }
        let mut queue = lock(&self.queue);
        match &queue.thread {
            Some(thread) if delay < Self::NAP => thread.unpark(),
            Some(_) => {}
            None => {
                let (shared, clock) = (self.queue.clone(), self.clock.clone());
                let builder = thread::Builder::new().name("smt-worker".into()).stack_size(Self::STACK_BYTES);
                let started = self.thread.insert(builder.spawn(move || serve(&shared, &clock))?);
                queue.thread = Some(started.thread().clone());
            }
        }
        queue.jobs_so_far += 1;
        let (serial, now) = (queue.jobs_so_far, self.clock.now());
        queue.jobs.push(Job { serial, due: now + delay, work: Box::new(work) });
        Ok(JobHandle { queue: self.queue.clone(), serial, scheduled_at: now })
    }
}

impl JobHandle {
    /// Cuts the delay short.
    pub(super) fn start_now(&self) {
        let mut queue = lock(&self.queue);
        queue.jobs.iter_mut().filter(|job| job.serial == self.serial).for_each(|job| job.due = self.scheduled_at);
        queue.thread.iter().for_each(thread::Thread::unpark);
    }

    /// Drops the job, unless it has begun.
    pub(super) fn call_off(&self) {
        lock(&self.queue).jobs.retain(|job| job.serial != self.serial);
    }
}

/// The life of the thread. It ends after a nap in which no job was scheduled.
fn serve(shared: &Mutex<Queue>, clock: &Clock) {
    let mut jobs_seen = 0;
    let mut idle_until = clock.now();
    loop {
        let mut queue = lock(shared);
        let now = clock.now();
        if mem::replace(&mut jobs_seen, queue.jobs_so_far) < queue.jobs_so_far {
            idle_until = now + Worker::NAP;
        }
        let next = queue.jobs.iter().enumerate().map(|(position, job)| (job.due, position)).min();
        match next {
            Some((due, position)) if due <= now => {
                let job = queue.jobs.remove(position);
                drop(queue);
                let _ = catch_unwind(AssertUnwindSafe(job.work));
                idle_until = clock.now() + Worker::NAP;
            }
            None if idle_until <= now || queue.thread.is_none() => return queue.thread = None,
            _ => {
                drop(queue);
                clock.park_until(Some(next.map_or(idle_until, |(due, _)| due.min(now + Worker::NAP))));
            }
        }
    }
}

impl Default for Worker {
    fn default() -> Self {
        Self::on(&Clock::default())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.process != process::id() {
            return mem::forget(self.thread.take());
        }
        let ended = mem::take(&mut *lock(&self.queue));
        ended.thread.iter().for_each(thread::Thread::unpark);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

debug_as_name!(Worker);
