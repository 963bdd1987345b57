//! How much stack a linked solver needs. They recurse on terms, and an overflow would end the process.

use crate::{Op, Term};

/// The most that a library was seen to use for a flat problem, and for each level of a term.
const BASE_BYTES: usize = 1 << 20;
const LEVEL_BYTES: usize = 2048;

/// No stack is made for more levels than this.
const MOST_LEVELS: usize = 1 << 21;

/// No more levels than this are reserved for equations. They are seldom all one chain, and both
/// libraries took chains of 100,000 on a stack of 8 MiB.
const MOST_CHAINED_LEVELS: usize = 1 << 14;

/// How deep the terms can get that a solver makes of some assertions.
#[derive(Clone, Copy, Debug, Default)]
struct Depths {
    /// The depth of the deepest assertion.
    deepest: usize,
    /// Solvers put the right side of `x = f(y)` in place of `x`, so the depths of equations can add up.
    chained: usize,
}

/// Follows the assertion stack of a solver.
#[derive(Debug, Default)]
pub(super) struct StackNeed {
    current: Depths,
    at_pushes: Vec<Depths>,
    /// The greatest since the library last caught up, which has yet to handle what was popped since.
    peak: Depths,
}

/// The bytes of stack for one call.
#[derive(Clone, Copy, Debug)]
pub(super) struct StackSize {
    /// What the terms themselves need.
    pub(super) least: usize,
    /// What they need if all equations form a chain.
    pub(super) wanted: usize,
}

impl StackSize {
    pub(super) fn fits(self, free_bytes: Option<usize>) -> bool {
        free_bytes.is_some_and(|free| free >= self.wanted)
    }
}

impl StackNeed {
    pub(super) fn push(&mut self) {
        self.at_pushes.push(self.current);
    }

    pub(super) fn pop(&mut self) {
        self.current = self.at_pushes.pop().unwrap_or_default();
    }

    pub(super) fn add_assertion(&mut self, formula: &Term) {
        let conjuncts = formula.conjuncts();
        self.current.deepest = self.current.deepest.max(formula.depth() as usize);
        self.current.chained += conjuncts.iter().map(chained_levels).sum::<usize>();
        self.peak.deepest = self.peak.deepest.max(self.current.deepest);
        self.peak.chained = self.peak.chained.max(self.current.chained);
    }

    /// The library has caught up with the pops.
    pub(super) fn forget_popped(&mut self) {
        self.peak = self.current;
    }

    pub(super) fn deepest(&self) -> usize {
        self.peak.deepest
    }

    /// The stack for a call that also handles a term of `depth`.
    pub(super) fn size(&self, depth: usize) -> StackSize {
        let least = BASE_BYTES + LEVEL_BYTES * self.peak.deepest.max(depth).min(MOST_LEVELS);
        StackSize { least, wanted: least + LEVEL_BYTES * self.peak.chained.min(MOST_CHAINED_LEVELS) }
    }
}

/// How many levels `formula` can add to other terms, if a solver uses it to replace a variable.
fn chained_levels(formula: &Term) -> usize {
    match formula.op() {
        Some(Op::Eq) if formula.children().iter().any(Term::is_value) => 0,
        Some(Op::Eq | Op::And) => formula.depth() as usize - 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Expr, Int, Sorted};

    #[test]
    fn only_depth_and_chains_of_equations_need_stack() {
        let x = Int::vector("x", 1001);
        let mut need = StackNeed::default();
        for i in 0..1000 {
            need.add_assertion((x[i].eq(i) & x[i].lt(&x[i + 1])).term());
        }
        assert_eq!(need.size(0).wanted, BASE_BYTES + 2 * LEVEL_BYTES);
        need.push();
        for i in 0..1000 {
            need.add_assertion(x[i + 1].eq(x[i].abs()).term());
        }
        need.pop();
        assert_eq!(need.size(0).wanted, BASE_BYTES + 1002 * LEVEL_BYTES);
        need.forget_popped();
        assert_eq!(need.size(50).wanted, BASE_BYTES + 50 * LEVEL_BYTES);
    }
}
