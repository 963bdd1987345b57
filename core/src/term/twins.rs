//! Renames bound variables, so that none can be mistaken for a free one or for each other.

use super::Term;
use super::scopes::{OUTERMOST, Scopes};
use crate::Sort;
use crate::collections::HashMap;
use crate::name::{Name, Role};

/// A new variable for each bound one in each scope.
#[derive(Default)]
pub(crate) struct Twins<'t>(HashMap<(usize, &'t Term), Term>);

impl<'t> Twins<'t> {
    pub(crate) fn of(&mut self, variable: &'t Term, scope: usize) -> Term {
        if scope == OUTERMOST {
            return variable.clone();
        }
        self.0.entry((scope, variable)).or_insert_with(|| new_twin(variable.sort())).clone()
    }
}

/// A variable for one binder alone.
pub(crate) fn new_twin(sort: &Sort) -> Term {
    Term::named(Name::fresh("b", Role::Bound), sort.clone())
}

/// `parameters` and `body` with a variable of its own for each parameter and each bound variable.
pub(crate) fn separate_bound(parameters: &[Term], body: &Term) -> (Vec<Term>, Term) {
    let mut twins = Twins::default();
    let body = Scopes::new(body, parameters, |_| false).fold(|found, children| {
        if found.term.is_variable() { twins.of(found.term, found.scope) } else { found.term.rebuild(children) }
    });
    (parameters.iter().map(|parameter| twins.of(parameter, OUTERMOST + 1)).collect(), body)
}

impl Term {
    /// Whether it is a variable that [`Twins`] made.
    pub(crate) fn is_twin(&self) -> bool {
        self.name().is_some_and(|name| name.role == Role::Bound)
    }
}
