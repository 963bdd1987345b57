//! Evidence that formulas are unsat, which can be kept in a file and checked with no solver.
//!
//! | Module | Its job |
//! |---|---|
//! | `checker` | checks each step, with `theory/replay.rs` for the lemmas |
//! | `subject` | picks out the formulas that a certificate is about |
//! | `steps`, `file`, `export` | its bytes, its file, and the formats of other checkers |
//! | `certifier`, `writer`, `premises` | search for a refutation and write it down, and need no trust |

mod certifier;
mod checker;
mod export;
mod file;
mod premises;
mod steps;
mod subject;
mod writer;

use std::fmt;

use satisfiability_core::backend::finite::Integers;
use satisfiability_core::{Bool, Config, Error, Operand, Result, Sorted};

pub use self::certifier::{Certifier, Certify};
use self::checker::Checker;
use self::steps::Steps;
use self::subject::FormulaId;
use crate::assertions::{Encoding, lower};
use crate::settings::Settings;

/// Steps name gates by their numbers, so this stands for all that decides those: the lowering of the driver, the
/// simplifier, `encode/`, `circuit/` and `theory/axioms.rs`. A release that changes them for any formula that has a
/// certificate takes the next number, and keeps the old behaviour for the certificates that have this one.
const ENCODING: u32 = 1;

/// How many bytes of steps are checked between two reports of progress.
const BYTES_PER_REPORT: usize = 1 << 16;

/// Evidence that some formulas cannot all hold, which [`Certificate::verify`] checks with no solver.
///
/// [`Certify::certificate`] makes one for a solver's last unsat. Verifying it trusts this library's simplifier, its
/// encoding into gates and the checker, and neither a SAT solver nor an SMT solver.
///
/// ```
/// use satisfiability::{Certificate, prelude::*};
///
/// let x = BitVec::<16>::var("x");
/// let claim = (&x & (&x - 1)).ule(&x);
/// let mut solver = Backend::auto()?.start()?;
/// assert!(solver.prove(&claim)?.is_proved());
///
/// let mut file = Vec::new();
/// solver.certificate()?.write_to(&mut file)?;
/// Certificate::read_from(&file[..])?.verify([!&claim])?;
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Certificate {
    encoding: u32,
    integers: Integers,
    formulas: Vec<FormulaId>,
    steps: Steps,
}

fn settings_of(config: &Config) -> Result<Settings> {
    let advice = "Z3 and cvc5 can give a proof of their own, which is not checked";
    Ok(Settings { advice, ..Settings::read("certification", config)? })
}

fn collect(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Vec<Bool> {
    formulas.into_iter().map(Bool::of).collect()
}

impl Certificate {
    /// Succeeds only if this proves that `formulas` cannot all hold. If it does not, the error is [`Error::Certificate`].
    ///
    /// They must include those that it was made from, and may have more.
    pub fn verify(&self, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<()> {
        self.verify_with(formulas, &Certifier::new(), |_| {})
    }

    /// [`Certificate::verify`] within the time and the memory that `certifier` allows. It tells `observer` now and then
    /// what part is done, from 0 to 1.
    pub fn verify_with(
        &self,
        formulas: impl IntoIterator<Item = impl Operand<Bool>>,
        certifier: &Certifier,
        mut observer: impl FnMut(f64),
    ) -> Result<()> {
        if self.encoding != ENCODING {
            let number = self.encoding;
            return Err(Error::Invalid(format!(
                "the certificate has encoding {number}, and this release knows {ENCODING}"
            )));
        }
        let settings = settings_of(&certifier.config)?;
        let limits = settings.limits(&certifier.begin());
        let lowered = lower(&self.subject_among(formulas)?, self.integers, settings, &limits)?;
        let mut checker = Checker::new(Encoding::of(&lowered.formulas, settings, &limits)?);
        let mut next_report = 0;
        self.steps.for_each(|step, bytes_done| {
            if bytes_done >= next_report {
                limits.proceed(checker.bytes())?;
                observer(bytes_done as f64 / self.steps.bytes.len() as f64);
                next_report = bytes_done + BYTES_PER_REPORT;
            }
            checker.check(step)
        })?;
        if !checker.has_empty_clause {
            return Err(Error::certificate(Some(self.steps.count + 1), "the steps end before the empty clause"));
        }
        observer(1.0);
        Ok(())
    }

    /// Those of `formulas` that it is about, which are a core of them if it [verifies](Certificate::verify). If some are
    /// missing, the error is [`Error::Certificate`].
    pub fn subject_among(&self, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<Vec<Bool>> {
        subject::pick(&self.formulas, &collect(formulas))
    }

    /// The number of its steps.
    pub fn step_count(&self) -> u64 {
        self.steps.count
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Certificate");
        fields.field("formulas", &self.formulas.len()).field("steps", &self.steps.count).finish_non_exhaustive()
    }
}
