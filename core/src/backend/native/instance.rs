//! One solver object, and the runs of calls that are made on it.

use std::sync::{Arc, Weak};

use super::library::Library;
use crate::time::{Budget, least};
use crate::{Config, Result, Term, Verdict};

/// A change to the assertions that has yet to be made.
pub(super) enum Change {
    Push,
    Pop,
    Assert(Term),
}

/// Counts the objects of one solver that are alive, on whichever thread. Each holds a weak reference to it.
#[derive(Clone, Default)]
pub(super) struct LiveObjects(Arc<()>);

impl LiveObjects {
    pub(super) fn count(&self) -> usize {
        Arc::weak_count(&self.0)
    }
}

pub(super) struct Instance<L> {
    pub(super) library: L,
    _counted: Weak<()>,
    has_time_limit: bool,
    pub(super) may_be_cancelled: bool,
    /// What the user has set through the library's own option.
    own_time_limit: Option<u32>,
}

impl<L: Library> Instance<L> {
    pub(super) fn open(config: &Config, live_objects: &LiveObjects) -> Result<Self> {
        let own_time_limit = L::TIME_LIMIT_OPTION.and_then(|name| config.number_of(name)).filter(|&limit| limit > 0);
        Ok(Self {
            library: L::open(config)?,
            _counted: Arc::downgrade(&live_objects.0),
            has_time_limit: false,
            may_be_cancelled: false,
            own_time_limit,
        })
    }

    /// Does `work`, and cancels it if `budget` says to stop.
    pub(super) fn cancellably<T>(&mut self, budget: &Budget, work: impl FnOnce(&mut L) -> Result<T>) -> Result<T> {
        let outcome = match self.library.canceller() {
            Some(canceller) => budget.guard(&canceller, || work(&mut self.library)),
            None => work(&mut self.library),
        };
        // An object that may have been cancelled must not be used again, even if its call succeeded.
        if let Err(stop) = budget.proceed() {
            self.may_be_cancelled = true;
            return Err(stop);
        }
        outcome
    }

    pub(super) fn apply(&mut self, changes: Vec<Change>, budget: &Budget) -> Result<()> {
        self.cancellably(budget, |library| {
            for change in changes {
                budget.proceed()?;
                match change {
                    Change::Push => library.push(budget)?,
                    Change::Pop => library.pop()?,
                    Change::Assert(formula) => library.assert(&formula)?,
                }
            }
            Ok(())
        })
    }

    pub(super) fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        self.limit_time(budget)?;
        self.library.check(literals, budget)
    }

    pub(super) fn limit_time(&mut self, budget: &Budget) -> Result<()> {
        // Rounded up, so that the library never gives up before the deadline, and never gets 0.
        let milliseconds = budget.remaining().map(|left| u32::try_from(left.as_millis() + 1).unwrap_or(u32::MAX));
        if milliseconds.is_some() || self.has_time_limit {
            self.library.set_time_limit(least(milliseconds, self.own_time_limit))?;
        }
        self.has_time_limit = milliseconds.is_some();
        Ok(())
    }
}
