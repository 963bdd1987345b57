//! The scopes of a script, where `(push n)` costs one real scope whatever `n` is.

use crate::collections::ScopeChange;
use crate::{Error, Misuse, Result, limits};

#[derive(Debug, Default)]
pub(crate) struct Levels {
    /// For each real scope, how many of the script's it stands for.
    counts: Vec<u32>,
    total: u64,
}

impl Levels {
    pub(crate) fn total(&self) -> u64 {
        self.total
    }

    /// What `(push count)` means for the real scopes.
    pub(crate) fn push(&mut self, count: u32) -> Result<Vec<ScopeChange>> {
        if self.total + u64::from(count) > limits::SCOPES {
            return Err(Error::Invalid(format!("more scopes are open than the limit of {}", limits::SCOPES)));
        }
        self.total += u64::from(count);
        self.counts.extend((count > 0).then_some(count));
        Ok(Vec::from_iter((count > 0).then_some(ScopeChange::Push)))
    }

    /// What `(pop count)` means for them: some pops, and then perhaps one push.
    pub(crate) fn pop(&mut self, mut count: u32) -> Result<Vec<ScopeChange>> {
        self.total = self.total.checked_sub(count.into()).ok_or(Misuse::EmptyStack)?;
        let mut changes = Vec::new();
        while count > 0
            && let Some(top) = self.counts.pop()
        {
            changes.push(ScopeChange::Pop);
            changes.extend((top > count).then_some(ScopeChange::Push));
            self.counts.extend(top.checked_sub(count).filter(|left| *left > 0));
            count = count.saturating_sub(top);
        }
        Ok(changes)
    }
}
