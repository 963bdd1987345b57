//! Rewrites a formula into what one engine takes.

mod bound_variables;
mod conversions;
mod memo;
mod pass;
mod shared_operands;

use bound_variables::SeparateBoundVariables;
use conversions::SpellConversions;
use pass::Pass;
use shared_operands::CutSharedOperands;

use super::abilities::{Abilities, Construct};
use crate::{Result, Term};

/// The passes in their order, each with the construct that it removes.
fn all_passes() -> Vec<(Construct, Box<dyn Pass>)> {
    vec![
        (Construct::ReusedVariables, Box::<SeparateBoundVariables>::default()),
        (Construct::BitVectorConversions, Box::<SpellConversions>::default()),
        // Last, since a pass before it may add sums.
        (Construct::SharedOperands, Box::<CutSharedOperands>::default()),
    ]
}

/// The passes that one engine needs, with what they remember of its assertions.
#[derive(Debug)]
pub(super) struct Lowering {
    passes: Vec<Box<dyn Pass>>,
}

impl Lowering {
    pub(super) fn new(abilities: Abilities) -> Self {
        let needed = all_passes().into_iter().filter(|(construct, _)| !abilities.takes(*construct));
        Self { passes: needed.map(|(_, pass)| pass).collect() }
    }

    pub(super) fn push(&mut self) {
        for pass in &mut self.passes {
            pass.push();
        }
    }

    pub(super) fn pop(&mut self) {
        for pass in &mut self.passes {
            pass.pop();
        }
    }

    /// The formulas to assert in place of `formula`. What one pass adds goes through the later ones.
    pub(super) fn assertion(&mut self, formula: &Term) -> Result<Vec<Term>> {
        let mut formulas = vec![formula.clone()];
        for pass in &mut self.passes {
            // Most assertions need no pass, and are spared a new list.
            if !formulas.iter().any(|formula| pass.may_change(formula)) {
                continue;
            }
            let mut lowered = Vec::new();
            for formula in formulas {
                let replacement =
                    if pass.may_change(&formula) { pass.assertion(&formula, &mut lowered) } else { formula };
                lowered.push(replacement.checked()?);
            }
            formulas = lowered;
        }
        Ok(formulas)
    }

    /// The term to ask a model for in place of `term`, which has no quantifier.
    pub(super) fn query(&self, term: &Term) -> Term {
        self.passes.iter().fold(term.clone(), |term, pass| pass.query(term))
    }
}
