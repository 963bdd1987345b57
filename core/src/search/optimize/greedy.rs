//! A good model of a sum of Booleans, by granting one more wish at a time, the heaviest first.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::stage::Stage;
use crate::collections::HashSet;
use crate::solver::SoftConstraint;
use crate::{Bool, Expr, Result};

/// It ends once it has granted nothing for this long and as long as the search before it, or for
/// one part in so many of the time that was left.
const PATIENCE: Duration = Duration::from_secs(1);
const PARTS_OF_TIME: u32 = 2;

/// One check gets one part in this many of that.
const PARTS_OF_PATIENCE: u32 = 8;

impl Stage<'_, '_> {
    pub(super) fn grant_greedily(&mut self, wishes: &[SoftConstraint]) -> Result<()> {
        let patience = self.oracle.time_limit(PARTS_OF_TIME, Some(self.oracle.elapsed_or(PATIENCE)));
        let limit = patience.map(|patience| patience / PARTS_OF_PATIENCE);
        let mut candidates: Vec<&SoftConstraint> = wishes.iter().collect();
        candidates.sort_by_key(|wish| Reverse(&wish.weight));
        let mut queue: VecDeque<&Bool> = candidates.into_iter().map(|wish| &wish.formula).collect();
        let mut model = self.best.model.clone();
        let mut granted: Vec<Bool> = Vec::new();
        let mut put_off = HashSet::default();
        let mut last_gain = Instant::now();
        // A solver that was stopped must start over, which no wish's limit should pay for.
        let mut may_be_cold = limit.is_some();
        while let Some(wish) = queue.pop_front() {
            if self.is_done() || patience.is_some_and(|patience| last_gain.elapsed() > patience) {
                break;
            }
            if model.eval(wish).unwrap_or(false) {
                granted.push(wish.clone());
                continue;
            }
            if may_be_cold {
                self.oracle.can_hold(&granted)?;
            }
            let outcome = self.oracle.can_hold_within(&[&granted, std::slice::from_ref(wish)].concat(), limit);
            may_be_cold = limit.is_some() && self.oracle.has_run_out(&outcome);
            if may_be_cold {
                // The machine may only have been busy, so it gets one more chance.
                if put_off.insert(wish.term()) {
                    queue.push_back(wish);
                }
            } else if outcome? {
                granted.push(wish.clone());
                model = self.oracle.model()?;
                self.adopt_if_better(model.clone());
                last_gain = Instant::now();
            }
        }
        Ok(())
    }
}
