//! Typed handles over [`Term`], with which a sort mistake fails to compile.

#[macro_use]
mod handle;

mod array;
mod bitvec;
mod boolean;
mod branches;
mod bytes;
mod convert;
mod counting;
mod datatype;
mod elementwise;
mod evaluate;
mod float;
mod function;
mod globals;
mod numeric;
mod operand;
mod ranged;
mod sequence;
mod signless;
mod string;
mod totals;

pub use array::Array;
pub use bitvec::{BitVec, Bits, DynBitVec, Dynamic, Fixed, Width};
pub use boolean::{Bool, and, choose, distinct, exists, forall, or};
pub use branches::Branches;
pub use convert::{EvaluateAs, ReadAs};
pub use counting::{at_least, at_most, exactly, weighted_at_least, weighted_at_most, weighted_exactly};
pub use datatype::Cases;
pub use elementwise::{Broadcast, Elementwise};
pub use evaluate::{Evaluate, Terms};
pub use float::{Float, Float32, Float64, RoundingMode};
pub use function::{Arguments, Func, Parameters};
pub use globals::{circuit, cumulative, element, no_overlap, table};
use ndarray::{Array1, Array2, Dimension, IntoDimension};
pub use numeric::{Int, Integral, Numeric, Real};
pub use operand::{IntLiteral, Operand};
pub use ranged::IntRange;
pub use sequence::Seq;
pub use string::{Regex, Str};
pub use totals::{Summand, product, sum};

use crate::{Error, Result, Simplifier, Sort, Term, Value};

/// A term whose sort is known to the compiler. [`Term`] itself is the expression of any sort.
///
/// Typed handles do not implement `PartialEq`, so that `x == y` cannot be mistaken for the
/// equation `x.eq(y)`. To compare or hash formulas, use [`Expr::term`].
pub trait Expr: Clone + AsRef<Term> + Into<Term> {
    /// The Rust type of its value in a model.
    type Value;

    #[doc(hidden)]
    fn admits(sort: &Sort) -> bool;

    /// The caller vouches for the sort. A false claim shows as an error from the next operator.
    #[doc(hidden)]
    fn wrap(term: Term) -> Self;

    #[doc(hidden)]
    fn unwrap_value(value: Value) -> Result<Self::Value>;

    /// The untyped term.
    fn term(&self) -> &Term {
        self.as_ref()
    }

    /// Gives `term` this type, if it has the sort.
    fn from_term(term: Term) -> Result<Self> {
        term.validate()?;
        if Self::admits(term.sort()) {
            return Ok(Self::wrap(term));
        }
        Err(Error::conversion::<Self>(format!("a term of sort {}", term.sort())))
    }

    /// The expression, or the error that made it [invalid](Term#invalid-terms).
    fn checked(self) -> Result<Self> {
        self.term().validate().map(|()| self)
    }

    /// The name, if it is a variable. That of a fresh one is its prefix.
    fn variable_name(&self) -> Option<&str> {
        self.term().name().map(|name| &*name.text)
    }

    /// Whether it is a value as it stands. [`Expr::simplify`] may make it one.
    fn is_constant(&self) -> bool {
        self.term().is_value()
    }

    /// Its value, if it [is a constant](Expr::is_constant) that the Rust type can hold.
    #[doc(alias("as_bool", "as_string"))]
    fn to_value(&self) -> Option<Self::Value> {
        Self::unwrap_value(Term::to_value(self.term())?).ok()
    }

    /// Its value as [`Model::eval_as`](crate::Model::eval_as) reads it, if it is a constant that fits.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// assert_eq!((BitVec::<32>::from(0x1000) + 4).to_value_as::<u64>(), Some(0x1004));
    /// assert_eq!(BitVec::<32>::var("address").to_value_as::<u64>(), None);
    /// ```
    #[doc(alias("as_i64", "as_u64", "as_f64"))]
    fn to_value_as<T: TryFrom<Value>>(&self) -> Option<T> {
        Term::to_value(self.term())?.try_into().ok()
    }

    /// A simpler expression that has the same value in every model, found with no solver.
    ///
    /// It applies identities, collects like terms, follows bits through `concat`, `extract`, shifts and masks,
    /// and reads through stores at addresses that differ by a constant. It proves nothing: two equal
    /// expressions may well stay different. For terms that grow step by step, keep a [`Simplifier`].
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let (a, b) = (BitVec::<8>::var("a"), BitVec::<8>::var("b"));
    /// assert_eq!((a.concat(&b).extract(7, 0) + 0).simplify().to_string(), "b");
    /// assert_eq!((&a ^ &a).simplify().to_value_as::<u8>(), Some(0));
    /// ```
    fn simplify(&self) -> Self {
        Simplifier::new().simplify(self)
    }

    /// The expression with `replacement` for the free `variable`. It is [invalid](Term#invalid-terms) if that is no variable.
    fn with<V: Expr>(&self, variable: &V, replacement: impl Operand<V>) -> Self {
        let replacement = replacement.into_term(variable.term().sort());
        Self::wrap(Term::or_invalid(Term::substitute(self.term(), [(variable, replacement)])))
    }

    /// [`Term::substitute`], keeping the type.
    fn substitute(&self, pairs: impl IntoIterator<Item = (impl AsRef<Term>, impl AsRef<Term>)>) -> Result<Self> {
        Term::substitute(self.term(), pairs).map(Self::wrap)
    }
}

/// An expression whose type fixes its whole sort, so that a name is enough to make a variable.
pub trait Sorted: Expr {
    /// The sort.
    fn sort() -> Sort;

    /// The expression that a value, a reference or a literal stands for.
    fn of(operand: impl Operand<Self>) -> Self {
        Self::wrap(operand.into_term(&Self::sort()))
    }

    /// The variable called `name`. The same name and sort always give the same variable.
    #[doc(alias = "new_const")]
    fn var(name: impl AsRef<str>) -> Self {
        Self::wrap(Term::var(name.as_ref(), Self::sort()))
    }

    /// A variable that differs from all others.
    #[doc(alias = "fresh_const")]
    fn fresh(prefix: impl AsRef<str>) -> Self {
        Self::wrap(Term::fresh(prefix.as_ref(), Self::sort()))
    }

    /// The variables `name_0`, `name_1` and so on.
    fn vector(name: impl AsRef<str>, length: usize) -> Array1<Self> {
        Self::tensor(name, length)
    }

    /// The variables `name_row_column`.
    fn matrix(name: impl AsRef<str>, rows: usize, columns: usize) -> Array2<Self> {
        Self::tensor(name, (rows, columns))
    }

    /// An array of variables of any shape, each named by its indices.
    fn tensor<S: IntoDimension>(name: impl AsRef<str>, shape: S) -> ndarray::Array<Self, S::Dim> {
        ndarray::Array::from_shape_fn(shape.into_dimension(), |index| {
            let mut full = name.as_ref().to_owned();
            index.into_dimension().slice().iter().for_each(|position| put!(full, "_{position}"));
            Self::var(full)
        })
    }
}

impl Expr for Term {
    type Value = Value;

    fn admits(_: &Sort) -> bool {
        true
    }

    fn wrap(term: Term) -> Self {
        term
    }

    fn unwrap_value(value: Value) -> Result<Value> {
        Ok(value)
    }
}
