//! The one implementation of `Solver` over an engine, but for what its bookkeeper adds.

mod answer;
mod checks;

use std::sync::Arc;
use std::time::Duration;

use answer::{AnswerCache, ModelKind};

use super::approach::{Problem, Route};
use super::assertion_stack::{AssertionStack, admit};
use super::attempts::{Attempts, LogicTrial, ParallelAttempts, SequentialAttempts, own_optimizer};
use super::connection::Connection;
use super::crashes::CrashLog;
use super::declared_ranges::DeclaredRanges;
use super::engine::Engine;
use super::settings::Settings;
use crate::collections::ScopeChange;
use crate::encode::{Abilities, Capability, CountRecognizer, Purpose, Recognition};
use crate::logic::has_integer_sums;
use crate::search::{OwnMethods, infer};
use crate::solver::{MaxSatSolution, OwnOptimizer, SoftConstraint};
use crate::time::{Budget, Interrupter};
use crate::{Bool, Config, Error, Feature, Features, InterruptHandle, Model, Result, Solver, SolverInfo};
use crate::{Query, Setting, Statistics, Term, UncheckedProof, UnsatCore, Value, Verdict};

/// The limit on trying a setting, which takes no solving.
const LONGEST_TRIAL: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(super) struct EngineSolver<E> {
    /// A second attempt that wins a check takes its place.
    pub(super) connection: Connection<E>,
    /// `None` if each check has one attempt, and nothing goes by the clock.
    attempts: Option<Box<dyn Attempts<E>>>,
    /// `None` unless there are second attempts on other engines.
    own_optimizer: Option<OwnOptimizer>,
    logic_trial: LogicTrial,
    count_recognizer: CountRecognizer,
    declared_ranges: DeclaredRanges,
    /// A second attempt shares it only while a check runs, so a change never has to copy it.
    stack: Arc<AssertionStack>,
    /// Those of the last check, as the user wrote them.
    assumptions: Vec<Bool>,
    cache: AnswerCache,
    /// That of the user's last check.
    last_effort: Statistics,
    pub(super) settings: Settings,
    timeout: Option<Duration>,
    interrupter: Interrupter,
}

impl<E: Engine> EngineSolver<E> {
    pub(super) fn new(engine: E) -> Self {
        Self {
            count_recognizer: CountRecognizer::new(needed_recognition(engine.info().features)),
            connection: Connection::new(engine, None, CrashLog::default()),
            declared_ranges: DeclaredRanges::default(),
            attempts: None,
            own_optimizer: None,
            logic_trial: LogicTrial::default(),
            stack: Arc::default(),
            assumptions: Vec::new(),
            cache: AnswerCache::default(),
            last_effort: Statistics::default(),
            settings: Settings::default(),
            timeout: None,
            interrupter: Interrupter::default(),
        }
    }

    pub(super) fn configured(
        engine: E,
        config: &Config,
        new_engine: impl Fn() -> Result<E> + Send + Sync + 'static,
    ) -> Self
    where
        E: 'static,
    {
        let mut solver = Self { settings: Settings::new(config), timeout: config.timeout, ..Self::new(engine) };
        solver.connection.engine.helper.clone_from(&config.helper);
        // A sum is only taken from the solver where a later attempt can give it back.
        let mut recognition = needed_recognition(solver.usable_theories());
        if !config.repeatable && solver.info().can_interrupt {
            let new_engine = solver.settings.for_new_engines(new_engine);
            let crashes = solver.connection.crashes.clone();
            solver.attempts = Some(Box::new(ParallelAttempts::new(new_engine.clone(), config.handicap)));
            solver.own_optimizer = Some(own_optimizer(new_engine, crashes, config.handicap));
            recognition = Recognition::All;
        } else if !config.repeatable {
            solver.attempts = Some(Box::new(SequentialAttempts::new(config.handicap)));
            recognition = recognition.max(Recognition::Unweighted);
        }
        solver.count_recognizer = CountRecognizer::new(recognition);
        solver
    }

    pub(super) fn keep_engine(&mut self) {
        self.attempts = None;
        self.own_optimizer = None;
    }

    /// Tells the engine of the assertions, and lets `action` use it, all under one timeout.
    pub(super) fn with_engine<T>(
        &mut self,
        keeps_answer: bool,
        action: impl FnOnce(&mut E, &Budget) -> Result<T>,
    ) -> Result<T> {
        if !keeps_answer || !self.stack.has_verdict() {
            Arc::make_mut(&mut self.stack).begin_check(&[], self.connection.engine.info())?;
            self.hand_over_settings()?;
        }
        if self.connection.approach.route != Route::Direct {
            self.return_to_own_engine()?;
        }
        let budget = self.budget_for_engine(None);
        let problem = Problem { stack: &self.stack, assumptions: &[] };
        self.connection.prepare_for(problem);
        self.connection.with_session(problem, &budget, |engine, _| action(engine.unless_encoded()?, &budget))
    }

    /// For a solver that has had no check, and gets none later.
    pub(super) fn solve_max_sat(&mut self, soft: &[SoftConstraint], budget: &Budget) -> Result<MaxSatSolution> {
        // These hold in any model, and have it include the symbols of the soft constraints.
        let assumptions: Vec<Bool> = soft.iter().map(|each| &each.formula | !&each.formula).collect();
        self.assert_declared_ranges(&assumptions);
        let problem = Problem { stack: &self.stack, assumptions: &assumptions };
        self.connection.prepare_for(problem);
        let unmet_weight = self
            .connection
            .with_session(problem, budget, |engine, session| session.solve_max_sat(engine, soft, budget))?;
        Arc::make_mut(&mut self.stack).end_check(&assumptions, &Verdict::Sat);
        Ok(MaxSatSolution { model: self.model()?, unmet_weight })
    }

    /// A solver that has no integers refuses the formulas themselves.
    fn assert_declared_ranges(&mut self, formulas: &[Bool]) {
        for formula in formulas.iter().filter(|_| self.connection.engine.info().features.contains(Feature::Ints)) {
            if let Some(bounds) = self.declared_ranges.new_bounds(formula.as_ref()) {
                Arc::make_mut(&mut self.stack).record(bounds);
            }
        }
    }

    /// Starts the clock for one call of the engine, which also ends with the caller's `outer` budget.
    fn budget_for_engine(&self, outer: Option<&Budget>) -> Budget {
        let own = self.interrupter.begin(self.timeout);
        self.connection.heeded(outer.map(|outer| own.within(outer)).unwrap_or(own))
    }

    /// Those that an encoding may use in the engine's logic.
    fn usable_theories(&self) -> Features {
        let all = self.connection.engine.own.info().features;
        if self.settings.given_logic().is_none_or(has_integer_sums) { all } else { all.without(Feature::Ints) }
    }

    fn hand_over_settings(&mut self) -> Result<()> {
        let outcome = self.settings.hand_over(&mut self.connection.engine);
        // What an engine takes depends on its logic.
        if !matches!(outcome, Ok(false)) {
            self.start_over();
        }
        outcome.map(drop)
    }

    /// Has the next check start from nothing.
    fn start_over(&mut self) {
        self.connection.start_afresh();
        self.logic_trial = LogicTrial::default();
    }
}

impl<E: Engine> Solver for EngineSolver<E> {
    fn info(&self) -> &SolverInfo {
        self.connection.engine.info()
    }

    fn push(&mut self) -> Result<()> {
        self.count_recognizer.follow(ScopeChange::Push);
        self.declared_ranges.follow(ScopeChange::Push);
        Arc::make_mut(&mut self.stack).push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.count_recognizer.follow(ScopeChange::Pop);
        self.declared_ranges.follow(ScopeChange::Pop);
        Arc::make_mut(&mut self.stack).pop()
    }

    fn depth(&self) -> usize {
        self.stack.depth()
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.assert_declared_ranges(std::slice::from_ref(formula));
        let recognised = self.count_recognizer.may_change(formula).then(|| self.count_recognizer.assertion(formula));
        Arc::make_mut(&mut self.stack).assert(recognised.as_ref().unwrap_or(formula), self.connection.engine.info())
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.users_check(assumptions, None)
    }

    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.users_check(assumptions, Some(budget))
    }

    fn model(&mut self) -> Result<Model> {
        Ok(self.read_model(ModelKind::Satisfying)?.found_for(Arc::downgrade(&self.stack)))
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.read_values(ModelKind::Satisfying, terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.read_model(ModelKind::Candidate)
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.read_values(ModelKind::Candidate, terms)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        self.read_core()
    }

    fn own_proof(&mut self, formulas: &[Bool]) -> Result<UncheckedProof> {
        if !self.abilities().offers(Capability::Proofs) {
            return Err(Error::unsupported(&self.info().name, "proofs"));
        }
        let mut declared_ranges = DeclaredRanges::default();
        let mut terms = Vec::new();
        for formula in formulas {
            admit(formula, self.info())?;
            terms.extend(
                declared_ranges.new_bounds(formula.as_ref()).into_iter().chain([formula.clone()]).map(Term::from),
            );
        }
        self.hand_over_settings()?;
        self.connection.own_proof(&terms, &self.budget_for_engine(None))
    }

    fn statistics(&mut self) -> Result<Statistics> {
        let mut statistics = self.last_effort.clone();
        if statistics.solver.is_empty() {
            statistics.solver.clone_from(&self.info().name);
        }
        let connection = &mut self.connection;
        connection.crashes.add_to(&mut statistics);
        // The engine's counters would show any later work too.
        if (connection.effort.total_checks, connection.effort.restarts)
            != (statistics.total_checks, statistics.restarts)
        {
            return Ok(statistics);
        }
        match connection.engine.counters(&Budget::new(self.timeout).for_reading()) {
            Ok(counters) => statistics.counters = counters,
            Err(error) => {
                connection.session = None;
                if !connection.engine.has_adapted() {
                    return Err(error);
                }
            }
        }
        Ok(statistics)
    }

    /// Its bookkeeper has set the assertions aside.
    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        infer::answer(self, query)
    }

    fn reset(&mut self) -> Result<()> {
        self.count_recognizer.reset();
        self.declared_ranges = DeclaredRanges::default();
        self.assumptions.clear();
        Arc::make_mut(&mut self.stack).reset();
        self.start_over();
        self.cache = AnswerCache::default();
        Ok(())
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.settings.change(setting, || self.connection.engine.try_setting(setting, &Budget::new(Some(LONGEST_TRIAL))))
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    fn interrupt_handle(&self) -> InterruptHandle {
        self.interrupter.handle()
    }

    fn own_optimizer(&self) -> Option<OwnOptimizer> {
        self.own_optimizer.clone().filter(|_| self.abilities().offers(Capability::Wishes))
    }
}

impl<E: Engine> OwnMethods for EngineSolver<E> {
    fn abilities(&self) -> Abilities {
        self.connection.engine.own.abilities()
    }

    fn own_formula(&mut self, purpose: Purpose, formulas: &[Term], budget: &Budget) -> Result<Option<Term>> {
        budget.proceed()?;
        self.hand_over_settings()?;
        self.connection.own_formula(purpose, formulas, &self.budget_for_engine(Some(budget)))
    }

    fn solve_horn(&mut self, purpose: Purpose, clauses: &[Term], budget: &Budget) -> Result<Option<Model>> {
        budget.proceed()?;
        self.hand_over_settings()?;
        self.connection.solve_horn(purpose, clauses, &self.budget_for_engine(Some(budget)))
    }
}

/// What it takes for a solver with `theories` to be given sums of Booleans at all.
fn needed_recognition(theories: Features) -> Recognition {
    if theories.contains(Feature::Ints) { Recognition::Off } else { Recognition::All }
}
