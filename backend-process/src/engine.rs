//! A solver as an engine: one process at a time, replaced when it can no longer be trusted.

use std::collections::BTreeMap;
use std::time::Duration;

use satisfiability_core::backend::{Abilities, Budget, Engine, Needs, SoftConstraint};
use satisfiability_core::{BigInt, Features, Setting, SolverInfo, Term, UncheckedProof, Value, Verdict};
use satisfiability_core::{Config, Counter, Error, FailureKind, Function, Interpretation, Result};

use crate::banner;
use crate::dialogue::Dialogue;
use crate::exchange::Exchange;
use crate::launch::Launch;
use crate::omissions::Optional;
use crate::os::{Process, SystemProcess};
use crate::profile::Mode;
use crate::quirks::Identity;
use crate::raw::RawCommand;
use crate::session::{Extras, RawTerm, Session};
use crate::setup::Setup;
use crate::transcript::Transcript;
use crate::trial::Trial;

/// However short the timeout is, a solver gets this long to tell its name or refuse an option.
const LEAST_START_TIME: Duration = Duration::from_secs(1);

/// How long a killed process may hold up the caller.
const EXIT_PATIENCE: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(crate) struct ProcessEngine {
    setup: Setup,
    info: SolverInfo,
    /// The last error showed a part that the solver lacks, and that it can do without.
    has_adapted: bool,
    transcript: Transcript,
    session: Option<Session>,
    /// A process that was killed, but whose memory takes a while to free.
    dying: Option<SystemProcess>,
}

impl ProcessEngine {
    pub(crate) fn start(launch: &Launch, config: &Config) -> Result<Self> {
        config.validate()?;
        let mut info = SolverInfo::new(launch.name(), "");
        info.features = launch.profile.features();
        info.can_interrupt = true;
        info.is_repeatable = config.repeatable;
        let mut engine = Self {
            setup: Setup::new(launch, config),
            info,
            has_adapted: false,
            transcript: Transcript::create(launch.transcript.as_deref())?,
            session: None,
            dying: None,
        };
        if let Some(name) = launch.profile.presumed_name {
            engine.identify(Identity::resolve(name, banner::version(launch)?));
        }
        engine.await_start()?;
        Ok(engine)
    }

    /// Makes engines with the settings that this one has now. Each starts its process at its first check.
    pub(crate) fn copier(&self) -> impl Fn() -> Result<Self> + use<> {
        let template = self.copy_with(Transcript::default());
        let file = self.transcript.file();
        move || Ok(template.copy_with(Transcript::queued_for(file.clone())))
    }

    /// Makes engines for solvers of their own, with `config` and no transcript. They too start late.
    pub(crate) fn forker(&self) -> impl Fn(&Config) -> Self + use<> {
        let template = self.copy_with(Transcript::default());
        move |config| {
            let mut engine = template.copy_with(Transcript::default());
            engine.setup.config = config.clone();
            engine.setup.launch.transcript = None;
            engine
        }
    }

    fn copy_with(&self, transcript: Transcript) -> Self {
        Self {
            setup: self.setup.clone(),
            info: self.info.clone(),
            has_adapted: false,
            transcript,
            session: None,
            dying: None,
        }
    }

    fn await_start(&mut self) -> Result<()> {
        let budget = Budget::new(self.setup.config.timeout.map(|timeout| timeout.max(LEAST_START_TIME)));
        self.session = Some(self.spawn(None)?);
        match self.talk(|session| session.await_start(&budget)) {
            Ok(()) => self
                .setup
                .config
                .options
                .iter()
                .try_for_each(|(name, _)| Trial::new(&self.setup, &budget).require_listed(name)),
            // Under a timeout, a solver that is slow to start is no error: its checks run out of time.
            Err(Error::Inconclusive(_)) => Ok(()),
            Err(_) if self.has_adapted() => {
                self.transcript.restarted()?;
                self.await_start()
            }
            Err(Error::Solver(mut failure)) if failure.kind != FailureKind::Rejected => {
                let command = self.setup.launch.command_line();
                failure.message +=
                    &format!(", at the start of `{command}`; {}", self.setup.launch.profile.installation);
                Err(Error::Solver(failure))
            }
            Err(error) => Err(error),
        }
    }

    fn spawn(&self, extra_argument: Option<&str>) -> Result<Session> {
        let exchange = Exchange::open(&self.setup.launch, extra_argument, self.transcript.clone())?;
        let mut dialogue = Dialogue::open(exchange, &self.setup);
        for option in self.setup.option_commands() {
            dialogue.tell(&option);
        }
        Ok(Session::new(dialogue, self.setup.omissions()))
    }

    /// A session that can be set up for `mode`: the one from the start if it will do, or else a new one.
    fn take_unused_session(&mut self, mode: &Mode) -> Result<Session> {
        match self.session.take() {
            Some(session) if session.can_be_set_up() && mode.extra_argument.is_none() => return Ok(session),
            Some(session) => self.stop(session),
            None => {}
        }
        if self.dying.as_mut().is_some_and(Process::has_exited) {
            self.dying = None;
        }
        self.transcript.restarted()?;
        self.spawn(mode.extra_argument)
    }

    fn stop(&mut self, session: Session) {
        let mut process = session.into_process();
        process.kill();
        self.dying = if process.exits_within(EXIT_PATIENCE) { None } else { Some(process) };
    }

    fn session(&mut self) -> Result<&mut Session> {
        self.session.as_mut().ok_or_else(|| Error::unavailable(&self.info.name, "its process has ended"))
    }

    /// Uses the process, and stops it if that fails.
    fn talk<T>(&mut self, action: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let mut outcome = action(self.session()?);
        if let Identity::Untold = self.setup.identity
            && let Some(session) = &self.session
        {
            self.identify(session.identity().clone());
            outcome = self.setup.check_arguments().and(outcome);
        }
        let Err(error) = outcome else { return outcome };
        self.has_adapted = false;
        if let Some(session) = self.session.take() {
            let lacked = Optional::lacked_in(session.current_command(), &error);
            self.stop(session);
            if let Some(part) = lacked {
                self.has_adapted = self.setup.omit(part);
            }
            if self.has_adapted {
                self.identify_by_refusal(&error)?;
            } else {
                self.has_adapted = self.setup.omit_retired_flag_after(&error) || self.setup.omit_tuning_after(&error);
            }
        }
        Err(self.setup.identity.quirks().explain(error))
    }

    fn identify(&mut self, identity: Identity) {
        if let Identity::Told { version, quirks } = &identity {
            self.info.version = version.clone();
            self.info.newest_known_version = quirks.newest_known_version.map(String::from);
            self.info.features = self.info.features.without(quirks.lacks.iter().copied().collect::<Features>());
        }
        self.setup.identity = identity;
    }

    /// Tells a solver that has no name by its `error`, where that can be done.
    fn identify_by_refusal(&mut self, error: &Error) -> Result<()> {
        if let (Identity::Untold, Error::Solver(failure)) = (&self.setup.identity, error) {
            let name = Identity::name_by_refusal(&failure.stderr);
            // Any other program is a wrapper, which may make anything of a flag.
            let takes_flags = name.is_some_and(|name| self.setup.launch.has_program_named_like(name));
            let version = if takes_flags { banner::version(&self.setup.launch)? } else { String::new() };
            self.identify(Identity::resolve(name.unwrap_or_default(), version));
        }
        Ok(())
    }

    pub(crate) fn process_id(&self) -> Option<u32> {
        self.session.as_ref().map(Session::process_id)
    }

    pub(crate) fn raw(&mut self, command: &RawCommand, budget: &Budget) -> Result<String> {
        let reply = self.talk(|session| session.raw(command.line(), budget))?;
        if command.sets_option() && reply == "success" {
            self.setup.raw_options.push(command.line().into());
        }
        Ok(reply)
    }

    pub(crate) fn raw_term(&mut self, term: &Term) -> Result<RawTerm> {
        Ok(self.session()?.raw_term(term))
    }
}

impl Engine for ProcessEngine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        self.setup.abilities()
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        // A solver that was slow to start has told its name only since.
        self.setup.check_arguments()?;
        let mode = self.setup.mode(needs);
        let mut session = self.take_unused_session(&mode)?;
        session.set_up(self.setup.launch.profile, mode, &self.setup.late_commands());
        self.session = Some(session);
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.session.as_ref().is_some_and(|session| session.works_in(self.setup.mode(needs)))
    }

    fn push(&mut self, _: &Budget) -> Result<()> {
        self.session()?.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.session()?.pop();
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.setup.note_assertion(formula);
        self.talk(|session| session.assert(formula))
    }

    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        let extras = Extras { guessing: self.setup.guessing(), limits: &self.setup.check_limits() };
        self.talk(|session| session.check(literals, &extras, budget))
    }

    fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Value>>> {
        self.talk(|session| session.values(terms, budget))
    }

    fn interpretations(&mut self, functions: &[Function], budget: &Budget) -> Result<Vec<Option<Interpretation>>> {
        self.talk(|session| session.interpretations(functions, budget))
    }

    fn core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>> {
        match self.talk(|session| session.core(literals, budget)) {
            Err(_) if self.has_adapted() => Ok(vec![true; literals.len()]),
            outcome => outcome,
        }
    }

    fn counters(&mut self, budget: &Budget) -> Result<BTreeMap<String, Counter>> {
        if self.session.is_none() {
            return Ok(BTreeMap::new());
        }
        self.talk(|session| session.counters(budget))
    }

    fn grant_wishes(&mut self, soft_constraints: &[SoftConstraint], budget: &Budget) -> Result<BigInt> {
        self.talk(|session| session.solve_max_sat(soft_constraints, budget))
    }

    fn eliminate(&mut self, formula: &Term, budget: &Budget) -> Result<Option<Term>> {
        self.talk(|session| session.eliminate(formula, budget))
    }

    fn interpolate(&mut self, first: &Term, second: &Term, budget: &Budget) -> Result<Option<Term>> {
        self.talk(|session| session.interpolate(first, second, budget))
    }

    fn proof(&mut self, budget: &Budget) -> Result<UncheckedProof> {
        let info = self.info.clone();
        self.talk(|session| session.proof(info, budget))
    }

    fn try_setting(&mut self, setting: &Setting, budget: &Budget) -> Result<()> {
        Trial::new(&self.setup, budget).of(setting)
    }

    fn reconfigure(&mut self, config: &Config) -> Result<()> {
        if !config.differs_only_in(&self.setup.config, self.setup.identity.quirks().check_limits)
            && let Some(session) = self.session.take()
        {
            self.stop(session);
        }
        self.setup.config = config.clone();
        Ok(())
    }

    fn has_adapted(&mut self) -> bool {
        std::mem::take(&mut self.has_adapted)
    }
}
