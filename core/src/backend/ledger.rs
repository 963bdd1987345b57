//! The assertion stack as the user sees it, and how a solver that lags behind catches up.

use crate::term::Flags;
use crate::{Bool, Error, Expr, Features, Misuse, Result, SolverInfo, Sort, Verdict};

pub(crate) const MODEL_ONLY_CONSTANTS: &str =
    "irrational or rounded reals, members of uninterpreted sorts, or arrays given by a rule, as input";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Mark {
    /// Tells this scope from one that was opened at the same place later.
    serial: u64,
    formulas: usize,
    features: Features,
}

/// The assertions, scopes and last verdict of a solver. Misuse is detected here, for all solvers.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    formulas: Vec<Bool>,
    marks: Vec<Mark>,
    features: Features,
    /// The first formula that was refused, by position.
    refusal: Option<(usize, Error)>,
    /// The last check, while nothing has changed since.
    last_check: Option<(Vec<Bool>, Verdict)>,
    serials: u64,
    resets: u64,
}

fn admit(formula: &Bool, solver: &SolverInfo) -> Result<()> {
    let term = formula.term();
    term.validate()?;
    if *term.sort() != Sort::Bool {
        return Err(Error::wrong_sort("assert", "Bool", term.sort()));
    }
    if term.has(Flags::MODEL_ONLY) {
        return Err(Error::unsupported(&solver.name, MODEL_ONLY_CONSTANTS));
    }
    if !solver.features.covers(term.features()) {
        return Err(Error::unsupported(&solver.name, term.features().without(solver.features)));
    }
    Ok(())
}

impl Ledger {
    /// Opens a scope.
    pub fn push(&mut self) {
        self.serials += 1;
        self.marks.push(Mark { serial: self.serials, formulas: self.formulas.len(), features: self.features });
        self.forget_check();
    }

    /// Closes the innermost scope, if there is one.
    pub fn pop(&mut self) -> Result<()> {
        let mark = self.marks.pop().ok_or(Misuse::EmptyStack)?;
        self.formulas.truncate(mark.formulas);
        self.features = mark.features;
        self.refusal.take_if(|(position, _)| *position >= mark.formulas);
        self.forget_check();
        Ok(())
    }

    /// Records `formula`. If it is invalid or beyond `solver`, checks fail until it is popped.
    pub fn assert(&mut self, formula: &Bool, solver: &SolverInfo) -> Result<()> {
        let outcome = admit(formula, solver);
        if let Err(error) = &outcome {
            self.refusal.get_or_insert((self.formulas.len(), error.clone()));
        }
        self.formulas.push(formula.clone());
        self.features |= formula.term().features();
        self.forget_check();
        outcome
    }

    /// Drops all assertions and scopes.
    pub fn reset(&mut self) {
        *self = Self { serials: self.serials, resets: self.resets + 1, ..Self::default() };
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.marks.len()
    }

    /// The assertions of all open scopes.
    pub fn formulas(&self) -> &[Bool] {
        &self.formulas
    }

    /// The features of those assertions.
    pub fn features(&self) -> Features {
        self.features
    }

    /// Ends the life of the last verdict, model and core.
    pub fn forget_check(&mut self) {
        self.last_check = None;
    }

    /// Forgets the last check, and fails if a formula or one of `assumptions` is refused.
    pub fn begin_check(&mut self, assumptions: &[Bool], solver: &SolverInfo) -> Result<()> {
        self.forget_check();
        if let Some((_, error)) = &self.refusal {
            return Err(error.clone());
        }
        assumptions.iter().try_for_each(|assumption| admit(assumption, solver))
    }

    /// Records the verdict of a check.
    pub fn end_check(&mut self, assumptions: &[Bool], verdict: &Verdict) {
        self.last_check = Some((assumptions.to_vec(), verdict.clone()));
    }

    /// The assumptions of the last check, if that gave sat and still stands.
    pub fn require_sat(&self) -> Result<&[Bool]> {
        Ok(self.assumptions_if(Verdict::is_sat).ok_or(Misuse::NoModel)?)
    }

    /// The assumptions of the last check, if that gave unsat and still stands.
    pub fn require_unsat(&self) -> Result<&[Bool]> {
        Ok(self.assumptions_if(Verdict::is_unsat).ok_or(Misuse::NoCore)?)
    }

    /// The assumptions of the last check, if that gave unknown and still stands.
    pub fn require_unknown(&self) -> Result<&[Bool]> {
        Ok(self.assumptions_if(Verdict::is_unknown).ok_or(Misuse::NoCandidate)?)
    }

    fn assumptions_if(&self, test: fn(&Verdict) -> bool) -> Option<&[Bool]> {
        self.last_check.as_ref().filter(|(_, verdict)| test(verdict)).map(|(assumptions, _)| &assumptions[..])
    }
}

/// One change to an assertion stack.
#[derive(Clone, Debug)]
pub enum Step {
    /// Drop everything.
    Reset,
    /// Open a scope.
    Push,
    /// Close a scope.
    Pop,
    /// Assert the formula.
    Assert(Bool),
}

/// How much of a [`Ledger`] a solver has been told. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Mirror {
    marks: Vec<Mark>,
    formulas: usize,
    resets: Option<u64>,
}

impl Mirror {
    /// The next step that brings the solver closer to `ledger`, which counts as taken.
    pub fn next(&mut self, ledger: &Ledger) -> Option<Step> {
        if *self.resets.get_or_insert(ledger.resets) != ledger.resets {
            *self = Self::default();
            return Some(Step::Reset);
        }
        let depth = self.marks.len();
        if let Some(closed) = self.marks.pop_if(|mark| ledger.marks.get(depth - 1) != Some(mark)) {
            self.formulas = closed.formulas;
            return Some(Step::Pop);
        }
        if let Some(&opened) = ledger.marks.get(depth).filter(|mark| mark.formulas == self.formulas) {
            self.marks.push(opened);
            return Some(Step::Push);
        }
        let formula = ledger.formulas.get(self.formulas)?;
        self.formulas += 1;
        Some(Step::Assert(formula.clone()))
    }
}
