//! Evaluation: a term is rebuilt with values for its symbols, and construction folds it.
//!
//! What cannot be folded stays as a term, so `false and (an open result)` is still false.

use super::Model;
use crate::collections::{HashMap, IndexMap};
use crate::op::read;
use crate::term::traverse::walk;
use crate::term::{Args, ById, Flags};
use crate::{Definition, Function, Op, Result, Sort, Term, Undecided, Value, View, limits};

/// May supply the result of a quantified formula, or of an operator that can be unspecified and did
/// not fold. It is given the node, and the node with values for its operands.
pub(crate) type Resolver<'a> = dyn FnMut(&Term, &Term) -> Option<Term> + 'a;

pub(crate) struct Evaluator<'m> {
    model: &'m Model,
    results: IndexMap<ById, Term>,
    /// What each call on values unfolds to.
    unfolded: HashMap<Term, Term>,
    /// What an array that has a lambda gives for each `select`.
    selected: IndexMap<ById, Term>,
    definitions: HashMap<Function, Definition>,
    unfoldings: usize,
}

enum Next {
    Need(Term),
    Done(Term),
}

impl<'m> Evaluator<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        Self {
            model,
            results: IndexMap::default(),
            unfolded: HashMap::default(),
            selected: IndexMap::default(),
            definitions: HashMap::default(),
            unfoldings: 0,
        }
    }

    pub(crate) fn value(&mut self, term: &Term) -> Result<Value> {
        let reduced = self.reduce(term, &mut |_, _| None).checked()?;
        Ok(reduced.to_value().ok_or_else(|| obstacle(&reduced))?)
    }

    pub(crate) fn reduce(&mut self, root: &Term, resolver: &mut Resolver<'_>) -> Term {
        if let Some(result) = self.known(root) {
            return result;
        }
        self.unfoldings = 0;
        let mut cursors = Vec::new();
        walk(root.clone(), |term, step| {
            if step == 0 {
                cursors.push(0);
            }
            match self.advance(term, cursors.last_mut()?, resolver) {
                Next::Need(other) => return Some(other),
                Next::Done(result) => self.results.insert(ById(term.clone()), result),
            };
            cursors.pop();
            None
        });
        self.known(root).unwrap_or_else(|| root.clone())
    }

    fn known(&self, term: &Term) -> Option<Term> {
        match term.view() {
            View::Variable(_) => Some(self.model.value_or_itself(term)),
            View::Apply(..) | View::Quantified(_) if !term.is_value() => self.results.get(&term.key()).cloned(),
            _ => Some(term.clone()),
        }
    }

    /// Goes on with an application, of whose operands the first `cursor` are known.
    fn advance(&mut self, term: &Term, cursor: &mut usize, resolver: &mut Resolver<'_>) -> Next {
        let View::Apply(op, operands) = term.view() else {
            return Next::Done(resolver(term, term).unwrap_or_else(|| term.clone()));
        };
        // Skipping what does not matter is what lets a recursive definition end.
        while let Some(operand) = operands.get(*cursor) {
            let Some(result) = self.known(operand) else { return Next::Need(operand.clone()) };
            match (op, *cursor, result.as_bool()) {
                (Op::Ite, 0, Some(condition)) => return self.forward(&operands[if condition { 1 } else { 2 }]),
                (Op::And, _, Some(false)) | (Op::Or, _, Some(true)) => return Next::Done(result),
                (Op::Implies, 0, Some(false)) => return Next::Done(true.into()),
                _ => *cursor += 1,
            }
        }
        let operands: Args = operands.iter().filter_map(|operand| self.known(operand)).collect();
        if let (Op::Select, [array, index]) = (op, &operands[..])
            && let Some(element) = self.element_by_rule(term, array, index)
        {
            return self.forward(&element);
        }
        let applied = Term::build_from(op.clone(), operands);
        if applied.op() != Some(op) || !applied.children().iter().all(Term::is_value) {
            return Next::Done(applied);
        }
        match op {
            Op::Call(function) => match self.unfold(function, &applied) {
                Some(body) => self.forward(&body),
                None => Next::Done(applied),
            },
            Op::Lambda(lambda) if !applied.is_value() => {
                let call = |function: &Function, arguments: &[Term]| {
                    if function.is_defined() { None } else { self.model.call(function, arguments) }
                };
                Next::Done(lambda.changed(applied.children(), |body| body.replace_calls(&call)))
            }
            _ if op.may_be_unspecified(applied.children()) => {
                let chosen = self.model.result_of(&applied).cloned();
                Next::Done(chosen.or_else(|| resolver(term, &applied)).unwrap_or(applied))
            }
            _ => Next::Done(applied),
        }
    }

    /// What `select` is to be evaluated as, if its `array` has a lambda.
    fn element_by_rule(&mut self, select: &Term, array: &Term, index: &Term) -> Option<Term> {
        if !array.has(Flags::LAMBDA) || !index.is_value() {
            return None;
        }
        if !self.selected.contains_key(&select.key()) {
            self.selected.insert(ById(select.clone()), read(array, index)?);
        }
        self.selected.get(&select.key()).cloned()
    }

    fn forward(&self, term: &Term) -> Next {
        self.known(term).map_or_else(|| Next::Need(term.clone()), Next::Done)
    }

    fn unfold(&mut self, function: &Function, call: &Term) -> Option<Term> {
        let earlier = self.unfolded.get(call).cloned();
        if function.is_defined() && earlier.as_ref().and_then(|body| self.known(body)).is_none() {
            self.unfoldings += 1;
            if self.unfoldings > limits::UNFOLDINGS {
                return None;
            }
        }
        if earlier.is_some() {
            return earlier;
        }
        let body = if function.is_defined() {
            if !self.definitions.contains_key(function) {
                self.definitions.extend(
                    function.definitions().into_iter().map(|definition| (definition.function.clone(), definition)),
                );
            }
            let definition = self.definitions.get(function)?;
            definition.body.substitute(definition.parameters.iter().zip(call.children())).ok()?
        } else {
            self.model.call(function, call.children())?
        };
        self.unfolded.insert(call.clone(), body.clone());
        Some(body)
    }
}

/// Why `residue`, the result of an evaluation, is no value.
pub(crate) fn obstacle(mut residue: &Term) -> Undecided {
    loop {
        let (op, operands) = match residue.view() {
            View::Apply(op, operands) => (op, operands),
            View::Variable(name) => return Undecided::Opaque(name.into()),
            _ => return Undecided::Quantifier,
        };
        let is_stuck = |operand: &&Term| {
            !operand.is_value() && (*operand.sort() != Sort::Regex || operand.has(Flags::SYMBOLIC | Flags::PARTIAL))
        };
        match (operands.iter().find(is_stuck), op) {
            (Some(stuck), _) => residue = stuck,
            _ if residue.has(Flags::INEXACT) => return Undecided::Inexact,
            (_, Op::Call(function)) if !function.is_defined() => return Undecided::Opaque(function.name().into()),
            _ if op.is_unspecified(operands) => return Undecided::Unspecified(residue.to_string()),
            _ => return Undecided::OutOfReach(op.name().into()),
        }
    }
}
