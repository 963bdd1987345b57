use std::marker::PhantomData;

use super::support::{self, Arm, Parts, Piece, RustField, Shape, Variant};
use super::{Symbolic, conversion};
use crate::{Bool, Operand, Result, Term, Value};

const EMPTY: usize = 0;
const PREPENDED: usize = 1;

/// An expression whose value is a `Vec<T>`. To a solver it is a linked list.
#[must_use]
pub struct VecExpr<T: Symbolic>(Term, PhantomData<fn() -> T>);

crate::__symbolic_handle!([T: Symbolic] VecExpr<T>, Vec<T>);

impl<T: Symbolic> VecExpr<T> {
    /// The list of no items.
    pub fn empty() -> Self {
        support::construct::<Vec<T>>(EMPTY, [])
    }

    /// The list of `first` and then these items.
    pub fn prepend(&self, first: impl Operand<T::Expr>) -> Self {
        support::construct::<Vec<T>>(PREPENDED, [support::operand(first), self.0.clone()])
    }

    /// Whether it has no items.
    pub fn is_empty(&self) -> Bool {
        support::test::<Vec<T>>(&self.0, EMPTY)
    }

    /// The first item, which is unspecified if there is none.
    pub fn first(&self) -> T::Expr {
        support::select::<Vec<T>, _>(&self.0, PREPENDED, 0)
    }

    /// The items after the first, which are unspecified if there is none.
    pub fn rest(&self) -> Self {
        support::select::<Vec<T>, _>(&self.0, PREPENDED, 1)
    }

    /// A `match` on it: what `arms` gives for `None` if it is empty, and else for the first item and the rest.
    pub fn cases<R: Arm>(&self, mut arms: impl FnMut(Option<(T::Expr, Self)>) -> R) -> R::Output {
        support::cases::<Vec<T>, R>(&self.0, vec![arms(None), arms(Some((self.first(), self.rest())))])
    }
}

impl<T: Symbolic, Item: Operand<T::Expr>> FromIterator<Item> for VecExpr<T> {
    fn from_iter<I: IntoIterator<Item = Item>>(items: I) -> Self {
        let items: Vec<Item> = items.into_iter().collect();
        items.into_iter().rfold(Self::empty(), |rest, first| rest.prepend(first))
    }
}

fn piece_of<T: Symbolic>(items: &[T]) -> Piece<'_> {
    match items {
        [] => Piece::constructed::<Vec<T>>(EMPTY, Vec::new()),
        [first, rest @ ..] => Piece::constructed::<Vec<T>>(
            PREPENDED,
            vec![Piece::later(first), Piece::Later(Box::new(|| piece_of(rest)))],
        ),
    }
}

/// The items of a list from the last to the first, which is the order in which they are read.
fn backwards<T: Symbolic>(mut parts: Parts) -> Vec<T> {
    if parts.variant() == EMPTY {
        return Vec::new();
    }
    let first = parts.take();
    let mut items: Vec<T> = parts.take();
    items.push(first);
    items
}

impl<T: Symbolic> Symbolic for Vec<T> {
    type Expr = VecExpr<T>;

    fn shape() -> Shape {
        Shape::datatype::<Self>(|| {
            let rest =
                RustField { build: |parts| Ok(Box::new(backwards::<T>(parts))), ..RustField::of::<Self>("rest") };
            let prepended = Variant { name: "Prepended", fields: vec![RustField::of::<T>("first"), rest] };
            vec![Variant { name: "Empty", fields: Vec::new() }, prepended]
        })
    }

    fn piece(&self) -> Piece<'_> {
        piece_of(self)
    }

    fn from_parts(parts: Parts) -> Result<Self> {
        let mut items = backwards(parts);
        items.reverse();
        Ok(items)
    }

    fn from_value(value: Value) -> Result<Self> {
        let Value::Seq(sequence) = value else { return conversion::rust_value_of_its_sort(value) };
        // A number is read into any type that holds it, as it is outside a sequence.
        let read = match T::shape() {
            Shape::Datatype(_) => T::from_value,
            _ => conversion::rust_value_of,
        };
        sequence.elements().map(read).collect()
    }
}
