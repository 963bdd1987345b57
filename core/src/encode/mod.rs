//! Passes from terms to terms, which rewrite a formula into what one engine takes.

mod abilities;
mod bound_variables;
mod conversions;
mod count_recognition;
mod counting;
mod float_bits;
pub(crate) mod integers;
mod lambdas;
mod memo;
mod needs;
mod nested_quantifiers;
mod pass;
mod repeated_terms;
mod shared_operands;

pub use abilities::{Abilities, Capability, Construct};
use bound_variables::SeparateBoundVariables;
use conversions::SpellConversions;
pub(crate) use count_recognition::{CountRecognizer, Recognition};
use counting::EncodeCounts;
pub(crate) use counting::{Encoding, has_counts};
use float_bits::{Equations, SpellFloatBits};
use lambdas::{Definitions, LowerLambdas};
use memo::Memo;
pub use needs::{Needs, Purpose};
use nested_quantifiers::NameNestedQuantifiers;
use pass::{Context, Pass};
use repeated_terms::ShareRepeatedTerms;
use shared_operands::CutSharedOperands;

use crate::collections::{IndexMap, ScopeChange};
use crate::time::Budget;
use crate::{Feature, Features, Result, Term};

/// Whether the passes for `earlier` needs are those for `later` ones, which have all of their features.
pub(crate) fn has_same_passes(earlier: Needs, later: Needs) -> bool {
    let added = later.features.without(earlier.features);
    let changes_lambdas = added.contains(Feature::Lambdas) || added.contains(Feature::Recursion);
    !later.features.contains(Feature::Lambdas) || !changes_lambdas
}

/// The passes that one engine needs, with what they remember of its assertions.
#[derive(Debug)]
pub(crate) struct Lowering {
    passes: Vec<(Box<dyn Pass>, Memo<Term>)>,
}

impl Lowering {
    /// Counting constraints are lowered for every engine, since one that takes them does not take all.
    /// So are lambdas: Z3 has them, but gives up on most equations with one once it has a scope.
    pub(crate) fn new(abilities: Abilities, needs: Needs, encoding: Encoding) -> Self {
        let lowers_lambdas = needs.features.contains(Feature::Lambdas);
        let mut passes: Vec<Box<dyn Pass>> = Vec::new();
        // First, so that the others do their work once for each term.
        if !abilities.takes(Construct::RepeatedTerms) {
            passes.push(Box::<ShareRepeatedTerms>::default());
        }
        if lowers_lambdas || !abilities.takes(Construct::ReusedVariables) {
            passes.push(Box::new(SeparateBoundVariables));
        }
        if lowers_lambdas {
            // A recursive function may refer to a variable unseen, and a side check asks the engine for values.
            let needs_all_variables = needs.features.contains(Feature::Recursion) || needs.is_side_check;
            let definitions = if needs_all_variables { Definitions::Forbidden } else { Definitions::Allowed };
            passes.push(Box::new(LowerLambdas::new(definitions)));
        }
        if !abilities.takes(Construct::NestedQuantifiers) {
            passes.push(Box::new(NameNestedQuantifiers));
        }
        passes.push(Box::new(EncodeCounts::new(encoding)));
        passes.push(Box::new(SpellFloatBits(Equations::Allowed)));
        if !abilities.takes(Construct::BitVectorConversions) {
            passes.push(Box::new(SpellConversions));
        }
        // Last, since a pass before it may add sums.
        if !abilities.takes(Construct::SharedOperands) {
            passes.push(Box::<CutSharedOperands>::default());
        }
        Self::of(passes)
    }

    fn of(passes: Vec<Box<dyn Pass>>) -> Self {
        Self { passes: passes.into_iter().map(|pass| (pass, Memo::default())).collect() }
    }

    /// For a script that any solver reads, and whose logic has `features`. No pass adds a formula.
    pub(crate) fn for_script(features: Features) -> Self {
        let encoding = if features.contains(Feature::Ints) { Encoding::Sums } else { Encoding::Circuits };
        Self::of(vec![
            Box::<ShareRepeatedTerms>::default(),
            Box::new(EncodeCounts::new(encoding)),
            Box::new(SpellFloatBits(Equations::Forbidden)),
        ])
    }

    pub(crate) fn follow(&mut self, change: ScopeChange) {
        for (pass, done) in &mut self.passes {
            pass.follow(change);
            done.follow(change);
        }
    }

    /// The formulas to assert in place of `formula`. What one pass adds goes through the later ones.
    pub(crate) fn assertion(&mut self, formula: &Term, budget: &Budget) -> Result<Vec<Term>> {
        let mut formulas = vec![formula.clone()];
        for (pass, done) in &mut self.passes {
            // Most assertions need no pass, and are spared a new list.
            if !formulas.iter().any(|formula| pass.may_change(formula)) {
                continue;
            }
            let mut lowered = Vec::new();
            for formula in formulas {
                budget.proceed()?;
                let context = Context { done, definitions: &mut lowered, budget };
                let replacement = if pass.may_change(&formula) { pass.assertion(&formula, context)? } else { formula };
                lowered.push(replacement.checked()?);
            }
            formulas = lowered;
        }
        Ok(formulas)
    }

    pub(crate) fn has_definitions(&self) -> bool {
        self.passes.iter().any(|(pass, _)| !pass.defined_variables().is_empty())
    }

    /// The variables that were replaced, each with the term over the others that it stands for.
    pub(crate) fn definitions(&self) -> IndexMap<Term, Term> {
        let mut definitions = IndexMap::default();
        for (pass, _) in &self.passes {
            let variables = pass.defined_variables();
            let terms = pass.definitions_of(&variables);
            definitions.extend(variables.into_iter().zip(terms));
        }
        definitions
    }

    /// The term to ask a model for in place of `term`, which has no quantifier.
    pub(crate) fn query(&self, term: &Term, budget: &Budget) -> Result<Term> {
        self.passes.iter().try_fold(term.clone(), |term, (pass, _)| pass.query(term, budget).checked())
    }
}
