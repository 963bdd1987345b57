use std::fmt;

use crate::smtlib::{Command, Labelled, Script};
use crate::{Bool, Expr, Operand, Sort, Term};

/// A formula that is in force in a solver, as it was given. See [`Solver::assertions`](crate::Solver::assertions).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assertion {
    /// The formula.
    pub formula: Bool,
    /// Its label, if it was given one.
    pub label: Option<String>,
    /// The number of scopes that were open.
    pub depth: usize,
}

impl Operand<Bool> for &Assertion {
    fn into_term(self, _: &Sort) -> Term {
        self.formula.term().clone()
    }
}

/// The formula, after its label and a colon if it has one.
impl fmt::Display for Assertion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.label {
            Some(label) => write!(f, "{label}: {}", self.formula),
            None => self.formula.fmt(f),
        }
    }
}

/// The script that checks `assertions`. It has no scopes, which some solvers take only with a flag.
pub(crate) fn script_of(assertions: &[Assertion]) -> Script {
    let mut commands = Vec::new();
    if assertions.iter().any(|assertion| assertion.label.is_some()) {
        commands.push(Command::SetOption("produce-unsat-cores".into(), "true".into()));
    }
    for Assertion { formula, label, .. } in assertions {
        let named = label.iter().map(|label| Labelled::new(label, formula.term().clone())).collect();
        commands.push(Command::Assert { formula: formula.term().clone(), named });
    }
    commands.push(Command::Check(Vec::new()));
    commands.into_iter().collect()
}
