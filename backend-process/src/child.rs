//! A solver's process, from its start until it is reaped.

use std::io::{self, PipeReader, PipeWriter};
use std::process::{Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::{Subprocess, os};

#[derive(Debug)]
pub(crate) struct Child {
    process: std::process::Child,
    is_killed: bool,
    _lifeline: PipeWriter,
}

impl Child {
    pub(crate) fn spawn(
        description: &Subprocess,
        argument: Option<&str>,
        stdin: PipeReader,
        [stdout, stderr]: [PipeWriter; 2],
    ) -> io::Result<Self> {
        let (watched, lifeline) = io::pipe()?;
        let mut command = Command::new(&description.program);
        command.args(&description.arguments).args(argument).stdin(stdin).stdout(stdout).stderr(stderr);
        command
            .envs(description.profile.environment.iter().copied().filter(|(name, _)| std::env::var_os(name).is_none()));
        os::confine(&mut command, description.memory_limit, watched);
        let process = command.spawn()?;
        tracing::debug!(pid = process.id(), command = description.command_line(), "started");
        Ok(Self { process, is_killed: false, _lifeline: lifeline })
    }

    pub(crate) fn id(&self) -> u32 {
        self.process.id()
    }

    /// Does not reap it, so that its id stays its own and its group can still be killed.
    pub(crate) fn has_exited(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.process)), options), Ok(None))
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
        if !std::mem::replace(&mut self.is_killed, true) {
            tracing::debug!(pid = self.id(), "stopping");
            if os::HAS_OWN_GROUP {
                let _ = kill_process_group(Pid::from_child(&self.process), Signal::KILL);
            }
            let _ = self.process.kill();
        }
    }

    pub(crate) fn reap(&mut self) -> io::Result<ExitStatus> {
        self.kill();
        self.process.wait()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let _ = self.reap();
    }
}
