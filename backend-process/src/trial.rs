//! Tries a setting on a process of its own, since a solver may die of one, or take none once it has begun.

use satisfiability_core::backend::Budget;
use satisfiability_core::{Error, OptionValue, Result, Setting};

use crate::banner;
use crate::dialogue::Dialogue;
use crate::exchange::Exchange;
use crate::setup::Setup;
use crate::transcript::Transcript;

pub(crate) struct Trial<'a> {
    setup: &'a Setup,
    budget: &'a Budget,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(setup: &'a Setup, budget: &'a Budget) -> Self {
        Self { setup, budget }
    }

    pub(crate) fn of(&self, setting: &Setting) -> Result<()> {
        match setting {
            Setting::Option(name, value) => self.of_option(name, value),
            Setting::Seed(seed) => self.run(&self.setup.seed_commands(*seed), None),
            Setting::Logic(logic) => self.run(&[], Some(logic)),
            _ => Err(Error::unsupported(self.setup.launch.name(), "that setting")),
        }
    }

    fn of_option(&self, name: &str, value: &OptionValue) -> Result<()> {
        let quirks = self.setup.identity.quirks();
        let is_count = matches!(value, OptionValue::Int(number) if u32::try_from(*number).is_ok());
        if is_count && quirks.check_limits.contains(&name) {
            return Ok(());
        }
        self.require_listed(name)?;
        let logic = quirks.finds_bad_options_late.then_some("ALL");
        match self.run(&[self.setup.option_command(name, value)], logic) {
            Err(Error::Unsupported { .. }) => Err(self.lacks_option(name)),
            Err(Error::Solver(failure))
                if quirks.unknown_option_marks.iter().any(|mark| failure.message.contains(mark)) =>
            {
                Err(self.lacks_option(name))
            }
            outcome => outcome,
        }
    }

    /// Fails for an option that the solver would acknowledge and ignore.
    pub(crate) fn require_listed(&self, name: &str) -> Result<()> {
        let quirks = self.setup.identity.quirks();
        if quirks.acknowledges_any_option && !banner::lists_option(&self.setup.launch, name)? {
            return Err(self.lacks_option(name));
        }
        Ok(())
    }

    fn lacks_option(&self, name: &str) -> Error {
        Error::unsupported(self.setup.launch.name(), format!("the option `{name}`"))
    }

    /// Sends `commands`, and makes an empty check if there is a `logic`.
    fn run(&self, commands: &[String], logic: Option<&str>) -> Result<()> {
        let exchange = Exchange::open(&self.setup.launch, None, Transcript::default())?;
        let mut dialogue = Dialogue::open(exchange, self.setup);
        for command in commands {
            dialogue.tell(command);
        }
        let outcome = match logic {
            Some(logic) => {
                dialogue.tell(&format!("(set-logic {logic})"));
                let is_verdict = |text: &str| matches!(text, "sat" | "unknown");
                dialogue.ask("(check-sat)", self.budget, |reply| is_verdict(&reply.source()).then_some(()))
            }
            None => dialogue.settle(self.budget),
        };
        outcome.map_err(|error| self.setup.identity.quirks().explain(error))
    }
}
