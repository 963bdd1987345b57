//! The one implementation of `Solver` over an engine, but for what its bookkeeper adds.

use std::sync::Arc;
use std::time::Duration;

use super::answer::{Answer, ModelKind, Retrieved};
use super::approach::Problem;
use super::attempts::{Race, Turns, own_optimizer};
use super::connection::Connection;
use super::engine::Engine;
use super::horn::{self, Sequel};
use super::ledger::Ledger;
use super::settings::Settings;
use crate::encode::Purpose;
use crate::encode::{Abilities, Capability};
use crate::encode::{CountRecognizer, Recognition};
use crate::search::infer::{self, OwnMethods};
use crate::solver::SoftConstraint;
use crate::solver::{MaxSatSolution, OwnOptimizer};
use crate::time::Budget;
use crate::{Bool, Config, Expr, Feature, Features, InterruptHandle, Model, Result, Solver, SolverInfo};
use crate::{Query, Setting, Statistics, Term, UnknownReason, UnsatCore, Value, Verdict};

#[derive(Debug)]
pub(super) struct BareDriver<E> {
    connection: Connection<E>,
    intake: CountRecognizer,
    /// A second attempt shares it only while a check runs, so a change never has to copy it.
    ledger: Arc<Ledger>,
    /// Those of the last check, as the user wrote them.
    assumptions: Vec<Bool>,
    retrieved: Retrieved,
    settings: Settings,
    /// `None` unless there are second attempts on other engines.
    own_optimizer: Option<OwnOptimizer>,
}

impl<E: Engine> BareDriver<E> {
    pub(super) fn new(engine: E) -> Self {
        Self {
            intake: CountRecognizer::new(needed_recognition(engine.info().features)),
            connection: Connection::new(engine),
            ledger: Arc::default(),
            assumptions: Vec::new(),
            retrieved: Retrieved::default(),
            settings: Settings::default(),
            own_optimizer: None,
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
        let mut driver = Self::new(engine);
        driver.settings = Settings::new(config);
        let connection = &mut driver.connection;
        connection.timeout = config.timeout;
        connection.adopt_logic_of(config);
        // A sum is only taken from the solver where a later attempt can give it back.
        let mut recognition = needed_recognition(connection.theories);
        if !config.repeatable && connection.engine().info().can_interrupt {
            let settings = driver.settings.for_new_engines();
            let new_engine = Arc::new(move || settings.give_to(new_engine()?));
            let for_checks = new_engine.clone();
            let crashes = connection.crashes().clone();
            connection.attempts = Some(Box::new(Race::new(move || for_checks(), config.handicap)));
            driver.own_optimizer = Some(own_optimizer(move || new_engine(), crashes, config.handicap));
            recognition = Recognition::All;
        } else if !config.repeatable {
            connection.attempts = Some(Box::new(Turns::new(config.handicap)));
            recognition = recognition.max(Recognition::Unweighted);
        }
        driver.intake = CountRecognizer::new(recognition);
        driver
    }

    pub(super) fn keep_engine(&mut self) {
        self.connection.attempts = None;
        self.own_optimizer = None;
    }

    pub(super) fn engine(&self) -> &E {
        self.connection.engine()
    }

    pub(super) fn query_engine<T>(&mut self, action: impl FnOnce(&mut E, &Budget) -> Result<T>) -> Result<T> {
        if self.ledger.has_verdict() {
            self.connection.with_engine(Problem { ledger: &self.ledger, assumptions: &[] }, action)
        } else {
            self.command_engine(action)
        }
    }

    pub(super) fn command_engine<T>(&mut self, action: impl FnOnce(&mut E, &Budget) -> Result<T>) -> Result<T> {
        Arc::make_mut(&mut self.ledger).begin_check(&[], self.connection.engine().info())?;
        self.hand_over_settings()?;
        self.connection.with_engine(Problem { ledger: &self.ledger, assumptions: &[] }, action)
    }

    /// For a driver that has had no check, and gets none later.
    pub(super) fn grant_wishes(&mut self, wishes: &[SoftConstraint], watch: &Budget) -> Result<MaxSatSolution> {
        // These hold in any model, and have it include the symbols of the wishes.
        let assumptions: Vec<Bool> = wishes.iter().map(|wish| &wish.formula | !&wish.formula).collect();
        let problem = Problem { ledger: &self.ledger, assumptions: &assumptions };
        let unmet_weight = self.connection.grant_wishes(problem, wishes, watch)?;
        Arc::make_mut(&mut self.ledger).end_check(&assumptions, &Verdict::Sat);
        Ok(MaxSatSolution { model: self.model()?, unmet_weight })
    }

    pub(super) fn initial_config(&self) -> &Config {
        self.settings.initial()
    }

    fn hand_over_settings(&mut self) -> Result<()> {
        self.settings.hand_over(|earlier, config| self.connection.reconfigure(earlier, config))
    }

    fn check_with_settings(&mut self, assumptions: &[Bool], watch: &Budget) -> Result<Verdict> {
        self.hand_over_settings()?;
        self.connection.shed_popped_formulas(self.ledger.formulas().len() + assumptions.len());
        self.connection.users_check(Problem { ledger: &self.ledger, assumptions }, watch)
    }

    /// Checks by the engine's fixed-point method, and by its ordinary one where that will not do.
    fn check_in_horn_logic(&mut self, assumptions: &[Bool], watch: &Budget) -> Result<Verdict> {
        let features = Problem { ledger: &self.ledger, assumptions }.demands().needs.features;
        // Where there are second attempts, the ordinary solver is one of them.
        if !features.contains(Feature::Quantifiers)
            || (horn::is_weak_at(features) && self.connection.attempts.is_none())
        {
            return self.check_without_logic(assumptions, watch);
        }
        // A second attempt that wins interrupts the watch of the first, which must leave `watch` usable.
        let outcome = watch.limited_to(Duration::MAX, |watch| self.check_with_settings(assumptions, watch));
        match Sequel::of(&outcome, self.ledger.formulas().iter().chain(assumptions).map(Bool::term)) {
            Sequel::Accept => outcome,
            Sequel::Replace => self.check_without_logic(assumptions, watch),
            Sequel::Improve(_) if self.info().is_repeatable => self.check_without_logic(assumptions, watch),
            Sequel::Improve(patience) => {
                match watch.limited_to(patience, |watch| self.check_without_logic(assumptions, watch)) {
                    Ok(Verdict::Unknown(UnknownReason::Timeout)) => {
                        watch.reason_to_stop().map(Verdict::Unknown).map_or(outcome, Ok)
                    }
                    improved => improved,
                }
            }
        }
    }

    fn check_without_logic(&mut self, assumptions: &[Bool], watch: &Budget) -> Result<Verdict> {
        self.settings.is_logic_set_aside = true;
        self.check_with_settings(assumptions, watch)
    }

    fn answer(&mut self) -> Answer<'_, E> {
        Answer { connection: &mut self.connection, ledger: &mut self.ledger, retrieved: &mut self.retrieved }
    }
}

impl<E: Engine> Solver for BareDriver<E> {
    fn info(&self) -> &SolverInfo {
        self.engine().info()
    }

    fn push(&mut self) -> Result<()> {
        self.intake.push();
        Arc::make_mut(&mut self.ledger).push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.intake.pop();
        Arc::make_mut(&mut self.ledger).pop()
    }

    fn depth(&self) -> usize {
        self.ledger.depth()
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        let recognised = self.intake.may_change(formula).then(|| self.intake.assertion(formula));
        Arc::make_mut(&mut self.ledger).assert(recognised.as_ref().unwrap_or(formula), self.connection.engine().info())
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.retrieved.forget_check();
        self.assumptions = assumptions.to_vec();
        let assumptions = &self.intake.assumptions(assumptions);
        Arc::make_mut(&mut self.ledger).begin_check(assumptions, self.connection.engine().info())?;
        self.settings.is_logic_set_aside = false;
        let watch = self.connection.begin_users_check();
        let verdict = if self.settings.wants_horn_logic() && self.abilities().offers(Capability::HornClauses) {
            self.check_in_horn_logic(assumptions, &watch)?
        } else {
            self.check_with_settings(assumptions, &watch)?
        };
        Arc::make_mut(&mut self.ledger).end_check(assumptions, &verdict);
        Ok(verdict)
    }

    fn model(&mut self) -> Result<Model> {
        Ok(self.answer().model(ModelKind::Satisfying)?.found_for(Arc::downgrade(&self.ledger)))
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.answer().values(ModelKind::Satisfying, terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.answer().model(ModelKind::Candidate)
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.answer().values(ModelKind::Candidate, terms)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let given = self.assumptions.clone();
        self.answer().core(&given)
    }

    fn statistics(&mut self) -> Result<Statistics> {
        self.connection.statistics()
    }

    /// Its bookkeeper has set the assertions aside.
    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        infer::answer(self, query)
    }

    fn reset(&mut self) -> Result<()> {
        self.intake.reset();
        self.assumptions.clear();
        Arc::make_mut(&mut self.ledger).reset();
        self.connection.start_over();
        self.retrieved = Retrieved::default();
        Ok(())
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.settings.change(setting, || self.connection.try_setting(setting))
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.connection.timeout = timeout;
    }

    fn timeout(&self) -> Option<Duration> {
        self.connection.timeout
    }

    fn interrupt_handle(&self) -> InterruptHandle {
        let interrupter = &self.connection.interrupter;
        if self.info().can_interrupt { interrupter.handle() } else { interrupter.patient_handle() }
    }

    fn own_optimizer(&self) -> Option<OwnOptimizer> {
        self.own_optimizer.clone().filter(|_| self.engine().abilities().offers(Capability::Wishes))
    }
}

impl<E: Engine> OwnMethods for BareDriver<E> {
    fn abilities(&self) -> Abilities {
        self.engine().abilities()
    }

    fn own_formula(&mut self, purpose: Purpose, formulas: &[Term]) -> Result<Option<Term>> {
        self.hand_over_settings()?;
        self.connection.own_formula(purpose, formulas)
    }

    fn solve_horn(&mut self, purpose: Purpose, clauses: &[Term]) -> Result<Option<Model>> {
        self.hand_over_settings()?;
        self.connection.solve_horn(purpose, clauses)
    }
}

/// What it takes for a solver with `theories` to be given sums of Booleans at all.
fn needed_recognition(theories: Features) -> Recognition {
    if theories.contains(Feature::Ints) { Recognition::Off } else { Recognition::All }
}
