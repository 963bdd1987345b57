use super::node::{Args, Flags, Kind};
use super::{Hints, Term, View};
use crate::collections::IndexSet;
use crate::{Error, Feature, Op, Result, Sort};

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

/// How a quantifier's children divide into variables, body, patterns and no-patterns, and its other hints.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Binder {
    quantifier: Quantifier,
    variables: usize,
    pattern_lengths: Vec<usize>,
    weight: Option<u32>,
    qid: Option<String>,
}

impl Binder {
    pub(super) fn rebuild(&self, children: &[Term]) -> Result<Term> {
        let parts = Quantified { binder: self, children };
        Term::bind(self.quantifier, parts.variables(), parts.body().clone(), &parts.hints())
    }
}

/// What is laid out like the children of a quantifier, in its parts.
pub(crate) struct Parts<'a, T> {
    pub(crate) variables: &'a [T],
    pub(crate) body: &'a T,
    pub(crate) patterns: Vec<&'a [T]>,
    pub(crate) no_patterns: &'a [T],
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
        self.split(self.children).patterns.into_iter()
    }

    /// The terms that a solver must not choose as patterns.
    pub fn no_patterns(self) -> &'a [Term] {
        self.split(self.children).no_patterns
    }

    /// The [weight](Hints::weight), if one was given.
    pub fn weight(self) -> Option<u32> {
        self.binder.weight
    }

    /// The [name](Hints::qid), if one was given.
    pub fn qid(self) -> Option<&'a str> {
        self.binder.qid.as_deref()
    }

    /// All of its hints, for a quantifier that is to have the same.
    pub fn hints(self) -> Hints {
        let parts = self.split(self.children);
        Hints {
            patterns: parts.patterns.into_iter().map(<[Term]>::to_vec).collect(),
            no_patterns: parts.no_patterns.to_vec(),
            weight: self.binder.weight,
            qid: self.binder.qid.clone(),
        }
    }

    pub(crate) fn split<T>(self, children: &[T]) -> Parts<'_, T> {
        let (variables, rest) = children.split_at(self.binder.variables);
        let mut tail = &rest[1..];
        let mut patterns = Vec::new();
        for &length in &self.binder.pattern_lengths {
            let (pattern, later) = tail.split_at(length);
            patterns.push(pattern);
            tail = later;
        }
        Parts { variables, body: &rest[0], patterns, no_patterns: tail }
    }
}

impl Term {
    /// Binds `variables` in `body`.
    ///
    /// Patterns hint at when to instantiate. One that solvers cannot match on, because a term of it
    /// is no application or holds a quantifier, is left out.
    pub fn quantify(quantifier: Quantifier, variables: &[Term], body: Term, patterns: &[Vec<Term>]) -> Result<Term> {
        Self::quantify_with(quantifier, variables, body, &Hints { patterns: patterns.to_vec(), ..Hints::new() })
    }

    /// [`Term::quantify`] with any [`Hints`].
    pub fn quantify_with(quantifier: Quantifier, variables: &[Term], body: Term, hints: &Hints) -> Result<Term> {
        let body = match Self::declared_bounds(variables).filter(|_| *body.sort() == Sort::Bool && !body.is_value()) {
            Some(bounds) if quantifier == Quantifier::Forall => Self::binary(Op::Implies, bounds, body),
            Some(bounds) => Self::binary(Op::And, bounds, body),
            None => body,
        };
        Self::bind(quantifier, variables, body, hints)
    }

    /// [`Term::quantify_with`] for a body that has the declared ranges of the variables in it already.
    fn bind(quantifier: Quantifier, variables: &[Term], body: Term, hints: &Hints) -> Result<Term> {
        variables.iter().chain([&body]).chain(hints.terms()).try_for_each(Term::validate)?;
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
        let hints = hints.without_unusable();
        let children: Args = variables.iter().copied().chain([&body]).chain(hints.terms()).cloned().collect();
        let binder = Binder {
            quantifier,
            variables: variables.len(),
            pattern_lengths: hints.patterns.iter().map(Vec::len).collect(),
            weight: hints.weight,
            qid: hints.qid,
        };
        let kind = Kind::Binder(Box::new(binder), children);
        Ok(Self::node(kind, Sort::Bool, Feature::Quantifiers.into(), Flags::COMPUTED | Flags::BINDER))
    }

    /// The formula that this one has this `truth`, with a free variable for each witness that it needs at its top.
    pub(crate) fn with_witnesses(&self, mut truth: bool) -> Result<Term> {
        let mut formula = self.clone();
        loop {
            formula = match formula.view() {
                View::Apply(Op::Not, [negated]) => {
                    truth = !truth;
                    negated.clone()
                }
                View::Quantified(parts) if truth == (parts.quantifier() == Quantifier::Exists) => {
                    let witness =
                        |bound: &Term| Term::fresh(bound.name().map_or("", |name| &name.text), bound.sort().clone());
                    parts.body().substitute(parts.variables().iter().zip(parts.variables().iter().map(witness)))?
                }
                _ if truth => return Ok(formula),
                _ => return Ok(Term::unary(Op::Not, formula)),
            };
        }
    }
}
