//! Every operator: its name, its signature and its meaning.
//!
//! A meaning gives a simpler term for an application, or `None`. It runs when a term is built and
//! so also when a model rebuilds the term with values, which makes folding and evaluation the same
//! code. A meaning from `derived` always expands, so no solver ever sees that operator.

use std::cmp::Ordering;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::Signed;

use super::count::{self, Comparison, Count, Weights};
use super::signature::Output::{self, Extended, Format, Joined, Packed, Repeated, Singleton, Slice, Width};
use super::signature::Slot::*;
use super::signature::{Signature, associative, chain, fixed, left, many, right};
use super::{
    arithmetic, array, bitvec, derived, equality, float, fold1, fold2, fold3, fold4, inert, logic, regex, sequence,
    string,
};
use crate::collections::HashMap;
use crate::{
    ArraySort, BitVecValue, Constructor, Field, FloatFormat, FloatValue, Function, Lambda, RealValue, SeqSort,
    StringValue, Term,
};

type Make = fn(&[u32]) -> Option<Op>;

macro_rules! operators {
    ($($(#[$doc:meta])* $op:ident $(($($index:ident),+))? = $name:literal, $signature:expr, $meaning:expr;)*) => {
        /// An operator, with its indices. Its meaning is SMT-LIB's.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $(
                #[doc = concat!("`", $name, "`", $(" with the indices (", stringify!($($index),+), ")",)? ".")]
                $(#[$doc])*
                $op $(($(operators!(@index $index)),+))?,
            )*
            /// The array of this sort that holds its operand at every index.
            ConstArray(ArraySort),
            /// The array that holds at each index what this rule gives; see [`Term::lambda`]. Its operands are
            /// the parts of the body that do not depend on the index.
            Lambda(Lambda),
            /// A call of a function.
            Call(Function),
            /// A datatype's constructor.
            Construct(Constructor),
            /// The test for a constructor.
            Is(Constructor),
            /// The selector of a field.
            Field(Field),
            /// `pble`, `pbge` or `pbeq`: the total weight of the operands that hold, compared with a bound.
            Weighted(Weights),
            /// The sequence of this sort that has no elements.
            SeqEmpty(SeqSort),
        }

        pub(super) const BUILT_IN: &[(&str, Make)] = &[$(
            ($name, |indices| match *indices {
                [$($($index),+)?] => Some(Op::$op $(($($index),+))?),
                _ => None,
            }),
        )*];

        #[allow(unused_variables, reason = "each index is bound for every column of the table")]
        impl Op {
            /// The SMT-LIB name, or the user's name of a function, constructor or field.
            pub fn name(&self) -> &str {
                match self {
                    $(Self::$op $(($($index),+))? => $name,)*
                    Self::ConstArray(_) => "const",
                    Self::Lambda(_) => "lambda",
                    Self::Call(function) => function.name(),
                    Self::Construct(constructor) => constructor.name(),
                    Self::Is(_) => "is",
                    Self::Field(field) => field.name(),
                    Self::Weighted(weights) => weights.comparison().weighted_name(),
                    Self::SeqEmpty(_) => "seq.empty",
                }
            }

            /// The numeric indices, such as the bounds of an `extract`. [`Weights`] are not among them.
            pub fn indices(&self) -> Vec<u32> {
                match *self {
                    $(Self::$op $(($($index),+))? => vec![$($($index),+)?],)*
                    _ => Vec::new(),
                }
            }

            /// `None` for the operators that carry their own sorts.
            #[inline]
            pub(super) fn signature(&self) -> Option<Signature> {
                match *self {
                    $(Self::$op $(($($index),+))? => Some($signature),)*
                    _ => None,
                }
            }

            /// Applies the meaning to operands that fit the signature.
            #[inline]
            pub(crate) fn simplify(&self, operands: &[Term]) -> Option<Term> {
                match *self {
                    $(Self::$op $(($($index),+))? => ($meaning)(operands),)*
                    Self::Is(ref constructor) => logic::test(constructor, &operands[0]),
                    Self::Field(ref field) => logic::select(field, &operands[0]),
                    Self::Weighted(ref weights) => Some(Count::weighted(weights, operands).into_term()),
                    Self::ConstArray(_) | Self::Lambda(_) | Self::Call(_) | Self::Construct(_) | Self::SeqEmpty(_) => None,
                }
            }
        }
    };
    (@index $index:ident) => { u32 };
}

pub(super) fn lookup(name: &str) -> &'static [Make] {
    static BY_NAME: LazyLock<HashMap<&str, Vec<Make>>> = LazyLock::new(|| {
        let mut by_name: HashMap<&str, Vec<Make>> = HashMap::default();
        BUILT_IN.iter().for_each(|&(name, make)| by_name.entry(name).or_default().push(make));
        by_name
    });
    BY_NAME.get(name).map_or(&[], Vec::as_slice)
}

const BOOL: Output = Output::Is(Bool);
const INT: Output = Output::Is(Int);
const REAL: Output = Output::Is(Real);
const STRING: Output = Output::Is(Text);
const REGEX: Output = Output::Is(Regex);
const SAME: Output = Output::Is(Same);

const fn format(exponent: u32, significand: u32) -> FloatFormat {
    FloatFormat { exponent, significand }
}

operators! {
    Not = "not", fixed(&[Bool], BOOL), logic::not;
    And = "and", many(&[Bool], BOOL), logic::junction(Op::And, true);
    Or = "or", many(&[Bool], BOOL), logic::junction(Op::Or, false);
    Xor = "xor", associative(&[Bool], BOOL), logic::xor;
    Implies = "=>", right(&[Bool], BOOL), logic::implies;
    Eq = "=", chain(&[Same]), equality::equal;
    Distinct = "distinct", many(&[Same], BOOL), equality::distinct;
    Ite = "ite", fixed(&[Bool, Same, Same], SAME), logic::ite;
    AtMost(k) = "at-most", many(&[Bool], BOOL), count::unweighted(Comparison::AtMost, k);
    AtLeast(k) = "at-least", many(&[Bool], BOOL), count::unweighted(Comparison::AtLeast, k);
    Exactly(k) = "exactly", many(&[Bool], BOOL), count::unweighted(Comparison::Exactly, k);

    /// Negation.
    Neg = "-", fixed(&[Number], SAME), arithmetic::negate;
    /// Subtraction.
    Sub = "-", left(&[Number], SAME), arithmetic::subtract;
    Add = "+", many(&[Number], SAME), arithmetic::add;
    Mul = "*", many(&[Number], SAME), arithmetic::multiply;
    Div = "/", left(&[Real], REAL), fold2(RealValue::divide);
    /// Euclidean division.
    IntDiv = "div", left(&[Int], INT), fold2(arithmetic::quotient);
    /// The Euclidean remainder, which is never negative.
    Mod = "mod", fixed(&[Int, Int], INT), fold2(arithmetic::remainder);
    /// On a Real it expands to an `ite`.
    Abs = "abs", fixed(&[Number], SAME), arithmetic::abs;
    /// Expands to products.
    Pow(exponent) = "^", fixed(&[Number], SAME), derived::power(exponent);
    /// Expands to a `mod`.
    Divisible(divisor) = "divisible", fixed(&[Int], BOOL), derived::divisible(divisor);
    Lt = "<", chain(&[Number]), arithmetic::compare(Ordering::is_lt);
    Le = "<=", chain(&[Number]), arithmetic::compare(Ordering::is_le);
    Gt = ">", chain(&[Number]), arithmetic::compare(Ordering::is_gt);
    Ge = ">=", chain(&[Number]), arithmetic::compare(Ordering::is_ge);
    ToReal = "to_real", fixed(&[Int], REAL), fold1(|n: &BigInt| RealValue::from(n.clone()));
    /// Rounds down.
    ToInt = "to_int", fixed(&[Real], INT), fold1(RealValue::floor);
    IsInt = "is_int", fixed(&[Real], BOOL), fold1(RealValue::is_integer);

    BvNot = "bvnot", fixed(&[Bits], SAME), fold1(bitvec::not);
    BvAnd = "bvand", associative(&[Bits], SAME), bitvec::unsigned(|a, b| a & b);
    BvOr = "bvor", associative(&[Bits], SAME), bitvec::unsigned(|a, b| a | b);
    BvXor = "bvxor", associative(&[Bits], SAME), bitvec::unsigned(|a, b| a ^ b);
    /// Expands to a `bvnot`.
    BvNand = "bvnand", fixed(&[Bits, Bits], SAME), derived::inverted(Op::BvAnd);
    /// Expands to a `bvnot`.
    BvNor = "bvnor", fixed(&[Bits, Bits], SAME), derived::inverted(Op::BvOr);
    /// Expands to a `bvnot`.
    BvXnor = "bvxnor", left(&[Bits], SAME), derived::inverted(Op::BvXor);
    /// Expands to an `ite`.
    BvComp = "bvcomp", fixed(&[Bits, Bits], Width(1)), derived::comparison_bit;
    BvNeg = "bvneg", fixed(&[Bits], SAME), fold1(bitvec::negate);
    BvAdd = "bvadd", associative(&[Bits], SAME), bitvec::unsigned(|a, b| a + b);
    BvSub = "bvsub", left(&[Bits], SAME), bitvec::signed(|a, b| a - b);
    BvMul = "bvmul", associative(&[Bits], SAME), bitvec::unsigned(|a, b| a * b);
    BvUdiv = "bvudiv", fixed(&[Bits, Bits], SAME), fold2(bitvec::udiv);
    BvUrem = "bvurem", fixed(&[Bits, Bits], SAME), bitvec::unsigned(bitvec::urem);
    BvSdiv = "bvsdiv", fixed(&[Bits, Bits], SAME), bitvec::signed(bitvec::sdiv);
    BvSrem = "bvsrem", fixed(&[Bits, Bits], SAME), bitvec::signed(bitvec::srem);
    BvSmod = "bvsmod", fixed(&[Bits, Bits], SAME), bitvec::signed(bitvec::smod);
    BvShl = "bvshl", fixed(&[Bits, Bits], SAME), fold2(bitvec::shl);
    BvLshr = "bvlshr", fixed(&[Bits, Bits], SAME), fold2(bitvec::lshr);
    BvAshr = "bvashr", fixed(&[Bits, Bits], SAME), fold2(bitvec::ashr);
    BvUlt = "bvult", fixed(&[Bits, Bits], BOOL), bitvec::compare_unsigned(Ordering::is_lt);
    BvUle = "bvule", fixed(&[Bits, Bits], BOOL), bitvec::compare_unsigned(Ordering::is_le);
    BvUgt = "bvugt", fixed(&[Bits, Bits], BOOL), bitvec::compare_unsigned(Ordering::is_gt);
    BvUge = "bvuge", fixed(&[Bits, Bits], BOOL), bitvec::compare_unsigned(Ordering::is_ge);
    BvSlt = "bvslt", fixed(&[Bits, Bits], BOOL), bitvec::compare_signed(Ordering::is_lt);
    BvSle = "bvsle", fixed(&[Bits, Bits], BOOL), bitvec::compare_signed(Ordering::is_le);
    BvSgt = "bvsgt", fixed(&[Bits, Bits], BOOL), bitvec::compare_signed(Ordering::is_gt);
    BvSge = "bvsge", fixed(&[Bits, Bits], BOOL), bitvec::compare_signed(Ordering::is_ge);
    Concat = "concat", associative(&[AnyBits], Joined), fold2(bitvec::concat);
    Extract(high, low) = "extract", fixed(&[Bits], Slice(high, low)), fold1(|a| bitvec::extract(a, high, low));
    ZeroExtend(by) = "zero_extend", fixed(&[Bits], Extended(by)), bitvec::extend(by, |a| a.unsigned().clone().into());
    SignExtend(by) = "sign_extend", fixed(&[Bits], Extended(by)), bitvec::extend(by, BitVecValue::signed);
    Repeat(times) = "repeat", fixed(&[Bits], Repeated(times)), fold1(|a| bitvec::repeat(a, times));
    RotateLeft(by) = "rotate_left", fixed(&[Bits], SAME), bitvec::rotate(by, Op::RotateLeft, 1);
    RotateRight(by) = "rotate_right", fixed(&[Bits], SAME), bitvec::rotate(by, Op::RotateRight, -1);
    UbvToInt = "ubv_to_int", fixed(&[Bits], INT), fold1(|a: &BitVecValue| BigInt::from(a.unsigned().clone()));
    /// Expands to `ubv_to_int`.
    SbvToInt = "sbv_to_int", fixed(&[Bits], INT), derived::signed_value;
    IntToBv(width) = "int_to_bv", fixed(&[Int], Width(width)), bitvec::from_integer(width);
    /// Expands, as do the other overflow predicates.
    BvNegO = "bvnego", fixed(&[Bits], BOOL), derived::negation_overflows;
    BvUaddO = "bvuaddo", fixed(&[Bits, Bits], BOOL), derived::unsigned_sum_overflows;
    BvSaddO = "bvsaddo", fixed(&[Bits, Bits], BOOL), derived::signed_overflow(Op::BvAdd);
    BvUsubO = "bvusubo", fixed(&[Bits, Bits], BOOL), derived::unsigned_difference_overflows;
    BvSsubO = "bvssubo", fixed(&[Bits, Bits], BOOL), derived::signed_overflow(Op::BvSub);
    BvUmulO = "bvumulo", fixed(&[Bits, Bits], BOOL), derived::product_overflows(Op::ZeroExtend);
    BvSmulO = "bvsmulo", fixed(&[Bits, Bits], BOOL), derived::product_overflows(Op::SignExtend);
    BvSdivO = "bvsdivo", fixed(&[Bits, Bits], BOOL), derived::quotient_overflows;

    Select = "select", fixed(&[Array, Index], Output::Is(Element)), array::select;
    Store = "store", fixed(&[Array, Index, Element], SAME), inert;

    /// From the sign, the exponent and the significand without its hidden bit.
    Fp = "fp", fixed(&[AnyBits, AnyBits, AnyBits], Packed), fold3(float::pack);
    FpAbs = "fp.abs", fixed(&[Float], SAME), fold1(|a: &FloatValue| a.with_sign(false));
    FpNeg = "fp.neg", fixed(&[Float], SAME), fold1(float::negate);
    FpAdd = "fp.add", fixed(&[Mode, Float, Float], SAME), fold3(float::add);
    FpSub = "fp.sub", fixed(&[Mode, Float, Float], SAME), fold3(|mode, a, b| float::add(mode, a, &float::negate(b)));
    FpMul = "fp.mul", fixed(&[Mode, Float, Float], SAME), fold3(float::multiply);
    FpDiv = "fp.div", fixed(&[Mode, Float, Float], SAME), fold3(float::divide);
    FpFma = "fp.fma", fixed(&[Mode, Float, Float, Float], SAME), fold4(float::multiply_add);
    FpSqrt = "fp.sqrt", fixed(&[Mode, Float], SAME), fold2(float::sqrt);
    FpRem = "fp.rem", fixed(&[Float, Float], SAME), fold2(float::remainder);
    FpRoundToIntegral = "fp.roundToIntegral", fixed(&[Mode, Float], SAME), fold2(float::round_to_integral);
    FpMin = "fp.min", fixed(&[Float, Float], SAME), fold2(|a, b| float::extreme(a, b, Ordering::Less));
    FpMax = "fp.max", fixed(&[Float, Float], SAME), fold2(|a, b| float::extreme(a, b, Ordering::Greater));
    FpLt = "fp.lt", chain(&[Float]), float::compare(Ordering::is_lt);
    FpLe = "fp.leq", chain(&[Float]), float::compare(Ordering::is_le);
    FpGt = "fp.gt", chain(&[Float]), float::compare(Ordering::is_gt);
    FpGe = "fp.geq", chain(&[Float]), float::compare(Ordering::is_ge);
    FpEq = "fp.eq", chain(&[Float]), float::compare(Ordering::is_eq);
    FpIsNormal = "fp.isNormal", fixed(&[Float], BOOL), fold1(FloatValue::is_normal);
    FpIsSubnormal = "fp.isSubnormal", fixed(&[Float], BOOL), fold1(FloatValue::is_subnormal);
    FpIsZero = "fp.isZero", fixed(&[Float], BOOL), fold1(FloatValue::is_zero);
    FpIsInfinite = "fp.isInfinite", fixed(&[Float], BOOL), fold1(FloatValue::is_infinite);
    FpIsNan = "fp.isNaN", fixed(&[Float], BOOL), fold1(FloatValue::is_nan);
    FpIsNegative = "fp.isNegative", fixed(&[Float], BOOL), fold1(FloatValue::is_negative);
    FpIsPositive = "fp.isPositive", fixed(&[Float], BOOL), fold1(|a: &FloatValue| !a.is_nan() && !a.is_negative());
    /// From the IEEE encoding.
    FpFromBits(e, s) = "to_fp", fixed(&[Bits], Output::Decoded(format(e, s))), fold1(|a: &BitVecValue| FloatValue::decode(format(e, s), a.unsigned().clone()));
    /// From another format.
    FpFromFp(e, s) = "to_fp", fixed(&[Mode, Float], Format(format(e, s))), fold2(|mode, a| float::convert(format(e, s), mode, a));
    /// From a signed bit-vector.
    FpFromSbv(e, s) = "to_fp", fixed(&[Mode, Bits], Format(format(e, s))), fold2(|mode, a: &BitVecValue| float::from_real(format(e, s), mode, &a.signed().into()));
    /// From a real.
    FpFromReal(e, s) = "to_fp", fixed(&[Mode, Real], Format(format(e, s))), fold2(|mode, a| float::from_real(format(e, s), mode, a));
    FpFromUbv(e, s) = "to_fp_unsigned", fixed(&[Mode, Bits], Format(format(e, s))), fold2(|mode, a: &BitVecValue| float::from_real(format(e, s), mode, &BigInt::from(a.unsigned().clone()).into()));
    FpToUbv(width) = "fp.to_ubv", fixed(&[Mode, Float], Width(width)), fold2(|mode, a| float::to_bits(mode, a, width, |n| !n.is_negative() && n.bits() <= width.into()));
    FpToSbv(width) = "fp.to_sbv", fixed(&[Mode, Float], Width(width)), fold2(|mode, a| float::to_bits(mode, a, width, |n| BitVecValue::wrap_signed(n, width).signed() == *n));
    /// The IEEE encoding, which for NaN is that of [`FloatValue::to_bits`]. No solver has it, so it is spelled out for each.
    FpToBits = "fp.to_bits", fixed(&[Float], Output::Encoded), fold1(FloatValue::to_bits);
    FpToReal = "fp.to_real", fixed(&[Float], REAL), fold1(float::to_real);

    StrConcat = "str.++", many(&[Text], STRING), string::concat;
    StrLen = "str.len", fixed(&[Text], INT), fold1(|s: &StringValue| s.code_points().len());
    StrLt = "str.<", chain(&[Text]), fold2(|a: &StringValue, b: &StringValue| a < b);
    StrLe = "str.<=", chain(&[Text]), fold2(|a: &StringValue, b: &StringValue| a <= b);
    StrAt = "str.at", fixed(&[Text, Int], STRING), fold2(|s, at| string::substring(s, at, &1.into()));
    StrSubstr = "str.substr", fixed(&[Text, Int, Int], STRING), fold3(string::substring);
    StrPrefixOf = "str.prefixof", fixed(&[Text, Text], BOOL), fold2(|a: &StringValue, s: &StringValue| s.code_points().starts_with(a.code_points()));
    StrSuffixOf = "str.suffixof", fixed(&[Text, Text], BOOL), fold2(|a: &StringValue, s: &StringValue| s.code_points().ends_with(a.code_points()));
    StrContains = "str.contains", fixed(&[Text, Text], BOOL), fold2(|s, part| !string::index_of(s, part, &BigInt::ZERO).is_negative());
    StrIndexOf = "str.indexof", fixed(&[Text, Text, Int], INT), fold3(string::index_of);
    StrReplace = "str.replace", fixed(&[Text, Text, Text], STRING), fold3(string::replace_first);
    StrReplaceAll = "str.replace_all", fixed(&[Text, Text, Text], STRING), fold3(string::replace_all);
    StrReplaceRe = "str.replace_re", fixed(&[Text, Regex, Text], STRING), regex::replace_first;
    StrReplaceReAll = "str.replace_re_all", fixed(&[Text, Regex, Text], STRING), regex::replace_all;
    /// Expands to bounds on `str.to_code`.
    StrIsDigit = "str.is_digit", fixed(&[Text], BOOL), derived::is_digit;
    StrToCode = "str.to_code", fixed(&[Text], INT), fold1(string::to_code);
    StrFromCode = "str.from_code", fixed(&[Int], STRING), fold1(string::from_code);
    StrToInt = "str.to_int", fixed(&[Text], INT), fold1(string::to_int);
    StrFromInt = "str.from_int", fixed(&[Int], STRING), fold1(string::from_int);
    StrInRe = "str.in_re", fixed(&[Text, Regex], BOOL), regex::matches;
    StrToRe = "str.to_re", fixed(&[Text], REGEX), inert;
    ReNone = "re.none", fixed(&[], REGEX), inert;
    ReAll = "re.all", fixed(&[], REGEX), inert;
    ReAllChar = "re.allchar", fixed(&[], REGEX), inert;
    ReConcat = "re.++", many(&[Regex], REGEX), regex::short_list(|| Term::unary(Op::StrToRe, StringValue::default().into()));
    ReUnion = "re.union", many(&[Regex], REGEX), regex::short_list(|| Term::build(Op::ReNone, []));
    ReInter = "re.inter", many(&[Regex], REGEX), regex::short_list(|| Term::build(Op::ReAll, []));
    ReDiff = "re.diff", left(&[Regex], REGEX), inert;
    ReComplement = "re.comp", fixed(&[Regex], REGEX), inert;
    ReStar = "re.*", fixed(&[Regex], REGEX), inert;
    RePlus = "re.+", fixed(&[Regex], REGEX), inert;
    ReOpt = "re.opt", fixed(&[Regex], REGEX), inert;
    ReRange = "re.range", fixed(&[Text, Text], REGEX), regex::empty_range;
    ReLoop(least, most) = "re.loop", fixed(&[Regex], REGEX), regex::trivial_loop(least, most);
    /// Expands to a `re.loop`.
    RePower(times) = "re.^", fixed(&[Regex], REGEX), |r: &[Term]| Some(Term::unary(Op::ReLoop(times, times), r[0].clone()));

    SeqUnit = "seq.unit", fixed(&[Same], Singleton), inert;
    SeqConcat = "seq.++", many(&[Sequence], SAME), sequence::concat;
    SeqLen = "seq.len", fixed(&[Sequence], INT), sequence::length;
    /// Out of range it is unspecified.
    SeqNth = "seq.nth", fixed(&[Sequence, Int], Output::Is(Element)), sequence::nth;
    SeqAt = "seq.at", fixed(&[Sequence, Int], SAME), sequence::at;
    SeqExtract = "seq.extract", fixed(&[Sequence, Int, Int], SAME), sequence::extract;
    /// Expands to `seq.extract`.
    SeqUpdate = "seq.update", fixed(&[Sequence, Int, Sequence], SAME), sequence::update;
    SeqPrefixOf = "seq.prefixof", fixed(&[Sequence, Sequence], BOOL), sequence::is_prefix;
    SeqSuffixOf = "seq.suffixof", fixed(&[Sequence, Sequence], BOOL), sequence::is_suffix;
    SeqContains = "seq.contains", fixed(&[Sequence, Sequence], BOOL), sequence::contains;
    SeqIndexOf = "seq.indexof", fixed(&[Sequence, Sequence, Int], INT), sequence::index_of;
    SeqReplace = "seq.replace", fixed(&[Sequence, Sequence, Sequence], SAME), sequence::replace_first;
    SeqReplaceAll = "seq.replace_all", fixed(&[Sequence, Sequence, Sequence], SAME), sequence::replace_all;
}
