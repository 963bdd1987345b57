//! Questions about all models at once, for where the constraints are not linear.
//!
//! Few solvers decide these, so each gets little time, and no answer is no fault.

use std::time::Duration;

use super::objective_search::ObjectiveSearch;
use crate::search::objective::{Direction, Dominance};
use crate::{BigRational, Bool, Error, Expr, Feature, Model, Real, Result, Term, and, forall};

const TIME_LIMIT: Duration = Duration::from_secs(1);

enum Satisfiability {
    Model(Model),
    Impossible,
    Unknown,
}

impl ObjectiveSearch<'_, '_> {
    pub(super) fn is_proved_unbounded(&mut self) -> Result<bool> {
        self.has_no_bound(|_| true.into())
    }

    /// Whether models come arbitrarily close to `cost`, which none reaches.
    pub(super) fn is_proved_approached(&mut self, cost: &BigRational) -> Result<bool> {
        let limit = self.objective.oriented(cost.clone());
        match self.objective.direction {
            Direction::Least => self.has_no_bound(|bound| Real::wrap(bound).gt(limit)),
            Direction::Greatest => self.has_no_bound(|bound| Real::wrap(bound).lt(limit)),
        }
    }

    /// Whether each value that satisfies `condition` is proved to be beaten by some model.
    fn has_no_bound(&mut self, condition: impl FnOnce(Term) -> Bool) -> Result<bool> {
        let bound = Term::helper(self.objective.goal.sort().clone());
        let Some(is_bound) = self.is_never_beaten(bound.clone()) else { return Ok(false) };
        Ok(matches!(self.ask(is_bound & condition(bound))?, Satisfiability::Impossible))
    }

    /// This finds an optimum that is irrational. It remains to be proved, since the question
    /// compares only models that have the same functions.
    pub(super) fn ask_for_best_model(&mut self) -> Result<()> {
        let bound = Term::helper(self.objective.goal.sort().clone());
        let Some(is_bound) = self.is_never_beaten(bound.clone()) else { return Ok(()) };
        if let Satisfiability::Model(model) = self.ask(is_bound & self.objective.goal.equals(bound))? {
            self.adopt_if_better(model);
        }
        Ok(())
    }

    /// The formula that no values of the variables that satisfy the premises are better than `bound`.
    fn is_never_beaten(&self, bound: Term) -> Option<Bool> {
        // A recursive function may refer to a variable, which a quantifier would not bind there.
        let has_recursion = self.features().contains(Feature::Recursion);
        if has_recursion || !self.oracle.info().features.contains(Feature::Quantifiers) {
            return None;
        }
        let is_beaten = and(self.best.premises.as_ref()?) & self.objective.compared(Dominance::Better, bound.clone());
        let mut variables = is_beaten.term().free_variables();
        variables.retain(|variable| *variable != bound);
        Some(forall(variables, !is_beaten))
    }

    fn ask(&mut self, question: Bool) -> Result<Satisfiability> {
        // Without a limit such a question often has no end, and with one the outcome would depend on the clock.
        if self.oracle.info().is_repeatable {
            return Ok(Satisfiability::Unknown);
        }
        match self.oracle.solve(&question, Some(TIME_LIMIT)) {
            Ok(Some(model)) => Ok(Satisfiability::Model(model)),
            Ok(None) => Ok(Satisfiability::Impossible),
            Err(error @ Error::Disagreement(_)) => Err(error),
            // The user's logic may forbid quantifiers.
            Err(_) => self.oracle.budget.proceed().map(|()| Satisfiability::Unknown),
        }
    }
}
