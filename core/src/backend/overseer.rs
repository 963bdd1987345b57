//! Keeps a deadline for a linked solver, which looks at its own time limit only now and then.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Watch;
use crate::{Error, Result};

/// How long a solver gets to stop by itself.
const GRACE: Duration = Duration::from_millis(50);

/// Each abandoned call holds a core and its memory, so only so many may be under way.
const MOST_ABANDONED: usize = 2;

/// Runs a solver's calls on a thread, and stops waiting for one that overruns.
#[derive(Debug, Default)]
pub struct Overseer {
    abandoned: Vec<JoinHandle<()>>,
}

impl Overseer {
    /// Does `work` on `state`, and gives that back unless the call is abandoned.
    pub fn run<S: Send + 'static, T: Send + 'static>(
        &mut self,
        mut state: S,
        stack_bytes: usize,
        watch: &Watch,
        work: impl FnOnce(&mut S, &Watch) -> T + Send + 'static,
    ) -> Result<(S, T)> {
        while self.running() >= MOST_ABANDONED {
            watch.proceed()?;
            thread::sleep(Duration::from_millis(5));
        }
        let ((report, result), shared) = (channel(), watch.clone());
        let call = move || {
            let outcome = work(&mut state, &shared);
            let _ = report.send((state, outcome));
        };
        let thread = thread::Builder::new().name("smt-solver".into()).stack_size(stack_bytes).spawn(call)?;
        let mut stop: Option<Error> = None;
        loop {
            let patience = watch.remaining().filter(|_| stop.is_none()).map_or(GRACE, |left| left.min(GRACE));
            match (result.recv_timeout(patience), stop) {
                (Ok(finished), _) => return Ok(finished),
                (Err(RecvTimeoutError::Disconnected), _) => {
                    return Err(Error::Invalid("the solver's thread panicked".into()));
                }
                (_, Some(reason)) => {
                    self.abandoned.push(thread);
                    return Err(reason);
                }
                (_, None) => stop = watch.proceed().inspect_err(|_| watch.interrupt()).err(),
            }
        }
    }

    fn running(&mut self) -> usize {
        self.abandoned.retain(|thread| !thread.is_finished());
        self.abandoned.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::UnknownReason;

    #[test]
    fn a_call_that_overruns_is_abandoned_but_not_without_end() {
        let (mut overseer, brief) = (Overseer::default(), || Watch::new(Some(Duration::from_millis(1))));
        let mut gates = Vec::new();
        for _ in 0..=MOST_ABANDONED {
            let (gate, wait) = channel::<()>();
            gates.push(gate);
            let outcome = overseer.run(wait, 1 << 20, &brief(), |wait, _| wait.recv());
            assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))));
        }
        assert_eq!(overseer.running(), MOST_ABANDONED);
        drop(gates);
        assert!(matches!(overseer.run(1, 1 << 20, &Watch::new(None), |state, _| *state + 1), Ok((1, 2))));
    }
}
