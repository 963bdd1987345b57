use std::fmt;

/// What is wrong with a script, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptError {
    pub(super) file: String,
    pub(super) line: usize,
    pub(super) column: usize,
    pub(super) message: String,
    /// The line, or the part of a long one around the error.
    pub(super) excerpt: String,
    pub(super) caret: usize,
}

impl ScriptError {
    /// The name that the [`Reader`](super::Reader) was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, message, excerpt, caret } = self;
        write!(f, "{file}:{line}:{column}: {message}\n  {excerpt}\n  {:caret$}^", "")
    }
}

impl std::error::Error for ScriptError {}

impl From<ScriptError> for crate::Error {
    fn from(error: ScriptError) -> Self {
        Self::Script(Box::new(error))
    }
}
