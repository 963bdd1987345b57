//! One of the solvers that a portfolio or a differential is made of.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use crate::backend::{Ledger, Mirror, Step, Watch};
use crate::{Bool, Error, Expr, Failure, FailureKind, Features, Misuse, Result, Solver, SolverInfo, Verdict};

#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) solver: Box<dyn Solver>,
    /// `None` when its assertions are in doubt, so that it must start over.
    mirror: Option<Mirror>,
    own_timeout: Option<Duration>,
}

/// Makes members of `solvers`, and describes them together as a solver of the given `kind`.
pub(crate) fn enlist(
    kind: &str,
    solvers: impl IntoIterator<Item = impl Solver + 'static>,
) -> Result<(Vec<Member>, SolverInfo)> {
    let members: Vec<_> = solvers
        .into_iter()
        .map(|solver| Member { own_timeout: solver.timeout(), solver: Box::new(solver), mirror: None })
        .collect();
    if members.is_empty() {
        return Err(Error::Invalid(format!("a {kind} needs at least one solver")));
    }
    let names: Vec<&str> = members.iter().map(|member| member.solver.info().name.as_str()).collect();
    let mut info = SolverInfo::new(format!("{kind}({})", names.join(", ")), "");
    info.features = members.iter().fold(Features::NONE, |all, member| all | member.solver.info().features);
    Ok((members, info))
}

/// What to report when no member has a definite answer: an unknown, or else the most telling error.
pub(crate) fn no_answer(outcomes: impl IntoIterator<Item = Result<Verdict>>) -> Result<Verdict> {
    let rank = |outcome: &Result<Verdict>| match outcome {
        Ok(_) => 0,
        Err(Error::Unsupported { .. }) => 2,
        Err(_) => 1,
    };
    outcomes.into_iter().min_by_key(rank).unwrap_or_else(|| Err(Error::Invalid("no solver took part".into())))
}

/// Puts `question` to the first of `members` that has a candidate model, which is the same one each time.
pub(crate) fn ask_first_candidate<'m, T>(
    members: impl Iterator<Item = &'m mut Member>,
    watch: &Watch,
    question: impl Fn(&mut dyn Solver) -> Result<T>,
) -> Result<T> {
    for member in members {
        if member.ask(watch, |solver| solver.candidate_model()).is_ok() {
            return member.ask(watch, question);
        }
    }
    Err(Misuse::NoCandidate.into())
}

impl Member {
    pub(crate) fn is_following(&self) -> bool {
        self.mirror.is_some()
    }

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
        let reset = self.mirror.is_none().then_some(Step::Reset);
        let mirror = self.mirror.get_or_insert_default();
        Ok(reset.into_iter().chain(std::iter::from_fn(|| mirror.next(ledger))).collect())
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
        outcome.inspect_err(|_| self.forget())
    }

    pub(crate) fn check(&mut self, steps: &[Step], assumptions: &[Bool], watch: &Watch) -> Result<Verdict> {
        self.follow(steps)?;
        self.solver.set_timeout(watch.remaining().into_iter().chain(self.own_timeout).min());
        let waker = self.solver.interrupt_handle();
        let outcome = self.shielded(|solver| {
            watch.proceed().and_then(|()| watch.guard(&waker, || solver.check_assuming(assumptions)))
        });
        self.solver.set_timeout(watch.timeout().or(self.own_timeout));
        match outcome {
            Err(Error::Inconclusive(reason)) => Ok(Verdict::Unknown(reason)),
            other => other,
        }
    }

    /// Puts a `question` about the last check, which may take further checks, under the limits of `watch`.
    pub(crate) fn ask<T>(&mut self, watch: &Watch, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        self.solver.set_timeout(watch.timeout().into_iter().chain(self.own_timeout).min());
        let waker = self.solver.interrupt_handle();
        self.shielded(|solver| watch.guard(&waker, || question(solver)))
    }

    /// Makes a panic of the solver a crash, which the other members survive.
    pub(crate) fn shielded<T>(&mut self, action: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| action(&mut *self.solver))).unwrap_or_else(|_| {
            self.forget();
            Err(Failure::new(&self.solver.info().name, FailureKind::Crashed, "it panicked").into())
        })
    }
}
