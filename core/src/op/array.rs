//! Array values, which are stores over a constant array or over a rule.

use super::equality::{Equality, compare};
use crate::{Definition, Function, Op, Term};

pub(super) fn select(operands: &[Term]) -> Option<Term> {
    let mut array = &operands[0];
    let index = &operands[1];
    if !array.is_value() {
        return rule_of(array, index);
    }
    while let Some([inner, stored_at, element]) = array.operands_of(&Op::Store) {
        match compare(stored_at, index) {
            Equality::Equal => return Some(element.clone()),
            Equality::Different => array = inner,
            Equality::Unknown => return None,
        }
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
    let mut parameters = Vec::new();
    for (position, variable) in variables.iter().enumerate() {
        parameters.push(Term::var(&format!("x{position}"), variable.sort().clone()));
    }
    let body = body.substitute(variables.iter().zip(&parameters)).ok()?;
    let parameter_sorts = parameters.iter().map(|parameter| parameter.sort().clone());
    let symbol = Function::new("rule", parameter_sorts, body.sort().clone());
    let definition = Definition::new(symbol, parameters, body).ok()?;
    let function = Function::define_recursive([definition]).pop()?;
    Term::apply(Op::AsArray(function), operands).ok()
}

/// The element at `index`, if `array` is given by a rule.
pub(crate) fn rule_of(array: &Term, index: &Term) -> Option<Term> {
    let Op::AsArray(function) = array.op()? else { return None };
    let definition = function.definitions().into_iter().find(|definition| definition.function == *function)?;
    let arguments = array.children().iter().chain([index]);
    definition.body.substitute(definition.parameters.iter().zip(arguments)).ok()
}
