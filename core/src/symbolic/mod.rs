//! Rust types that have a sort, and whose values go into terms and come out of models.

mod conversion;
mod lists;
mod options;
mod registry;
mod standard;
#[doc(hidden)]
pub mod support;

pub use lists::VecExpr;
pub use options::OptionExpr;
use support::{Parts, Piece, Shape};

use crate::{Expr, Result, Sorted, Value};

/// A Rust type with a sort of its own. Derive it for an enum or a struct, with the cargo feature `derive`.
///
/// | Type | Its expression |
/// |---|---|
/// | `bool` | [`Bool`](crate::Bool) |
/// | `u8`, `i32` and the other machine integers | [`BitVec`](crate::BitVec) of that width |
/// | `BigInt` | [`Int`](crate::Int) |
/// | `BigRational`, [`RealValue`](crate::RealValue) | [`Real`](crate::Real) |
/// | `f32`, `f64` | [`Float32`](crate::Float32), [`Float64`](crate::Float64) |
/// | `String`, [`StringValue`](crate::StringValue) | [`Str`](crate::Str) |
/// | `Box<T>`, `Rc<T>`, `Arc<T>` | That of `T` |
/// | `Option<T>`, `Vec<T>` | [`OptionExpr<T>`], [`VecExpr<T>`] |
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no sort",
    note = "a field may be a bool, a number, a String, a type with `#[derive(Symbolic)]`, or a Box, Option or Vec of one"
)]
pub trait Symbolic: Sized + 'static {
    /// The type of its expressions.
    type Expr: Sorted;

    #[doc(hidden)]
    fn shape() -> Shape;

    #[doc(hidden)]
    fn piece(&self) -> Piece<'_>;

    #[doc(hidden)]
    fn from_parts(parts: Parts) -> Result<Self>;

    /// The constant expression for this value.
    fn to_expr(&self) -> Self::Expr {
        Expr::wrap(conversion::term_of(self.piece()))
    }

    /// The Rust value for a `value` of its sort. A part that the Rust type cannot hold is an error.
    fn from_value(value: Value) -> Result<Self> {
        conversion::rust_value_of_its_sort(value)
    }
}
