//! Checks that end after an interrupt, on a solver that only a timeout stops.

use std::time::Duration;

use crate::backend::Budget;
use crate::{AnySolver, Bool, Result, Solver, UnknownReason, Verdict, forward_solver};

const FIRST_SLICE: Duration = Duration::from_secs(1);

/// A slice starts from nothing, so each must be much longer than the last.
const GROWTH: u32 = 4;

pub(super) struct InSlices<'a> {
    pub(super) solver: &'a mut AnySolver,
    pub(super) watch: &'a Budget,
}

impl InSlices<'_> {
    fn check_until(&mut self, assumptions: &[Bool], deadline: &Budget) -> Result<Verdict> {
        let mut slice = FIRST_SLICE;
        loop {
            let is_last = deadline.remaining().is_some_and(|left| left <= slice);
            let limit = deadline.remaining().map_or(slice, |left| left.min(slice));
            self.solver.set_timeout(Some(limit));
            let this_slice = Budget::new(Some(limit));
            let verdict = self.solver.check_assuming(assumptions)?;
            // The solver's own option for a time limit would end the next slice too.
            let has_run_out = this_slice.proceed().is_err();
            if is_last || !has_run_out || verdict != Verdict::Unknown(UnknownReason::Timeout) {
                return Ok(verdict);
            }
            if self.watch.proceed().is_err() {
                return Ok(Verdict::Unknown(UnknownReason::Interrupted));
            }
            slice = slice.saturating_mul(GROWTH);
        }
    }
}

impl Solver for InSlices<'_> {
    forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let timeout = self.solver.timeout();
        let outcome = self.check_until(assumptions, &Budget::new(timeout));
        self.solver.set_timeout(timeout);
        outcome
    }

    fn starter(&self) -> Option<crate::backend::Starter> {
        self.solver.starter()
    }
}
