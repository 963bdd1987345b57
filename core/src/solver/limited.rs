//! Holds to a budget the calls that take none, by the means that every solver has.

use std::time::Duration;

use crate::time::{Budget, least};
use crate::{InterruptHandle, Solver};

/// Does `work` with the solver's timeout cut to what is left of `budget`, whose interrupt goes to `waker`.
/// A check needs none of this, since there is [`Solver::check_within`].
pub fn within_budget<T>(
    solver: &mut dyn Solver,
    budget: &Budget,
    waker: &InterruptHandle,
    work: impl FnOnce(&mut dyn Solver) -> T,
) -> T {
    let shortened = ShortenedTimeout { own_timeout: solver.timeout(), solver };
    shortened.solver.set_timeout(least(shortened.own_timeout, budget.remaining()));
    budget.guard(waker, || work(shortened.solver))
}

/// Gives the solver its own timeout back, after a panic too.
struct ShortenedTimeout<'a> {
    solver: &'a mut dyn Solver,
    own_timeout: Option<Duration>,
}

impl Drop for ShortenedTimeout<'_> {
    fn drop(&mut self) {
        self.solver.set_timeout(self.own_timeout);
    }
}
