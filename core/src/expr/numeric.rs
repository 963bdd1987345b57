//! Integers and reals, and the promotion of Bool to Int to Real.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Bool, DynBitVec, Error, Expr, IntLiteral, Op, Operand, RealValue, Result, Sort, Term};

simple_handle! {
    /// An integer expression, with no bound and no overflow.
    ///
    /// `/` is real division and gives a [`Real`]. For whole quotients use [`Int::div_euclid`] and
    /// [`Int::rem_euclid`], which are SMT-LIB's `div` and `mod`.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let (x, p) = (Int::var("x"), Bool::var("p"));
    /// assert_eq!((2 * &x + &p).le(7).to_string(), "(<= (+ (* 2 x) (ite p 1 0)) 7)");
    /// assert_eq!((Int::from(1) + 2.5).to_string(), "(/ 7.0 2.0)");
    /// ```
    Int: Int, BigInt
}

simple_handle! {
    /// A real expression. An `f64` operand stands for its shortest decimal, so `0.1` is 1/10.
    Real: Real, RealValue
}

/// Anything that can take part in arithmetic: a [`Bool`], [`Int`] or [`Real`], a reference to one,
/// or a number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a Bool, Int, Real or number",
    note = "a bit-vector converts with `to_unsigned_int` or `to_signed_int`"
)]
pub trait Numeric {
    /// The type of a sum of such: [`Real`] for reals, else [`Int`].
    type Sum: Expr + From<i32>;

    #[doc(hidden)]
    fn into_number(self) -> Term;
}

/// A [`Numeric`] that is never a fraction.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a Bool, Int or integer")]
pub trait Integral: Numeric {}

impl<T: IntLiteral> Numeric for T {
    type Sum = Int;

    fn into_number(self) -> Term {
        self.into_integer().into()
    }
}

impl<T: IntLiteral> Integral for T {}
impl Integral for Int {}
impl Integral for &Int {}
impl Integral for Bool {}
impl Integral for &Bool {}

macro_rules! numerics {
    ($($type:ty: $sum:ty = $convert:expr;)*) => {$(
        impl Numeric for $type {
            type Sum = $sum;

            fn into_number(self) -> Term {
                $convert(self)
            }
        }

        impl Numeric for &$type {
            type Sum = $sum;

            fn into_number(self) -> Term {
                self.to_owned().into_number()
            }
        }
    )*};
}

numerics! {
    Bool: Int = |formula: Bool| formula.ite(1, 0).0;
    Int: Int = Term::from;
    Real: Real = Term::from;
    f64: Real = |value| Term::or_invalid(RealValue::try_from(value));
    BigRational: Real = Term::from;
}

/// Applies `op`, promoting an Int operand if the other is a Real or `op` needs one.
fn promoted<R: Expr>(op: Op, left: impl Numeric, right: impl Numeric) -> R {
    let (left, right) = (left.into_number(), right.into_number());
    R::wrap(if op != Op::Div && left.sort() == right.sort() {
        Term::binary(op, left, right)
    } else {
        Term::binary(op, left.coerce(Some(&Sort::Real)), right.coerce(Some(&Sort::Real)))
    })
}

macro_rules! shared_by_int_and_real {
    ($($type:ident),*) => {$(
        #[allow(clippy::should_implement_trait)]
        impl $type {
            shared_by_int_and_real!(@compare eq Eq "=", lt Lt "<", le Le "<=", gt Gt ">", ge Ge ">=");

            /// The formula `self ≠ other`.
            pub fn ne(&self, other: impl Numeric) -> Bool {
                !self.eq(other)
            }

            /// The formula `low ≤ self ≤ high`.
            pub fn between(&self, low: impl Numeric, high: impl Numeric) -> Bool {
                self.ge(low) & self.le(high)
            }

            /// The magnitude.
            pub fn abs(&self) -> Self {
                Self(Term::unary(Op::Abs, self.0.clone()))
            }

            /// The product of `exponent` copies; 1 for none, even of zero.
            #[doc(alias = "^")]
            pub fn pow(&self, exponent: u32) -> Self {
                Self(Term::unary(Op::Pow(exponent), self.0.clone()))
            }

            /// The lesser of the two.
            pub fn min(&self, other: impl Operand<Self>) -> Self {
                let other = Self(other.into_term(self.0.sort()));
                self.le(&other).ite(self, other)
            }

            /// The greater of the two.
            pub fn max(&self, other: impl Operand<Self>) -> Self {
                let other = Self(other.into_term(self.0.sort()));
                self.ge(&other).ite(self, other)
            }
        }

        impl<T: IntLiteral> Operand<$type> for T {
            fn into_term(self, _: &Sort) -> Term {
                $type::from(self).0
            }
        }

        impl<T: IntLiteral> From<T> for $type {
            fn from(n: T) -> Self {
                Self(n.into_number().coerce(Some(&Sort::$type)))
            }
        }

        impl ndarray::ScalarOperand for $type {}
        unary_operator!([] $type: Neg neg = Neg);
    )*};
    (@compare $($name:ident $op:ident $symbol:literal),*) => {$(
        #[doc = concat!("The formula `self ", $symbol, " other`.")]
        #[doc(alias = $symbol)]
        pub fn $name(&self, other: impl Numeric) -> Bool {
            promoted(Op::$op, self, other)
        }
    )*};
}
shared_by_int_and_real!(Int, Real);

impl Int {
    methods! {
        /// SMT-LIB's `div`: the quotient that leaves a remainder of at least 0. Unspecified for 0.
        #[doc(alias = "div")]
        div_euclid(divisor: Int) -> Int = IntDiv;
        /// SMT-LIB's `mod`: the remainder from 0 up to the divisor's magnitude. Unspecified for 0.
        #[doc(alias("mod", "modulo"))]
        rem_euclid(divisor: Int) -> Int = Mod;
        /// The same number as a real.
        to_real() -> Real = ToReal;
        /// The decimal digits, or the empty string if negative.
        #[doc(alias = "str.from_int")]
        to_decimal() -> crate::Str = StrFromInt;
        /// The string of this one code point, or the empty string if there is none such.
        #[doc(alias = "str.from_code")]
        to_char() -> crate::Str = StrFromCode;
    }

    /// Whether this is a multiple of `divisor`, which must be positive.
    #[doc(alias = "divisible")]
    pub fn is_divisible_by(&self, divisor: u32) -> Bool {
        Bool::wrap(Term::unary(Op::Divisible(divisor), self.0.clone()))
    }

    /// The low `width` bits, in two's complement. [`Bits::fixed`](crate::Bits::fixed) types the width.
    #[doc(alias("int_to_bv", "int2bv"))]
    pub fn to_bits(&self, width: u32) -> DynBitVec {
        DynBitVec::wrap(Term::unary(Op::IntToBv(width), self.0.clone()))
    }
}

impl Real {
    methods! {
        /// SMT-LIB's `to_int`: the greatest integer that is no greater.
        #[doc(alias = "to_int")]
        floor() -> Int = ToInt;
        /// Whether this is a whole number.
        is_int() -> Bool = IsInt;
    }
}

impl From<Bool> for Int {
    fn from(formula: Bool) -> Self {
        Self(formula.into_number())
    }
}

impl From<&Bool> for Int {
    fn from(formula: &Bool) -> Self {
        Self(formula.into_number())
    }
}

impl From<Int> for Real {
    fn from(integer: Int) -> Self {
        integer.to_real()
    }
}

/// See [`RealValue`]'s conversion, which refuses NaN and the infinities.
impl TryFrom<f64> for Real {
    type Error = Error;
    fn try_from(value: f64) -> Result<Self> {
        RealValue::try_from(value).map(Self::from)
    }
}

impl Operand<Real> for f64 {
    fn into_term(self, _: &Sort) -> Term {
        self.into_number()
    }
}

/// Each row implements `+`, `-`, `*` and `/` for one pair of operand types.
///
/// One implementation must match an unsuffixed literal, or the type of the result could not be
/// inferred. Hence the blanket rows on the right, and the one integer type on the left.
macro_rules! arithmetic {
    ($($generics:tt $left:ty, $right:ty => $result:ty;)*) => {$(
        arithmetic!(@one $generics $left, $right => $result, Add add);
        arithmetic!(@one $generics $left, $right => $result, Sub sub);
        arithmetic!(@one $generics $left, $right => $result, Mul mul);
        arithmetic!(@one $generics $left, $right => Real, Div div);
    )*};
    (@one [$($generic:tt)*] $left:ty, $right:ty => $result:ty, $op:ident $method:ident) => {
        impl<$($generic)*> $op<$right> for $left {
            type Output = $result;

            fn $method(self, right: $right) -> $result {
                promoted(Op::$op, self, right)
            }
        }
    };
}

macro_rules! integral_arithmetic {
    ($($type:ty),*) => {$(
        arithmetic! {
            [T: Integral] $type, T => Int;
            [] $type, Real => Real;
            [] $type, &Real => Real;
            [] $type, f64 => Real;
            [] $type, BigRational => Real;
            [] i64, $type => Int;
            [] BigInt, $type => Int;
            [] f64, $type => Real;
        }
    )*};
}
integral_arithmetic!(Int, &Int, Bool, &Bool);

arithmetic! {
    [T: Numeric] Real, T => Real;
    [T: Numeric] &Real, T => Real;
    [] i64, Real => Real;
    [] i64, &Real => Real;
    [] f64, Real => Real;
    [] f64, &Real => Real;
    [] BigRational, Real => Real;
    [] BigRational, &Real => Real;
}

macro_rules! assignments {
    ($($type:ty, $bound:ident: $($trait:ident $method:ident $op:ident),*;)*) => {$($(
        impl<T: $bound> $trait<T> for $type {
            fn $method(&mut self, other: T) {
                *self = promoted(Op::$op, &*self, other);
            }
        }
    )*)*};
}

assignments! {
    Int, Integral: AddAssign add_assign Add, SubAssign sub_assign Sub, MulAssign mul_assign Mul;
    Real, Numeric: AddAssign add_assign Add, SubAssign sub_assign Sub, MulAssign mul_assign Mul, DivAssign div_assign Div;
}
