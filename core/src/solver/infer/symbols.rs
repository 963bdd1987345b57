//! The variables and uninterpreted functions on which a formula depends.

use crate::collections::{HashSet, IndexSet};
use crate::smtlib::symbol::quote;
use crate::{Definition, Function, Term};

#[derive(Clone, Debug, Default)]
pub(super) struct Symbols {
    pub(super) variables: IndexSet<Term>,
    pub(super) functions: IndexSet<Function>,
}

impl Symbols {
    /// Those of the definitions that it calls are among them.
    pub(super) fn of(formula: &Term) -> Self {
        let mut symbols = Self::default();
        let mut expanded: HashSet<Function> = HashSet::default();
        let mut pending = vec![(formula.clone(), Vec::new())];
        while let Some((term, parameters)) = pending.pop() {
            symbols.variables.extend(term.free_variables().into_iter().filter(|free| !parameters.contains(free)));
            for function in term.callees() {
                if !function.is_defined() {
                    symbols.functions.insert(function.clone());
                } else if expanded.insert(function.clone()) {
                    pending.extend(function.definitions().into_iter().map(|found| (found.body, found.parameters)));
                }
            }
        }
        symbols
    }

    /// The variables that the body of `function` refers to beside its parameters, if it has one.
    pub(super) fn variables_of_definition(function: &Function) -> IndexSet<Term> {
        let in_body = |definition: Definition| {
            Self::of(&definition.body).without(&Self::of_variables(&definition.parameters)).variables
        };
        function.definitions().into_iter().flat_map(in_body).collect()
    }

    pub(super) fn of_variables(variables: &[Term]) -> Self {
        Self { variables: variables.iter().cloned().collect(), functions: IndexSet::default() }
    }

    pub(super) fn without(&self, other: &Self) -> Self {
        Self { variables: &self.variables - &other.variables, functions: &self.functions - &other.functions }
    }

    pub(super) fn shared_with(&self, other: &Self) -> Self {
        Self { variables: &self.variables & &other.variables, functions: &self.functions & &other.functions }
    }

    /// The name of one of them, if there are any.
    pub(super) fn first_name(&self) -> Option<String> {
        let function = || Some(quote(self.functions.first()?.name()).into());
        self.variables.first().map(Term::to_string).or_else(function)
    }
}
