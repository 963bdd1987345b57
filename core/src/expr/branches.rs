//! Which two things may be the branches of an `ite`, and what type that has.
//!
//! A handle beside any operand of its own type is written by `__handle!`. The pairs here have a literal
//! first, or an Int beside a Real.

use num_rational::BigRational;

use crate::{BitVecValue, Bits, Bool, DynBitVec, Expr, Float32, Float64, Int, IntLiteral, Numeric, Operand, Real};
use crate::{Rounding, RoundingMode, Sort, Str, StringValue, Term, Width};

/// The two branches of an [`ite`](crate::Bool::ite): expressions or literals of one sort, or an Int and a Real.
///
/// Two integer literals give an [`Int`]. For another type, use [`Bool::ite_as`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` and `{Other}` cannot be the branches of one `ite`",
    label = "both need the same sort"
)]
pub trait Branches<Other> {
    /// The type of the `ite`.
    type Output: Expr;

    #[doc(hidden)]
    fn into_terms(self, other: Other) -> [Term; 2];
}

impl<A: IntLiteral, B: IntLiteral> Branches<B> for A {
    type Output = Int;

    fn into_terms(self, other: B) -> [Term; 2] {
        [self.into_integer().into(), other.into_integer().into()]
    }
}

impl<B: Operand<Term>> Branches<B> for Term {
    type Output = Term;

    fn into_terms(self, other: B) -> [Term; 2] {
        [self, other.into_term(&Sort::Bool)]
    }
}

impl<B: Operand<Term>> Branches<B> for &Term {
    type Output = Term;

    fn into_terms(self, other: B) -> [Term; 2] {
        self.clone().into_terms(other)
    }
}

/// A literal that takes its type from the handle after it.
macro_rules! literal_before_handle {
    ($($generics:tt $literal:ty, $handle:ty;)*) => {$(
        literal_before_handle!(@one $generics $literal, $handle, $handle);
        literal_before_handle!(@one $generics $literal, $handle, &$handle);
    )*};
    (@one [$($generic:tt)*] $literal:ty, $handle:ty, $second:ty) => {
        impl<$($generic)*> Branches<$second> for $literal {
            type Output = $handle;

            fn into_terms(self, other: $second) -> [Term; 2] {
                let [second, first] = Branches::into_terms(other, self);
                [first, second]
            }
        }
    };
}

literal_before_handle! {
    [Literal: IntLiteral] Literal, Int;
    [Literal: IntLiteral] Literal, Real;
    [Literal: IntLiteral, W: Width] Literal, Bits<W>;
    [W: Width] BitVecValue, Bits<W>;
    [] f64, Real;
    [] f64, Float64;
    [] BigRational, Real;
}

/// A literal that has one type, before any operand of that.
macro_rules! literal_of_one_type {
    ($($handle:ty: $($literal:ty),*;)*) => {$($(
        impl<Other: Operand<$handle>> Branches<Other> for $literal {
            type Output = $handle;

            fn into_terms(self, other: Other) -> [Term; 2] {
                <$handle>::from(self).into_terms(other)
            }
        }
    )*)*};
}

literal_of_one_type! {
    Bool: bool;
    Str: &str, String, &String, char, StringValue;
    Float32: f32;
    RoundingMode: Rounding;
}

impl Branches<BitVecValue> for BitVecValue {
    type Output = DynBitVec;

    fn into_terms(self, other: BitVecValue) -> [Term; 2] {
        [self.into(), other.into()]
    }
}

fn as_real(number: impl Numeric) -> Term {
    number.into_number().coerce(Some(&Sort::Real))
}

/// Pairs of numbers that become a Real.
macro_rules! promoted {
    ($([$($generic:tt)*] $first:ty, $second:ty;)*) => {$(
        impl<$($generic)*> Branches<$second> for $first {
            type Output = Real;

            fn into_terms(self, other: $second) -> [Term; 2] {
                [as_real(self), as_real(other)]
            }
        }
    )*};
}

macro_rules! int_beside {
    ($($real:ty),*) => {$(
        promoted! {
            [] Int, $real;
            [] &Int, $real;
            [] $real, Int;
            [] $real, &Int;
        }
    )*};
}
int_beside!(Real, &Real, f64, BigRational);

promoted! {
    [] f64, f64;
    [] BigRational, BigRational;
    [Literal: IntLiteral] Literal, f64;
    [Literal: IntLiteral] f64, Literal;
}
