//! Finds the values that a complete model cannot give.
//!
//! An unspecified result that nothing restricts gets a default. Anything else is asked of the
//! solver: of its model while it has that, and else by a side check of the [`Facts`].

use super::facts::Facts;
use super::symbols::Symbols;
use crate::backend::connection::Connection;
use crate::backend::engine::Engine;
use crate::collections::HashMap;
use crate::model::eval::{Evaluator, obstacle};
use crate::term::Flags;
use crate::time::Budget;
use crate::{Error, FailureKind, Feature, Function, Model, Op, Quantifier, Result, Sort, Term, UnknownReason};
use crate::{Value, View};

/// The most nodes, written as a tree, in a term that a solver's own evaluator is given.
pub(super) const LONGEST_QUERY: u32 = 10_000;

/// What has been found out beyond one model.
#[derive(Debug)]
pub(super) struct ModelExtension {
    facts: Facts,
    /// We chose an unspecified result, which the solver's model may have otherwise.
    has_own_choices: bool,
}

impl ModelExtension {
    pub(super) fn new(facts: Facts) -> Self {
        Self { facts, has_own_choices: false }
    }
}

pub(super) struct ValueFinder<'a, E> {
    pub(super) model: &'a mut Model,
    pub(super) extension: &'a mut ModelExtension,
    pub(super) connection: &'a mut Connection<E>,
    pub(super) symbols: &'a Symbols,
    pub(super) budget: Budget,
}

impl<E: Engine> ValueFinder<'_, E> {
    pub(super) fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        let snapshot = self.model.clone();
        let mut evaluator = Evaluator::new(&snapshot);
        terms.iter().map(|term| self.value(term, &mut evaluator)).collect()
    }

    /// Tries once to get, by a side check, the values of the variables that could not be read.
    pub(super) fn fill_unread_variables(&mut self) -> Result<()> {
        let has_values = |variable: &&Term| *variable.sort() != Sort::Regex;
        let variables: Vec<Term> = self.model.unread_variables().filter(has_values).cloned().collect();
        if !variables.is_empty() {
            self.find_aside(&variables)?;
        }
        Ok(())
    }

    fn value(&mut self, term: &Term, evaluator: &mut Evaluator<'_>) -> Result<Value> {
        // The evaluator cannot be stopped, so the first error is kept until it has finished.
        let mut failure = None;
        let residue = evaluator.reduce(term, &mut |_, stuck| match stuck.view() {
            View::Quantified(_) if failure.is_some() => None,
            View::Quantified(_) => no_answer_unless_fatal(self.truth(stuck)).unwrap_or_else(|error| {
                failure = Some(error);
                None
            }),
            _ => self.known_or_chosen_result(stuck),
        });
        residue.validate()?;
        if let Some(value) = residue.to_value() {
            return Ok(value);
        }
        if let Some(error) = failure {
            return Err(error);
        }
        let found = no_answer_unless_fatal(self.ask(term, &residue))?;
        Ok(found.as_ref().and_then(Term::to_value).ok_or_else(|| obstacle(&residue))?)
    }

    /// The result of `application`, if it is on record or ours to choose.
    fn known_or_chosen_result(&mut self, application: &Term) -> Option<Term> {
        if let Some(result) = self.model.result_of(application) {
            return Some(result.clone());
        }
        let op = application.op()?;
        if !op.is_unspecified(application.children()) || !self.extension.facts.leaves_free(application) {
            return None;
        }
        let choice = match op {
            Op::FpMin | Op::FpMax => application.children()[0].clone(),
            _ => application.sort().default_value()?,
        };
        self.extension.has_own_choices = true;
        self.extension.facts.add_result(application, &choice, self.model);
        self.model.record_result(application.clone(), choice.clone());
        Some(choice)
    }

    /// The solver's value for `term`, of which evaluation left `residue`.
    fn ask(&mut self, term: &Term, residue: &Term) -> Result<Option<Term>> {
        if let Some(value) = self.extension.facts.value_of(residue) {
            return Ok(Some(value.clone()));
        }
        if let Some(query) = self.query_for(term)
            && let Some(value) = no_answer_unless_fatal(self.connection.value(&query, &self.budget))?
        {
            self.settle(residue, &value);
            return Ok(Some(value));
        }
        match residue.sort() {
            Sort::Regex => Ok(None),
            // Its quantifiers were tried already.
            _ if residue.has(Flags::BINDER) => Ok(None),
            Sort::Bool => self.truth(residue),
            _ => Ok(self.find_aside(std::slice::from_ref(residue))?.pop().flatten()),
        }
    }

    /// `term` as the solver's own model can be asked for it, if that would agree with ours.
    fn query_for(&self, term: &Term) -> Option<Term> {
        let may_differ = self.extension.has_own_choices && term.has(Flags::PARTIAL | Flags::CALL);
        if may_differ
            || term.has(Flags::BINDER | Flags::LAMBDA)
            || term.size() > LONGEST_QUERY
            || *term.sort() == Sort::Regex
        {
            return None;
        }
        let query = term.transform(|_, node| match node.view() {
            View::Variable(_) if !self.symbols.has_variable(&node) => self.model.value_or_itself(&node),
            // Solvers leave out such a function, and may fill it in with another default than ours.
            View::Apply(Op::Call(function), _) => self.constant_result(function).unwrap_or(node),
            _ => node,
        });
        // A declaration would end the solver's model.
        if may_need_declaration(&query)
            || query.has(Flags::MODEL_ONLY | Flags::LAMBDA)
            || !self.connection.can_evaluate(&query)
        {
            return None;
        }
        Some(query)
    }

    /// The result of `function`, if it is uninterpreted and has the same one everywhere.
    fn constant_result(&self, function: &Function) -> Option<Term> {
        if function.is_defined() {
            return None;
        }
        self.model.interpretation(function).body().filter(Term::is_value)
    }

    /// Records the solver's `value` for `residue`, in the model too if that has a place for it.
    fn settle(&mut self, residue: &Term, value: &Term) {
        self.extension.facts.settle(residue, value, self.model);
        if residue.is_variable() {
            self.model.assign([(residue.clone(), Some(value.clone()))]);
        } else if is_open_application_of_values(residue) {
            self.model.record_result(residue.clone(), value.clone());
        }
    }

    /// Whether `formula` holds, by side checks.
    fn truth(&mut self, formula: &Term) -> Result<Option<Term>> {
        if let Some(truth) = self.extension.facts.value_of(formula) {
            return Ok(Some(truth.clone()));
        }
        let restated = self.extension.facts.restate(formula, self.model).checked()?;
        if restated.is_value() {
            return Ok(Some(restated));
        }
        // The side that needs only a witness is the easier one, and may have no quantifier left.
        let is_universal =
            matches!(restated.view(), View::Quantified(parts) if parts.quantifier() == Quantifier::Forall);
        let mut last_outcome = Ok(None);
        for guess in [!is_universal, is_universal] {
            match self.try_to_establish(restated.with_witnesses(guess)?) {
                Ok(can_hold) => {
                    let truth = Term::from(if can_hold { guess } else { !guess });
                    self.extension.facts.remember(formula, &truth);
                    return Ok(Some(truth));
                }
                Err(error @ Error::Inconclusive(UnknownReason::Incomplete(_) | UnknownReason::Timeout)) => {
                    last_outcome = Err(error);
                }
                // A solver that has no quantifiers takes only the first side, whose timeout must still show.
                Err(Error::Unsupported { .. }) if last_outcome.is_err() => {}
                Err(error) => return Err(error),
            }
        }
        last_outcome
    }

    /// Whether the restated `claim` can hold with the facts. If so, it becomes one of them.
    fn try_to_establish(&mut self, claim: Term) -> Result<bool> {
        let mut formulas = self.extension.facts.bearing_on(std::slice::from_ref(&claim));
        formulas.push(claim.clone());
        let can_hold = self.connection.check_aside(&formulas, &self.budget)?.decided()?;
        if can_hold {
            self.extension.facts.add(claim);
        }
        Ok(can_hold)
    }

    /// Finds and settles values for `residues` by one side check.
    fn find_aside(&mut self, residues: &[Term]) -> Result<Vec<Option<Term>>> {
        let unknowns: Vec<Term> = residues.iter().map(|residue| Term::helper(residue.sort().clone())).collect();
        let mut goals = Vec::new();
        for (unknown, residue) in unknowns.iter().zip(residues) {
            goals.push(Term::apply(Op::Eq, [unknown.clone(), self.extension.facts.restate(residue, self.model)])?);
        }
        let mut values = self.solve_for(&unknowns, &goals)?;
        if values.contains(&None) && self.connection.has_theories(Feature::Uninterpreted.into()) {
            // cvc5 1.0 gives no value to a term that nothing uses, such as the head of an empty list.
            goals.extend(unknowns.iter().map(use_of));
            values = self.solve_for(&unknowns, &goals)?;
        }
        for (residue, value) in residues.iter().zip(&values) {
            if let Some(value) = value {
                self.settle(residue, value);
            }
        }
        Ok(values)
    }

    /// The values of `unknowns` in some model of `goals` and the facts.
    fn solve_for(&mut self, unknowns: &[Term], goals: &[Term]) -> Result<Vec<Option<Term>>> {
        let has_members = unknowns.iter().any(|unknown| unknown.features().contains(Feature::Uninterpreted));
        let members = if has_members { self.extension.facts.members() } else { Vec::new() };
        let stand_ins: Vec<Term> = members.iter().map(|(_, variable)| variable.clone()).collect();
        let mut formulas = self.extension.facts.bearing_on(goals);
        formulas.extend_from_slice(goals);
        // The engine can be asked only about variables that it has met.
        formulas.extend(stand_ins.iter().map(use_of));
        if !self.connection.check_aside(&formulas, &self.budget)?.decided()? {
            // The facts can all hold, so the solver has contradicted its own model.
            return Ok(vec![None; unknowns.len()]);
        }
        let values = self.connection.values(unknowns, &self.budget)?;
        if !has_members {
            return Ok(values);
        }
        let labels = self.connection.values(&stand_ins, &self.budget)?;
        let mut renaming = HashMap::default();
        for (label, (member, _)) in labels.into_iter().zip(members) {
            if let Some(label) = label {
                renaming.insert(label, member);
            }
        }
        Ok(values.into_iter().map(|value| self.with_own_members(&value?, &mut renaming)).collect())
    }

    /// A `value` of a side check, whose members of uninterpreted sorts have other numbers than the model's.
    fn with_own_members(&mut self, value: &Term, renaming: &mut HashMap<Term, Term>) -> Option<Term> {
        let renamed = value.try_fold(|node, children| match node.view() {
            View::Constant(Value::Element(_)) => {
                if !renaming.contains_key(node) {
                    renaming.insert(node.clone(), self.extension.facts.new_member(node.sort()).ok_or(())?);
                }
                Ok(renaming[node].clone())
            }
            // Its rule may hold members too, out of reach of this pass.
            View::Apply(Op::Lambda(lambda), _) if lambda.body().has(Flags::MODEL_ONLY) => Err(()),
            _ => Ok(node.rebuild(children)),
        });
        renamed.ok()
    }
}

/// Whether a solver that has met the variables and uninterpreted functions of `term` may yet lack a
/// definition or a sort of it.
fn may_need_declaration(term: &Term) -> bool {
    term.fold(|node, below: &[bool]| {
        let needs_own = match node.op() {
            Some(Op::Call(function)) => function.is_defined(),
            Some(Op::Construct(_) | Op::ConstArray(_) | Op::SeqEmpty(_)) => {
                node.sort().parts().any(|part| part.declared_name().is_some())
            }
            _ => false,
        };
        needs_own || below.contains(&true)
    })
}

/// Whether `term` is like `(div 1 0)`, for which a model can record a result.
fn is_open_application_of_values(term: &Term) -> bool {
    let operands = term.children();
    term.op().is_some_and(|op| op.may_be_unspecified(operands)) && operands.iter().all(Term::is_value)
}

/// A formula that mentions `variable` and says nothing about it.
fn use_of(variable: &Term) -> Term {
    let predicate = Function::new("|used", [variable.sort().clone()], Sort::Bool);
    Term::unary(Op::Call(predicate), variable.clone())
}

/// A solver that refuses a question or gives up on it has no answer. A crash, a timeout or an
/// interrupt stays an error.
fn no_answer_unless_fatal<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Unsupported { .. } | Error::Inconclusive(UnknownReason::Incomplete(_))) => Ok(None),
        Err(Error::Solver(failure)) if failure.kind == FailureKind::Rejected => Ok(None),
        other => other,
    }
}
