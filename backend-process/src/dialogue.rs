//! The order of an SMT-LIB dialogue: commands go out in batches, and a query waits for those before it.

use std::time::Duration;

use satisfiability_core::Result;
use satisfiability_core::backend::Budget;
use satisfiability_core::smtlib::dialogue::SExpr;

use crate::exchange::{Exchange, Limits, REPORT_SUCCESS, Replying};
use crate::omissions::Optional;
use crate::os::SystemProcess;
use crate::quirks::Identity;
use crate::setup::Setup;

/// How long any command but a check may take, unless the user has said: the first, a later one
/// without a timeout, and at least under one.
const START_PATIENCE: Duration = Duration::from_secs(10);
const USUAL_PATIENCE: Duration = Duration::from_secs(60);
const LEAST_PATIENCE: Duration = Duration::from_secs(5);

/// A solver that has answered once, and then leaves its name untold for this long, ignores the
/// question or has died of it behind a wrapper.
const NAME_PATIENCE: Duration = Duration::from_secs(3);

const ASK_NAME: &str = "(get-info :name)";
const ASK_VERSION: &str = "(get-info :version)";
const BE_QUIET: &str = "(set-option :print-success false)";
const ENABLE_CORES: &str = "(set-option :produce-unsat-assumptions true)";

#[derive(Debug)]
pub(crate) struct Dialogue {
    exchange: Exchange,
    identity: Identity,
    /// The solver's name, until its version has come too.
    told_name: String,
    may_lack_name: bool,
    has_cores: bool,
    has_answered: bool,
    /// The first unanswered command is a query that nobody has asked yet.
    has_open_guess: bool,
    reply_timeout: Option<Duration>,
}

impl Dialogue {
    /// Queues the opening commands, which ask for the solver's identity if that is untold.
    pub(crate) fn open(mut exchange: Exchange, setup: &Setup) -> Self {
        let identity = setup.identity.clone();
        exchange.adapt_to(identity.quirks());
        exchange.outbox.queue(REPORT_SUCCESS);
        if matches!(identity, Identity::Untold) {
            exchange.outbox.queue(ASK_NAME);
            exchange.outbox.queue(ASK_VERSION);
        }
        if !setup.omissions().has(Optional::Models) {
            exchange.outbox.queue("(set-option :produce-models true)");
        }
        Self {
            exchange,
            identity,
            told_name: String::new(),
            may_lack_name: setup.launch.profile.name.is_none(),
            has_cores: false,
            has_answered: false,
            has_open_guess: false,
            reply_timeout: setup.launch.reply_timeout,
        }
    }

    pub(crate) fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The command that the solver has yet to answer, or has failed at.
    pub(crate) fn current_command(&self) -> &str {
        self.exchange.outbox.current()
    }

    /// The last line that the solver wrote beside its replies, since this was last called.
    pub(crate) fn take_remark(&mut self) -> Option<String> {
        self.exchange.last_remark.take()
    }

    pub(crate) fn process(&self) -> &SystemProcess {
        self.exchange.process()
    }

    pub(crate) fn into_process(self) -> SystemProcess {
        self.exchange.into_process()
    }

    /// Queues a command whose reply is `success`.
    pub(crate) fn tell(&mut self, command: &str) {
        self.exchange.outbox.queue(command);
    }

    /// The queued commands, for a printer to append more such commands to.
    pub(crate) fn commands(&mut self) -> &mut String {
        self.exchange.outbox.text_mut()
    }

    pub(crate) fn send_ahead(&mut self) -> Result<()> {
        self.exchange.send_ahead()
    }

    pub(crate) fn request_cores(&mut self) {
        self.tell(ENABLE_CORES);
    }

    /// Whether the solver has agreed to [`Dialogue::request_cores`].
    pub(crate) fn has_cores(&self) -> bool {
        self.has_cores
    }

    /// Spares the solver a `success` for each later command.
    pub(crate) fn be_quiet(&mut self) {
        self.tell(BE_QUIET);
    }

    /// Takes the replies to all queued commands.
    pub(crate) fn settle(&mut self, budget: &Budget) -> Result<()> {
        self.settle_all_but(0, budget)
    }

    /// Sends `query` after the queued commands. `read` gives `None` for a reply that it cannot use.
    pub(crate) fn ask<T>(
        &mut self,
        query: &str,
        budget: &Budget,
        read: impl FnOnce(SExpr<'_>) -> Option<T>,
    ) -> Result<T> {
        self.bring_to_front(query, budget)?;
        self.exchange.receive(self.limits(budget), read)
    }

    /// [`Dialogue::ask`] for a query that the solver may refuse, and then go on.
    pub(crate) fn ask_optional(&mut self, query: &str, budget: &Budget) -> Result<Option<SExpr<'_>>> {
        self.bring_to_front(query, budget)?;
        self.exchange.receive_optional(self.limits(budget))
    }

    /// [`Dialogue::ask`] for a check, which may take until the deadline. A `guess` at the next query
    /// goes out behind it.
    pub(crate) fn ask_check<T>(
        &mut self,
        check: &str,
        guess: Option<&str>,
        budget: &Budget,
        read: impl FnOnce(SExpr<'_>) -> Option<T>,
    ) -> Result<T> {
        self.bring_to_front(check, budget)?;
        if let Some(guess) = guess {
            self.exchange.outbox.queue(guess);
            self.has_open_guess = true;
        }
        self.exchange.receive(Limits { budget, patience: None }, read)
    }

    /// Sends any `command`, and gives the text of its reply.
    pub(crate) fn ask_raw(&mut self, command: &str, budget: &Budget) -> Result<String> {
        self.settle(budget)?;
        if self.exchange.replying == Replying::ToQueries {
            self.ask(REPORT_SUCCESS, budget, success)?;
            self.exchange.replying = Replying::ToEachCommand;
        }
        let text = |reply: SExpr<'_>| Some(reply.source().into_owned());
        if command.starts_with("(check-sat") {
            self.ask_check(command, None, budget, text)
        } else {
            self.ask(command, budget, text)
        }
    }

    /// Sees to it that the next reply is the one to `query`.
    fn bring_to_front(&mut self, query: &str, budget: &Budget) -> Result<()> {
        if self.has_open_guess && self.exchange.outbox.unanswered().strip_suffix('\n') == Some(query) {
            self.has_open_guess = false;
            return Ok(());
        }
        // It is queued first so that it goes out with the rest, and costs no round trip of its own.
        self.exchange.outbox.queue(query);
        self.settle_all_but(query.len() + "\n".len(), budget)
    }

    /// Takes the replies to the queued commands, but for the last `kept_bytes` of them.
    fn settle_all_but(&mut self, kept_bytes: usize, budget: &Budget) -> Result<()> {
        if self.has_open_guess {
            self.has_open_guess = false;
            // The reply to a wrong guess is an error if the check found no model.
            self.exchange.receive_optional(self.limits(budget))?;
        }
        while self.exchange.outbox.unanswered().len() > kept_bytes {
            if self.exchange.outbox.unanswered().starts_with(BE_QUIET) {
                self.exchange.replying = Replying::ToQueries;
            }
            match self.exchange.replying {
                Replying::ToEachCommand => self.settle_current(budget)?,
                Replying::ToQueries => self.exchange.outbox.pass_over(kept_bytes),
            }
        }
        Ok(())
    }

    fn settle_current(&mut self, budget: &Budget) -> Result<()> {
        let limits = self.limits(budget);
        match self.exchange.outbox.current() {
            ASK_NAME => self.told_name = self.receive_optional_attribute(limits)?,
            ASK_VERSION => {
                let version = self.receive_optional_attribute(limits)?;
                self.identity = Identity::resolve(&self.told_name, version);
                self.exchange.adapt_to(self.identity.quirks());
            }
            ENABLE_CORES => self.has_cores = self.exchange.receive(limits, |reply| Some(reply.is("success")))?,
            _ => self.exchange.receive(limits, success)?,
        }
        self.has_answered = true;
        Ok(())
    }

    fn receive_optional_attribute(&mut self, limits: Limits<'_>) -> Result<String> {
        Ok(self.exchange.receive_optional(limits)?.map(attribute).unwrap_or_default())
    }

    /// The limits on any command but a check.
    fn limits<'a>(&self, budget: &'a Budget) -> Limits<'a> {
        let patience = match (self.reply_timeout, budget.timeout()) {
            (Some(chosen), _) => chosen,
            _ if !self.has_answered => START_PATIENCE,
            _ if self.may_lack_name && self.exchange.outbox.unanswered().starts_with(ASK_NAME) => NAME_PATIENCE,
            (None, Some(timeout)) => timeout.max(LEAST_PATIENCE),
            (None, None) => USUAL_PATIENCE,
        };
        Limits { budget, patience: Some(patience) }
    }
}

pub(crate) fn set_option(name: &str, value: &str) -> String {
    format!("(set-option :{name} {value})")
}

fn success(reply: SExpr<'_>) -> Option<()> {
    reply.is("success").then_some(())
}

/// The first line of the value in a reply such as `(:name "Z3")`; empty if there is none.
pub(crate) fn attribute(reply: SExpr<'_>) -> String {
    match reply.items().nth(1) {
        Some(value) => value.content().lines().next().unwrap_or_default().trim().into(),
        None => String::new(),
    }
}
