//! The sorts of Rust's own numbers, strings and pointers.

use std::rc::Rc;
use std::sync::Arc;

use super::Symbolic;
use super::support::{Parts, Piece, Shape};
use crate::{
    BigInt, BigRational, BitVec, Bool, Float32, Float64, Int, Real, RealValue, Result, Sorted, Str, StringValue,
};

macro_rules! plain {
    ($($type:ty: $expression:ty;)*) => {$(
        impl Symbolic for $type {
            type Expr = $expression;

            fn shape() -> Shape {
                Shape::Plain(<$expression>::sort())
            }

            fn piece(&self) -> Piece<'_> {
                Piece::Term(<$expression>::from(self.to_owned()).into())
            }

            fn from_parts(parts: Parts) -> Result<Self> {
                parts.value.try_into()
            }
        }
    )*};
}

plain! {
    bool: Bool;
    BigInt: Int;
    BigRational: Real;
    RealValue: Real;
    f32: Float32;
    f64: Float64;
    String: Str;
    StringValue: Str;
}

macro_rules! machine_integers {
    ($($type:ty),*) => {
        plain! { $($type: BitVec<{ <$type>::BITS }>;)* }
    };
}
machine_integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        impl<T: Symbolic> Symbolic for $pointer<T> {
            type Expr = T::Expr;

            fn shape() -> Shape {
                T::shape()
            }

            fn piece(&self) -> Piece<'_> {
                T::piece(self)
            }

            fn from_parts(parts: Parts) -> Result<Self> {
                T::from_parts(parts).map(Self::new)
            }
        }
    )*};
}
pointers!(Box, Rc, Arc);
