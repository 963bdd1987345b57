//! What `#[derive(Symbolic)]` writes its code with. It is no part of the public API.

use std::any::{Any, TypeId, type_name};
use std::fmt;

use super::Symbolic;
use super::registry::declared;
use crate::{Bool, Branches, Constructor, Error, Expr, Int, Op, Operand, Result, Sort, Sorted, Term, Value};

/// What a Rust type is in a solver.
#[derive(Debug)]
pub enum Shape {
    Plain(Sort),
    Datatype(Described),
}

/// A datatype's variants come from a function, so that one can refer to itself.
#[derive(Clone, Copy, Debug)]
pub struct Described {
    pub(super) id: TypeId,
    pub(super) rust_name: &'static str,
    pub(super) variants: fn() -> Vec<Variant>,
}

impl Shape {
    pub fn datatype<T: 'static>(variants: fn() -> Vec<Variant>) -> Self {
        Self::Datatype(Described { id: TypeId::of::<T>(), rust_name: type_name::<T>(), variants })
    }
}

#[derive(Debug)]
pub struct Variant {
    pub name: &'static str,
    pub fields: Vec<RustField>,
}

/// A field's name, and its type with all that is static about it taken away.
#[derive(Clone, Copy, Debug)]
pub struct RustField {
    pub(super) name: &'static str,
    pub(super) shape: fn() -> Shape,
    pub(super) build: fn(Parts) -> Result<Box<dyn Any>>,
}

impl RustField {
    pub fn of<T: Symbolic>(name: &'static str) -> Self {
        Self { name, shape: T::shape, build: |parts| Ok(Box::new(T::from_parts(parts)?)) }
    }
}

/// The top of a Rust value. The rest is taken apart only when its turn comes, which takes no stack.
pub enum Piece<'a> {
    Term(Term),
    Constructed(Constructor, Vec<Piece<'a>>),
    Later(Box<dyn FnOnce() -> Piece<'a> + 'a>),
}

impl<'a> Piece<'a> {
    pub fn constructed<T: Symbolic>(variant: usize, fields: Vec<Self>) -> Self {
        Self::Constructed(constructor::<T>(variant), fields)
    }

    pub fn later(field: &'a impl Symbolic) -> Self {
        Self::Later(Box::new(|| field.piece()))
    }

    pub fn integer(field: impl Into<Int>) -> Self {
        Self::Term(field.into().into())
    }
}

impl fmt::Debug for Piece<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Piece").finish_non_exhaustive()
    }
}

/// A value, and the Rust values of its fields if it has any.
#[derive(Debug)]
pub struct Parts {
    pub(super) value: Value,
    pub(super) fields: std::vec::IntoIter<Box<dyn Any>>,
}

impl Parts {
    pub fn variant(&self) -> usize {
        match &self.value {
            Value::Datatype(value) => value.constructor().index(),
            _ => unreachable!("the value has the sort of a datatype"),
        }
    }

    pub fn take<T: Symbolic>(&mut self) -> T {
        let field = self.fields.next().and_then(|field| field.downcast().ok());
        *field.unwrap_or_else(|| unreachable!("the fields are built as their variant describes them"))
    }
}

/// A machine integer in a field that has `#[smt(int)]`.
#[derive(Debug)]
pub struct AsInt<T>(pub T);

impl<T: Clone + Into<Int> + TryFrom<Value, Error = Error> + 'static> Symbolic for AsInt<T> {
    type Expr = Int;

    fn shape() -> Shape {
        Shape::Plain(Sort::Int)
    }

    fn piece(&self) -> Piece<'_> {
        Piece::integer(self.0.clone())
    }

    fn from_parts(parts: Parts) -> Result<Self> {
        parts.value.try_into().map(Self)
    }
}

pub fn sort_of<T: Symbolic>() -> Sort {
    super::registry::sort_of(T::shape())
}

fn constructor<T: Symbolic>(variant: usize) -> Constructor {
    match T::shape() {
        Shape::Datatype(described) => declared(described).constructors[variant].clone(),
        Shape::Plain(_) => unreachable!("only a datatype has variants"),
    }
}

pub fn operand<E: Sorted>(operand: impl Operand<E>) -> Term {
    E::of(operand).into()
}

pub fn construct<T: Symbolic>(variant: usize, fields: impl IntoIterator<Item = Term>) -> T::Expr {
    Expr::wrap(Term::build(Op::Construct(constructor::<T>(variant)), fields))
}

pub fn test<T: Symbolic>(value: &Term, variant: usize) -> Bool {
    Bool::wrap(Term::unary(Op::Is(constructor::<T>(variant)), value.clone()))
}

pub fn select<T: Symbolic, E: Expr>(value: &Term, variant: usize, position: usize) -> E {
    let field = constructor::<T>(variant).fields().nth(position);
    let field = field.unwrap_or_else(|| unreachable!("the derived code names only fields that there are"));
    E::wrap(Term::unary(Op::Field(field), value.clone()))
}

/// The struct `value` with `replacement` for its field at `position`.
pub fn update<T: Symbolic>(value: &Term, position: usize, replacement: Term) -> T::Expr {
    let select = |field| Term::unary(Op::Field(field), value.clone());
    let mut fields: Vec<Term> = constructor::<T>(0).fields().map(select).collect();
    fields[position] = replacement;
    construct::<T>(0, fields)
}

/// What an arm of `cases` may give: an expression, or a literal that tells its sort.
pub trait Arm: Branches<Self> + Operand<Self::Output> + Sized {}

impl<R: Branches<R> + Operand<R::Output>> Arm for R {}

/// The one of `arms` that is for the variant of `value`.
pub fn cases<T: Symbolic, R: Arm>(value: &Term, arms: Vec<R>) -> R::Output {
    let arm = |(variant, arm): (usize, R)| (Some(constructor::<T>(variant)), arm.into_term(&Sort::Bool));
    Expr::wrap(Term::or_invalid(Term::cases(value, arms.into_iter().enumerate().map(arm).collect())))
}

/// Ties the expression type of a datatype to its Rust type.
#[doc(hidden)]
#[macro_export]
macro_rules! __symbolic_handle {
    ([$($generic:tt)*] $handle:ty, $rust:ty) => {
        $crate::__handle!(
            [$($generic)*] $handle,
            $rust,
            |sort| *sort == <Self as $crate::Sorted>::sort(),
            |term| Self(term, ::std::marker::PhantomData)
        );
        $crate::__handle!(@equality [$($generic)*] $handle);

        impl<$($generic)*> $crate::Sorted for $handle {
            fn sort() -> $crate::Sort {
                $crate::__derive::sort_of::<$rust>()
            }
        }

        impl<$($generic)*> ::std::convert::TryFrom<$crate::Value> for $rust {
            type Error = $crate::Error;

            fn try_from(value: $crate::Value) -> ::std::result::Result<Self, $crate::Error> {
                <Self as $crate::Symbolic>::from_value(value)
            }
        }

        impl<$($generic)*> ::std::convert::From<$rust> for $handle {
            fn from(value: $rust) -> Self {
                $crate::Symbolic::to_expr(&value)
            }
        }

        impl<$($generic)*> $crate::Operand<$handle> for $rust {
            fn into_term(self, _: &$crate::Sort) -> $crate::Term {
                <$rust as $crate::Symbolic>::to_expr(&self).0
            }
        }

        impl<$($generic)*> $crate::Operand<$handle> for &$rust {
            fn into_term(self, _: &$crate::Sort) -> $crate::Term {
                <$rust as $crate::Symbolic>::to_expr(self).0
            }
        }

        impl<__Other: $crate::Operand<$handle>, $($generic)*> $crate::Branches<__Other> for $rust {
            type Output = $handle;

            fn into_terms(self, other: __Other) -> [$crate::Term; 2] {
                $crate::Branches::into_terms(<$rust as $crate::Symbolic>::to_expr(&self), other)
            }
        }
    };
}
