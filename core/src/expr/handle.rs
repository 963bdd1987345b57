//! Macros that write what all typed handles have in common.

/// The trait implementations of a newtype over `Term`.
#[doc(hidden)]
#[macro_export]
macro_rules! __handle {
    ([$($generic:tt)*] $type:ty, $value:ty, $admits:expr, $wrap:expr) => {
        $crate::__handle!([$($generic)*] $type, $value, $admits, $wrap, |value| {
            ::std::convert::TryFrom::try_from(value).map_err(::std::convert::Into::into)
        });
    };
    ([$($generic:tt)*] $type:ty, $value:ty, $admits:expr, $wrap:expr, $unwrap:expr) => {
        impl<$($generic)*> $crate::Expr for $type {
            type Value = $value;

            fn admits(sort: &$crate::Sort) -> bool {
                let admits: fn(&$crate::Sort) -> bool = $admits;
                admits(sort)
            }

            #[inline]
            fn wrap(term: $crate::Term) -> Self {
                $wrap(term)
            }

            fn unwrap_value(value: $crate::Value) -> $crate::Result<$value> {
                let unwrap: fn($crate::Value) -> $crate::Result<$value> = $unwrap;
                unwrap(value)
            }
        }

        impl<$($generic)*> $crate::Evaluate for $type {
            type Values = $value;

            fn visit(&self, each: &mut dyn FnMut(&$crate::Term)) {
                each(&self.0);
            }

            fn evaluate(&self, value_of: &mut dyn FnMut(&$crate::Term) -> $crate::Result<$crate::Value>) -> $crate::Result<$value> {
                <Self as $crate::Expr>::unwrap_value(value_of(&self.0)?)
            }
        }

        impl<__Target, $($generic)*> $crate::ReadAs<__Target> for $type
        where
            $crate::Term: $crate::ReadAs<__Target>,
        {
            fn read_as(&self, value_of: &mut dyn FnMut(&$crate::Term) -> $crate::Result<$crate::Value>) -> $crate::Result<__Target> {
                $crate::ReadAs::read_as(&self.0, value_of)
            }
        }

        impl<$($generic)*> ::std::clone::Clone for $type {
            #[inline]
            fn clone(&self) -> Self {
                $crate::Expr::wrap(self.0.clone())
            }
        }

        impl<$($generic)*> ::std::convert::AsRef<$crate::Term> for $type {
            #[inline]
            fn as_ref(&self) -> &$crate::Term {
                &self.0
            }
        }

        impl<$($generic)*> ::std::convert::From<$type> for $crate::Term {
            #[inline]
            fn from(expression: $type) -> Self {
                expression.0
            }
        }

        impl<$($generic)*> ::std::fmt::Display for $type {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, f)
            }
        }

        impl<$($generic)*> ::std::fmt::Debug for $type {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, f)
            }
        }

        $crate::__handle!(@branches [$($generic)*] $type, $type);
        $crate::__handle!(@branches [$($generic)*] $type, &$type);
    };
    (@branches [$($generic:tt)*] $type:ty, $first:ty) => {
        impl<Other: $crate::Operand<$type>, $($generic)*> $crate::Branches<Other> for $first {
            type Output = $type;

            fn into_terms(self, other: Other) -> [$crate::Term; 2] {
                let first = $crate::Operand::<$type>::into_term(self, &$crate::Sort::Bool);
                let second = other.into_term(first.sort());
                [first, second]
            }
        }
    };
    (@equality [$($generic:tt)*] $type:ty) => {
        #[allow(dead_code, clippy::should_implement_trait)]
        impl<$($generic)*> $type {
            /// The formula `self = other`.
            #[doc(alias = "=")]
            pub fn eq(&self, other: impl $crate::Operand<Self>) -> $crate::Bool {
                let other = other.into_term(self.0.sort());
                $crate::Bool::equation(self.0.clone(), other)
            }

            /// The formula `self ≠ other`.
            pub fn ne(&self, other: impl $crate::Operand<Self>) -> $crate::Bool {
                !self.eq(other)
            }
        }
    };
}

/// Declares a type for the expressions of an uninterpreted sort or a datatype.
///
/// `sort!(Person)` is the uninterpreted sort of that name. `sort!(List = declaration)` is the
/// datatype that a [`DatatypeDeclaration`](crate::DatatypeDeclaration) without parameters
/// describes, or that a `Result<Datatype>` holds.
///
/// ```
/// # use satisfiability_core::*;
/// sort!(Person);
/// sort!(List = DatatypeDeclaration::new("List")
///     .constructor("nil", [])
///     .constructor("cons", [("head", Sort::Int), ("tail", Sort::named("List"))]));
///
/// let boss = Func::<Person, Person>::new("boss");
/// let ada = Person::var("ada");
/// assert_eq!(boss.call(&ada).ne(&ada).to_string(), "(not (= (boss ada) ada))");
///
/// let nil = Func::<(), List>::constructor("nil")?;
/// let cons = Func::<(Int, List), List>::constructor("cons")?;
/// let head = Func::<List, Int>::selector("head")?;
/// assert_eq!(head.call(cons.call((7, nil.call(())))).to_string(), "7");
/// # Ok::<(), Error>(())
/// ```
///
/// # Panics
///
/// The first use of a datatype's type panics if its declaration is in error.
#[macro_export]
macro_rules! sort {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $crate::sort!(@declare $(#[$attribute])* $visibility $name, $crate::Element, $crate::Sort::named(stringify!($name)));
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $datatype:expr) => {
        $crate::sort!(@declare $(#[$attribute])* $visibility $name, $crate::DatatypeValue, {
            let datatype: $crate::Result<$crate::Datatype> = ::std::convert::Into::into($datatype);
            datatype.expect(concat!("the datatype of `", stringify!($name), "` is in error")).sort()
        });
    };
    (@declare $(#[$attribute:meta])* $visibility:vis $name:ident, $value:ty, $sort:expr) => {
        $(#[$attribute])*
        $visibility struct $name($crate::Term);

        impl $crate::Sorted for $name {
            fn sort() -> $crate::Sort {
                static SORT: ::std::sync::LazyLock<$crate::Sort> = ::std::sync::LazyLock::new(|| $sort);
                SORT.clone()
            }
        }

        impl $crate::Operand<$name> for $value {
            fn into_term(self, _: &$crate::Sort) -> $crate::Term {
                self.into()
            }
        }

        $crate::__handle!([] $name, $value, |sort| *sort == <$name as $crate::Sorted>::sort(), $name);
        $crate::__handle!(@equality [] $name);
    };
}

/// Defines a handle whose sort has no parameters.
macro_rules! simple_handle {
    ($(#[$doc:meta])* $name:ident: $sort:ident, $value:ty) => {
        $(#[$doc])*
        #[must_use]
        pub struct $name($crate::Term);

        impl $crate::Sorted for $name {
            fn sort() -> $crate::Sort {
                $crate::Sort::$sort
            }
        }

        $crate::__handle!([] $name, $value, |sort| *sort == $crate::Sort::$sort, $name);
    };
}

/// Defines one method for each row, which applies an operator to `self` and typed operands.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($operand:ident: $type:ty),*) -> $result:ty = $op:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(&self, $($operand: impl $crate::Operand<$type>),*) -> $result {
            let operands = [self.0.clone(), $($operand.into_term(self.0.sort())),*];
            $crate::Expr::wrap($crate::Term::build($crate::Op::$op, operands))
        }
    )*};
}

/// Implements Rust's binary operators, and their assigning forms, for values and references.
macro_rules! binary_operators {
    ($generics:tt $type:ty: $($trait:ident $method:ident, $assign_trait:ident $assign:ident = $apply:expr;)*) => {$(
        binary_operators!(@one $generics $type: $trait $method, $assign_trait $assign = $apply);
    )*};
    (@one [$($generic:tt)*] $type:ty: $trait:ident $method:ident, $assign_trait:ident $assign:ident = $apply:expr) => {
        impl<Other: $crate::Operand<$type>, $($generic)*> std::ops::$trait<Other> for $type {
            type Output = $type;

            #[inline]
            fn $method(self, other: Other) -> $type {
                let other = other.into_term(self.0.sort());
                $crate::Expr::wrap($crate::expr::handle::Apply::apply($apply, self.0, other))
            }
        }

        impl<Other: $crate::Operand<$type>, $($generic)*> std::ops::$trait<Other> for &$type {
            type Output = $type;

            #[inline]
            fn $method(self, other: Other) -> $type {
                std::ops::$trait::$method(self.clone(), other)
            }
        }

        impl<Other: $crate::Operand<$type>, $($generic)*> std::ops::$assign_trait<Other> for $type {
            fn $assign(&mut self, other: Other) {
                *self = std::ops::$trait::$method(&*self, other);
            }
        }
    };
}

/// Implements Rust's binary operators with a literal on the left.
macro_rules! literal_operators {
    ($generics:tt $literal:ty, $type:ty: $($trait:ident $method:ident),*) => {$(
        literal_operators!(@one $generics $literal, $type, $type: $trait $method);
        literal_operators!(@one $generics $literal, $type, &$type: $trait $method);
    )*};
    (@one [$($generic:tt)*] $literal:ty, $type:ty, $right:ty: $trait:ident $method:ident) => {
        impl<$($generic)*> std::ops::$trait<$right> for $literal {
            type Output = $type;

            fn $method(self, right: $right) -> $type {
                let left: $type = $crate::Expr::wrap($crate::Operand::<$type>::into_term(self, right.0.sort()));
                std::ops::$trait::$method(left, right)
            }
        }
    };
}

macro_rules! unary_operator {
    ([$($generic:tt)*] $type:ty: $trait:ident $method:ident = $op:ident) => {
        impl<$($generic)*> std::ops::$trait for $type {
            type Output = $type;

            fn $method(self) -> $type {
                $crate::Expr::wrap($crate::Term::unary($crate::Op::$op, self.0))
            }
        }

        impl<$($generic)*> std::ops::$trait for &$type {
            type Output = $type;

            fn $method(self) -> $type {
                std::ops::$trait::$method(self.clone())
            }
        }
    };
}

use crate::{Op, Term};

/// What a Rust operator stands for: an [`Op`], or one with a rounding mode.
pub(super) trait Apply {
    fn apply(self, left: Term, right: Term) -> Term;
}

impl Apply for Op {
    #[inline]
    fn apply(self, left: Term, right: Term) -> Term {
        Term::binary(self, left, right)
    }
}

impl Apply for (Op, crate::Rounding) {
    fn apply(self, left: Term, right: Term) -> Term {
        Term::build(self.0, [self.1.into(), left, right])
    }
}
