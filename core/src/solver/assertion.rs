use std::fmt;

use crate::collections::{HashSet, IndexSet};
use crate::smtlib::{Command, Labelled, Script};
use crate::{Bool, Expr, Operand, Result, Solver, Sort, Term};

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

/// The assertions in force. One with a label is assumed at each check and not asserted, so that it can show in a core.
#[derive(Debug, Default)]
pub(crate) struct AssertionLog {
    pub(crate) all: Vec<Assertion>,
    /// The positions of those that have a label.
    labelled: Vec<usize>,
}

impl AssertionLog {
    pub(crate) fn record(&mut self, formula: &Bool, label: Option<&str>, depth: usize) {
        self.labelled.extend(label.map(|_| self.all.len()));
        self.all.push(Assertion { formula: formula.clone(), label: label.map(String::from), depth });
    }

    /// Takes out those of the scopes beyond `depth`, whether or not the result is used.
    pub(crate) fn pop_to(&mut self, depth: usize) -> std::vec::Drain<'_, Assertion> {
        let kept = self.all.partition_point(|assertion| assertion.depth <= depth);
        self.labelled.truncate(self.labelled.partition_point(|&position| position < kept));
        self.all.drain(kept..)
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.labelled.is_empty()
    }

    pub(crate) fn labelled(&self) -> impl Iterator<Item = (&str, &Bool)> {
        let assertions = self.labelled.iter().map(|&position| &self.all[position]);
        assertions.filter_map(|assertion| Some((assertion.label.as_deref()?, &assertion.formula)))
    }

    /// What a check must assume.
    pub(crate) fn labelled_formulas(&self) -> Vec<Bool> {
        self.labelled().map(|(_, formula)| formula.clone()).collect()
    }

    /// Takes the formulas that have a label out of `core`, and gives their labels. Of equal ones, the first counts.
    pub(crate) fn take_labels(&self, core: &mut HashSet<Term>) -> IndexSet<&str> {
        self.labelled().filter(|(_, formula)| core.remove(formula.term())).map(|(label, _)| label).collect()
    }
}

impl Assertion {
    /// Asserts it in `solver`, with its label.
    pub(crate) fn repeat_in(&self, solver: &mut (impl Solver + ?Sized)) -> Result<()> {
        match &self.label {
            Some(label) => solver.assert_labelled_formula(label, &self.formula),
            None => solver.assert_formula(&self.formula),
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
