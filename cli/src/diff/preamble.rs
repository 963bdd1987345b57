//! The settings that a file has made in the solvers, without which its fault may not show again.

use std::fmt::Write;

use satisfiability::smtlib::{Command, Script};
use satisfiability::{OptionValue, Setting};

#[derive(Default)]
pub(super) struct Preamble {
    /// The keywords and the text of the values. A printed script drops a solver's own options.
    options: Vec<(String, String)>,
    logic: Option<Command>,
}

impl Preamble {
    /// Notes a `command` that the solvers have taken.
    pub(super) fn follow(&mut self, command: &Command) {
        match command {
            // Those of the dialogue do not reach a solver.
            Command::SetOption(keyword, value)
                if Setting::Option(keyword.clone(), OptionValue::Int(0)).validate().is_ok() =>
            {
                self.options.retain(|(other, _)| other != keyword);
                self.options.push((keyword.clone(), value.clone()));
            }
            Command::SetLogic(_) => self.logic = Some(command.clone()),
            Command::Reset => *self = Self::default(),
            _ => {}
        }
    }

    /// The text to put ahead of [`Preamble::under_logic`].
    pub(super) fn options(&self) -> String {
        let mut text = String::new();
        for (keyword, value) in &self.options {
            let _ = writeln!(text, "(set-option :{keyword} {value})");
        }
        text
    }

    pub(super) fn under_logic(&self, script: &Script) -> Script {
        self.logic.iter().chain(script.commands()).cloned().collect()
    }
}
