//! The untyped term graph.

mod binding;
mod build;
mod calls;
mod compare;
mod hints;
mod lambda;
mod node;
mod quantifier;
mod ranges;
pub(crate) mod scopes;
pub(crate) mod table;
pub(crate) mod traverse;
pub(crate) mod twins;

pub(crate) use compare::ById;
pub use hints::Hints;
pub use lambda::Lambda;
pub(crate) use node::{Args, Flags};
use node::{Kind, Node};
pub use quantifier::{Quantified, Quantifier};

use crate::collections::HashSet;
use crate::name::Name;
use crate::{BigRational, Error, Features, Op, Result, Sort, Value};

/// An immutable, shared formula of any sort. Cloning one is cheap.
///
/// `==` and `Hash` compare structure; to state an equation, use [`Term::equals`]. Sorts are checked
/// at run time, so prefer [`Bool`](crate::Bool), [`Int`](crate::Int) and the other typed handles
/// where sorts are known at compile time.
///
/// ```
/// # use satisfiability_core::{Op, Sort, Term};
/// let x = Term::var("x", Sort::Int);
/// assert_eq!(Term::apply(Op::Add, [x.clone(), Term::from(1)])?.to_string(), "(+ x 1)");
/// assert!(Term::apply(Op::Not, [x]).is_err());
/// # Ok::<(), satisfiability_core::Error>(())
/// ```
///
/// # Invalid terms
///
/// A constructor that returns no `Result`, such as `+` on bit-vectors of run-time widths, gives an
/// *invalid* term for bad operands. Whatever is built from it is invalid too, and asserting or
/// evaluating it returns the original error. [`Term::validate`] gets that error at once.
#[derive(Clone)]
pub struct Term(triomphe::Arc<Node>);

/// The top node of a [`Term`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// A constant. Arrays, sequences and datatype values appear as applications instead.
    Constant(&'a Value),
    /// A variable, with its name.
    Variable(&'a str),
    /// An operator and its operands.
    Apply(&'a Op, &'a [Term]),
    /// A quantified formula.
    Quantified(Quantified<'a>),
    /// A term that could not be built.
    Invalid(&'a Error),
}

impl Term {
    /// The term's sort.
    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// The top node, for matching on.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.0.kind {
            Kind::Constant(value) => View::Constant(value),
            Kind::Variable(name) => View::Variable(&name.text),
            Kind::Apply(op, operands) => View::Apply(op, operands),
            Kind::Binder(binder, children) => View::Quantified(Quantified { binder, children }),
            Kind::Invalid(error) => View::Invalid(error),
        }
    }

    /// The operands; for a quantifier, its variables, its body and the terms of its patterns.
    #[inline]
    pub fn children(&self) -> &[Term] {
        match &self.0.kind {
            Kind::Apply(_, children) | Kind::Binder(_, children) => children,
            _ => &[],
        }
    }

    /// What a solver needs to handle the term.
    #[inline]
    pub fn features(&self) -> Features {
        self.0.features
    }

    /// The error that made the term invalid, if it is.
    pub fn validate(&self) -> Result<()> {
        match &self.0.kind {
            Kind::Invalid(error) => Err((**error).clone()),
            _ => Ok(()),
        }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        self.validate().map(|()| self)
    }

    #[inline]
    pub(crate) fn is_invalid(&self) -> bool {
        matches!(self.0.kind, Kind::Invalid(_))
    }

    #[inline]
    pub(crate) fn as_constant(&self) -> Option<&Value> {
        match &self.0.kind {
            Kind::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_bool(&self) -> Option<bool> {
        match self.as_constant()? {
            Value::Bool(value) => Some(*value),
            _ => None,
        }
    }

    /// The value of an integer or rational constant.
    pub(crate) fn as_rational(&self) -> Option<BigRational> {
        match self.as_constant()? {
            Value::Int(integer) => Some(integer.clone().into()),
            Value::Real(real) => real.as_rational().cloned(),
            _ => None,
        }
    }

    pub(crate) fn name(&self) -> Option<&Name> {
        match &self.0.kind {
            Kind::Variable(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn is_variable(&self) -> bool {
        self.name().is_some()
    }

    pub(crate) fn op(&self) -> Option<&Op> {
        match &self.0.kind {
            Kind::Apply(op, _) => Some(op),
            _ => None,
        }
    }

    /// The operands, if the top operator is `op`.
    pub(crate) fn operands_of(&self, op: &Op) -> Option<&[Term]> {
        (self.op() == Some(op)).then(|| self.children())
    }

    /// The operands of a conjunction, and any other term itself.
    pub(crate) fn conjuncts(&self) -> &[Term] {
        self.operands_of(&Op::And).unwrap_or(std::slice::from_ref(self))
    }

    /// [`Term::conjuncts`] through any nesting, each once and in their order.
    pub(crate) fn all_conjuncts(&self) -> Vec<Term> {
        let mut conjuncts = Vec::new();
        let mut visited = HashSet::default();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            match term.operands_of(&Op::And) {
                _ if !visited.insert(term.id()) => {}
                Some(operands) => pending.extend(operands.iter().rev()),
                None => conjuncts.push(term.clone()),
            }
        }
        conjuncts
    }

    pub(crate) fn negated(&self) -> Term {
        Term::unary(Op::Not, self.clone())
    }

    /// A new variable that stands for the term. The equation that says so is added to `definitions`.
    pub(crate) fn named_in(self, definitions: &mut Vec<Term>) -> Term {
        let variable = Term::helper(self.sort().clone());
        definitions.push(Term::binary(Op::Eq, variable.clone(), self));
        variable
    }

    /// The operand of a negation, and any other term itself.
    pub(crate) fn unnegated(&self) -> &Term {
        self.operands_of(&Op::Not).map_or(self, |operands| &operands[0])
    }

    pub(crate) fn has(&self, flags: Flags) -> bool {
        self.0.flags.intersects(flags)
    }

    /// Whether the term is a constant, or constructors, stores and lists of units applied to such.
    pub(crate) fn is_value(&self) -> bool {
        !self.has(Flags::COMPUTED)
    }

    /// Whether the term is a value that equals another such value only if the terms are equal.
    pub(crate) fn is_plain_value(&self) -> bool {
        !self.has(Flags::COMPUTED | Flags::INEXACT) && !self.features().contains(crate::Feature::Arrays)
    }

    /// The number of nodes when written out as a tree; it saturates.
    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    /// The length of the longest path to a leaf.
    pub(crate) fn depth(&self) -> u32 {
        self.0.depth
    }

    /// False only if a single handle exists, so that no walk can arrive here twice.
    pub(crate) fn is_shared(&self) -> bool {
        triomphe::Arc::strong_count(&self.0) > 1
    }
}

/// Each two of `items`, once.
pub(crate) fn pairs_of<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(position, right)| items[..position].iter().map(move |left| (left, right)))
}

impl AsRef<Term> for Term {
    fn as_ref(&self) -> &Term {
        self
    }
}
