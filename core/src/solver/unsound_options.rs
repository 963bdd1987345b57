//! The options under which a solver gives verdicts that are wrong by SMT-LIB's meaning.
//!
//! One that only makes a solver say unknown more often is not listed. That covers `smt.arith.solver`,
//! `smt.array.weak`, the bounds of Z3's Horn engines, and cvc5's `solve-int-as-bv` and `solve-real-as-int`.

use crate::{Error, Result};

/// The values of an option that are refused.
enum Refused {
    AllBut(&'static [&'static str]),
    Only(&'static [&'static str]),
}

const ON: Refused = Refused::AllBut(&["false"]);
const OFF: Refused = Refused::AllBut(&["true"]);
const ANY: Refused = Refused::AllBut(&[]);

struct Group {
    /// What the options do, as the refusal words it.
    effect: &'static str,
    options: &'static [(&'static str, Refused)],
}

const OF_Z3: &[Group] = &[
    Group {
        effect: "leaves characters out of strings",
        // The second is Z3 4.8's.
        options: &[("encoding", Refused::AllBut(&["unicode"])), ("unicode", OFF)],
    },
    Group { effect: "fixes a result that SMT-LIB leaves open", options: &[("rewriter.hi_fp_unspecified", ON)] },
    Group { effect: "leaves open a result that SMT-LIB fixes", options: &[("rewriter.hi_div0", OFF)] },
    Group {
        effect: "has the solver ignore a part of a theory",
        options: &[
            // With `empty`, Z3 says unknown.
            ("smt.string_solver", Refused::Only(&["none", "char"])),
            ("smt.array.extensional", OFF),
            ("smt.bv.enable_int2bv", OFF),
            ("smt.logic", Refused::AllBut(&["ALL", ""])),
            ("fp.spacer.logic", Refused::AllBut(&["ALL", ""])),
        ],
    },
    // Z3 4.8 says sat without a look at the quantifiers of other names.
    Group { effect: "has the solver ignore some quantifiers", options: &[("smt.mbqi.id", Refused::AllBut(&[""]))] },
    Group {
        effect: "takes a small algebraic number for zero",
        options: &[("algebraic.zero_accuracy", Refused::AllBut(&["0"]))],
    },
    Group {
        effect: "drops models that a later check may need",
        options: &[("sat.override_incremental", ON), ("sat.binspr", ON)],
    },
];

/// Some are only in cvc5 1.0 or in CVC4.
const OF_CVC5: &[Group] = &[
    Group {
        effect: "leaves characters out of strings",
        options: &[("strings-alpha-card", Refused::AllBut(&["196608"])), ("strings-print-ascii", ON)],
    },
    Group {
        effect: "restricts a result that SMT-LIB leaves open",
        options: &[("arith-no-partial-fun", ON), ("dt-share-sel", ON), ("dt-rewrite-error-sel", ON)],
    },
    Group { effect: "leaves open a result that SMT-LIB fixes", options: &[("bv-div-zero-const", OFF)] },
    Group { effect: "lets a value of a datatype contain itself", options: &[("dt-cyclic", OFF)] },
    // `fmf-fun` assumes only that recursion ends, which every solver is promised anyway.
    Group { effect: "assumes that an axiom in the form of a definition can hold", options: &[("quant-fun-wd", ON)] },
    Group { effect: "solves the negation of the problem", options: &[("global-negate", ON)] },
    Group { effect: "uses a method on problems that it is not safe for", options: &[("nl-cov-force", ON)] },
];

/// Yices 2.6 writes `nra` where later versions write `na`.
const OF_YICES: &[Group] = &[Group {
    effect: "has the solver say unsat if there is no small model",
    options: &[("yices-mcsat-nra-bound-max", ANY), ("yices-mcsat-na-bound-max", ANY)],
}];

const TACTIC_OPTION: &str = "tactic.default_tactic";

/// The first two say sat to some quantified formulas that are unsat, and the text of the third can pass for a verdict.
/// Z3 itself withholds the unsat of a tactic that adds bounds, such as `nla2bv`.
const UNSOUND_TACTICS: &[&str] = &["smtfd", "euf-completion", "echo"];

/// Fails if a solver can give a wrong verdict once its option `name` has `value`.
pub fn check(name: &str, value: &str) -> Result<()> {
    match effect_of(name, value) {
        None => Ok(()),
        Some(effect) => Err(Error::Invalid(format!(
            "the option {name:?} is refused with the value {value:?}, since it {effect}, which can give a wrong verdict"
        ))),
    }
}

/// The options of cvc5 that [`check`] refuses with some value.
pub fn names_in_cvc5() -> impl Iterator<Item = &'static str> {
    OF_CVC5.iter().flat_map(|group| group.options).map(|(name, _)| *name)
}

fn effect_of(name: &str, value: &str) -> Option<&'static str> {
    if is_spelling_of(name, TACTIC_OPTION) {
        return effect_of_tactic(value);
    }
    let is_refused = |(listed, refused): &(&str, Refused)| is_spelling_of(name, listed) && refused.includes(value);
    let mut groups = [OF_Z3, OF_CVC5, OF_YICES].into_iter().flatten();
    groups.find(|group| group.options.iter().any(is_refused)).map(|group| group.effect)
}

/// A `tactic` is a name, or a combination that can set options, as `(using-params smt :mbqi false)` does.
fn effect_of_tactic(tactic: &str) -> Option<&'static str> {
    let is_separator = |character: char| character.is_whitespace() || matches!(character, '(' | ')' | '|' | '"');
    let words: Vec<&str> = tactic.split(is_separator).filter(|word| !word.is_empty()).collect();
    if words.iter().any(|word| UNSOUND_TACTICS.contains(word)) {
        return Some("names a tactic whose answers cannot be relied on");
    }
    words.windows(2).find_map(|pair| effect_of(pair[0].strip_prefix(':')?, pair[1]))
}

/// Z3 ignores case and a leading mark, and takes `-` for `_`. A solver object or a tactic needs no module in the name.
fn is_spelling_of(name: &str, listed: &str) -> bool {
    let plain = |name: &str| name.trim_start_matches([':', '.']).to_ascii_lowercase().replace('_', "-");
    let (name, listed) = (plain(name), plain(listed));
    let Some((_, unqualified)) = listed.split_once('.') else { return name == listed };
    name == unqualified || name.split_once('.').is_some_and(|(_, rest)| rest == unqualified)
}

impl Refused {
    fn includes(&self, value: &str) -> bool {
        match self {
            Self::AllBut(sound) => !sound.contains(&value),
            Self::Only(unsound) => unsound.contains(&value),
        }
    }
}
