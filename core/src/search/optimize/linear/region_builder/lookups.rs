//! Calls and array reads, and the symbols that cannot change since they are used as a whole.

use num_traits::One;

use super::{RegionBuilder, is_number, least_gap};
use crate::search::optimize::linear::applications::{Argument, Symbol};
use crate::search::optimize::linear::simplex::Constraint;
use crate::{BigRational, Function, Op, Term};

pub(super) enum Reading {
    /// It is what a function or a variable holds at the other operands.
    Of(Symbol),
    /// It is equal to this term.
    Stored(Term),
    /// It is a field of this datatype variable, or of one of its fields, or a test of either.
    PartOf(Term),
}

impl RegionBuilder<'_> {
    /// Where the result of `term` comes from, if it looks something up.
    pub(super) fn read(&mut self, term: &Term) -> Option<Reading> {
        match (term.op()?, term.children()) {
            (Op::Call(function), _) if !function.is_defined() => Some(Reading::Of(Symbol::Function(function.clone()))),
            (op @ (Op::Field(_) | Op::Is(_)), [value]) => self.read_datatype(op, value),
            (Op::Select, [array, index]) if self.definitions.contains_key(array) => {
                Some(Reading::Stored(Term::binary(Op::Select, self.definitions[array].clone(), index.clone())))
            }
            (Op::Select | Op::StrLen | Op::SeqLen, [variable, ..]) if variable.is_variable() => {
                Some(Reading::Of(Symbol::Variable(variable.clone())))
            }
            (Op::Select, [array, index]) => {
                let select = |array: &Term| Term::binary(Op::Select, array.clone(), index.clone());
                Some(Reading::Stored(match (array.op()?, array.children()) {
                    (Op::Store, [inner, place, element]) => {
                        Term::build(Op::Ite, [place.equals(index).into(), element.clone(), select(inner)])
                    }
                    (Op::Ite, [condition, then, otherwise]) => {
                        Term::build(Op::Ite, [condition.clone(), select(then), select(otherwise)])
                    }
                    (Op::ConstArray(_), [element]) => element.clone(),
                    (Op::Lambda(lambda), operands) => lambda.element(operands, index),
                    _ => return None,
                }))
            }
            _ => None,
        }
    }

    pub(super) fn note_application(&mut self, symbol: Symbol, application: &Term) {
        let result = is_number(application).then(|| self.unknowns.insert_full(application.clone()).0);
        let operands = match symbol {
            Symbol::Function(_) => application.children(),
            Symbol::Variable(_) => &application.children()[1..],
        };
        let mut arguments = Vec::new();
        for operand in operands {
            let value = self.value(operand);
            if let Some(number) = value.as_rational() {
                let form = self.form(vec![(operand.clone(), BigRational::one())]);
                arguments.push(Argument { value: number, form, least_gap: least_gap(operand) });
                continue;
            }
            self.keep(operand);
            if is_number(operand) || !value.is_plain_value() {
                self.applications.fix(symbol.clone());
            }
            arguments.push(self.applications.kept_argument(value));
        }
        if let (Some(Op::StrLen | Op::SeqLen), Some(length)) = (application.op(), result) {
            let now = self.number(application).unwrap_or_default();
            self.constraints.push(Constraint::at_least(vec![(length, BigRational::one())], -now));
        }
        self.applications.add(symbol, arguments, result);
    }

    /// Has nothing change that `term` can depend on, in which `parameters` are bound.
    pub(super) fn fix_symbols_of(&mut self, term: &Term, parameters: &[Term]) {
        let mut pending = vec![(term.clone(), parameters.to_vec())];
        while let Some((term, parameters)) = pending.pop() {
            for variable in term.free_variables().iter().filter(|variable| !parameters.contains(variable)) {
                self.keep(variable);
            }
            for function in term.callees() {
                self.applications.fix(Symbol::Function(function.clone()));
                if function.is_defined() && self.has_fixed_definitions_of.insert(function.clone()) {
                    pending.extend(function.definitions().into_iter().map(|found| (found.body, found.parameters)));
                }
            }
        }
    }

    pub(super) fn fix_function(&mut self, function: &Function) {
        if self.has_fixed_definitions_of.insert(function.clone()) {
            for definition in function.definitions() {
                self.fix_symbols_of(&definition.body, &definition.parameters);
            }
        }
    }
}
