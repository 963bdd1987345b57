//! The values that terms take.

mod algebraic;
mod bitvec;
mod compound;
mod float;
mod machine;
mod polynomial;
mod real;
mod string;

use std::fmt;

pub use bitvec::BitVecValue;
pub use compound::{ArrayValue, DatatypeValue, Element, SeqValue};
pub use float::{FloatValue, Rounding};
use num_bigint::{BigInt, BigUint};
pub(crate) use polynomial::without_leading_zeros;
pub use real::RealValue;
pub use string::StringValue;

use crate::{Datatype, Error, Op, Result, Sort, Term};

macro_rules! values {
    ($($(#[$doc:meta])* $variant:ident($type:ty),)*) => {
        /// A value of any sort. `TryFrom` takes it to the Rust type inside, or to a machine number.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Value {
            $($(#[$doc])* $variant($type),)*
        }

        impl fmt::Display for Value {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self { $(Self::$variant(inner) => inner.fmt(f),)* }
            }
        }

        $(
            impl From<$type> for Value {
                fn from(inner: $type) -> Self {
                    Self::$variant(inner)
                }
            }
        )*
    };
}

values! {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(BigInt),
    /// A real number.
    Real(RealValue),
    /// A bit-vector.
    BitVec(BitVecValue),
    /// A floating-point number.
    Float(FloatValue),
    /// A rounding mode.
    RoundingMode(Rounding),
    /// A string.
    String(StringValue),
    /// A member of an uninterpreted sort.
    Element(Element),
    /// An array.
    Array(ArrayValue),
    /// A value of a datatype.
    Datatype(DatatypeValue),
    /// A sequence.
    Seq(SeqValue),
}

macro_rules! take_inner {
    ($($variant:ident($type:ty)),*) => {$(
        impl TryFrom<Value> for $type {
            type Error = Error;
            fn try_from(value: Value) -> Result<Self> {
                match value {
                    Value::$variant(inner) => Ok(inner),
                    other => Err(Error::conversion::<Self>(other)),
                }
            }
        }
    )*};
}

take_inner! {
    Bool(bool), Real(RealValue), BitVec(BitVecValue), Float(FloatValue), RoundingMode(Rounding), String(StringValue),
    Element(Element), Array(ArrayValue), Datatype(DatatypeValue), Seq(SeqValue)
}

impl Value {
    /// The value's sort.
    pub fn sort(&self) -> Sort {
        match self {
            Self::Bool(_) => Sort::Bool,
            Self::Int(_) => Sort::Int,
            Self::Real(_) => Sort::Real,
            Self::BitVec(bits) => Sort::BitVec(bits.width()),
            Self::Float(float) => Sort::Float(float.format()),
            Self::RoundingMode(_) => Sort::RoundingMode,
            Self::String(_) => Sort::String,
            Self::Element(element) => element.sort(),
            Self::Array(array) => array.term().sort().clone(),
            Self::Datatype(datatype) => datatype.term().sort().clone(),
            Self::Seq(sequence) => sequence.term().sort().clone(),
        }
    }
}

impl Term {
    /// The value that the term is, if it needs no model and no computation.
    pub fn to_value(&self) -> Option<Value> {
        match self.op() {
            _ if !self.is_value() => None,
            None => self.as_constant().cloned(),
            Some(Op::Construct(_)) => Some(DatatypeValue::new(self.clone()).into()),
            Some(Op::SeqEmpty(_) | Op::SeqUnit | Op::SeqConcat) => Some(SeqValue::new(self.clone()).into()),
            Some(_) => Some(ArrayValue::new(self.clone()).into()),
        }
    }
}

impl Sort {
    /// The constant term that a model gives a symbol of this sort that it says nothing about, such as
    /// `0` or `false`. `None` for a sort that is invalid or has no values.
    pub fn default_value(&self) -> Option<Term> {
        self.validate().ok()?;
        self.default_given(&Datatype::default_value)
    }

    /// Every value, if the sort is `Bool` or bit-vectors of at most this width.
    pub(crate) fn all_values(&self, widest: u32) -> Option<Vec<Term>> {
        match *self {
            Self::Bool => Some(vec![false.into(), true.into()]),
            Self::BitVec(width) if width <= widest => {
                Some((0..1_u32 << width).map(|bits| BitVecValue::wrap(bits.into(), width).into()).collect())
            }
            _ => None,
        }
    }

    pub(crate) fn default_given(&self, of_datatype: &impl Fn(&Datatype) -> Option<Term>) -> Option<Term> {
        Some(match self {
            Self::Bool => false.into(),
            Self::Int => 0.into(),
            Self::Real => RealValue::from(BigInt::ZERO).into(),
            Self::BitVec(width) => BitVecValue::wrap(BigUint::ZERO, *width).into(),
            Self::Float(format) => FloatValue::zero(*format, false).into(),
            Self::RoundingMode => Rounding::NearestEven.into(),
            Self::String => StringValue::default().into(),
            Self::Regex => Term::build(Op::ReNone, []),
            Self::Uninterpreted(named) => Element::new(named.clone(), 0).into(),
            Self::Array(array) => {
                Term::unary(Op::ConstArray(array.clone()), array.element().default_given(of_datatype)?)
            }
            Self::Datatype(datatype) => of_datatype(datatype)?,
            Self::Seq(sequence) => Term::build(Op::SeqEmpty(sequence.clone()), []),
        })
    }
}
