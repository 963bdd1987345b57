//! One engine, which is restarted and told everything again whenever its state is in doubt.

mod reading;
mod side_checks;

use std::time::Instant;

use super::approach::{Approach, Layout, Problem, Requirements, Route};
use super::crashes::CrashLog;
use super::engine::Engine;
use super::router::Router;
use super::session::Session;
use crate::encode::Needs;
use crate::solver::Helper;
use crate::time::Budget;
use crate::{Error, Result, Statistics, Verdict};

#[derive(Debug)]
pub(super) struct Connection<E> {
    pub(super) engine: Router<E>,
    /// `None` while the engine needs a restart.
    pub(super) session: Option<Session>,
    /// Those of all checks so far, so that a need that comes and goes costs one restart.
    pub(super) requirements: Requirements,
    pub(super) approach: Approach,
    /// What the engine was put through since the user's last check began.
    pub(super) effort: Statistics,
    pub(super) crashes: CrashLog,
    has_started: bool,
}

impl<E: Engine> Connection<E> {
    pub(super) fn new(engine: E, helper: Option<Helper>, crashes: CrashLog) -> Self {
        Self {
            approach: Approach::usual(engine.abilities()),
            engine: Router::new(engine, helper),
            session: None,
            requirements: Requirements::default(),
            effort: Statistics::default(),
            crashes,
            has_started: false,
        }
    }

    /// Has the next check start from nothing, in the way of `approach`.
    pub(super) fn start_over(&mut self, approach: Approach) {
        self.session = None;
        self.requirements = Requirements::default();
        self.approach = approach;
    }

    /// [`Connection::start_over`] in the usual way.
    pub(super) fn start_afresh(&mut self) {
        self.start_over(Approach::usual(self.engine.own.abilities()));
    }

    /// What the engine is given of `budget`. One that cannot be interrupted is left to end what it has begun.
    pub(super) fn heeded(&self, budget: Budget) -> Budget {
        if self.engine.info().can_interrupt { budget } else { budget.detached() }
    }

    /// Takes on the requirements of `problem`, and ends the session if that cannot meet them.
    pub(super) fn prepare_for(&mut self, problem: Problem<'_>) {
        self.requirements.add(problem.requirements());
        let needs = self.requirements.needs_under(self.approach);
        if self
            .session
            .as_ref()
            .is_some_and(|session| !session.can_follow(problem.stack) || !session.serves(&self.engine, needs))
        {
            self.session = None;
        }
    }

    /// How the engine, which is prepared for `problem`, is about to see it.
    pub(super) fn approach_to(&self, problem: Problem<'_>) -> Approach {
        let is_one_off = self.approach.layout == Layout::AsGiven
            && problem.stack.depth() == 0
            && problem.assumptions.is_empty()
            && !self.session.as_ref().is_some_and(|session| session.is_incremental);
        if is_one_off { Approach { layout: Layout::Flat, ..self.approach } } else { self.approach }
    }

    /// Checks `problem`, which it is prepared for.
    pub(super) fn check(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Verdict> {
        let approach = self.approach;
        loop {
            match self.check_once(problem, budget) {
                Ok(verdict) => return Ok(verdict),
                Err(Error::Inconclusive(reason)) => return Ok(Verdict::Unknown(reason)),
                Err(_) if self.engine.has_adapted() => {
                    self.start_over(approach);
                    self.prepare_for(problem);
                }
                Err(error) => {
                    self.crashes.note(&error);
                    // The cause may be a theory that only an earlier problem's encoding has brought in.
                    self.start_afresh();
                    return Err(error);
                }
            }
        }
    }

    fn check_once(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Verdict> {
        let start = Instant::now();
        let sent_earlier = self.session.as_ref().map_or(0, |session| session.formulas_sent);
        let mut sent = sent_earlier;
        let mut solving_start = None;
        let outcome = self.with_session(problem, budget, |engine, session| {
            solving_start = Some(Instant::now());
            let outcome = session.check(engine, problem.assumptions, budget);
            sent = session.formulas_sent;
            outcome
        });
        let end = Instant::now();
        let solving_start = solving_start.unwrap_or(end);
        self.effort.preparing_time += solving_start - start;
        self.effort.solving_time += end - solving_start;
        self.effort.formulas_sent += sent - sent_earlier;
        self.effort.total_checks += 1;
        self.effort.solver = self.engine.name_of_helper().unwrap_or_default();
        outcome
    }

    /// Restarts the engine.
    fn start_session(&mut self, needs: Needs, approach: Approach) -> Result<Session> {
        self.effort.restarts += usize::from(self.has_started);
        self.has_started = true;
        self.engine.take(approach, needs)?;
        let is_as_planned = approach.route == Route::Direct && !self.engine.encodes_integers();
        let encoding = if is_as_planned { approach } else { Approach::usual(self.engine.abilities()) }.encoding;
        Session::start(&mut self.engine, needs, encoding)
    }

    /// Tells the engine of `problem`, which it is prepared for, and does `action`.
    pub(super) fn with_session<T>(
        &mut self,
        problem: Problem<'_>,
        budget: &Budget,
        action: impl FnOnce(&mut Router<E>, &mut Session) -> Result<T>,
    ) -> Result<T> {
        // Both are put back only on success, so the engine counts as lost after an error or a panic.
        let earlier_session = self.session.take();
        let requirements = std::mem::take(&mut self.requirements);
        let approach = self.approach;
        self.approach = approach.continued();
        let mut session = match earlier_session {
            Some(session) => session,
            None => {
                let mut session = self.start_session(requirements.needs_under(approach), approach)?;
                session.lay_out(&mut self.engine, approach.layout, problem.stack, budget)?;
                session
            }
        };
        session.catch_up(&mut self.engine, problem, budget)?;
        let result = action(&mut self.engine, &mut session)?;
        self.session = Some(session);
        self.requirements = requirements;
        Ok(result)
    }
}
