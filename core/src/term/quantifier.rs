use super::Term;
use super::node::{Args, Flags, Kind};
use crate::collections::IndexSet;
use crate::{Error, Feature, Result, Sort};

/// For all, or there exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// The body holds for all values of the variables.
    Forall,
    /// The body holds for some values of the variables.
    Exists,
}

impl Quantifier {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
        }
    }
}

/// How a quantifier's children divide into variables, body and patterns.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Binder {
    quantifier: Quantifier,
    variables: usize,
    pattern_lengths: Vec<usize>,
}

impl Binder {
    pub(super) fn rebuild(&self, children: &[Term]) -> Result<Term> {
        let parts = Quantified { binder: self, children };
        let patterns: Vec<Vec<Term>> = parts.patterns().map(<[Term]>::to_vec).collect();
        Term::quantify(self.quantifier, parts.variables(), parts.body().clone(), &patterns)
    }
}

/// The parts of a quantified formula.
#[derive(Clone, Copy, Debug)]
pub struct Quantified<'a> {
    pub(super) binder: &'a Binder,
    pub(super) children: &'a [Term],
}

impl<'a> Quantified<'a> {
    /// Which quantifier it is.
    pub fn quantifier(self) -> Quantifier {
        self.binder.quantifier
    }

    /// The variables that it binds.
    pub fn variables(self) -> &'a [Term] {
        &self.children[..self.binder.variables]
    }

    /// The formula under the quantifier.
    pub fn body(self) -> &'a Term {
        &self.children[self.binder.variables]
    }

    /// The instantiation patterns, each of one or more terms.
    pub fn patterns(self) -> impl Iterator<Item = &'a [Term]> {
        self.split(self.children).2.into_iter()
    }

    /// Divides anything that is laid out like the children into variables, body and patterns.
    pub(crate) fn split<T>(self, children: &[T]) -> (&[T], &T, Vec<&[T]>) {
        let (variables, rest) = children.split_at(self.binder.variables);
        let mut tail = &rest[1..];
        let patterns = self.binder.pattern_lengths.iter().map(|&length| {
            let (pattern, later) = tail.split_at(length);
            tail = later;
            pattern
        });
        (variables, &rest[0], patterns.collect())
    }
}

impl Term {
    /// Binds `variables` in `body`.
    ///
    /// Patterns hint at when to instantiate. One that solvers cannot match on, because a term of it
    /// is no application or holds a quantifier, is left out.
    pub fn quantify(quantifier: Quantifier, variables: &[Term], body: Term, patterns: &[Vec<Term>]) -> Result<Term> {
        variables.iter().chain([&body]).chain(patterns.iter().flatten()).try_for_each(Term::validate)?;
        if *body.sort() != Sort::Bool {
            return Err(Error::wrong_sort(quantifier.name(), "a body of sort Bool", body.sort()));
        }
        if let Some(other) = variables.iter().find(|variable| !variable.is_variable()) {
            return Err(Error::Invalid(format!("`{}` can bind only variables, not {other}", quantifier.name())));
        }
        if variables.is_empty() || body.is_value() {
            return Ok(body);
        }
        let variables: IndexSet<&Term> = variables.iter().collect();
        let matchable = |term: &Term| term.op().is_some() && !term.has(Flags::BINDER);
        let patterns = patterns.iter().filter(|pattern| !pattern.is_empty() && pattern.iter().all(matchable));
        let pattern_lengths = patterns.clone().map(Vec::len).collect();
        let binder = Binder { quantifier, variables: variables.len(), pattern_lengths };
        let children: Args = variables.into_iter().chain([&body]).chain(patterns.flatten()).cloned().collect();
        let kind = Kind::Binder(Box::new(binder), children);
        Ok(Self::node(kind, Sort::Bool, Feature::Quantifiers.into(), Flags::COMPUTED | Flags::BINDER))
    }
}
