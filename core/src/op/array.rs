//! Array values, which are stores over a constant array or over a rule.

use super::equality::decide;
use crate::collections::{HashMap, IndexMap};
use crate::{Datatype, Definition, Function, Op, Sort, Term};

pub(super) fn select(operands: &[Term]) -> Option<Term> {
    let (mut array, index) = (&operands[0], &operands[1]);
    if !array.is_value() {
        return rule_of(array, index);
    }
    while let Some([inner, stored_at, element]) = array.operands_of(&Op::Store) {
        if decide(stored_at, index)? {
            return Some(element.clone());
        }
        array = inner;
    }
    match array.op()? {
        Op::ConstArray(_) => array.children().first().cloned(),
        _ => rule_of(array, index),
    }
}

/// The array that holds `body` at each value of the variable `index`.
///
/// The other variables of `body` become its operands, so it binds nothing that a pass would have
/// to respect, and it is a value as soon as they are.
pub(crate) fn array_by_rule(index: &Term, body: &Term) -> Option<Term> {
    let mut operands = body.free_variables();
    operands.retain(|variable| variable != index);
    let variables: Vec<&Term> = operands.iter().chain([index]).collect();
    // Naming the parameters by position makes equal rules equal terms.
    let parameter = |(position, variable): (usize, &&Term)| Term::var(&format!("x{position}"), variable.sort().clone());
    let parameters: Vec<Term> = variables.iter().enumerate().map(parameter).collect();
    let body = body.substitute(variables.iter().zip(&parameters)).ok()?;
    let symbol =
        Function::new("rule", parameters.iter().map(|parameter| parameter.sort().clone()), body.sort().clone());
    let function = Function::define_recursive([Definition::new(symbol, parameters, body).ok()?]).pop()?;
    Term::apply(Op::AsArray(function), operands).ok()
}

/// The element at `index`, if `array` is given by a rule.
pub(crate) fn rule_of(array: &Term, index: &Term) -> Option<Term> {
    let Op::AsArray(function) = array.op()? else { return None };
    let definition = function.definitions().into_iter().find(|definition| definition.function == *function)?;
    let arguments = array.children().iter().chain([index]);
    definition.body.substitute(definition.parameters.iter().zip(arguments)).ok()
}

/// An array value with its overwritten entries gone.
pub(crate) struct Stores<'t> {
    pub(crate) default: &'t Term,
    entries: IndexMap<&'t Term, &'t Term>,
    plain_indices: bool,
}

impl<'t> Stores<'t> {
    /// `None` if the array has no default, or it cannot be told whether two of the indices are equal.
    pub(crate) fn of(mut array: &'t Term) -> Option<Self> {
        let mut stores = Self { default: array, entries: IndexMap::default(), plain_indices: true };
        while let Some([inner, index, element]) = array.operands_of(&Op::Store) {
            if stores.get(index)?.is_none() {
                stores.plain_indices &= index.is_plain_value();
                stores.entries.insert(index, element);
            }
            array = inner;
        }
        let Op::ConstArray(_) = array.op()? else { return None };
        stores.default = array.children().first()?;
        Some(stores)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'t Term, &'t Term)> {
        self.entries.iter().rev().map(|(&index, &element)| (index, element))
    }

    /// The entry at `index` or its absence, if that can be told.
    pub(crate) fn get(&self, index: &Term) -> Option<Option<&'t Term>> {
        if self.plain_indices && index.is_plain_value() {
            return Some(self.entries.get(index).copied());
        }
        for (stored_at, element) in self.entries() {
            if decide(stored_at, index)? {
                return Some(Some(element));
            }
        }
        Some(None)
    }
}

/// The number of values of `sort`, saturating; `None` if it rests on an uninterpreted sort.
pub(super) fn cardinality(sort: &Sort) -> Option<u64> {
    count(sort, &mut HashMap::default())
}

fn count(sort: &Sort, datatypes: &mut HashMap<Datatype, Option<u64>>) -> Option<u64> {
    Some(match sort {
        Sort::Bool => 2,
        Sort::RoundingMode => 5,
        Sort::BitVec(width) => 2_u64.saturating_pow(*width),
        // All NaN encodings are one value.
        Sort::Float(format) if format.width() < 64 => (1 << format.width()) - (1 << format.significand) + 3,
        Sort::Float(_) | Sort::Int | Sort::Real | Sort::String | Sort::Regex => u64::MAX,
        Sort::Uninterpreted(_) => return None,
        Sort::Array(array) => {
            let indices = u32::try_from(count(array.index(), datatypes)?).unwrap_or(u32::MAX);
            count(array.element(), datatypes)?.saturating_pow(indices)
        }
        Sort::Datatype(datatype) => {
            if let Some(known) = datatypes.get(datatype) {
                return *known;
            }
            // A datatype that is met again inside itself is infinite.
            datatypes.insert(datatype.clone(), Some(u64::MAX));
            let total = datatype.constructors().try_fold(0_u64, |sum, constructor| {
                let mut fields = constructor.fields();
                let product = fields
                    .try_fold(1_u64, |product, field| Some(product.saturating_mul(count(&field.sort(), datatypes)?)))?;
                Some(sum.saturating_add(product))
            });
            datatypes.insert(datatype.clone(), total);
            total?
        }
    })
}
