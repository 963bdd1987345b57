//! Shrinking a script while it keeps a property.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::smtlib::{Command, Script};
use crate::{Bool, Expr, Sort, Term, View};

/// How many inner terms, and how many shorter applications, are tried in place of one term.
const MOST_OF_A_KIND: usize = 16;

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
    /// How many variables it has made up.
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
            for position in 0..search.commands.len() {
                search.simplify_command(position);
            }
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
        let script = balanced(commands);
        let succeeds = self.has_time() && (self.is_interesting)(&script);
        if succeeds {
            self.commands = script.into_iter().collect();
            self.successes += 1;
        }
        succeeds
    }

    fn attempt_without(&mut self, is_dropped: impl Fn(usize) -> bool) -> bool {
        let kept = self.commands.iter().enumerate().filter(|(position, _)| !is_dropped(*position));
        self.attempt(kept.map(|(_, command)| command.clone()).collect())
    }

    /// Tries `terms` in place of those of the command at `position`.
    fn attempt_terms(&mut self, position: usize, terms: &[Term]) -> bool {
        let mut commands = self.commands.clone();
        commands[position] = match &commands[position] {
            Command::Assert { .. } => Command::assert(Bool::wrap(terms[0].clone())),
            Command::Check(_) => Command::check_assuming(terms.to_vec()),
            Command::GetQe(_) => Command::GetQe(terms[0].clone()),
            Command::GetInterpolant(name, _) => Command::GetInterpolant(name.clone(), terms[0].clone()),
            _ => Command::GetValue(terms.iter().cloned().map(Into::into).collect()),
        };
        self.attempt(commands)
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
            if !self.has_time() {
                return;
            }
            let Some(closing) = closing_of(&self.commands, opening) else { continue };
            if !self.attempt_without(|position| (opening..=closing).contains(&position)) {
                self.attempt_without(|position| position == opening || position == closing);
            }
        }
    }

    fn simplify_command(&mut self, position: usize) {
        let may_drop_terms = match self.commands.get(position) {
            Some(Command::Assert { .. } | Command::GetQe(_) | Command::GetInterpolant(..)) => false,
            Some(Command::Check(_) | Command::GetValue(_)) => true,
            _ => return,
        };
        let mut terms: Vec<Term> = self.commands[position].terms().cloned().collect();
        for index in (0..terms.len()).rev() {
            let fewer = [&terms[..index], &terms[index + 1..]].concat();
            if may_drop_terms && self.attempt_terms(position, &fewer) {
                terms = fewer;
            } else {
                self.simplify_term(position, &mut terms, index);
            }
        }
    }

    /// Simplifies `terms[index]` from the outside in, where `terms` are those of the command at `position`.
    fn simplify_term(&mut self, position: usize, terms: &mut [Term], index: usize) {
        let mut parts = subterms(&terms[index]);
        let mut next = 0;
        while next < parts.len() && self.has_time() {
            if self.replace_part(position, terms, index, &parts[next]) {
                parts = subterms(&terms[index]);
            } else {
                next += 1;
            }
        }
    }

    /// Whether something simpler could be put in place of `part` of `terms[index]`.
    fn replace_part(&mut self, position: usize, terms: &mut [Term], index: usize, part: &Term) -> bool {
        let whole = terms[index].clone();
        for replacement in self.replacements(part) {
            let replace = |node: Term| Ok(if node == *part { replacement.clone() } else { node });
            let Ok(candidate) = whole.rewrite(replace) else { continue };
            if weight(&candidate) < weight(&whole) {
                terms[index] = candidate;
                if self.attempt_terms(position, terms) {
                    return true;
                }
            }
        }
        terms[index] = whole;
        false
    }

    /// Terms of the same sort to try in place of `term`, the simplest first.
    fn replacements(&mut self, term: &Term) -> Vec<Term> {
        let sort = term.sort();
        let children = term.children();
        let mut candidates = Vec::new();
        if !matches!(sort, Sort::Uninterpreted(_) | Sort::Array(_) | Sort::Datatype(_)) {
            candidates.extend(sort.default_value());
        }
        if *sort == Sort::Bool {
            candidates.push(true.into());
        }
        let nearby = children.iter().chain(children.iter().flat_map(Term::children));
        candidates.extend(nearby.filter(|inner| inner.sort() == sort).take(MOST_OF_A_KIND).cloned());
        candidates.extend(with_fewer_operands(term));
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

/// The position of the pop that closes the push at `opening`, if there are both.
fn closing_of(commands: &[Command], opening: usize) -> Option<usize> {
    let Command::Push(_) = commands.get(opening)? else { return None };
    let mut depth = 0;
    for (position, command) in commands.iter().enumerate().skip(opening) {
        depth += depth_change(command);
        if depth <= 0 {
            return Some(position);
        }
    }
    None
}

/// `commands` without the pops that have nothing to close.
fn balanced(commands: Vec<Command>) -> Script {
    let mut depth = 0;
    let mut kept = Vec::new();
    for command in commands {
        let depth_after = match command {
            Command::Reset | Command::ResetAssertions => 0,
            _ => depth + depth_change(&command),
        };
        if depth_after >= 0 {
            depth = depth_after;
            kept.push(command);
        }
    }
    kept.into_iter().collect()
}

/// `term` with one run of its operands left out, for each such run that keeps its sort.
fn with_fewer_operands(term: &Term) -> Vec<Term> {
    let View::Apply(op, operands @ [_, _, _, ..]) = term.view() else { return Vec::new() };
    let run = operands.len().div_ceil(MOST_OF_A_KIND);
    let mut shorter_terms = Vec::new();
    for first in (0..operands.len()).step_by(run) {
        let kept = operands[..first].iter().chain(operands.iter().skip(first + run));
        if let Ok(shorter) = Term::apply(op.clone(), kept.cloned())
            && shorter.sort() == term.sort()
        {
            shorter_terms.push(shorter);
        }
    }
    shorter_terms
}

/// The distinct subterms, outermost first.
fn subterms(term: &Term) -> Vec<Term> {
    let mut parts = vec![term];
    let mut seen = HashSet::new();
    let mut next = 0;
    while let Some(&part) = parts.get(next) {
        for child in part.children() {
            if seen.insert(child) {
                parts.push(child);
            }
        }
        next += 1;
    }
    parts.into_iter().cloned().collect()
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
