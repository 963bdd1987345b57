//! The literals by which a formula holds in a model. None has a choice left in it that bears on the local symbols.

use std::convert::Infallible;

use super::Granularity;
use crate::collections::{HashMap, HashSet};
use crate::model::eval::Evaluator;
use crate::op::{numeral, unread};
use crate::search::oracle::giving_up;
use crate::solver::query::Symbols;
use crate::term::traverse::{Pass, traverse};
use crate::term::{ById, Flags};
use crate::{Model, Op, Result, Sort, Term};

pub(super) fn literals_for(
    formula: &Term,
    model: &Model,
    locals: &Symbols,
    granularity: Granularity,
) -> Result<Vec<Term>> {
    let mut implicant = Implicant {
        evaluator: Evaluator::new(model),
        openness: Openness { locals, granularity, known: HashMap::default() },
        pending: vec![(formula.clone(), true)],
        resolved: HashMap::default(),
        literals: Vec::new(),
    };
    let mut justified = HashSet::default();
    while let Some((formula, truth)) = implicant.pending.pop() {
        if justified.insert(formula.clone()) {
            implicant.justify(&formula, truth)?;
        }
    }
    Ok(implicant.literals)
}

/// Tells the terms that are to be taken apart.
struct Openness<'a> {
    locals: &'a Symbols,
    granularity: Granularity,
    known: HashMap<ById, bool>,
}

impl<'t> Pass<'t> for Openness<'_> {
    type Output = bool;
    type Error = Infallible;

    fn known(&mut self, term: &'t Term) -> Option<bool> {
        if self.granularity == Granularity::Atoms || !term.has(Flags::SYMBOLIC) {
            return Some(term.has(Flags::SYMBOLIC));
        }
        if term.is_variable() {
            return Some(self.locals.variables.contains(term));
        }
        self.known.get(&ById(term.clone())).copied()
    }

    fn combine(&mut self, term: &'t Term, children: &[bool]) -> Result<bool, Infallible> {
        let calls_local = match term.op() {
            Some(Op::Call(function)) => self.locals.functions.contains(function),
            Some(Op::Lambda(lambda)) => {
                lambda.body().callees().iter().any(|&callee| self.locals.functions.contains(callee))
            }
            _ => false,
        };
        let is_open = calls_local || children.contains(&true);
        self.known.insert(ById(term.clone()), is_open);
        Ok(is_open)
    }
}

struct Implicant<'a> {
    evaluator: Evaluator<'a>,
    openness: Openness<'a>,
    /// Formulas, each with its truth in the model.
    pending: Vec<(Term, bool)>,
    /// Each term with the choices in it made.
    resolved: HashMap<ById, Term>,
    literals: Vec<Term>,
}

impl Implicant<'_> {
    fn is_open(&mut self, term: &Term) -> bool {
        let Ok(is_open) = self.openness.run(term);
        is_open
    }

    fn truth(&mut self, formula: &Term) -> Option<bool> {
        self.evaluator.reduce(formula, &mut |_, _| None).as_bool()
    }

    /// The truth of `formula`, which the literals will imply.
    fn decide(&mut self, formula: &Term) -> Result<bool> {
        let truth = self.truth(formula).ok_or_else(|| giving_up("the model leaves a formula open"))?;
        self.pending.push((formula.clone(), truth));
        Ok(truth)
    }

    fn justify(&mut self, formula: &Term, truth: bool) -> Result<()> {
        let operands = formula.children();
        let each = |truth| operands.iter().map(move |operand| (operand.clone(), truth));
        match (formula.op(), truth) {
            (Some(Op::Not), _) => self.pending.extend(each(!truth)),
            (Some(Op::And), true) | (Some(Op::Or), false) => self.pending.extend(each(truth).rev()),
            (Some(Op::Implies), false) => {
                self.pending.extend([(operands[1].clone(), false), (operands[0].clone(), true)])
            }
            _ if !self.is_open(formula) => self.add_literal(formula.clone(), truth),
            (Some(Op::And | Op::Or), _) => self.justify_one(each(truth).collect())?,
            (Some(Op::Implies), _) => {
                self.justify_one(vec![(operands[0].clone(), false), (operands[1].clone(), true)])?
            }
            (Some(Op::Distinct), _) => {
                let equations = crate::term::pairs_of(operands).map(|(left, right)| left.equals(right).into());
                self.pending.push((Term::build(Op::Or, equations), !truth));
            }
            (Some(Op::Eq), _) if *operands[0].sort() == Sort::Bool => {
                self.pending.push((Term::build(Op::Xor, operands.iter().cloned()), !truth));
            }
            _ => match self.choice_in(formula)? {
                Some(chosen) => self.pending.push((chosen, truth)),
                None => {
                    let operands: Vec<Term> =
                        operands.iter().map(|operand| self.resolve(operand)).collect::<Result<_>>()?;
                    self.add_literal(formula.rebuild(&operands), truth);
                }
            },
        }
        Ok(())
    }

    /// Any of `reasons` is enough if it has that truth, and one that is not open is best.
    fn justify_one(&mut self, mut reasons: Vec<(Term, bool)>) -> Result<()> {
        reasons.retain(|(formula, truth)| self.truth(formula) == Some(*truth));
        let closed = reasons.iter().find(|(formula, _)| !self.is_open(formula));
        let reason = closed.or(reasons.first()).ok_or_else(|| giving_up("the model leaves a formula open"))?;
        self.pending.push(reason.clone());
        Ok(())
    }

    fn add_literal(&mut self, atom: Term, truth: bool) {
        self.literals.push(if truth { atom } else { Term::unary(Op::Not, atom) });
    }

    /// What `term` comes to in the model, if its top operator makes a choice.
    fn choice_in(&mut self, term: &Term) -> Result<Option<Term>> {
        Ok(Some(match (term.op(), term.children()) {
            (Some(Op::Ite), [condition, then, otherwise]) => {
                if self.decide(condition)? { then } else { otherwise }.clone()
            }
            (Some(Op::Abs), [number]) => {
                let is_negative = self.decide(&Term::binary(Op::Lt, number.clone(), numeral(0, number.sort())))?;
                if is_negative { Term::unary(Op::Neg, number.clone()) } else { number.clone() }
            }
            (Some(Op::Select), [array, index]) => match (array.op(), array.children()) {
                (Some(Op::Store), [_, place, element]) if self.decide(place.equals(index).as_ref())? => element.clone(),
                (Some(Op::Store), [inner, ..]) => unread(inner, index),
                (Some(Op::Ite), [condition, then, otherwise]) => {
                    unread(if self.decide(condition)? { then } else { otherwise }, index)
                }
                (Some(Op::ConstArray(_)), [element]) => element.clone(),
                (Some(Op::Lambda(lambda)), operands) => lambda.element(operands, index),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        }))
    }

    /// `root` with each choice made, and a value for each open formula in it.
    fn resolve(&mut self, root: &Term) -> Result<Term> {
        // For each node on the path, what it comes to if it makes a choice.
        let mut choices: Vec<Option<Term>> = Vec::new();
        traverse(root.clone(), |term, step| -> Result<Option<Term>> {
            if step == 0 {
                if self.is_resolved(term)? {
                    return Ok(None);
                }
                choices.push(self.choice_in(term)?);
            }
            let chosen = choices.last().and_then(Option::as_ref);
            let parts = chosen.map_or(term.children(), std::slice::from_ref);
            if let Some(part) = parts.get(step) {
                return Ok(Some(part.clone()));
            }
            let mut parts: Vec<Term> = parts.iter().map(|part| self.resolved[&ById(part.clone())].clone()).collect();
            let result = if chosen.is_some() { parts.remove(0) } else { term.rebuild(&parts) };
            self.resolved.insert(ById(term.clone()), result);
            choices.pop();
            Ok(None)
        })?;
        Ok(self.resolved[&ById(root.clone())].clone())
    }

    /// Resolves `term` if that takes no look at its parts, and tells whether it is resolved.
    fn is_resolved(&mut self, term: &Term) -> Result<bool> {
        let key = ById(term.clone());
        if self.resolved.contains_key(&key) {
            return Ok(true);
        }
        let result = match term.sort() {
            _ if !self.is_open(term) => term.clone(),
            Sort::Bool => self.decide(term)?.into(),
            _ => return Ok(false),
        };
        self.resolved.insert(key, result);
        Ok(true)
    }
}
