use std::sync::Arc;

use crate::{Datatype, Error, Feature, Features, Result, limits};

/// The type of a term.
#[derive(Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers, without bound.
    Int,
    /// The real numbers.
    Real,
    /// Bit-vectors of this width, from 1 to 2^20.
    BitVec(u32),
    /// IEEE 754 binary floating point.
    Float(FloatFormat),
    /// The five IEEE 754 rounding modes.
    RoundingMode,
    /// Sequences of code points up to U+2FFFF.
    String,
    /// Regular expressions over strings.
    Regex,
    /// Total maps; see [`Sort::array`].
    Array(ArraySort),
    /// A non-empty set of which nothing else is known; see [`Sort::named`].
    Uninterpreted(NamedSort),
    /// An algebraic datatype.
    Datatype(Datatype),
    /// Finite sequences; see [`Sort::seq`].
    Seq(SeqSort),
}

/// The field widths of a floating-point sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FloatFormat {
    /// The bits of the exponent, from 2 to 31.
    pub exponent: u32,
    /// The bits of the significand, the hidden one included: at least 2.
    pub significand: u32,
}

impl FloatFormat {
    /// The format of `f32`.
    pub const SINGLE: Self = Self { exponent: 8, significand: 24 };
    /// The format of `f64`.
    pub const DOUBLE: Self = Self { exponent: 11, significand: 53 };

    /// The bits in an encoded number.
    pub fn width(self) -> u32 {
        self.exponent.saturating_add(self.significand)
    }
}

/// The index and element sorts of an array.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ArraySort(Arc<[Sort; 2]>);

impl ArraySort {
    /// The sort of arrays from `index` to `element`.
    pub fn new(index: Sort, element: Sort) -> Self {
        Self(Arc::new([index, element]))
    }

    /// The sort of the indices.
    pub fn index(&self) -> &Sort {
        &self.0[0]
    }

    /// The sort of the elements.
    pub fn element(&self) -> &Sort {
        &self.0[1]
    }
}

/// The element sort of a sequence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SeqSort(Arc<Sort>);

impl SeqSort {
    /// The sort of sequences of `element`.
    pub fn new(element: Sort) -> Self {
        Self(Arc::new(element))
    }

    /// The sort of the elements.
    pub fn element(&self) -> &Sort {
        &self.0
    }
}

/// An uninterpreted sort, identified by its name and arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamedSort(Arc<(Box<str>, Vec<Sort>)>);

impl NamedSort {
    pub(crate) fn new(name: &str, arguments: Vec<Sort>) -> Self {
        Self(Arc::new((name.into(), arguments)))
    }

    /// The sort's name.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The sorts that the name is applied to. Most have none.
    pub fn arguments(&self) -> &[Sort] {
        &self.0.1
    }
}

impl Sort {
    /// Arrays from `index` to `element`.
    pub fn array(index: Sort, element: Sort) -> Self {
        Self::Array(ArraySort::new(index, element))
    }

    /// Finite sequences of `element`.
    pub fn seq(element: Sort) -> Self {
        Self::Seq(SeqSort::new(element))
    }

    /// The uninterpreted sort called `name`.
    pub fn named(name: &str) -> Self {
        Self::applied(name, [])
    }

    /// The uninterpreted sort `(name arguments…)`.
    pub fn applied(name: &str, arguments: impl IntoIterator<Item = Sort>) -> Self {
        Self::Uninterpreted(NamedSort::new(name, arguments.into_iter().collect()))
    }

    /// What a solver needs to handle this sort.
    #[inline]
    pub fn features(&self) -> Features {
        match self {
            Self::Bool => Features::NONE,
            Self::Int => Feature::Ints.into(),
            Self::Real => Feature::Reals.into(),
            Self::BitVec(_) => Feature::BitVectors.into(),
            _ => self.rarer_features(),
        }
    }

    fn rarer_features(&self) -> Features {
        let own = match self {
            Self::Bool | Self::Int | Self::Real | Self::BitVec(_) => self.features(),
            Self::Float(_) | Self::RoundingMode => Feature::Floats.into(),
            Self::String | Self::Regex => Feature::Strings.into(),
            Self::Array(array)
                if array.0.iter().any(|part| matches!(part, Self::Bool | Self::Array(_) | Self::Uninterpreted(_))) =>
            {
                Feature::Arrays | Feature::MixedArrays
            }
            Self::Array(_) => Feature::Arrays.into(),
            Self::Seq(_) => Feature::Sequences.into(),
            Self::Uninterpreted(_) => Feature::Uninterpreted.into(),
            Self::Datatype(datatype) => datatype.family().features(),
        };
        self.arguments().iter().fold(own, |all, sort| all | sort.features())
    }

    /// The sorts that this one is built from.
    pub(crate) fn arguments(&self) -> &[Sort] {
        match self {
            Self::Array(array) => &*array.0,
            Self::Seq(sequence) => std::slice::from_ref(sequence.element()),
            Self::Uninterpreted(named) => named.arguments(),
            Self::Datatype(datatype) => datatype.arguments(),
            _ => &[],
        }
    }

    /// Rebuilds the sort, putting what `resolve` returns in place of each uninterpreted sort.
    pub(crate) fn resolve(&self, resolve: &impl Fn(&str, &[Sort]) -> Option<Sort>) -> Sort {
        let arguments: Vec<Sort> = self.arguments().iter().map(|sort| sort.resolve(resolve)).collect();
        match self {
            Self::Array(_) => Self::array(arguments[0].clone(), arguments[1].clone()),
            Self::Seq(_) => Self::seq(arguments[0].clone()),
            Self::Uninterpreted(named) => {
                resolve(named.name(), &arguments).unwrap_or_else(|| Self::applied(named.name(), arguments))
            }
            Self::Datatype(datatype) => Self::Datatype(datatype.family().instance(arguments)),
            _ => self.clone(),
        }
    }

    /// The sort and every sort inside it. Lazy, since sharing can make them very many.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Sort> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let sort = pending.pop()?;
            pending.extend(sort.arguments().iter().rev());
            Some(sort)
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.arguments().is_empty() {
            return self.validate_widths();
        }
        if self.parts().nth(limits::SORT_SIZE).is_some() {
            return Err(Error::Invalid(format!(
                "a sort has more than {} parts, which is the limit",
                limits::SORT_SIZE
            )));
        }
        self.parts().try_for_each(Self::validate_widths)
    }

    fn validate_widths(&self) -> Result<()> {
        match *self {
            Self::BitVec(width) => bit_vector(width.into()).map(drop),
            Self::Float(FloatFormat { exponent, significand })
                if !(2..=limits::EXPONENT_BITS).contains(&exponent)
                    || !(2..=limits::WIDTH - exponent).contains(&significand) =>
            {
                Err(Error::Invalid(format!(
                    "{self} is outside the limits: the exponent takes 2 to {} bits, the significand at least 2, and both at most {}",
                    limits::EXPONENT_BITS,
                    limits::WIDTH
                )))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn datatype(&self) -> Result<&Datatype> {
        match self {
            Self::Datatype(datatype) => Ok(datatype),
            other => Err(Error::Invalid(format!("{other} is not a datatype"))),
        }
    }

    pub(crate) fn width(&self) -> Option<u32> {
        match self {
            Self::BitVec(width) => Some(*width),
            _ => None,
        }
    }

    /// Writes the sort in SMT-LIB, with `declared` writing the uninterpreted sorts and datatypes.
    pub(crate) fn write(&self, out: &mut String, declared: &impl Fn(&Sort, &mut String)) {
        match self {
            Self::Bool => out.push_str("Bool"),
            Self::Int => out.push_str("Int"),
            Self::Real => out.push_str("Real"),
            Self::RoundingMode => out.push_str("RoundingMode"),
            Self::String => out.push_str("String"),
            Self::Regex => out.push_str("RegLan"),
            Self::BitVec(width) => put!(out, "(_ BitVec {width})"),
            Self::Float(format) => put!(out, "(_ FloatingPoint {} {})", format.exponent, format.significand),
            Self::Array(_) => self.write_applied("Array", out, declared),
            Self::Seq(_) => self.write_applied("Seq", out, declared),
            Self::Uninterpreted(_) | Self::Datatype(_) => declared(self, out),
        }
    }

    /// Writes `head`, applied to this sort's arguments if it has any.
    pub(crate) fn write_applied(&self, head: &str, out: &mut String, declared: &impl Fn(&Sort, &mut String)) {
        if self.arguments().is_empty() {
            return out.push_str(head);
        }
        put!(out, "({head}");
        for argument in self.arguments() {
            out.push(' ');
            argument.write(out, declared);
        }
        out.push(')');
    }

    /// Fails unless `command` can seek the least or the greatest value of this sort.
    pub(crate) fn require_order(&self, command: &str) -> Result<()> {
        match self {
            Self::Int | Self::Real | Self::BitVec(_) | Self::Float(_) => Ok(()),
            _ => Err(Error::wrong_sort(command, "an Int, a Real, a bit-vector or a float", self)),
        }
    }

    /// The name of an uninterpreted sort or a datatype.
    pub(crate) fn declared_name(&self) -> Option<&str> {
        match self {
            Self::Uninterpreted(named) => Some(named.name()),
            Self::Datatype(datatype) => Some(datatype.name()),
            _ => None,
        }
    }
}

/// The bit-vector sort of `width`, if that is within the limits.
pub(crate) fn bit_vector(width: u64) -> Result<Sort> {
    match u32::try_from(width) {
        Ok(width @ 1..=limits::WIDTH) => Ok(Sort::BitVec(width)),
        _ => {
            Err(Error::Invalid(format!("a bit-vector width of {width} is outside the limit of 1 to {}", limits::WIDTH)))
        }
    }
}
