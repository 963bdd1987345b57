//! A solver's process in a job object of its own, which holds whatever that process starts.
//!
//! The system kills a job when its last handle closes, and so when the host ends in any way. The process is
//! born in the job: one that joined it afterwards would be left over if the host died in between.

use std::io;
use std::process::ExitStatus;

use windows_spawn::{Command, CreationFlags, Job, SpawnOptions, Stdio};
use windows_sys::Win32::Foundation::{STATUS_ACCESS_VIOLATION, STATUS_DLL_NOT_FOUND, STATUS_STACK_OVERFLOW};

use super::limits::{committed_bytes, limited_job};
use super::pipes::Streams;

#[derive(Debug)]
pub(super) struct Child {
    process: windows_spawn::Child,
    job: Job,
    memory_limit: Option<u64>,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Started,
    Killed,
    KilledForItsMemory,
}

impl Child {
    pub(super) fn spawn(mut command: Command, memory_limit: Option<u64>) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let job = limited_job(memory_limit)?;
        // With a hidden console of its own, it shows no window and does not get the host's Ctrl-C.
        let process = command.spawn_with(SpawnOptions::new().job(&job).creation_flags(CreationFlags::NO_WINDOW))?;
        Ok(Self { process, job, memory_limit, state: State::Started })
    }

    pub(super) fn take_streams(&mut self) -> io::Result<Streams> {
        let missing = || io::Error::other("it has no pipes");
        Ok(Streams {
            stdin: self.process.stdin.take().ok_or_else(missing)?,
            stdout: self.process.stdout.take().ok_or_else(missing)?,
            stderr: self.process.stderr.take().ok_or_else(missing)?,
        })
    }

    pub(super) fn id(&self) -> u32 {
        self.process.id()
    }

    pub(super) fn has_memory_limit(&self) -> bool {
        self.memory_limit.is_some()
    }

    /// Kills a process that is over its limit. Windows lets none get there, but Wine ignores a job's limit.
    pub(super) fn enforce_memory_limit(&mut self) {
        let Some(limit) = self.memory_limit else { return };
        if self.state == State::Started && committed_bytes(&self.process).is_ok_and(|bytes| bytes > limit) {
            self.kill();
            self.state = State::KilledForItsMemory;
        }
    }

    /// Whether the first process has exited, whatever else is in the job.
    pub(super) fn has_exited(&mut self) -> bool {
        !matches!(self.process.try_wait(), Ok(None))
    }

    pub(super) fn kill(&mut self) {
        if self.state != State::Started {
            return;
        }
        tracing::debug!(pid = self.id(), "stopping");
        // This fails only for a handle that lacks the right, and ours has all.
        let _ = self.job.terminate(1);
        self.state = State::Killed;
    }

    pub(super) fn reap(&mut self) -> Option<String> {
        self.kill();
        let status = self.process.wait().ok()?;
        Some(match self.state {
            State::KilledForItsMemory => "it went over its memory limit".into(),
            State::Started | State::Killed => explained(status),
        })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.reap();
    }
}

/// `status`, with the meaning of the codes that a solver most often dies of.
fn explained(status: ExitStatus) -> String {
    let meaning = match status.code() {
        Some(STATUS_ACCESS_VIOLATION) => "an access violation",
        Some(STATUS_STACK_OVERFLOW) => "a stack overflow",
        Some(STATUS_DLL_NOT_FOUND) => "a DLL that it needs is missing",
        _ => return status.to_string(),
    };
    format!("{status} ({meaning})")
}
