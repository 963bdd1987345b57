//! Fetches the model of a check from an engine, piece by piece.

use std::cell::LazyCell;

use super::lower::spell_conversion;
use super::symbols::Symbols;
use super::{Engine, Watch};
use crate::collections::IndexSet;
use crate::model::eval::Evaluator;
use crate::term::{ById, Flags};
use crate::{Failure, FailureKind, Function, Interpretation, Model, Result, Sort, Term, Value};

/// What has been fetched of one model.
#[derive(Debug, Default)]
pub(super) struct Readout {
    pub(super) model: Model,
    pub(super) is_complete: bool,
}

/// Where the pieces come from.
pub(super) struct Source<'a, E> {
    pub(super) engine: &'a mut E,
    pub(super) symbols: &'a Symbols,
    pub(super) watch: Watch,
}

impl<E: Engine> Source<'_, E> {
    fn miscounted(&self, asked: usize, given: usize) -> Result<()> {
        if asked == given {
            return Ok(());
        }
        Err(Failure::new(&self.engine.info().name, FailureKind::Protocol, format!("{given} values for {asked} terms"))
            .into())
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>> {
        let values = if terms.is_empty() { Vec::new() } else { self.engine.values(terms, &self.watch)? };
        self.miscounted(terms.len(), values.len())?;
        let truths = LazyCell::new(|| [false, true].map(Term::from));
        let term_of =
            |value| if let Value::Bool(truth) = value { truths[usize::from(truth)].clone() } else { Term::from(value) };
        Ok(terms
            .iter()
            .zip(values)
            .map(|(term, value)| value.map(term_of).filter(|value| value.sort() == term.sort()))
            .collect())
    }

    /// The solver's choice for `node`, which in the model is the unspecified `application`.
    fn choice(&mut self, node: &Term, application: &Term) -> Result<Option<Term>> {
        // The node is what the solver has seen. The application is short, but may be no valid input.
        const LONGEST_QUERY: u32 = 10_000;
        let is_query = |term: &&Term| !term.has(Flags::BINDER | Flags::MODEL_ONLY);
        let candidates = if node.size() <= LONGEST_QUERY { [node, application] } else { [application, node] };
        let Some(query) = candidates.into_iter().find(is_query) else { return Ok(None) };
        let spells = query.has(Flags::CONVERSION) && !self.engine.converts_bit_vectors();
        let query = if spells { query.transform(|_, node| spell_conversion(node)) } else { query.clone() };
        Ok(self.values(&[query])?.pop().flatten())
    }
}

impl Readout {
    /// Fetches those of `variables`, which are of the assertions, that the model lacks.
    pub(super) fn fetch_variables<'t, E: Engine>(
        &mut self,
        variables: impl Iterator<Item = &'t Term>,
        source: &mut Source<'_, E>,
    ) -> Result<()> {
        let missing = variables.filter(|variable| !self.model.assigns(variable));
        let (regular, asked): (Vec<Term>, Vec<Term>) =
            missing.cloned().partition(|variable| *variable.sort() == Sort::Regex);
        let values = source.values(&asked)?;
        self.model.assign(asked.into_iter().zip(values));
        self.model.assign(regular.into_iter().map(|variable| (variable, None)));
        Ok(())
    }

    pub(super) fn complete<E: Engine>(&mut self, source: &mut Source<'_, E>) -> Result<()> {
        let symbols = source.symbols;
        self.fetch_variables(symbols.variables.keys(), source)?;

        let functions: Vec<Function> =
            symbols.functions.keys().filter(|function| !function.is_defined()).cloned().collect();
        let found =
            if functions.is_empty() { Vec::new() } else { source.engine.interpretations(&functions, &source.watch)? };
        source.miscounted(functions.len(), found.len())?;
        for (function, interpretation) in functions.into_iter().zip(found) {
            let interpretation = interpretation.filter(|interpretation| interpretation.fits(&function));
            self.model.interpret(function.clone(), interpretation.unwrap_or_else(|| Interpretation::opaque(&function)));
        }

        let known = self.model.clone();
        let (mut evaluator, mut outcome) = (Evaluator::new(&known), Ok(()));
        for ById(node) in symbols.partial.keys() {
            evaluator.reduce(node, &mut |node, application| {
                self.settle(application, || {
                    let choice = outcome.clone().and_then(|()| source.choice(node, application));
                    choice.unwrap_or_else(|error| {
                        outcome = Err(error);
                        None
                    })
                })
            });
        }
        self.is_complete = outcome.is_ok();
        outcome
    }

    /// The result of `application`: the one on record, or else what `choose` gives, which is recorded.
    fn settle(&mut self, application: &Term, choose: impl FnOnce() -> Option<Term>) -> Option<Term> {
        self.model
            .specified(application)
            .cloned()
            .or_else(|| choose().inspect(|value| self.model.specify(application.clone(), value.clone())))
    }

    /// Evaluates `terms`. If `may_choose`, an unspecified result that no assertion pins gets a default.
    pub(super) fn evaluate(&mut self, terms: &[Term], may_choose: bool) -> Result<Vec<Value>> {
        let known = self.model.clone();
        let mut evaluator = Evaluator::new(&known);
        let mut oracle = |_: &Term, application: &Term| {
            let is_either_operand = matches!(application.op(), Some(crate::Op::FpMin | crate::Op::FpMax));
            let default = || {
                if is_either_operand {
                    application.children().first().cloned()
                } else {
                    application.sort().default_value()
                }
            };
            self.settle(application, || may_choose.then(default)?)
        };
        terms.iter().map(|term| evaluator.value(term, &mut oracle)).collect()
    }
}

/// The variables of `terms`, if their values are all that evaluating them needs.
pub(super) fn sufficient_variables(terms: &[Term]) -> Option<IndexSet<Term>> {
    let mut variables = IndexSet::default();
    for term in terms {
        match term {
            _ if term.has(Flags::CALL | Flags::PARTIAL) => return None,
            _ if term.is_variable() => drop(variables.insert(term.clone())),
            // Searching many large terms one by one could cost more than the whole model.
            _ if terms.len() > 1 && term.size() > 1000 => return None,
            _ => variables.extend(term.free_variables()),
        }
    }
    Some(variables)
}
