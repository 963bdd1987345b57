//! The options of a script: those that the interpreter obeys, and those that it passes to the solver.

use std::time::Duration;

use crate::collections::HashMap;
use crate::smtlib::options::{COMMON, PRIORITY_OPTION, Priority, SEED, is_common};
use crate::time::least;
use crate::{Error, OptionValue, Result, Setting, Solver};

const TIMEOUT: &str = "timeout";
const COMPLIANCE: &str = "smtlib2-compliant";

/// Those of Z3 that are obeyed whichever the solver is.
const FROM_Z3: &[(&str, &str)] = &[(TIMEOUT, "4294967295"), ("model", "true"), (COMPLIANCE, "true")];

/// Of the interpreter's options, those that can be preset. The others are for the script's own dialogue.
const PRESETTABLE: &[&str] = &[TIMEOUT, SEED, COMPLIANCE, PRIORITY_OPTION, "produce-unsat-cores"];

/// The name under which `keyword` is kept. Z3 ignores case, and takes `_` for `-`.
fn spelled_as_ours(keyword: &str) -> &str {
    let plain = keyword.to_ascii_lowercase().replace('_', "-");
    [TIMEOUT, SEED, COMPLIANCE].into_iter().find(|ours| *ours == plain).unwrap_or(keyword)
}

/// What became of an option that drew no error.
pub(super) enum Outcome {
    Taken,
    NotTaken(Error),
}

#[derive(Debug, Default)]
pub(super) struct Options {
    /// As the script wrote them.
    values: HashMap<String, String>,
    /// They are set again after each reset.
    presets: Vec<(String, String)>,
    /// While `:timeout` is set, the solver's own, which that can only shorten.
    solvers_timeout: Option<Duration>,
    has_configured_solver: bool,
}

impl Options {
    pub(super) fn get(&self, keyword: &str) -> Option<&str> {
        let keyword = spelled_as_ours(keyword);
        let default = COMMON.iter().chain(FROM_Z3).find(|(option, _)| *option == keyword);
        self.values.get(keyword).map(String::as_str).or(default.map(|(_, value)| *value))
    }

    pub(super) fn is_on(&self, keyword: &str) -> bool {
        self.values.get(keyword).is_some_and(|value| value == "true")
    }

    pub(super) fn is_set(&self, keyword: &str) -> bool {
        self.values.contains_key(keyword)
    }

    /// Whether `echo` is to leave out the quotes, as Z3's does.
    pub(super) fn echoes_bare_text(&self) -> bool {
        self.get(COMPLIANCE) == Some("false")
    }

    pub(super) fn priority(&self) -> Result<Priority> {
        self.get(PRIORITY_OPTION).map_or(Ok(Priority::InOrder), str::parse)
    }

    pub(super) fn set<S: Solver + ?Sized>(&mut self, solver: &mut S, keyword: &str, value: &str) -> Result<Outcome> {
        let keyword = spelled_as_ours(keyword);
        match keyword {
            TIMEOUT => self.set_timeout(solver, whole_number(keyword, value)?),
            SEED => {
                // Any seed is as good as another, and a solver that takes none has nothing to vary.
                let seed = whole_number(keyword, value)? as u32;
                let _ = self.configure(solver, &Setting::Seed(seed));
            }
            PRIORITY_OPTION => drop(value.parse::<Priority>()?),
            COMPLIANCE if value == "true" => drop(self.values.insert("print-success".into(), value.into())),
            COMPLIANCE if value != "false" => {
                return Err(Error::Invalid(format!("`:{keyword}` takes `true` or `false`")));
            }
            COMPLIANCE | "model" => {}
            _ if is_common(keyword, value) => {}
            // A proof takes a check of its own, so no other has to pay for this.
            "produce-proofs" if value == "true" => {}
            _ => {
                if let Err(error) = self.configure(solver, &Setting::Option(keyword.into(), option_value(value))) {
                    return Ok(Outcome::NotTaken(error));
                }
            }
        }
        self.values.insert(keyword.into(), value.into());
        Ok(Outcome::Taken)
    }

    pub(super) fn preset<S: Solver + ?Sized>(&mut self, solver: &mut S, keyword: &str, value: &str) -> Result<()> {
        if !PRESETTABLE.contains(&spelled_as_ours(keyword)) {
            Setting::Option(keyword.into(), option_value(value)).validate()?;
        }
        if let Outcome::NotTaken(error) = self.set(solver, keyword, value)? {
            return Err(error);
        }
        self.presets.push((keyword.into(), value.into()));
        Ok(())
    }

    pub(super) fn configure<S: Solver + ?Sized>(&mut self, solver: &mut S, setting: &Setting) -> Result<()> {
        solver.configure(setting)?;
        self.has_configured_solver = true;
        Ok(())
    }

    /// Z3 takes 0 and 2³² − 1 for no limit.
    fn set_timeout<S: Solver + ?Sized>(&mut self, solver: &mut S, milliseconds: u64) {
        if !self.is_set(TIMEOUT) {
            self.solvers_timeout = solver.timeout();
        }
        let is_limit = (1..u64::from(u32::MAX)).contains(&milliseconds);
        let limit = is_limit.then_some(Duration::from_millis(milliseconds));
        solver.set_timeout(least(limit, self.solvers_timeout));
    }

    /// Takes back all that the script has set.
    pub(super) fn reset<S: Solver + ?Sized>(&mut self, solver: &mut S) -> Result<()> {
        let earlier = std::mem::take(self);
        if earlier.is_set(TIMEOUT) {
            solver.set_timeout(earlier.solvers_timeout);
        }
        if earlier.has_configured_solver {
            solver.configure(&Setting::Initial)?;
        }
        earlier.presets.iter().try_for_each(|(keyword, value)| self.preset(solver, keyword, value))
    }
}

/// One that is too large counts as the largest.
fn whole_number(keyword: &str, value: &str) -> Result<u64> {
    if value.is_empty() || !value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::Invalid(format!("`:{keyword}` takes a whole number of at least 0")));
    }
    Ok(value.parse().unwrap_or(u64::MAX))
}

/// What the text of a value means. A string or a symbol may have its quotes or bars.
fn option_value(text: &str) -> OptionValue {
    let between = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
    let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if let Ok(flag) = text.parse::<bool>() {
        flag.into()
    } else if let Ok(number) = text.parse::<i64>() {
        number.into()
    } else if is_decimal && let Ok(number) = text.parse::<f64>() {
        number.into()
    } else {
        between('"').or(between('|')).unwrap_or(text).into()
    }
}
