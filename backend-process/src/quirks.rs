//! What a solver needs, by the name and the version that it reports.
//!
//! The [profile](crate::profile) is chosen by the user before the process starts. These records are
//! chosen by the process itself, so they also apply to a solver behind `cmd:`.

use satisfiability_core::Feature;
use satisfiability_core::smtlib::dialogue::{Decimals, KnownHints, SharedTerms};

#[derive(Debug)]
pub(crate) struct Quirks {
    /// Commands that it needs ahead of the logic.
    pub(crate) setup: &'static [&'static str],
    pub(crate) shared_terms: SharedTerms,
    pub(crate) decimals: Decimals,
    pub(crate) known_hints: KnownHints,
    /// In the logics `ALL` and `QF_FD`, it has `at-most`, `pble` and their kin.
    pub(crate) has_counting_operators: bool,
    /// It has stronger methods for a first check with no scope before it.
    pub(crate) has_one_off_methods: bool,
    /// It has another incremental method in the logic `QF_BV` than in `ALL`.
    pub(crate) has_narrow_logic: bool,
    /// It has `assert-soft` and `get-objectives`, and their optima can be relied on.
    pub(crate) has_optimizer: bool,
    /// Its errors name the line of their command, so it need not acknowledge each command.
    pub(crate) names_lines_in_errors: bool,
    /// It goes on after an error, so it can be sent a query that may turn out to be out of place.
    pub(crate) survives_errors: bool,
    /// It writes a character and the text of that character's escape alike.
    pub(crate) has_ambiguous_escapes: bool,
    /// It may say sat later, if it finds out under assumptions that the assertions alone are unsat.
    pub(crate) forgets_unsat_under_assumptions: bool,
    /// In a logic whose name has one of these parts, it takes formulas of other theories and ignores
    /// what they mean.
    pub(crate) leaky_logics: &'static [&'static str],
    /// For formulas with all features of one of these lists, it has given a model in which they are false.
    pub(crate) doubtful_models: &'static [&'static [Feature]],
}

/// A solver that keeps to the standard, as far as is known.
const STANDARD: Quirks = Quirks {
    setup: &[],
    shared_terms: SharedTerms::Defined,
    decimals: Decimals::Exact,
    known_hints: KnownHints::Patterns,
    has_counting_operators: false,
    has_one_off_methods: false,
    has_narrow_logic: false,
    has_optimizer: false,
    names_lines_in_errors: false,
    survives_errors: false,
    has_ambiguous_escapes: false,
    forgets_unsat_under_assumptions: false,
    leaky_logics: &[],
    doubtful_models: &[],
};

const Z3: Quirks = Quirks {
    // Otherwise each model repeats our definitions, expanded.
    setup: &["(set-option :model.user_functions false)"],
    known_hints: KnownHints::All,
    has_counting_operators: true,
    has_one_off_methods: true,
    has_narrow_logic: true,
    has_optimizer: true,
    names_lines_in_errors: true,
    survives_errors: true,
    // In its logics of floats, it reads arithmetic and datatypes and says sat to anything about them.
    leaky_logics: &["FP"],
    // It can leave a placeholder for a string in a datatype or an array.
    doubtful_models: &[&[Feature::Strings, Feature::Datatypes], &[Feature::Strings, Feature::Arrays]],
    ..STANDARD
};

const OLD_Z3: Quirks = Quirks {
    setup: &[],
    // Z3 4.8 takes quadratic time on chains of `define-fun`.
    shared_terms: SharedTerms::Equated,
    // Z3 4.8 does not escape backslashes.
    has_ambiguous_escapes: true,
    // An optimum is taken on trust, and those of this version have not been tested.
    has_optimizer: false,
    ..Z3
};

const CVC5: Quirks = Quirks {
    known_hints: KnownHints::AllButWeights,
    // In formats with a very short exponent.
    doubtful_models: &[&[Feature::Floats]],
    ..STANDARD
};

const YICES: Quirks = Quirks {
    // It writes a fraction for every number that it knows exactly.
    decimals: Decimals::Rounded,
    // Seen in Yices 2.6.
    forgets_unsat_under_assumptions: true,
    // Its non-linear engine leaves out entries of arrays and functions.
    doubtful_models: &[&[Feature::Nonlinear]],
    ..STANDARD
};

/// A solver that has not told its name yet may be Z3, and must not be led to a wrong verdict.
const UNIDENTIFIED: Quirks = Quirks { leaky_logics: Z3.leaky_logics, ..STANDARD };

/// The reported name, the first version that a record holds for, and that record. Later versions come first.
const KNOWN: &[(&str, &[u32], &Quirks)] =
    &[("Z3", &[4, 13], &Z3), ("Z3", &[], &OLD_Z3), ("cvc5", &[], &CVC5), ("Yices", &[], &YICES)];

/// What a solver has said of itself.
#[derive(Clone, Debug)]
pub(crate) enum Identity {
    Untold,
    Told { version: String, quirks: &'static Quirks },
}

impl Identity {
    pub(crate) fn resolve(name: &str, version: String) -> Self {
        let numbers: Vec<u32> = version.split('.').map(|part| part.parse().unwrap_or(0)).collect();
        let known = KNOWN.iter().find(|(known_name, first, _)| *known_name == name && numbers[..] >= **first);
        Self::Told { version, quirks: known.map_or(&STANDARD, |(_, _, quirks)| quirks) }
    }

    pub(crate) fn quirks(&self) -> &'static Quirks {
        match self {
            Self::Untold => &UNIDENTIFIED,
            Self::Told { quirks, .. } => quirks,
        }
    }
}

impl Quirks {
    pub(crate) fn lets_other_theories_into(&self, logic: &str) -> bool {
        self.leaky_logics.iter().any(|part| logic.contains(part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_compared_as_numbers() {
        let shared_terms = |name, version: &str| Identity::resolve(name, version.into()).quirks().shared_terms;
        for old in ["4.8.12", "4.9", "4.12.6", "", "unknown"] {
            assert_eq!(shared_terms("Z3", old), SharedTerms::Equated, "{old}");
        }
        for current in ["4.13", "4.13.0", "4.100.1", "5.0.0", "10.1"] {
            assert_eq!(shared_terms("Z3", current), SharedTerms::Defined, "{current}");
        }
        assert_eq!(shared_terms("another solver", "4.8.12"), SharedTerms::Defined);
    }
}
