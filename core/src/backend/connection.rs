//! The driver's engine with its limits: checks, however many attempts they take, and their answers.

use std::time::{Duration, Instant};

use super::approach::{Approach, Layout, Problem};
use super::attempts::{Attempts, LogicTrial, Plan};
use super::crashes::CrashLog;
use super::effort::Effort;
use super::engine::Engine;
use super::horn::{self, has_open_meaning};
use super::link::Link;
use super::session::Session;
use crate::collections::{IndexMap, IndexSet};
use crate::encode::Capability;
use crate::encode::Encoding;
use crate::encode::{Needs, Purpose};
use crate::logic::{HORN, has_integer_sums};
use crate::op::standard::in_standard_operators;
use crate::solver::SoftConstraint;
use crate::term::Flags;
use crate::term::twins::separate_bound;
use crate::time::{Budget, Interrupter};
use crate::{BigInt, Error, Failure, FailureKind, Feature, Features, Function, Interpretation, Result, Term};
use crate::{Config, Model, Setting, Sort, Statistics, UnknownReason, Value, Verdict};

/// Solvers never quite free what was popped, and get slower for it. So an engine is restarted once
/// it has been sent this many formulas, and so many more for each that still counts.
const SPARE_FORMULAS: usize = 20_000;
const SPARE_FORMULAS_PER_LIVE_ONE: usize = 10;

/// The limit on trying a setting, which takes no solving.
const LONGEST_TRIAL: Duration = Duration::from_secs(10);

/// Another method may never give up where the first did.
const LONGEST_SEARCH_FOR_CANDIDATE: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub(super) struct Connection<E> {
    link: Link<E>,
    /// `None` if each check has one attempt, and nothing goes by the clock.
    pub(super) attempts: Option<Box<dyn Attempts<E>>>,
    logic_trial: LogicTrial,
    /// Those that an encoding may use.
    pub(super) theories: Features,
    is_in_horn_logic: bool,
    pub(super) timeout: Option<Duration>,
    pub(super) interrupter: Interrupter,
    /// That of the user's last check.
    last_effort: Effort,
}

impl<E: Engine> Connection<E> {
    pub(super) fn new(engine: E) -> Self {
        Self {
            theories: engine.info().features,
            link: Link::new(engine, CrashLog::default()),
            attempts: None,
            logic_trial: LogicTrial::default(),
            is_in_horn_logic: false,
            timeout: None,
            interrupter: Interrupter::default(),
            last_effort: Effort::default(),
        }
    }

    pub(super) fn engine(&self) -> &E {
        &self.link.engine
    }

    pub(super) fn crashes(&self) -> &CrashLog {
        &self.link.crashes
    }

    pub(super) fn try_setting(&mut self, setting: &Setting) -> Result<()> {
        self.link.engine.try_setting(setting, &Budget::new(Some(LONGEST_TRIAL)))
    }

    /// Gives the engine the settings of `config` in place of the `earlier` ones.
    pub(super) fn reconfigure(&mut self, earlier: &Config, config: &Config) -> Result<()> {
        let outcome = self.link.engine.reconfigure(config);
        // What an engine takes depends on its logic.
        if outcome.is_err() || config.logic != earlier.logic {
            self.adopt_logic_of(config);
            self.start_over();
        }
        outcome
    }

    pub(super) fn adopt_logic_of(&mut self, config: &Config) {
        self.is_in_horn_logic = config.logic.as_deref() == Some(HORN);
        let all = self.engine().info().features;
        let has_sums = config.logic.as_deref().is_none_or(has_integer_sums);
        self.theories = if has_sums { all } else { all.without(Feature::Ints) };
    }

    /// Has the next check start from nothing.
    pub(super) fn start_over(&mut self) {
        self.link.start_over(Approach::usual(self.engine().abilities()));
        self.logic_trial = LogicTrial::default();
    }

    /// Has the next check restart the engine, if that holds far more than `live_formulas`.
    pub(super) fn shed_popped_formulas(&mut self, live_formulas: usize) {
        let most = SPARE_FORMULAS + SPARE_FORMULAS_PER_LIVE_ONE * live_formulas;
        if self.link.session.as_ref().is_some_and(|session| session.formulas_sent() > most) {
            self.link.session = None;
        }
    }

    /// Tells the engine of `problem`, and lets `action` use it, all under one timeout.
    pub(super) fn with_engine<T>(
        &mut self,
        problem: Problem<'_>,
        action: impl FnOnce(&mut E, &Budget) -> Result<T>,
    ) -> Result<T> {
        let watch = self.interrupter.begin(self.timeout);
        self.link.prepare_for(problem);
        self.link.with_session(problem, &watch, |engine, _| action(engine, &watch))
    }

    /// Starts the clock and the statistics of a check that the user has asked for.
    pub(super) fn begin_users_check(&mut self) -> Budget {
        self.link.effort = Effort::default();
        self.interrupter.begin(self.timeout)
    }

    /// A check that the user has asked for, as opposed to one that finds a lost model again.
    pub(super) fn users_check(&mut self, problem: Problem<'_>, watch: &Budget) -> Result<Verdict> {
        let outcome = self.check_under(problem, watch);
        self.last_effort = self.link.effort;
        outcome
    }

    pub(super) fn statistics(&mut self) -> Result<Statistics> {
        let mut statistics = self.last_effort.statistics(&self.engine().info().name);
        self.crashes().add_to(&mut statistics);
        if !self.link.effort.is_as_at(self.last_effort) {
            return Ok(statistics);
        }
        match self.link.engine.counters(&Budget::after_check(self.timeout)) {
            Ok(counters) => statistics.counters = counters,
            Err(error) => {
                self.link.session = None;
                if !self.link.engine.has_adapted() {
                    return Err(error);
                }
            }
        }
        Ok(statistics)
    }

    pub(super) fn check(&mut self, problem: Problem<'_>) -> Result<Verdict> {
        self.check_under(problem, &self.interrupter.begin(self.timeout))
    }

    fn check_under(&mut self, problem: Problem<'_>, watch: &Budget) -> Result<Verdict> {
        self.link.demands.add(problem.demands());
        let has_choice_of_logic = self.has_choice_of_logic();
        self.link.demands.needs.prefers_narrow_logic = has_choice_of_logic && self.logic_trial.prefers_narrow_logic();
        self.link.prepare_for(problem);
        if !has_choice_of_logic || self.attempts.is_none() || self.link.session.is_none() {
            return self.attempt(problem, watch);
        }
        let start = Instant::now();
        let outcome = self.attempt(problem, watch);
        self.logic_trial.note_check(start.elapsed());
        outcome
    }

    /// One-off methods keep no model when they give up, so this repeats a check by the incremental
    /// ones. It tells whether the engine may have a candidate now.
    pub(super) fn seek_candidate(&mut self, problem: Problem<'_>) -> bool {
        let abilities = self.engine().abilities();
        if !abilities.offers(Capability::OneOffMethods) || !problem.assumptions.is_empty() {
            return false;
        }
        self.link.start_over(Approach { layout: Layout::Enclosed, ..Approach::usual(abilities) });
        self.link.prepare_for(problem);
        let own_limit = Some(LONGEST_SEARCH_FOR_CANDIDATE).filter(|_| !self.engine().info().is_repeatable);
        let limit = [self.timeout, own_limit].into_iter().flatten().min();
        let outcome = self.link.check(problem, &self.interrupter.begin(limit));
        let has_candidate = self.has_answer() && !matches!(outcome, Ok(Verdict::Unsat));
        if !has_candidate {
            self.start_over();
        }
        has_candidate
    }

    pub(super) fn grant_wishes(
        &mut self,
        problem: Problem<'_>,
        wishes: &[SoftConstraint],
        watch: &Budget,
    ) -> Result<BigInt> {
        self.link.prepare_for(problem);
        self.link.with_session(problem, watch, |engine, session| session.grant_wishes(engine, wishes, watch))
    }

    fn has_choice_of_logic(&self) -> bool {
        let demands = self.link.demands;
        let is_narrow = Features::from(Feature::BitVectors).covers(demands.needs.features) && !demands.has_counts;
        is_narrow && self.engine().abilities().offers(Capability::NarrowLogic)
    }

    fn attempt(&mut self, problem: Problem<'_>, watch: &Budget) -> Result<Verdict> {
        match (self.plan_for(problem), &mut self.attempts) {
            (Some(plan), Some(attempts)) => attempts.check(&mut self.link, problem, plan, watch),
            _ => self.link.check(problem, watch),
        }
    }

    /// The further attempts at `problem`, if it gets any.
    fn plan_for(&self, problem: Problem<'_>) -> Option<Plan> {
        self.attempts.as_ref()?;
        let first = self.link.approach_to(problem);
        if self.is_in_horn_logic && first.layout == Layout::Flat && horn::is_weak_at(problem.ledger.features()) {
            // The fixed-point engine is a one-off method, so a scope brings in the ordinary solver.
            return Some(Plan::only(Approach { layout: Layout::Enclosed, ..first }));
        }
        Plan::beside(first, problem, self.engine().abilities(), self.theories)
    }

    /// Checks `formulas` alone, under the solver's timeout. The engine loses the user's assertions.
    pub(super) fn check_aside(&mut self, formulas: &[Term]) -> Result<Verdict> {
        self.check_aside_for(Purpose::Checks, formulas, &self.interrupter.begin(self.timeout))
    }

    fn check_aside_for(&mut self, purpose: Purpose, formulas: &[Term], watch: &Budget) -> Result<Verdict> {
        let mut session = self.start_aside(purpose, formulas)?;
        for formula in formulas {
            session.assert(&mut self.link.engine, formula, watch)?;
        }
        session.check(&mut self.link.engine, &[], watch)
    }

    /// Restarts the engine for `formulas` alone. The user's next check restarts it again.
    fn start_aside(&mut self, purpose: Purpose, formulas: &[Term]) -> Result<Session> {
        let features = features_of(formulas.iter());
        if !self.has_theories(features) {
            let info = self.link.engine.info();
            return Err(Error::unsupported(&info.name, features.without(info.features)));
        }
        self.link.session = None;
        let needs = Needs { features, is_side_check: true, purpose, ..Needs::default() };
        let encoding = match purpose {
            Purpose::Checks => Approach::usual(self.engine().abilities()).encoding,
            _ => Encoding::Circuits,
        };
        self.link.start_session(needs, encoding)
    }

    /// See [`OwnMethods::own_formula`](crate::search::infer::OwnMethods::own_formula).
    pub(super) fn own_formula(&mut self, purpose: Purpose, formulas: &[Term]) -> Result<Option<Term>> {
        // A pass may add variables, which must not show in the result.
        let formulas: Vec<Term> =
            formulas.iter().map(|formula| separate_bound(&[], &in_standard_operators(formula)).1).collect();
        let watch = self.interrupter.begin(self.timeout);
        self.start_aside(purpose, &formulas)?;
        let found = match (purpose, &formulas[..]) {
            (Purpose::Elimination, [formula]) => self.link.engine.eliminate(formula, &watch),
            (Purpose::Interpolation, [first, second]) => self.link.engine.interpolate(first, second, &watch),
            _ => Ok(None),
        };
        watch.proceed()?;
        Ok(found?.filter(|formula| *formula.sort() == Sort::Bool && !formula.has(Flags::MODEL_ONLY)))
    }

    /// See [`OwnMethods::solve_horn`](crate::search::infer::OwnMethods::solve_horn).
    pub(super) fn solve_horn(&mut self, purpose: Purpose, clauses: &[Term]) -> Result<Option<Model>> {
        let watch = self.interrupter.begin(self.timeout);
        if !self.check_aside_for(purpose, clauses, &watch)?.decided()? {
            if has_open_meaning(clauses) && self.check_aside_for(Purpose::Checks, clauses, &watch)?.decided()? {
                let reason = "whether the clauses can hold depends on a result or a sort that SMT-LIB leaves open";
                return Err(Error::Inconclusive(UnknownReason::Incomplete(reason.into())));
            }
            return Ok(None);
        }
        let called: IndexSet<&Function> = clauses.iter().flat_map(Term::callees).collect();
        let predicates: Vec<Function> = called.into_iter().filter(|function| !function.is_defined()).cloned().collect();
        let mut model = Model::new();
        for (predicate, found) in predicates.iter().zip(self.interpretations(&predicates)?) {
            model.interpret(predicate.clone(), Interpretation::or_opaque(found, predicate));
        }
        Ok(Some(model))
    }

    pub(super) fn has_theories(&self, features: Features) -> bool {
        self.link.engine.info().features.covers(features)
    }

    /// Whether the engine still has the model or core of the user's last check.
    pub(super) fn has_answer(&self) -> bool {
        self.link.session.as_ref().is_some_and(|session| session.answered_literals().is_some())
    }

    pub(super) fn has_doubtful_model(&self) -> bool {
        self.link.engine.abilities().has_doubtful_models(self.link.demands.needs.features)
    }

    /// Whether the engine still has the model of the user's check, and takes `term` in its logic.
    pub(super) fn can_evaluate(&self, term: &Term) -> bool {
        let mut needs = self.link.demands.needs_under(self.link.approach);
        needs.features |= term.features();
        self.has_answer() && self.has_theories(term.features()) && self.link.engine.serves(needs)
    }

    /// The values of `terms`, which need no lowering, in the model of the engine's last check.
    pub(super) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>> {
        let values = self.ask_for_each(terms, E::values)?;
        // A large model is mostly Booleans, which can share two nodes.
        let truths = std::cell::LazyCell::new(|| [false, true].map(Term::from));
        let as_term = |(term, value): (&Term, Option<Value>)| {
            let constant = match value? {
                Value::Bool(truth) => truths[usize::from(truth)].clone(),
                other => Term::from(other),
            };
            (constant.sort() == term.sort()).then_some(constant)
        };
        Ok(terms.iter().zip(values).map(as_term).collect())
    }

    /// The value of `term` in the model of the user's check, while the engine has that.
    pub(super) fn value(&mut self, term: &Term) -> Result<Option<Term>> {
        let Some(session) = &self.link.session else { return Ok(None) };
        let query = session.lowering().query(term);
        if query.has(Flags::LAMBDA) {
            return Ok(None);
        }
        Ok(self.values(&[query])?.pop().flatten())
    }

    /// Whether there are [definitions](Connection::definitions).
    pub(super) fn has_definitions(&self) -> bool {
        self.link.session.as_ref().is_some_and(|session| session.lowering().has_definitions())
    }

    /// The variables that the engine has no values for, each with the term that it stands for.
    pub(super) fn definitions(&self) -> IndexMap<Term, Term> {
        self.link.session.as_ref().map(|session| session.lowering().definitions()).unwrap_or_default()
    }

    pub(super) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        self.ask_for_each(functions, E::interpretations)
    }

    /// For each assumption of the last check, whether the engine's core has it. The list may be short.
    pub(super) fn core(&mut self) -> Result<Vec<bool>> {
        let literals = self.link.session.as_ref().and_then(Session::answered_literals).unwrap_or_default();
        let outcome = self.link.engine.core(literals, &Budget::after_check(self.timeout));
        if outcome.is_err() {
            self.start_over();
        }
        outcome
    }

    /// The engine's answers, if it gives one for each of `questions`. If not, it is no longer trusted.
    fn ask_for_each<Q, A>(
        &mut self,
        questions: &[Q],
        ask: impl FnOnce(&mut E, &[Q], &Budget) -> Result<Vec<A>>,
    ) -> Result<Vec<A>> {
        if questions.is_empty() {
            return Ok(Vec::new());
        }
        let error = match ask(&mut self.link.engine, questions, &Budget::after_check(self.timeout)) {
            Ok(answers) if answers.len() == questions.len() => return Ok(answers),
            Ok(answers) => {
                self.failure(FailureKind::Protocol, format!("{} values for {} terms", answers.len(), questions.len()))
            }
            Err(error) => error,
        };
        self.link.session = None;
        Err(error)
    }

    pub(super) fn failure(&self, kind: FailureKind, message: impl Into<String>) -> Error {
        Failure::new(&self.link.engine.info().name, kind, message).into()
    }
}

fn features_of<'t>(terms: impl Iterator<Item = &'t Term>) -> Features {
    terms.fold(Features::NONE, |all, term| all | term.features())
}
