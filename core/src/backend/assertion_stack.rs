//! The assertion stack as the user sees it.

use crate::encode::has_counts;
use crate::error::MODEL_ONLY_CONSTANTS;
use crate::model::Premises;
use crate::term::Flags;
use crate::{Bool, Error, Expr, Features, Misuse, Result, SolverInfo, Sort, Verdict};

/// The opening of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    /// Tells this scope from one that was opened at the same place later.
    serial: u64,
    /// The number of formulas before it, and their features.
    pub(super) formulas: usize,
    features: Features,
}

/// A formula that the solver cannot be given.
#[derive(Clone, Debug)]
struct Refusal {
    position: usize,
    error: Error,
}

#[derive(Clone, Debug)]
struct Check {
    assumptions: Vec<Bool>,
    verdict: Verdict,
}

/// The assertions, scopes and last verdict of a solver. Misuse is detected here, for all solvers.
#[derive(Clone, Debug, Default)]
pub struct AssertionStack {
    formulas: Vec<Bool>,
    marks: Vec<Mark>,
    features: Features,
    first_refusal: Option<Refusal>,
    /// The position of the first formula that has a counting constraint.
    first_count: Option<usize>,
    /// `None` once anything has changed since.
    last_check: Option<Check>,
    pushes: u64,
    resets: u64,
}

impl AssertionStack {
    /// Opens a scope.
    pub fn push(&mut self) {
        self.pushes += 1;
        self.marks.push(Mark { serial: self.pushes, formulas: self.formulas.len(), features: self.features });
        self.forget_check();
    }

    /// Closes the innermost scope, if there is one.
    pub fn pop(&mut self) -> Result<()> {
        let mark = self.marks.pop().ok_or(Misuse::EmptyStack)?;
        self.formulas.truncate(mark.formulas);
        self.features = mark.features;
        if self.first_refusal.as_ref().is_some_and(|refusal| refusal.position >= mark.formulas) {
            self.first_refusal = None;
        }
        self.first_count = self.first_count.filter(|&position| position < mark.formulas);
        self.forget_check();
        Ok(())
    }

    /// Records `formula`. If it is invalid or beyond `solver`, checks fail until it is popped.
    pub fn assert(&mut self, formula: &Bool, solver: &SolverInfo) -> Result<()> {
        let outcome = admit(formula, solver);
        if let Err(error) = &outcome
            && self.first_refusal.is_none()
        {
            self.first_refusal = Some(Refusal { position: self.formulas.len(), error: error.clone() });
        }
        self.record(formula.clone());
        outcome
    }

    /// [`AssertionStack::assert`] for a formula that is known to be taken.
    pub(super) fn record(&mut self, formula: Bool) {
        if has_counts(formula.term()) {
            self.first_count.get_or_insert(self.formulas.len());
        }
        self.features |= formula.term().features();
        self.formulas.push(formula);
        self.forget_check();
    }

    /// Drops all assertions and scopes.
    pub fn reset(&mut self) {
        *self = Self { pushes: self.pushes, resets: self.resets + 1, ..Self::default() };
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
        if let Some(refusal) = &self.first_refusal {
            return Err(refusal.error.clone());
        }
        assumptions.iter().try_for_each(|assumption| admit(assumption, solver))
    }

    /// Records the verdict of a check.
    pub fn end_check(&mut self, assumptions: &[Bool], verdict: &Verdict) {
        self.last_check = Some(Check { assumptions: assumptions.to_vec(), verdict: verdict.clone() });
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
        match &self.last_check {
            Some(check) if test(&check.verdict) => Some(&check.assumptions),
            _ => None,
        }
    }

    pub(super) fn has_counts(&self) -> bool {
        self.first_count.is_some()
    }

    /// Whether the last check still stands.
    pub(super) fn has_verdict(&self) -> bool {
        self.last_check.is_some()
    }

    /// The opening of the scope that has `depth` others around it.
    pub(super) fn mark(&self, depth: usize) -> Option<Mark> {
        self.marks.get(depth).copied()
    }

    pub(super) fn resets(&self) -> u64 {
        self.resets
    }
}

impl Premises for AssertionStack {
    fn premises(&self) -> Option<Vec<Bool>> {
        Some([self.formulas(), self.require_sat().ok()?].concat())
    }
}

/// Fails if `solver` cannot be given `formula`.
pub(super) fn admit(formula: &Bool, solver: &SolverInfo) -> Result<()> {
    let term = formula.term();
    term.validate()?;
    if *term.sort() != Sort::Bool {
        return Err(Error::wrong_sort("assert", "Bool", term.sort()));
    }
    if term.has(Flags::MODEL_ONLY) {
        return Err(Error::unsupported(&solver.name, MODEL_ONLY_CONSTANTS));
    }
    if !solver.features.covers(term.features()) {
        return Err(solver.lack(term.features().without(solver.features)));
    }
    Ok(())
}
