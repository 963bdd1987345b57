//! The parts of SMT-LIB that a solver may lack, and that the dialogue can do without.

use satisfiability_core::{Error, FailureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Optional {
    /// `get-info`. Without it a solver has no version, and gives no reason for unknown.
    Info,
    /// `(get-info :all-statistics)`. Without it there are no counters.
    Statistics,
    /// The option `:produce-models`. Without it, a solver is still asked for values, and may refuse them.
    Models,
    /// `get-unsat-assumptions` and its option. Without them, a core is all of the assumptions.
    Cores,
    /// `check-sat-assuming`. Without it, assumptions are asserted in a scope.
    Assumptions,
    /// Some logic that was inferred. Without it, the logic is `ALL`.
    NarrowLogics,
}

/// How the command starts, the part that it belongs to, and the word by which a refusal names it.
const COMMANDS: &[(&str, Optional, &str)] = &[
    ("(get-info :all-statistics)", Optional::Statistics, "statistics"),
    ("(get-info ", Optional::Info, "get-info"),
    ("(set-option :produce-models ", Optional::Models, "produce-models"),
    ("(set-option :produce-unsat-assumptions ", Optional::Cores, "produce-unsat-assumptions"),
    ("(get-unsat-assumptions)", Optional::Cores, "get-unsat-assumptions"),
    ("(check-sat-assuming ", Optional::Assumptions, "check-sat-assuming"),
    ("(set-logic ", Optional::NarrowLogics, "logic"),
];

const REFUSALS: &[&str] = &["unsupported", "not supported", "not implemented", "unknown command", "unknown option"];

impl Optional {
    /// The part that a solver lacks, if that is why `command` ended in `error`. A mere fault is not taken for that.
    pub(crate) fn lacked_in(command: &str, error: &Error) -> Option<Self> {
        let &(_, part, word) = COMMANDS.iter().find(|(start, ..)| command.starts_with(start))?;
        let is_refusal = match error {
            Error::Unsupported { .. } => true,
            // Nothing can go wrong in telling one's name.
            Error::Solver(_) if part == Self::Info => true,
            Error::Solver(failure) if failure.kind != FailureKind::Unresponsive => {
                let text = format!("{} {}", failure.message, failure.stderr).to_lowercase();
                text.contains(word) || REFUSALS.iter().any(|refusal| text.contains(refusal))
            }
            _ => false,
        };
        is_refusal.then_some(part)
    }
}

/// The parts that one solver is known to lack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Omissions(u8);

impl Omissions {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) const fn and(self, part: Optional) -> Self {
        Self(self.0 | 1 << part as u8)
    }

    pub(crate) fn with_those_of(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn has(self, part: Optional) -> bool {
        self.and(part) == self
    }
}
