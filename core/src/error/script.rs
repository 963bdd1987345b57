use std::fmt;

/// What is wrong with a script, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptError {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
    /// The line, or the part of a long one around the error.
    pub(crate) excerpt: String,
    pub(crate) caret: usize,
}

impl ScriptError {
    /// The name that the [`Reader`](crate::smtlib::Reader) was given.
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
