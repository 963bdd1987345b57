//! What the backend needs of an operating system.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fmt, io, thread};

use satisfiability_core::InterruptHandle;

/// What ends a [`Process::wait`], beside a wake-up and the time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Awaited {
    Output,
    OutputOrRoomToWrite,
}

/// What came from the solver's stdout.
pub(crate) enum Output<'a> {
    Nothing,
    Bytes(&'a [u8]),
    End,
}

/// A solver's process and the pipes to it.
///
/// The process, and whatever it has started, is killed when this is dropped and when the host ends
/// in any way. No method blocks on one pipe while another is full.
pub(crate) trait Process: fmt::Debug + Send + Sync + Sized {
    /// The file that runs for `program`, if there is one.
    fn locate(program: &OsStr) -> Option<PathBuf>;

    /// [`Process::locate`], with an error for a program that is missing.
    fn require(program: &OsStr) -> io::Result<PathBuf> {
        Self::locate(program).ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "there is no such executable file"))
    }

    /// `word` as it is written in a `cmd:` line.
    fn quote(word: &str) -> String;

    /// Starts `command` with at most `memory_limit` bytes.
    fn spawn(command: Command, memory_limit: Option<u64>) -> io::Result<Self>;

    fn id(&self) -> u32;

    /// False in a forked copy of the host that started it, which must leave it alone.
    fn is_ours(&self) -> bool;

    /// Writes as much of `bytes` as fits at once, and says how much that was. Writing to a dead
    /// process is no error.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    /// Waits for at most `longest`, and gives what has come.
    fn wait(&mut self, awaited: Awaited, longest: Duration) -> io::Result<Output<'_>>;

    /// A handle with which another thread ends a [`Process::wait`].
    fn waker(&self) -> InterruptHandle;

    /// The end of what it has written to stderr.
    fn stderr(&mut self) -> String;

    fn has_exited(&mut self) -> bool;

    /// Kills it and whatever it has started, and does not wait.
    fn kill(&mut self);

    /// Kills it and waits for it. Tells how it ended, unless another part of the host has taken its status.
    fn reap(&mut self) -> Option<String>;

    fn exits_within(&mut self, patience: Duration) -> bool {
        const LONGEST_PAUSE: Duration = Duration::from_millis(2);
        let start = Instant::now();
        let mut pause = Duration::from_micros(100);
        while !self.has_exited() {
            if start.elapsed() >= patience {
                return false;
            }
            thread::sleep(pause);
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
        true
    }
}
