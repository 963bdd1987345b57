//! The objectives that a script has stated in its open scopes.

use crate::collections::{IndexMap, ScopeChange};
use crate::search::Direction;
use crate::smtlib::Command;
use crate::smtlib::print::soft::escaped;
use crate::{BigRational, Bool, Expr, Objective};

#[derive(Debug, Default)]
pub(super) struct StatedObjectives {
    commands: Vec<Command>,
    marks: Vec<usize>,
}

/// An objective, with what `get-objectives` calls it.
pub(super) struct Named {
    pub(super) name: String,
    pub(super) objective: Objective,
}

impl StatedObjectives {
    pub(super) fn len(&self) -> usize {
        self.commands.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    pub(super) fn add(&mut self, command: &Command) {
        self.commands.push(command.clone());
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        match change {
            ScopeChange::Push => self.marks.push(self.commands.len()),
            ScopeChange::Pop => self.commands.truncate(self.marks.pop().unwrap_or(0)),
        }
    }

    /// A group of soft assertions stands where its first one does.
    pub(super) fn objectives(&self) -> Vec<Named> {
        let mut groups: IndexMap<&str, Vec<(Bool, &BigRational)>> = IndexMap::default();
        for command in &self.commands {
            if let Command::AssertSoft { formula, weight, group } = command {
                groups.entry(group).or_default().push((Bool::wrap(formula.clone()), weight));
            }
        }
        let mut objectives = Vec::new();
        for command in &self.commands {
            let (name, objective) = match command {
                Command::Minimize(goal) => (goal.text(), Objective::new(goal.term.clone(), Direction::Least)),
                Command::Maximize(goal) => (goal.text(), Objective::new(goal.term.clone(), Direction::Greatest)),
                Command::AssertSoft { group, .. } => match groups.swap_remove(group.as_str()) {
                    Some(soft_constraints) => (group_name(group), soft(soft_constraints)),
                    None => continue,
                },
                _ => continue,
            };
            objectives.push(Named { name, objective });
        }
        objectives
    }
}

fn group_name(group: &str) -> String {
    if group.is_empty() { String::new() } else { crate::smtlib::symbol::quote(&escaped(group)).into() }
}

/// Whole weights keep reals out of the problem.
fn soft(soft_constraints: Vec<(Bool, &BigRational)>) -> Objective {
    if soft_constraints.iter().all(|(_, weight)| weight.is_integer()) {
        Objective::soft_weighted(soft_constraints.into_iter().map(|(formula, weight)| (formula, weight.numer())))
    } else {
        Objective::soft_weighted(soft_constraints)
    }
}
