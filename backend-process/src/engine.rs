//! The SMT-LIB dialogue, and the replacement of a process that can no longer be trusted.

use std::time::Duration;

use satisfiability_core::backend::{Engine, Needs, Watch};
use satisfiability_core::internal::{Decoder, Printer, SExpr};
use satisfiability_core::{
    Config, Error, FailureKind, Function, Interpretation, Result, SolverInfo, Term, UnknownReason, Value, Verdict,
};

use crate::Subprocess;
use crate::child::Child;
use crate::exchange::{Exchange, Limits, REPORT_SUCCESS};
use crate::forecast::Forecast;
use crate::profile::{Identity, Mode};
use crate::transcript::Transcript;

const START_PATIENCE: Duration = Duration::from_secs(10);
const BE_QUIET: &str = "(set-option :print-success false)";
const ENABLE_CORES: &str = "(set-option :produce-unsat-assumptions true)";

#[derive(Debug)]
pub(crate) struct ProcessEngine {
    description: Subprocess,
    logic: Option<String>,
    /// The `set-option` commands that each process gets.
    pub(crate) options: Vec<String>,
    info: SolverInfo,
    identity: Identity,
    transcript: Transcript,
    session: Option<Session>,
    /// A process that was killed, but whose memory takes a while to free.
    dying: Option<Child>,
}

/// One process, and what it has been told.
#[derive(Debug)]
pub(crate) struct Session {
    pub(crate) exchange: Exchange,
    pub(crate) printer: Printer,
    pub(crate) identity: Identity,
    /// For the last check's model.
    pub(crate) decoder: Option<Decoder>,
    pub(crate) forecast: Forecast,
    /// `None` until the logic is set.
    mode: Option<(Needs, Mode)>,
    has_cores: bool,
    has_answered: bool,
    /// It can still be asked about its last check, but must not do another.
    is_spent: bool,
    reply_timeout: Option<Duration>,
}

/// The value in a reply such as `(:name "Z3")`.
fn attribute(reply: Result<SExpr<'_>, &str>) -> String {
    let value = reply.ok().and_then(|reply| reply.items().nth(1));
    value.map(|value| value.content().lines().next().unwrap_or_default().trim().into()).unwrap_or_default()
}

impl Session {
    pub(crate) fn limits<'a>(&self, watch: &'a Watch) -> Limits<'a> {
        let usual = watch.timeout().map_or(Duration::from_secs(60), |timeout| timeout.max(Duration::from_secs(5)));
        Limits { watch, patience: self.reply_timeout.or(Some(if self.has_answered { usual } else { START_PATIENCE })) }
    }

    /// Takes the replies to the queued commands, but for the last `kept` bytes of them.
    fn settle(&mut self, kept: usize, watch: &Watch) -> Result<()> {
        self.discard_guess(watch)?;
        while self.exchange.unanswered().len() > kept {
            self.exchange.is_quiet |= self.exchange.unanswered().starts_with(BE_QUIET);
            if self.exchange.is_quiet {
                self.exchange.pass_over(kept);
                break;
            }
            self.exchange.receive(self.limits(watch), |command, reply| {
                match command {
                    "(get-info :name)" => self.identity.name = attribute(reply),
                    "(get-info :version)" => self.identity.version = Some(attribute(reply)),
                    ENABLE_CORES => self.has_cores = reply.ok()?.is("success"),
                    _ => return reply.ok()?.is("success").then_some(()),
                }
                Some(())
            })?;
            self.has_answered = true;
        }
        Ok(())
    }

    /// Sends `query` after the queued commands, and reads its reply as [`Exchange::receive`] does.
    pub(crate) fn ask<T>(
        &mut self,
        query: &str,
        watch: &Watch,
        read: impl FnOnce(Result<SExpr<'_>, &str>) -> Option<T>,
    ) -> Result<T> {
        self.ask_and_guess(query, None, watch, read)
    }

    /// [`Self::ask`], with a `guess` at the next query sent behind it.
    fn ask_and_guess<T>(
        &mut self,
        query: &str,
        guess: Option<&str>,
        watch: &Watch,
        read: impl FnOnce(Result<SExpr<'_>, &str>) -> Option<T>,
    ) -> Result<T> {
        if !self.claim_guess(query) {
            self.exchange.queue(query);
            self.settle(query.len() + 1, watch)?;
        }
        if let Some(guess) = guess {
            self.exchange.queue(guess);
            self.forecast = Forecast::Sent;
        }
        let limits =
            if query.starts_with("(check-sat") { Limits { watch, patience: None } } else { self.limits(watch) };
        self.exchange.receive(limits, |_, reply| read(reply))
    }

    /// Sends any `command`, and gives the text of its reply.
    pub(crate) fn raw(&mut self, command: &str, watch: &Watch) -> Result<String> {
        self.settle(0, watch)?;
        if self.exchange.is_quiet {
            self.ask(REPORT_SUCCESS, watch, |reply| reply.ok()?.is("success").then_some(()))?;
            self.exchange.is_quiet = false;
        }
        self.ask(command, watch, |reply| Some(reply.ok()?.source().into_owned()))
    }

    fn literal_texts(&mut self, literals: &[Term]) -> Vec<String> {
        let text = |literal: &Term| {
            let mut text = String::new();
            self.printer.term(literal, &mut self.exchange.commands, &mut text);
            text
        };
        literals.iter().map(text).collect()
    }

    fn check(&mut self, literals: &[Term], may_guess: bool, watch: &Watch) -> Result<Verdict> {
        self.decoder = None;
        let guess = self.take_guess().filter(|_| may_guess);
        let query = if literals.is_empty() {
            "(check-sat)".into()
        } else {
            format!("(check-sat-assuming ({}))", self.literal_texts(literals).join(" "))
        };
        let definite = self.ask_and_guess(&query, guess.as_deref(), watch, |reply| match &*reply.ok()?.source() {
            "sat" => Some(Some(Verdict::Sat)),
            "unsat" => Some(Some(Verdict::Unsat)),
            "unknown" => Some(None),
            _ => None,
        })?;
        match definite {
            // Yices 2.6 forgets that the assertions alone are unsat if it finds that out under assumptions.
            Some(Verdict::Unsat) if self.identity.is_yices() && !literals.is_empty() => {
                self.is_spent = !self.has_cores || !self.core(literals, watch)?.contains(&true);
                Ok(Verdict::Unsat)
            }
            Some(verdict) => Ok(verdict),
            None => match self.ask("(get-info :reason-unknown)", watch, |reply| Some(attribute(Ok(reply.ok()?)))) {
                Ok(reason) => Ok(Verdict::Unknown(UnknownReason::from_explanation(&reason))),
                // The verdict stands, but the process cannot go on.
                Err(_) => {
                    Err(watch.proceed().err().unwrap_or(Error::Inconclusive(UnknownReason::Incomplete(String::new()))))
                }
            },
        }
    }

    fn core(&mut self, literals: &[Term], watch: &Watch) -> Result<Vec<bool>> {
        if !self.has_cores {
            return Ok(vec![true; literals.len()]);
        }
        let texts = self.literal_texts(literals);
        self.ask("(get-unsat-assumptions)", watch, |reply| {
            let mut members: std::collections::HashSet<String> =
                reply.ok().filter(|reply| reply.is_list())?.items().map(SExpr::normalized).collect();
            let core = texts.iter().map(|text| members.remove(text)).collect();
            members.is_empty().then_some(core)
        })
    }
}

impl ProcessEngine {
    pub(crate) fn start(description: &Subprocess, config: &Config) -> Result<Self> {
        config.validate()?;
        let mut info = SolverInfo::new(description.name(), "");
        (info.features, info.can_interrupt) = (description.profile.features(), true);
        let mut engine = Self {
            description: description.clone(),
            logic: config.logic.clone(),
            options: config
                .options
                .iter()
                .map(|(name, value)| format!("(set-option :{name} {})", value.to_smtlib()))
                .collect(),
            info,
            identity: Identity::default(),
            transcript: Transcript::create(description.transcript.as_deref())?,
            session: None,
            dying: None,
        };
        engine.session = Some(engine.spawn(None)?);
        // Under a timeout, a solver that is slow to start is no error: its checks run out of time.
        let watch = Watch::new(config.timeout.map(|timeout| timeout.max(Duration::from_secs(1))));
        match engine.talk(|session| session.settle(0, &watch)) {
            Ok(()) | Err(Error::Inconclusive(_)) => Ok(engine),
            Err(Error::Solver(mut failure)) if failure.kind != FailureKind::Rejected => {
                failure.message += &format!(
                    ", at the start of `{}`; {}",
                    description.command_line(),
                    description.profile.installation
                );
                Err(Error::Solver(failure))
            }
            Err(error) => Err(error),
        }
    }

    fn spawn(&mut self, argument: Option<&str>) -> Result<Session> {
        let mut exchange = Exchange::open(&self.description, argument, self.transcript.clone())?;
        exchange.queue(REPORT_SUCCESS);
        if self.identity.version.is_none() {
            exchange.queue("(get-info :name)\n(get-info :version)");
        }
        exchange.queue("(set-option :produce-models true)");
        self.options.iter().for_each(|option| exchange.queue(option));
        let (printer, identity, reply_timeout) =
            (Printer::generating(false), self.identity.clone(), self.description.reply_timeout);
        Ok(Session {
            exchange,
            printer,
            identity,
            decoder: None,
            forecast: Forecast::None,
            mode: None,
            has_cores: false,
            has_answered: false,
            is_spent: false,
            reply_timeout,
        })
    }

    pub(crate) fn process_id(&self) -> Option<u32> {
        self.session.as_ref().map(|session| session.exchange.child.id())
    }

    /// Uses the process, and stops it if that fails.
    pub(crate) fn talk<T>(&mut self, action: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let session =
            self.session.as_mut().ok_or_else(|| Error::unavailable(&self.info.name, "its process has ended"))?;
        let outcome = action(session);
        if self.identity.version.is_none() {
            self.identity = session.identity.clone();
            self.info.version = self.identity.version.clone().unwrap_or_default();
        }
        outcome.inspect_err(|_| self.stop())
    }

    fn stop(&mut self) {
        if let Some(mut child) = self.session.take().map(|session| session.exchange.child) {
            child.kill();
            self.dying = (!child.exits_within(Duration::from_millis(20))).then_some(child);
        }
    }

    /// A wrong guess draws an error. Z3 as we set it up goes on after that, but a transcript must replay cleanly.
    fn may_guess(&self) -> bool {
        let is_as_set_up = self.options.is_empty() && self.description.arguments == self.description.profile.arguments;
        let is_z3 = self.description.profile.may_be_quiet && self.identity.is_old_z3().is_some();
        is_z3 && is_as_set_up && self.description.transcript.is_none()
    }

    /// The logic that the user chose, if it is to be set for `needs`.
    fn chosen_logic(&self, needs: Needs) -> Option<&str> {
        let logic = self.logic.as_deref().filter(|_| !needs.is_side_check)?;
        // A solver refuses what is outside its logic, and where it does not, it must get another.
        let is_unsafe = needs.exceeds(logic) && self.identity.lets_other_theories_into(logic);
        (!is_unsafe).then_some(logic)
    }

    fn mode(&self, needs: Needs) -> Mode {
        let mode = (self.description.profile.mode)(needs);
        if self.chosen_logic(needs).is_some() { Mode { logic: "", argument: None, ..mode } } else { mode }
    }
}

impl Engine for ProcessEngine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn converts_bit_vectors(&self) -> bool {
        self.description.profile.converts_bit_vectors
    }

    fn has_candidate_models(&self) -> bool {
        true
    }

    fn has_doubtful_models(&self, needs: Needs) -> bool {
        self.identity.has_doubtful_models(needs.features)
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        let mode = self.mode(needs);
        let can_be_kept = |session: &mut Session| {
            session.mode.is_none() && mode.argument.is_none() && session.exchange.child.is_ours()
        };
        let mut session = match self.session.take_if(can_be_kept) {
            Some(unused) => unused,
            None => {
                self.stop();
                self.dying.take_if(|child| child.has_exited());
                self.transcript.restarted()?;
                self.spawn(mode.argument)?
            }
        };
        if self.identity.is_old_z3() == Some(false) {
            // Otherwise each model repeats our definitions, expanded.
            session.exchange.queue("(set-option :model.user_functions false)");
        }
        if mode.cores {
            session.exchange.queue(ENABLE_CORES);
        }
        session.exchange.queue(&format!("(set-logic {})", self.chosen_logic(needs).unwrap_or(mode.logic)));
        if self.description.profile.may_be_quiet && self.identity.is_old_z3().is_some() {
            session.exchange.queue(BE_QUIET);
        }
        self.session = Some(Session {
            printer: Printer::generating(self.identity.is_old_z3() == Some(true)),
            mode: Some((needs, mode)),
            ..session
        });
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.session
            .as_ref()
            .filter(|session| !session.is_spent && session.exchange.child.is_ours())
            .and_then(|session| session.mode)
            .is_some_and(|(served, mode)| served == needs || mode == self.mode(needs))
    }

    fn push(&mut self, _: &Watch) -> Result<()> {
        self.talk(|session| {
            session.printer.push();
            session.exchange.queue("(push 1)");
            Ok(())
        })
    }

    fn pop(&mut self) -> Result<()> {
        self.talk(|session| {
            session.printer.pop();
            session.exchange.queue("(pop 1)");
            Ok(())
        })
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.talk(|session| {
            session.printer.command("(assert ", formula, ")", &mut session.exchange.commands);
            session.exchange.send_ahead()
        })
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        let may_guess = self.may_guess();
        self.talk(|session| session.check(literals, may_guess, watch))
    }

    fn values(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Option<Value>>> {
        self.talk(|session| session.values(terms, watch))
    }

    fn interpretations(&mut self, functions: &[Function], watch: &Watch) -> Result<Vec<Option<Interpretation>>> {
        self.talk(|session| session.interpretations(functions, watch))
    }

    fn core(&mut self, literals: &[Term], watch: &Watch) -> Result<Vec<bool>> {
        self.talk(|session| session.core(literals, watch))
    }
}
