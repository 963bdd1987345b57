//! A solver's process, from its start until it is reaped.
//!
//! The host may ignore `SIGCHLD` or reap children itself. A process id can then pass to another
//! process at any time, so on Linux the child is never signalled by its id.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, ExitStatus};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitIdStatus};

use super::UnixProcess;
use super::confine::confine;
use super::handle::ProcessHandle;
use crate::os::Process;

#[derive(Debug)]
pub(super) struct Child {
    id: u32,
    handle: ProcessHandle,
    /// The process that started it. A forked copy of that one must leave the child alone.
    parent: u32,
    state: State,
    /// See [`confine`].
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
    pub(super) fn spawn(mut command: Command, memory_limit: Option<u64>) -> io::Result<Self> {
        let (lifeline_reader, lifeline) = io::pipe()?;
        confine(&mut command, memory_limit, [lifeline_reader.as_raw_fd(), lifeline.as_raw_fd()]);
        let process = start(&mut command)?;
        Ok(Self {
            id: process.id(),
            handle: ProcessHandle::open(Pid::from_child(&process)),
            parent: std::process::id(),
            state: State::Started,
            lifeline,
            _lifeline_reader: lifeline_reader,
        })
    }

    pub(super) fn id(&self) -> u32 {
        self.id
    }

    pub(super) fn is_ours(&self) -> bool {
        self.parent == std::process::id()
    }

    /// Whether it is no running child of this process.
    pub(super) fn has_exited(&self) -> bool {
        self.state == State::Reaped || !self.handle.is_running_child()
    }

    pub(super) fn kill(&mut self) {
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

    pub(super) fn reap(&mut self) -> Option<ExitStatus> {
        self.kill();
        if self.state != State::Killed || !self.is_ours() {
            return None;
        }
        self.state = State::Reaped;
        match retry_on_intr(|| self.handle.wait_for_exit()) {
            Ok(Some(status)) => exit_status(&status),
            Ok(None) | Err(_) => None,
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.reap();
    }
}

/// Where `SIGCHLD` is ignored, the standard library panics if a program cannot be run. The usual
/// cause is ruled out first, for hosts in which a panic aborts.
fn start(command: &mut Command) -> io::Result<std::process::Child> {
    if std::env::var_os("PATH").is_some() {
        UnixProcess::require(command.get_program())?;
    }
    match catch_unwind(AssertUnwindSafe(|| command.spawn())) {
        Ok(outcome) => outcome,
        Err(_) => Err(io::Error::other("it cannot be executed")),
    }
}

fn exit_status(status: &WaitIdStatus) -> Option<ExitStatus> {
    // A raw status has the exit code in its second byte, or the signal in its first.
    let raw = match status.exit_status() {
        Some(code) => code << 8,
        None => status.terminating_signal()?,
    };
    Some(ExitStatus::from_raw(raw))
}
