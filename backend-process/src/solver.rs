use satisfiability_core::backend::Driver;
use satisfiability_core::internal::{Replies, Reply};
use satisfiability_core::{Config, Error, Expr, Result, Solver};

use crate::Subprocess;
use crate::engine::ProcessEngine;

/// A solver in a subprocess. Dropping it kills the process, and whatever that has started.
#[derive(Debug)]
pub struct ProcessSolver(Box<Driver<ProcessEngine>>);

/// Commands that would put the process out of step with the assertions that are kept for it.
const REFUSED: &[&str] = &["assert", "push", "pop", "reset", "reset-assertions", "set-logic", "exit", "echo"];

impl ProcessSolver {
    pub(crate) fn start(description: &Subprocess, config: &Config) -> Result<Self> {
        let mut driver = Driver::new(ProcessEngine::start(description, config)?);
        driver.set_timeout(config.timeout);
        Ok(Self(Box::new(driver)))
    }

    /// The id of the current process. There is none between a failure and the next check.
    pub fn process_id(&self) -> Option<u32> {
        self.0.engine().process_id()
    }

    /// Sends one SMT-LIB command of your own after the assertions, and returns the reply.
    ///
    /// A command that changes the assertion stack is refused. Only a `get-…` keeps the last model
    /// and core, and only a `set-option` is repeated for a new process.
    pub fn raw(&mut self, command: &str) -> Result<String> {
        let (command, head) = single_command(command)?;
        self.0.with_engine(head.starts_with("get-"), |engine, watch| {
            let reply = engine.talk(|session| session.raw(&command, watch))?;
            engine.options.extend((head == "set-option" && reply == "success").then_some(command));
            Ok(reply)
        })
    }

    /// The text by which a [raw](ProcessSolver::raw) command can refer to `expression`, until the next pop or restart.
    pub fn raw_term(&mut self, expression: &impl Expr) -> Result<String> {
        expression.term().validate()?;
        let (text, is_new) = self.0.with_engine(true, |engine, _| {
            engine.talk(|session| {
                let (mut text, queued) = (String::new(), session.exchange.commands.len());
                session.printer.term(expression.term(), &mut session.exchange.commands, &mut text);
                Ok((text, session.exchange.commands.len() > queued))
            })
        })?;
        // A declaration ends the solver's model.
        self.0.with_engine(!is_new, |_, _| Ok(text))
    }
}

/// `text` on one line, and the name of the command that it is.
fn single_command(text: &str) -> Result<(String, String)> {
    let refuse = |why: &str| Error::Invalid(format!("cannot send {text:?} as a raw command: {why}"));
    let mut scanner = Replies::default();
    scanner.feed(text.as_bytes());
    let Some(Reply::Expression(command)) = scanner.take(true) else {
        return Err(refuse("it is no complete S-expression"));
    };
    let mut words = command.items().map(|word| word.content().into_owned());
    let (line, head) = (command.normalized(), words.next().ok_or_else(|| refuse("it is no command"))?);
    if let Some(keyword) = words.next().filter(|_| head == "set-option") {
        let mut config = Config::default();
        config.options.push((keyword.trim_start_matches(':').into(), true.into()));
        config.validate()?;
    }
    drop(words);
    match () {
        () if REFUSED.contains(&head.as_str()) => {
            Err(refuse("it would put the process out of step; use the solver's methods"))
        }
        () if line.contains(['\n', '\r']) => Err(refuse("a string or symbol in it has a line break")),
        () if scanner.take(true).is_some() => Err(refuse("it is more than one command")),
        () => Ok((line, head)),
    }
}

impl Solver for ProcessSolver {
    satisfiability_core::forward_solver!(self => self.0);
}
