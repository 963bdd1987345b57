//! Collections of expressions, whose values are read in the same shape.

use ndarray::{ArrayBase, Data, Dimension};

use crate::{Expr, Result, Term, Value};

/// An expression, or a tuple, slice, `Vec` or `ndarray` of them.
pub trait Evaluate {
    /// The values, in the same shape.
    type Values;

    #[doc(hidden)]
    fn visit(&self, each: &mut dyn FnMut(&Term));

    /// Calls `value_of` in the same order as `visit`.
    #[doc(hidden)]
    fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<Self::Values>;
}

/// An [`Evaluate`] seen as a flat list of terms.
pub trait Terms {
    /// The terms, in order.
    fn terms(&self) -> Vec<Term>;
}

impl<E: Evaluate + ?Sized> Terms for E {
    fn terms(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        self.visit(&mut |term| terms.push(term.clone()));
        terms
    }
}

impl Evaluate for Term {
    type Values = Value;

    fn visit(&self, each: &mut dyn FnMut(&Term)) {
        each(self);
    }

    fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<Value> {
        value_of(self)
    }
}

impl<E: Evaluate + ?Sized> Evaluate for &E {
    type Values = E::Values;

    fn visit(&self, each: &mut dyn FnMut(&Term)) {
        (**self).visit(each);
    }

    fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<E::Values> {
        (**self).evaluate(value_of)
    }
}

macro_rules! lists {
    ($([$($generic:tt)*] $type:ty),*) => {$(
        impl<E: Evaluate, $($generic)*> Evaluate for $type {
            type Values = Vec<E::Values>;

            fn visit(&self, each: &mut dyn FnMut(&Term)) {
                self.iter().for_each(|item| item.visit(each));
            }

            fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<Self::Values> {
                self.iter().map(|item| item.evaluate(value_of)).collect()
            }
        }
    )*};
}
lists!([] [E], [] Vec<E>, [const N: usize] [E; N]);

impl<E: Expr, S: Data<Elem = E>, D: Dimension> Evaluate for ArrayBase<S, D> {
    type Values = ndarray::Array<E::Value, D>;

    fn visit(&self, each: &mut dyn FnMut(&Term)) {
        self.iter().for_each(|item| each(item.term()));
    }

    fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<Self::Values> {
        let values = self.iter().map(|item| E::unwrap_value(value_of(item.term())?)).collect::<Result<_>>()?;
        ndarray::Array::from_shape_vec(self.raw_dim(), values).map_err(|error| crate::Error::Invalid(error.to_string()))
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[allow(non_snake_case)]
        impl<$first: Evaluate, $($rest: Evaluate),*> Evaluate for ($first, $($rest,)*) {
            type Values = ($first::Values, $($rest::Values,)*);

            fn visit(&self, each: &mut dyn FnMut(&Term)) {
                let ($first, $($rest,)*) = self;
                $first.visit(each);
                $($rest.visit(each);)*
            }

            fn evaluate(&self, value_of: &mut dyn FnMut(&Term) -> Result<Value>) -> Result<Self::Values> {
                let ($first, $($rest,)*) = self;
                Ok(($first.evaluate(value_of)?, $($rest.evaluate(value_of)?,)*))
            }
        }

        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H);
