//! What may stand where an expression is expected.

use num_bigint::{BigInt, BigUint};

use crate::{Expr, Sort, Term};

/// An `E`, a reference to one, or a literal or model value of its sort.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for `{E}`",
    label = "expected `{E}`, a reference to one, or a literal of its sort",
    note = "sorts and widths must match; convert with a method such as `to_real`, `zero_extend_to`, `ite`, or `fixed` for a `DynBitVec`"
)]
pub trait Operand<E> {
    /// A literal with no width of its own takes that of `beside`.
    #[doc(hidden)]
    fn into_term(self, beside: &Sort) -> Term;
}

impl<E: Expr> Operand<E> for E {
    #[inline]
    fn into_term(self, _: &Sort) -> Term {
        self.into()
    }
}

impl<E: Expr> Operand<E> for &E {
    #[inline]
    fn into_term(self, _: &Sort) -> Term {
        self.term().clone()
    }
}

/// A Rust integer of any type.
pub trait IntLiteral {
    #[doc(hidden)]
    fn into_integer(self) -> BigInt;
}

macro_rules! integer_literals {
    ($($type:ty),*) => {$(
        impl IntLiteral for $type {
            fn into_integer(self) -> BigInt {
                self.into()
            }
        }

        impl IntLiteral for &$type {
            fn into_integer(self) -> BigInt {
                self.to_owned().into()
            }
        }
    )*};
}
integer_literals!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigUint);

/// Lets values of the listed types stand for a handle.
macro_rules! value_operands {
    ($($handle:ty: $value:ty => $convert:expr;)*) => {$(
        impl Operand<$handle> for $value {
            fn into_term(self, _: &Sort) -> Term {
                $convert(self)
            }
        }

        impl From<$value> for $handle {
            fn from(value: $value) -> Self {
                Expr::wrap($convert(value))
            }
        }
    )*};
}

fn text(text: impl AsRef<str>) -> Term {
    Term::or_invalid(text.as_ref().parse::<crate::StringValue>())
}

value_operands! {
    crate::Bool: bool => Term::from;
    crate::Real: crate::RealValue => Term::from;
    crate::Real: num_rational::BigRational => Term::from;
    crate::RoundingMode: crate::Rounding => Term::from;
    crate::Float32: f32 => |value| Term::from(crate::FloatValue::from(value));
    crate::Float64: f64 => |value| Term::from(crate::FloatValue::from(value));
    crate::Str: crate::StringValue => Term::from;
    crate::Str: &str => text;
    crate::Str: String => text;
    crate::Str: &String => text;
    crate::Str: char => |character| text(String::from(character));
    crate::Regex: &str => |literal| Term::unary(crate::Op::StrToRe, text(literal));
}
