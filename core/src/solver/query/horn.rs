//! Horn clauses, and the predicates that are sought.

use super::Symbols;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::{Error, Function, Op, Quantifier, Result, Term};

#[derive(Clone, Debug)]
pub(crate) struct Horn {
    /// Calls on distinct variables.
    pub(crate) predicates: Vec<Term>,
    pub(crate) clauses: Vec<Term>,
}

pub(crate) fn function_of(predicate: &Term) -> Option<&Function> {
    match predicate.op()? {
        Op::Call(function) if !function.is_defined() => Some(function),
        _ => None,
    }
}

impl Horn {
    pub(crate) fn functions(&self) -> IndexSet<&Function> {
        self.predicates.iter().filter_map(function_of).collect()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for predicate in &self.predicates {
            let mut seen = HashSet::default();
            let has_variables = predicate.children().iter().all(|part| part.is_variable() && seen.insert(part));
            if function_of(predicate).is_none() || !has_variables {
                let message = format!("{predicate} is no call of an uninterpreted function on distinct variables");
                return Err(Error::Invalid(message));
            }
        }
        let functions = self.functions();
        if functions.len() < self.predicates.len() {
            return Err(Error::Invalid("a predicate is listed twice".into()));
        }
        for clause in &self.clauses {
            if let Some(name) = Symbols::in_definitions_of(clause).functions.first().map(Function::name) {
                return Err(Error::Invalid(format!("a clause calls a recursive function that calls `{name}`")));
            }
        }
        let called = self.clauses.iter().flat_map(|clause| Symbols::of(clause).functions);
        match called.into_iter().find(|function| !functions.contains(function)) {
            Some(other) => {
                Err(Error::Invalid(format!("a clause calls `{}`, which is not among the predicates", other.name())))
            }
            None => Ok(()),
        }
    }

    /// Each conjunct of the clauses, with its variables bound.
    pub(crate) fn closed_clauses(&self) -> Vec<Term> {
        let close =
            |clause: Term| Term::or_invalid(Term::quantify(Quantifier::Forall, &clause.free_variables(), clause, &[]));
        self.clauses.iter().flat_map(Term::all_conjuncts).map(close).collect()
    }

    /// The clauses with `formulas`, which have no other variables than their predicates, in place of those.
    pub(crate) fn clauses_with(&self, formulas: &[Term]) -> Vec<Term> {
        let meanings: HashMap<&Function, (&Term, &Term)> =
            self.functions().into_iter().zip(self.predicates.iter().zip(formulas)).collect();
        let expand = |function: &Function, arguments: &[Term]| {
            let (predicate, formula) = meanings.get(function)?;
            Some(Term::or_invalid(formula.substitute(predicate.children().iter().zip(arguments))))
        };
        self.clauses.iter().map(|clause| clause.replace_calls(&expand)).collect()
    }
}
