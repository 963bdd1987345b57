//! Checks that end after an interrupt, on a solver that only a timeout stops.

use std::time::Duration;

use crate::backend::scheduling::{TurnEnd, take_turns};
use crate::backend::{Budget, Starter};
use crate::{AnySolver, Bool, Result, Solver, Verdict, forward_solver};

const FIRST_SLICE: Duration = Duration::from_secs(1);

/// A slice starts from nothing, so each must be much longer than the last.
const GROWTH: u32 = 4;

pub(super) struct InSlices<'a> {
    pub(super) solver: &'a mut AnySolver,
    pub(super) budget: &'a Budget,
}

impl Solver for InSlices<'_> {
    forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.check_within(assumptions, self.budget)
    }

    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let budget = self.budget.renewed(self.solver.timeout()).within(budget);
        let can_hold = take_turns([()], GROWTH, &budget, |(), turn| {
            let check = |slice: &Budget| self.solver.check_within(assumptions, slice)?.decided();
            budget.try_within(Some(turn.length(FIRST_SLICE)), check).map(TurnEnd::from)
        });
        Verdict::from_decided(can_hold.transpose().expect("the one method never gives up"))
    }

    fn starter(&self) -> Option<Starter> {
        self.solver.starter()
    }
}
