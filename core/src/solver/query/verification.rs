use std::fmt;

use crate::Model;

/// The outcome of [`SolverExt::verify`](crate::SolverExt::verify).
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub enum Verification {
    /// The formulas are all that the query asks for.
    Holds,
    /// They are not.
    Fails(Flaw),
}

impl Verification {
    /// Whether the formulas are right.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }
}

/// What is wrong with the answer to a [`Query`](crate::Query).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flaw {
    /// The condition that fails, in words.
    pub description: String,
    /// Values for which it does, unless it is a matter of form.
    pub counterexample: Option<Model>,
    /// Whether it shows with no trust in a solver: by the form of a formula, or by evaluation.
    pub is_certain: bool,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)?;
        match self.counterexample.as_ref().map(Model::to_string) {
            Some(values) if !values.is_empty() => write!(f, ", where {}", values.replace('\n', ", ")),
            _ => Ok(()),
        }
    }
}
