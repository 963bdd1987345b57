//! Backends that are made of others: `race:A,B` and `diff:A,B`.

use std::fmt;

use crate::command_line::Syntax;
use crate::{AnySolver, Backend, Config, Differential, Error, Portfolio, Result, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Race,
    Diff,
}

impl Method {
    fn prefix(self) -> &'static str {
        match self {
            Self::Race => "race:",
            Self::Diff => "diff:",
        }
    }

    /// The method that `text` starts with, and the rest of it.
    pub(crate) fn split(text: &str) -> Option<(Self, &str)> {
        [Self::Race, Self::Diff].into_iter().find_map(|method| Some((method, text.strip_prefix(method.prefix())?)))
    }
}

/// Nothing needs more, and a name that comes from a file must not use up the stack.
const DEEPEST_NESTING: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(crate) method: Method,
    pub(crate) members: Vec<Backend>,
}

impl Panel {
    pub(crate) fn parse(method: Method, list: &str) -> Result<Self> {
        let in_context = |error: Error| Error::Invalid(format!("in `{}{list}`: {error}", method.prefix()));
        let members = split_members(list).and_then(|members| members.into_iter().map(parse_member).collect());
        Ok(Self { method, members: members.map_err(in_context)? })
    }

    /// Starts each member with the settings of `config` on top of its own.
    pub(crate) fn start(&self, config: &Config) -> Result<AnySolver> {
        let mut solvers = Vec::new();
        let mut refusals = vec![Vec::new(); config.options.len()];
        for member in &self.members {
            let mut solver = start_member(member, config, &mut refusals)?;
            // The panel's timeout holds for its members, and can be changed later.
            solver.set_timeout(member.config().timeout);
            solvers.push(solver);
        }
        if let Some(of_all) = refusals.iter().find(|errors| errors.len() == solvers.len())
            && let Some(error) = of_all.first()
        {
            return Err(error.clone());
        }
        let mut panel: AnySolver = match self.method {
            Method::Race => Portfolio::new(solvers)?.into(),
            Method::Diff => Differential::new(solvers)?.into(),
        };
        panel.set_timeout(config.timeout);
        Ok(panel)
    }
}

/// Starts `member` with those options of `config` that it takes, since most are one solver's own. For each
/// of the others, its error is added to `refusals`.
fn start_member(member: &Backend, config: &Config, refusals: &mut [Vec<Error>]) -> Result<AnySolver> {
    let mut backend = member.clone().inheriting(config);
    if config.options.is_empty() {
        return backend.start();
    }
    let with_all =
        config.options.iter().fold(backend.clone(), |backend, (name, value)| backend.option(name, value.clone()));
    if let Ok(solver) = with_all.start() {
        return Ok(solver);
    }
    let mut solver = backend.start()?;
    for ((name, value), errors) in config.options.iter().zip(refusals) {
        let with_option = backend.clone().option(name, value.clone());
        match with_option.start() {
            Ok(started) => {
                solver = started;
                backend = with_option;
            }
            Err(error) => errors.push(error),
        }
    }
    Ok(solver)
}

fn parse_member(text: &str) -> Result<Backend> {
    let text = text.trim();
    if text.is_empty() {
        return Err(Error::Invalid("a member is missing".into()));
    }
    if Method::split(text).is_some() {
        return Err(Error::Invalid("a panel within a panel needs parentheses around it".into()));
    }
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text).parse()
}

/// Splits `list` at each comma that is not quoted, escaped or in parentheses.
fn split_members(list: &str) -> Result<Vec<&str>> {
    let mut members = Vec::new();
    let mut start = 0;
    let mut depth: usize = 0;
    for (position, character) in Syntax::HOST.unquoted(list) {
        match character {
            '(' if depth == DEEPEST_NESTING => {
                return Err(Error::Invalid(format!("parentheses nest beyond the limit of {DEEPEST_NESTING}")));
            }
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                members.push(&list[start..position]);
                start = position + 1;
            }
            _ => {}
        }
    }
    if depth > 0 {
        return Err(Error::Invalid("a parenthesis is not closed".into()));
    }
    members.push(&list[start..]);
    Ok(members)
}

impl fmt::Display for Panel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let enclosed = |name: String| if Method::split(&name).is_some() { format!("({name})") } else { name };
        let members: Vec<String> = self.members.iter().map(Backend::to_string).map(enclosed).collect();
        f.pad(&format!("{}{}", self.method.prefix(), members.join(",")))
    }
}
