//! What a solver needs, by the name and the version that it reports.
//!
//! The [profile](crate::profile) is chosen by the user before the process starts. These records are
//! chosen by the process itself, so they also apply to a solver behind `cmd:`.

use satisfiability_core::smtlib::dialogue::{Booleans, Decimals, KnownHints, Numerals, SharedTerms};
use satisfiability_core::{Error, FailureKind, Feature, release_of};

use crate::arguments::OptionSyntax;
use crate::inference::{Elimination, Interpolation};
use crate::omissions::{Omissions, Optional};

#[derive(Debug)]
pub(crate) struct Quirks {
    /// The newest release that was tried, or whose source was read.
    pub(crate) newest_known_version: Option<&'static str>,
    /// Commands that it needs ahead of the logic.
    pub(crate) setup: &'static [&'static str],
    /// The names and values of the options that it needs for formulas with a feature.
    pub(crate) options_for_features: &'static [(Feature, &'static str, &'static str)],
    /// An error that has this says that it is in a mode which refuses options such as those.
    pub(crate) restricted_mode_mark: Option<&'static str>,
    /// How its command line sets options, if that is known.
    pub(crate) option_syntax: Option<OptionSyntax>,
    /// The theories that it is known to lack, beyond those of its profile.
    pub(crate) lacks: &'static [Feature],
    /// `None` where they are found out by its refusals.
    pub(crate) omissions: Option<Omissions>,
    pub(crate) shared_terms: SharedTerms,
    pub(crate) booleans: Booleans,
    pub(crate) decimals: Decimals,
    /// How the default of a constant array must be written.
    pub(crate) numerals_in_arrays: Numerals,
    pub(crate) known_hints: KnownHints,
    /// In the logics `ALL` and `QF_FD`, it has `at-most`, `pble` and their kin.
    pub(crate) has_counting_operators: bool,
    /// It has stronger methods for a first check with no scope before it.
    pub(crate) has_one_off_methods: bool,
    /// It has another incremental method in the logic `QF_BV` than in `ALL`.
    pub(crate) has_narrow_logic: bool,
    /// It has `assert-soft` and `get-objectives`, and their optima can be relied on.
    pub(crate) has_optimizer: bool,
    pub(crate) elimination: Option<Elimination>,
    pub(crate) interpolation: Option<Interpolation>,
    /// It answers `get-proof` under `:produce-proofs`.
    pub(crate) has_proofs: bool,
    /// It solves the logic `HORN`, and these are the options that have it keep each predicate.
    pub(crate) horn_as_given: Option<&'static [(&'static str, &'static str)]>,
    /// The options for guided Horn clauses.
    pub(crate) horn_guidance: &'static [(&'static str, &'static str)],
    /// The theories that its parser does not know in the logic `HORN`. Its tactic `horn` takes them in `ALL`.
    pub(crate) hidden_in_horn: &'static [Feature],
    /// Its errors name the line of their command, so it need not acknowledge each command.
    pub(crate) names_lines_in_errors: bool,
    /// It goes on after an error, so it can be sent a query that may turn out to be out of place.
    pub(crate) survives_errors: bool,
    /// It writes a character and the text of that character's escape alike.
    pub(crate) has_ambiguous_escapes: bool,
    /// It may say sat later, if it finds out under assumptions that the assertions alone are unsat.
    pub(crate) forgets_unsat_under_assumptions: bool,
    /// It may say sat wrongly if a quantifier is inside another whose variables it does not use.
    pub(crate) errs_on_nested_quantifiers: bool,
    /// In a logic whose name has one of these parts, it takes formulas of other theories and ignores
    /// what they mean.
    pub(crate) leaky_logics: &'static [&'static str],
    /// For formulas with all features of one of these lists, it has given a model in which they are false.
    pub(crate) doubtful_models: &'static [&'static [Feature]],
    /// In place of those, once an equation may have defined a bit-vector variable by an `ite`. `None` if that changes nothing.
    pub(crate) doubtful_models_after_definitions: Option<&'static [&'static [Feature]]>,
    /// The options that seed its random choices.
    pub(crate) seed_options: &'static [&'static str],
    /// Options that limit a check, and for which 0 is no limit. They would also limit a `push` and
    /// all that its scope holds, so they are set only around each check.
    pub(crate) check_limits: &'static [&'static str],
    /// An error that has one of these is about an option that it does not have.
    pub(crate) unknown_option_marks: &'static [&'static str],
    /// It finds only at a check that an option does not go with incremental solving.
    pub(crate) finds_bad_options_late: bool,
    /// It refuses to give cores while one of these options is on.
    pub(crate) options_without_cores: &'static [&'static str],
    /// It says `success` to an option that it does not have. Its `--help` lists those that it has.
    pub(crate) acknowledges_any_option: bool,
    /// It takes a word as an option's value only in quotes.
    pub(crate) needs_words_quoted: bool,
    /// It reports an error on stderr, in a line that starts with one of these, and exits.
    pub(crate) error_marks: &'static [&'static str],
    /// An error that has the first text says that it lacks the second.
    pub(crate) refusals: &'static [(&'static str, &'static str)],
    /// It writes lines that start with this among its replies.
    pub(crate) remark_mark: Option<&'static str>,
    /// It keeps some replies in its buffer until it gets a [flush command](crate::flush_command).
    pub(crate) holds_replies_back: bool,
    /// In a core it writes `p` for `(not p)`.
    pub(crate) drops_negations_in_cores: bool,
    /// It garbles an array in `get-value`, but gives it as a function in `get-model`.
    pub(crate) gives_arrays_only_in_models: bool,
}

/// A solver that keeps to the standard, as far as is known.
const STANDARD: Quirks = Quirks {
    newest_known_version: None,
    setup: &[],
    options_for_features: &[],
    restricted_mode_mark: None,
    option_syntax: None,
    lacks: &[],
    omissions: None,
    shared_terms: SharedTerms::Defined,
    booleans: Booleans::Distinct,
    decimals: Decimals::Exact,
    numerals_in_arrays: Numerals::Standard,
    known_hints: KnownHints::Patterns,
    has_counting_operators: false,
    has_one_off_methods: false,
    has_narrow_logic: false,
    has_optimizer: false,
    elimination: None,
    interpolation: None,
    has_proofs: false,
    horn_as_given: None,
    horn_guidance: &[],
    hidden_in_horn: &[],
    names_lines_in_errors: false,
    survives_errors: false,
    has_ambiguous_escapes: false,
    forgets_unsat_under_assumptions: false,
    errs_on_nested_quantifiers: false,
    leaky_logics: &[],
    doubtful_models: &[],
    doubtful_models_after_definitions: None,
    seed_options: &["random-seed"],
    check_limits: &[],
    unknown_option_marks: &[],
    finds_bad_options_late: false,
    options_without_cores: &[],
    acknowledges_any_option: false,
    needs_words_quoted: false,
    error_marks: &[],
    refusals: &[],
    remark_mark: None,
    holds_replies_back: false,
    drops_negations_in_cores: false,
    gives_arrays_only_in_models: false,
};

const Z3: Quirks = Quirks {
    newest_known_version: Some("5.5.0"),
    // Otherwise each model repeats our definitions, expanded.
    setup: &["(set-option :model.user_functions false)"],
    option_syntax: Some(OptionSyntax::Assignments),
    omissions: Some(Omissions::NONE),
    known_hints: KnownHints::All,
    has_counting_operators: true,
    has_one_off_methods: true,
    has_narrow_logic: true,
    has_optimizer: true,
    elimination: Some(Elimination::ByTactics),
    interpolation: Some(Interpolation::OfPair),
    has_proofs: true,
    horn_as_given: Some(&[
        ("fp.xform.inline_linear", "false"),
        ("fp.xform.inline_eager", "false"),
        ("fp.xform.slice", "false"),
    ]),
    horn_guidance: &[("fp.spacer.global", "true")],
    hidden_in_horn: &[Feature::Strings, Feature::Sequences, Feature::Floats],
    names_lines_in_errors: true,
    survives_errors: true,
    // In its logics of floats, it reads arithmetic and datatypes and says sat to anything about them.
    leaky_logics: &["FP"],
    // It can leave a placeholder for a string in a datatype or an array.
    doubtful_models: &[&[Feature::Strings, Feature::Datatypes], &[Feature::Strings, Feature::Arrays]],
    // Its `random-seed` reaches none of its engines.
    seed_options: &["smt.random_seed", "sat.random_seed", "nlsat.seed"],
    check_limits: &["rlimit", "reproducible-resource-limit", "timeout"],
    unknown_option_marks: &["unknown parameter", "unknown module", "invalid parameter", "was renamed", "old parameter"],
    // Among them are statistics, objectives, interpolants, `unsupported` and the errors of its parser.
    holds_replies_back: cfg!(windows),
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
    horn_guidance: &[],
    // Of datatypes, it lacks only the testers there.
    hidden_in_horn: &[Feature::Strings, Feature::Sequences, Feature::Floats, Feature::Datatypes],
    ..Z3
};

const CVC5: Quirks = Quirks {
    newest_known_version: Some("1.4.2"),
    options_for_features: &[
        (Feature::Floats, "fp-exp", "true"),
        // It widens the logic in cvc5 1.0, which makes a scheduling problem take fifteen times as long.
        (Feature::Strings, "strings-exp", "true"),
        (Feature::Sequences, "strings-exp", "true"),
        // Without it, a datatype cannot recur inside an array or a sequence.
        (Feature::Datatypes, "dt-nested-rec", "true"),
        // Interpolation and synthesis would turn it on, and it takes fields of different constructors to be equal.
        (Feature::Datatypes, "dt-share-sel", "false"),
        // Without it, constant arrays are refused. It comes last, since earlier versions do without.
        (Feature::ConstantArrays, "arrays-exp", "true"),
    ],
    // It says so in its stable mode too. A build can have either mode with no flag.
    restricted_mode_mark: Some("in safe mode"),
    option_syntax: Some(OptionSyntax::AbbreviatedFlags),
    omissions: Some(Omissions::NONE),
    // A default must be a value to its parser, and `(- 1)` is none.
    numerals_in_arrays: Numerals::Signed,
    known_hints: KnownHints::AllButWeights,
    elimination: Some(Elimination::ByCommand),
    interpolation: Some(Interpolation::OfAssertions),
    has_proofs: true,
    seed_options: &["seed", "sat-random-seed"],
    finds_bad_options_late: true,
    options_without_cores: &["ite-simp", "learned-rewrite", "pb-rewrites", "fresh-binders"],
    // In formats with a very short exponent.
    doubtful_models: &[&[Feature::Floats]],
    ..STANDARD
};

const CVC5_1_2: Quirks = Quirks {
    // It takes constant arrays without `arrays-exp`, which would add quantifiers to its logic.
    options_for_features: CVC5.options_for_features.split_last().unwrap().1,
    ..CVC5
};

const OLD_CVC5: Quirks = Quirks {
    // It takes `(- 1)` for a value, and `-1` for a name.
    numerals_in_arrays: Numerals::Standard,
    ..CVC5_1_2
};

const CVC4: Quirks = Quirks { option_syntax: CVC5.option_syntax, ..STANDARD };

const YICES: Quirks = Quirks {
    newest_known_version: Some("2.7.0"),
    option_syntax: Some(OptionSyntax::FlagsWithout("yices-")),
    omissions: Some(Omissions::NONE),
    // It writes a fraction for every number that it knows exactly.
    decimals: Decimals::Rounded,
    // Seen in Yices 2.6.
    forgets_unsat_under_assumptions: true,
    // Its non-linear engine leaves out entries of arrays and functions.
    doubtful_models: &[&[Feature::Nonlinear]],
    // It gives 0 for a variable that equals an `ite` and cancels out of every other formula. Turning off
    // `yices-var-elim` cures that, but makes a chain of such equations over a hundred times as slow.
    doubtful_models_after_definitions: Some(&[&[Feature::Nonlinear], &[Feature::BitVectors]]),
    // Its builds for Windows have no such engine.
    error_marks: &["mcsat is not supported: "],
    refusals: &[("mcsat support", "non-linear arithmetic in this build")],
    ..STANDARD
};

pub(crate) const BITWUZLA: Quirks = Quirks {
    newest_known_version: Some("0.9.1"),
    lacks: &[
        Feature::Ints,
        Feature::Reals,
        Feature::Nonlinear,
        Feature::Strings,
        Feature::Datatypes,
        Feature::Recursion,
        Feature::Sequences,
    ],
    // A narrow logic only hides sorts from its parser.
    omissions: Some(Omissions::NONE.and(Optional::Info).and(Optional::NarrowLogics)),
    known_hints: KnownHints::None,
    seed_options: &["seed"],
    acknowledges_any_option: true,
    needs_words_quoted: true,
    error_marks: &["[error] "],
    refusals: &[("experimental floating-point format", "floats other than Float16, Float32, Float64 and Float128")],
    remark_mark: Some("[bzla] "),
    ..STANDARD
};

const OLD_BITWUZLA: Quirks = Quirks {
    // Seen in Bitwuzla 0.8.0.
    errs_on_nested_quantifiers: true,
    // It would put such a quantifier back in place of the variable that names it.
    options_for_features: &[(Feature::Quantifiers, "pp-variable-subst", "false")],
    ..BITWUZLA
};

const BOOLECTOR: Quirks = Quirks {
    setup: &["(set-option :incremental true)"],
    lacks: &[
        Feature::Ints,
        Feature::Reals,
        Feature::Nonlinear,
        Feature::Floats,
        Feature::Strings,
        Feature::Datatypes,
        Feature::Recursion,
        Feature::Sequences,
    ],
    omissions: Some(Omissions::NONE.and(Optional::Info).and(Optional::NarrowLogics)),
    booleans: Booleans::SameAsBits,
    known_hints: KnownHints::None,
    seed_options: &["seed"],
    error_marks: &["boolector: ", "[boolector] "],
    unknown_option_marks: &["unsupported option"],
    drops_negations_in_cores: true,
    gives_arrays_only_in_models: true,
    // Its models are put together from replies of two kinds.
    doubtful_models: &[&[Feature::Arrays], &[Feature::Uninterpreted]],
    ..STANDARD
};

/// `satis run -`, which passes on to its own solver what that knows.
const SATIS: Quirks = Quirks { omissions: Some(Omissions::NONE), known_hints: KnownHints::All, ..STANDARD };

/// Solvers that have no `get-info`: the name of the program, and how it words its refusal of that.
const NAMELESS: &[(&str, &str)] = &[("bitwuzla", "[error] <stdin>:"), ("boolector", "boolector: <stdin>:")];

/// A solver that has not told its name yet may be Z3, and must not be led to a wrong verdict.
const UNIDENTIFIED: Quirks = Quirks { leaky_logics: Z3.leaky_logics, ..STANDARD };

/// The reported name, the first version that a record holds for, and that record. Later versions come first.
const KNOWN: &[(&str, &[u32], &Quirks)] = &[
    ("Z3", &[4, 13], &Z3),
    ("Z3", &[], &OLD_Z3),
    ("cvc5", &[1, 3], &CVC5),
    ("cvc5", &[1, 2], &CVC5_1_2),
    ("cvc5", &[], &OLD_CVC5),
    ("cvc4", &[], &CVC4),
    ("Yices", &[], &YICES),
    ("bitwuzla", &[0, 8, 2], &BITWUZLA),
    ("bitwuzla", &[], &OLD_BITWUZLA),
    ("boolector", &[], &BOOLECTOR),
    ("satisfiability", &[], &SATIS),
];

/// What a solver has said of itself.
#[derive(Clone, Debug)]
pub(crate) enum Identity {
    Untold,
    Told { version: String, quirks: &'static Quirks },
}

impl Identity {
    pub(crate) fn resolve(name: &str, version: String) -> Self {
        let numbers = release_of(&version);
        let known = KNOWN.iter().find(|(known_name, first, _)| *known_name == name && numbers[..] >= **first);
        let otherwise = if name.is_empty() { &UNIDENTIFIED } else { &STANDARD };
        Self::Told { version, quirks: known.map_or(otherwise, |(_, _, quirks)| quirks) }
    }

    /// The usual name of the program that refused `get-info` with `stderr`, if that tells it.
    pub(crate) fn name_by_refusal(stderr: &str) -> Option<&'static str> {
        NAMELESS.iter().find(|(_, wording)| stderr.contains(wording)).map(|&(program, _)| program)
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

    /// `error`, unless that takes for a crash what is the solver's way to report an error.
    pub(crate) fn explain(&self, error: Error) -> Error {
        let Error::Solver(mut failure) = error else { return error };
        let is_plain_exit = failure.kind == FailureKind::Crashed && !failure.message.contains("signal");
        let reported = |line: &str| self.error_marks.iter().find_map(|mark| line.strip_prefix(mark)).map(String::from);
        if is_plain_exit && let Some(message) = failure.stderr.lines().find_map(reported) {
            failure.kind = FailureKind::Rejected;
            failure.message = message;
            failure.stderr.clear();
        }
        let refusal = self.refusals.iter().find(|(mark, _)| failure.message.contains(mark));
        if let (FailureKind::Rejected, Some((_, lacking))) = (failure.kind, refusal) {
            return Error::unsupported(&failure.solver, lacking);
        }
        Error::Solver(failure)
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
