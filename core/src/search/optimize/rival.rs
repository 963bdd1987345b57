//! Races the portable search of a sum of Booleans against the solver's own. Each wins on some problems.

use super::run::reason_to_stop;
use super::stage::{Floor, Stage};
use crate::solver::{MaxSat, MaxSatSolution, OwnOptimizer, SoftConstraint};
use crate::time::{Alarm, Budget, SHORTEST_HEAD_START, StopOnDrop};
use crate::{BigInt, Failure, FailureKind, Feature, Result};

/// With anything else, Z3's optimiser may stop early and call that the optimum.
const TRUSTED_THEORIES: [Feature; 5] =
    [Feature::Ints, Feature::Reals, Feature::BitVectors, Feature::Uninterpreted, Feature::Arrays];

impl Stage<'_, '_> {
    pub(super) fn search_wishes(&mut self, wishes: &[SoftConstraint]) -> Result<()> {
        let (Some(own_optimizer), Some(problem)) = (self.run.solver.own_optimizer(), self.as_max_sat(wishes)) else {
            return self.search_portably(wishes);
        };
        let (Floor::AtLeast(base), Some(step)) = (self.floor.clone(), self.step.clone()) else { return Ok(()) };
        let watch = Budget::new(self.run.remaining());
        let waker = self.run.solver.interrupt_handle().for_checks_only();
        self.run.race = Some(watch.clone());
        let (outcome, solution) =
            own_optimizer.race(problem, &watch, || watch.guard(&waker, || self.search_portably(wishes)));
        self.run.race = None;
        let Some(solution) = solution else { return outcome };
        let least = &base + step * solution.unmet_weight;
        if least < self.reached && !self.floor.allows(&least) {
            let message = "it contradicts itself, since its optimiser has a model at a cost that its checks rule out";
            return Err(Failure::new(&self.run.solver.info().name, FailureKind::Protocol, message).into());
        }
        match outcome {
            Ok(()) => return Ok(()),
            Err(error) => drop(reason_to_stop(error)?),
        }
        self.adopt_if_better(solution.model);
        if least == self.reached {
            self.raise_floor(Floor::Reached);
            return Ok(());
        }
        // A better model than its optimum is known, so it was wrong.
        self.descend()
    }

    fn search_portably(&mut self, wishes: &[SoftConstraint]) -> Result<()> {
        self.raise_floor_by_cores(wishes)?;
        self.descend()
    }

    fn as_max_sat(&self, wishes: &[SoftConstraint]) -> Option<MaxSat> {
        if self.is_done() || !self.features().iter().all(|feature| TRUSTED_THEORIES.contains(&feature)) {
            return None;
        }
        Some(MaxSat { hard: self.best.premises.clone()?, soft: wishes.to_vec() })
    }
}

struct Challenge {
    problem: MaxSat,
    watch: Budget,
    first_watch: Budget,
}

impl OwnOptimizer {
    /// Does `work`, and takes up `problem` if that is slow. A solution interrupts `watch`, whose
    /// deadline holds for both.
    pub(crate) fn race<T>(
        &self,
        problem: MaxSat,
        watch: &Budget,
        work: impl FnOnce() -> T,
    ) -> (T, Option<MaxSatSolution>) {
        let solve = self.solve.clone();
        let mut alarm = Alarm::new(move |challenge: Challenge| {
            let solution = solve(&challenge.problem, &challenge.watch)?;
            if !challenge.problem.agrees_with(&solution) {
                return None;
            }
            challenge.first_watch.interrupt();
            Some(solution)
        });
        let own_watch = StopOnDrop(watch.with_own_interrupt());
        alarm.set(SHORTEST_HEAD_START, Challenge { problem, watch: own_watch.0.clone(), first_watch: watch.clone() });
        if let Some(handicap) = self.handicap {
            alarm.ring_now();
            alarm.ends_within(handicap);
        }
        let outcome = work();
        drop(own_watch);
        (outcome, alarm.finish())
    }
}

impl MaxSat {
    /// Whether the evaluator finds all that `solution` says of its model to be true.
    fn agrees_with(&self, solution: &MaxSatSolution) -> bool {
        let formulas: Vec<_> = self.soft.iter().map(|wish| wish.formula.clone()).collect();
        let Ok((premises, wishes)) = solution.model.eval(&(&self.hard, &formulas)) else { return false };
        let unmet = self.soft.iter().zip(wishes).filter(|(_, holds)| !holds);
        !premises.contains(&false) && unmet.map(|(wish, _)| &wish.weight).sum::<BigInt>() == solution.unmet_weight
    }
}
