//! Doing without an argument of a profile that a later version of its solver refuses.
//!
//! The solver is first started with it, so that a version that takes it costs no second process.

use satisfiability_core::{Error, FailureKind, Result, release_of};

use crate::banner;
use crate::launch::Launch;

/// An argument that later versions of a solver refuse, since they do by default what it asks for.
#[derive(Debug)]
pub(crate) struct RetiredFlag {
    pub(crate) flag: &'static str,
    /// The first version that had it. An earlier one refuses it too, and cannot be used.
    pub(crate) introduced_in: &'static [u32],
}

impl RetiredFlag {
    fn is_in(&self, launch: &Launch) -> bool {
        launch.arguments.iter().any(|argument| argument == self.flag)
    }

    /// `launch` without the flag, if that is why it failed with `error` before the solver had answered.
    pub(crate) fn launch_after(&self, launch: &Launch, error: &Error) -> Option<Launch> {
        let Error::Solver(failure) = error else { return None };
        if failure.kind == FailureKind::Unresponsive || !self.is_in(launch) {
            return None;
        }
        let mut without = launch.clone();
        without.arguments.retain(|argument| argument != self.flag);
        // A wrapper may hide what the solver writes to stderr.
        let is_refused = failure.stderr.contains(&format!("invalid option: {}", self.flag))
            || banner::help(&without).is_ok_and(|help| help.contains("--") && !help.contains(self.flag));
        is_refused.then_some(without)
    }

    /// Fails if `launch` lacks the flag because its solver, of this `version`, is from before it.
    pub(crate) fn check_version(&self, launch: &Launch, version: &str) -> Result<()> {
        if self.is_in(launch) || release_of(version)[..] >= *self.introduced_in {
            return Ok(());
        }
        let reason = format!("version {version} is too old to have `{}`; {}", self.flag, launch.profile.installation);
        Err(Error::unavailable(launch.name(), reason))
    }
}
