//! Our operators as cvc5's. Those that expand into others never get here.

use cvc5_sys::Kind;
use satisfiability_core::Op;

pub(crate) fn kind(op: &Op) -> Option<Kind> {
    macro_rules! table {
        ($($op:ident $kind:ident,)*) => {
            match op {
                $(Op::$op { .. } => Some(Kind::$kind),)*
                _ => None,
            }
        };
    }
    table! {
        Not Not, And And, Or Or, Xor Xor, Implies Implies, Eq Equal, Distinct Distinct, Ite Ite,
        Neg Neg, Sub Sub, Add Add, Mul Mult, Div Division, IntDiv IntsDivision, Mod IntsModulus, Abs Abs,
        Lt Lt, Le Leq, Gt Gt, Ge Geq, ToReal ToReal, ToInt ToInteger, IsInt IsInteger,

        BvNot BitvectorNot, BvAnd BitvectorAnd, BvOr BitvectorOr, BvXor BitvectorXor, BvNeg BitvectorNeg,
        BvAdd BitvectorAdd, BvSub BitvectorSub, BvMul BitvectorMult, BvUdiv BitvectorUdiv, BvUrem BitvectorUrem,
        BvSdiv BitvectorSdiv, BvSrem BitvectorSrem, BvSmod BitvectorSmod,
        BvShl BitvectorShl, BvLshr BitvectorLshr, BvAshr BitvectorAshr,
        BvUlt BitvectorUlt, BvUle BitvectorUle, BvUgt BitvectorUgt, BvUge BitvectorUge,
        BvSlt BitvectorSlt, BvSle BitvectorSle, BvSgt BitvectorSgt, BvSge BitvectorSge,
        Concat BitvectorConcat, Extract BitvectorExtract, Repeat BitvectorRepeat,
        ZeroExtend BitvectorZeroExtend, SignExtend BitvectorSignExtend,
        RotateLeft BitvectorRotateLeft, RotateRight BitvectorRotateRight,
        UbvToInt BitvectorUbvToInt, IntToBv IntToBitvector,

        Select Select, Store Store, ConstArray ConstArray,
        Construct ApplyConstructor, Is ApplyTester, Field ApplySelector,

        Fp FloatingpointFp, FpAbs FloatingpointAbs, FpNeg FloatingpointNeg,
        FpAdd FloatingpointAdd, FpSub FloatingpointSub, FpMul FloatingpointMult, FpDiv FloatingpointDiv,
        FpFma FloatingpointFma, FpSqrt FloatingpointSqrt, FpRem FloatingpointRem,
        FpRoundToIntegral FloatingpointRti, FpMin FloatingpointMin, FpMax FloatingpointMax,
        FpLt FloatingpointLt, FpLe FloatingpointLeq, FpGt FloatingpointGt, FpGe FloatingpointGeq,
        FpEq FloatingpointEq, FpIsNormal FloatingpointIsNormal, FpIsSubnormal FloatingpointIsSubnormal,
        FpIsZero FloatingpointIsZero, FpIsInfinite FloatingpointIsInf, FpIsNan FloatingpointIsNan,
        FpIsNegative FloatingpointIsNeg, FpIsPositive FloatingpointIsPos,
        FpFromBits FloatingpointToFpFromIeeeBv, FpFromFp FloatingpointToFpFromFp,
        FpFromSbv FloatingpointToFpFromSbv, FpFromUbv FloatingpointToFpFromUbv,
        FpFromReal FloatingpointToFpFromReal,
        FpToUbv FloatingpointToUbv, FpToSbv FloatingpointToSbv, FpToReal FloatingpointToReal,

        StrConcat StringConcat, StrLen StringLength, StrLt StringLt, StrLe StringLeq, StrAt StringCharat,
        StrSubstr StringSubstr, StrPrefixOf StringPrefix, StrSuffixOf StringSuffix, StrContains StringContains,
        StrIndexOf StringIndexof, StrReplace StringReplace, StrReplaceAll StringReplaceAll,
        StrReplaceRe StringReplaceRe, StrReplaceReAll StringReplaceReAll,
        StrToCode StringToCode, StrFromCode StringFromCode, StrToInt StringToInt, StrFromInt StringFromInt,
        StrInRe StringInRegexp, StrToRe StringToRegexp,
        ReNone RegexpNone, ReAll RegexpAll, ReAllChar RegexpAllchar,
        ReConcat RegexpConcat, ReUnion RegexpUnion, ReInter RegexpInter, ReDiff RegexpDiff,
        ReComplement RegexpComplement, ReStar RegexpStar, RePlus RegexpPlus, ReOpt RegexpOpt,
        ReRange RegexpRange, ReLoop RegexpLoop,

        SeqEmpty ConstSequence, SeqUnit SeqUnit, SeqConcat SeqConcat, SeqLen SeqLength, SeqNth SeqNth, SeqAt SeqAt,
        SeqExtract SeqExtract, SeqPrefixOf SeqPrefix, SeqSuffixOf SeqSuffix, SeqContains SeqContains,
        SeqIndexOf SeqIndexof, SeqReplace SeqReplace, SeqReplaceAll SeqReplaceAll,
    }
}
