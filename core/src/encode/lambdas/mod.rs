//! Does without lambdas, and without quantifiers too wherever that can be done.
//!
//! - A read of a lambda becomes its body.
//! - A variable that is asserted to equal such an array is replaced by it.
//! - Arrays that must differ do so at some new index.
//! - Any other equation holds for all indices, and any other use is of a new array with such an equation.

mod equations;
mod reads;

use reads::Reads;

use super::pass::{Context, Pass};
use crate::collections::{ScopeChange, ScopedMap};
use crate::term::{ById, Flags};
use crate::time::Budget;
use crate::{Feature, Op, Result, Sort, Term};

/// Whether a variable may be replaced by what it equals, which leaves the engine without a value for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Definitions {
    Allowed,
    Forbidden,
}

#[derive(Debug)]
pub(super) struct LowerLambdas {
    definitions: Definitions,
    reads: Reads,
    /// The conjuncts so far that have arrays. They are lowered again if one of those is defined later.
    history: ScopedMap<ById, ()>,
    sent: ScopedMap<Term, ()>,
}

impl LowerLambdas {
    pub(super) fn new(definitions: Definitions) -> Self {
        Self { definitions, reads: Reads::default(), history: ScopedMap::default(), sent: ScopedMap::default() }
    }

    /// One definition can make another of an equation that came before it.
    fn take_definitions(&mut self, conjuncts: &[Term], budget: &Budget) {
        let mut has_defined = self.definitions == Definitions::Allowed;
        while has_defined {
            has_defined = false;
            for conjunct in conjuncts {
                if let Some([left, right]) = conjunct.operands_of(&Op::Eq) {
                    has_defined |= self.reads.define(left, right, budget) || self.reads.define(right, left, budget);
                }
            }
        }
    }
}

impl Pass for LowerLambdas {
    fn may_change(&self, formula: &Term) -> bool {
        formula.features().contains(Feature::Arrays)
    }

    fn assertion(&mut self, formula: &Term, Context { definitions: added, budget, .. }: Context<'_>) -> Result<Term> {
        let mut conjuncts = formula.all_conjuncts();
        for conjunct in conjuncts.iter().filter(|conjunct| conjunct.features().contains(Feature::Arrays)) {
            self.history.insert(ById(conjunct.clone()), ());
        }
        let generation = self.reads.generation();
        self.take_definitions(&conjuncts, budget);
        if self.reads.generation() != generation {
            conjuncts.extend(self.history.keys().map(|ById(earlier)| earlier.clone()));
            self.take_definitions(&conjuncts, budget);
        }
        let mut lowered = Vec::new();
        for conjunct in conjuncts {
            let with_witnesses = equations::with_witnesses(&conjunct, &mut self.reads, budget);
            let conjunct = self.reads.lower(&with_witnesses, budget).checked()?;
            if !self.sent.contains(&conjunct) {
                self.sent.insert(conjunct.clone(), ());
                lowered.push(conjunct);
            }
        }
        added.extend(self.reads.take_axioms(budget));
        added.extend(self.reads.take_new_variables().iter().filter_map(mention_of));
        Ok(Term::build(Op::And, lowered))
    }

    fn query(&self, term: Term, budget: &Budget) -> Term {
        let term = self.reads.expand_definitions(&[term]).remove(0);
        let mut reads = Reads::default();
        let lowered = reads.lower(&term, budget);
        // What is left of a lambda tells that the term cannot be asked for.
        let is_plain = reads.take_axioms(budget).is_empty() && !lowered.has(Flags::BINDER) && !lowered.is_invalid();
        if is_plain { lowered } else { term }
    }

    fn defined_variables(&self) -> Vec<Term> {
        self.reads.defined_variables().cloned().collect()
    }

    fn definitions_of(&self, variables: &[Term]) -> Vec<Term> {
        self.reads.expand_definitions(variables)
    }

    fn follow(&mut self, change: ScopeChange) {
        self.reads.follow(change);
        self.history.follow(change);
        self.sent.follow(change);
    }
}

/// A true formula that has `variable`. An engine gives values only for the variables that it has met, and
/// this one may occur only in a part of a lambda that nothing reads.
fn mention_of(variable: &Term) -> Option<Term> {
    let operands = [variable.clone(), variable.clone()];
    (*variable.sort() != Sort::Regex).then(|| Term::unsimplified(Op::Eq, Sort::Bool, operands.into()))
}
