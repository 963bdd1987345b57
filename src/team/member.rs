//! One of the solvers that a portfolio or a differential is made of.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::Instant;

use crate::backend::scheduling::within_budget;
use crate::backend::{AssertionStack, Budget, StackCursor, Starter, Step};
use crate::{Bool, Error, Expr, Failure, FailureKind, Query, Result, Setting, Solver, SolverInfo, Statistics, Verdict};

/// As much as a main thread has, for members that recurse.
const STACK_BYTES: usize = 8 << 20;

#[derive(Debug)]
pub(crate) struct Member {
    /// The timeout that it came with still holds beside the team's.
    solver: Box<dyn Solver>,
    /// `None` when its assertions are in doubt, so that it must start over.
    cursor: Option<StackCursor>,
    /// When the solver began its last check.
    last_check: Option<Instant>,
}

/// How a member's check or query ended. For a query, sat means that there are `formulas`.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) outcome: Result<Verdict>,
    pub(crate) formulas: Option<Vec<Bool>>,
}

impl Report {
    pub(crate) fn is_decided(&self) -> bool {
        matches!(self.outcome, Ok(Verdict::Sat | Verdict::Unsat))
    }
}

impl Member {
    pub(super) fn new(solver: impl Solver + 'static) -> Self {
        Self { solver: Box::new(solver), cursor: None, last_check: None }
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
        self.cursor.is_some()
    }

    /// Has it start over at its next plan.
    pub(crate) fn forget(&mut self) {
        self.cursor = None;
    }

    /// The steps that bring it up to `stack`, or why it cannot take that and `assumptions`.
    pub(crate) fn plan(&mut self, stack: &AssertionStack, assumptions: &[Bool]) -> Result<Vec<Step>> {
        let info = self.solver.info();
        let needed = assumptions.iter().fold(stack.features(), |all, assumption| all | assumption.term().features());
        if !info.features.covers(needed) {
            return Err(Error::unsupported(&info.name, needed.without(info.features)));
        }
        let mut steps = if self.is_following() { Vec::new() } else { vec![Step::Reset] };
        let cursor = self.cursor.get_or_insert_default();
        while let Some(step) = cursor.next(stack) {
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

    /// Follows `steps`, and checks under the limits of `budget`.
    pub(crate) fn check(&mut self, steps: &[Step], assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.follow(steps)?;
        Verdict::from_decided(budget.proceed().and_then(|()| {
            self.last_check = Some(Instant::now());
            self.shielded(|solver| solver.check_within(assumptions, budget))?.decided()
        }))
    }

    /// Answers `query` under the limits of `budget`.
    pub(crate) fn infer(&mut self, query: &Query, budget: &Budget) -> Report {
        match self.ask(budget, |solver| solver.infer(query)) {
            Ok(formulas) => Report { outcome: Verdict::from_decided(Ok(formulas.is_some())), formulas },
            Err(error) => Report { outcome: Verdict::from_decided(Err(error)), formulas: None },
        }
    }

    /// Puts a `question` about the last check, which may take further checks, under the limits of `budget`.
    pub(crate) fn ask<T>(&mut self, budget: &Budget, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        let waker = self.solver.interrupt_handle();
        self.shielded(|solver| within_budget(solver, budget, &waker, question))
    }

    /// Those of its last check, if it has any and began that no earlier than `start`.
    pub(super) fn statistics_since(&mut self, start: Instant, budget: &Budget) -> Option<Statistics> {
        if self.last_check? < start {
            return None;
        }
        self.ask(budget, |solver| solver.statistics()).ok()
    }

    /// Makes a panic of the solver a crash, which the other members survive.
    fn shielded<T>(&mut self, action: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        match catch_unwind(AssertUnwindSafe(|| action(&mut *self.solver))) {
            Ok(outcome) => outcome,
            Err(_) => {
                self.forget();
                Err(Failure::new(&self.info().name, FailureKind::Crashed, "it panicked").into())
            }
        }
    }
}
