use std::fmt;
use std::ops::Deref;

use crate::{Bool, Expr, Result, UnknownReason};

/// The result of a check.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// The assertions can all hold.
    Sat,
    /// They cannot.
    Unsat,
    /// The solver did not find out.
    Unknown(UnknownReason),
}

impl Verdict {
    /// Whether it is sat.
    pub fn is_sat(&self) -> bool {
        *self == Self::Sat
    }

    /// Whether it is unsat.
    pub fn is_unsat(&self) -> bool {
        *self == Self::Unsat
    }

    /// Whether it is unknown.
    pub fn is_unknown(&self) -> bool {
        self.unknown_reason().is_some()
    }

    /// The reason, if it is unknown.
    pub fn unknown_reason(&self) -> Option<&UnknownReason> {
        match self {
            Self::Unknown(reason) => Some(reason),
            _ => None,
        }
    }

    /// True for sat, false for unsat, and [`Error::Inconclusive`](crate::Error::Inconclusive) for unknown.
    pub fn decided(self) -> Result<bool> {
        match self {
            Self::Unknown(reason) => Err(crate::Error::Inconclusive(reason)),
            definite => Ok(definite.is_sat()),
        }
    }

    /// The inverse of [`Verdict::decided`].
    #[doc(hidden)]
    pub fn from_decided(can_hold: Result<bool>) -> Result<Self> {
        match can_hold {
            Err(crate::Error::Inconclusive(reason)) => Ok(Self::Unknown(reason)),
            can_hold => Ok(if can_hold? { Self::Sat } else { Self::Unsat }),
        }
    }

    /// `sat`, `unsat` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown(_) => "unknown",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(reason) => write!(f, "unknown ({reason})"),
            _ => f.pad(self.name()),
        }
    }
}

/// Assumptions that cannot all hold with the assertions, in the order in which they were given.
///
/// It need not be minimal; see [`SolverExt::minimal_core`](crate::SolverExt::minimal_core).
#[derive(Clone, Debug, Default)]
pub struct UnsatCore(Vec<Bool>);

impl UnsatCore {
    /// Whether `assumption` is a member.
    pub fn contains(&self, assumption: &Bool) -> bool {
        self.0.iter().any(|member| member.term() == assumption.term())
    }
}

impl Deref for UnsatCore {
    type Target = [Bool];
    fn deref(&self) -> &[Bool] {
        &self.0
    }
}

impl FromIterator<Bool> for UnsatCore {
    fn from_iter<I: IntoIterator<Item = Bool>>(members: I) -> Self {
        Self(members.into_iter().collect())
    }
}

impl IntoIterator for UnsatCore {
    type Item = Bool;
    type IntoIter = std::vec::IntoIter<Bool>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a UnsatCore {
    type Item = &'a Bool;
    type IntoIter = std::slice::Iter<'a, Bool>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
