//! What a host needs of a linked solver.

use crate::backend::engine::Engine;
use crate::{Config, InterruptHandle, Result};

/// One solver object of a library, as an engine that makes each call at once.
///
/// Its [`Host`](super::Host) calls [`Engine::restart`] on it only once, before any assertion, and
/// opens a new object for each later restart. It may call it from any thread. It reads
/// [`Engine::info`] of the first object only, and [`Engine::abilities`] again when the settings change.
pub trait Library: Engine + Sized + 'static {
    /// A new object with the logic, options and seed of `config`, which is [valid](Config::validate). It fails if
    /// the library's version or an option will not do.
    fn open(config: &Config) -> Result<Self>;

    /// How many bytes of this thread's stack are free, as the `stacker` crate tells. Where that is
    /// not known, each run of calls gets a thread of its own. A library that never recurses on terms gives `usize::MAX`.
    fn free_stack() -> Option<usize> {
        None
    }

    /// The library's own option for a limit on each check in milliseconds, if it has one. Where the user
    /// has set that, no longer limit is [set](Library::set_time_limit).
    const TIME_LIMIT_OPTION: Option<&'static str> = None;

    /// Options that take any `u32`, and that [`Engine::reconfigure`] changes in an object that is in use.
    /// A host calls that for no other change, but opens a new object.
    const LIVE_OPTIONS: &'static [&'static str] = &[];

    /// Sets or lifts the library's own limit on the next check. A check that overruns is abandoned
    /// in any case, but it keeps its thread busy.
    fn set_time_limit(&mut self, _milliseconds: Option<u32>) -> Result<()> {
        Ok(())
    }

    /// A handle that stops any call but a check, after which the object is only dropped. It is used
    /// only while a call runs. A check is stopped through its [`Budget`](crate::backend::Budget).
    fn canceller(&self) -> Option<InterruptHandle> {
        None
    }
}
