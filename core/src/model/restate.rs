//! What a term means in a model, as a term that a solver takes.
//!
//! Unlike evaluation, this reaches under quantifiers and into definitions. A symbol whose value
//! could not be read stays as it is.

use super::Model;
use super::stand_ins::StandIns;
use crate::collections::HashMap;
use crate::term::Flags;
use crate::term::twins::separate_bound;
use crate::{Definition, Feature, Function, Op, Quantifier, Sort, Term, View};

/// Restates terms for one model.
#[derive(Debug, Default)]
pub(crate) struct Restater {
    pub(crate) stand_ins: StandIns,
    /// For each defined function, the one whose definition is restated.
    functions: HashMap<Function, Function>,
}

impl Restater {
    pub(crate) fn restate(&mut self, term: &Term, model: &Model) -> Term {
        self.restate_body(&separate_bound(&[], term).1, model, &[])
    }

    /// The bound variables of `body` are twins. It is part of the definitions of `group`.
    fn restate_body(&mut self, body: &Term, model: &Model, group: &[Definition]) -> Term {
        let filled = body.transform(|_, node| match node.view() {
            View::Variable(_) if !node.is_twin() => model.value_or_itself(&node),
            View::Apply(Op::Call(function), arguments) if function.is_defined() => {
                let is_sibling = group.iter().any(|definition| definition.function == *function);
                let callee = if is_sibling { symbol_of(function) } else { self.function(function, model) };
                Term::build(Op::Call(callee), arguments.iter().cloned())
            }
            View::Apply(Op::Call(function), arguments) => model.call(function, arguments).unwrap_or(node),
            View::Apply(Op::Lambda(lambda), operands) if lambda.body().has(Flags::CALL | Flags::MODEL_ONLY) => {
                lambda.changed(operands, |body| self.restate_body(body, model, group))
            }
            View::Apply(Op::Select, [array, index]) => element_at(array, index),
            View::Apply(Op::Eq, [left, right]) => equation(left, right),
            // The patterns spoke of functions that are now gone.
            View::Quantified(parts) => {
                Term::or_invalid(Term::quantify(parts.quantifier(), parts.variables(), parts.body().clone(), &[]))
            }
            _ => node,
        });
        self.stand_ins.express(&filled)
    }

    /// Recurses once for each group of definitions that `function` rests on, which has a limit.
    fn function(&mut self, function: &Function, model: &Model) -> Function {
        if !self.functions.contains_key(function) {
            let group = function.definitions();
            let mut restated = Vec::new();
            for definition in &group {
                let (parameters, body) = separate_bound(&definition.parameters, &definition.body);
                let body = self.restate_body(&body, model, &group);
                restated.push(Definition { function: symbol_of(&definition.function), parameters, body });
            }
            let originals = group.into_iter().map(|definition| definition.function);
            self.functions.extend(originals.zip(Function::define_recursive(restated)));
        }
        self.functions[function].clone()
    }
}

/// The uninterpreted symbol by which a definition refers to `function`.
fn symbol_of(function: &Function) -> Function {
    Function::new(function.name(), function.parameters().iter().cloned(), function.result().clone())
}

/// `left = right`. Arrays that have a lambda are compared index by index, on which solvers give up less often.
fn equation(left: &Term, right: &Term) -> Term {
    match left.sort() {
        Sort::Array(array) if left.has(Flags::LAMBDA) || right.has(Flags::LAMBDA) => {
            let index = Term::helper(array.index().clone());
            let body = equation(&element_at(left, &index), &element_at(right, &index));
            Term::or_invalid(Term::quantify(Quantifier::Forall, &[index], body, &[]))
        }
        _ => left.equals(right).into(),
    }
}

/// The element of `array` at `index`, as a choice among its stores. Some solvers take no array values.
fn element_at(array: &Term, index: &Term) -> Term {
    let leaf = |term: &Term| {
        let holds_values = term.features().contains(Feature::ConstantArrays) || term.has(Flags::LAMBDA);
        match term.op() {
            _ if term.sort() != array.sort() => Some(term.clone()),
            Some(Op::Store | Op::Ite | Op::ConstArray(_)) if holds_values => None,
            _ => Some(Term::binary(Op::Select, term.clone(), index.clone())),
        }
    };
    array.fold_above(leaf, |term, children| match (term.op(), children) {
        (Some(Op::Store), [below, stored_at, element]) => {
            Term::build(Op::Ite, [stored_at.equals(index).into(), element.clone(), below.clone()])
        }
        (Some(Op::Ite), _) => Term::build(Op::Ite, children.iter().cloned()),
        _ => children[0].clone(),
    })
}
