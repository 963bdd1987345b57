use std::marker::PhantomData;

use super::Symbolic;
use super::support::{self, Arm, Parts, Piece, RustField, Shape, Variant};
use crate::{Bool, Operand, Result, Term};

const NONE: usize = 0;
const SOME: usize = 1;

/// An expression whose value is an `Option<T>`.
#[must_use]
pub struct OptionExpr<T: Symbolic>(Term, PhantomData<fn() -> T>);

crate::__symbolic_handle!([T: Symbolic] OptionExpr<T>, Option<T>);

#[allow(non_snake_case, reason = "constructors are named like their variants")]
impl<T: Symbolic> OptionExpr<T> {
    /// No value.
    pub fn None() -> Self {
        support::construct::<Option<T>>(NONE, [])
    }

    /// Just `value`.
    pub fn Some(value: impl Operand<T::Expr>) -> Self {
        support::construct::<Option<T>>(SOME, [support::operand(value)])
    }

    /// Whether it has no value.
    pub fn is_none(&self) -> Bool {
        support::test::<Option<T>>(&self.0, NONE)
    }

    /// Whether it has a value.
    pub fn is_some(&self) -> Bool {
        support::test::<Option<T>>(&self.0, SOME)
    }

    /// The value, which is unspecified if it has none.
    pub fn some_0(&self) -> T::Expr {
        support::select::<Option<T>, _>(&self.0, SOME, 0)
    }

    /// A `match` on it: what `arms` gives for `None` or for the value, whichever it has.
    pub fn cases<R: Arm>(&self, mut arms: impl FnMut(Option<T::Expr>) -> R) -> R::Output {
        support::cases::<Option<T>, R>(&self.0, vec![arms(None), arms(Some(self.some_0()))])
    }
}

impl<T: Symbolic> Symbolic for Option<T> {
    type Expr = OptionExpr<T>;

    fn shape() -> Shape {
        Shape::datatype::<Self>(|| {
            let some = Variant { name: "Some", fields: vec![RustField::of::<T>("Some.0")] };
            vec![Variant { name: "None", fields: Vec::new() }, some]
        })
    }

    fn piece(&self) -> Piece<'_> {
        match self {
            None => Piece::constructed::<Self>(NONE, Vec::new()),
            Some(value) => Piece::constructed::<Self>(SOME, vec![Piece::later(value)]),
        }
    }

    fn from_parts(mut parts: Parts) -> Result<Self> {
        Ok((parts.variant() == SOME).then(|| parts.take()))
    }
}
