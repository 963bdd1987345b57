//! The time and the memory that a check may take.

use satisfiability_core::backend::Budget;
use satisfiability_core::{Error, Result, UnknownReason};

/// Memory is not measured but reckoned, from the numbers of gates, words and clauses.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) budget: Budget,
    pub(crate) memory_bytes: u64,
}

impl Limits {
    /// What is left for one part of the solver, while the others hold `bytes`.
    pub(crate) fn beside(&self, bytes: u64) -> Self {
        Self { budget: self.budget.clone(), memory_bytes: self.memory_bytes.saturating_sub(bytes) }
    }

    /// [`Error::Inconclusive`] if work that holds `bytes` must stop.
    pub(crate) fn proceed(&self, bytes: u64) -> Result<()> {
        if bytes > self.memory_bytes {
            return Err(Error::Inconclusive(UnknownReason::OutOfMemory));
        }
        self.budget.proceed()
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { budget: Budget::new(None), memory_bytes: u64::MAX }
    }
}

/// Ends a check with unknown, for want of a method.
pub(crate) fn give_up(reason: &str) -> Error {
    Error::Inconclusive(UnknownReason::Incomplete(reason.into()))
}
