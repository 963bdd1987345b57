//! Operators. `table` describes each one; the theory modules hold their meanings.

mod arithmetic;
mod array;
pub(crate) mod bits;
mod bitvec;
mod cardinality;
mod count;
mod derived;
mod equality;
mod float;
mod linear;
mod linear_sum;
mod logic;
mod regex;
mod sequence;
mod signature;
pub(crate) mod standard;
mod string;
mod table;
mod tally;

use std::fmt;

pub(crate) use arithmetic::numeral;
pub(crate) use array::{beneath_stores, read, unread};
pub(crate) use count::Count;
pub use count::{Comparison, Weights};
pub(crate) use equality::{Equality, Stores, compare};
pub(crate) use linear::{linear_parts, number_in};
pub(crate) use linear_sum::{LinearSum, Multiples};
pub(crate) use sequence::{of_units, units};
pub(crate) use signature::Shape;
pub use table::Op;
pub(crate) use tally::as_count;

use crate::term::{Args, Flags};
use crate::{Feature, Features, Sort, Term, Value};

impl Op {
    /// The built-in operators with this SMT-LIB name and these indices. Only `-` and `to_fp` name
    /// more than one.
    pub fn named(name: &str, indices: &[u32]) -> impl Iterator<Item = Op> {
        table::lookup(name).iter().filter_map(|make| make(indices))
    }

    pub(crate) fn is_name(name: &str) -> bool {
        !table::lookup(name).is_empty()
    }

    /// Every built-in operator that takes as many indices as are given, with those indices.
    pub fn all(indices: &[u32]) -> impl Iterator<Item = Op> {
        table::BUILT_IN.iter().filter_map(|(_, make)| make(indices))
    }

    /// The first built-in operator called `name` that takes `operands`, applied to them.
    /// An Int operand is promoted where a Real is needed.
    pub(crate) fn apply_named(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
        let mut candidates = Op::named(name, indices).peekable();
        loop {
            let op = candidates.next()?;
            let promoted = op.promote(operands);
            if candidates.peek().is_none() || op.check(&promoted).is_ok() {
                return Some(Term::build_from(op, promoted));
            }
        }
    }

    /// Whether SMT-LIB leaves the result open for some values of these operands.
    #[inline]
    pub(crate) fn may_be_unspecified(&self, operands: &[Term]) -> bool {
        match self {
            Self::IntDiv | Self::Mod | Self::Div => !arithmetic::is_nonzero_constant(&operands[1]),
            Self::FpMin | Self::FpMax | Self::FpToUbv(_) | Self::FpToSbv(_) | Self::FpToReal => true,
            Self::SeqNth => true,
            Self::Field(field) => field.constructor().datatype().constructors().len() > 1,
            _ => false,
        }
    }

    /// Whether SMT-LIB leaves the result open for these `values`, on which the operator did not fold.
    /// If not, there is one right result, which is only beyond our arithmetic.
    pub(crate) fn is_unspecified(&self, values: &[Term]) -> bool {
        match self {
            Self::IntDiv | Self::Mod | Self::Div => arithmetic::is_zero(&values[1]),
            Self::FpToReal => {
                <&crate::FloatValue>::from_term(&values[0]).is_some_and(|float| float.is_nan() || float.is_infinite())
            }
            // The others fold wherever they have a result.
            _ => self.may_be_unspecified(values),
        }
    }

    /// What an application adds to the features and flags of its operands and sort.
    #[inline]
    pub(crate) fn traits(&self, operands: &[Term]) -> (Features, Flags) {
        let partial = Flags::COMPUTED | Flags::PARTIAL;
        match self {
            Self::ConstArray(_) => (Feature::ConstantArrays.into(), Flags::NONE),
            Self::Lambda(lambda) => lambda.traits(),
            Self::Store | Self::Construct(_) | Self::SeqEmpty(_) | Self::SeqUnit => (Features::NONE, Flags::NONE),
            Self::SeqConcat if sequence::are_units(operands) => (Features::NONE, Flags::NONE),
            Self::Call(function) => {
                let of_body = if function.has_ranges() { Flags::RANGED } else { Flags::NONE };
                (function.features(), Flags::COMPUTED | Flags::SYMBOLIC | Flags::CALL | of_body)
            }
            Self::AtMost(_) | Self::AtLeast(_) | Self::Exactly(_) | Self::Weighted(_) => {
                (Features::NONE, Flags::COMPUTED | Flags::COUNT)
            }
            Self::IsInt => (Feature::Ints.into(), Flags::COMPUTED),
            Self::UbvToInt | Self::IntToBv(_) => (Features::NONE, Flags::COMPUTED | Flags::CONVERSION),
            Self::FpToBits => (Features::NONE, Flags::COMPUTED | Flags::FLOAT_BITS),
            Self::Mul if operands.iter().filter(|operand| !operand.is_value()).count() > 1 => {
                (Feature::Nonlinear.into(), Flags::COMPUTED)
            }
            Self::IntDiv | Self::Mod | Self::Div if self.may_be_unspecified(operands) => {
                (Feature::Nonlinear.into(), partial)
            }
            _ if self.may_be_unspecified(operands) => (Features::NONE, partial),
            _ => (Features::NONE, Flags::COMPUTED | tally::flags(self, operands)),
        }
    }
}

/// The SMT-LIB identifier, such as `bvadd` or `(_ extract 7 0)`.
impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indices = self.indices();
        match self {
            Self::ConstArray(sort) => write!(f, "(as const {})", Sort::Array(sort.clone())),
            Self::SeqEmpty(sort) => write!(f, "(as seq.empty {})", Sort::Seq(sort.clone())),
            Self::Is(constructor) => write!(f, "(_ is {})", constructor.name()),
            Self::Weighted(weights) => weights.fmt(f),
            _ if indices.is_empty() => f.write_str(self.name()),
            _ => {
                write!(f, "(_ {}", self.name())?;
                indices.iter().try_for_each(|index| write!(f, " {index}"))?;
                f.write_str(")")
            }
        }
    }
}

/// A kind of constant that a meaning can ask its operands to be.
trait Constant<'a>: Sized {
    fn of(value: &'a Value) -> Option<Self>;

    fn from_term(term: &'a Term) -> Option<Self> {
        Self::of(term.as_constant()?)
    }
}

macro_rules! constants {
    ($($variant:ident: $type:ty),*) => {$(
        impl<'a> Constant<'a> for &'a $type {
            fn of(value: &'a Value) -> Option<Self> {
                match value {
                    Value::$variant(inner) => Some(inner),
                    _ => None,
                }
            }
        }
    )*};
}
constants!(
    Bool: bool, Int: num_bigint::BigInt, Real: crate::RealValue, BitVec: crate::BitVecValue,
    Float: crate::FloatValue, RoundingMode: crate::Rounding, String: crate::StringValue
);

/// What a meaning returns: a value, or `None` where the result is unspecified or too large.
trait Folded {
    fn folded(self) -> Option<Term>;
}

impl<T: Into<Value>> Folded for T {
    fn folded(self) -> Option<Term> {
        Some(Term::from(self))
    }
}

impl<T: Into<Value>> Folded for Option<T> {
    fn folded(self) -> Option<Term> {
        self.map(Term::from)
    }
}

/// `foldN(f)` is the meaning that applies `f` when all N operands are constants.
macro_rules! folds {
    ($($name:ident($($type:ident $index:tt),*);)*) => {$(
        #[inline]
        fn $name<'a, $($type: Constant<'a>,)* R: Folded>(
            meaning: impl FnOnce($($type),*) -> R,
        ) -> impl FnOnce(&'a [Term]) -> Option<Term> {
            move |operands| meaning($($type::from_term(&operands[$index])?),*).folded()
        }
    )*};
}
folds! {
    fold1(A 0);
    fold2(A 0, B 1);
    fold3(A 0, B 1, C 2);
    fold4(A 0, B 1, C 2, D 3);
}

/// The meaning of an operator whose applications are kept as they are.
fn inert(_: &[Term]) -> Option<Term> {
    None
}

/// The operands of `op`, with those of nested applications of `op` spliced in.
///
/// Only short applications are spliced, so that a step costs a bounded amount however a term grew.
fn flattened<'a>(op: &'a Op, operands: &'a [Term]) -> impl Iterator<Item = &'a Term> {
    operands.iter().flat_map(move |operand| spliced(op, operand).unwrap_or(std::slice::from_ref(operand)))
}

fn spliced<'a>(op: &Op, operand: &'a Term) -> Option<&'a [Term]> {
    const LONGEST_SPLICED: usize = 16;
    operand.operands_of(op).filter(|inner| inner.len() <= LONGEST_SPLICED)
}

/// Whether an n-ary application has nothing to splice, fold or unwrap.
fn is_flat(op: &Op, operands: &[Term]) -> bool {
    operands.len() > 1 && operands.iter().all(|operand| !operand.is_value() && spliced(op, operand).is_none())
}

/// An n-ary application of operands that are already simplified, or `identity` if there are none.
fn join(op: Op, mut operands: Args, identity: impl FnOnce() -> Term) -> Term {
    match operands.len() {
        0 => identity(),
        1 => operands.remove(0),
        _ => Term::unsimplified(op, operands[0].sort().clone(), operands),
    }
}
