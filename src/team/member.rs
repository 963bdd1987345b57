//! One of the solvers that a portfolio or a differential is made of.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::{Duration, Instant};

use crate::backend::{Budget, Ledger, Mirror, Starter, Step};
use crate::{Bool, Error, Expr, Failure, FailureKind, Query, Result, Setting, Solver, SolverInfo, Statistics, Verdict};

/// As much as a main thread has, for members that recurse.
const STACK_BYTES: usize = 8 << 20;

#[derive(Debug)]
pub(crate) struct Member {
    solver: Box<dyn Solver>,
    /// `None` when its assertions are in doubt, so that it must start over.
    mirror: Option<Mirror>,
    /// The timeout that it came with, which still holds beside the team's.
    own_timeout: Option<Duration>,
    /// When the solver began its last check.
    last_check: Option<Instant>,
}

/// How a member's check or query ended. For a query, sat means that there are `formulas`.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) outcome: Result<Verdict>,
    pub(crate) formulas: Option<Vec<Bool>>,
}

impl Member {
    pub(super) fn new(solver: impl Solver + 'static) -> Self {
        Self { own_timeout: solver.timeout(), solver: Box::new(solver), mirror: None, last_check: None }
    }

    /// A thread for a member, or any other solver, to work on.
    pub(crate) fn thread() -> thread::Builder {
        thread::Builder::new().name("smt-member".into()).stack_size(STACK_BYTES)
    }

    pub(crate) fn info(&self) -> &SolverInfo {
        self.solver.info()
    }

    pub(super) fn starter(&self) -> Option<Starter> {
        self.solver.starter()
    }

    pub(crate) fn is_following(&self) -> bool {
        self.mirror.is_some()
    }

    /// Has it start over at its next plan.
    pub(crate) fn forget(&mut self) {
        self.mirror = None;
    }

    /// The steps that bring it up to `ledger`, or why it cannot take that and `assumptions`.
    pub(crate) fn plan(&mut self, ledger: &Ledger, assumptions: &[Bool]) -> Result<Vec<Step>> {
        let info = self.solver.info();
        let needed = assumptions.iter().fold(ledger.features(), |all, assumption| all | assumption.term().features());
        if !info.features.covers(needed) {
            return Err(Error::unsupported(&info.name, needed.without(info.features)));
        }
        let mut steps = if self.is_following() { Vec::new() } else { vec![Step::Reset] };
        let mirror = self.mirror.get_or_insert_default();
        while let Some(step) = mirror.next(ledger) {
            steps.push(step);
        }
        Ok(steps)
    }

    pub(crate) fn follow(&mut self, steps: &[Step]) -> Result<()> {
        let outcome = self.shielded(|solver| {
            steps.iter().try_for_each(|step| match step {
                Step::Reset => solver.reset(),
                Step::Push => solver.push(),
                Step::Pop => solver.pop(),
                Step::Assert(formula) => solver.assert_formula(formula),
            })
        });
        if outcome.is_err() {
            self.forget();
        }
        outcome
    }

    pub(crate) fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.shielded(|solver| solver.configure(setting))
    }

    /// Follows `steps`, and checks under the limits of `watch`.
    pub(crate) fn check(&mut self, steps: &[Step], assumptions: &[Bool], watch: &Budget) -> Result<Verdict> {
        self.follow(steps)?;
        self.limit_to(watch.remaining());
        let waker = self.solver.interrupt_handle();
        let outcome = watch.proceed().and_then(|()| {
            self.last_check = Some(Instant::now());
            self.shielded(|solver| watch.guard(&waker, || solver.check_assuming(assumptions)))
        });
        // Reading the answer is not held to what the check left of its time.
        self.solver.set_timeout(watch.timeout().or(self.own_timeout));
        match outcome {
            Err(Error::Inconclusive(reason)) => Ok(Verdict::Unknown(reason)),
            other => other,
        }
    }

    /// Answers `query` under the limits of `watch`.
    pub(crate) fn infer(&mut self, query: &Query, watch: &Budget) -> Report {
        self.limit_to(watch.remaining());
        let waker = self.solver.interrupt_handle();
        match self.shielded(|solver| watch.guard(&waker, || solver.infer(query))) {
            Ok(Some(formulas)) => Report { outcome: Ok(Verdict::Sat), formulas: Some(formulas) },
            Ok(None) => Report { outcome: Ok(Verdict::Unsat), formulas: None },
            Err(Error::Inconclusive(reason)) => Report { outcome: Ok(Verdict::Unknown(reason)), formulas: None },
            Err(error) => Report { outcome: Err(error), formulas: None },
        }
    }

    /// Puts a `question` about the last check, which may take further checks, under the limits of `watch`.
    pub(crate) fn ask<T>(&mut self, watch: &Budget, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        self.limit_to(watch.timeout());
        let waker = self.solver.interrupt_handle();
        self.shielded(|solver| watch.guard(&waker, || question(solver)))
    }

    /// Those of its last check, if it has any and began that no earlier than `start`.
    pub(super) fn statistics_since(&mut self, start: Instant) -> Option<Statistics> {
        if self.last_check? < start {
            return None;
        }
        self.shielded(|solver| solver.statistics()).ok()
    }

    /// Sets the shorter of `limit` and its own timeout.
    fn limit_to(&mut self, limit: Option<Duration>) {
        self.solver.set_timeout([limit, self.own_timeout].into_iter().flatten().min());
    }

    /// Makes a panic of the solver a crash, which the other members survive.
    pub(crate) fn shielded<T>(&mut self, action: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        match catch_unwind(AssertUnwindSafe(|| action(&mut *self.solver))) {
            Ok(outcome) => outcome,
            Err(_) => {
                self.forget();
                Err(Failure::new(&self.info().name, FailureKind::Crashed, "it panicked").into())
            }
        }
    }
}
