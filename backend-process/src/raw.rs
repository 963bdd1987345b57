//! A command that the user wrote, checked to be one that can be sent.

use satisfiability_core::smtlib::dialogue::{Replies, Reply, SExpr};
use satisfiability_core::{Config, Error, Result};

/// Commands that would put the process out of step with the assertions that are kept for it.
const REFUSED: &[&str] = &["assert", "push", "pop", "reset", "reset-assertions", "set-logic", "exit", "echo"];

pub(crate) struct RawCommand {
    line: String,
    name: String,
}

impl RawCommand {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let refusal = |why: &str| Error::Invalid(format!("cannot send {text:?} as a raw command: {why}"));
        let mut expressions = Replies::default();
        expressions.feed(text.as_bytes());
        expressions.end();
        let Some(Reply::Expression) = expressions.advance() else {
            return Err(refusal("it is no complete S-expression"));
        };
        let expression = expressions.expression();
        let name = expression.items().next().ok_or_else(|| refusal("it is no command"))?;
        let command = Self { line: expression.normalized(), name: name.content().into_owned() };
        if command.sets_option()
            && let Some(keyword) = expression.items().nth(1)
        {
            validate_option(keyword, expression.items().nth(2))?;
        }
        if REFUSED.contains(&command.name.as_str()) {
            return Err(refusal("it would put the process out of step; use the solver's methods"));
        }
        if command.line.contains(['\n', '\r']) {
            return Err(refusal("a string or symbol in it has a line break"));
        }
        if expressions.advance().is_some() {
            return Err(refusal("it is more than one command"));
        }
        Ok(command)
    }

    /// The command on one line.
    pub(crate) fn line(&self) -> &str {
        &self.line
    }

    pub(crate) fn sets_option(&self) -> bool {
        self.name == "set-option"
    }

    /// Whether it only asks, and so leaves the last model and core as they are.
    pub(crate) fn is_query(&self) -> bool {
        self.name.starts_with("get-")
    }
}

/// Fails for an option that the backend's own dialogue rests on, or that can lead to a wrong verdict.
fn validate_option(keyword: SExpr<'_>, value: Option<SExpr<'_>>) -> Result<()> {
    let value = value.map(|value| if value.is_list() { value.normalized() } else { value.content().into_owned() });
    // The user has escaped these, so unlike in a `Config` they are no fault.
    let needs_escape = |character: char| character.is_control() || matches!(character, '"' | '\\');
    let value = value.unwrap_or_default().replace(needs_escape, " ");
    let mut config = Config::default();
    config.options.push((keyword.content().trim_start_matches(':').into(), value.into()));
    config.validate()
}
