//! A good model of a sum of Booleans, by satisfying one more soft constraint at a time, the heaviest first.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::objective_search::ObjectiveSearch;
use crate::collections::HashSet;
use crate::solver::SoftConstraint;
use crate::{Bool, Expr, Result};

/// It ends once it has granted nothing for this long and as long as the search before it, or for
/// one part in so many of the time that was left.
const PATIENCE: Duration = Duration::from_secs(1);
const PARTS_OF_TIME: u32 = 2;

/// One check gets one part in this many of that.
const PARTS_OF_PATIENCE: u32 = 8;

impl ObjectiveSearch<'_, '_> {
    pub(super) fn satisfy_greedily(&mut self, soft_constraints: &[SoftConstraint]) -> Result<()> {
        let patience = self.oracle.time_limit(PARTS_OF_TIME, Some(self.oracle.elapsed_or(PATIENCE)));
        let limit = patience.map(|patience| patience / PARTS_OF_PATIENCE);
        let mut candidates: Vec<&SoftConstraint> = soft_constraints.iter().collect();
        candidates.sort_by_key(|soft| Reverse(&soft.weight));
        let mut queue: VecDeque<&Bool> = candidates.into_iter().map(|soft| &soft.formula).collect();
        let mut model = self.best.model.clone();
        let mut satisfied: Vec<Bool> = Vec::new();
        let mut put_off = HashSet::default();
        let mut last_gain = Instant::now();
        // A solver that was stopped must start over, which no soft constraint's limit should pay for.
        let mut may_be_cold = limit.is_some();
        while let Some(soft) = queue.pop_front() {
            if self.is_done() || patience.is_some_and(|patience| last_gain.elapsed() > patience) {
                break;
            }
            if model.eval(soft).unwrap_or(false) {
                satisfied.push(soft.clone());
                continue;
            }
            if may_be_cold {
                self.oracle.can_hold(&satisfied)?;
            }
            let outcome = self.oracle.can_hold_within(&[&satisfied, std::slice::from_ref(soft)].concat(), limit);
            may_be_cold = limit.is_some() && self.oracle.has_run_out(&outcome);
            if may_be_cold {
                // The machine may only have been busy, so it gets one more chance.
                if put_off.insert(soft.term()) {
                    queue.push_back(soft);
                }
            } else if outcome? {
                satisfied.push(soft.clone());
                model = self.oracle.model()?;
                self.adopt_if_better(model.clone());
                last_gain = Instant::now();
            }
        }
        Ok(())
    }
}
