//! Races the portable search of a sum of Booleans against the solver's own. Each wins on some problems.

use super::run::reason_to_stop;
use super::stage::{Floor, Stage};
use crate::backend::{MaxSat, Watch, Wish};
use crate::{Failure, FailureKind, Feature, Result};

/// With anything else, Z3's optimiser may stop early and call that the optimum.
const TRUSTED_THEORIES: [Feature; 5] =
    [Feature::Ints, Feature::Reals, Feature::BitVectors, Feature::Uninterpreted, Feature::Arrays];

impl Stage<'_, '_> {
    pub(super) fn search_wishes(&mut self, wishes: &[Wish]) -> Result<()> {
        let (Some(own_optimizer), Some(problem)) = (self.run.solver.own_optimizer(), self.as_max_sat(wishes)) else {
            return self.search_portably(wishes);
        };
        let (Floor::AtLeast(base), Some(step)) = (self.floor.clone(), self.step.clone()) else { return Ok(()) };
        let watch = Watch::new(self.run.remaining());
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

    fn search_portably(&mut self, wishes: &[Wish]) -> Result<()> {
        self.raise_floor_by_cores(wishes)?;
        self.descend()
    }

    fn as_max_sat(&self, wishes: &[Wish]) -> Option<MaxSat> {
        if self.is_done() || !self.features().iter().all(|feature| TRUSTED_THEORIES.contains(&feature)) {
            return None;
        }
        Some(MaxSat { premises: self.best.premises.clone()?, wishes: wishes.to_vec() })
    }
}
