//! Backs an unsat that the members agree on with a certificate.

use super::finding::Finding;
use super::{Differential, State};
use crate::backend::Budget;
use crate::{Bool, Certificate, Certifier, Error, Result};

#[derive(Debug, Default)]
pub(super) struct Certification {
    pub(super) certifier: Option<Certifier>,
    /// For the last check, if that gave unsat.
    pub(super) outcome: Option<Result<Certificate>>,
}

impl Differential {
    /// Has each later unsat certified by `certifier`, and that certificate verified, in what is left of the check's time.
    /// `None` ends that.
    ///
    /// If a model turns up instead, the check fails with an [`Error::Disagreement`] that has it. Any other failure
    /// leaves the verdict as it is, and shows in [`Differential::certification`].
    #[must_use]
    pub fn with_certifier(mut self, certifier: impl Into<Option<Certifier>>) -> Self {
        self.0.inner_mut().certification.certifier = certifier.into();
        self
    }

    /// If the last check gave unsat under a [certifier](Differential::with_certifier), its verified certificate, or why
    /// there is none.
    pub fn certification(&self) -> Option<Result<&Certificate, &Error>> {
        self.0.inner().certification.outcome.as_ref().map(Result::as_ref)
    }
}

impl State {
    /// Fails if the unsat of the last check turns out to be wrong.
    pub(super) fn certify(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<()> {
        let Some(certifier) = &self.certification.certifier else { return Ok(()) };
        let certifier = certifier.clone().within(budget);
        let formulas = [self.team.stack.formulas(), assumptions].concat();
        let verified =
            |certificate: Certificate| certificate.verify_with(&formulas, &certifier, |_| {}).map(|()| certificate);
        let core = self.team.stack.formulas().iter().chain(self.last.core.as_deref().unwrap_or(assumptions));
        match certifier.certify_by_core(&formulas, core).and_then(verified) {
            Err(Error::Disagreement(mut found)) => {
                let opinions = std::mem::take(&mut self.last.opinions).into_iter().chain(found.opinions.pop());
                self.last = Finding::among(opinions.collect());
                found.opinions.clone_from(&self.last.opinions);
                Err(Error::Disagreement(found))
            }
            outcome => {
                self.certification.outcome = Some(outcome);
                Ok(())
            }
        }
    }
}
