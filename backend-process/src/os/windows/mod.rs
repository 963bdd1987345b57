//! A solver's process on Windows.

mod batch;
mod child;
mod limits;
mod pipes;

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use child::Child;
use pipes::Pipes;
use satisfiability_core::InterruptHandle;

use super::process::{Awaited, Output, Process};

/// How long the last output of a dead process may take to come through the threads that read it.
const DRAINING_PATIENCE: Duration = Duration::from_secs(1);

/// How often to look at the memory of a process that has a limit; see [`Child::enforce_memory_limit`].
const MEMORY_PULSE: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(crate) struct WindowsProcess {
    /// Dropped first, since its death frees the threads that are blocked on the pipes.
    child: Child,
    pipes: Pipes,
}

impl WindowsProcess {
    /// Once the process has exited, waits until all that it wrote has come.
    fn drain_if_exited(&mut self) {
        if self.child.has_exited() {
            // What it has started would keep the pipes open.
            self.child.kill();
            self.pipes.await_rest(DRAINING_PATIENCE);
        }
    }
}

impl Process for WindowsProcess {
    /// Looks on the `PATH` and then beside the host's executable, with the endings of `PATHEXT`.
    fn locate(program: &OsStr) -> Option<PathBuf> {
        if let Ok(file) = which::which(program) {
            return Some(file);
        }
        let host = env::current_exe().ok()?;
        which::which_in_global(program, host.parent()).ok()?.next()
    }

    fn quote(word: &str) -> String {
        let is_plain = |character: char| character.is_alphanumeric() || r"\/:.-_+=~@".contains(character);
        if !word.is_empty() && word.chars().all(is_plain) {
            return word.into();
        }
        format!("\"{}\"", word.replace('"', "\"\""))
    }

    fn spawn(command: Command, memory_limit: Option<u64>) -> io::Result<Self> {
        let file = Self::require(command.get_program())?;
        let mut located = batch::command_for(&file, command.get_args())?;
        located.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        let mut child = Child::spawn(located, memory_limit)?;
        let pipes = Pipes::attach(child.take_streams()?)?;
        Ok(Self { child, pipes })
    }

    fn id(&self) -> u32 {
        self.child.id()
    }

    fn is_ours(&self) -> bool {
        true
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.pipes.write(bytes))
    }

    fn wait(&mut self, awaited: Awaited, longest: Duration) -> io::Result<Output<'_>> {
        let longest = if self.child.has_memory_limit() { longest.min(MEMORY_PULSE) } else { longest };
        self.pipes.wait(awaited, longest);
        self.child.enforce_memory_limit();
        if !self.pipes.has_output() {
            self.drain_if_exited();
        }
        Ok(self.pipes.take_output())
    }

    fn waker(&self) -> InterruptHandle {
        self.pipes.waker()
    }

    fn stderr(&mut self) -> String {
        self.drain_if_exited();
        self.pipes.stderr()
    }

    fn has_exited(&mut self) -> bool {
        self.child.has_exited()
    }

    fn kill(&mut self) {
        self.child.kill();
    }

    fn reap(&mut self) -> Option<String> {
        self.child.reap()
    }
}
