//! Rewrites a formula into what one engine takes.

mod bound_variables;
mod conversions;
mod counting;
mod float_bits;
mod memo;
mod pass;
mod repeated_terms;
mod shared_operands;

use bound_variables::SeparateBoundVariables;
use conversions::SpellConversions;
use counting::EncodeCounts;
use counting::without_counts;
pub(crate) use counting::{Encoding, has_counts};
use float_bits::{Equations, SpellFloatBits, without_float_bits};
pub(super) use memo::Memo;
use pass::Pass;
use repeated_terms::ShareRepeatedTerms;
use shared_operands::CutSharedOperands;

use super::abilities::{Abilities, Construct};
use crate::{Feature, Features, Result, Term};

/// `term` without the operators that SMT-LIB lacks, for where no pass reaches.
pub fn in_standard_operators(term: &Term) -> Term {
    without_float_bits(&without_counts(term))
}

/// The passes that one engine needs, with what they remember of its assertions.
#[derive(Debug)]
pub(crate) struct Lowering {
    passes: Vec<Box<dyn Pass>>,
}

impl Lowering {
    /// Counting constraints are lowered for every engine, since one that takes them does not take all.
    pub(super) fn new(abilities: Abilities, encoding: Encoding) -> Self {
        let mut passes: Vec<Box<dyn Pass>> = Vec::new();
        // First, so that the others do their work once for each term.
        if !abilities.takes(Construct::RepeatedTerms) {
            passes.push(Box::<ShareRepeatedTerms>::default());
        }
        if !abilities.takes(Construct::ReusedVariables) {
            passes.push(Box::<SeparateBoundVariables>::default());
        }
        passes.push(Box::new(EncodeCounts::new(encoding)));
        passes.push(Box::new(SpellFloatBits::new(Equations::Allowed)));
        if !abilities.takes(Construct::BitVectorConversions) {
            passes.push(Box::<SpellConversions>::default());
        }
        // Last, since a pass before it may add sums.
        if !abilities.takes(Construct::SharedOperands) {
            passes.push(Box::<CutSharedOperands>::default());
        }
        Self { passes }
    }

    /// For a script that any solver reads, and whose logic has `features`. No pass adds a formula.
    pub(crate) fn for_script(features: Features) -> Self {
        let encoding = if features.contains(Feature::Ints) { Encoding::Sums } else { Encoding::Circuits };
        Self {
            passes: vec![
                Box::<ShareRepeatedTerms>::default(),
                Box::new(EncodeCounts::new(encoding)),
                Box::new(SpellFloatBits::new(Equations::Forbidden)),
            ],
        }
    }

    pub(crate) fn push(&mut self) {
        for pass in &mut self.passes {
            pass.push();
        }
    }

    pub(crate) fn pop(&mut self) {
        for pass in &mut self.passes {
            pass.pop();
        }
    }

    /// The formulas to assert in place of `formula`. What one pass adds goes through the later ones.
    pub(crate) fn assertion(&mut self, formula: &Term) -> Result<Vec<Term>> {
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
    pub(crate) fn query(&self, term: &Term) -> Term {
        self.passes.iter().fold(term.clone(), |term, pass| pass.query(term))
    }
}
