//! The best model so far.

use std::time::Duration;

use crate::search::oracle::Oracle;
use crate::{Bool, Error, FailureKind, Model, Result, UnknownReason};

/// A model, and the formulas that every model of the search satisfies, if they are known.
#[derive(Clone)]
pub(super) struct Incumbent {
    pub(super) model: Model,
    pub(super) premises: Option<Vec<Bool>>,
}

impl Incumbent {
    /// Notes a formula that was asserted since, and that the model satisfies.
    pub(super) fn add_premise(&mut self, formula: Bool) {
        if let Some(premises) = &mut self.premises {
            premises.push(formula);
        }
    }
}

impl Oracle<'_> {
    /// The model of the last check, with its premises.
    pub(super) fn found(&mut self) -> Result<Incumbent> {
        let model = self.model()?;
        Ok(Incumbent { premises: model.premises(), model })
    }

    /// A model in which `condition` holds. If there is one, the condition stays asserted, so that
    /// the solver keeps what it has learnt.
    pub(super) fn narrow(&mut self, condition: Bool, limit: Option<Duration>) -> Result<Option<Incumbent>> {
        self.solver.push()?;
        let outcome = self.assert(condition).and_then(|()| self.can_hold_within(&[], limit));
        if let Ok(true) = outcome {
            return self.found().map(Some);
        }
        self.solver.pop()?;
        outcome.map(|_| None)
    }
}

/// Why a search that has a model must end with that, if `error` is such a reason and no fault to report.
pub(super) fn reason_to_stop(error: Error) -> Result<UnknownReason> {
    match error {
        Error::Inconclusive(reason) => Ok(reason),
        Error::Solver(failure) if matches!(failure.kind, FailureKind::Crashed | FailureKind::Unresponsive) => {
            Ok(UnknownReason::Crashed(failure.summary()))
        }
        fault => Err(fault),
    }
}
