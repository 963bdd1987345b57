//! Commands and replies with one process. Each command is one line, and gets one reply.

use std::time::{Duration, Instant};

use satisfiability_core::backend::Watch;
use satisfiability_core::internal::{Replies, Reply, SExpr};
use satisfiability_core::{Error, Failure, FailureKind, Result};

use crate::Subprocess;
use crate::child::Child;
use crate::pipes::{Output, Pipes};
use crate::transcript::Transcript;

/// How often to look whether the solver has died while something that it started holds its pipes.
const PULSE: Duration = Duration::from_millis(200);

pub(crate) const REPORT_SUCCESS: &str = "(set-option :print-success true)";

/// What bounds the wait for a reply.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub(crate) watch: &'a Watch,
    pub(crate) patience: Option<Duration>,
}

#[derive(Debug)]
pub(crate) struct Exchange {
    name: String,
    pipes: Pipes,
    pub(crate) child: Child,
    /// The commands that have no reply yet, after `answered` bytes of some that have.
    pub(crate) commands: String,
    answered: usize,
    written: usize,
    recorded: usize,
    /// The commands before those in the buffer.
    earlier_lines: usize,
    /// Only queries get a reply, and an error names the line of its command.
    pub(crate) is_quiet: bool,
    replies: Replies,
    reply_limit: usize,
    /// The process has exited, so what is in the pipe now is all that will come.
    seems_dead: bool,
    at_end: bool,
    transcript: Transcript,
}

impl Exchange {
    pub(crate) fn open(description: &Subprocess, argument: Option<&str>, transcript: Transcript) -> Result<Self> {
        let (pipes, child) = Pipes::spawn(description, argument).map_err(|error| {
            let (command, advice) = (description.command_line(), description.profile.installation);
            Error::unavailable(description.name(), format!("could not run `{command}`: {error}; {advice}"))
        })?;
        let (commands, answered, written, recorded, earlier_lines, is_quiet, replies, seems_dead, at_end) =
            Default::default();
        let (name, reply_limit) = (description.name(), description.reply_limit);
        Ok(Self {
            name,
            pipes,
            child,
            commands,
            answered,
            written,
            recorded,
            earlier_lines,
            is_quiet,
            replies,
            reply_limit,
            seems_dead,
            at_end,
            transcript,
        })
    }

    pub(crate) fn queue(&mut self, command: &str) {
        self.commands.extend([command, "\n"]);
    }

    /// The commands that await a reply.
    pub(crate) fn unanswered(&self) -> &str {
        &self.commands[self.answered..]
    }

    /// The first of them.
    pub(crate) fn current(&self) -> &str {
        self.unanswered().split('\n').next().unwrap_or_default()
    }

    /// Lets the solver start on what is queued, if that is much.
    pub(crate) fn send_ahead(&mut self) -> Result<()> {
        const BATCH: usize = 1 << 14;
        if self.commands.len() - self.recorded > BATCH { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> Result<()> {
        if !self.child.is_ours() {
            let reason =
                "its process belongs to the process that this one was forked from; check again to start another";
            return Err(Error::unavailable(&self.name, reason));
        }
        if self.recorded < self.commands.len() {
            self.transcript.sent(self.child.id(), &self.commands[self.recorded..])?;
            self.recorded = self.commands.len();
        }
        if self.written < self.commands.len() {
            self.written += self.pipes.write(&self.commands.as_bytes()[self.written..])?;
        }
        Ok(())
    }

    /// Takes the reply to the current command, which `read` gets too. It gives `None` for a reply
    /// that it cannot use, and is given an `(error …)` as `Err` with the message.
    pub(crate) fn receive<T>(
        &mut self,
        limits: Limits<'_>,
        read: impl FnOnce(&str, Result<SExpr<'_>, &str>) -> Option<T>,
    ) -> Result<T> {
        let end = self.answered + self.current().len();
        let (mut received, mut waiting_since) = (0, None);
        let (kind, message) = loop {
            let (command, pid) = (&self.commands[self.answered..end], self.child.id());
            let outcome = match self.replies.take(self.at_end) {
                Some(Reply::Expression(reply))
                    if self.is_quiet
                        && reply.is("success")
                        && command != REPORT_SUCCESS
                        && received <= self.reply_limit =>
                {
                    continue;
                }
                // It cannot be the reply to a command that has not gone out, so the two sides are out of step.
                Some(Reply::Expression(reply)) if self.written < end => {
                    break (FailureKind::Protocol, format!("`{}` came unasked", reply.excerpt()));
                }
                Some(Reply::Expression(reply)) => {
                    if !reply.is("success") {
                        self.transcript.received(pid, || reply.source().into())?;
                    }
                    match read(command, Ok(reply)) {
                        None if reply.is("unsupported") => {
                            return Err(Error::unsupported(&self.name, format!("`{}`", abridged(command))));
                        }
                        outcome => outcome.ok_or_else(|| (FailureKind::Protocol, format!("`{}`", reply.excerpt()))),
                    }
                }
                Some(Reply::Error(message)) => {
                    self.transcript.received(pid, || format!("error: {message}"))?;
                    read(command, Err(&message))
                        .ok_or_else(|| (FailureKind::Rejected, message.chars().take(2000).collect()))
                }
                _ if self.at_end => break (FailureKind::Crashed, self.cause_of_death()),
                Some(Reply::Malformed(message)) => break (FailureKind::Protocol, message),
                None if received > self.reply_limit => {
                    break (
                        FailureKind::Protocol,
                        format!("it is longer than the limit of {} bytes", self.reply_limit),
                    );
                }
                None => {
                    let waited = waiting_since.get_or_insert_with(Instant::now).elapsed();
                    if let Some(patience) = limits.patience.filter(|patience| waited >= *patience) {
                        break (FailureKind::Unresponsive, format!("no reply came within {patience:?}"));
                    }
                    received += self.pump(limits.watch, limits.patience.map(|patience| patience - waited))?;
                    continue;
                }
            };
            match outcome {
                Ok(result) => {
                    self.advance(end + 1);
                    return Ok(result);
                }
                Err(failure) => break failure,
            }
        };
        let command = abridged(self.command_named_in(&message).unwrap_or_else(|| self.current()));
        let mut failure = Failure::new(&self.name, kind, message);
        (failure.command, failure.stderr) = (Some(command), self.pipes.stderr());
        Err(failure.into())
    }

    fn command_named_in(&self, error: &str) -> Option<&str> {
        let line: usize = error.strip_prefix("line ").filter(|_| self.is_quiet)?.split(' ').next()?.parse().ok()?;
        self.commands.lines().nth(line.checked_sub(self.earlier_lines + 1)?)
    }

    /// Expects no reply to the unanswered commands, but for the last `kept` bytes of them.
    pub(crate) fn pass_over(&mut self, kept: usize) {
        self.answered = self.commands.len() - kept;
    }

    fn advance(&mut self, answered: usize) {
        const KEPT_CAPACITY: usize = 1 << 20;
        self.answered = answered;
        if answered == self.commands.len() && self.written == answered {
            self.earlier_lines += self.commands.bytes().filter(|&byte| byte == b'\n').count();
            self.commands.clear();
            self.commands.shrink_to(KEPT_CAPACITY);
            (self.answered, self.written, self.recorded) = (0, 0, 0);
        }
    }

    /// Writes and reads once, and returns the number of bytes that came.
    fn pump(&mut self, watch: &Watch, patience: Option<Duration>) -> Result<usize> {
        watch.proceed()?;
        let waker = self.pipes.waker.clone();
        watch.guard(&waker, || {
            self.send()?;
            let longest = [watch.remaining(), patience].into_iter().flatten().fold(PULSE, Duration::min);
            let had_exited = std::mem::take(&mut self.seems_dead);
            match self
                .pipes
                .wait(self.written < self.commands.len(), if had_exited { Duration::ZERO } else { longest })?
            {
                Output::Bytes(bytes) => {
                    self.replies.feed(bytes);
                    return Ok(bytes.len());
                }
                Output::Nothing if !had_exited => self.seems_dead = self.child.has_exited(),
                _ => self.at_end = true,
            }
            Ok(0)
        })
    }

    fn cause_of_death(&mut self) -> String {
        let has_exited = self.child.exits_within(PULSE);
        match self.child.reap() {
            Some(status) if has_exited => status,
            None if has_exited => "it ended, and another part of this program took its exit status".into(),
            _ => "it closed its output".into(),
        }
    }
}

fn abridged(command: &str) -> String {
    const SHOWN: usize = 200;
    command.char_indices().nth(SHOWN).map_or_else(|| command.into(), |(end, _)| format!("{}…", &command[..end]))
}
