//! Makes every call to a linked solver, on a stack that is large enough and within its deadline.

#![allow(missing_docs, reason = "only the native backends see this")]

use std::fmt;
use std::time::Duration;

use super::Watch;
use super::overseer::Overseer;
use super::stack::StackNeed;
use crate::{Error, Failure, FailureKind, InterruptHandle, Result, Term, UnknownReason};

/// Under a timeout, reading a model or a core gets as long as a check, and at least this.
const LEAST_READING_TIME: Duration = Duration::from_secs(5);

/// A solver object of a library.
pub trait Library: Send + 'static {
    /// The backend's name.
    const NAME: &'static str;

    /// How much of this thread's stack is free, if that is known.
    fn free_stack() -> Option<usize>;

    /// Comes before each run of calls, on the thread that makes them.
    fn enter(&mut self) {}

    /// A handle that stops any call, after which the object is only dropped. `None` if there is no way.
    fn canceller(&self) -> Option<InterruptHandle>;

    fn push(&mut self) -> Result<()>;
    fn pop(&mut self) -> Result<()>;
    fn assert(&mut self, formula: &Term) -> Result<()>;
}

enum Change {
    Push,
    Pop,
    Assert(Term),
}

/// Holds a [`Library`] object.
///
/// A library may simplify or encode a formula when it is asserted, which can take as long as any
/// check. So changes are kept until the next check, and made under its deadline.
pub struct Host<L: Library> {
    /// `None` once it is left to a call that overran its deadline.
    library: Option<L>,
    /// The object before the last restart. Freeing it takes time too, so it waits for a check as well.
    retired: Option<(L, StackNeed)>,
    changes: Vec<Change>,
    stack: StackNeed,
    overseer: Overseer,
}

impl<L: Library> Host<L> {
    /// Hosts what `start` makes.
    pub fn new(start: impl FnOnce() -> Result<L> + Send + 'static) -> Result<Self> {
        let mut host = Self {
            library: None,
            retired: None,
            changes: Vec::new(),
            stack: StackNeed::default(),
            overseer: Overseer::default(),
        };
        host.restart(start)?;
        Ok(host)
    }

    pub fn library(&self) -> Option<&L> {
        self.library.as_ref()
    }

    /// Replaces the object by what `start` makes.
    pub fn restart(&mut self, start: impl FnOnce() -> Result<L> + Send + 'static) -> Result<()> {
        self.changes.clear();
        let stack = std::mem::take(&mut self.stack);
        if let Some(library) = self.library.take() {
            self.free_retired();
            self.retired = Some((library, stack));
        }
        self.library = Some(call_briefly::<L, _>(&self.stack, start)??);
        Ok(())
    }

    pub fn push(&mut self) {
        self.stack.push();
        self.changes.push(Change::Push);
    }

    pub fn pop(&mut self) {
        self.stack.pop();
        self.changes.push(Change::Pop);
    }

    pub fn assert(&mut self, formula: &Term) {
        self.stack.add_assertion(formula);
        self.changes.push(Change::Assert(formula.clone()));
    }

    /// Makes the changes so far and then does `check`, all by the deadline of `watch`.
    pub fn check<T: Send + 'static>(
        &mut self,
        watch: &Watch,
        check: impl FnOnce(&mut L, &Watch) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let changes = std::mem::take(&mut self.changes);
        let retired = self.retired.take();
        let retired_depth = retired.as_ref().map_or(0, |(_, stack)| stack.deepest());
        let outcome = self.run(watch, retired_depth, move |library, watch| {
            drop(retired);
            cancellably(library, watch, |library| apply(library, changes, watch))?;
            check(library, watch)
        });
        self.stack.forget_popped();
        outcome
    }

    /// Lets `read` look at the object, or at the answer of its last check, with the help of `terms`.
    pub fn read<T: Send + 'static>(
        &mut self,
        terms: &[Term],
        watch: &Watch,
        read: impl FnOnce(&mut L, &[Term]) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let limit = watch.timeout().map(|timeout| timeout.max(LEAST_READING_TIME));
        let depth = terms.iter().map(|term| term.depth() as usize).max().unwrap_or(0);
        let terms = terms.to_vec();
        let outcome = self.run(&Watch::new(limit), depth, move |library, watch| {
            cancellably(library, watch, |library| read(library, &terms))
        });
        match (outcome, limit) {
            (Err(Error::Inconclusive(UnknownReason::Timeout)), Some(limit)) => {
                Err(Failure::new(L::NAME, FailureKind::Unresponsive, format!("no answer came within {limit:?}")).into())
            }
            (outcome, _) => outcome,
        }
    }

    /// Does `work`, which handles terms of `depth` beside the assertions.
    fn run<T: Send + 'static>(
        &mut self,
        watch: &Watch,
        depth: usize,
        work: impl FnOnce(&mut L, &Watch) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let lost = || Error::from(Failure::new(L::NAME, FailureKind::Rejected, "it has not been restarted"));
        let size = self.stack.size(depth);
        if watch.remaining().is_none() && size.fits(L::free_stack()) {
            return work(self.library.as_mut().ok_or_else(lost)?, watch);
        }
        let library = self.library.take().ok_or_else(lost)?;
        let (library, outcome) = self.overseer.run(library, size, watch, work)?;
        self.library = Some(library);
        outcome
    }

    fn free_retired(&mut self) {
        if let Some((library, stack)) = self.retired.take() {
            let _ = call_briefly::<L, _>(&stack, move || drop(library));
        }
    }
}

impl<L: Library> fmt::Debug for Host<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").field("changes", &self.changes.len()).finish_non_exhaustive()
    }
}

impl<L: Library> Drop for Host<L> {
    fn drop(&mut self) {
        self.free_retired();
        self.retired = self.library.take().map(|library| (library, std::mem::take(&mut self.stack)));
        self.free_retired();
    }
}

/// Does `work`, which needs no deadline, on a stack that meets `need`.
fn call_briefly<L: Library, T: Send + 'static>(
    need: &StackNeed,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let size = need.size(0);
    if size.fits(L::free_stack()) {
        return Ok(work());
    }
    let ((), result) = Overseer::default().run((), size, &Watch::new(None), |(), _| work())?;
    Ok(result)
}

/// Does `work`, and cancels it if `watch` says to stop.
fn cancellably<L: Library, T>(library: &mut L, watch: &Watch, work: impl FnOnce(&mut L) -> Result<T>) -> Result<T> {
    library.enter();
    let outcome = match library.canceller() {
        Some(canceller) => watch.guard(&canceller, || work(library)),
        None => work(library),
    };
    // An object that may have been cancelled must not be used again, even if its call succeeded.
    watch.proceed().and(outcome)
}

fn apply(library: &mut impl Library, changes: Vec<Change>, watch: &Watch) -> Result<()> {
    for change in changes {
        watch.proceed()?;
        match change {
            Change::Push => library.push()?,
            Change::Pop => library.pop()?,
            Change::Assert(formula) => library.assert(&formula)?,
        }
    }
    Ok(())
}
