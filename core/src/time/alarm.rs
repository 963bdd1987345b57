//! Starts work on another thread after a delay, unless it is called off first.
//!
//! Most checks end long before their alarm, so setting one must cost far less than starting a thread.
//! One thread therefore serves a whole run of alarms, and ends soon after the last.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How long the thread sleeps with no alarm set. One that is due no sooner need not wake it.
const NAP: Duration = SHORTEST_HEAD_START;

/// Work that ends within this has no other beside it.
pub(crate) const SHORTEST_HEAD_START: Duration = Duration::from_millis(50);

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

type Work<I, O> = Arc<dyn Fn(I) -> Option<O> + Send + Sync>;

pub(crate) struct Alarm<I, O> {
    work: Work<I, O>,
    shared: Arc<Shared<I, O>>,
    thread: Option<JoinHandle<()>>,
    /// The process that `shared` was made in. A forked copy has no thread, and may find the lock taken.
    process: u32,
}

struct Shared<I, O> {
    state: Mutex<State<I, O>>,
    changed: Condvar,
}

struct State<I, O> {
    stage: Stage<I, O>,
    has_thread: bool,
    /// An alarm was set since the thread last looked, so it stays for the next.
    is_in_use: bool,
}

enum Stage<I, O> {
    Idle,
    Set { due: Instant, input: I },
    Working,
    Done(Option<O>),
}

impl<I: Send + 'static, O: Send + 'static> Alarm<I, O> {
    pub(crate) fn new(work: impl Fn(I) -> Option<O> + Send + Sync + 'static) -> Self {
        Self { work: Arc::new(work), shared: Shared::new(), thread: None, process: std::process::id() }
    }

    /// Has the work done on `input` after `delay`, if a thread can be had.
    pub(crate) fn set(&mut self, delay: Duration, input: I) {
        if self.process != std::process::id() {
            self.leave_to_parent();
            self.process = std::process::id();
        }
        let mut state = self.shared.await_rest();
        state.stage = Stage::Set { due: Instant::now() + delay, input };
        state.is_in_use = true;
        if !state.has_thread {
            let shared = self.shared.clone();
            let work = self.work.clone();
            let builder = thread::Builder::new().name("smt-attempt".into()).stack_size(STACK_BYTES);
            self.thread = builder.spawn(move || shared.serve(&*work)).ok();
            state.has_thread = self.thread.is_some();
        } else if delay < NAP {
            self.shared.changed.notify_all();
        }
    }

    /// Cuts the delay short.
    pub(crate) fn ring_now(&self) {
        if let Stage::Set { due, .. } = &mut self.shared.lock().stage {
            *due = Instant::now();
        }
        self.shared.changed.notify_all();
    }

    pub(crate) fn ends_within(&self, patience: Duration) -> bool {
        let is_pending =
            |state: &mut State<I, O>| state.has_thread && matches!(state.stage, Stage::Set { .. } | Stage::Working);
        let waited = self.shared.changed.wait_timeout_while(self.shared.lock(), patience, is_pending);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Calls the work off, or waits for its result if it has started.
    pub(crate) fn finish(&mut self) -> Option<O> {
        match std::mem::replace(&mut self.shared.await_rest().stage, Stage::Idle) {
            Stage::Done(output) => output,
            _ => None,
        }
    }
}

impl<I, O> Alarm<I, O> {
    fn leave_to_parent(&mut self) {
        std::mem::forget(self.thread.take());
        self.shared = Shared::new();
    }
}

impl<I, O> Drop for Alarm<I, O> {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            return self.leave_to_parent();
        }
        let Some(thread) = self.thread.take() else { return };
        let mut state = self.shared.await_rest();
        state.stage = Stage::Idle;
        state.has_thread = false;
        drop(state);
        self.shared.changed.notify_all();
        let _ = thread.join();
    }
}

impl<I, O> Shared<I, O> {
    fn new() -> Arc<Self> {
        let state = State { stage: Stage::Idle, has_thread: false, is_in_use: false };
        Arc::new(Self { state: Mutex::new(state), changed: Condvar::new() })
    }

    fn lock(&self) -> MutexGuard<'_, State<I, O>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the lock once no work is under way.
    fn await_rest(&self) -> MutexGuard<'_, State<I, O>> {
        let waited = self.changed.wait_while(self.lock(), |state| matches!(state.stage, Stage::Working));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    /// The life of the thread.
    fn serve(&self, work: &dyn Fn(I) -> Option<O>) {
        while let Some(input) = self.await_due() {
            let output = catch_unwind(AssertUnwindSafe(|| work(input))).unwrap_or(None);
            self.lock().stage = Stage::Done(output);
            self.changed.notify_all();
        }
    }

    /// The input of the next alarm that goes off; `None` if the thread is to end.
    fn await_due(&self) -> Option<I> {
        let mut state = self.lock();
        while state.has_thread {
            let was_in_use = std::mem::take(&mut state.is_in_use);
            let sleep = match state.stage {
                Stage::Set { due, .. } if due <= Instant::now() => return state.start_work(),
                Stage::Set { due, .. } => NAP.min(due.saturating_duration_since(Instant::now())),
                _ if was_in_use => NAP,
                _ => break,
            };
            state = self.changed.wait_timeout(state, sleep).unwrap_or_else(PoisonError::into_inner).0;
        }
        state.has_thread = false;
        None
    }
}

impl<I, O> State<I, O> {
    fn start_work(&mut self) -> Option<I> {
        match std::mem::replace(&mut self.stage, Stage::Working) {
            Stage::Set { input, .. } => Some(input),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn work_is_done_only_once_it_is_due() {
        let mut alarm = Alarm::new(|number: u32| Some(number + 1));
        for number in 0..1000 {
            alarm.set(HOUR, number);
            assert_eq!(alarm.finish(), None);
        }
        alarm.set(Duration::ZERO, 1);
        assert!(alarm.ends_within(HOUR));
        assert_eq!(alarm.finish(), Some(2));
        alarm.set(HOUR, 2);
        alarm.ring_now();
        assert!(alarm.ends_within(HOUR));
        assert_eq!(alarm.finish(), Some(3));
    }

    #[test]
    fn the_thread_ends_by_itself_and_comes_back_also_after_a_panic() {
        let mut alarm = Alarm::new(|divisor: u32| Some(6 / divisor));
        for (divisor, quotient) in [(2, Some(3)), (0, None), (3, Some(2))] {
            alarm.set(Duration::ZERO, divisor);
            assert!(alarm.ends_within(HOUR));
            assert_eq!(alarm.finish(), quotient);
            alarm.thread.take().unwrap().join().unwrap();
        }
    }
}
