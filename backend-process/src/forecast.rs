//! Asking for values along with a check, which saves a loop of check-and-read half of its round trips.

use satisfiability_core::{Sort, Term, View};

/// With more, a wrong guess would cost more than a right one saves.
const MOST_VARIABLES: usize = 64;

/// The variables that are likely to be read first after the next check.
#[derive(Debug, Default)]
pub(crate) struct Forecast(Option<Vec<Term>>);

impl Forecast {
    /// Expects the next model to be asked for the `terms` that this one was asked for first.
    pub(crate) fn note_first_read(&mut self, terms: &[Term]) {
        let is_cheap = terms.len() <= MOST_VARIABLES && terms.iter().all(is_scalar_variable);
        self.0 = if is_cheap { Some(terms.to_vec()) } else { None };
    }

    /// A forecast is for one check.
    pub(crate) fn take(&mut self) -> Option<Vec<Term>> {
        self.0.take()
    }
}

fn is_scalar_variable(term: &Term) -> bool {
    matches!(term.view(), View::Variable(_))
        && matches!(term.sort(), Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_))
}
