//! Values of declared and compound sorts. The compound ones wrap a term, so that a long list or a
//! large array is compared, printed and dropped without recursion.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::op::{Equality, Stores, beneath_stores, compare, units};
use crate::{Constructor, Error, NamedSort, Op, Result, Sort, Term, Undecided, Value};

/// A member of an uninterpreted sort. It has meaning only within the model that it came from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Element {
    sort: NamedSort,
    index: usize,
}

/// No script can name this sort, because a symbol cannot hold a bar.
const UNSORTED: &str = "|";

impl Element {
    /// The member of `sort` with this number.
    pub fn new(sort: NamedSort, index: usize) -> Self {
        Self { sort, index }
    }

    /// The sort.
    pub fn sort(&self) -> Sort {
        Sort::Uninterpreted(self.sort.clone())
    }

    /// The number that tells it from the sort's other members.
    pub fn index(&self) -> usize {
        self.index
    }

    /// An element of a solver's reply, whose sort only its place in the reply will tell.
    pub(crate) fn unsorted(index: usize) -> Self {
        Self::new(NamedSort::new(UNSORTED, Vec::new()), index)
    }

    pub(crate) fn is_unsorted(&self) -> bool {
        self.sort.name() == UNSORTED
    }

    pub(crate) fn with_sort(&self, sort: NamedSort) -> Self {
        Self::new(sort, self.index)
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{}_{}", self.sort.name(), self.index)
    }
}

/// An array: most often a default element, and the entries that differ from it.
///
/// With lambdas or quantifiers it may be a rule instead, such as "the index plus one". Such an array
/// [has no default](ArrayValue::has_default), and is read with [`ArrayValue::get`].
#[derive(Clone)]
pub struct ArrayValue(Term);

impl ArrayValue {
    /// Whether a default and [entries](ArrayValue::entries) describe it, as opposed to a rule.
    pub fn has_default(&self) -> bool {
        matches!(beneath_stores(&self.0).op(), Some(Op::ConstArray(_)))
    }

    /// The element at every index that has no entry.
    ///
    /// An array that [has no default](ArrayValue::has_default) has no entries to go with this. It
    /// gives what a model gives an unmentioned variable of the element's sort.
    pub fn default_element(&self) -> Value {
        if self.has_default() {
            return value_of(&beneath_stores(&self.0).children()[0]);
        }
        let default = self.0.sort().arguments()[1].default_value();
        value_of(&default.unwrap_or_else(|| unreachable!("a rule is made only for a sort that has a default")))
    }

    /// The indices that hold something other than the default, with their elements. Numeric
    /// indices come in ascending order. It is an error if the array has no default.
    pub fn entries(&self) -> Result<Vec<(Value, Value)>> {
        if !self.has_default() {
            return Err(Error::Invalid("the array is given by a rule and has no list of entries; use `get`".into()));
        }
        let stores = Stores::of(&self.0).ok_or(Undecided::Inexact)?;
        let differing = stores.entries().filter(|(_, element)| compare(element, stores.default) != Equality::Equal);
        let mut entries: Vec<_> = differing.map(|(index, element)| (value_of(index), value_of(element))).collect();
        entries.sort_by_cached_key(|(index, _)| match index {
            Value::Int(n) => Some(n.clone().into()),
            Value::BitVec(bits) => Some(num_bigint::BigInt::from(bits.unsigned().clone()).into()),
            Value::Real(real) => real.as_rational().cloned(),
            _ => None,
        });
        Ok(entries)
    }
}

impl fmt::Display for ArrayValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(entries) = self.entries() else { return self.0.fmt(f) };
        f.write_str("[")?;
        entries.iter().try_for_each(|(index, element)| write!(f, "{index} -> {element}, "))?;
        write!(f, "else -> {}]", self.default_element())
    }
}

/// A constructor applied to values.
#[derive(Clone)]
pub struct DatatypeValue(Term);

impl DatatypeValue {
    /// The constructor.
    pub fn constructor(&self) -> &Constructor {
        match self.0.op() {
            Some(Op::Construct(constructor)) => constructor,
            _ => unreachable!("a datatype value is made only from a constructor's application"),
        }
    }

    /// The values of the constructor's fields, in order.
    pub fn fields(&self) -> Vec<Value> {
        self.0.children().iter().map(value_of).collect()
    }
}

impl fmt::Display for DatatypeValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A sequence of values.
#[derive(Clone)]
pub struct SeqValue(Term);

impl SeqValue {
    /// The elements, in order.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Value> {
        units(&self.0).unwrap_or_default().iter().map(|unit| value_of(&unit.children()[0]))
    }
}

impl fmt::Display for SeqValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let elements: Vec<String> = self.elements().map(|element| element.to_string()).collect();
        write!(f, "[{}]", elements.join(", "))
    }
}

fn value_of(part: &Term) -> Value {
    part.to_value().unwrap_or_else(|| unreachable!("every part of a value is a value"))
}

macro_rules! wraps_term {
    ($($type:ty),*) => {$(
        impl $type {
            pub(super) fn new(value: Term) -> Self {
                Self(value)
            }

            pub(crate) fn term(&self) -> &Term {
                &self.0
            }
        }

        /// Compares what the values are, not how a solver wrote them.
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.0.sort() == other.0.sort() && compare(&self.0, &other.0) == Equality::Equal
            }
        }

        impl Eq for $type {}

        impl Hash for $type {
            fn hash<H: Hasher>(&self, state: &mut H) {
                if self.0.is_plain_value() { self.0.hash(state) } else { self.0.sort().hash(state) }
            }
        }
    )*};
}
wraps_term!(ArrayValue, DatatypeValue, SeqValue);
debug_as_display!(Element, ArrayValue, DatatypeValue, SeqValue);
