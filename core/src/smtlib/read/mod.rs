//! From text to commands.

mod apply;
mod attributes;
mod commands;
mod datatypes;
pub(crate) mod environment;
mod hints;
mod input;
mod literal;
pub(crate) mod macros;
mod objectives;
mod sorts;
pub(crate) mod terms;
mod z3;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use environment::Environment;
use input::Input;

use super::Command;
use super::scanner::Scanner;
use super::sexpr::Flaw;
use crate::{Error, Result};

/// Reads the commands of an SMT-LIB 2.6 script one by one, checking sorts.
///
/// It gives each command as soon as its last byte has come, so it can follow a pipe. It ends after
/// `exit` or the first error, unless it is to [keep going](Reader::keep_going).
///
/// ```
/// # use satisfiability_core::smtlib::Reader;
/// let mut reader = Reader::new("(declare-const x Int)\n(assert (+ x 1))".as_bytes()).named("sum.smt2");
/// assert!(reader.next().unwrap().is_ok());
/// assert!(reader.next().unwrap().unwrap_err().to_string().starts_with("sum.smt2:2:9: "));
/// ```
pub struct Reader<R> {
    input: Input<R>,
    scanner: Scanner,
    environment: Environment,
    name: String,
    keeps_going: bool,
    finished: bool,
}

impl Reader<File> {
    /// Reads the file at `path`, and names it in errors.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        Ok(Self::new(File::open(path).map_err(|error| unreadable(&name, &error))?).named(name))
    }
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    io::Error::new(error.kind(), format!("cannot read {name}: {error}")).into()
}

impl<R: Read> Reader<R> {
    /// Reads from `source`, which needs no buffering. It may be UTF-8 or UTF-16.
    pub fn new(source: R) -> Self {
        Self {
            input: Input::new(source),
            scanner: Scanner::default(),
            environment: Environment::default(),
            name: "<input>".into(),
            keeps_going: false,
            finished: false,
        }
    }

    /// Sets the file name that errors show.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Reads on after an error in a command that only asks, such as a `get-value` of an unknown
    /// symbol. An error in any other command still ends the script.
    #[must_use]
    pub fn keep_going(mut self) -> Self {
        self.keeps_going = true;
        self
    }

    /// The file, line and column of the command that was read last, as `file:line:column`.
    pub fn place(&self) -> String {
        let here = self.scanner.locate(Flaw { offset: 0, message: String::new() }, &self.name);
        format!("{}:{}:{}", here.file, here.line, here.column)
    }

    /// Whether there is a further command, which the scanner then has.
    fn scan(&mut self) -> Result<bool> {
        loop {
            match self.scanner.scan(self.input.at_end()) {
                Ok(true) => return Ok(true),
                Ok(false) if self.input.at_end() => return Ok(false),
                Ok(false) => self.input.feed(&mut self.scanner).map_err(|error| unreadable(&self.name, &error))?,
                Err(flaw) => return Err(self.error_of(*flaw)),
            }
        }
    }

    fn error_of(&self, flaw: Flaw) -> Error {
        let flaw = self.scanner.atoms().find_map(hints::stray_character).map_or(flaw, |stray| *stray);
        self.scanner.locate(flaw, &self.name).into()
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Command>;

    fn next(&mut self) -> Option<Result<Command>> {
        if std::mem::replace(&mut self.finished, true) {
            return None;
        }
        match self.scan() {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => return Some(Err(error)),
        }
        self.environment.expansion.allow_for(self.scanner.consumed());
        let text = self.scanner.expression();
        let command = self.environment.command(text);
        self.finished = match &command {
            Ok(command) => matches!(command, Command::Exit),
            Err(_) => !(self.keeps_going && commands::is_dispensable(text)),
        };
        Some(command.map_err(|flaw| self.error_of(*flaw)))
    }
}

impl<R: Read> std::iter::FusedIterator for Reader<R> {}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.name).finish_non_exhaustive()
    }
}
