//! Integer variables that are declared with a range.

use std::ops::RangeInclusive;

use super::Term;
use crate::name::Name;
use crate::{BigInt, Error, Op, Sort};

impl Term {
    /// It is invalid if `range` is empty, since a variable must have some value.
    pub(crate) fn var_in(name: &str, range: RangeInclusive<BigInt>) -> Self {
        if range.is_empty() {
            return Self::invalid(Error::Invalid(format!("the range of `{name}` is empty")));
        }
        Self::named(Name::new(name).with_range(range), Sort::Int)
    }

    /// The range that it was [declared with](crate::Int::var_in), if it is such a variable.
    pub fn declared_range(&self) -> Option<&RangeInclusive<BigInt>> {
        self.name()?.range.as_deref()
    }

    /// The formula that each of `variables` is within its declared range. `None` if none has one.
    pub(crate) fn declared_bounds<'a>(variables: impl IntoIterator<Item = &'a Term>) -> Option<Term> {
        let mut bounds = Vec::new();
        for variable in variables {
            if let Some(range) = variable.declared_range() {
                bounds.push(Term::binary(Op::Le, range.start().clone().into(), variable.clone()));
                bounds.push(Term::binary(Op::Le, variable.clone(), range.end().clone().into()));
            }
        }
        (!bounds.is_empty()).then(|| Term::build(Op::And, bounds))
    }

    /// What a variable is in a model that has no value for it.
    pub(crate) fn unmentioned_value(&self) -> Option<Term> {
        match self.declared_range() {
            Some(range) => Some(BigInt::ZERO.clamp(range.start().clone(), range.end().clone()).into()),
            None => self.sort().default_value(),
        }
    }
}
