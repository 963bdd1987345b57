//! What each check of a script asks, with no solver.

use satisfiability::smtlib::Command;
use satisfiability::{Bool, Expr, Result, Term};

/// The state of a script after some of its commands.
#[derive(Default)]
pub(crate) struct Checks {
    /// How many checks there were.
    pub(crate) count: usize,
    /// Each with the number of scopes that were open. An objective is `None`.
    statements: Vec<(u64, Option<Term>)>,
    depth: u64,
    /// Those of the last command, if it was a check.
    assumptions: Vec<Term>,
}

impl Checks {
    pub(crate) fn follow(&mut self, command: &Command) {
        self.assumptions.clear();
        match command {
            Command::Assert { formula, .. } => self.statements.push((self.depth, Some(formula.clone()))),
            Command::Minimize(_) | Command::Maximize(_) | Command::AssertSoft { .. } => {
                self.statements.push((self.depth, None));
            }
            Command::Check(assumptions) => {
                self.count += 1;
                self.assumptions.extend(assumptions.iter().map(|assumption| assumption.term.clone()));
            }
            Command::Push(count) => self.depth += u64::from(*count),
            Command::Pop(count) => {
                self.depth = self.depth.saturating_sub((*count).into());
                self.statements.truncate(self.statements.partition_point(|(depth, _)| *depth <= self.depth));
            }
            Command::Reset | Command::ResetAssertions => *self = Self { count: self.count, ..Self::default() },
            _ => {}
        }
    }

    /// The assertions, and the assumptions if the last command was a check.
    pub(crate) fn formulas(&self) -> Result<Vec<Bool>> {
        let assertions = self.statements.iter().filter_map(|(_, formula)| formula.as_ref());
        assertions.chain(&self.assumptions).cloned().map(Bool::from_term).collect()
    }

    pub(crate) fn has_objectives(&self) -> bool {
        self.statements.iter().any(|(_, formula)| formula.is_none())
    }
}
