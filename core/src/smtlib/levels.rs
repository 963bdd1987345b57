//! The scopes of a script, where `(push n)` costs one real scope whatever `n` is.

use crate::{Error, Misuse, Result, limits};

#[derive(Debug, Default)]
pub(crate) struct Levels {
    /// For each real scope, how many of the script's it stands for.
    counts: Vec<u32>,
    total: u64,
}

/// What `(push n)` or `(pop n)` means for the real scopes: some pops, then perhaps one push.
#[derive(Default)]
pub(crate) struct Change {
    pub(crate) pops: usize,
    pub(crate) push: bool,
}

impl Levels {
    pub(crate) fn total(&self) -> u64 {
        self.total
    }

    pub(crate) fn push(&mut self, count: u32) -> Result<Change> {
        if self.total + u64::from(count) > limits::SCOPES {
            return Err(Error::Invalid(format!("more scopes are open than the limit of {}", limits::SCOPES)));
        }
        self.total += u64::from(count);
        self.counts.extend((count > 0).then_some(count));
        Ok(Change { pops: 0, push: count > 0 })
    }

    pub(crate) fn pop(&mut self, mut count: u32) -> Result<Change> {
        self.total = self.total.checked_sub(count.into()).ok_or(Misuse::EmptyStack)?;
        let mut change = Change::default();
        while count > 0
            && let Some(top) = self.counts.pop()
        {
            change = Change { pops: change.pops + 1, push: top > count };
            self.counts.extend(top.checked_sub(count).filter(|left| *left > 0));
            count = count.saturating_sub(top);
        }
        Ok(change)
    }
}
