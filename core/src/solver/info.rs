//! What a solver is, and how it is set up.

use std::fmt;
use std::time::Duration;

use super::{Helper, unsound_options};
use crate::smtlib::symbol::{is_simple, string_literal};
use crate::{Error, Features, Result};

/// A solver's identity and abilities.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolverInfo {
    /// The backend's name, such as `z3` or `cvc5-native`.
    pub name: String,
    /// The version that the solver reports; empty if it reports none. A solver that is made of others has theirs.
    pub version: String,
    /// The newest release of this solver that its backend was written for, if the backend knows the solver.
    pub newest_known_version: Option<String>,
    /// What it takes. For a solver that has no profile this is everything, until it refuses.
    pub features: Features,
    /// Whether an [`InterruptHandle`](crate::InterruptHandle) stops its checks.
    pub can_interrupt: bool,
    /// Whether it was set to be [repeatable](Config::repeatable).
    pub is_repeatable: bool,
    /// How to get a solver for what this one lacks. It ends the message that refuses a formula.
    pub alternative: Option<String>,
}

impl SolverInfo {
    /// A solver that takes everything, and cannot be interrupted.
    pub fn new(name: impl Into<String>, version: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            version: version.into(),
            newest_known_version: None,
            features: Features::ALL,
            can_interrupt: false,
            is_repeatable: false,
            alternative: None,
        }
    }

    /// The [`Error::Unsupported`] for something that another solver has.
    pub(crate) fn lack(&self, feature: impl fmt::Display) -> Error {
        match &self.alternative {
            Some(alternative) => Error::unsupported(&self.name, format_args!("{feature}; {alternative}")),
            None => Error::unsupported(&self.name, feature),
        }
    }

    /// Whether its version comes after the [newest known one](Self::newest_known_version). It is then treated as
    /// that one, and may refuse what that one takes.
    pub fn is_newer_than_known(&self) -> bool {
        self.newest_known_version.as_ref().is_some_and(|newest| release_of(&self.version) > release_of(newest))
    }
}

/// The first three numbers of a version such as `1.3.1-dev.4`. One that is missing counts as 0.
#[doc(hidden)]
pub fn release_of(version: &str) -> [u32; 3] {
    let numeric = version.split(|character: char| !character.is_ascii_digit() && character != '.').next();
    let mut numbers = numeric.unwrap_or_default().split('.').map(|number| number.parse().unwrap_or(0));
    std::array::from_fn(|_| numbers.next().unwrap_or(0))
}

/// The name and the version.
impl fmt::Display for SolverInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(format!("{} {}", self.name, self.version).trim_end())
    }
}

/// The settings that every backend takes at its start.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The SMT-LIB logic. Without one, it is inferred from the formulas.
    pub logic: Option<String>,
    /// The solver's own options, by their names without a colon. One that can make it give a wrong verdict is refused.
    pub options: Vec<(String, OptionValue)>,
    /// The seed of the solver's random choices, under whichever options it has for that.
    pub seed: Option<u32>,
    /// The limit on each check.
    pub timeout: Option<Duration>,
    /// Whether each check has one attempt and no choice goes by the clock, so that the same calls give
    /// the same models on every run. Some hard checks then take far longer.
    pub repeatable: bool,
    /// For tests of second attempts: they start at once, and a first attempt waits up to this long for them.
    #[doc(hidden)]
    pub handicap: Option<Duration>,
    /// Another solver that takes second attempts too.
    #[doc(hidden)]
    pub helper: Option<Helper>,
}

/// Options on which the exchange with a solver rests.
pub(super) const RESERVED_OPTIONS: &[&str] = &[
    "print-success",
    "produce-models",
    "produce-unsat-assumptions",
    "global-declarations",
    "global-decls",
    "regular-output-channel",
    "diagnostic-output-channel",
    "incremental",
    "model",
];

impl Config {
    /// The value that the option `name` was last set to.
    pub fn option(&self, name: &str) -> Option<&OptionValue> {
        self.options.iter().rfind(|(option, _)| option == name).map(|(_, value)| value)
    }

    /// That value, if it is a number that fits.
    pub(crate) fn number_of(&self, name: &str) -> Option<u32> {
        self.option(name)?.to_string().parse().ok()
    }

    /// Whether `other` is the same but for the `options` of these names.
    #[doc(hidden)]
    pub fn differs_only_in(&self, other: &Self, options: &[&str]) -> bool {
        let rest_of = |config: &Self| {
            let mut rest = config.clone();
            rest.options.retain(|(name, _)| !options.contains(&name.as_str()));
            rest
        };
        rest_of(self) == rest_of(other)
    }

    /// Checks that the logic and the options are single words, that no option is the backend's own, and
    /// that none can make a solver give a wrong verdict.
    pub fn validate(&self) -> Result<()> {
        if let Some(logic) = self.logic.as_ref().filter(|logic| !is_simple(logic)) {
            return Err(Error::Invalid(format!("{logic:?} is not the name of a logic")));
        }
        for (name, value) in &self.options {
            unsound_options::check(name, &value.to_string())?;
            let problem = match value {
                _ if !is_simple(name) => "is not the name of an option",
                _ if RESERVED_OPTIONS.contains(&name.as_str()) => "is set by the backend, and cannot be changed",
                OptionValue::Decimal(number) if !number.is_finite() || *number < 0.0 => {
                    "needs a finite number of at least 0"
                }
                OptionValue::Text(text)
                    if text.contains(|character: char| character.is_control() || matches!(character, '"' | '\\')) =>
                {
                    "cannot take text with a quote, a backslash or a control character"
                }
                _ => continue,
            };
            return Err(Error::Invalid(format!("{name:?} {problem}")));
        }
        Ok(())
    }
}

/// The value of a solver's option.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OptionValue {
    /// True or false.
    Bool(bool),
    /// A whole number.
    Int(i64),
    /// A number with a fraction.
    Decimal(f64),
    /// A word or other text.
    Text(String),
}

impl OptionValue {
    /// The value as one SMT-LIB token.
    pub fn to_smtlib(&self) -> String {
        match self {
            Self::Text(text) if !is_simple(text) => string_literal(text),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for OptionValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Decimal(value) => write!(f, "{value}{}", if value.fract() == 0.0 { ".0" } else { "" }),
            Self::Text(value) => value.fmt(f),
        }
    }
}

macro_rules! option_values {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for OptionValue {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
option_values!(bool => Bool, i32 => Int, u32 => Int, i64 => Int, f64 => Decimal, &str => Text, String => Text);
