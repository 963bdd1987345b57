//! The options on a solver's command line, which are held to the same rule as those of its dialogue.

use std::ffi::OsString;

use satisfiability_core::{Result, unsound_options};

/// How a solver's command line sets an option.
#[derive(Clone, Copy, Debug)]
pub(crate) enum OptionSyntax {
    /// `name=value`.
    Assignments,
    /// `--name=value`, `--name value`, `--name` or `--no-name`. The start of a name stands for all of it.
    AbbreviatedFlags,
    /// `--name=value` or `--name value`, for the option that has this prefix before `name`.
    FlagsWithout(&'static str),
}

/// Whole names of cvc5's options, which are also the start of one that is refused.
const NOT_ABBREVIATIONS: &[&str] = &["nl-cov"];

impl OptionSyntax {
    /// Fails if `arguments` set an option under which the solver can give a wrong verdict.
    pub(crate) fn check(self, arguments: &[OsString]) -> Result<()> {
        let words: Vec<_> = arguments.iter().map(|argument| argument.to_string_lossy()).collect();
        for (position, word) in words.iter().enumerate() {
            let next = words.get(position + 1).map(AsRef::as_ref);
            if let Some((name, value)) = self.option_in(word, next) {
                unsound_options::check(&name, value)?;
            }
        }
        Ok(())
    }

    /// The name and the value of the option that `word` sets.
    fn option_in<'a>(self, word: &'a str, next: Option<&'a str>) -> Option<(String, &'a str)> {
        match self {
            Self::Assignments => word.split_once('=').map(|(name, value)| (name.into(), value)),
            Self::AbbreviatedFlags => {
                let (name, value) = flag_in(word, next)?;
                Some((in_full(name).into(), value))
            }
            Self::FlagsWithout(prefix) => flag_in(word, next).map(|(name, value)| (format!("{prefix}{name}"), value)),
        }
    }
}

/// Of the flags that matter here, each is a switch or takes a number.
fn flag_in<'a>(word: &'a str, next: Option<&'a str>) -> Option<(&'a str, &'a str)> {
    let flag = word.strip_prefix("--")?;
    let switched_off = || Some((flag.strip_prefix("no-")?, "false"));
    let number = next.filter(|next| next.parse::<u64>().is_ok());
    flag.split_once('=').or_else(switched_off).or(Some((flag, number.unwrap_or("true"))))
}

fn in_full(name: &str) -> &str {
    if name.is_empty() || NOT_ABBREVIATIONS.contains(&name) {
        return name;
    }
    unsound_options::names_in_cvc5().find(|listed| listed.starts_with(name)).unwrap_or(name)
}
