//! Moves bytes to and from a solver without ever blocking on one pipe while another is full.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::process::Command;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};
use satisfiability_core::InterruptHandle;

use crate::os::process::{Awaited, Output};
use crate::os::stderr::StderrTail;

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Pipes {
    stdin: PipeWriter,
    /// While we hold this end too, writing to a dead solver cannot raise SIGPIPE.
    _stdin_reader: PipeReader,
    stdout: PipeReader,
    /// `None` once it has ended.
    stderr: Option<PipeReader>,
    wakeups: PipeReader,
    /// Writes to `wakeups`.
    waker: InterruptHandle,
    stderr_tail: StderrTail,
    buffer: Vec<u8>,
}

/// Which pipes can be read.
struct Readable {
    stdout: bool,
    stderr: bool,
    wakeups: bool,
}

impl Pipes {
    /// Gives `command` the other ends, which close in this process when that is dropped.
    pub(super) fn attach(command: &mut Command) -> io::Result<Self> {
        let (stdin_reader, stdin) = io::pipe()?;
        let (stdout, stdout_writer) = io::pipe()?;
        let (stderr, stderr_writer) = io::pipe()?;
        let (wakeups, wakeup_writer) = io::pipe()?;
        for own_end in [stdin.as_fd(), stdout.as_fd(), stderr.as_fd(), wakeups.as_fd(), wakeup_writer.as_fd()] {
            ioctl_fionbio(own_end, true)?;
        }
        command.stdin(stdin_reader.try_clone()?).stdout(stdout_writer).stderr(stderr_writer);
        let waker = InterruptHandle::new(move || {
            // If the pipe is full, a wake-up is pending anyway.
            let _ = (&wakeup_writer).write(&[0]);
        });
        Ok(Self {
            stdin,
            _stdin_reader: stdin_reader,
            stdout,
            stderr: Some(stderr),
            wakeups,
            waker,
            stderr_tail: StderrTail::default(),
            buffer: vec![0; BUFFER_BYTES],
        })
    }

    pub(super) fn waker(&self) -> InterruptHandle {
        self.waker.clone()
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(unless_blocked(self.stdin.write(bytes))?.unwrap_or(0))
    }

    pub(super) fn wait(&mut self, awaited: Awaited, longest: Duration) -> io::Result<Output<'_>> {
        let readable = self.poll(awaited, longest)?;
        if readable.wakeups {
            unless_blocked(self.wakeups.read(&mut self.buffer))?;
        }
        if readable.stderr {
            self.read_stderr();
        }
        if !readable.stdout {
            return Ok(Output::Nothing);
        }
        Ok(match unless_blocked(self.stdout.read(&mut self.buffer))? {
            None => Output::Nothing,
            Some(0) => Output::End,
            Some(length) => Output::Bytes(&self.buffer[..length]),
        })
    }

    fn poll(&self, awaited: Awaited, longest: Duration) -> io::Result<Readable> {
        // A pipe that has ended would always be ready, so another takes its place.
        let stderr = self.stderr.as_ref().unwrap_or(&self.wakeups);
        let mut pipes = [
            PollFd::new(&self.stdout, PollFlags::IN),
            PollFd::new(stderr, PollFlags::IN),
            PollFd::new(&self.wakeups, PollFlags::IN),
            PollFd::new(&self.stdin, PollFlags::OUT),
        ];
        let watched = match awaited {
            Awaited::Output => &mut pipes[..3],
            Awaited::OutputOrRoomToWrite => &mut pipes[..],
        };
        match poll(watched, Timespec::try_from(longest).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let [stdout, stderr, wakeups, _] = pipes.map(|pipe| !pipe.revents().is_empty());
        Ok(Readable { stdout, stderr, wakeups })
    }

    fn read_stderr(&mut self) {
        let Some(stderr) = &mut self.stderr else { return };
        match unless_blocked(stderr.read(&mut self.buffer)) {
            Ok(None) => {}
            Ok(Some(0)) | Err(_) => self.stderr = None,
            Ok(Some(length)) => self.stderr_tail.add(&self.buffer[..length]),
        }
    }

    pub(super) fn stderr(&mut self) -> String {
        self.read_stderr();
        self.stderr_tail.text()
    }
}

/// The bytes that a call moved; `None` if it would have blocked.
fn unless_blocked(outcome: io::Result<usize>) -> io::Result<Option<usize>> {
    match outcome {
        Ok(length) => Ok(Some(length)),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
        Err(error) => Err(error),
    }
}
