use super::Term;
use super::node::{Args, Flags, Kind};
use crate::name::{Name, Role};
use crate::op::Shape;
use crate::{Error, Features, Op, Result, Sort, Value};

impl Term {
    /// The variable with this name and sort. Any string is a valid name.
    pub fn var(name: &str, sort: Sort) -> Self {
        Self::named(Name::new(name), sort)
    }

    /// A variable that differs from all others. `prefix` only shapes how it prints.
    pub fn fresh(prefix: &str, sort: Sort) -> Self {
        Self::named(Name::fresh(prefix, Role::Free), sort)
    }

    pub(crate) fn helper(sort: Sort) -> Self {
        Self::fresh("k", sort)
    }

    pub(crate) fn named(name: Name, sort: Sort) -> Self {
        let of_role = match name.role {
            Role::Parameter => Flags::PARAMETER,
            Role::Index => Flags::INDEX,
            Role::Bound => Flags::TWIN,
            Role::Free => Flags::NONE,
        };
        let of_range = if name.range.is_some() { Flags::RANGED } else { Flags::NONE };
        let flags = Flags::COMPUTED | Flags::SYMBOLIC | of_role | of_range;
        match sort.validate() {
            Ok(()) => Self::node(Kind::Variable(name), sort, Features::NONE, flags),
            Err(error) => Self::invalid(error),
        }
    }

    /// Applies `op`, checking sorts and simplifying. Nothing is promoted: an Int is no Real here.
    pub fn apply(op: Op, operands: impl IntoIterator<Item = Term>) -> Result<Self> {
        Self::build(op, operands).checked()
    }

    /// The same top node over other [children](Term::children), checked and simplified.
    pub fn with_children(&self, children: &[Term]) -> Result<Self> {
        if children.len() != self.children().len() {
            let (expected, found) = (self.children().len(), children.len());
            return Err(Error::Invalid(format!("the term has {expected} children, but {found} were given")));
        }
        self.rebuild(children).checked()
    }

    pub(crate) fn rebuild(&self, children: &[Term]) -> Self {
        if self.children().iter().zip(children).all(|(old, new)| old.id() == new.id()) {
            return self.clone();
        }
        match &self.0.kind {
            Kind::Apply(op, _) => Self::build(op.clone(), children.iter().cloned()),
            Kind::Binder(binder, _) => Self::or_invalid(binder.rebuild(children)),
            _ => self.clone(),
        }
    }

    /// [`Term::apply`], giving an invalid term on error.
    #[inline]
    pub(crate) fn build(op: Op, operands: impl IntoIterator<Item = Term>) -> Self {
        Self::build_from(op, operands.into_iter().collect())
    }

    #[inline]
    pub(crate) fn binary(op: Op, left: Term, right: Term) -> Self {
        Self::build_from(op, Args::from_buf([left, right]))
    }

    pub(crate) fn unary(op: Op, operand: Term) -> Self {
        Self::build(op, [operand])
    }

    pub(crate) fn build_from(op: Op, mut operands: Args) -> Self {
        if let Some(invalid) = operands.iter().find(|operand| operand.is_invalid()) {
            return invalid.clone();
        }
        let (sort, shape) = match op.check(&operands) {
            Ok(checked) => checked,
            Err(error) => return Self::invalid(*error),
        };
        match (shape, operands.len()) {
            (Shape::Associative, 1) => operands.remove(0),
            (Shape::Associative | Shape::Left | Shape::Right | Shape::Chain, 3..) => {
                Self::pairwise(&op, shape, operands)
            }
            _ => op.simplify(&operands).unwrap_or_else(|| Self::unsimplified(op, sort, operands)),
        }
    }

    /// Spells out a binary operator that SMT-LIB lets take more operands.
    fn pairwise(op: &Op, shape: Shape, operands: Args) -> Self {
        let pair = |left, right| Self::binary(op.clone(), left, right);
        match shape {
            Shape::Chain => Self::build(Op::And, operands.windows(2).map(|two| pair(two[0].clone(), two[1].clone()))),
            Shape::Right => {
                let last = operands[operands.len() - 1].clone();
                operands.into_iter().rev().skip(1).fold(last, |right, left| pair(left, right))
            }
            _ => {
                let first = operands[0].clone();
                operands.into_iter().skip(1).fold(first, pair)
            }
        }
    }

    /// An application that is known to be well-sorted and in its simplest form.
    #[inline(always)]
    pub(crate) fn unsimplified(op: Op, sort: Sort, operands: Args) -> Self {
        let (features, flags) = op.traits(&operands);
        Self::node(Kind::Apply(op, operands), sort, features, flags)
    }

    pub(crate) fn invalid(error: Error) -> Self {
        Self::node(Kind::Invalid(Box::new(error)), Sort::Bool, Features::NONE, Flags::COMPUTED | Flags::SYMBOLIC)
    }

    pub(crate) fn or_invalid(result: Result<impl Into<Term>>) -> Self {
        result.map_or_else(Self::invalid, Into::into)
    }
}

impl<T: Into<Value>> From<T> for Term {
    fn from(value: T) -> Self {
        let value = value.into();
        let flags = match &value {
            Value::Array(array) => return array.term().clone(),
            Value::Datatype(datatype) => return datatype.term().clone(),
            Value::Seq(sequence) => return sequence.term().clone(),
            Value::Real(real) if !real.is_exact() => Flags::MODEL_ONLY | Flags::INEXACT,
            Value::Real(real) if real.as_rational().is_none() => Flags::MODEL_ONLY,
            Value::Element(_) => Flags::MODEL_ONLY,
            _ => Flags::NONE,
        };
        let sort = value.sort();
        Self::node(Kind::Constant(Box::new(value)), sort, Features::NONE, flags)
    }
}
