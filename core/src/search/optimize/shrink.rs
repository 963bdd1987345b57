//! Makes a core smaller. Each needless member makes all later checks of a core-guided search harder.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::relaxation::Relaxation;
use crate::search::minimal_core::minimize_core;
use crate::search::oracle::Oracle;
use crate::{Bool, Error, Result};

/// A core of all the assumptions is trimmed if it is larger than this. A solver that has no cores
/// gives that, and so does cvc5 1.0 if it needs no search.
const LARGEST_UNTRIMMED: usize = 8;

/// Trimming ends where it would have to leave out each of more parts than this.
const MOST_PARTS: usize = 16;

/// A core is made minimal if its size is in this range. A smaller one has little to lose, and a
/// larger one takes too many checks.
const WORTH_MINIMIZING: std::ops::RangeInclusive<usize> = 6..=300;

/// That goes on for about this long, and is not begun for a core that took longer to find.
const MINIMIZING_TIME: Duration = Duration::from_millis(50);

impl Oracle<'_> {
    /// A core of the last check, which had `assumptions` and took `time`.
    pub(super) fn small_core(
        &mut self,
        assumptions: Vec<Bool>,
        time: Duration,
        relaxation: &Relaxation,
    ) -> Result<Vec<Bool>> {
        let mut core = match self.core() {
            Ok(core) if core.len() < assumptions.len() || core.len() <= LARGEST_UNTRIMMED => core.to_vec(),
            Ok(_) | Err(Error::Unsupported { .. }) => return self.trim(assumptions),
            Err(error) => return Err(error),
        };
        let patience = self.time_limit(1, Some(MINIMIZING_TIME));
        if !WORTH_MINIMIZING.contains(&core.len()) || patience.is_some_and(|patience| time > patience) {
            return Ok(core);
        }
        relaxation.sort_by_weight(&mut core);
        let start = Instant::now();
        minimize_core(core, |others| {
            if patience.is_some_and(|patience| start.elapsed() >= patience) {
                return Ok(ControlFlow::Break(()));
            }
            self.core_of(others).map(ControlFlow::Continue)
        })
    }

    /// Leaves out each half of `core` that is not needed, then each quarter, and so on.
    fn trim(&mut self, mut core: Vec<Bool>) -> Result<Vec<Bool>> {
        let mut length_of_part = core.len();
        while length_of_part > 1 && core.len() <= length_of_part * MOST_PARTS / 2 {
            length_of_part = length_of_part.div_ceil(2);
            let mut start = 0;
            while start < core.len() {
                let end = core.len().min(start + length_of_part);
                let rest = [&core[..start], &core[end..]].concat();
                if self.can_hold(&rest)? {
                    start = end;
                } else {
                    core = rest;
                }
            }
        }
        Ok(core)
    }
}
