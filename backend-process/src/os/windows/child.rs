//! A solver's process in a job object of its own, which holds whatever that process starts.
//!
//! The system kills a job when its last handle closes, and so when the host ends in any way.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;

use process_wrap::std::{ChildWrapper, CommandWrap, CommandWrapper, CreationFlags, JobObject};
use win32job::Job;
use win32job::utils::get_process_memory_info;
use windows::Win32::Foundation::{NTSTATUS, STATUS_ACCESS_VIOLATION, STATUS_DLL_NOT_FOUND, STATUS_STACK_OVERFLOW};
use windows::Win32::System::Threading::CREATE_NO_WINDOW;

use super::limits::limited_job;
use super::pipes::Streams;
use crate::profile::is_known_program;

#[derive(Debug)]
pub(super) struct Child {
    process: Box<dyn ChildWrapper>,
    /// `None` once it has been closed, which kills all that is in it.
    job: Option<Arc<Job>>,
    memory_limit: Option<u64>,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Started,
    Killed,
    KilledForItsMemory,
}

/// Puts a new process into a job.
#[derive(Debug)]
struct Joining(Arc<Job>);

impl CommandWrapper for Joining {
    fn post_spawn(&mut self, _: &mut Command, process: &mut std::process::Child, _: &CommandWrap) -> io::Result<()> {
        if let Err(error) = self.0.assign_process(process.as_raw_handle() as isize) {
            process.kill()?;
            return Err(error.into());
        }
        Ok(())
    }
}

impl Child {
    pub(super) fn spawn(mut command: Command, memory_limit: Option<u64>) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let job = Arc::new(limited_job(memory_limit)?);
        let is_solver = is_solver_itself(Path::new(command.get_program()));
        let mut command = CommandWrap::from(command);
        // With a hidden console of its own, it shows no window and does not get the host's Ctrl-C.
        command.wrap(CreationFlags(CREATE_NO_WINDOW)).wrap(Joining(job.clone()));
        // A wrapper is suspended until it has joined, so that its children join too. A solver is not: if the
        // host dies just then, one that runs ends with its input, and one that is suspended stays for good.
        if !is_solver {
            command.wrap(JobObject);
        }
        Ok(Self { process: command.spawn()?, job: Some(job), memory_limit, state: State::Started })
    }

    pub(super) fn take_streams(&mut self) -> io::Result<Streams> {
        let missing = || io::Error::other("it has no pipes");
        Ok(Streams {
            stdin: self.process.stdin().take().ok_or_else(missing)?,
            stdout: self.process.stdout().take().ok_or_else(missing)?,
            stderr: self.process.stderr().take().ok_or_else(missing)?,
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
        let Some(handle) = self.process.process_handle() else { return };
        let memory = get_process_memory_info(handle.as_raw_handle() as isize);
        let is_over = memory.is_ok_and(|memory| memory.pagefile_usage as u64 > limit);
        if is_over && self.state == State::Started {
            self.kill();
            self.state = State::KilledForItsMemory;
        }
    }

    /// Whether the first process has exited, whatever else is in the job.
    pub(super) fn has_exited(&mut self) -> bool {
        !matches!(self.process.inner_mut().try_wait(), Ok(None))
    }

    pub(super) fn kill(&mut self) {
        if self.state != State::Started {
            return;
        }
        tracing::debug!(pid = self.id(), "stopping");
        // This fails only if it has exited.
        let _ = self.process.start_kill();
        self.job = None;
        self.state = State::Killed;
    }

    pub(super) fn reap(&mut self) -> Option<String> {
        self.kill();
        let status = self.process.inner_mut().wait().ok()?;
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

fn is_solver_itself(program: &Path) -> bool {
    is_known_program(program) && program.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exe"))
}

/// `status`, with the meaning of the codes that a solver most often dies of.
fn explained(status: ExitStatus) -> String {
    let meaning = match status.code().map(NTSTATUS) {
        Some(STATUS_ACCESS_VIOLATION) => "an access violation",
        Some(STATUS_STACK_OVERFLOW) => "a stack overflow",
        Some(STATUS_DLL_NOT_FOUND) => "a DLL that it needs is missing",
        _ => return status.to_string(),
    };
    format!("{status} ({meaning})")
}
