//! Tells ahead of a check whether its integers are worth encoding.

use crate::backend::approach::Problem;
use crate::backend::stack_cursor::{StackCursor, Step};
use crate::encode::integers::Ranges;
use crate::time::Budget;
use crate::{Expr, Result};

/// Follows an assertion stack, so that each formula is looked at once.
#[derive(Debug, Default)]
pub(super) struct Finiteness {
    ranges: Ranges,
    cursor: StackCursor,
}

impl Finiteness {
    /// Whether most integers of `problem` have both bounds. False if `budget` ends first.
    pub(super) fn is_mostly_finite(&mut self, problem: Problem<'_>, budget: &Budget) -> bool {
        self.survey(problem, budget).unwrap_or_else(|_| {
            *self = Self::default();
            false
        })
    }

    fn survey(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<bool> {
        while let Some(step) = self.cursor.next(problem.stack) {
            match step {
                Step::Reset => self.ranges = Ranges::default(),
                Step::Push => self.ranges.push(budget)?,
                Step::Pop => self.ranges.pop(),
                Step::Assert(formula) => self.ranges.assert(formula.term(), budget)?,
            }
        }
        self.ranges.push(budget)?;
        for assumption in problem.assumptions {
            self.ranges.assert(assumption.term(), budget)?;
        }
        self.ranges.assume(&[], budget)?;
        let is_mostly_finite = self.ranges.is_mostly_finite();
        self.ranges.pop();
        Ok(is_mostly_finite)
    }
}
