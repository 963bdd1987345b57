//! The settings of a driver, from when the user changes them until its engines have them.

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

use super::engine::Engine;
use crate::collections::HashMap;
use crate::logic::HORN;
use crate::time::lock;
use crate::{Config, Error, FailureKind, Result, Setting};

#[derive(Debug, Default)]
pub(super) struct Settings {
    initial: Config,
    wanted: Config,
    /// The engine gets a change only at the next check, so that it keeps its answer to the last one.
    given: Config,
    /// The engine is to go without the logic that is wanted.
    pub(super) is_logic_set_aside: bool,
    /// What an engine for a second attempt needs in place of the settings that it is made with.
    for_new_engines: Arc<Mutex<Option<Config>>>,
    /// What the engine said to each change. Clients repeat theirs after every reset, and a trial may take a process.
    trials: HashMap<String, Result<()>>,
}

/// Makes an engine for a second attempt.
pub(super) type NewEngine<E> = Arc<dyn Fn() -> Result<E> + Send + Sync>;

impl Settings {
    pub(super) fn new(config: &Config) -> Self {
        Self { initial: config.clone(), wanted: config.clone(), given: config.clone(), ..Self::default() }
    }

    pub(super) fn initial(&self) -> &Config {
        &self.initial
    }

    pub(super) fn wants_horn_logic(&self) -> bool {
        self.wanted.logic.as_deref() == Some(HORN)
    }

    pub(super) fn given_logic(&self) -> Option<&str> {
        self.given.logic.as_deref()
    }

    /// `new_engine`, with the settings that the driver's own engine has at the time of each call.
    pub(super) fn for_new_engines<E: Engine>(
        &self,
        new_engine: impl Fn() -> Result<E> + Send + Sync + 'static,
    ) -> NewEngine<E> {
        let changed = self.for_new_engines.clone();
        Arc::new(move || {
            let mut engine = new_engine()?;
            let config = lock(&changed).clone();
            config.map_or(Ok(()), |config| engine.reconfigure(&config))?;
            Ok(engine)
        })
    }

    /// Makes the change if `try_out` finds that the engine takes it.
    pub(super) fn change(&mut self, setting: &Setting, try_out: impl FnOnce() -> Result<()>) -> Result<()> {
        setting.validate()?;
        match setting {
            Setting::Initial => self.wanted = self.initial.clone(),
            Setting::Logic(_) if self.initial.logic.is_some() => {}
            _ => {
                self.recall_or_try(setting, try_out)?;
                self.wanted = setting.applied_to(std::mem::take(&mut self.wanted));
            }
        }
        Ok(())
    }

    fn recall_or_try(&mut self, setting: &Setting, try_out: impl FnOnce() -> Result<()>) -> Result<()> {
        let key = format!("{setting:?}");
        if let Some(outcome) = self.trials.get(&key) {
            return outcome.clone();
        }
        let outcome = try_out();
        let is_lasting = match &outcome {
            Ok(()) | Err(Error::Unsupported { .. }) => true,
            Err(Error::Solver(failure)) => failure.kind == FailureKind::Rejected,
            Err(_) => false,
        };
        if is_lasting {
            self.trials.insert(key, outcome.clone());
        }
        outcome
    }

    /// Passes any changes on to `engine`, and tells whether its logic is among them.
    pub(super) fn hand_over(&mut self, engine: &mut impl Engine) -> Result<bool> {
        let mut due = Cow::Borrowed(&self.wanted);
        if self.is_logic_set_aside {
            due.to_mut().logic = None;
        }
        let is_new_logic = due.logic != self.given.logic;
        if *due != self.given {
            engine.reconfigure(&due)?;
            self.given = due.into_owned();
            *lock(&self.for_new_engines) = Some(self.given.clone());
        }
        Ok(is_new_logic)
    }
}
