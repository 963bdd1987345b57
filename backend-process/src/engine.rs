//! A solver as an engine: one process at a time, replaced when it can no longer be trusted.

use std::time::Duration;

use satisfiability_core::backend::{Abilities, Capability, Construct, Engine, Needs, Watch, Wish};
use satisfiability_core::{BigInt, Features, Setting, SolverInfo, Term, Value, Verdict};
use satisfiability_core::{Config, Error, FailureKind, Function, Interpretation, Result};

use crate::banner;
use crate::dialogue::{Dialogue, set_option};
use crate::exchange::Exchange;
use crate::launch::Launch;
use crate::omissions::{Omissions, Optional};
use crate::os::{Process, SystemProcess};
use crate::profile::Mode;
use crate::quirks::Identity;
use crate::raw::RawCommand;
use crate::session::{Extras, Guessing, RawTerm, Session};
use crate::transcript::Transcript;
use crate::trial::Trial;

/// However short the timeout is, a solver gets this long to tell its name or refuse an option.
const LEAST_START_TIME: Duration = Duration::from_secs(1);

/// How long a killed process may hold up the caller.
const EXIT_PATIENCE: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(crate) struct ProcessEngine {
    launch: Launch,
    config: Config,
    /// The user's raw `set-option` commands, which each process gets too.
    raw_options: Vec<String>,
    info: SolverInfo,
    /// As the first process that answered told it.
    identity: Identity,
    /// Those that its refusals have shown.
    found_omissions: Omissions,
    /// The last error showed one more.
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
            launch: launch.clone(),
            config: config.clone(),
            raw_options: Vec::new(),
            info,
            identity: Identity::Untold,
            found_omissions: Omissions::NONE,
            has_adapted: false,
            transcript: Transcript::create(launch.transcript.as_deref())?,
            session: None,
            dying: None,
        };
        if let Some(quirks) = launch.profile.presumed_quirks {
            engine.identify(Identity::Told { version: banner::version(launch)?, quirks });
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

    fn copy_with(&self, transcript: Transcript) -> Self {
        Self {
            launch: self.launch.clone(),
            config: self.config.clone(),
            raw_options: self.raw_options.clone(),
            info: self.info.clone(),
            identity: self.identity.clone(),
            found_omissions: self.found_omissions,
            has_adapted: false,
            transcript,
            session: None,
            dying: None,
        }
    }

    fn await_start(&mut self) -> Result<()> {
        let watch = Watch::new(self.config.timeout.map(|timeout| timeout.max(LEAST_START_TIME)));
        self.session = Some(self.spawn(None)?);
        match self.talk(|session| session.await_start(&watch)) {
            Ok(()) => self.config.options.iter().try_for_each(|(name, _)| self.trial(&watch).require_listed(name)),
            // Under a timeout, a solver that is slow to start is no error: its checks run out of time.
            Err(Error::Inconclusive(_)) => Ok(()),
            Err(_) if self.has_adapted() => {
                self.transcript.restarted()?;
                self.await_start()
            }
            Err(Error::Solver(mut failure)) if failure.kind != FailureKind::Rejected => {
                let command = self.launch.command_line();
                failure.message += &format!(", at the start of `{command}`; {}", self.launch.profile.installation);
                Err(Error::Solver(failure))
            }
            Err(error) => Err(error),
        }
    }

    fn spawn(&self, extra_argument: Option<&str>) -> Result<Session> {
        let exchange = Exchange::open(&self.launch, extra_argument, self.transcript.clone())?;
        let mut dialogue = Dialogue::open(exchange, self.identity.clone(), &self.launch);
        for option in self.option_commands() {
            dialogue.tell(&option);
        }
        Ok(Session::new(dialogue, self.omissions()))
    }

    fn option_commands(&self) -> impl Iterator<Item = String> {
        let configured = self.config.options.iter().map(|(name, value)| set_option(name, &value.to_smtlib()));
        configured.chain(self.raw_options.iter().cloned())
    }

    fn has_options(&self) -> bool {
        !self.config.options.is_empty() || !self.raw_options.is_empty()
    }

    /// The names and values of the options that are set only around each check.
    fn check_limits(&self) -> Vec<(&'static str, String)> {
        let value_of = |limit: &str| self.config.options.iter().rfind(|(name, _)| name == limit);
        let limits = self.identity.quirks().check_limits.iter();
        limits.filter_map(|&limit| Some((limit, value_of(limit)?.1.to_smtlib()))).collect()
    }

    /// The commands ahead of the logic that depend on which solver it has said it is.
    fn late_commands(&self) -> Vec<String> {
        let mut commands: Vec<String> = self.check_limits().iter().map(|(name, _)| set_option(name, "0")).collect();
        let quirks = self.identity.quirks();
        if let Some(seed) = self.config.seed {
            let unset = quirks.seed_options.iter().filter(|name| !self.may_have_set(name));
            commands.extend(unset.map(|name| set_option(name, &seed.to_string())));
        }
        commands
    }

    fn trial<'a>(&'a self, watch: &'a Watch) -> Trial<'a> {
        Trial { launch: &self.launch, identity: &self.identity, watch }
    }

    /// A session that can be set up for `mode`: the one from the start if it will do, or else a new one.
    fn take_unused_session(&mut self, mode: &Mode) -> Result<Session> {
        match self.session.take() {
            Some(session) if session.can_be_set_up() && mode.extra_argument.is_none() => return Ok(session),
            Some(session) => self.stop(session),
            None => {}
        }
        if self.dying.as_ref().is_some_and(Process::has_exited) {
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
        let outcome = action(self.session()?);
        if let Identity::Untold = self.identity
            && let Some(session) = &self.session
        {
            self.identify(session.identity().clone());
        }
        let Err(error) = outcome else { return outcome };
        self.has_adapted = false;
        if let Some(session) = self.session.take() {
            let lacked = Optional::lacked_in(session.current_command(), &error);
            self.stop(session);
            if let Some(part) = lacked {
                self.do_without(part, &error)?;
            }
        }
        Err(self.identity.quirks().explain(error))
    }

    fn identify(&mut self, identity: Identity) {
        if let Identity::Told { version, quirks } = &identity {
            self.info.version = version.clone();
            self.info.features = self.info.features.without(quirks.lacks.iter().copied().collect::<Features>());
        }
        self.identity = identity;
    }

    fn omissions(&self) -> Omissions {
        self.found_omissions.with_those_of(self.identity.quirks().omissions.unwrap_or_default())
    }

    /// Has later processes do without `part`, which one has refused with `error`.
    fn do_without(&mut self, part: Optional, error: &Error) -> Result<()> {
        let is_users_choice = part == Optional::NarrowLogics && self.config.logic.is_some();
        let is_known_solver = self.launch.profile.name.is_some() || self.identity.quirks().omissions.is_some();
        if is_known_solver || self.found_omissions.has(part) || is_users_choice {
            return Ok(());
        }
        self.found_omissions = self.found_omissions.and(part);
        self.has_adapted = true;
        if let (Identity::Untold, Error::Solver(failure)) = (&self.identity, error) {
            let (quirks, program) = Identity::by_refusal(&failure.stderr);
            // Any other program is a wrapper, which may make anything of a flag.
            let takes_flags = program.is_some_and(|name| self.launch.has_program_named_like(name));
            let version = if takes_flags { banner::version(&self.launch)? } else { String::new() };
            self.identify(Identity::Told { version, quirks });
        }
        Ok(())
    }

    pub(crate) fn process_id(&self) -> Option<u32> {
        self.session.as_ref().map(Session::process_id)
    }

    pub(crate) fn raw(&mut self, command: &RawCommand, watch: &Watch) -> Result<String> {
        let reply = self.talk(|session| session.raw(command.line(), watch))?;
        if command.sets_option() && reply == "success" {
            self.raw_options.push(command.line().into());
        }
        Ok(reply)
    }

    pub(crate) fn raw_term(&mut self, term: &Term) -> Result<RawTerm> {
        Ok(self.session()?.raw_term(term))
    }

    fn is_as_profiled(&self) -> bool {
        !self.has_options() && !self.launch.has_own_arguments()
    }

    /// A wrong guess draws an error. An option or an argument may make that fatal, and a transcript
    /// must replay cleanly.
    fn guessing(&self) -> Guessing {
        let survives_errors = self.launch.profile.allows_shortcuts && self.identity.quirks().survives_errors;
        if survives_errors && self.is_as_profiled() && self.launch.transcript.is_none() {
            Guessing::Allowed
        } else {
            Guessing::Forbidden
        }
    }

    fn mode(&self, needs: Needs) -> Mode {
        let mut mode = (self.launch.profile.mode)(needs);
        mode.tuning.retain(|(name, _)| !self.may_have_set(name));
        let omissions = self.omissions();
        mode.cores &= !omissions.has(Optional::Cores) && !omissions.has(Optional::Assumptions);
        mode.cores &= !self.identity.quirks().options_without_cores.iter().any(|name| self.config.turns_on(name));
        if omissions.has(Optional::NarrowLogics) {
            mode.logic = "ALL".into();
        }
        match &self.config.logic {
            Some(logic) if self.keeps_to(logic, needs) => {
                Mode { logic: logic.clone().into(), extra_argument: None, ..mode }
            }
            _ => mode,
        }
    }

    fn may_have_set(&self, option: &str) -> bool {
        let in_arguments = self.launch.arguments.iter().any(|argument| argument.to_string_lossy().contains(option));
        in_arguments || self.option_commands().any(|command| command.contains(option))
    }

    /// Whether the user's `logic` is to be set for `needs`.
    fn keeps_to(&self, logic: &str, needs: Needs) -> bool {
        // A solver refuses what is outside its logic, and where it does not, it must get another.
        let is_unsafe = self.identity.quirks().lets_other_theories_into(logic) && needs.exceeds(logic);
        !needs.is_side_check && !is_unsafe
    }
}

impl Engine for ProcessEngine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        let profile = self.launch.profile;
        let quirks = self.identity.quirks();
        let mut abilities = profile.abilities.with_doubtful_models(quirks.doubtful_models);
        let logic_has_them =
            self.config.logic.as_deref().map_or(profile.infers_widest_logic, |logic| matches!(logic, "ALL" | "QF_FD"));
        if quirks.has_counting_operators && logic_has_them {
            abilities = abilities.taking(Construct::Counting);
        }
        // A wrapper may not be made to run twice at once, and would have to in every slow check with a scope.
        if quirks.has_one_off_methods && self.launch.runs_known_program() {
            abilities = abilities.offering(Capability::OneOffMethods);
        }
        // The user's options may be for the general method alone.
        if quirks.has_narrow_logic
            && profile.infers_widest_logic
            && self.config.logic.is_none()
            && self.is_as_profiled()
        {
            abilities = abilities.offering(Capability::NarrowLogic);
        }
        // A transcript has no place for a process that runs beside a whole series of checks.
        if quirks.has_optimizer
            && self.launch.runs_known_program()
            && !self.has_options()
            && self.launch.transcript.is_none()
        {
            abilities = abilities.offering(Capability::Wishes);
        }
        abilities
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        let mode = self.mode(needs);
        let mut session = self.take_unused_session(&mode)?;
        session.set_up(self.launch.profile, mode, &self.late_commands());
        self.session = Some(session);
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.session.as_ref().is_some_and(|session| session.works_in(self.mode(needs)))
    }

    fn push(&mut self, _: &Watch) -> Result<()> {
        self.session()?.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.session()?.pop();
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.talk(|session| session.assert(formula))
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        let extras = Extras { guessing: self.guessing(), limits: &self.check_limits() };
        self.talk(|session| session.check(literals, &extras, watch))
    }

    fn values(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Option<Value>>> {
        self.talk(|session| session.values(terms, watch))
    }

    fn interpretations(&mut self, functions: &[Function], watch: &Watch) -> Result<Vec<Option<Interpretation>>> {
        self.talk(|session| session.interpretations(functions, watch))
    }

    fn core(&mut self, literals: &[Term], watch: &Watch) -> Result<Vec<bool>> {
        match self.talk(|session| session.core(literals, watch)) {
            Err(_) if self.has_adapted() => Ok(vec![true; literals.len()]),
            outcome => outcome,
        }
    }

    fn grant_wishes(&mut self, wishes: &[Wish], watch: &Watch) -> Result<BigInt> {
        self.talk(|session| session.grant_wishes(wishes, watch))
    }

    fn try_setting(&mut self, setting: &Setting, watch: &Watch) -> Result<()> {
        self.trial(watch).of(setting)
    }

    fn reconfigure(&mut self, config: &Config) -> Result<()> {
        if !config.differs_only_in(&self.config, self.identity.quirks().check_limits)
            && let Some(session) = self.session.take()
        {
            self.stop(session);
        }
        self.config = config.clone();
        Ok(())
    }

    fn has_adapted(&mut self) -> bool {
        std::mem::take(&mut self.has_adapted)
    }
}
