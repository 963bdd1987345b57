//! Lowers a cost by asking for better models, until the bounds meet.
//!
//! Each round first goes as far as linear programming can from the best model. Then it asks the
//! solver for a far better one, which keeps the number of rounds logarithmic, and at times for any
//! better one, which ends the search if there is none.

use std::time::{Duration, Instant};

use num_traits::One;

use super::linear::{RegionOptimum, Target, optimize_region};
use super::objective_search::{HORIZON_BITS, LowerBound, ObjectiveSearch};
use super::ray::leads_down_forever;
use super::reals::RealBisection;
use super::targets::{Stride, aligned_middle};
use crate::search::oracle::giving_up;
use crate::time::{Turn, TurnEnd, take_turns};
use crate::{BigInt, BigRational, Expr, Feature, Features, Result};

/// A search for a bound asks for a proof with quantifiers once a stride has this many bits. A
/// long string is slow to make.
const BITS_BEFORE_QUANTIFIERS: u64 = 64;
const BITS_BEFORE_QUANTIFIERS_WITH_STRINGS: u64 = 6;

/// A wrapper may know of constraints that the solver inside it has yet to be told. So a cost that
/// is found to be unbounded must still be seen to fall by two to this power.
const CONFIRMING_BITS: u64 = 4096;

/// The model of a bound that is not attained is within one part in this many of it.
const CLOSENESS: u64 = 1_000_000_000;

/// It doubles each time that the proof finds a better model instead.
const MISSES_BEFORE_PROOF: u64 = 3;

/// Under a deadline, a far target gets one part in this many of what is left, so that there is
/// time for nearer ones.
const PARTS_OF_TIME: u32 = 3;

/// Where linear programming is needed, it gets this many times the effort after each time that it ran
/// out. In between the solver has as long a turn, since it may be far quicker.
const EFFORT_GROWTH: u32 = 4;

#[derive(Clone, Copy)]
enum Method {
    Simplex,
    Solver,
}

#[derive(Default)]
struct Descent {
    stride: Stride,
    /// Linear programming is left out for this many rounds, and for twice as many when it next does nothing.
    rounds_to_wait: u32,
    pause: u32,
    /// The length of the solver's next turn. Without one, it has a single round.
    solvers_turn: Option<Duration>,
    bisection: RealBisection,
    has_sought_proof_of_no_bound: bool,
    /// How many targets in a row were out of reach.
    misses: u64,
    failed_proofs: u32,
    /// The greatest target for which the time did not suffice.
    too_hard: Option<BigRational>,
}

impl ObjectiveSearch<'_, '_> {
    pub(super) fn descend(&mut self) -> Result<()> {
        let mut descent = Descent::default();
        if self.is_done() {
            return Ok(());
        }
        let turns = take_turns(
            [Method::Simplex, Method::Solver],
            EFFORT_GROWTH,
            &self.oracle.budget.clone(),
            |method, turn| {
                let end = match method {
                    Method::Simplex => self.program_linearly(&mut descent, turn)?,
                    Method::Solver => self.ask_solver(&mut descent)?,
                };
                Ok(if self.is_done() { TurnEnd::Done(()) } else { end })
            },
        );
        turns.map(drop)
    }

    /// A round that has begun is never cut short, since the solver would lose its work.
    fn ask_solver(&mut self, descent: &mut Descent) -> Result<TurnEnd<()>> {
        let turn = descent.solvers_turn.take().map(|length| self.oracle.budget.slice(Some(length)));
        loop {
            if self.lower_bound == LowerBound::Unknown {
                self.stride_on(descent)?;
            } else if self.step.is_some() {
                self.bisect_steps(descent)?;
            } else {
                self.bisect_reals(&mut descent.bisection)?;
            }
            let has_time_left = turn.as_ref().is_some_and(|turn| turn.proceed().is_ok());
            // The last resort has few rounds, and must not end before linear programming has had its say.
            if self.is_done() || !has_time_left || descent.bisection.is_at_last_resort() {
                return Ok(TurnEnd::Yielded);
            }
        }
    }

    fn program_linearly(&mut self, descent: &mut Descent, turn: Turn) -> Result<TurnEnd<()>> {
        let Some(premises) = self.best.premises.as_ref().filter(|_| self.has_linear_parts) else {
            return Ok(TurnEnd::Yielded);
        };
        if descent.rounds_to_wait > 0 {
            descent.rounds_to_wait -= 1;
            return Ok(TurnEnd::Yielded);
        }
        let is_needed = self.step.is_none() || descent.stride.bits() > BITS_BEFORE_QUANTIFIERS;
        let effort = if is_needed { u64::from(turn.scale) * u64::from(EFFORT_GROWTH) } else { 1 };
        let start = Instant::now();
        let optimum = optimize_region(self.objective, premises, &self.best.model, effort, &self.oracle.budget)?;
        let is_unfinished = matches!(optimum, RegionOptimum::Unfinished);
        if is_unfinished {
            descent.solvers_turn = self.oracle.time_limit(1, Some(start.elapsed()));
        }
        let has_gained = self.pursue(optimum)?;
        // The optimum of a real, and the lack of a bound, are found in no other way.
        if !has_gained && self.step.is_some() && self.lower_bound != LowerBound::Unknown {
            descent.pause = descent.pause * 2 + 1;
            descent.rounds_to_wait = descent.pause;
        }
        Ok(if is_unfinished && is_needed { TurnEnd::OutOfTime } else { TurnEnd::Yielded })
    }

    /// Tells whether it found a better model.
    fn pursue(&mut self, optimum: RegionOptimum) -> Result<bool> {
        match optimum {
            RegionOptimum::Nothing | RegionOptimum::Unfinished => Ok(false),
            RegionOptimum::Endless => self.confirm_no_bound(),
            RegionOptimum::Bounded { relaxed, is_lower_bound, sure } => {
                let least = self.round_up(&relaxed.cost);
                if is_lower_bound && self.lower_bound.allows(&least) {
                    self.raise_lower_bound(LowerBound::AtLeast(least));
                }
                let is_sure = sure.as_ref().is_some_and(|sure| sure.cost == relaxed.cost);
                if !is_sure && self.try_for_target(&relaxed)? {
                    return Ok(true);
                }
                sure.map_or(Ok(false), |sure| self.try_for_infimum(sure))
            }
        }
    }

    /// The least cost from `cost` up that a model can have.
    fn round_up(&self, cost: &BigRational) -> BigRational {
        match &self.step {
            Some(step) => &self.reached - ((&self.reached - cost) / step).floor() * step,
            None => cost.clone(),
        }
    }

    fn try_for_target(&mut self, target: &Target) -> Result<bool> {
        let cost = self.round_up(&target.cost);
        if cost >= self.reached || !self.lower_bound.allows(&cost) {
            return Ok(false);
        }
        if let Some(point) = &target.point
            && let Some(model) = self.oracle.solve(point, None)?
        {
            self.adopt_if_better(model);
        }
        Ok(self.reached <= cost || self.try_for(cost)?)
    }

    /// Tries for a target that models are known to reach or to come arbitrarily close to.
    fn try_for_infimum(&mut self, target: Target) -> Result<bool> {
        if self.try_for_target(&target)? {
            return Ok(true);
        }
        let cost = target.cost;
        if self.step.is_some() || cost >= self.reached {
            return Ok(false);
        }
        self.approach(cost)
    }

    /// Finds a model near `cost`, which models come arbitrarily close to and do not reach.
    pub(super) fn approach(&mut self, cost: BigRational) -> Result<bool> {
        let closeness = BigRational::new(BigInt::one(), CLOSENESS.into());
        let near = &cost + self.objective.tolerance.clone().unwrap_or(closeness);
        let is_near = self.reached <= near || self.try_for(near)?;
        if is_near && self.lower_bound == LowerBound::Above(cost.clone()) {
            self.raise_lower_bound(LowerBound::Approached(cost));
        }
        Ok(is_near)
    }

    fn confirm_no_bound(&mut self) -> Result<bool> {
        if self.lower_bound != LowerBound::Unknown {
            return Ok(false);
        }
        let far = (&self.reached - (BigInt::one() << CONFIRMING_BITS)).floor();
        if self.features().contains(Feature::Strings) || self.oracle.allows(&[self.objective.costs_at_most(&far)])? {
            self.raise_lower_bound(LowerBound::Unbounded);
        } else {
            self.raise_lower_bound(if self.step.is_some() {
                LowerBound::AtLeast(self.round_up(&far))
            } else {
                LowerBound::Above(far)
            });
        }
        Ok(false)
    }

    pub(super) fn features(&self) -> Features {
        let premises = self.best.premises.iter().flatten();
        premises.fold(self.objective.goal.features(), |all, premise| all | premise.term().features())
    }

    /// Whether linear programming is sure to end the search.
    fn is_linear(&self) -> bool {
        let linear = Feature::Ints | Feature::Reals | Feature::BitVectors | Feature::Uninterpreted;
        self.best.premises.is_some() && linear.covers(self.features())
    }

    /// Whether there may be constraints that linear programming cannot follow at all.
    pub(super) fn may_be_curved(&self) -> bool {
        let features = self.features();
        let opaque = [Feature::Nonlinear, Feature::Quantifiers, Feature::Recursion];
        self.best.premises.is_none() || opaque.into_iter().any(|feature| features.contains(feature))
    }

    /// A round in which no bound is known.
    fn stride_on(&mut self, descent: &mut Descent) -> Result<()> {
        let has_strings = self.features().contains(Feature::Strings) || self.features().contains(Feature::Sequences);
        let patience = if has_strings { BITS_BEFORE_QUANTIFIERS_WITH_STRINGS } else { BITS_BEFORE_QUANTIFIERS };
        if descent.stride.bits() > patience && !descent.has_sought_proof_of_no_bound && !self.is_linear() {
            descent.has_sought_proof_of_no_bound = true;
            if self.is_proved_unbounded()? {
                self.raise_lower_bound(LowerBound::Unbounded);
                return Ok(());
            }
        }
        if descent.stride.bits() > HORIZON_BITS {
            return Err(giving_up("the objective seems to have no bound, but that could not be proved"));
        }
        if (descent.stride.is_first() || self.step.is_none()) && !self.try_for_better()? {
            return Ok(());
        }
        let unit = self.step.clone().unwrap_or_else(BigRational::one);
        let earlier = self.best.model.clone();
        let has_strode = self.try_for((&self.reached - unit * descent.stride.next()).floor())?;
        if has_strode
            && self.features().contains(Feature::Nonlinear)
            && let Some(premises) = &self.best.premises
            && leads_down_forever(self.objective, premises, &earlier, &self.best.model)
        {
            self.raise_lower_bound(LowerBound::Unbounded);
        }
        Ok(())
    }

    /// A round between two bounds, for costs that come in steps.
    fn bisect_steps(&mut self, descent: &mut Descent) -> Result<()> {
        // A run of misses suggests that the best model is the optimum, which one check can prove.
        if descent.misses >= MISSES_BEFORE_PROOF << descent.failed_proofs {
            descent.misses = 0;
            descent.failed_proofs += 1;
            return self.try_for_better().map(drop);
        }
        let (Some(lower_bound), Some(step)) = (self.lower_bound.cost(), &self.step) else { return Ok(()) };
        let least = descent
            .too_hard
            .as_ref()
            .map_or(lower_bound.clone(), |too_hard| (too_hard + step).max(lower_bound.clone()));
        let gap = ((&self.reached - &least) / step).ceil().to_integer();
        if gap <= BigInt::one() {
            return self.try_for_better().map(drop);
        }
        let distance = if self.objective.range().is_some() { aligned_middle(&gap) } else { (gap - 1) / 2 };
        let target = least + step * distance;
        let limit = self.oracle.time_limit(PARTS_OF_TIME, None);
        let outcome = self.try_for_within(target.clone(), limit);
        if limit.is_some() && self.oracle.has_run_out(&outcome) {
            descent.too_hard = Some(target);
        } else {
            descent.misses = if outcome? { 0 } else { descent.misses + 1 };
        }
        Ok(())
    }
}
