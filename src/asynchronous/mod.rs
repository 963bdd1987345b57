//! A solver whose calls are futures.

mod slices;
mod worker;

use std::fmt;
use std::future::Future;
use std::marker::PhantomData;
use std::panic::resume_unwind;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_channel::oneshot;
use slices::InSlices;
use worker::{Outcome, Worker};

use crate::Sorted;
use crate::backend::Budget;
use crate::{AnySolver, Backend, Bool, Error, Model, Operand, Proof, Result, Solver, SolverExt, UnsatCore, Verdict};

/// A solver on a thread of its own, whose calls are futures for any runtime.
///
/// Dropping the future of a check stops that check, whether or not it has begun, and the solver stays
/// usable. Calls are carried out in the order in which they are made, and begin without being polled.
///
/// ```
/// # use satisfiability::{AsyncSolver, Result, prelude::*};
/// # use std::time::Duration;
/// async fn smallest_square_above(floor: u32) -> Result<Option<u32>> {
///     let x = Int::var("x");
///     let mut solver = AsyncSolver::start(&Backend::auto()?).await?;
///     solver.assert(x.between(0, 1000) & (&x * &x).gt(floor)).await?;
///     let search = solver.run(move |solver| solver.minimize(&x)?.optimal().map(|best| best.eval_as(&x)).transpose());
///     tokio::time::timeout(Duration::from_secs(60), search).await.unwrap_or(Ok(None))
/// }
/// # let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
/// # assert_eq!(runtime.block_on(smallest_square_above(50))?, Some(8));
/// # Ok::<(), satisfiability::Error>(())
/// ```
///
/// A solver that [cannot be interrupted](crate::SolverInfo::can_interrupt) checks in slices of 1 s, 4 s, 16 s
/// and so on, and stops at the end of one. Each begins anew, so a long check takes up to 2.3 times as long.
#[derive(Debug)]
pub struct AsyncSolver {
    worker: Worker,
}

impl AsyncSolver {
    /// Starts `backend` on the solver's thread.
    pub async fn start(backend: &Backend) -> Result<Self> {
        let backend = backend.clone();
        let (worker, started) = Worker::spawn(move || backend.start())?;
        Pending::uninterrupted(started).await?;
        Ok(Self { worker })
    }

    /// Takes over `solver`, with its assertions. For one of your own, see [`AnySolver::custom`].
    pub fn new(solver: impl Into<AnySolver>) -> Result<Self> {
        let solver = solver.into();
        let (worker, _) = Worker::spawn(move || Ok(solver))?;
        Ok(Self { worker })
    }

    /// Gives the solver back, once the earlier calls have ended.
    pub async fn into_inner(self) -> Result<AnySolver> {
        Pending::uninterrupted(self.worker.release()).await
    }

    /// Does `work`, which may make any calls of the solver.
    ///
    /// If the future is dropped before `work` begins, it is never done. If later, its running check and all its
    /// further ones end in [`Interrupted`](crate::UnknownReason::Interrupted), and what it has asserted stays.
    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut dyn Solver) -> Result<T> + Send + 'static,
    ) -> Pending<'_, T> {
        let budget = Budget::new(None);
        let threads_budget = budget.clone();
        let outcome = self.worker.call(move |solver| {
            threads_budget.proceed()?;
            let handle = solver.interrupt_handle();
            let _hold = handle.hold();
            // Which slice finds the model would depend on the clock.
            let needs_slices = !solver.info().can_interrupt && !solver.info().is_repeatable;
            threads_budget.guard(&handle, || {
                if needs_slices { work(&mut InSlices { solver, budget: &threads_budget }) } else { work(solver) }
            })
        });
        Pending { outcome, budget: Some(budget), solver: PhantomData }
    }

    /// Makes a change to the assertions even if its future is dropped, so that none is ever half made.
    fn change(&mut self, change: impl FnOnce(&mut AnySolver) -> Result<()> + Send + 'static) -> Pending<'_, ()> {
        Pending::uninterrupted(self.worker.call(change))
    }

    /// [`SolverExt::assert`], which is done even if the future is dropped.
    pub fn assert(&mut self, formula: impl Operand<Bool>) -> Pending<'_, ()> {
        let formula = Bool::of(formula);
        self.change(move |solver| solver.assert(formula))
    }

    /// [`SolverExt::assert_labelled`], which is done even if the future is dropped.
    pub fn assert_labelled(&mut self, label: impl AsRef<str>, formula: impl Operand<Bool>) -> Pending<'_, ()> {
        let label = label.as_ref().to_owned();
        let formula = Bool::of(formula);
        self.change(move |solver| solver.assert_labelled(label, formula))
    }

    /// [`Solver::push`], which is done even if the future is dropped.
    pub fn push(&mut self) -> Pending<'_, ()> {
        self.change(AnySolver::push)
    }

    /// [`Solver::pop`], which is done even if the future is dropped.
    pub fn pop(&mut self) -> Pending<'_, ()> {
        self.change(AnySolver::pop)
    }

    /// [`SolverExt::check`].
    pub fn check(&mut self) -> Pending<'_, Verdict> {
        self.run(|solver| solver.check())
    }

    /// [`Solver::check_assuming`].
    pub fn check_assuming(&mut self, assumptions: &[Bool]) -> Pending<'_, Verdict> {
        let assumptions = assumptions.to_vec();
        self.run(move |solver| solver.check_assuming(&assumptions))
    }

    /// [`Solver::model`].
    pub fn model(&mut self) -> Pending<'_, Model> {
        self.run(|solver| solver.model())
    }

    /// [`Solver::unsat_core`].
    pub fn unsat_core(&mut self) -> Pending<'_, UnsatCore> {
        self.run(|solver| solver.unsat_core())
    }

    /// [`SolverExt::solve`].
    pub fn solve(&mut self, formula: impl Operand<Bool>) -> Pending<'_, Option<Model>> {
        let formula = Bool::of(formula);
        self.run(move |solver| solver.solve(formula))
    }

    /// [`SolverExt::prove`].
    pub fn prove(&mut self, claim: impl Operand<Bool>) -> Pending<'_, Proof> {
        let claim = Bool::of(claim);
        self.run(move |solver| solver.prove(claim))
    }
}

/// The future of a call of an [`AsyncSolver`]. A panic of the call is raised where it is polled.
#[must_use = "dropping it stops the call, or loses its error"]
pub struct Pending<'s, T> {
    outcome: oneshot::Receiver<Outcome<T>>,
    /// `None` for a call that is never stopped.
    budget: Option<Budget>,
    solver: PhantomData<&'s mut AsyncSolver>,
}

impl<T> Pending<'_, T> {
    fn uninterrupted(outcome: oneshot::Receiver<Outcome<T>>) -> Self {
        Self { outcome, budget: None, solver: PhantomData }
    }
}

impl<T> Future for Pending<'_, T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<T>> {
        Poll::Ready(match ready!(Pin::new(&mut self.outcome).poll(context)) {
            Ok(Ok(result)) => result,
            Ok(Err(panic)) => resume_unwind(panic),
            Err(oneshot::Canceled) => Err(Error::unavailable("the solver", "its thread has ended")),
        })
    }
}

impl<T> Drop for Pending<'_, T> {
    fn drop(&mut self) {
        if let Some(budget) = &self.budget {
            budget.interrupt();
        }
    }
}

impl<T> fmt::Debug for Pending<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pending").finish_non_exhaustive()
    }
}
