//! Lets numbers change inside datatype values, and inside arrays that an equation defines.

use super::RegionBuilder;
use super::lookups::Reading;
use crate::collections::HashSet;
use crate::{Bool, Expr, Op, Sort, Term};

impl RegionBuilder<'_> {
    /// Finds the premises that define an array variable, which then simply follows its definition.
    pub(super) fn note_definitions(&mut self, premises: &[Bool]) {
        // A variable that a definition rests on gets no later one, so there is no cycle.
        let mut used: HashSet<Term> = HashSet::default();
        for equation in premises.iter().flat_map(|premise| premise.term().conjuncts()) {
            let Some([left, right]) = equation.operands_of(&Op::Eq) else { continue };
            let (variable, definition) = if left.is_variable() { (left, right) } else { (right, left) };
            let is_array = matches!(variable.sort(), Sort::Array(_)) && variable.is_variable();
            // A recursive function may refer to the variable unseen.
            if !is_array || definition.features().contains(crate::Feature::Recursion) {
                continue;
            }
            used.extend(definition.free_variables());
            if !used.contains(variable) && !self.definitions.contains_key(variable) {
                self.definitions.insert(variable.clone(), definition.clone());
            }
        }
    }

    /// Whether one side of an equation is defined as the other.
    pub(super) fn is_definition(&self, left: &Term, right: &Term) -> bool {
        self.definitions.get(left) == Some(right) || self.definitions.get(right) == Some(left)
    }

    /// Keeps the constructors of two datatype values, and whether their fields are equal.
    pub(super) fn keep_datatype_equation(&mut self, left: &Term, right: &Term) {
        let values = [self.value(left), self.value(right)];
        let [Some(Op::Construct(constructor)), Some(Op::Construct(other))] = values.each_ref().map(Term::op) else {
            return self.keep_all(&[left.clone(), right.clone()]);
        };
        self.keep(&Term::unary(Op::Is(constructor.clone()), left.clone()));
        self.keep(&Term::unary(Op::Is(other.clone()), right.clone()));
        if constructor == other {
            let equations = constructor.fields().map(|field| {
                let [left, right] = [left, right].map(|value| Term::unary(Op::Field(field.clone()), value.clone()));
                Term::binary(Op::Eq, left, right)
            });
            self.keep(&Term::build(Op::And, equations));
        }
    }

    /// Where the result of `op`, a selector or a test, comes from.
    pub(super) fn read_datatype(&mut self, op: &Op, value: &Term) -> Option<Reading> {
        if let Some([condition, then, otherwise]) = value.operands_of(&Op::Ite) {
            let [then, otherwise] = [then, otherwise].map(|branch| Term::unary(op.clone(), branch.clone()));
            return Some(Reading::Stored(Term::build(Op::Ite, [condition.clone(), then, otherwise])));
        }
        if let Op::Field(field) = op
            && self.truth(&Term::unary(Op::Is(field.constructor().clone()), value.clone())) != Some(true)
        {
            return None;
        }
        self.root_of(value).map(Reading::PartOf)
    }

    /// The variable that `part` is reached from by selectors that fit their values, if there is one.
    fn root_of(&mut self, mut part: &Term) -> Option<Term> {
        while let (Some(Op::Field(field)), [whole]) = (part.op(), part.children()) {
            if self.value(whole).op() != Some(&Op::Construct(field.constructor().clone())) {
                return None;
            }
            part = whole;
        }
        part.is_variable().then(|| part.clone())
    }
}
