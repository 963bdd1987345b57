use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

/// What identifies a variable, beside its sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) text: Arc<str>,
    /// Zero, unless the name is fresh.
    serial: u64,
    pub(crate) role: Role,
    /// The only values of an integer that was declared with them.
    pub(crate) range: Option<Arc<RangeInclusive<BigInt>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Free,
    /// A bound occurrence, renamed so that it cannot be mistaken for the free variable.
    Bound,
    /// A parameter of a script's `define-fun`.
    Parameter,
    /// The index of a lambda that is being built.
    Index,
}

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        Self { text: text.into(), serial: 0, role: Role::Free, range: None }
    }

    pub(crate) fn fresh(text: &str, role: Role) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self { text: text.into(), serial: NEXT.fetch_add(1, Ordering::Relaxed), role, range: None }
    }

    /// A name that is the same wherever the library makes it, and that no user can make.
    pub(crate) fn reserved(text: &str) -> Self {
        Self { text: text.into(), serial: u64::MAX, role: Role::Free, range: None }
    }

    pub(crate) fn with_range(self, range: RangeInclusive<BigInt>) -> Self {
        Self { range: Some(range.into()), ..self }
    }

    pub(crate) fn is_fresh(&self) -> bool {
        self.serial != 0
    }
}
