//! A check, however many attempts it takes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::EngineSolver;
use crate::backend::approach::{Approach, Layout, Problem, Route};
use crate::backend::attempts::{Plan, is_decided};
use crate::backend::engine::Engine;
use crate::backend::horn;
use crate::encode::{Capability, integers};
use crate::logic::HORN;
use crate::search::OwnMethods;
use crate::time::Budget;
use crate::{Bool, Expr, Feature, Features, Result, Solver, Statistics, UnknownReason, Verdict};

/// Solvers never quite free what was popped, and get slower for it. So an engine is restarted once
/// it has been sent this many formulas, and so many more for each that still counts.
const SPARE_FORMULAS: usize = 20_000;
const SPARE_FORMULAS_PER_LIVE_ONE: usize = 10;

/// The ordinary solver may never end on clauses at which the fixed-point engine gives up at once.
const PATIENCE_AFTER_GIVING_UP: Duration = Duration::from_secs(2);

/// Another method may never give up where the first did.
const LONGEST_SEARCH_FOR_CANDIDATE: Duration = Duration::from_secs(2);

impl<E: Engine> EngineSolver<E> {
    /// A check that the user has asked for, as opposed to one that finds a lost model again.
    pub(super) fn users_check(&mut self, assumptions: &[Bool], outer: Option<&Budget>) -> Result<Verdict> {
        self.cache.forget_check();
        self.assumptions = assumptions.to_vec();
        self.assert_declared_ranges(assumptions);
        let assumptions = &self.count_recognizer.assumptions(assumptions);
        Arc::make_mut(&mut self.stack).begin_check(assumptions, self.connection.engine.info())?;
        self.settings.is_logic_set_aside = false;
        self.connection.effort = Statistics::default();
        let budget = self.budget_for_engine(outer);
        let verdict = if self.settings.wants_horn_logic() && self.abilities().offers(Capability::HornClauses) {
            self.check_in_horn_logic(assumptions, &budget)?
        } else {
            self.check_with_settings(assumptions, &budget)?
        };
        Arc::make_mut(&mut self.stack).end_check(assumptions, &verdict);
        if verdict.is_sat() && self.connection.engine.encodes_integers() {
            self.verify_encoded_model()?;
        }
        Ok(verdict)
    }

    /// Checks by the engine's fixed-point method, and by its ordinary one where that will not do.
    fn check_in_horn_logic(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let features = Problem { stack: &self.stack, assumptions }.requirements().needs.features;
        // Where there are second attempts, the ordinary solver is one of them.
        if !features.contains(Feature::Quantifiers) || (horn::is_weak_at(features) && self.attempts.is_none()) {
            return self.check_without_logic(assumptions, budget);
        }
        let outcome = self.check_with_settings(assumptions, budget);
        let formulas = || self.stack.formulas().iter().chain(assumptions).map(Bool::term);
        match outcome {
            Ok(Verdict::Unknown(UnknownReason::Incomplete(_))) => {
                let patience = self.limit_unless_repeatable(PATIENCE_AFTER_GIVING_UP);
                let improved =
                    budget.try_within(patience, |slice| self.check_without_logic(assumptions, slice)?.decided());
                improved.transpose().map_or(outcome, Verdict::from_decided)
            }
            // The error may be that a wrong unsat has contradicted another attempt.
            Ok(Verdict::Unsat) | Err(_) if horn::has_open_meaning(formulas()) => {
                self.check_without_logic(assumptions, budget)
            }
            _ => outcome,
        }
    }

    fn check_without_logic(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.settings.is_logic_set_aside = true;
        self.check_with_settings(assumptions, budget)
    }

    fn check_with_settings(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.hand_over_settings()?;
        let most_sent =
            SPARE_FORMULAS + SPARE_FORMULAS_PER_LIVE_ONE * (self.stack.formulas().len() + assumptions.len());
        self.connection.session.take_if(|session| session.formulas_sent > most_sent);
        let outcome = self.check_by_best_route(assumptions, budget);
        self.last_effort = self.connection.effort.clone();
        outcome
    }

    /// A route that has won an earlier check is kept for as long as it decides the later ones.
    pub(super) fn check_by_best_route(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let route = self.connection.approach.route;
        if route != Route::Direct {
            if self.finite_route(Problem { stack: &self.stack, assumptions }) == Some(route) {
                let outcome = self.check_in_best_logic(assumptions, budget);
                if is_decided(&outcome) || budget.proceed().is_err() {
                    return outcome;
                }
            }
            self.start_over();
        }
        self.check_in_best_logic(assumptions, budget)
    }

    /// The other route that a second attempt at `problem` can take, if there is one.
    fn finite_route(&self, problem: Problem<'_>) -> Option<Route> {
        self.attempts.as_ref()?;
        let features = problem.requirements().needs.features;
        if self.connection.engine.helper.as_ref().is_some_and(|helper| helper.takes(features)) {
            return Some(Route::Helper);
        }
        (integers::suits(features) && self.abilities().offers(Capability::EncodedIntegers)).then_some(Route::Encoded)
    }

    fn check_in_best_logic(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let problem = Problem { stack: &self.stack, assumptions };
        self.connection.requirements.add(problem.requirements());
        let has_choice = self.has_choice_of_logic();
        self.connection.requirements.needs.prefers_narrow_logic = has_choice && self.logic_trial.prefers_narrow_logic();
        self.connection.prepare_for(problem);
        let is_timed = has_choice && self.attempts.is_some() && self.connection.session.is_some();
        let start = is_timed.then(Instant::now);
        let outcome = match (self.plan_for(problem), &mut self.attempts) {
            (Some(plan), Some(attempts)) => attempts.check(&mut self.connection, problem, plan, budget),
            _ => self.connection.check(problem, budget),
        };
        if let Some(start) = start {
            self.logic_trial.note_check(start.elapsed());
        }
        outcome
    }

    fn has_choice_of_logic(&self) -> bool {
        let requirements = self.connection.requirements;
        let is_narrow =
            Features::from(Feature::BitVectors).covers(requirements.needs.features) && !requirements.has_counts;
        is_narrow && self.connection.engine.abilities().offers(Capability::NarrowLogic)
    }

    /// The further attempts at `problem`, if it gets any.
    fn plan_for(&self, problem: Problem<'_>) -> Option<Plan> {
        self.attempts.as_ref()?;
        let first = self.connection.approach_to(problem);
        let is_in_horn_logic = self.settings.given_logic() == Some(HORN);
        if is_in_horn_logic && first.layout == Layout::Flat && horn::is_weak_at(problem.stack.features()) {
            // The fixed-point engine is a one-off method, so a scope brings in the ordinary solver.
            return Some(Plan::only(Approach { layout: Layout::Enclosed, ..first }));
        }
        Plan::beside(first, problem, self.abilities(), self.usable_theories(), self.finite_route(problem))
    }

    /// One-off methods keep no model when they give up, so this repeats a check by the incremental
    /// ones. It tells whether the engine may have a candidate now.
    pub(super) fn seek_candidate(&mut self, assumptions: &[Bool]) -> bool {
        let abilities = self.abilities();
        if !abilities.offers(Capability::OneOffMethods) || !assumptions.is_empty() {
            return false;
        }
        let problem = Problem { stack: &self.stack, assumptions };
        self.connection.start_over(Approach { layout: Layout::Enclosed, ..Approach::usual(abilities) });
        self.connection.prepare_for(problem);
        let budget = self.budget_for_engine(None).slice(self.limit_unless_repeatable(LONGEST_SEARCH_FOR_CANDIDATE));
        let outcome = self.connection.check(problem, &budget);
        let has_candidate = self.connection.has_answer() && !matches!(outcome, Ok(Verdict::Unsat));
        if !has_candidate {
            self.start_over();
        }
        has_candidate
    }

    fn limit_unless_repeatable(&self, limit: Duration) -> Option<Duration> {
        (!self.info().is_repeatable).then_some(limit)
    }
}
