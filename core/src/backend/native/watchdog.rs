//! Keeps a deadline for a linked solver, which looks at its own time limit only now and then.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use super::stack::StackSize;
use crate::time::{Budget, Worker};
use crate::{Error, Result};

/// How long a solver gets to stop by itself.
const GRACE: Duration = Duration::from_millis(50);

/// How long dropping a solver waits for its abandoned calls.
const LAST_GRACE: Duration = Duration::from_millis(500);

/// Each abandoned call holds a core and its memory, so only so many may be under way.
const MOST_ABANDONED: usize = 2;

/// Runs a solver's calls on a thread, and stops waiting for one that overruns.
#[derive(Debug, Default)]
pub(super) struct Watchdog {
    /// It takes the calls that fit its stack. To start a thread for each would slow down a run of quick ones.
    worker: Worker,
    /// Each is alive for as long as its call is.
    abandoned: Vec<Weak<()>>,
}

impl Watchdog {
    /// Does `work` on `state`, and gives that back unless the call is abandoned.
    pub(super) fn run<S: Send + 'static, T: Send + 'static>(
        &mut self,
        mut state: S,
        stack: StackSize,
        budget: &Budget,
        work: impl FnOnce(&mut S, &Budget) -> T + Send + 'static,
    ) -> Result<(S, T)> {
        self.await_room(budget)?;
        let (report, result) = channel();
        let threads_budget = budget.clone();
        let sign_of_life = Arc::new(());
        let call = Arc::downgrade(&sign_of_life);
        start_call(&mut self.worker, stack, move || {
            let outcome = work(&mut state, &threads_budget);
            // Nobody listens if the call was abandoned, and the state is then dropped here.
            let _ = report.send((state, outcome));
            drop(sign_of_life);
        })?;
        let reason_to_stop = loop {
            let patience = budget.remaining().map_or(GRACE, |left| left.min(GRACE));
            if let Some(finished) = receive(&result, patience)? {
                return Ok(finished);
            }
            if let Err(reason) = budget.proceed() {
                break reason;
            }
        };
        budget.interrupt();
        if let Some(finished) = receive(&result, GRACE)? {
            return Ok(finished);
        }
        self.abandoned.push(call);
        std::mem::take(&mut self.worker).detach();
        Err(reason_to_stop)
    }

    /// Waits until one more call could be abandoned.
    fn await_room(&mut self, budget: &Budget) -> Result<()> {
        // Without a deadline, the wait for the abandoned calls might never end.
        budget.poll_until(|| budget.remaining().is_none() || self.running() < MOST_ABANDONED)
    }

    fn running(&mut self) -> usize {
        self.abandoned.retain(|call| call.strong_count() > 0);
        self.abandoned.len()
    }
}

/// A solver is often dropped just before the process exits, which destroys the library's globals.
/// A call that is still under way may then crash, so it gets a moment to end.
impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = Budget::new(Some(LAST_GRACE)).poll_until(|| self.running() == 0);
    }
}

/// What a call's thread reports within `patience`.
fn receive<T>(result: &Receiver<T>, patience: Duration) -> Result<Option<T>> {
    match result.recv_timeout(patience) {
        Ok(finished) => Ok(Some(finished)),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => Err(Error::Invalid("the solver's thread panicked".into())),
    }
}

/// Starts `call` on a thread with room to spare, or with less if address space is short.
fn start_call<F: FnOnce() + Send + 'static>(worker: &mut Worker, stack: StackSize, call: F) -> Result<()> {
    let mut bytes = (2 * stack.wanted).max(Worker::STACK_BYTES);
    loop {
        // A failed start would drop what the thread was given, so it gets the call afterwards.
        let (hand_over, handed) = channel::<F>();
        let await_call = move || {
            if let Ok(call) = handed.recv() {
                call();
            }
        };
        let started = if bytes == Worker::STACK_BYTES {
            worker.enqueue(await_call)
        } else {
            thread::Builder::new().name("smt-solver".into()).stack_size(bytes).spawn(await_call).map(drop)
        };
        match started {
            Ok(()) => {
                let _ = hand_over.send(call);
                return Ok(());
            }
            Err(_) if bytes > stack.least => bytes = (bytes / 2).max(stack.least),
            Err(error) => {
                let message = format!("cannot start a solver's thread with {} MiB of stack: {error}", bytes >> 20);
                return Err(io::Error::new(error.kind(), message).into());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::UnknownReason;

    const STACK: StackSize = StackSize { least: 1 << 20, wanted: 1 << 20 };

    #[test]
    fn a_stack_that_cannot_be_had_is_made_smaller_or_is_an_error() {
        let run = |stack| Watchdog::default().run((), stack, &Budget::new(None), |(), _| 7);
        assert!(matches!(run(StackSize { wanted: 1 << 60, ..STACK }), Ok(((), 7))));
        assert!(matches!(run(StackSize { least: 1 << 60, wanted: 1 << 60 }), Err(Error::Io(_))));
    }

    #[test]
    fn a_call_that_overruns_is_abandoned_but_not_without_end() {
        let mut watchdog = Watchdog::default();
        let brief = || Budget::new(Some(Duration::from_millis(1)));
        let mut gates = Vec::new();
        for _ in 0..=MOST_ABANDONED {
            let (gate, wait) = channel::<()>();
            gates.push(gate);
            let outcome = watchdog.run(wait, STACK, &brief(), |wait, _| wait.recv());
            assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))));
        }
        assert_eq!(watchdog.running(), MOST_ABANDONED);
        drop(gates);
        assert!(matches!(watchdog.run(1, STACK, &Budget::new(None), |state, _| *state + 1), Ok((1, 2))));
    }
}
