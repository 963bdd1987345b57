//! Asking for values along with a check, which saves a loop of check-and-read half of its round trips.

use satisfiability_core::backend::Watch;
use satisfiability_core::{Result, Sort, Term, View};

use crate::engine::Session;

/// With more, a wrong guess would cost more than a right one saves.
const MOST_VARIABLES: usize = 64;

#[derive(Debug, Default)]
pub(crate) enum Forecast {
    #[default]
    None,
    /// These were the first values read of the last check's model.
    Wanted(Vec<Term>),
    /// The first unanswered command is a guess.
    Sent,
}

impl Forecast {
    pub(crate) fn from_first_read(terms: &[Term]) -> Self {
        let is_plain = |term: &Term| {
            matches!(term.view(), View::Variable(_))
                && matches!(term.sort(), Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_))
        };
        if terms.len() <= MOST_VARIABLES && terms.iter().all(is_plain) {
            Self::Wanted(terms.into())
        } else {
            Self::None
        }
    }
}

impl Session {
    /// The query that is likely to follow the next check.
    pub(crate) fn take_guess(&mut self) -> Option<String> {
        let Forecast::Wanted(variables) = &mut self.forecast else { return None };
        let variables = std::mem::take(variables);
        self.forecast = Forecast::None;
        variables.iter().all(|variable| self.printer.has_declared(variable)).then(|| self.value_query(&variables))
    }

    /// Whether `query` was guessed, so that the next reply is its own.
    pub(crate) fn claim_guess(&mut self, query: &str) -> bool {
        let is_right =
            matches!(self.forecast, Forecast::Sent) && self.exchange.unanswered().strip_suffix('\n') == Some(query);
        if is_right {
            self.forecast = Forecast::None;
        }
        is_right
    }

    /// Skips the reply to a wrong guess, which is an error if the check found no model.
    pub(crate) fn discard_guess(&mut self, watch: &Watch) -> Result<()> {
        if matches!(self.forecast, Forecast::Sent) {
            self.forecast = Forecast::None;
            self.exchange.receive(self.limits(watch), |_, _| Some(()))?;
        }
        Ok(())
    }
}
