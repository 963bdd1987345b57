//! The commands that led to a check, for a fault that needs them to show.

use crate::backend::{AssertionStack, StackCursor, Step};
use crate::smtlib::{Command, Labelled, Script};
use crate::{Bool, Expr, Term};

/// How many commands beyond twice the open ones are kept, so that a long run's memory stays flat.
const SPARE_COMMANDS: usize = 10_000;

#[derive(Debug, Default)]
pub(super) struct History {
    commands: Vec<Command>,
    /// The reducer is running, and needs no shorter script from each of its trials.
    pub(super) is_replay: bool,
}

pub(super) fn check(assumptions: &[Bool]) -> Command {
    Command::check_assuming(assumptions.iter().map(|assumption| assumption.term().clone()))
}

pub(super) fn get_value(terms: &[Term]) -> Command {
    Command::GetValue(terms.iter().cloned().map(Labelled::from).collect())
}

impl History {
    pub(super) fn record(&mut self, command: Command) {
        self.commands.push(command);
    }

    /// Forgets the closed scopes and the earlier checks, once they are very many.
    pub(super) fn compact(&mut self, stack: &AssertionStack) {
        if self.commands.len() <= SPARE_COMMANDS + 2 * (stack.formulas().len() + stack.depth()) {
            return;
        }
        self.commands = Vec::new();
        let mut cursor = StackCursor::default();
        while let Some(step) = cursor.next(stack) {
            match step {
                Step::Assert(formula) => self.commands.push(Command::assert(formula)),
                Step::Push => self.commands.push(Command::Push(1)),
                Step::Pop | Step::Reset => unreachable!("a new cursor has nothing to take back"),
            }
        }
    }

    /// Whether anything but assertions came before the last check.
    pub(super) fn is_incremental(&self) -> bool {
        !self.is_replay && self.commands.iter().rev().skip(1).any(|command| !matches!(command, Command::Assert { .. }))
    }

    pub(super) fn script(&self) -> Script {
        self.commands.iter().cloned().collect()
    }
}
