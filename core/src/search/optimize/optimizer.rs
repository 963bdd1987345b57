//! The choices for an optimisation, and the ways to combine several objectives.

use std::fmt;
use std::ops::ControlFlow;

use super::outcome::{Outcome, Progress};
use super::pareto::ParetoFront;
use super::search::Search;
use crate::search::oracle::Oracle;
use crate::search::own_methods::Portable;
use crate::{Bool, Objective, Operand, Result, Solver, Sorted};

type UsersObserver<'a> = dyn FnMut(Progress<'_>) -> ControlFlow<()> + 'a;

/// An optimisation that has yet to start. See [`SolverExt::optimizer`](crate::SolverExt::optimizer).
///
/// The solver's timeout limits the whole search, or each point of a Pareto front. An interrupt ends
/// it too. Nothing stays asserted.
#[must_use = "nothing is optimised until `in_order`, `separately` or `pareto_front` is called"]
pub struct Optimizer<'a, S: Solver + ?Sized> {
    solver: &'a mut S,
    pub(super) objectives: Vec<Objective>,
    assumptions: Vec<Bool>,
    observer: Option<Box<UsersObserver<'a>>>,
}

impl<'a, S: Solver + ?Sized> Optimizer<'a, S> {
    pub(in crate::search) fn new(solver: &'a mut S, objectives: &[Objective]) -> Self {
        Self { solver, objectives: objectives.to_vec(), assumptions: Vec::new(), observer: None }
    }

    /// Adds formulas that hold for this search only. If it is [infeasible](crate::Optimum::Infeasible),
    /// [`Solver::unsat_core`] tells which are to blame.
    pub fn assuming(mut self, assumptions: impl IntoIterator<Item = impl Operand<Bool>>) -> Self {
        self.assumptions.extend(assumptions.into_iter().map(Bool::of));
        self
    }

    /// Calls `observer` with each better model and each better bound. If that breaks, the search
    /// ends as at an interrupt.
    pub fn on_progress(mut self, observer: impl FnMut(Progress<'_>) -> ControlFlow<()> + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Optimises the first objective, then the second among those optima, and so on.
    pub fn in_order(mut self) -> Result<Outcome> {
        self.search(|search| search.in_order())
    }

    /// Optimises each objective as if it were the only one. Each outcome has the bounds of that one alone.
    pub fn separately(mut self) -> Result<Vec<Outcome>> {
        self.search(|search| search.separately())
    }

    /// The models that cannot be improved in one objective without a loss in another, one for each
    /// combination of values, found as they are asked for.
    ///
    /// Each is [optimal](crate::Optimum::Optimal), but that the last may tell why the search could not go on.
    /// A front of reals is most often infinite, unless the objectives have tolerances.
    pub fn pareto_front(self) -> ParetoFront<'a, S> {
        ParetoFront::new(self)
    }

    /// A point of the front, other than those that these are the [exclusions](Outcome::exclusion) of.
    pub(crate) fn pareto_point(&mut self, exclusions: &[Bool]) -> Result<Outcome> {
        self.search(|search| search.pareto_point(exclusions))
    }

    fn search<T>(&mut self, work: impl FnOnce(&mut Search<'_>) -> Result<T>) -> Result<T> {
        self.objectives.iter().try_for_each(Objective::validate)?;
        let mut solver = Portable(&mut &mut *self.solver);
        let mut oracle = Oracle::new(&mut solver);
        oracle.retries_after_crash = true;
        let budget = oracle.budget.clone();
        let mut users_observer = self.observer.as_mut();
        let observer = &mut |progress: Progress<'_>| {
            if users_observer.take_if(|observer| observer(progress).is_break()).is_some() {
                budget.interrupt();
            }
        };
        work(&mut Search { oracle, objectives: &self.objectives, assumptions: &self.assumptions, observer })
    }
}

impl<S: Solver + ?Sized> fmt::Debug for Optimizer<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimizer").field("objectives", &self.objectives).finish_non_exhaustive()
    }
}
