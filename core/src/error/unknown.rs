use std::fmt;

/// Why a check found no answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnknownReason {
    /// The deadline passed.
    Timeout,
    /// An [`InterruptHandle`](crate::InterruptHandle) stopped it.
    Interrupted,
    /// The solver said that it ran out of memory.
    OutOfMemory,
    /// The solver gave up, with its own words for why, if it had any.
    Incomplete(String),
    /// The solver kept dying, or fell silent, in this way. It ends only an optimisation that has a model. A check
    /// gives an error instead.
    Crashed(String),
}

impl UnknownReason {
    /// Classifies what a solver says about an unknown.
    pub fn from_explanation(text: &str) -> Self {
        match text.to_ascii_lowercase().as_str() {
            "timeout" => Self::Timeout,
            "memout" | "out of memory" | "max. memory exceeded" => Self::OutOfMemory,
            _ => Self::Incomplete(text.into()),
        }
    }
}

impl fmt::Display for UnknownReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "timeout",
            Self::Interrupted => "interrupted",
            Self::OutOfMemory => "out of memory",
            Self::Incomplete(text) if text.is_empty() => "incomplete",
            Self::Incomplete(text) | Self::Crashed(text) => text,
        })
    }
}
