//! The search of a sum of Booleans by its cores, which raises the least possible cost from below.

use std::time::{Duration, Instant};

use super::exclusions::exclusive_groups;
use super::objective_search::{LowerBound, ObjectiveSearch};
use super::relaxation::Relaxation;
use crate::Result;
use crate::solver::SoftConstraint;

/// A search by cores that needs more rounds than this for each soft constraint gives way to the descent.
const ROUNDS_PER_SOFT_CONSTRAINT: usize = 4;

/// So does one whose cores are on average larger than this, and than one part in so many of the
/// soft constraints. Those then compete for one thing, as in a knapsack, and each core gains little.
const LARGE_CORE: usize = 8;
const PARTS_OF_SOFT_CONSTRAINTS: usize = 8;

/// Cores give models only now and then. So the first check that takes this long and as long as all
/// before it, or one part in so many of the time that is left, is put off until a good model has been sought.
const SLOW_CHECK: Duration = Duration::from_millis(300);
const PARTS_OF_TIME: u32 = 4;

impl ObjectiveSearch<'_, '_> {
    /// Most often this ends at the optimum.
    pub(super) fn raise_lower_bound_by_cores(&mut self, soft_constraints: &[SoftConstraint]) -> Result<()> {
        let (LowerBound::AtLeast(base), Some(step)) = (self.lower_bound.clone(), self.step.clone()) else {
            return Ok(());
        };
        if self.is_done() {
            return Ok(());
        }
        let groups = exclusive_groups(soft_constraints, self.best.premises.as_deref().unwrap_or_default());
        let mut relaxation = Relaxation::new(soft_constraints, &groups);
        self.raise_lower_bound(LowerBound::AtLeast(&base + &step * relaxation.least_steps()));
        let mut core_sizes = Vec::new();
        let mut has_been_greedy = false;
        let mut can_go_on = true;
        let mut rounds = 0..ROUNDS_PER_SOFT_CONSTRAINT * soft_constraints.len();
        while can_go_on && !self.is_done() && rounds.next().is_some() {
            let assumptions = relaxation.assumptions();
            let slow = self.oracle.elapsed_or(SLOW_CHECK);
            let limit = if has_been_greedy { None } else { self.oracle.time_limit(PARTS_OF_TIME, Some(slow)) };
            let start = Instant::now();
            let outcome = self.oracle.can_hold_within(&assumptions, limit);
            if limit.is_some() && self.oracle.has_run_out(&outcome) {
                self.satisfy_greedily(soft_constraints)?;
                has_been_greedy = true;
            } else if outcome? {
                let model = self.oracle.model()?;
                self.adopt_if_better(model);
                can_go_on = relaxation.widen();
            } else {
                let core = self.oracle.small_core(assumptions, start.elapsed(), &relaxation)?;
                core_sizes.push(core.len());
                can_go_on = relaxation.relax(&core) && !are_large(&core_sizes, soft_constraints.len());
                self.raise_lower_bound(LowerBound::AtLeast(&base + &step * relaxation.least_steps()));
            }
        }
        if self.lower_bound == LowerBound::Reached {
            self.signs_of_optimum = relaxation.all_assumptions();
        } else if !has_been_greedy && !self.is_done() {
            self.satisfy_greedily(soft_constraints)?;
        }
        Ok(())
    }
}

fn are_large(core_sizes: &[usize], soft_constraints: usize) -> bool {
    let large = LARGE_CORE.max(soft_constraints / PARTS_OF_SOFT_CONSTRAINTS);
    core_sizes.len() > 1 && core_sizes.iter().sum::<usize>() > large * core_sizes.len()
}
