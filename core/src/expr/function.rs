use std::fmt;
use std::marker::PhantomData;

use crate::{Definition, Error, Function, Model, Op, Operand, Result, Sort, Sorted, Term};

/// The parameter types of a [`Func`]: one expression type, or a tuple of up to twelve.
pub trait Parameters {
    #[doc(hidden)]
    fn sorts() -> Vec<Sort>;

    #[doc(hidden)]
    fn from_terms(next: &mut dyn FnMut() -> Term) -> Self;
}

/// What can be passed for the parameters `P`: an [`Operand`] for each.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not fit the parameters `{P}`",
    note = "pass several arguments as one tuple"
)]
pub trait Arguments<P> {
    #[doc(hidden)]
    fn into_terms(self) -> Vec<Term>;
}

impl<E: Sorted> Parameters for E {
    fn sorts() -> Vec<Sort> {
        vec![E::sort()]
    }

    fn from_terms(next: &mut dyn FnMut() -> Term) -> Self {
        E::wrap(next())
    }
}

impl<E: Sorted, T: Operand<E>> Arguments<E> for T {
    fn into_terms(self) -> Vec<Term> {
        vec![self.into_term(&E::sort())]
    }
}

macro_rules! tuples {
    ($($parameter:ident $argument:ident),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($parameter: Sorted),*> Parameters for ($($parameter,)*) {
            fn sorts() -> Vec<Sort> {
                vec![$($parameter::sort()),*]
            }

            fn from_terms(next: &mut dyn FnMut() -> Term) -> Self {
                ($($parameter::wrap(next()),)*)
            }
        }

        #[allow(non_snake_case)]
        impl<$($parameter: Sorted, $argument: Operand<$parameter>),*> Arguments<($($parameter,)*)> for ($($argument,)*) {
            fn into_terms(self) -> Vec<Term> {
                let ($($argument,)*) = self;
                vec![$($argument.into_term(&$parameter::sort())),*]
            }
        }

        tuples!(@shorter $($parameter $argument),*);
    };
    (@shorter) => {};
    (@shorter $parameter:ident $argument:ident $(, $parameters:ident $arguments:ident)*) => {
        tuples!($($parameters $arguments),*);
    };
}
tuples!(P1 A1, P2 A2, P3 A3, P4 A4, P5 A5, P6 A6, P7 A7, P8 A8, P9 A9, P10 A10, P11 A11, P12 A12);

/// A function from the parameters `P` to `R`: uninterpreted, recursive, or a datatype's
/// constructor or selector. For more parameters, or sorts known at run time, use [`Function`].
///
/// ```
/// # use satisfiability_core::*;
/// let weight = Func::<(Int, Bool), Real>::new("weight");
/// assert_eq!(weight.call((3, true)).gt(0).to_string(), "(> (weight 3 true) 0.0)");
///
/// let factorial = Func::<Int, Int>::recursive("factorial", |factorial, n| {
///     n.le(0).ite(1, &n * factorial.call(&n - 1))
/// })?;
/// assert_eq!(factorial.eval(&Model::new(), 5)?, 120.into());
/// # Ok::<(), Error>(())
/// ```
pub struct Func<P, R> {
    pub(super) op: Op,
    /// The name and signature; for a call, the function itself.
    function: Function,
    types: PhantomData<fn(P) -> R>,
}

impl<P: Parameters, R: Sorted> Func<P, R> {
    /// The uninterpreted function called `name`.
    pub fn new(name: impl AsRef<str>) -> Self {
        Self::calling(Function::new(name.as_ref(), P::sorts(), R::sort()))
    }

    fn calling(function: Function) -> Self {
        Self { op: Op::Call(function.clone()), function, types: PhantomData }
    }

    /// Gives `function` these types, if it has the signature.
    pub fn from_function(function: Function) -> Result<Self> {
        Self::from_op(Op::Call(function.clone()))?;
        Ok(Self::calling(function))
    }

    pub(super) fn from_op(op: Op) -> Result<Self> {
        let function = Function::new(op.name(), P::sorts(), R::sort());
        let (sort, _) = op.check(&crate::Interpretation::parameters_for(&function)).map_err(|error| *error)?;
        if sort != R::sort() {
            return Err(Error::Invalid(format!("`{}` gives {sort}, not {}", op.name(), R::sort())));
        }
        Ok(Self { op, function, types: PhantomData })
    }

    /// The function that `body` defines, given the function itself and its parameters. For mutual
    /// recursion use [`Function::define_recursive`]. The recursion must end for every argument.
    pub fn recursive(name: impl AsRef<str>, body: impl FnOnce(&Self, P) -> R) -> Result<Self> {
        let itself = Self::new(name);
        let parameters = crate::Interpretation::parameters_for(&itself.function);
        let body = body(&itself, unpack(parameters.clone())).into();
        Ok(Self::calling(Function::define_recursive([Definition::new(itself.function, parameters, body)?]).remove(0)))
    }

    /// The function applied to one argument, or to a tuple of several.
    pub fn call(&self, arguments: impl Arguments<P>) -> R {
        R::wrap(Term::build(self.op.clone(), arguments.into_terms()))
    }

    /// What the function gives in `model` for `arguments`, which may be plain Rust values.
    pub fn eval(&self, model: &Model, arguments: impl Arguments<P>) -> Result<R::Value> {
        R::unwrap_value(model.eval(self.call(arguments).term())?)
    }
}

/// Types `terms`, of which there is one for each parameter.
pub(super) fn unpack<P: Parameters>(terms: Vec<Term>) -> P {
    let mut terms = terms.into_iter();
    P::from_terms(&mut || terms.next().unwrap_or_else(|| Term::invalid(Error::Invalid("too few arguments".into()))))
}

impl<P, R> AsRef<Function> for Func<P, R> {
    fn as_ref(&self) -> &Function {
        &self.function
    }
}

impl<P, R> Clone for Func<P, R> {
    fn clone(&self) -> Self {
        Self { op: self.op.clone(), function: self.function.clone(), types: PhantomData }
    }
}

impl<P, R> fmt::Debug for Func<P, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.function.fmt(f)
    }
}
