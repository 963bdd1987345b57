//! A solver's process, from its start until it is reaped.
//!
//! The host may ignore `SIGCHLD` or reap children itself. A process id can then pass to another
//! process at any time, so on Linux the child is never signalled by its id.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitIdOptions, WaitIdStatus};

use crate::handle::ProcessHandle;
use crate::{Subprocess, os};

#[derive(Debug)]
pub(crate) struct Child {
    id: u32,
    handle: ProcessHandle,
    /// The process that started it. A forked copy of that one must leave the child alone.
    parent: u32,
    state: State,
    /// See [`os::confine`].
    lifeline: PipeWriter,
    _lifeline_reader: PipeReader,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Started,
    Killed,
    Reaped,
}

impl Child {
    pub(crate) fn spawn(
        description: &Subprocess,
        argument: Option<&str>,
        stdin: PipeReader,
        [stdout, stderr]: [PipeWriter; 2],
    ) -> io::Result<Self> {
        let (lifeline_reader, lifeline) = io::pipe()?;
        let mut command = Command::new(&description.program);
        command.args(&description.arguments).args(argument).stdin(stdin).stdout(stdout).stderr(stderr);
        command
            .envs(description.profile.environment.iter().copied().filter(|(name, _)| std::env::var_os(name).is_none()));
        os::confine(&mut command, description.memory_limit, [lifeline_reader.as_raw_fd(), lifeline.as_raw_fd()]);
        let process = start(&mut command)?;
        tracing::debug!(pid = process.id(), command = description.command_line(), "started");
        Ok(Self {
            id: process.id(),
            handle: ProcessHandle::open(Pid::from_child(&process)),
            parent: std::process::id(),
            state: State::Started,
            lifeline,
            _lifeline_reader: lifeline_reader,
        })
    }

    pub(crate) fn id(&self) -> u32 {
        self.id
    }

    /// False in a forked copy of the process that started it.
    pub(crate) fn is_ours(&self) -> bool {
        self.parent == std::process::id()
    }

    /// Whether it is no running child of this process.
    pub(crate) fn has_exited(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        self.state == State::Reaped || !matches!(self.handle.wait(options), Ok(None))
    }

    pub(crate) fn exits_within(&self, patience: Duration) -> bool {
        let (start, mut pause) = (Instant::now(), Duration::from_micros(100));
        while !self.has_exited() {
            if start.elapsed() >= patience {
                return false;
            }
            thread::sleep(pause);
            pause = (pause * 2).min(Duration::from_millis(2));
        }
        true
    }

    /// Kills it and whatever it has started.
    pub(crate) fn kill(&mut self) {
        if self.state != State::Started || !self.is_ours() {
            return;
        }
        tracing::debug!(pid = self.id, "stopping");
        // The kernel holds on to the group itself, whoever has its id by now.
        let _ = self.lifeline.write_all(&[0]);
        if !self.has_exited() {
            self.handle.kill();
        }
        self.state = State::Killed;
    }

    /// Kills it and waits for it. Gives how it ended, unless another part of the program has reaped it.
    pub(crate) fn reap(&mut self) -> Option<String> {
        self.kill();
        if self.state != State::Killed || !self.is_ours() {
            return None;
        }
        self.state = State::Reaped;
        let status = retry_on_intr(|| self.handle.wait(WaitIdOptions::EXITED)).ok()??;
        Some(exit_status(&status)?.to_string())
    }
}

/// Where `SIGCHLD` is ignored, the standard library panics if a program cannot be run. The usual
/// cause is ruled out first, for hosts in which a panic aborts.
fn start(command: &mut Command) -> io::Result<std::process::Child> {
    if std::env::var_os("PATH").is_some() && which::which(command.get_program()).is_err() {
        return Err(io::Error::new(io::ErrorKind::NotFound, "there is no such executable file"));
    }
    catch_unwind(AssertUnwindSafe(|| command.spawn()))
        .unwrap_or_else(|_| Err(io::Error::other("it cannot be executed")))
}

fn exit_status(status: &WaitIdStatus) -> Option<ExitStatus> {
    let raw = status.exit_status().map(|code| code << 8).or(status.terminating_signal())?;
    Some(ExitStatus::from_raw(raw))
}

impl Drop for Child {
    fn drop(&mut self) {
        self.reap();
    }
}
