//! The rounds of a descent between two bounds, for costs that can be arbitrarily close.
//!
//! Under linear constraints, linear programming ends the search within a few of them. Under others
//! the bounds may close in for ever, so there is a last resort and then an end.

use std::time::{Duration, Instant};

use num_traits::{One, Signed};

use super::objective_search::{LowerBound, ObjectiveSearch};
use super::targets::{simple_middle, simplest_between};
use crate::search::oracle::giving_up;
use crate::{BigInt, BigRational, Feature, Result};

/// The last resort begins once the bounds differ by less than one part in this many, where the
/// constraints may be curved. Under others it is rarely needed, and waits for this many bits to agree.
const CLOSE: u32 = 10_000;
const CLOSE_BITS_IF_STRAIGHT: u32 = 64;

/// It ends after this many rounds.
const MOST_ROUNDS: u32 = 40;

/// Checks get ever harder near an irrational optimum. So it also ends once it has taken this long,
/// and this many times as long as the search before it.
const SHORTEST_LAST_RESORT: Duration = Duration::from_secs(1);
const LAST_RESORT_PER_SEARCH: u32 = 4;

/// An irrational cost is rounded to fewer bits than this.
const LONGEST_BITS: u64 = 128;

#[derive(Default)]
pub(super) struct RealBisection {
    has_begun: bool,
    last_resort: Option<LastResort>,
}

struct LastResort {
    start: Instant,
    /// `None` if only its rounds are limited.
    length: Option<Duration>,
    rounds: u32,
}

impl RealBisection {
    pub(super) fn is_at_last_resort(&self) -> bool {
        self.last_resort.is_some()
    }
}

impl ObjectiveSearch<'_, '_> {
    pub(super) fn bisect_reals(&mut self, bisection: &mut RealBisection) -> Result<()> {
        let is_first_round = !std::mem::replace(&mut bisection.has_begun, true);
        if bisection.last_resort.is_none() && self.needs_last_resort() {
            bisection.last_resort = Some(self.begin_last_resort()?);
        }
        if let Some(last_resort) = &mut bisection.last_resort {
            return self.go_on_with(last_resort);
        }
        // With a tolerance, bisection alone comes to an end.
        if (is_first_round || self.objective.tolerance.is_none() || !self.may_be_curved()) && self.prove_optimum()? {
            return Ok(());
        }
        self.try_between(simple_middle)
    }

    fn needs_last_resort(&self) -> bool {
        let Some(lower_bound) = self.lower_bound.cost().filter(|_| self.objective.tolerance.is_none()) else {
            return false;
        };
        let gap = &self.reached - lower_bound;
        if self.may_be_curved() {
            gap * BigInt::from(CLOSE) < self.reached.abs().max(BigRational::one())
        } else {
            gap * (BigInt::one() << CLOSE_BITS_IF_STRAIGHT) < BigRational::one()
        }
    }

    fn go_on_with(&mut self, last_resort: &mut LastResort) -> Result<()> {
        last_resort.rounds += 1;
        let limit = last_resort.length.map(|length| length.saturating_sub(last_resort.start.elapsed()));
        let outcome = self.within(self.oracle.budget.slice(limit), Self::close_in);
        let has_run_out = limit.is_some() && self.oracle.has_run_out(&outcome);
        if !has_run_out {
            outcome?;
        }
        if !self.is_done() && (has_run_out || last_resort.rounds >= MOST_ROUNDS) {
            return self.end_last_resort();
        }
        Ok(())
    }

    fn begin_last_resort(&mut self) -> Result<LastResort> {
        let length = SHORTEST_LAST_RESORT.max(self.oracle.elapsed_or(Duration::ZERO) * LAST_RESORT_PER_SEARCH);
        self.ask_for_best_model()?;
        let length = if self.may_be_curved() { self.oracle.time_limit(1, Some(length)) } else { None };
        Ok(LastResort { start: Instant::now(), length, rounds: 0 })
    }

    fn end_last_resort(&mut self) -> Result<()> {
        if let LowerBound::Above(cost) = self.lower_bound.clone()
            && self.is_proved_approached(&cost)?
            && self.approach(cost)?
        {
            return Ok(());
        }
        Err(giving_up("no exact optimum was found, so give the objective a tolerance"))
    }

    fn close_in(&mut self) -> Result<()> {
        if !self.is_done() && !self.prove_optimum()? {
            // Once the bounds are close, an optimum that is a fraction is the simplest one between them.
            self.try_between(simplest_between)?;
            self.try_between(simple_middle)?;
        }
        Ok(())
    }

    /// Tells whether the best model turns out to be the optimum. If not, it may be improved.
    fn prove_optimum(&mut self) -> Result<bool> {
        // A non-linear solver beats a long fraction with one of many times the length.
        let is_long = self.reached.denom().bits() > LONGEST_BITS;
        if is_long && self.features().contains(Feature::Nonlinear) {
            return Ok(false);
        }
        Ok(!self.try_for_better()?)
    }

    fn try_between(&mut self, choose: fn(&BigRational, &BigRational) -> BigRational) -> Result<()> {
        if let Some(lower_bound) =
            self.lower_bound.cost().filter(|lower_bound| **lower_bound < self.reached && !self.is_done())
        {
            self.try_for(choose(lower_bound, &self.reached))?;
        }
        Ok(())
    }
}
