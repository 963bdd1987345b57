//! Changes to the settings of a solver that is running, and the options that they may not touch.

use super::info::RESERVED_OPTIONS;
use super::unsound_options;
use crate::{Config, Error, OptionValue, Result};

/// A change for [`Solver::configure`](crate::Solver::configure).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting {
    /// One of the solver's own options, by its name without a colon.
    ///
    /// A script may be its source, so one that names a file or changes what the solver reads and
    /// writes is refused. [`Config::options`] can have those. Neither takes one that can make
    /// the solver give a wrong verdict.
    Option(String, OptionValue),
    /// The [seed](Config::seed).
    Seed(u32),
    /// The logic, unless the solver was started with one.
    Logic(String),
    /// Back to the settings that the solver was started with. The timeout is not among them.
    Initial,
}

/// An option whose name has one of these words makes some solver read or write a file.
const FILE_WORDS: &str = "file files filename filesystem axioms2files channel in out err write log dump trace \
    dimacs drat dot tptp prefix replay";

/// One with any of these changes what it prints, how it reads, or what a verdict means.
const DIALOGUE_WORDS: &str = "print output display show help version copyright verbose verbosity quiet stats \
    statistics instantiations2console lemmas2console partitions proof proofs produce lang language logic parsing \
    interactive incremental compliant coercions";

/// So do these, and all options of these modules of Z3.
const DIALOGUE_OPTIONS: &str = "parse-only preprocess-only pp-only error-behavior global-negate abstract-values \
    model-cores expr-depth numeral-as-real hi-div0 rewriter-hi-div0 ctrl-c tlimit time-limit";
const DIALOGUE_MODULES: &[&str] = &["pp.", "model.", "model_evaluator.", "parser."];

impl Setting {
    /// Checks that no solver could be harmed by it, whether or not one takes it.
    pub fn validate(&self) -> Result<()> {
        if let Self::Option(name, value) = self {
            unsound_options::check(name, &value.to_string())?;
            if let Some(reason) = reason_to_refuse(name, value) {
                return Err(Error::Invalid(format!("the option {name:?} is refused, since it {reason}")));
            }
        }
        self.applied_to(Config::default()).validate()
    }

    /// Whether nothing is left of an `earlier` change after this one.
    pub(crate) fn replaces(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Option(name, _), Self::Option(earlier, _)) => name == earlier,
            (Self::Seed(_), Self::Seed(_)) | (Self::Logic(_), Self::Logic(_)) | (Self::Initial, _) => true,
            _ => false,
        }
    }

    /// `config` with this change. [`Setting::Initial`] makes none.
    pub(crate) fn applied_to(&self, mut config: Config) -> Config {
        match self {
            Self::Option(name, value) => {
                config.options.retain(|(other, _)| other != name);
                config.options.push((name.clone(), value.clone()));
            }
            Self::Seed(seed) => config.seed = Some(*seed),
            Self::Logic(logic) => config.logic = Some(logic.clone()),
            Self::Initial => {}
        }
        config
    }
}

fn reason_to_refuse(name: &str, value: &OptionValue) -> Option<&'static str> {
    // Z3 ignores case, and takes `-` for `_`.
    let name = name.to_ascii_lowercase();
    let plain = name.replace(['_', '.'], "-");
    let has_word_of = |words: &str| plain.split('-').any(|word| words.split_whitespace().any(|listed| listed == word));
    // A combination of tactics can set any option, and print any text.
    let is_program = has_word_of("tactic") && value.to_string().contains('(');
    let changes_dialogue = has_word_of(DIALOGUE_WORDS)
        || DIALOGUE_OPTIONS.split_whitespace().chain(RESERVED_OPTIONS.iter().copied()).any(|listed| listed == plain)
        || DIALOGUE_MODULES.iter().any(|module| name.replace('-', "_").starts_with(module));
    if has_word_of(FILE_WORDS) {
        Some("makes a solver use a file")
    } else if changes_dialogue || is_program {
        Some("would change the dialogue with the solver")
    } else {
        None
    }
}
