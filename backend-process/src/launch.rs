//! How to run one solver: its command line, and the limits to run it under.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use satisfiability_core::{Error, Result};

use crate::os::{Process, SystemProcess};
use crate::profile::{BITWUZLA, CVC5, Profile, YICES, Z3};

/// How many solvers lie above a process. A stand-in that is named like its own backend would start itself without end.
const NESTING_VARIABLE: &str = "SATISFIABILITY_NESTING";
const DEEPEST_NESTING: u32 = 8;

const DEFAULT_REPLY_LIMIT: usize = 256 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Launch {
    pub(crate) profile: &'static Profile,
    pub(crate) program: OsString,
    pub(crate) arguments: Vec<OsString>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) reply_limit: usize,
    pub(crate) reply_timeout: Option<Duration>,
    pub(crate) transcript: Option<PathBuf>,
}

impl Launch {
    pub(crate) fn of(profile: &'static Profile) -> Self {
        Self {
            profile,
            program: profile.program.into(),
            arguments: profile.arguments.iter().map(OsString::from).collect(),
            memory_limit: None,
            reply_limit: DEFAULT_REPLY_LIMIT,
            reply_timeout: None,
            transcript: None,
        }
    }

    /// The backend's name.
    pub(crate) fn name(&self) -> String {
        match self.profile.name {
            Some(name) => name.into(),
            None => format!("cmd:{}", self.command_line()),
        }
    }

    pub(crate) fn command_line(&self) -> String {
        let words = [&self.program].into_iter().chain(&self.arguments);
        let quoted_words: Vec<String> = words.map(|word| SystemProcess::quote(&word.to_string_lossy())).collect();
        quoted_words.join(" ")
    }

    /// False for a `cmd:` line whose program is not named like a solver that has a profile.
    pub(crate) fn runs_known_program(&self) -> bool {
        let stem = Path::new(&self.program).file_stem().unwrap_or_default();
        let is_program_of = |profile: &Profile| stem.eq_ignore_ascii_case(profile.program);
        self.profile.name.is_some() || [&Z3, &CVC5, &YICES, &BITWUZLA].into_iter().any(is_program_of)
    }

    pub(crate) fn has_program_named_like(&self, name: &str) -> bool {
        Path::new(&self.program).file_name().is_some_and(|file| file.to_string_lossy().contains(name))
    }

    pub(crate) fn has_own_arguments(&self) -> bool {
        self.arguments != self.profile.arguments
    }

    pub(crate) fn spawn(&self, extra_argument: Option<&str>) -> Result<SystemProcess> {
        let nesting = env::var(NESTING_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        if nesting >= DEEPEST_NESTING {
            let reason = format!("`{}` seems to start this program again, {nesting} deep so far", self.command_line());
            return Err(Error::unavailable(self.name(), reason));
        }
        let mut command = Command::new(&self.program);
        command.env(NESTING_VARIABLE, (nesting + 1).to_string());
        command.args(&self.arguments).args(extra_argument);
        for (variable, value) in self.profile.environment {
            if env::var_os(variable).is_none() {
                command.env(variable, value);
            }
        }
        let process = SystemProcess::spawn(command, self.memory_limit).map_err(|error| {
            let reason = format!("could not run `{}`: {error}; {}", self.command_line(), self.profile.installation);
            Error::unavailable(self.name(), reason)
        })?;
        tracing::debug!(pid = process.id(), command = self.command_line(), "started");
        Ok(process)
    }
}
