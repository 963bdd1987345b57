//! How a solver that lags behind an assertion stack catches up.

use super::assertion_stack::{AssertionStack, Mark};
use crate::Bool;

/// One change to an assertion stack.
#[derive(Clone, Debug)]
pub enum Step {
    /// Drop everything.
    Reset,
    /// Open a scope.
    Push,
    /// Close a scope.
    Pop,
    /// Assert the formula.
    Assert(Bool),
}

/// How much of an [`AssertionStack`] a solver has been told. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct StackCursor {
    marks: Vec<Mark>,
    formulas: usize,
    /// The assertion stack's count of resets; `None` until the first step.
    resets: Option<u64>,
}

impl StackCursor {
    /// The number of scopes that the solver has been told of.
    pub(super) fn depth(&self) -> usize {
        self.marks.len()
    }

    /// Whether its outermost `count` scopes are still open in `stack`.
    pub(super) fn keeps_scopes(&self, count: usize, stack: &AssertionStack) -> bool {
        count.checked_sub(1).is_none_or(|depth| self.marks.get(depth).copied() == stack.mark(depth))
    }

    /// The next step that brings the solver closer to `stack`, which counts as taken.
    pub fn next(&mut self, stack: &AssertionStack) -> Option<Step> {
        if self.resets.is_some_and(|resets| resets != stack.resets()) {
            *self = Self::default();
            return Some(Step::Reset);
        }
        self.resets = Some(stack.resets());
        let depth = self.marks.len();
        if let Some(innermost) = self.marks.last()
            && stack.mark(depth - 1) != Some(*innermost)
        {
            self.formulas = innermost.formulas;
            self.marks.pop();
            return Some(Step::Pop);
        }
        if let Some(next) = stack.mark(depth)
            && next.formulas == self.formulas
        {
            self.marks.push(next);
            return Some(Step::Push);
        }
        let formula = stack.formulas().get(self.formulas)?;
        self.formulas += 1;
        Some(Step::Assert(formula.clone()))
    }
}
