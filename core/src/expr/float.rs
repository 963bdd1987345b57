use crate::{
    BitVec, Bits, Bool, DynBitVec, Expr, FloatFormat, FloatValue, Op, Operand, Real, Rounding, Sort, Sorted, Term,
    Width,
};

simple_handle! {
    /// A rounding mode that may be symbolic. A [`Rounding`] stands for a constant one.
    RoundingMode: RoundingMode, Rounding
}
crate::__handle!(@equality [] RoundingMode);

/// An IEEE 754 number with `E` exponent bits and `S` significand bits, the hidden one included.
///
/// `+`, `-`, `*` and `/` round to the nearest, ties to even, as Rust's do. [`Float::eq`] is
/// SMT-LIB's `=`, under which NaN equals itself and the zeros differ; [`Float::ieee_eq`] is Rust's.
///
/// ```
/// # use satisfiability_core::*;
/// let tenth = Float64::from(0.1);
/// assert_eq!(Model::new().eval_as::<f64>(&(&tenth + 0.2))?, 0.1 + 0.2);
/// assert_eq!(Model::new().eval_as::<f64>(&tenth.add_with(0.2, Rounding::TowardZero))?, 0.3);
/// # Ok::<(), Error>(())
/// ```
#[must_use]
pub struct Float<const E: u32, const S: u32>(Term);

/// The format of `f32`.
pub type Float32 = Float<8, 24>;

/// The format of `f64`.
pub type Float64 = Float<11, 53>;

crate::__handle!([const E: u32, const S: u32] Float<E, S>, FloatValue, |sort| *sort == Self::sort(), Float);
crate::__handle!(@equality [const E: u32, const S: u32] Float<E, S>);
impl<const E: u32, const S: u32> ndarray::ScalarOperand for Float<E, S> {}

impl<const E: u32, const S: u32> Sorted for Float<E, S> {
    fn sort() -> Sort {
        Sort::Float(Self::FORMAT)
    }
}

impl<const E: u32, const S: u32> Operand<Float<E, S>> for FloatValue {
    fn into_term(self, _: &Sort) -> Term {
        self.into()
    }
}

/// The value must have this format, or the result is [invalid](Term#invalid-terms).
impl<const E: u32, const S: u32> From<FloatValue> for Float<E, S> {
    fn from(value: FloatValue) -> Self {
        Self(Term::or_invalid(Self::from_term(value.into())))
    }
}

fn rounded<R: Expr, const N: usize>(op: Op, mode: impl Operand<RoundingMode>, operands: [Term; N]) -> R {
    R::wrap(Term::build(op, [mode.into_term(&Sort::RoundingMode)].into_iter().chain(operands)))
}

macro_rules! rounding_methods {
    ($($(#[$doc:meta])* $name:ident($($operand:ident),*) = $op:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(&self, $($operand: impl Operand<Self>,)* mode: impl Operand<RoundingMode>) -> Self {
            rounded(Op::$op, mode, [self.0.clone(), $($operand.into_term(self.0.sort())),*])
        }
    )*};
}

impl<const E: u32, const S: u32> Float<E, S> {
    const FORMAT: FloatFormat = {
        assert!(
            E >= 2 && E <= crate::limits::EXPONENT_BITS && S >= 2 && S <= crate::limits::WIDTH - E,
            "no such floating-point format"
        );
        FloatFormat { exponent: E, significand: S }
    };

    /// Not a number.
    pub fn nan() -> Self {
        Self(FloatValue::nan(Self::FORMAT).into())
    }

    /// Positive infinity.
    pub fn infinity() -> Self {
        Self(FloatValue::infinity(Self::FORMAT, false).into())
    }

    /// Positive zero.
    pub fn zero() -> Self {
        Self(FloatValue::zero(Self::FORMAT, false).into())
    }

    /// The number that `E + S` bits encode.
    #[doc(alias = "to_fp")]
    pub fn from_bits(bits: &Bits<impl Width>) -> Self {
        Self(Term::unary(Op::FpFromBits(E, S), bits.term().clone()))
    }

    /// The `E + S` bits that encode it. For NaN they are those of the quiet one with no sign and no payload.
    #[doc(alias("fp.to_bits", "fp.to_ieee_bv", "to_ieee_bv"))]
    pub fn to_bits(&self) -> DynBitVec {
        Expr::wrap(Term::unary(Op::FpToBits, self.0.clone()))
    }

    /// The number from its sign, biased exponent, and `S - 1` bits of significand.
    #[doc(alias = "fp")]
    pub fn from_fields(sign: &BitVec<1>, exponent: &BitVec<E>, fraction: &Bits<impl Width>) -> Self {
        Self::wrap(Term::or_invalid(Self::from_term(Term::build(
            Op::Fp,
            [sign.term(), exponent.term(), fraction.term()].map(Term::clone),
        ))))
    }

    /// A real, rounded.
    #[doc(alias = "to_fp")]
    pub fn from_real(real: impl Operand<Real>, mode: impl Operand<RoundingMode>) -> Self {
        rounded(Op::FpFromReal(E, S), mode, [real.into_term(&Sort::Real)])
    }

    /// A two's complement number, rounded.
    #[doc(alias = "to_fp")]
    pub fn from_signed(bits: &Bits<impl Width>, mode: impl Operand<RoundingMode>) -> Self {
        rounded(Op::FpFromSbv(E, S), mode, [bits.term().clone()])
    }

    /// An unsigned number, rounded.
    #[doc(alias = "to_fp_unsigned")]
    pub fn from_unsigned(bits: &Bits<impl Width>, mode: impl Operand<RoundingMode>) -> Self {
        rounded(Op::FpFromUbv(E, S), mode, [bits.term().clone()])
    }

    /// The number in another format.
    #[doc(alias = "to_fp")]
    pub fn convert<const E2: u32, const S2: u32>(&self, mode: impl Operand<RoundingMode>) -> Float<E2, S2> {
        rounded(Op::FpFromFp(E2, S2), mode, [self.0.clone()])
    }

    /// The number rounded to an unsigned integer; unspecified if it is out of range.
    #[doc(alias = "fp.to_ubv")]
    pub fn to_unsigned<const N: u32>(&self, mode: impl Operand<RoundingMode>) -> BitVec<N> {
        rounded(Op::FpToUbv(N), mode, [self.0.clone()])
    }

    /// The number rounded to a signed integer; unspecified if it is out of range.
    #[doc(alias = "fp.to_sbv")]
    pub fn to_signed<const N: u32>(&self, mode: impl Operand<RoundingMode>) -> BitVec<N> {
        rounded(Op::FpToSbv(N), mode, [self.0.clone()])
    }

    rounding_methods! {
        /// The sum, rounded by `mode`.
        #[doc(alias = "fp.add")]
        add_with(other) = FpAdd;
        /// The difference, rounded by `mode`.
        #[doc(alias = "fp.sub")]
        sub_with(other) = FpSub;
        /// The product, rounded by `mode`.
        #[doc(alias = "fp.mul")]
        mul_with(other) = FpMul;
        /// The quotient, rounded by `mode`.
        #[doc(alias = "fp.div")]
        div_with(other) = FpDiv;
        /// `self * factor + addend`, rounded once.
        #[doc(alias = "fp.fma")]
        mul_add(factor, addend) = FpFma;
        /// The square root.
        #[doc(alias = "fp.sqrt")]
        sqrt() = FpSqrt;
        /// The number rounded to a whole one.
        #[doc(alias = "fp.roundToIntegral")]
        round() = FpRoundToIntegral;
    }

    methods! {
        /// The magnitude.
        #[doc(alias = "fp.abs")]
        abs() -> Self = FpAbs;
        /// IEEE's remainder, which unlike Rust's `%` takes the nearest whole quotient.
        #[doc(alias = "fp.rem")]
        ieee_rem(divisor: Self) -> Self = FpRem;
        /// The lesser, ignoring a NaN. Of unlike zeros it may be either.
        #[doc(alias = "fp.min")]
        min(other: Self) -> Self = FpMin;
        /// The greater, ignoring a NaN. Of unlike zeros it may be either.
        #[doc(alias = "fp.max")]
        max(other: Self) -> Self = FpMax;
        /// IEEE's equality: false for NaN, and true for the two zeros.
        #[doc(alias("fp.eq", "eq_fpa"))]
        ieee_eq(other: Self) -> Bool = FpEq;
        /// `<`; false for NaN.
        #[doc(alias = "fp.lt")]
        lt(other: Self) -> Bool = FpLt;
        /// `≤`; false for NaN.
        #[doc(alias = "fp.leq")]
        le(other: Self) -> Bool = FpLe;
        /// `>`; false for NaN.
        #[doc(alias = "fp.gt")]
        gt(other: Self) -> Bool = FpGt;
        /// `≥`; false for NaN.
        #[doc(alias = "fp.geq")]
        ge(other: Self) -> Bool = FpGe;
        /// Whether it is finite, and neither zero nor subnormal.
        #[doc(alias = "fp.isNormal")]
        is_normal() -> Bool = FpIsNormal;
        /// Whether it is subnormal.
        #[doc(alias = "fp.isSubnormal")]
        is_subnormal() -> Bool = FpIsSubnormal;
        /// Whether it is either zero.
        #[doc(alias = "fp.isZero")]
        is_zero() -> Bool = FpIsZero;
        /// Whether it is either infinity.
        #[doc(alias = "fp.isInfinite")]
        is_infinite() -> Bool = FpIsInfinite;
        /// Whether it is NaN.
        #[doc(alias = "fp.isNaN")]
        is_nan() -> Bool = FpIsNan;
        /// Whether its sign is minus; false for NaN.
        #[doc(alias = "fp.isNegative")]
        is_negative() -> Bool = FpIsNegative;
        /// Whether its sign is plus; false for NaN.
        #[doc(alias = "fp.isPositive")]
        is_positive() -> Bool = FpIsPositive;
        /// The exact value; unspecified for NaN and the infinities.
        #[doc(alias = "fp.to_real")]
        to_real() -> Real = FpToReal;
    }
}

unary_operator!([const E: u32, const S: u32] Float<E, S>: Neg neg = FpNeg);
binary_operators! { [const E: u32, const S: u32] Float<E, S>:
    Add add, AddAssign add_assign = (Op::FpAdd, Rounding::NearestEven);
    Sub sub, SubAssign sub_assign = (Op::FpSub, Rounding::NearestEven);
    Mul mul, MulAssign mul_assign = (Op::FpMul, Rounding::NearestEven);
    Div div, DivAssign div_assign = (Op::FpDiv, Rounding::NearestEven);
}
literal_operators!([] f32, Float32: Add add, Sub sub, Mul mul, Div div);
literal_operators!([] f64, Float64: Add add, Sub sub, Mul mul, Div div);
