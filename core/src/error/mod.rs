mod script;
mod unknown;

use std::fmt;
use std::sync::Arc;

pub use script::ScriptError;
pub use unknown::UnknownReason;

use crate::{Disagreement, Sort};

pub(crate) const MODEL_ONLY_CONSTANTS: &str =
    "irrational or rounded reals, or members of uninterpreted sorts, as input";

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. An error is never a verdict.
#[derive(Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operator was given operands of the wrong sorts, or the wrong number of them.
    #[error("`{operator}` takes {expected}, but was given {}", list_sorts(found))]
    #[non_exhaustive]
    Sort {
        /// The operator's SMT-LIB name.
        operator: String,
        /// What it takes, in words.
        expected: String,
        /// The sorts of the operands.
        found: Vec<Sort>,
    },
    /// An argument has no meaning, such as NaN as a real or a bit-vector of no bits.
    #[error("{0}")]
    Invalid(String),
    /// A solver method was called at the wrong time. The solver is unchanged.
    #[error(transparent)]
    Misuse(#[from] Misuse),
    /// The solver cannot do what was asked.
    #[error("{solver} does not support {feature}")]
    #[non_exhaustive]
    Unsupported {
        /// The solver's name.
        solver: String,
        /// What it lacks.
        feature: String,
    },
    /// The solver is not installed, or its backend is not compiled in.
    #[error("{solver} is not available: {reason}")]
    #[non_exhaustive]
    Unavailable {
        /// The backend's name.
        solver: String,
        /// What is missing, and how to get it.
        reason: String,
    },
    /// The solver refused a command, died or misbehaved.
    #[error(transparent)]
    Solver(Box<Failure>),
    /// A check ended in unknown where a definite answer was needed.
    #[error("the solver gave no answer ({0})")]
    Inconclusive(UnknownReason),
    /// A model does not settle the value of a term.
    #[error("the model cannot decide the term: {0}")]
    Undecided(#[from] Undecided),
    /// A value does not fit the Rust type that was asked for.
    #[error("{value} is not representable as {target}{}", advice.map(|text| format!("; {text}")).unwrap_or_default())]
    #[non_exhaustive]
    Conversion {
        /// The value, printed.
        value: String,
        /// The type.
        target: &'static str,
        /// What to use instead, if anything.
        advice: Option<&'static str>,
    },
    /// An SMT-LIB script is malformed.
    #[error(transparent)]
    Script(Box<ScriptError>),
    /// Solvers that check each other found a fault.
    #[error(transparent)]
    Disagreement(Box<Disagreement>),
    /// A certificate does not prove that the formulas are unsat, or is damaged.
    #[error("the certificate is rejected{}: {reason}", step.map(|step| format!(" at step {step}")).unwrap_or_default())]
    #[non_exhaustive]
    Certificate {
        /// The number of the step that fails, from 1. `None` if the fault lies ahead of the steps.
        step: Option<u64>,
        /// What is wrong.
        reason: String,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(Arc<std::io::Error>),
}

impl Error {
    /// An [`Error::Unsupported`].
    pub fn unsupported(solver: impl Into<String>, feature: impl fmt::Display) -> Self {
        Self::Unsupported { solver: solver.into(), feature: feature.to_string() }
    }

    /// An [`Error::Unavailable`].
    pub fn unavailable(solver: impl Into<String>, reason: impl Into<String>) -> Self {
        Self::Unavailable { solver: solver.into(), reason: reason.into() }
    }

    /// An [`Error::Certificate`].
    pub fn certificate(step: Option<u64>, reason: impl Into<String>) -> Self {
        Self::Certificate { step, reason: reason.into() }
    }

    /// The failure, if the solver died, fell silent or gave an unusable reply, as opposed to refusing.
    pub(crate) fn as_crash(&self) -> Option<&Failure> {
        let Self::Solver(failure) = self else { return None };
        matches!(failure.kind, FailureKind::Crashed | FailureKind::Unresponsive | FailureKind::Protocol)
            .then_some(failure)
    }

    pub(crate) fn conversion<T>(value: impl fmt::Display) -> Self {
        let path = std::any::type_name::<T>();
        let target = if path.contains('<') { path } else { path.rsplit(':').next().unwrap_or(path) };
        Self::Conversion { value: value.to_string(), target, advice: None }
    }

    /// Gives a failed conversion its advice.
    pub(crate) fn advising(mut self, text: &'static str) -> Self {
        if let Self::Conversion { advice, .. } = &mut self {
            *advice = Some(text);
        }
        self
    }

    pub(crate) fn wrong_sort(operator: &str, expected: &str, found: &Sort) -> Self {
        Self::Sort { operator: operator.into(), expected: expected.into(), found: vec![found.clone()] }
    }
}

debug_as_display!(Error);

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(Arc::new(error))
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Solver(Box::new(failure))
    }
}

fn list_sorts(sorts: &[Sort]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> = sorts.iter().take(SHOWN).map(Sort::to_string).collect();
    if sorts.len() > SHOWN {
        names.push(format!("{} more", sorts.len() - SHOWN));
    }
    match names.pop() {
        None => "no operands".into(),
        Some(only) if names.is_empty() => only,
        Some(last) => format!("{} and {last}", names.join(", ")),
    }
}

/// A call that the solver's state does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Misuse {
    /// `pop` without a matching `push`.
    #[error("there is no scope to pop")]
    EmptyStack,
    /// A model or value was asked for, but the last check was not sat or is out of date.
    #[error("there is no model: it needs a check that gave sat, with no assert, push or pop since")]
    NoModel,
    /// A core was asked for, but the last check was not unsat or is out of date.
    #[error("there is no core: it needs a check that gave unsat, with no assert, push or pop since")]
    NoCore,
    /// A candidate model was asked for, but the last check was not unknown, is out of date or left none.
    #[error(
        "there is no candidate model: it needs a check on which the solver gave up by itself and kept one, with no \
         assert, push or pop since"
    )]
    NoCandidate,
    /// Statistics were asked for, but there was no check, or the last one failed.
    #[error("there are no statistics: they need a check that gave a verdict")]
    NoCheck,
    /// Evidence for an unsat was asked for, but the last check was not unsat or is out of date.
    #[error("there is no unsat to give evidence for: that needs a check that gave unsat, with no assert or push since")]
    NoUnsat,
}

/// Why a model gives no value for a term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// The value depends on a quantified formula.
    #[error("it depends on a quantifier")]
    Quantifier,
    /// SMT-LIB leaves the result of this application open, and no assertion contains it.
    #[error("the result of {0} is unspecified")]
    Unspecified(String),
    /// The solver gave a rounded number where the exact one is needed.
    #[error("the solver gave only an approximation of a real")]
    Inexact,
    /// The solver gave this symbol's value in a form that has no counterpart here.
    #[error("the solver's value for `{0}` could not be read")]
    Opaque(String),
    /// Computing this operator exactly is out of reach.
    #[error("`{0}` is beyond the evaluator on these operands")]
    OutOfReach(String),
}

/// How a solver failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// It answered with an error message.
    Rejected,
    /// It exited or was killed.
    Crashed,
    /// It stayed silent for too long outside a check.
    Unresponsive,
    /// It sent something that is no valid reply.
    Protocol,
    /// It said sat, with a model in which an assertion is false.
    InvalidModel,
}

/// What happened when a solver failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The solver's name.
    pub solver: String,
    /// How it failed.
    pub kind: FailureKind,
    /// Its own message, its exit status or signal, or the reply that made no sense.
    pub message: String,
    /// The start of the command at fault, where there is one.
    pub command: Option<String>,
    /// The end of what it wrote to stderr.
    pub stderr: String,
}

impl Failure {
    /// A failure with no command and no stderr.
    pub fn new(solver: impl Into<String>, kind: FailureKind, message: impl Into<String>) -> Self {
        Self { solver: solver.into(), kind, message: message.into(), command: None, stderr: String::new() }
    }

    /// What happened, without the command and stderr.
    pub(crate) fn summary(&self) -> String {
        let what = match self.kind {
            FailureKind::Rejected => "reported an error",
            FailureKind::Crashed => "died",
            FailureKind::Unresponsive => "did not respond",
            FailureKind::Protocol => "gave an unusable reply",
            FailureKind::InvalidModel => "gave a wrong model",
        };
        format!("{} {what}: {}", self.solver, self.message)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())?;
        if let Some(command) = &self.command {
            write!(f, "\n  command: {command}")?;
        }
        if !self.stderr.is_empty() {
            write!(f, "\n  stderr: {}", self.stderr)?;
        }
        Ok(())
    }
}

impl std::error::Error for Failure {}
