//! Shrinking a script while it keeps a property.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::smtlib::{Command, Script};
use crate::{Bool, Expr, Sort, Term, View};

/// Makes a script smaller while it stays interesting, as when it makes a solver fail.
///
/// It drops commands, assumptions and queried terms, and replaces subterms by simpler ones of the same sort.
/// [`Differential::reduce`](crate::Differential::reduce) supplies the test for a disagreement.
///
/// ```
/// # use {satisfiability::{Reducer, smtlib::Script}, std::time::Duration};
/// let script: Script = "(declare-const x Int) (assert (> x 0)) (assert (< (abs (+ x 1)) 9))".parse()?;
/// let small = Reducer::new(Duration::from_secs(5)).reduce(&script, |script| script.to_string().contains("abs"));
/// assert_eq!(small.assertions()[0].to_string(), "(< (abs x) 0)");
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reducer {
    budget: Duration,
}

struct Search<F> {
    commands: Vec<Command>,
    is_interesting: F,
    start: Instant,
    budget: Duration,
    successes: usize,
    variables: usize,
}

impl Reducer {
    /// A reducer that starts no new trial after `budget`.
    pub fn new(budget: Duration) -> Self {
        Self { budget }
    }

    /// The smallest script that was found for which `is_interesting` holds; `script` if there was none.
    pub fn reduce(&self, script: &Script, is_interesting: impl FnMut(&Script) -> bool) -> Script {
        let commands = script.commands().to_vec();
        let mut search =
            Search { commands, is_interesting, start: Instant::now(), budget: self.budget, successes: 0, variables: 0 };
        loop {
            let before = search.successes;
            search.drop_commands();
            search.drop_scopes();
            (0..search.commands.len()).for_each(|position| search.simplify_command(position));
            if search.successes == before {
                return search.commands.into_iter().collect();
            }
        }
    }
}

impl<F: FnMut(&Script) -> bool> Search<F> {
    fn has_time(&self) -> bool {
        self.start.elapsed() < self.budget
    }

    fn attempt(&mut self, commands: Vec<Command>) -> bool {
        let script: Script = balanced(commands).collect();
        let succeeds = self.has_time() && (self.is_interesting)(&script);
        if succeeds {
            self.commands = script.into_iter().collect();
            self.successes += 1;
        }
        succeeds
    }

    fn attempt_without(&mut self, is_dropped: impl Fn(usize) -> bool) -> bool {
        self.attempt(
            self.commands
                .iter()
                .enumerate()
                .filter(|(position, _)| !is_dropped(*position))
                .map(|(_, command)| command.clone())
                .collect(),
        )
    }

    fn drop_commands(&mut self) {
        let mut length = self.commands.len().next_power_of_two() / 2;
        while length > 0 {
            let mut first = 0;
            while first < self.commands.len() && self.has_time() {
                if !self.attempt_without(|position| (first..first + length).contains(&position)) {
                    first += length;
                }
            }
            length /= 2;
        }
    }

    /// Drops a push together with its pop, which dropping either alone may not achieve.
    fn drop_scopes(&mut self) {
        for opening in (0..self.commands.len()).rev() {
            let mut depth = 0_i64;
            let closes = |command: &Command| {
                depth += depth_change(command);
                depth <= 0
            };
            if let Some(rest @ [Command::Push(_), ..]) = self.commands.get(opening..)
                && let Some(length) = rest.iter().position(closes)
                && self.has_time()
            {
                let _ = self.attempt_without(|position| (opening..=opening + length).contains(&position))
                    || self.attempt_without(|position| position == opening || position == opening + length);
            }
        }
    }

    fn simplify_command(&mut self, position: usize) {
        let rebuild: fn(&[Term]) -> Command = match self.commands.get(position) {
            Some(Command::Assert { .. }) => |terms| Command::assert(Bool::wrap(terms[0].clone())),
            Some(Command::Check(_)) => |terms| Command::check_assuming(terms.to_vec()),
            Some(Command::GetValue(_)) => |terms| Command::GetValue(terms.iter().cloned().map(Into::into).collect()),
            _ => return,
        };
        let is_assertion = matches!(self.commands[position], Command::Assert { .. });
        let mut terms: Vec<Term> = self.commands[position].terms().cloned().collect();
        let attempt = |search: &mut Self, terms: &[Term]| {
            let mut commands = search.commands.clone();
            commands[position] = rebuild(terms);
            search.attempt(commands)
        };
        for index in (0..terms.len()).rev() {
            let fewer = [&terms[..index], &terms[index + 1..]].concat();
            if !is_assertion && attempt(self, &fewer) {
                terms = fewer;
                continue;
            }
            let (mut parts, mut next) = (subterms(&terms[index]), 0);
            while let Some(part) = parts.get(next).cloned().filter(|_| self.has_time()) {
                let (whole, candidates) = (terms[index].clone(), self.replacements(&part));
                let replaced = candidates
                    .iter()
                    .flat_map(|new| whole.rewrite(|node| Ok(if node == part { new.clone() } else { node })));
                let smaller = replaced.filter(|candidate| weight(candidate) < weight(&whole)).find(|candidate| {
                    terms[index] = candidate.clone();
                    attempt(self, &terms)
                });
                match smaller {
                    Some(smaller) => parts = subterms(&smaller),
                    None => (terms[index], next) = (whole, next + 1),
                }
            }
        }
    }

    /// Terms of the same sort to try in place of `term`, the simplest first.
    fn replacements(&mut self, term: &Term) -> Vec<Term> {
        const MOST_NEARBY: usize = 16;
        let (sort, children) = (term.sort(), term.children());
        let is_scalar = !matches!(sort, Sort::Uninterpreted(_) | Sort::Array(_) | Sort::Datatype(_));
        let constants =
            sort.default_value().filter(|_| is_scalar).into_iter().chain((*sort == Sort::Bool).then(|| true.into()));
        let nearby = children
            .iter()
            .chain(children.iter().flat_map(Term::children))
            .filter(|inner| inner.sort() == sort)
            .take(MOST_NEARBY)
            .cloned();
        let mut candidates: Vec<Term> = constants.chain(nearby).collect();
        if let View::Apply(op, operands @ [_, _, _, ..]) = term.view() {
            let step = operands.len().div_ceil(MOST_NEARBY);
            let without = |first: usize| {
                Term::apply(op.clone(), operands[..first].iter().chain(operands.iter().skip(first + step)).cloned())
            };
            candidates
                .extend((0..operands.len()).step_by(step).flat_map(without).filter(|shorter| shorter.sort() == sort));
        }
        if !children.is_empty() && *sort != Sort::Regex {
            self.variables += 1;
            candidates.push(Term::var(&format!("r{}", self.variables), sort.clone()));
        }
        candidates
    }
}

fn depth_change(command: &Command) -> i64 {
    match *command {
        Command::Push(count) => count.into(),
        Command::Pop(count) => -i64::from(count),
        _ => 0,
    }
}

/// `commands` without the pops that have nothing to close.
fn balanced(commands: Vec<Command>) -> impl Iterator<Item = Command> {
    let mut depth = 0;
    commands.into_iter().filter(move |command| {
        let after = if matches!(command, Command::Reset | Command::ResetAssertions) {
            0
        } else {
            depth + depth_change(command)
        };
        depth = if after >= 0 { after } else { depth };
        after >= 0
    })
}

/// The distinct subterms, outermost first.
fn subterms(term: &Term) -> Vec<Term> {
    let (mut parts, mut seen, mut next) = (vec![term.clone()], HashSet::new(), 0);
    while let Some(part) = parts.get(next).cloned() {
        parts.extend(part.children().iter().filter(|child| seen.insert(Term::clone(child))).cloned());
        next += 1;
    }
    parts
}

/// What each accepted replacement lessens, so that the search ends.
fn weight(term: &Term) -> usize {
    let own = |part: &Term| match part.view() {
        View::Constant(_) => {
            usize::from(part.sort().default_value().as_ref() != Some(part) && *part.sort() != Sort::Bool)
        }
        View::Variable(_) => 2,
        _ => 3 + part.children().len(),
    };
    subterms(term).iter().map(own).sum()
}
