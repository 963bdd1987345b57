//! The public description of a solver to run.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use satisfiability_core::{Config, Result};

use crate::launch::Launch;
use crate::os::{Process, SystemProcess};
use crate::profile::{self, Profile};
use crate::solver::ProcessSolver;

/// Describes a solver's executable, and the limits to run it under.
///
/// ```no_run
/// # use satisfiability_core::Config;
/// # use satisfiability_process::Subprocess;
/// let z3 = Subprocess::z3().program("/opt/z3/bin/z3").memory_limit(2 << 30).transcript("last.smt2");
/// let solver = z3.start(&Config::default())?;
/// # Ok::<(), satisfiability_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Subprocess {
    launch: Launch,
}

impl Subprocess {
    fn of(profile: &'static Profile) -> Self {
        Self { launch: Launch::of(profile) }
    }

    /// `z3` from the `PATH`.
    pub fn z3() -> Self {
        Self::of(&profile::Z3)
    }

    /// `cvc5` from the `PATH`.
    pub fn cvc5() -> Self {
        Self::of(&profile::CVC5)
    }

    /// `yices-smt2` from the `PATH`.
    pub fn yices() -> Self {
        Self::of(&profile::YICES)
    }

    /// `bitwuzla` from the `PATH`.
    pub fn bitwuzla() -> Self {
        Self::of(&profile::BITWUZLA)
    }

    /// Any other solver that reads SMT-LIB from stdin and answers each command. No shell is involved.
    pub fn command(program: impl Into<OsString>) -> Self {
        Self::of(&profile::STANDARD).program(program)
    }

    /// Runs this executable, with the same arguments and dialect.
    pub fn program(mut self, program: impl Into<OsString>) -> Self {
        self.launch.program = program.into();
        self
    }

    /// Adds arguments.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.launch.arguments.extend(arguments.into_iter().map(Into::into));
        self
    }

    /// Limits the solver's memory to `bytes`: its address space on a Unix, and what it commits on Windows.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.launch.memory_limit = Some(bytes);
        self
    }

    /// Limits one reply to `bytes`. The default is 256 MiB.
    pub fn reply_limit(mut self, bytes: usize) -> Self {
        self.launch.reply_limit = bytes;
        self
    }

    /// Limits the wait for the reply to any command but a check.
    ///
    /// The default is 10 s at start-up. Later it is the solver's timeout but at least 5 s, or 60 s
    /// if there is none.
    pub fn reply_timeout(mut self, timeout: Duration) -> Self {
        self.launch.reply_timeout = Some(timeout);
        self
    }

    /// Makes the changes to the limits that made `after` of `before`.
    #[doc(hidden)]
    pub fn follow_limits(&mut self, before: &Self, after: &Self) {
        if before.launch.memory_limit != after.launch.memory_limit {
            self.launch.memory_limit = after.launch.memory_limit;
        }
        if before.launch.reply_limit != after.launch.reply_limit {
            self.launch.reply_limit = after.launch.reply_limit;
        }
        if before.launch.reply_timeout != after.launch.reply_timeout {
            self.launch.reply_timeout = after.launch.reply_timeout;
        }
    }

    /// Saves the exchange at `path`, as a script that the solver can run again. Replies are comments.
    pub fn transcript(mut self, path: impl Into<PathBuf>) -> Self {
        self.launch.transcript = Some(path.into());
        self
    }

    /// `z3`, `cvc5`, `yices`, `bitwuzla`, or `cmd:` and the command line.
    pub fn name(&self) -> String {
        self.launch.name()
    }

    /// The executable.
    pub fn get_program(&self) -> &OsStr {
        &self.launch.program
    }

    /// The limit on its memory in bytes.
    #[doc(hidden)]
    pub fn get_memory_limit(&self) -> Option<u64> {
        self.launch.memory_limit
    }

    /// Whether it has the program and the arguments of its kind, and no transcript.
    #[doc(hidden)]
    pub fn is_as_usual(&self) -> bool {
        let launch = &self.launch;
        launch.program == launch.profile.program && !launch.has_own_arguments() && launch.transcript.is_none()
    }

    /// Whether the executable exists.
    #[doc(hidden)]
    pub fn is_installed(&self) -> bool {
        SystemProcess::locate(&self.launch.program).is_some()
    }

    /// Starts the solver, and waits until it has answered.
    pub fn start(&self, config: &Config) -> Result<ProcessSolver> {
        ProcessSolver::start(&self.launch, config)
    }
}
