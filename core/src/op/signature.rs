//! Sort rules.

use crate::sort::bit_vector;
use crate::term::Args;
use crate::{Error, FloatFormat, Op, Sort, Term, limits};

/// How many operands an operator takes, and what more than two of them mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Fixed,
    /// Any number, kept in one node.
    Many,
    /// One or more, nested to the left.
    Associative,
    /// Two or more, nested to the left.
    Left,
    /// Two or more, nested to the right.
    Right,
    /// Two or more, as a conjunction over neighbours.
    Chain,
}

/// What an operand may be. `Same`, `Number`, `Bits`, `Float`, `Array` and `Sequence` operands of one
/// application all have one sort, which `Index` and `Element` refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Bool,
    Int,
    Real,
    Text,
    Regex,
    Mode,
    AnyBits,
    Same,
    Number,
    Bits,
    Float,
    Array,
    Sequence,
    Index,
    Element,
}

#[derive(Clone, Copy)]
pub(super) enum Output {
    Is(Slot),
    Width(u32),
    Extended(u32),
    Repeated(u32),
    Slice(u32, u32),
    Joined,
    Format(FloatFormat),
    /// The format, from a bit-vector of its width.
    Decoded(FloatFormat),
    /// A bit-vector as wide as the float.
    Encoded,
    /// The format that the three operands' widths spell.
    Packed,
    /// Sequences of the operand's sort.
    Singleton,
}

pub(super) struct Signature {
    shape: Shape,
    slots: &'static [Slot],
    output: Output,
}

macro_rules! shapes {
    ($($name:ident: $shape:ident),*) => {$(
        pub(super) const fn $name(slots: &'static [Slot], output: Output) -> Signature {
            Signature { shape: Shape::$shape, slots, output }
        }
    )*};
}
shapes!(fixed: Fixed, many: Many, associative: Associative, left: Left, right: Right);

pub(super) const fn chain(slots: &'static [Slot]) -> Signature {
    Signature { shape: Shape::Chain, slots, output: Output::Is(Slot::Bool) }
}

impl Slot {
    /// The one sort that fits, given the `common` sort so far.
    #[inline]
    fn sort(self, common: Option<&Sort>) -> Option<&Sort> {
        Some(match (self, common) {
            (Self::Bool, _) => &Sort::Bool,
            (Self::Int, _) => &Sort::Int,
            (Self::Real, _) => &Sort::Real,
            (Self::Text, _) => &Sort::String,
            (Self::Regex, _) => &Sort::Regex,
            (Self::Mode, _) => &Sort::RoundingMode,
            (Self::Index, Some(Sort::Array(array))) => array.index(),
            (Self::Element, Some(Sort::Array(array))) => array.element(),
            (Self::Element, Some(Sort::Seq(sequence))) => sequence.element(),
            (Self::AnyBits | Self::Index | Self::Element, _) => return None,
            (_, common) => common?,
        })
    }

    #[inline]
    fn accepts<'a>(self, sort: &'a Sort, common: &mut Option<&'a Sort>) -> bool {
        if let Some(expected) = self.sort(*common) {
            return expected == sort;
        }
        match (self, sort) {
            (Self::AnyBits, Sort::BitVec(_)) => true,
            (Self::Same, _)
            | (Self::Number, Sort::Int | Sort::Real)
            | (Self::Bits, Sort::BitVec(_))
            | (Self::Float, Sort::Float(_))
            | (Self::Array, Sort::Array(_))
            | (Self::Sequence, Sort::Seq(_)) => common.replace(sort).is_none(),
            _ => false,
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Bool => "Bool",
            Self::Int => "Int",
            Self::Real => "Real",
            Self::Text => "String",
            Self::Regex => "RegLan",
            Self::Mode => "RoundingMode",
            Self::AnyBits | Self::Bits => "bit-vector",
            Self::Same => "any",
            Self::Number => "number",
            Self::Float => "float",
            Self::Array => "array",
            Self::Sequence => "sequence",
            Self::Index => "its index sort",
            Self::Element => "its element sort",
        }
    }

    fn is_common(self) -> bool {
        matches!(self, Self::Same | Self::Number | Self::Bits | Self::Float | Self::Array | Self::Sequence)
    }
}

impl Signature {
    #[inline]
    fn slot(&self, position: usize) -> Option<Slot> {
        self.slots.get(if self.shape == Shape::Fixed { position } else { 0 }).copied()
    }

    /// The result's sort; `None` if the operands do not fit, and an error beyond the limits.
    #[inline]
    fn result(&self, operands: &[Term]) -> Option<Result<Sort, Box<Error>>> {
        let enough = match self.shape {
            Shape::Fixed => operands.len() == self.slots.len(),
            Shape::Many => true,
            Shape::Associative => !operands.is_empty(),
            Shape::Left | Shape::Right | Shape::Chain => operands.len() >= 2,
        };
        let mut common = None;
        let mut positions = operands.iter().enumerate();
        if !enough
            || !positions.all(|(position, operand)| {
                self.slot(position).is_some_and(|slot| slot.accepts(operand.sort(), &mut common))
            })
        {
            return None;
        }
        match self.output {
            Output::Is(slot) => slot.sort(common).cloned().map(Ok),
            output => computed_sort(output, operands).map(|sort| sort.map_err(Box::new)),
        }
    }

    fn describe(&self) -> String {
        let slots: Vec<&str> = self.slots.iter().map(|slot| slot.describe()).collect();
        let repeats = self.shape != Shape::Fixed || self.slots.iter().filter(|slot| slot.is_common()).count() > 1;
        let uniform = if repeats && self.slots.iter().any(|slot| slot.is_common()) { " of one sort" } else { "" };
        let condition = match self.output {
            Output::Slice(high, low) if high < low => " and a high index no less than the low one".into(),
            Output::Slice(high, _) => format!(" wider than {high} bits"),
            Output::Decoded(format) => format!(" of {} bits", format.width()),
            Output::Encoded => format!(" within the limit of {} bits", limits::ENCODED_FLOAT_WIDTH),
            Output::Packed => " with a sign of one bit".into(),
            _ => String::new(),
        };
        let kind = if self.slots == [Slot::Same] { String::new() } else { format!("{} ", slots.join(", ")) };
        match self.shape {
            Shape::Fixed => format!("({}){uniform}{condition}", slots.join(", ")),
            Shape::Many | Shape::Associative => format!("{kind}operands{uniform}"),
            Shape::Left | Shape::Right | Shape::Chain => format!("two or more {kind}operands{uniform}"),
        }
    }
}

fn computed_sort(output: Output, operands: &[Term]) -> Option<crate::Result<Sort>> {
    let width = |position: usize| operands[position].sort().width();
    let float = |format| Some(Sort::Float(format).validate().map(|()| Sort::Float(format)));
    let bits: u64 = match output {
        Output::Width(width) => width.into(),
        Output::Extended(by) => u64::from(width(0)?) + u64::from(by),
        Output::Repeated(times) => u64::from(width(0)?) * u64::from(times),
        Output::Slice(high, low) if low <= high && high < width(0)? => u64::from(high - low) + 1,
        Output::Joined => (0..operands.len()).filter_map(width).map(u64::from).sum(),
        Output::Format(format) => return float(format),
        Output::Decoded(format) if width(0)? == format.width() => return float(format),
        Output::Encoded => match operands[0].sort() {
            Sort::Float(format) if format.width() <= limits::ENCODED_FLOAT_WIDTH => format.width().into(),
            _ => return None,
        },
        Output::Packed if width(0)? == 1 => {
            return float(FloatFormat { exponent: width(1)?, significand: width(2)? + 1 });
        }
        Output::Singleton => {
            let sort = Sort::seq(operands[0].sort().clone());
            return Some(sort.validate().map(|()| sort));
        }
        _ => return None,
    };
    Some(bit_vector(bits))
}

impl Op {
    /// The operand and result sorts of an operator that carries its own.
    fn own_sorts(&self) -> Option<(Vec<Sort>, Sort)> {
        Some(match self {
            Self::ConstArray(array) => (vec![array.element().clone()], Sort::Array(array.clone())),
            Self::Lambda(lambda) => {
                (lambda.parameters().iter().map(|parameter| parameter.sort().clone()).collect(), lambda.sort())
            }
            Self::SeqEmpty(sequence) => (Vec::new(), Sort::Seq(sequence.clone())),
            Self::Call(function) => (function.parameters().to_vec(), function.result().clone()),
            Self::Construct(constructor) => {
                (constructor.fields().map(|field| field.sort()).collect(), constructor.datatype().sort())
            }
            Self::Is(constructor) => (vec![constructor.datatype().sort()], Sort::Bool),
            Self::Field(field) => (vec![field.constructor().datatype().sort()], field.sort()),
            Self::Weighted(weights) => (vec![Sort::Bool; weights.weights().len()], Sort::Bool),
            _ => return None,
        })
    }

    /// The sort of the application to `operands`.
    #[inline]
    pub(crate) fn check(&self, operands: &[Term]) -> Result<(Sort, Shape), Box<Error>> {
        if let Some(signature) = self.signature() {
            return match signature.result(operands) {
                Some(sort) => Ok((sort?, signature.shape)),
                None => Err(self.mismatch(signature.describe(), operands)),
            };
        }
        match self.own_sorts() {
            Some((expected, sort)) if expected.iter().eq(operands.iter().map(Term::sort)) => {
                sort.validate()?;
                if let Self::Call(function) = self {
                    function.validate()?;
                }
                Ok((sort, Shape::Fixed))
            }
            sorts => {
                let names: Vec<String> = sorts.iter().flat_map(|(expected, _)| expected).map(Sort::to_string).collect();
                Err(self.mismatch(format!("({})", names.join(", ")), operands))
            }
        }
    }

    /// Sorts to try for the operands, as when making up formulas: `count` of them if their number is
    /// free, with `common` wherever the operator leaves the choice. [`Term::apply`] tells whether they
    /// fit. `None` for a call, a datatype's operators, and the others whose sorts are their own.
    ///
    /// ```
    /// # use satisfiability_core::{Op, Sort};
    /// assert_eq!(Op::Ite.operand_sorts(&Sort::Int, 2), Some(vec![Sort::Bool, Sort::Int, Sort::Int]));
    /// ```
    #[doc(hidden)]
    pub fn operand_sorts(&self, common: &Sort, count: usize) -> Option<Vec<Sort>> {
        let signature = self.signature()?;
        let count = if signature.shape == Shape::Fixed { signature.slots.len() } else { count };
        let sort = |position| signature.slot(position).map(|slot| slot.sort(Some(common)).unwrap_or(common).clone());
        (0..count).map(sort).collect()
    }

    #[cold]
    fn mismatch(&self, expected: String, operands: &[Term]) -> Box<Error> {
        let found = operands.iter().map(|operand| operand.sort().clone()).collect();
        Box::new(Error::Sort { operator: self.to_string(), expected, found })
    }

    /// `operands`, each [coerced](Term::coerce) to the sort that this operator needs there.
    pub(crate) fn promote(&self, operands: &[Term]) -> Args {
        let operands_and_positions = operands.iter().enumerate();
        if !operands.iter().any(Term::is_coercible) {
            return operands.iter().cloned().collect();
        }
        let Some(signature) = self.signature() else {
            let expected = self.own_sorts().map(|(expected, _)| expected).unwrap_or_default();
            return operands_and_positions.map(|(position, operand)| operand.coerce(expected.get(position))).collect();
        };
        let mut sharing = operands_and_positions
            .clone()
            .filter(|(position, _)| signature.slot(*position).is_some_and(Slot::is_common));
        let common = sharing.find(|(_, operand)| !operand.is_coercible()).map(|(_, operand)| operand.sort());
        operands_and_positions
            .map(|(position, operand)| operand.coerce(signature.slot(position).and_then(|slot| slot.sort(common))))
            .collect()
    }
}

impl Term {
    fn is_coercible(&self) -> bool {
        *self.sort() == Sort::Int || self.as_unsorted_element().is_some()
    }

    /// Makes an Int a Real, or gives an element from a solver's reply its sort, if `sort` asks so.
    pub(crate) fn coerce(&self, sort: Option<&Sort>) -> Term {
        match (sort, self.as_unsorted_element()) {
            (Some(Sort::Real), _) if *self.sort() == Sort::Int => Term::unary(Op::ToReal, self.clone()),
            (Some(Sort::Uninterpreted(named)), Some(element)) => element.with_sort(named.clone()).into(),
            _ => self.clone(),
        }
    }

    fn as_unsorted_element(&self) -> Option<&crate::Element> {
        match self.as_constant()? {
            crate::Value::Element(element) if element.is_unsorted() => Some(element),
            _ => None,
        }
    }
}
