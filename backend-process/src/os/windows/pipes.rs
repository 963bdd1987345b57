//! Moves bytes to and from a solver. A pipe on Windows cannot be polled, so each has a thread that blocks on it.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, thread};

use satisfiability_core::InterruptHandle;
use windows_spawn::{ChildStderr, ChildStdin, ChildStdout};

use crate::os::lines::LineEndings;
use crate::os::process::{Awaited, Output};
use crate::os::stderr::StderrTail;

/// About how much is queued in each direction, so that neither side can run far ahead of the other.
const QUEUE_BYTES: usize = 1 << 16;

pub(super) struct Streams {
    pub(super) stdin: ChildStdin,
    pub(super) stdout: ChildStdout,
    pub(super) stderr: ChildStderr,
}

/// Its threads end once it is dropped and the process is dead.
#[derive(Debug)]
pub(super) struct Pipes {
    shared: Arc<Shared>,
    /// What [`Pipes::take_output`] last gave.
    taken: Vec<u8>,
}

#[derive(Debug, Default)]
struct Shared {
    queues: Mutex<Queues>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct Queues {
    input: Vec<u8>,
    output: Vec<u8>,
    stderr_tail: StderrTail,
    has_stdout_ended: bool,
    has_stderr_ended: bool,
    is_woken: bool,
    is_dropped: bool,
}

impl Queues {
    fn has_output(&self) -> bool {
        !self.output.is_empty() || self.has_stdout_ended
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queues> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change<T>(&self, change: impl FnOnce(&mut Queues) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Waits until `is_ready`, and says whether the pipes are still in use.
    fn await_turn(&self, is_ready: impl Fn(&Queues) -> bool) -> bool {
        let outcome = self.changed.wait_while(self.lock(), |queues| !is_ready(queues) && !queues.is_dropped);
        !outcome.unwrap_or_else(PoisonError::into_inner).is_dropped
    }

    fn wait_at_most(&self, longest: Duration, is_ready: impl Fn(&Queues) -> bool) -> MutexGuard<'_, Queues> {
        let outcome = self.changed.wait_timeout_while(self.lock(), longest, |queues| !is_ready(queues));
        outcome.unwrap_or_else(PoisonError::into_inner).0
    }
}

impl Pipes {
    pub(super) fn attach(streams: Streams) -> io::Result<Self> {
        let pipes = Self { shared: Arc::default(), taken: Vec::new() };
        pipes.start_thread("solver stdin", move |shared| write_stdin(streams.stdin, shared))?;
        pipes.start_thread("solver stdout", move |shared| read_stdout(streams.stdout, shared))?;
        pipes.start_thread("solver stderr", move |shared| read_stderr(streams.stderr, shared))?;
        Ok(pipes)
    }

    fn start_thread(&self, name: &str, work: impl FnOnce(&Shared) + Send + 'static) -> io::Result<()> {
        let shared = self.shared.clone();
        thread::Builder::new().name(name.into()).spawn(move || work(&shared))?;
        Ok(())
    }

    pub(super) fn waker(&self) -> InterruptHandle {
        let shared = self.shared.clone();
        InterruptHandle::new(move || shared.change(|queues| queues.is_woken = true))
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> usize {
        self.shared.change(|queues| {
            let length = bytes.len().min(QUEUE_BYTES - queues.input.len());
            queues.input.extend_from_slice(&bytes[..length]);
            length
        })
    }

    pub(super) fn wait(&self, awaited: Awaited, longest: Duration) {
        let is_over = |queues: &Queues| {
            let may_write = awaited == Awaited::OutputOrRoomToWrite && queues.input.len() < QUEUE_BYTES;
            may_write || queues.is_woken || queues.has_output()
        };
        self.shared.wait_at_most(longest, is_over).is_woken = false;
    }

    /// For a dead process: waits until all of its stderr has come, and the next of its stdout.
    pub(super) fn await_rest(&self, longest: Duration) {
        drop(self.shared.wait_at_most(longest, |queues| queues.has_stderr_ended && queues.has_output()));
    }

    /// Whether there are bytes to take, or stdout has ended.
    pub(super) fn has_output(&self) -> bool {
        self.shared.lock().has_output()
    }

    pub(super) fn take_output(&mut self) -> Output<'_> {
        self.taken.clear();
        let has_ended = self.shared.change(|queues| {
            mem::swap(&mut queues.output, &mut self.taken);
            queues.has_stdout_ended
        });
        if !self.taken.is_empty() {
            Output::Bytes(&self.taken)
        } else if has_ended {
            Output::End
        } else {
            Output::Nothing
        }
    }

    pub(super) fn stderr(&self) -> String {
        self.shared.lock().stderr_tail.text()
    }
}

impl Drop for Pipes {
    fn drop(&mut self) {
        self.shared.change(|queues| queues.is_dropped = true);
    }
}

fn write_stdin(mut stdin: ChildStdin, shared: &Shared) {
    while shared.await_turn(|queues| !queues.input.is_empty()) {
        let input = shared.change(|queues| mem::take(&mut queues.input));
        // It fails for a dead process, which shows in the end of its output.
        let _ = stdin.write_all(&input);
    }
}

fn read_stdout(stdout: ChildStdout, shared: &Shared) {
    let mut text = Text::of(stdout);
    while shared.await_turn(|queues| queues.output.len() < QUEUE_BYTES)
        && let Some(piece) = text.next_piece()
    {
        shared.change(|queues| queues.output.extend_from_slice(piece));
    }
    shared.change(|queues| queues.has_stdout_ended = true);
}

fn read_stderr(stderr: ChildStderr, shared: &Shared) {
    let mut text = Text::of(stderr);
    while let Some(piece) = text.next_piece() {
        shared.lock().stderr_tail.add(piece);
    }
    shared.change(|queues| queues.has_stderr_ended = true);
}

/// What comes from a pipe, with plain line feeds.
struct Text<R> {
    pipe: R,
    endings: LineEndings,
    buffer: Vec<u8>,
    piece: Vec<u8>,
}

impl<R: Read> Text<R> {
    fn of(pipe: R) -> Self {
        Self { pipe, endings: LineEndings::default(), buffer: vec![0; QUEUE_BYTES], piece: Vec::new() }
    }

    /// Blocks until more has come; `None` at the end.
    fn next_piece(&mut self) -> Option<&[u8]> {
        self.piece.clear();
        match self.pipe.read(&mut self.buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return None,
            Ok(length) => self.endings.convert(&self.buffer[..length], &mut self.piece),
        }
        Some(&self.piece)
    }
}
