//! Races the portable search of a sum of Booleans against the solver's own. Each wins on some problems.

use std::time::Duration;

use super::incumbent::reason_to_stop;
use super::objective_search::{LowerBound, ObjectiveSearch};
use crate::solver::{MaxSat, MaxSatSolution, SoftConstraint};
use crate::time::{Budget, Race, Worker};
use crate::{BigInt, Failure, FailureKind, Feature, Result};

/// A search that ends within this is not raced.
const HEAD_START: Duration = Duration::from_millis(50);

/// With anything else, Z3's optimiser may stop early and call that the optimum.
const TRUSTED_THEORIES: [Feature; 5] =
    [Feature::Ints, Feature::Reals, Feature::BitVectors, Feature::Uninterpreted, Feature::Arrays];

impl ObjectiveSearch<'_, '_> {
    pub(super) fn solve_max_sat(&mut self, soft_constraints: &[SoftConstraint]) -> Result<()> {
        let (Some(own_optimizer), Some(problem)) =
            (self.oracle.solver.own_optimizer(), self.as_max_sat(soft_constraints))
        else {
            return self.search_portably(soft_constraints);
        };
        let (LowerBound::AtLeast(base), Some(step)) = (self.lower_bound.clone(), self.step.clone()) else {
            return Ok(());
        };
        let mut worker = Worker::default();
        let mut race = Race::new(&self.oracle.budget, Option::is_some);
        let solve =
            move |budget: &Budget| (own_optimizer.solve)(&problem, budget).filter(|found| problem.agrees_with(found));
        // If no thread can be had, the portable search is the only one.
        let _ = race.enter(&mut worker, HEAD_START, solve);
        if own_optimizer.handicap.is_some() {
            race.wait_for_all(&self.oracle.budget.slice(own_optimizer.handicap));
        }
        let outcome = self.within(race.own_budget().clone(), |search| search.search_portably(soft_constraints));
        let Some(solution) = race.finish().pop().flatten() else { return outcome };
        let least = &base + step * solution.unmet_weight;
        if least < self.reached && !self.lower_bound.allows(&least) {
            let message = "it contradicts itself, since its optimiser has a model at a cost that its checks rule out";
            return Err(Failure::new(&self.oracle.info().name, FailureKind::Protocol, message).into());
        }
        match outcome {
            Ok(()) => return Ok(()),
            Err(error) => drop(reason_to_stop(error)?),
        }
        self.adopt_if_better(solution.model);
        if least == self.reached {
            self.raise_lower_bound(LowerBound::Reached);
            return Ok(());
        }
        // A better model than its optimum is known, so it was wrong.
        self.descend()
    }

    fn search_portably(&mut self, soft_constraints: &[SoftConstraint]) -> Result<()> {
        self.raise_lower_bound_by_cores(soft_constraints)?;
        self.descend()
    }

    fn as_max_sat(&self, soft_constraints: &[SoftConstraint]) -> Option<MaxSat> {
        if self.is_done() || !self.features().iter().all(|feature| TRUSTED_THEORIES.contains(&feature)) {
            return None;
        }
        Some(MaxSat { hard: self.best.premises.clone()?, soft: soft_constraints.to_vec() })
    }
}

impl MaxSat {
    /// Whether the evaluator finds all that `solution` says of its model to be true.
    fn agrees_with(&self, solution: &MaxSatSolution) -> bool {
        let formulas: Vec<_> = self.soft.iter().map(|soft| soft.formula.clone()).collect();
        let Ok((premises, soft_constraints)) = solution.model.eval(&(&self.hard, &formulas)) else { return false };
        let unmet = self.soft.iter().zip(soft_constraints).filter(|(_, holds)| !holds);
        !premises.contains(&false) && unmet.map(|(soft, _)| &soft.weight).sum::<BigInt>() == solution.unmet_weight
    }
}
