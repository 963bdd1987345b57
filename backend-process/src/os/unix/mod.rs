//! A solver's process on a Unix.

mod child;
mod confine;
mod handle;
mod pipes;

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use child::Child;
use pipes::Pipes;
use satisfiability_core::InterruptHandle;

use super::process::{Awaited, Output, Process};

#[derive(Debug)]
pub(crate) struct UnixProcess {
    pipes: Pipes,
    child: Child,
}

impl Process for UnixProcess {
    fn locate(program: &OsStr) -> Option<PathBuf> {
        which::which(program).ok()
    }

    fn quote(word: &str) -> String {
        match shlex::try_quote(word) {
            Ok(quoted) => quoted.into_owned(),
            Err(_) => word.into(),
        }
    }

    fn spawn(mut command: Command, memory_limit: Option<u64>) -> io::Result<Self> {
        let pipes = Pipes::attach(&mut command)?;
        let child = Child::spawn(command, memory_limit)?;
        Ok(Self { pipes, child })
    }

    fn id(&self) -> u32 {
        self.child.id()
    }

    fn is_ours(&self) -> bool {
        self.child.is_ours()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pipes.write(bytes)
    }

    fn wait(&mut self, awaited: Awaited, longest: Duration) -> io::Result<Output<'_>> {
        self.pipes.wait(awaited, longest)
    }

    fn waker(&self) -> InterruptHandle {
        self.pipes.waker()
    }

    fn stderr(&mut self) -> String {
        self.pipes.stderr()
    }

    fn has_exited(&mut self) -> bool {
        self.child.has_exited()
    }

    fn kill(&mut self) {
        self.child.kill();
    }

    fn reap(&mut self) -> Option<String> {
        self.child.reap().map(|status| status.to_string())
    }
}
