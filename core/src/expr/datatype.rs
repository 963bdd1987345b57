//! Typed constructors, selectors, testers and `match`.

use std::marker::PhantomData;

use super::function::unpack;
use crate::{
    Bool, Constructor, Datatype, DatatypeDeclaration, Error, Expr, Func, Op, Operand, Parameters, Result, Sort, Sorted,
    Term,
};

impl From<DatatypeDeclaration> for Result<Datatype> {
    fn from(declaration: DatatypeDeclaration) -> Self {
        declaration.declare()?.of([])
    }
}

impl<P: Parameters, D: Sorted> Func<P, D> {
    /// The constructor of the datatype `D` that is called `name`, if its fields are `P`.
    pub fn constructor(name: &str) -> Result<Self> {
        Self::from_op(Op::Construct(D::sort().datatype()?.constructor(name)?))
    }

    fn as_constructor(&self) -> Result<&Constructor> {
        match &self.op {
            Op::Construct(constructor) => Ok(constructor),
            other => Err(Error::Invalid(format!("`{}` is not a constructor", other.name()))),
        }
    }

    /// Whether this constructor made `value`.
    #[doc(alias = "is")]
    pub fn test(&self, value: impl Operand<D>) -> Bool {
        Bool::wrap(Term::or_invalid(
            self.as_constructor().and_then(|constructor| constructor.test(&value.into_term(&D::sort()))),
        ))
    }
}

impl<D: Sorted, R: Sorted> Func<D, R> {
    /// The selector for the field of the datatype `D` that is called `name`.
    pub fn selector(name: &str) -> Result<Self> {
        Self::from_op(Op::Field(D::sort().datatype()?.field(name)?))
    }
}

/// A `match` on a value of the datatype `D` that gives an `R`. The first arm that fits counts.
///
/// ```
/// # use satisfiability_core::*;
/// sort!(Maybe = DatatypeDeclaration::new("Maybe").constructor("none", []).constructor("some", [("value", Sort::Int)]));
/// let (none, some) = (Func::<(), Maybe>::constructor("none")?, Func::<Int, Maybe>::constructor("some")?);
/// let doubled = Cases::of(&some.call(21)).on(&none, |()| Int::from(0)).on(&some, |n| n * 2).end()?;
/// assert_eq!(doubled.to_string(), "42");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Cases<D, R> {
    value: Term,
    arms: Result<Vec<(Option<Constructor>, Term)>>,
    types: PhantomData<fn(D) -> R>,
}

impl<D: Sorted, R: Expr> Cases<D, R> {
    /// Starts a match on `value`.
    pub fn of(value: &D) -> Self {
        Self { value: value.term().clone(), arms: Ok(Vec::new()), types: PhantomData }
    }

    /// Adds the arm for `constructor`, which is given that constructor's fields.
    pub fn on<P: Parameters>(mut self, constructor: &Func<P, D>, arm: impl FnOnce(P) -> R) -> Self {
        self.arms = self.arms.and_then(|mut arms| {
            let constructor = constructor.as_constructor()?;
            let fields = constructor.fields().map(|field| field.select(&self.value)).collect::<Result<_>>()?;
            arms.push((Some(constructor.clone()), arm(unpack(fields)).into()));
            Ok(arms)
        });
        self
    }

    /// Ends the match with `result` for all other constructors.
    pub fn otherwise(self, result: impl Operand<R>) -> Result<R> {
        let mut arms = self.arms?;
        arms.push((None, result.into_term(arms.first().map_or(&Sort::Bool, |(_, first)| first.sort()))));
        Term::cases(&self.value, arms).map(R::wrap)
    }

    /// Ends the match, which must have an arm for every constructor.
    pub fn end(self) -> Result<R> {
        Term::cases(&self.value, self.arms?).map(R::wrap)
    }
}

impl Term {
    /// Spells a `match` with testers. An arm with no constructor fits every value.
    pub(crate) fn cases(value: &Term, mut arms: Vec<(Option<Constructor>, Term)>) -> Result<Term> {
        value.validate()?;
        let datatype = value.sort().datatype()?;
        let covered =
            |constructor: &Constructor| arms.iter().any(|(arm, _)| arm.as_ref().is_none_or(|arm| arm == constructor));
        if let Some(missing) = datatype.constructors().find(|constructor| !covered(constructor)) {
            return Err(Error::Invalid(format!("the match has no arm for `{}`", missing.name())));
        }
        let last = arms.pop().map_or_else(|| value.clone(), |(_, result)| result);
        arms.into_iter().try_rfold(last.checked()?, |rest, (constructor, result)| {
            let fits = constructor.map_or(Ok(true.into()), |constructor| constructor.test(value))?;
            Term::apply(Op::Ite, Op::Ite.promote(&[fits, result, rest]))
        })
    }
}
