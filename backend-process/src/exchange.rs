//! Pairs each command with its reply, and turns whatever else a process does into an error.

use std::time::{Duration, Instant};

use satisfiability_core::backend::Budget;
use satisfiability_core::smtlib::dialogue::{Replies, Reply, SExpr};
use satisfiability_core::{Error, Failure, FailureKind, Result};

use crate::flush_command::FlushCommand;
use crate::launch::Launch;
use crate::os::{Awaited, Output, Process, SystemProcess};
use crate::outbox::Outbox;
use crate::quirks::Quirks;
use crate::transcript::Transcript;

/// How often to look whether the solver has died while something that it started holds its pipes.
const PULSE: Duration = Duration::from_millis(200);

/// With more bytes than this queued, the solver starts on them while we write the rest.
const BATCH_BYTES: usize = 1 << 14;

/// How many characters an error shows of a command, and of the solver's message.
const SHOWN_OF_COMMAND: usize = 200;
const SHOWN_OF_MESSAGE: usize = 2000;

pub(crate) const REPORT_SUCCESS: &str = "(set-option :print-success true)";

/// What bounds the wait for a reply.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub(crate) budget: &'a Budget,
    /// After this long, the solver counts as unresponsive.
    pub(crate) patience: Option<Duration>,
}

/// Which commands the solver answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Replying {
    ToEachCommand,
    /// Another command gets a reply only if it fails, and that error names its line.
    ToQueries,
}

/// A well-formed reply.
enum WellFormedReply {
    /// [`Replies::expression`] gives it.
    Expression,
    Error(String),
}

/// How far the wait for one reply has come.
#[derive(Default)]
struct Progress {
    received_bytes: usize,
    /// `None` until we have had to wait, which spares most replies a look at the clock.
    waiting_since: Option<Instant>,
}

#[derive(Debug)]
pub(crate) struct Exchange {
    pub(crate) outbox: Outbox,
    pub(crate) replying: Replying,
    pub(crate) last_remark: Option<String>,
    name: String,
    process: SystemProcess,
    replies: Replies,
    reply_limit: usize,
    /// The process has exited, so what is in the pipe now is all that will come.
    is_draining: bool,
    /// `None` for a solver that needs none.
    flush: Option<FlushCommand>,
    transcript: Transcript,
}

impl Exchange {
    pub(crate) fn open(launch: &Launch, extra_argument: Option<&str>, transcript: Transcript) -> Result<Self> {
        Ok(Self {
            outbox: Outbox::default(),
            replying: Replying::ToEachCommand,
            last_remark: None,
            name: launch.name(),
            process: launch.spawn(extra_argument)?,
            replies: Replies::default(),
            reply_limit: launch.reply_limit,
            is_draining: false,
            flush: None,
            transcript,
        })
    }

    pub(crate) fn process(&self) -> &SystemProcess {
        &self.process
    }

    pub(crate) fn into_process(self) -> SystemProcess {
        self.process
    }

    /// Allows for how a solver with these `quirks` writes its replies.
    pub(crate) fn adapt_to(&mut self, quirks: &Quirks) {
        self.replies.remark_mark = quirks.remark_mark;
        if quirks.holds_replies_back {
            self.flush.get_or_insert_default();
        }
    }

    /// Lets the solver start on what is queued, if that is much.
    pub(crate) fn send_ahead(&mut self) -> Result<()> {
        if self.outbox.unrecorded().len() > BATCH_BYTES { self.send() } else { Ok(()) }
    }

    /// Takes the reply to the current command. `read` gives `None` for a reply that it cannot use.
    pub(crate) fn receive<T>(&mut self, limits: Limits<'_>, read: impl FnOnce(SExpr<'_>) -> Option<T>) -> Result<T> {
        if let WellFormedReply::Error(message) = self.await_answer(limits)? {
            let shown = message.chars().take(SHOWN_OF_MESSAGE).collect();
            return Err(self.failure(FailureKind::Rejected, shown));
        }
        let Some(result) = read(self.replies.expression()) else {
            return Err(self.unusable_reply());
        };
        self.outbox.mark_current_answered();
        Ok(result)
    }

    /// Takes the reply to a command that may fail, and gives it unless it is an error.
    pub(crate) fn receive_optional(&mut self, limits: Limits<'_>) -> Result<Option<SExpr<'_>>> {
        let answer = self.await_answer(limits)?;
        self.outbox.mark_current_answered();
        match answer {
            WellFormedReply::Expression => Ok(Some(self.replies.expression())),
            WellFormedReply::Error(_) => Ok(None),
        }
    }

    fn await_answer(&mut self, limits: Limits<'_>) -> Result<WellFormedReply> {
        let mut progress = Progress::default();
        loop {
            while let Some(remark) = self.replies.take_remark() {
                self.transcript.received(self.process.id(), || remark.clone())?;
                self.last_remark = Some(remark);
            }
            match self.replies.advance() {
                Some(Reply::Expression) if self.is_stray_success(&progress) => {}
                Some(Reply::Expression)
                    if self.flush.is_some() && FlushCommand::is_reply(self.replies.expression()) => {}
                Some(reply) => return self.accept(reply),
                None => self.await_output(limits, &mut progress)?,
            }
        }
    }

    /// A solver may go on acknowledging commands after it was told to stop, but not without end.
    fn is_stray_success(&self, progress: &Progress) -> bool {
        self.replying == Replying::ToQueries
            && self.replies.expression().is("success")
            && self.outbox.current() != REPORT_SUCCESS
            && progress.received_bytes <= self.reply_limit
    }

    /// Checks that `reply` can be the answer to the current command, and records it.
    fn accept(&mut self, reply: Reply) -> Result<WellFormedReply> {
        match reply {
            // It cannot be the reply to a command that has not gone out, so the two sides are out of step.
            Reply::Expression if !self.outbox.is_current_written() => {
                let message = format!("`{}` came unasked", self.replies.expression().excerpt());
                Err(self.failure(FailureKind::Protocol, message))
            }
            Reply::Expression => {
                let expression = self.replies.expression();
                if !expression.is("success") {
                    self.transcript.received(self.process.id(), || expression.source().into())?;
                }
                Ok(WellFormedReply::Expression)
            }
            Reply::Error(message) => {
                self.transcript.received(self.process.id(), || format!("error: {message}"))?;
                Ok(WellFormedReply::Error(message))
            }
            Reply::Malformed(_) if self.replies.has_ended() => Err(self.crash()),
            Reply::Malformed(message) => Err(self.failure(FailureKind::Protocol, message)),
        }
    }

    /// Waits once for more output, if there is still hope of a reply.
    fn await_output(&mut self, limits: Limits<'_>, progress: &mut Progress) -> Result<()> {
        if self.replies.has_ended() {
            return Err(self.crash());
        }
        if progress.received_bytes > self.reply_limit {
            let message = format!("it is longer than the limit of {} bytes", self.reply_limit);
            return Err(self.failure(FailureKind::Protocol, message));
        }
        let mut longest = PULSE;
        if let Some(patience) = limits.patience {
            let waited = progress.waiting_since.get_or_insert_with(Instant::now).elapsed();
            if waited >= patience {
                return Err(self.failure(FailureKind::Unresponsive, format!("no reply came within {patience:?}")));
            }
            longest = longest.min(patience - waited);
        }
        limits.budget.proceed()?;
        if let Some(remaining) = limits.budget.remaining() {
            longest = longest.min(remaining);
        }
        let waker = self.process.waker();
        progress.received_bytes += limits.budget.guard(&waker, || {
            self.send()?;
            self.send_flush()?;
            self.read(longest)
        })?;
        Ok(())
    }

    fn send(&mut self) -> Result<()> {
        if !self.process.is_ours() {
            let reason =
                "its process belongs to the process that this one was forked from; check again to start another";
            return Err(Error::unavailable(&self.name, reason));
        }
        if !self.outbox.unrecorded().is_empty() {
            self.transcript.sent(self.process.id(), self.outbox.unrecorded())?;
            self.outbox.mark_recorded();
        }
        if !self.outbox.unwritten().is_empty() && !self.is_within_flush() {
            let written = self.process.write(self.outbox.unwritten())?;
            self.outbox.mark_written(written);
        }
        Ok(())
    }

    /// Follows the commands with a flush command once they are all written, if the solver needs that.
    fn send_flush(&mut self) -> Result<()> {
        let Some(flush) = &mut self.flush else { return Ok(()) };
        if !flush.is_under_way() && self.outbox.is_ready_for_flush() {
            self.outbox.mark_flushed();
            flush.begin();
        }
        if flush.is_under_way() {
            flush.mark_written(self.process.write(flush.unwritten())?);
        }
        Ok(())
    }

    fn is_within_flush(&self) -> bool {
        self.flush.as_ref().is_some_and(FlushCommand::is_under_way)
    }

    /// Takes in the output that comes within `longest`, and gives its length.
    fn read(&mut self, longest: Duration) -> Result<usize> {
        let is_all_written = self.outbox.unwritten().is_empty() && !self.is_within_flush();
        let awaited = if is_all_written { Awaited::Output } else { Awaited::OutputOrRoomToWrite };
        let was_draining = std::mem::take(&mut self.is_draining);
        match self.process.wait(awaited, if was_draining { Duration::ZERO } else { longest })? {
            Output::Bytes(bytes) => {
                self.replies.feed(bytes);
                return Ok(bytes.len());
            }
            Output::Nothing if !was_draining => self.is_draining = self.process.has_exited(),
            Output::Nothing | Output::End => self.replies.end(),
        }
        Ok(0)
    }

    fn unusable_reply(&mut self) -> Error {
        let reply = self.replies.expression();
        if reply.is("unsupported") {
            return Error::unsupported(&self.name, format!("`{}`", abridged(self.outbox.current())));
        }
        let message = format!("`{}`", reply.excerpt());
        self.failure(FailureKind::Protocol, message)
    }

    fn crash(&mut self) -> Error {
        let has_exited = self.process.exits_within(PULSE);
        let cause = match self.process.reap() {
            Some(ending) if has_exited => ending,
            None if has_exited => "it ended, and another part of this program took its exit status".into(),
            _ => "it closed its output".into(),
        };
        self.failure(FailureKind::Crashed, cause)
    }

    /// The failure of the command that `message` names, or else of the current one.
    fn failure(&mut self, kind: FailureKind, message: String) -> Error {
        let command = abridged(self.command_named_in(&message).unwrap_or_else(|| self.outbox.current()));
        let mut failure = Failure::new(&self.name, kind, message);
        failure.command = Some(command);
        failure.stderr = self.process.stderr();
        failure.into()
    }

    /// The command that an error such as `line 7 column 3: …` is about.
    fn command_named_in(&self, error: &str) -> Option<&str> {
        if self.replying == Replying::ToEachCommand {
            return None;
        }
        let number = error.strip_prefix("line ")?.split(' ').next()?;
        self.outbox.line(number.parse().ok()?)
    }
}

fn abridged(command: &str) -> String {
    match command.char_indices().nth(SHOWN_OF_COMMAND) {
        Some((end, _)) => format!("{}…", &command[..end]),
        None => command.into(),
    }
}
