//! Collections of expressions, whose values are read as Rust types of the caller's choice.

use ndarray::{ArrayBase, Data, Dimension};

use crate::{Error, Expr, Result, Term, Value};

/// An expression whose value may be read as a `T`, or a collection of them where `T` is a collection of the
/// same kind: a `Vec` for a slice, an array or a `Vec`, an array for an array, a tuple, or an `ndarray`.
#[diagnostic::on_unimplemented(
    message = "the value of `{Self}` cannot be read as `{T}`",
    note = "for a collection name the whole result, as in `eval_as::<Vec<u8>>(&bytes)`"
)]
pub trait EvaluateAs<T> {
    #[doc(hidden)]
    fn evaluate_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<T>;

    /// The terms that `evaluate_as` asks about, in its order.
    #[doc(hidden)]
    fn asked_terms(&self) -> Vec<Term>;
}

/// [`EvaluateAs`] for what a collection holds. That may be a reference, which the blanket
/// implementation for expressions rules out there.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "the value of `{Self}` cannot be read as `{T}`",
    note = "for a collection name the whole result, as in `eval_as::<Vec<u8>>(&bytes)`"
)]
pub trait ReadAs<T> {
    fn read_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<T>;
}

impl<E: Expr, T: TryFrom<Value, Error = Error>> EvaluateAs<T> for E {
    fn evaluate_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<T> {
        self.term().read_as(value_of)
    }

    fn asked_terms(&self) -> Vec<Term> {
        vec![self.term().clone()]
    }
}

impl<T: TryFrom<Value, Error = Error>> ReadAs<T> for Term {
    fn read_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<T> {
        value_of(self)?.try_into()
    }
}

impl<T, E: ReadAs<T> + ?Sized> ReadAs<T> for &E {
    fn read_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<T> {
        (**self).read_as(value_of)
    }
}

/// Implements both traits for a collection, from the body of `read_as`.
macro_rules! collection {
    ([$($generic:tt)*] $type:ty => $result:ty, |$this:ident, $value_of:ident| $body:expr) => {
        #[allow(non_snake_case)]
        impl<$($generic)*> ReadAs<$result> for $type {
            fn read_as(&self, $value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<$result> {
                let $this = self;
                $body
            }
        }

        impl<$($generic)*> EvaluateAs<$result> for $type where Self: crate::Evaluate {
            fn evaluate_as(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<$result> {
                self.read_as(value_of)
            }

            fn asked_terms(&self) -> Vec<Term> {
                crate::Terms::terms(self)
            }
        }
    };
}

collection!([T, E: ReadAs<T>] [E] => Vec<T>, |items, value_of| items.iter().map(|item| item.read_as(value_of)).collect());
collection!([T, E: ReadAs<T>] Vec<E> => Vec<T>, |items, value_of| items[..].read_as(value_of));
collection!([T, E: ReadAs<T>, const N: usize] [E; N] => Vec<T>, |items, value_of| items[..].read_as(value_of));

collection!([T, E: ReadAs<T>, const N: usize] [E; N] => [T; N], |items, value_of| {
    let values: Vec<T> = items[..].read_as(value_of)?;
    Ok(values.try_into().unwrap_or_else(|_| unreachable!("each item has one value")))
});

collection!([T, E: ReadAs<T>, S: Data<Elem = E>, D: Dimension] ArrayBase<S, D> => ndarray::Array<T, D>, |items, value_of| {
    let values = items.iter().map(|item| item.read_as(value_of)).collect::<Result<_>>()?;
    ndarray::Array::from_shape_vec(items.raw_dim(), values).map_err(|error| Error::Invalid(error.to_string()))
});

collection!([T, E: ReadAs<T>, S: Data<Elem = E>] ArrayBase<S, ndarray::Ix1> => Vec<T>, |items, value_of| {
    items.iter().map(|item| item.read_as(value_of)).collect()
});

macro_rules! tuples {
    () => {};
    ($first:ident $first_as:ident $(, $rest:ident $rest_as:ident)*) => {
        collection!(
            [$first_as, $first: ReadAs<$first_as>, $($rest_as, $rest: ReadAs<$rest_as>),*]
            ($first, $($rest,)*) => ($first_as, $($rest_as,)*),
            |items, value_of| {
                let ($first, $($rest,)*) = items;
                Ok(($first.read_as(value_of)?, $($rest.read_as(value_of)?,)*))
            }
        );
        tuples!($($rest $rest_as),*);
    };
}
tuples!(E1 T1, E2 T2, E3 T3, E4 T4, E5 T5, E6 T6, E7 T7, E8 T8);
