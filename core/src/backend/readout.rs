//! Fetches the model of a check from an engine, piece by piece.

use super::Engine;
use super::facts::Facts;
use super::inquiry::{Findings, Inquiry, LONGEST_QUERY};
use super::source::Source;
use crate::collections::IndexSet;
use crate::model::eval::Evaluator;
use crate::term::{ById, Flags};
use crate::{Bool, Expr, Failure, FailureKind, Function, Interpretation, Model, Result, Sort, Term};

/// What has been fetched of one model.
#[derive(Debug, Default)]
pub(super) struct Readout {
    pub(super) model: Model,
    pub(super) is_complete: bool,
    /// The variables that could not be read have had their second chance.
    pub(super) has_retried_unread: bool,
    /// `None` until the complete model falls short.
    findings: Option<Findings>,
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
        self.fetch_functions(source)?;
        self.fetch_results(source)?;
        self.is_complete = true;
        Ok(())
    }

    /// [`Readout::complete`], failing if the model makes one of `assertions` false.
    pub(super) fn complete_and_verify<'t, E: Engine>(
        &mut self,
        mut assertions: impl Iterator<Item = &'t Bool>,
        source: &mut Source<'_, E>,
    ) -> Result<()> {
        const LONGEST_SHOWN: usize = 200;
        self.complete(source)?;
        let mut evaluator = Evaluator::new(&self.model);
        let is_false =
            |assertion: &&Bool| evaluator.reduce(assertion.term(), &mut |_, _| None).as_bool() == Some(false);
        let Some(assertion) = assertions.find(is_false) else { return Ok(()) };
        self.is_complete = false;
        let shown: String = assertion.to_string().chars().take(LONGEST_SHOWN).collect();
        let message = format!("this assertion is false in it: {shown}");
        Err(Failure::new(&source.engine.info().name, FailureKind::InvalidModel, message).into())
    }

    fn fetch_functions<E: Engine>(&mut self, source: &mut Source<'_, E>) -> Result<()> {
        let functions: Vec<Function> =
            source.symbols.functions.keys().filter(|function| !function.is_defined()).cloned().collect();
        let found = source.interpretations(&functions)?;
        for (function, interpretation) in functions.into_iter().zip(found) {
            let interpretation = interpretation.filter(|interpretation| interpretation.fits(&function));
            self.model.interpret(function.clone(), interpretation.unwrap_or_else(|| Interpretation::opaque(&function)));
        }
        Ok(())
    }

    /// Fetches the solver's result for each application in the assertions that may be unspecified
    /// and does not fold.
    fn fetch_results<E: Engine>(&mut self, source: &mut Source<'_, E>) -> Result<()> {
        let symbols = source.symbols;
        let snapshot = self.model.clone();
        let mut evaluator = Evaluator::new(&snapshot);
        let mut failure = None;
        for ById(node) in symbols.partial.keys() {
            evaluator.reduce(node, &mut |node, application| {
                if failure.is_some() {
                    return None;
                }
                self.fetch_result(node, application, source).unwrap_or_else(|error| {
                    failure = Some(error);
                    None
                })
            });
        }
        failure.map_or(Ok(()), Err)
    }

    /// The result of `node`, which in the model is `application`.
    fn fetch_result<E: Engine>(
        &mut self,
        node: &Term,
        application: &Term,
        source: &mut Source<'_, E>,
    ) -> Result<Option<Term>> {
        if let Some(result) = self.model.result_of(application) {
            return Ok(Some(result.clone()));
        }
        // The node is what the solver has seen. The application is short, but may be no valid input.
        let candidates = if node.size() <= LONGEST_QUERY { [node, application] } else { [application, node] };
        let Some(query) = candidates.into_iter().find(|term| !term.has(Flags::BINDER | Flags::MODEL_ONLY)) else {
            return Ok(None);
        };
        let result = source.value(query)?;
        if let Some(result) = &result {
            self.model.record_result(application.clone(), result.clone());
        }
        Ok(result)
    }

    /// An inquiry into the model, which is complete and satisfies `assertions`.
    pub(super) fn inquiry<'a, 's, 't, E>(
        &'a mut self,
        assertions: impl Iterator<Item = &'t Term>,
        source: &'a mut Source<'s, E>,
    ) -> Inquiry<'a, 's, E> {
        let findings = self.findings.get_or_insert_with(|| Findings::new(Facts::of(&self.model, assertions)));
        Inquiry { model: &mut self.model, findings, source }
    }
}

/// The variables of `terms`, if their values are all that the evaluator can use.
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
