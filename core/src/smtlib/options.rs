//! The options that a script for any solver can have.

use std::str::FromStr;

use crate::{Error, Result};

pub(crate) const SEED: &str = "random-seed";
pub(crate) const PRIORITY_OPTION: &str = "opt.priority";

/// The options that any solver would take too, with their defaults. Verbosity has no effect.
pub(crate) const COMMON: &[(&str, &str)] = &[
    ("print-success", "false"),
    ("produce-models", "false"),
    ("produce-assignments", "false"),
    ("produce-assertions", "false"),
    ("produce-unsat-cores", "false"),
    ("produce-unsat-assumptions", "false"),
    ("produce-proofs", "false"),
    ("produce-interpolants", "false"),
    ("interactive-mode", "false"),
    ("incremental", "true"),
    ("global-declarations", "false"),
    ("global-decls", "false"),
    (SEED, "0"),
    ("verbosity", "0"),
    (PRIORITY_OPTION, "lex"),
    ("regular-output-channel", "\"stdout\""),
    ("diagnostic-output-channel", "\"stderr\""),
];

/// Whether a script for any solver can have this option.
pub(crate) fn is_common(keyword: &str, value: &str) -> bool {
    let can_be_obeyed = match keyword {
        "produce-proofs" => value == "false",
        "regular-output-channel" => value == "\"stdout\"",
        "diagnostic-output-channel" => matches!(value, "\"stdout\"" | "\"stderr\""),
        _ => true,
    };
    can_be_obeyed && COMMON.iter().any(|(option, _)| *option == keyword)
}

/// How several objectives are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    InOrder,
    /// Each check gives the model of the next objective, and the one after the last gives unsat.
    Separately,
    /// Each check gives the next point, and the one after the last gives unsat.
    Pareto,
}

impl FromStr for Priority {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        match text {
            "lex" => Ok(Self::InOrder),
            "box" => Ok(Self::Separately),
            "pareto" => Ok(Self::Pareto),
            _ => Err(Error::Invalid(format!("`:{PRIORITY_OPTION}` takes `lex`, `box` or `pareto`"))),
        }
    }
}
