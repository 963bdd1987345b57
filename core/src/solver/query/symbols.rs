//! The variables and uninterpreted functions on which a formula depends.

use crate::collections::{HashSet, IndexSet};
use crate::smtlib::symbol::quote;
use crate::{Definition, Feature, Function, Term};

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    pub(crate) variables: IndexSet<Term>,
    pub(crate) functions: IndexSet<Function>,
}

impl Symbols {
    /// Those of the definitions that it calls are among them.
    pub(crate) fn of(formula: &Term) -> Self {
        let mut symbols = Self::of_variables(&formula.free_variables());
        symbols.functions.extend(formula.callees().into_iter().filter(|callee| !callee.is_defined()).cloned());
        let in_definitions = Self::in_definitions_of(formula);
        symbols.variables.extend(in_definitions.variables);
        symbols.functions.extend(in_definitions.functions);
        symbols
    }

    /// Those of the definitions that it calls. No quantifier binds them there, and no substitution reaches them.
    pub(crate) fn in_definitions_of(formula: &Term) -> Self {
        let mut symbols = Self::default();
        if !formula.features().contains(Feature::Recursion) {
            return symbols;
        }
        let mut expanded: HashSet<Function> = HashSet::default();
        let mut pending: Vec<Function> = formula.callees().into_iter().cloned().collect();
        while let Some(function) = pending.pop() {
            if expanded.contains(&function) {
                continue;
            }
            for Definition { function, parameters, body } in function.definitions() {
                expanded.insert(function);
                symbols.variables.extend(body.free_variables().into_iter().filter(|free| !parameters.contains(free)));
                let (defined, uninterpreted): (Vec<Function>, Vec<Function>) =
                    body.callees().into_iter().cloned().partition(Function::is_defined);
                symbols.functions.extend(uninterpreted);
                pending.extend(defined);
            }
        }
        symbols
    }

    pub(crate) fn of_variables(variables: &[Term]) -> Self {
        Self { variables: variables.iter().cloned().collect(), functions: IndexSet::default() }
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        Self { variables: &self.variables - &other.variables, functions: &self.functions - &other.functions }
    }

    pub(crate) fn shared_with(&self, other: &Self) -> Self {
        Self { variables: &self.variables & &other.variables, functions: &self.functions & &other.functions }
    }

    /// The name of one of them, if there are any.
    pub(crate) fn first_name(&self) -> Option<String> {
        let function = || Some(quote(self.functions.first()?.name()).into());
        self.variables.first().map(Term::to_string).or_else(function)
    }
}
