//! Fetches the model of a check from an engine, piece by piece.

use super::facts::Facts;
use super::symbols::Symbols;
use super::value_finder::{LONGEST_QUERY, ModelExtension, ValueFinder};
use crate::backend::connection::Connection;
use crate::backend::engine::Engine;
use crate::collections::IndexSet;
use crate::model::eval::Evaluator;
use crate::term::Flags;
use crate::time::Budget;
use crate::{Bool, Expr, FailureKind, Function, Interpretation, Model, Result, Sort, Term};

/// Searching many terms of more nodes than this, one by one, could cost more than the whole model.
const LARGEST_SEARCHED: u32 = 1000;

/// How much of a model is to be fetched.
pub(super) enum Wanted {
    Variables(IndexSet<Term>),
    Everything,
    /// Everything, and it is an error if the model makes one of these formulas false.
    Satisfying(Vec<Bool>),
}

impl Wanted {
    /// What the evaluator can use for `terms`.
    pub(super) fn for_values_of(terms: &[Term]) -> Self {
        let mut variables = IndexSet::default();
        for term in terms {
            let is_costly_to_search = terms.len() > 1 && term.size() > LARGEST_SEARCHED;
            if term.has(Flags::CALL | Flags::PARTIAL) || is_costly_to_search {
                return Self::Everything;
            }
            if term.is_variable() {
                variables.insert(term.clone());
            } else {
                variables.extend(term.free_variables());
            }
        }
        Self::Variables(variables)
    }
}

/// What has been fetched of one model.
#[derive(Debug, Default)]
pub(super) struct PartialModel {
    pub(super) model: Model,
    /// The variables that could not be read have had their second chance.
    pub(super) has_retried_unread: bool,
    is_complete: bool,
    /// `None` until the complete model falls short.
    extension: Option<ModelExtension>,
}

impl PartialModel {
    pub(super) fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(super) fn fetch(
        &mut self,
        wanted: &Wanted,
        connection: &mut Connection<impl Engine>,
        symbols: &Symbols,
        budget: &Budget,
    ) -> Result<()> {
        // Such a variable is evaluated, which may take all the rest.
        let has_definitions = matches!(wanted, Wanted::Variables(_)) && connection.has_definitions();
        let wanted = if has_definitions { &Wanted::Everything } else { wanted };
        let variables_before = self.model.variables().len();
        let mut fetcher = Fetcher { model: &mut self.model, connection, symbols, budget };
        if let Err(error) = fetcher.fetch(wanted) {
            // What a failed fetch got was never handed out, so it need not bind a repeated check.
            self.model.keep_variables(variables_before);
            return Err(error);
        }
        self.is_complete = !matches!(wanted, Wanted::Variables(_));
        Ok(())
    }

    /// A search for values beyond the model, which is complete and makes the formulas `satisfied` true.
    pub(super) fn value_finder<'a, 't, E>(
        &'a mut self,
        satisfied: impl Iterator<Item = &'t Bool>,
        connection: &'a mut Connection<E>,
        symbols: &'a Symbols,
        budget: Budget,
    ) -> ValueFinder<'a, E> {
        let assertions = satisfied.map(Bool::term);
        let extension = self.extension.get_or_insert_with(|| ModelExtension::new(Facts::of(&self.model, assertions)));
        ValueFinder { model: &mut self.model, extension, connection, symbols, budget }
    }
}

/// Adds to a model.
struct Fetcher<'a, E> {
    model: &'a mut Model,
    connection: &'a mut Connection<E>,
    symbols: &'a Symbols,
    budget: &'a Budget,
}

impl<E: Engine> Fetcher<'_, E> {
    fn fetch(&mut self, wanted: &Wanted) -> Result<()> {
        match wanted {
            Wanted::Variables(variables) => {
                let symbols = self.symbols;
                self.fetch_variables(variables.iter().filter(|variable| symbols.has_variable(variable)))
            }
            Wanted::Everything => self.fetch_everything(),
            Wanted::Satisfying(formulas) => {
                self.fetch_everything()?;
                self.verify(formulas)
            }
        }
    }

    fn fetch_everything(&mut self) -> Result<()> {
        let definitions = self.connection.definitions();
        self.fetch_variables(self.symbols.variables().filter(|variable| !definitions.contains_key(*variable)))?;
        self.fetch_functions()?;
        let arrays = self.evaluate(definitions.values())?;
        let values = arrays.into_iter().map(|array| array.is_value().then_some(array));
        self.model.assign(definitions.into_keys().zip(values));
        self.evaluate(self.symbols.open_applications()).map(drop)
    }

    fn verify(&self, formulas: &[Bool]) -> Result<()> {
        match self.model.explain_failure(formulas) {
            Some(explanation) => Err(self.connection.failure(FailureKind::InvalidModel, explanation)),
            None => Ok(()),
        }
    }

    /// Fetches those of `variables`, which are of the assertions, that the model lacks.
    fn fetch_variables<'t>(&mut self, variables: impl Iterator<Item = &'t Term>) -> Result<()> {
        let missing = variables.filter(|variable| !self.model.assigns(variable)).cloned();
        // A regular expression has no value that a solver could give.
        let (regexes, asked): (Vec<Term>, Vec<Term>) = missing.partition(|variable| *variable.sort() == Sort::Regex);
        let values = self.connection.values(&asked, self.budget)?;
        self.model.assign(asked.into_iter().zip(values));
        self.model.assign(regexes.into_iter().map(|variable| (variable, None)));
        Ok(())
    }

    fn fetch_functions(&mut self) -> Result<()> {
        let functions: Vec<Function> = self.symbols.uninterpreted_functions().cloned().collect();
        let found = self.connection.interpretations(&functions, self.budget)?;
        for (function, interpretation) in functions.into_iter().zip(found) {
            let interpretation = Interpretation::or_opaque(interpretation, &function);
            self.model.interpret(function, interpretation);
        }
        Ok(())
    }

    /// Evaluates `terms`, and fetches the solver's result for each application in them that may be
    /// unspecified and does not fold.
    fn evaluate<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) -> Result<Vec<Term>> {
        let snapshot = self.model.clone();
        let mut evaluator = Evaluator::new(&snapshot);
        let mut results = Vec::new();
        for term in terms {
            // The evaluator cannot be stopped, so the first error is kept until it has finished.
            let mut outcome = Ok(());
            results.push(evaluator.reduce(term, &mut |node, application| {
                if outcome.is_err() {
                    return None;
                }
                self.fetch_result(node, application).unwrap_or_else(|error| {
                    outcome = Err(error);
                    None
                })
            }));
            outcome?;
        }
        Ok(results)
    }

    /// The result of `node`, which in the model is `application`.
    fn fetch_result(&mut self, node: &Term, application: &Term) -> Result<Option<Term>> {
        if let Some(result) = self.model.result_of(application) {
            return Ok(Some(result.clone()));
        }
        // The node is what the solver has seen. The application is short, but may be no valid input.
        let candidates = if node.size() <= LONGEST_QUERY { [node, application] } else { [application, node] };
        let is_plain = |term: &&Term| !term.has(Flags::BINDER | Flags::MODEL_ONLY | Flags::LAMBDA);
        let Some(query) = candidates.into_iter().find(is_plain) else {
            return Ok(None);
        };
        let result = self.connection.value(query, self.budget)?;
        if let Some(result) = &result {
            self.model.record_result(application.clone(), result.clone());
        }
        Ok(result)
    }
}
