//! Makes a core minimal, by trying it without each member in turn.

use std::ops::ControlFlow;

use crate::collections::HashSet;
use crate::{Bool, Expr, Result, Term, UnsatCore};

/// Leaves out each member of `core` that is not needed, from the first on, until `core_of` breaks.
/// That gives a core of some assumptions, or `None` if they can hold.
pub(crate) fn minimize_core(
    mut core: Vec<Bool>,
    mut core_of: impl FnMut(&[Bool]) -> Result<ControlFlow<(), Option<UnsatCore>>>,
) -> Result<Vec<Bool>> {
    let mut needed = 0;
    while needed < core.len() {
        let without = [&core[..needed], &core[needed + 1..]].concat();
        match core_of(&without)? {
            ControlFlow::Break(()) => break,
            ControlFlow::Continue(None) => needed += 1,
            ControlFlow::Continue(Some(smaller)) => {
                // Every core of what is left holds the members that were found to be needed.
                let smaller: HashSet<Term> = smaller.into_iter().map(Term::from).collect();
                core = without.into_iter().filter(|member| smaller.contains(member.term())).collect();
            }
        }
    }
    Ok(core)
}
