//! Moves bytes to and from a solver without ever blocking on one pipe while another is full.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};
use satisfiability_core::InterruptHandle;

use crate::Subprocess;
use crate::child::Child;

const STDERR_KEPT: usize = 2000;

#[derive(Debug)]
pub(crate) struct Pipes {
    stdin: PipeWriter,
    /// While we hold this end too, writing to a dead solver cannot raise SIGPIPE.
    _stdin_reader: PipeReader,
    stdout: PipeReader,
    stderr: Option<PipeReader>,
    wakeups: PipeReader,
    /// Ends a [`Pipes::wait`].
    pub(crate) waker: InterruptHandle,
    stderr_tail: Vec<u8>,
    buffer: Vec<u8>,
}

/// What came from the solver's stdout.
pub(crate) enum Output<'a> {
    Nothing,
    Bytes(&'a [u8]),
    End,
}

/// `None` if the call would have blocked.
fn attempt(outcome: io::Result<usize>) -> io::Result<Option<usize>> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
        other => other.map(Some),
    }
}

impl Pipes {
    pub(crate) fn spawn(description: &Subprocess, argument: Option<&str>) -> io::Result<(Self, Child)> {
        let [(stdin_reader, stdin), (stdout, stdout_writer), (stderr, stderr_writer), (wakeups, waker)] =
            [io::pipe()?, io::pipe()?, io::pipe()?, io::pipe()?];
        [&stdin, &waker].into_iter().try_for_each(|pipe| ioctl_fionbio(pipe, true))?;
        [&stdout, &stderr, &wakeups].into_iter().try_for_each(|pipe| ioctl_fionbio(pipe, true))?;
        let child = Child::spawn(description, argument, stdin_reader.try_clone()?, [stdout_writer, stderr_writer])?;
        let waker = InterruptHandle::new(move || drop((&waker).write(&[0])));
        let (stderr_tail, buffer) = (Vec::new(), vec![0; 1 << 16]);
        Ok((
            Self {
                stdin,
                _stdin_reader: stdin_reader,
                stdout,
                stderr: Some(stderr),
                wakeups,
                waker,
                stderr_tail,
                buffer,
            },
            child,
        ))
    }

    /// Writes as much of `bytes` as fits, and says how much that was.
    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(attempt(self.stdin.write(bytes))?.unwrap_or(0))
    }

    /// Waits for output, a wake-up, or if it `wants_room` for room to write.
    pub(crate) fn wait(&mut self, wants_room: bool, longest: Duration) -> io::Result<Output<'_>> {
        let mut watched = [
            PollFd::new(&self.stdout, PollFlags::IN),
            PollFd::new(&self.wakeups, PollFlags::IN),
            PollFd::new(self.stderr.as_ref().unwrap_or(&self.wakeups), PollFlags::IN),
            PollFd::new(&self.stdin, PollFlags::OUT),
        ];
        match poll(&mut watched[..3 + usize::from(wants_room)], Timespec::try_from(longest).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let [has_output, is_woken, has_stderr, _] = watched.map(|descriptor| !descriptor.revents().is_empty());
        if is_woken {
            attempt(self.wakeups.read(&mut self.buffer))?;
        }
        if has_stderr {
            self.read_stderr();
        }
        Ok(match has_output.then(|| attempt(self.stdout.read(&mut self.buffer))).transpose()?.flatten() {
            None => Output::Nothing,
            Some(0) => Output::End,
            Some(length) => Output::Bytes(&self.buffer[..length]),
        })
    }

    fn read_stderr(&mut self) {
        match self.stderr.as_mut().map(|stderr| attempt(stderr.read(&mut self.buffer))) {
            Some(Ok(Some(length @ 1..))) => {
                tracing::trace!(text = %String::from_utf8_lossy(&self.buffer[..length]), "stderr");
                self.stderr_tail.extend_from_slice(&self.buffer[..length]);
                self.stderr_tail.drain(..self.stderr_tail.len().saturating_sub(STDERR_KEPT));
            }
            Some(Ok(None)) => {}
            _ => self.stderr = None,
        }
    }

    /// The end of what the solver has written to stderr.
    pub(crate) fn stderr(&mut self) -> String {
        self.read_stderr();
        String::from_utf8_lossy(&self.stderr_tail).trim().into()
    }
}
