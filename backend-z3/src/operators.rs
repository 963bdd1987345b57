//! Our operators as Z3's. Those that expand into others never get here.

use satisfiability_core::{BigInt, Comparison, Error, Op, Result, Weights};

use crate::handle::{Context, NativeSort, NativeTerm, raws};

pub(crate) fn apply(
    context: &Context,
    op: &Op,
    operands: &[NativeTerm],
    sort: Option<&NativeSort>,
) -> Result<NativeTerm> {
    let lacking = || Error::unsupported(crate::NAME, format!("`{op}`"));
    let x = |position: usize| operands[position].raw;
    let result_sort = || sort.map(|sort| sort.raw).ok_or_else(lacking);
    macro_rules! table {
        (unary { $($unary:ident $f1:ident,)* } binary { $($binary:ident $f2:ident,)* } ternary { $($ternary:ident $f3:ident,)* }
         lists { $($list:ident $fn:ident,)* } others { $($pattern:pat => $function:ident($($argument:expr),*),)* }) => {
            match *op {
                $(Op::$unary => make!(context, $f1(x(0))),)*
                $(Op::$binary => make!(context, $f2(x(0), x(1))),)*
                $(Op::$ternary => make!(context, $f3(x(0), x(1), x(2))),)*
                $(Op::$list => make!(context, $fn(operands.len() as u32, raws(operands).as_ptr())),)*
                $($pattern => make!(context, $function($($argument),*)),)*
                Op::ConstArray(_) => {
                    let index = make!(context, Z3_get_array_sort_domain(result_sort()?))?;
                    make!(context, Z3_mk_const_array(index.raw, x(0)))
                }
                Op::Exactly(bound) => {
                    weighted(context, &Weights::new(Comparison::Exactly, bound.into(), vec![1.into(); operands.len()]), operands)
                }
                Op::Weighted(ref weights) => weighted(context, weights, operands),
                _ => Err(lacking()),
            }
        };
    }
    table! {
        unary {
            Not Z3_mk_not, Neg Z3_mk_unary_minus, Abs Z3_mk_abs, ToReal Z3_mk_int2real, ToInt Z3_mk_real2int, IsInt Z3_mk_is_int,
            BvNot Z3_mk_bvnot, BvNeg Z3_mk_bvneg,
            FpAbs Z3_mk_fpa_abs, FpNeg Z3_mk_fpa_neg, FpToReal Z3_mk_fpa_to_real,
            FpIsNormal Z3_mk_fpa_is_normal, FpIsSubnormal Z3_mk_fpa_is_subnormal, FpIsZero Z3_mk_fpa_is_zero,
            FpIsInfinite Z3_mk_fpa_is_infinite, FpIsNan Z3_mk_fpa_is_nan,
            FpIsNegative Z3_mk_fpa_is_negative, FpIsPositive Z3_mk_fpa_is_positive,
            StrLen Z3_mk_seq_length, StrToCode Z3_mk_string_to_code, StrFromCode Z3_mk_string_from_code,
            StrToInt Z3_mk_str_to_int, StrFromInt Z3_mk_int_to_str, StrToRe Z3_mk_seq_to_re,
            ReComplement Z3_mk_re_complement, ReStar Z3_mk_re_star, RePlus Z3_mk_re_plus, ReOpt Z3_mk_re_option,
            SeqUnit Z3_mk_seq_unit, SeqLen Z3_mk_seq_length,
        }
        binary {
            Xor Z3_mk_xor, Implies Z3_mk_implies, Eq Z3_mk_eq, Select Z3_mk_select,
            Div Z3_mk_div, IntDiv Z3_mk_div, Mod Z3_mk_mod, Lt Z3_mk_lt, Le Z3_mk_le, Gt Z3_mk_gt, Ge Z3_mk_ge,
            BvAnd Z3_mk_bvand, BvOr Z3_mk_bvor, BvXor Z3_mk_bvxor, Concat Z3_mk_concat,
            BvAdd Z3_mk_bvadd, BvSub Z3_mk_bvsub, BvMul Z3_mk_bvmul, BvUdiv Z3_mk_bvudiv, BvUrem Z3_mk_bvurem,
            BvSdiv Z3_mk_bvsdiv, BvSrem Z3_mk_bvsrem, BvSmod Z3_mk_bvsmod,
            BvShl Z3_mk_bvshl, BvLshr Z3_mk_bvlshr, BvAshr Z3_mk_bvashr,
            BvUlt Z3_mk_bvult, BvUle Z3_mk_bvule, BvUgt Z3_mk_bvugt, BvUge Z3_mk_bvuge,
            BvSlt Z3_mk_bvslt, BvSle Z3_mk_bvsle, BvSgt Z3_mk_bvsgt, BvSge Z3_mk_bvsge,
            FpSqrt Z3_mk_fpa_sqrt, FpRem Z3_mk_fpa_rem, FpRoundToIntegral Z3_mk_fpa_round_to_integral,
            FpMin Z3_mk_fpa_min, FpMax Z3_mk_fpa_max,
            FpLt Z3_mk_fpa_lt, FpLe Z3_mk_fpa_leq, FpGt Z3_mk_fpa_gt, FpGe Z3_mk_fpa_geq, FpEq Z3_mk_fpa_eq,
            StrLt Z3_mk_str_lt, StrLe Z3_mk_str_le, StrAt Z3_mk_seq_at, StrInRe Z3_mk_seq_in_re,
            StrPrefixOf Z3_mk_seq_prefix, StrSuffixOf Z3_mk_seq_suffix, StrContains Z3_mk_seq_contains,
            ReDiff Z3_mk_re_diff, ReRange Z3_mk_re_range,
            SeqNth Z3_mk_seq_nth, SeqAt Z3_mk_seq_at,
            SeqPrefixOf Z3_mk_seq_prefix, SeqSuffixOf Z3_mk_seq_suffix, SeqContains Z3_mk_seq_contains,
        }
        ternary {
            Ite Z3_mk_ite, Store Z3_mk_store,
            Fp Z3_mk_fpa_fp, FpAdd Z3_mk_fpa_add, FpSub Z3_mk_fpa_sub, FpMul Z3_mk_fpa_mul, FpDiv Z3_mk_fpa_div,
            StrSubstr Z3_mk_seq_extract, StrIndexOf Z3_mk_seq_index,
            StrReplace Z3_mk_seq_replace, StrReplaceAll Z3_mk_seq_replace_all,
            StrReplaceRe Z3_mk_seq_replace_re, StrReplaceReAll Z3_mk_seq_replace_re_all,
            SeqExtract Z3_mk_seq_extract, SeqIndexOf Z3_mk_seq_index,
            SeqReplace Z3_mk_seq_replace, SeqReplaceAll Z3_mk_seq_replace_all,
        }
        lists {
            And Z3_mk_and, Or Z3_mk_or, Distinct Z3_mk_distinct, Add Z3_mk_add, Sub Z3_mk_sub, Mul Z3_mk_mul,
            StrConcat Z3_mk_seq_concat, ReConcat Z3_mk_re_concat, ReUnion Z3_mk_re_union, ReInter Z3_mk_re_intersect,
            SeqConcat Z3_mk_seq_concat,
        }
        others {
            Op::AtMost(bound) => Z3_mk_atmost(operands.len() as u32, raws(operands).as_ptr(), bound),
            Op::AtLeast(bound) => Z3_mk_atleast(operands.len() as u32, raws(operands).as_ptr(), bound),
            Op::Extract(high, low) => Z3_mk_extract(high, low, x(0)),
            Op::ZeroExtend(by) => Z3_mk_zero_ext(by, x(0)),
            Op::SignExtend(by) => Z3_mk_sign_ext(by, x(0)),
            Op::Repeat(times) => Z3_mk_repeat(times, x(0)),
            Op::RotateLeft(by) => Z3_mk_rotate_left(by, x(0)),
            Op::RotateRight(by) => Z3_mk_rotate_right(by, x(0)),
            Op::UbvToInt => Z3_mk_bv2int(x(0), false),
            Op::IntToBv(width) => Z3_mk_int2bv(width, x(0)),
            Op::FpFma => Z3_mk_fpa_fma(x(0), x(1), x(2), x(3)),
            Op::FpFromBits(..) => Z3_mk_fpa_to_fp_bv(x(0), result_sort()?),
            Op::FpFromFp(..) => Z3_mk_fpa_to_fp_float(x(0), x(1), result_sort()?),
            Op::FpFromSbv(..) => Z3_mk_fpa_to_fp_signed(x(0), x(1), result_sort()?),
            Op::FpFromUbv(..) => Z3_mk_fpa_to_fp_unsigned(x(0), x(1), result_sort()?),
            Op::FpFromReal(..) => Z3_mk_fpa_to_fp_real(x(0), x(1), result_sort()?),
            Op::FpToUbv(width) => Z3_mk_fpa_to_ubv(x(0), x(1), width),
            Op::FpToSbv(width) => Z3_mk_fpa_to_sbv(x(0), x(1), width),
            Op::SeqEmpty(_) => Z3_mk_seq_empty(result_sort()?),
            Op::ReNone => Z3_mk_re_empty(result_sort()?),
            Op::ReAll => Z3_mk_re_full(result_sort()?),
            Op::ReAllChar => Z3_mk_re_allchar(result_sort()?),
            Op::ReLoop(least, most) => Z3_mk_re_loop(x(0), least, most),
        }
    }
}

fn weighted(context: &Context, weights: &Weights, operands: &[NativeTerm]) -> Result<NativeTerm> {
    let narrow =
        |number: &BigInt| i32::try_from(number).map_err(|_| Error::unsupported(crate::NAME, "such large weights"));
    let bound = narrow(weights.bound())?;
    let factors: Vec<i32> = weights.weights().iter().map(narrow).collect::<Result<_>>()?;
    let count = operands.len() as u32;
    let operands = raws(operands);
    match weights.comparison() {
        Comparison::AtMost => make!(context, Z3_mk_pble(count, operands.as_ptr(), factors.as_ptr(), bound)),
        Comparison::AtLeast => make!(context, Z3_mk_pbge(count, operands.as_ptr(), factors.as_ptr(), bound)),
        Comparison::Exactly => make!(context, Z3_mk_pbeq(count, operands.as_ptr(), factors.as_ptr(), bound)),
        other => Err(Error::unsupported(crate::NAME, format!("the comparison {other:?}"))),
    }
}
