use std::marker::PhantomData;

use crate::op::bits::rotated;
use crate::{BitVecValue, Bool, Error, Expr, Int, IntLiteral, Op, Operand, Sort, Sorted, Term};

/// A bit-vector expression. Use it as [`BitVec<N>`](BitVec) or [`DynBitVec`].
///
/// `+`, `-`, `*`, `&`, `|`, `^`, `!` and `<<` are as for Rust's wrapping integers. Whatever
/// depends on the sign is a method that says which it means, so there is no `/`, `%` or `>>`.
/// An integer operand must fit the width, as a signed or an unsigned number.
///
/// ```
/// # use satisfiability_core::*;
/// let x = BitVec::<8>::var("x");
/// assert_eq!((&x & (&x - 1)).ult(&x).to_string(), "(bvult (bvand x (bvsub x #x01)) x)");
///
/// let wide = DynBitVec::var("wide", 16);
/// let error = x.dynamic().eq(&wide).checked().unwrap_err().to_string();
/// assert!(error.contains("(_ BitVec 8) and (_ BitVec 16)"));
/// ```
#[must_use]
pub struct Bits<W: Width>(Term, PhantomData<W>);

/// A bit-vector whose width is in its type.
pub type BitVec<const N: u32> = Bits<Fixed<N>>;

/// A bit-vector whose width is known at run time. A mismatch gives an
/// [invalid term](Term#invalid-terms).
pub type DynBitVec = Bits<Dynamic>;

/// Where a bit-vector's width is kept: [`Fixed`] or [`Dynamic`].
pub trait Width: sealed::Known + Send + Sync + 'static {}

/// The width `N`, known at compile time.
#[derive(Clone, Copy, Debug)]
pub enum Fixed<const N: u32> {}

/// A width known at run time.
#[derive(Clone, Copy, Debug)]
pub enum Dynamic {}

mod sealed {
    pub trait Known {
        const BITS: Option<u32>;
    }
}

impl<const N: u32> Width for Fixed<N> {}
impl<const N: u32> sealed::Known for Fixed<N> {
    const BITS: Option<u32> = Some(N);
}

impl Width for Dynamic {}
impl sealed::Known for Dynamic {
    const BITS: Option<u32> = None;
}

crate::__handle!(
    [W: Width] Bits<W>,
    BitVecValue,
    |sort| sort.width().is_some_and(|width| W::BITS.is_none_or(|bits| bits == width)),
    |term| Bits(term, PhantomData)
);
crate::__handle!(@equality [W: Width] Bits<W>);
impl<W: Width> ndarray::ScalarOperand for Bits<W> {}

impl<const N: u32> Sorted for BitVec<N> {
    fn sort() -> Sort {
        const { assert!(N > 0, "a bit-vector has at least one bit") };
        Sort::BitVec(N)
    }
}

#[diagnostic::do_not_recommend]
impl<W: Width, T: IntLiteral> Operand<Bits<W>> for T {
    fn into_term(self, beside: &Sort) -> Term {
        Term::or_invalid(BitVecValue::new(self.into_integer(), W::BITS.or(beside.width()).unwrap_or(0)))
    }
}

impl<W: Width> Operand<Bits<W>> for BitVecValue {
    fn into_term(self, _: &Sort) -> Term {
        self.into()
    }
}

impl<W: Width> Operand<Bits<W>> for &BitVecValue {
    fn into_term(self, _: &Sort) -> Term {
        self.clone().into()
    }
}

/// The number must fit in `N` bits, signed or unsigned.
impl<const N: u32, T: IntLiteral> From<T> for BitVec<N> {
    fn from(value: T) -> Self {
        Self::wrap(Operand::<Self>::into_term(value, &Self::sort()))
    }
}

impl From<BitVecValue> for DynBitVec {
    fn from(value: BitVecValue) -> Self {
        Self::wrap(value.into())
    }
}

/// The value must have `N` bits, or the result is [invalid](Term#invalid-terms).
impl<const N: u32> From<BitVecValue> for BitVec<N> {
    fn from(value: BitVecValue) -> Self {
        DynBitVec::from(value).fixed()
    }
}

impl DynBitVec {
    /// The variable with this name and width.
    pub fn var(name: impl AsRef<str>, width: u32) -> Self {
        Self::wrap(Term::var(name.as_ref(), Sort::BitVec(width)))
    }

    /// A variable that differs from all others.
    pub fn fresh(prefix: impl AsRef<str>, width: u32) -> Self {
        Self::wrap(Term::fresh(prefix.as_ref(), Sort::BitVec(width)))
    }

    /// The constant `value`, which must fit in `width` bits, signed or unsigned.
    pub fn constant(value: impl IntLiteral, width: u32) -> Self {
        Self::wrap(Operand::<Self>::into_term(value, &Sort::BitVec(width)))
    }
}

impl<W: Width> Bits<W> {
    methods! {
        /// Unsigned division. Dividing by 0 gives all ones.
        #[doc(alias = "bvudiv")]
        udiv(divisor: Self) -> Self = BvUdiv;
        /// The unsigned remainder. Dividing by 0 gives `self`.
        #[doc(alias = "bvurem")]
        urem(divisor: Self) -> Self = BvUrem;
        /// Signed division, rounding toward zero. Dividing by 0 gives 1 if negative, else -1.
        #[doc(alias = "bvsdiv")]
        sdiv(divisor: Self) -> Self = BvSdiv;
        /// The signed remainder with the sign of `self`. Dividing by 0 gives `self`.
        #[doc(alias = "bvsrem")]
        srem(divisor: Self) -> Self = BvSrem;
        /// The signed remainder with the sign of `divisor`. Dividing by 0 gives `self`.
        #[doc(alias = "bvsmod")]
        smod(divisor: Self) -> Self = BvSmod;
        /// Shifts right, filling with zeros.
        #[doc(alias = "bvlshr")]
        lshr(distance: Self) -> Self = BvLshr;
        /// Shifts right, filling with the sign.
        #[doc(alias = "bvashr")]
        ashr(distance: Self) -> Self = BvAshr;
        /// `!(self & other)`.
        #[doc(alias = "bvnand")]
        nand(other: Self) -> Self = BvNand;
        /// `!(self | other)`.
        #[doc(alias = "bvnor")]
        nor(other: Self) -> Self = BvNor;
        /// `!(self ^ other)`.
        #[doc(alias = "bvxnor")]
        xnor(other: Self) -> Self = BvXnor;
        /// One bit that is set if the two are equal.
        #[doc(alias = "bvcomp")]
        comp(other: Self) -> BitVec<1> = BvComp;
        /// Unsigned `<`.
        #[doc(alias = "bvult")]
        ult(other: Self) -> Bool = BvUlt;
        /// Unsigned `≤`.
        #[doc(alias = "bvule")]
        ule(other: Self) -> Bool = BvUle;
        /// Unsigned `>`.
        #[doc(alias = "bvugt")]
        ugt(other: Self) -> Bool = BvUgt;
        /// Unsigned `≥`.
        #[doc(alias = "bvuge")]
        uge(other: Self) -> Bool = BvUge;
        /// Signed `<`.
        #[doc(alias = "bvslt")]
        slt(other: Self) -> Bool = BvSlt;
        /// Signed `≤`.
        #[doc(alias = "bvsle")]
        sle(other: Self) -> Bool = BvSle;
        /// Signed `>`.
        #[doc(alias = "bvsgt")]
        sgt(other: Self) -> Bool = BvSgt;
        /// Signed `≥`.
        #[doc(alias = "bvsge")]
        sge(other: Self) -> Bool = BvSge;
        /// Whether signed negation overflows.
        #[doc(alias = "bvnego")]
        neg_overflows() -> Bool = BvNegO;
        /// Whether the unsigned sum overflows.
        #[doc(alias = "bvuaddo")]
        uadd_overflows(other: Self) -> Bool = BvUaddO;
        /// Whether the signed sum overflows.
        #[doc(alias = "bvsaddo")]
        sadd_overflows(other: Self) -> Bool = BvSaddO;
        /// Whether the unsigned difference is below zero.
        #[doc(alias = "bvusubo")]
        usub_overflows(other: Self) -> Bool = BvUsubO;
        /// Whether the signed difference overflows.
        #[doc(alias = "bvssubo")]
        ssub_overflows(other: Self) -> Bool = BvSsubO;
        /// Whether the unsigned product overflows.
        #[doc(alias = "bvumulo")]
        umul_overflows(other: Self) -> Bool = BvUmulO;
        /// Whether the signed product overflows.
        #[doc(alias = "bvsmulo")]
        smul_overflows(other: Self) -> Bool = BvSmulO;
        /// Whether the signed quotient overflows. Dividing by 0 does not count.
        #[doc(alias = "bvsdivo")]
        sdiv_overflows(divisor: Self) -> Bool = BvSdivO;
        /// The unsigned value.
        #[doc(alias("ubv_to_int", "bv2nat"))]
        to_unsigned_int() -> Int = UbvToInt;
        /// The two's complement value.
        #[doc(alias = "sbv_to_int")]
        to_signed_int() -> Int = SbvToInt;
    }

    fn apply<R: Expr>(&self, op: Op) -> R {
        R::wrap(Term::unary(op, self.0.clone()))
    }

    /// The number of bits; 0 for an invalid term of run-time width.
    #[doc(alias = "get_size")]
    pub fn width(&self) -> u32 {
        W::BITS.or(self.0.sort().width()).unwrap_or(0)
    }

    /// Whether the bit at `position` is set, counting from the least significant.
    pub fn bit(&self, position: u32) -> Bool {
        self.apply::<BitVec<1>>(Op::Extract(position, position)).eq(1)
    }

    /// Rotates toward the most significant bit.
    pub fn rotate_left(&self, distance: u32) -> Self {
        self.apply(Op::RotateLeft(distance))
    }

    /// Rotates toward the least significant bit.
    pub fn rotate_right(&self, distance: u32) -> Self {
        self.apply(Op::RotateRight(distance))
    }

    /// [`Bits::rotate_left`] by a distance that may be symbolic. It is unsigned, and counts modulo the width.
    #[doc(alias = "bvrotl")]
    pub fn rotate_left_by(&self, distance: impl Operand<Self>) -> Self {
        Self::wrap(rotated(Op::RotateLeft, &self.0, &distance.into_term(self.0.sort())))
    }

    /// [`Bits::rotate_right`] by a distance that may be symbolic. It is unsigned, and counts modulo the width.
    #[doc(alias = "bvrotr")]
    pub fn rotate_right_by(&self, distance: impl Operand<Self>) -> Self {
        Self::wrap(rotated(Op::RotateRight, &self.0, &distance.into_term(self.0.sort())))
    }

    /// The bits from `high` down to `low`, both included.
    pub fn extract(&self, high: u32, low: u32) -> DynBitVec {
        self.apply(Op::Extract(high, low))
    }

    /// These bits above those of `low`.
    pub fn concat<V: Width>(&self, low: &Bits<V>) -> DynBitVec {
        DynBitVec::wrap(Term::binary(Op::Concat, self.0.clone(), low.0.clone()))
    }

    /// Widens by `extra` zeros.
    #[doc(alias = "zero_ext")]
    pub fn zero_extend(&self, extra: u32) -> DynBitVec {
        self.apply(Op::ZeroExtend(extra))
    }

    /// Widens by `extra` copies of the sign.
    #[doc(alias = "sign_ext")]
    pub fn sign_extend(&self, extra: u32) -> DynBitVec {
        self.apply(Op::SignExtend(extra))
    }

    /// These bits, `times` over.
    pub fn repeat(&self, times: u32) -> DynBitVec {
        self.apply(Op::Repeat(times))
    }

    /// The `M` bits from position `LOW` up.
    pub fn slice<const LOW: u32, const M: u32>(&self) -> BitVec<M> {
        const { assert!(M > 0 && at_least(W::BITS, LOW + M), "the slice is outside the bit-vector") };
        self.extract(LOW + M - 1, LOW).fixed()
    }

    /// [`Bits::concat`], with the total width `M` in the type.
    pub fn concat_to<const M: u32>(&self, low: &Bits<impl Width>) -> BitVec<M> {
        fn check<W: Width, V: Width, const M: u32>(_: &Bits<W>, _: &Bits<V>) {
            const {
                assert!(
                    !matches!((W::BITS, V::BITS), (Some(high), Some(low)) if high + low != M),
                    "the widths do not add up"
                )
            };
        }
        check::<W, _, M>(self, low);
        self.concat(low).fixed()
    }

    /// Widens to `M` bits with zeros.
    pub fn zero_extend_to<const M: u32>(&self) -> BitVec<M> {
        self.zero_extend(self.shortfall::<M>()).fixed()
    }

    /// Widens to `M` bits with copies of the sign.
    pub fn sign_extend_to<const M: u32>(&self) -> BitVec<M> {
        self.sign_extend(self.shortfall::<M>()).fixed()
    }

    fn shortfall<const M: u32>(&self) -> u32 {
        const { assert!(!matches!(W::BITS, Some(bits) if bits > M), "extension cannot narrow a bit-vector") };
        M.saturating_sub(self.width())
    }

    /// Moves the width, which must be `N`, into the type.
    pub fn fixed<const N: u32>(&self) -> BitVec<N> {
        const { assert!(!matches!(W::BITS, Some(bits) if bits != N), "the widths differ") };
        let mismatch = || Error::wrong_sort("fixed", &Sort::BitVec(N).to_string(), self.0.sort());
        BitVec::wrap(if self.0.is_invalid() || self.width() == N { self.0.clone() } else { Term::invalid(mismatch()) })
    }

    /// Moves the width out of the type.
    pub fn dynamic(&self) -> DynBitVec {
        DynBitVec::wrap(self.0.clone())
    }
}

const fn at_least(bits: Option<u32>, needed: u32) -> bool {
    !matches!(bits, Some(bits) if bits < needed)
}

unary_operator!([W: Width] Bits<W>: Not not = BvNot);
unary_operator!([W: Width] Bits<W>: Neg neg = BvNeg);
binary_operators! { [W: Width] Bits<W>:
    Add add, AddAssign add_assign = Op::BvAdd;
    Sub sub, SubAssign sub_assign = Op::BvSub;
    Mul mul, MulAssign mul_assign = Op::BvMul;
    BitAnd bitand, BitAndAssign bitand_assign = Op::BvAnd;
    BitOr bitor, BitOrAssign bitor_assign = Op::BvOr;
    BitXor bitxor, BitXorAssign bitxor_assign = Op::BvXor;
    Shl shl, ShlAssign shl_assign = Op::BvShl;
}
literal_operators!([W: Width] u64, Bits<W>: Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor, Shl shl);
