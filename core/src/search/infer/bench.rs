//! A solver at work on one query, with one deadline for all of its checks.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::encode::{Abilities, Capability, Purpose};
use crate::search::minimize_core;
use crate::{Bool, Error, Expr, Features, InterruptHold, Model, Result, Solver, SolverInfo, Term, UnknownReason};

/// The limit on work that only tidies an answer or looks for a flaw in it.
const BRIEF: Duration = Duration::from_secs(1);

/// A solver, with what its engine [offers](Capability) beyond checks.
pub(crate) trait OwnMethods: Solver {
    fn abilities(&self) -> Abilities;

    /// What the engine makes of `formulas` for a `purpose` that it offers: one quantified formula to eliminate
    /// from, or two to interpolate between. `None` if it finds nothing.
    fn own_formula(&mut self, purpose: Purpose, formulas: &[Term]) -> Result<Option<Term>>;

    /// A model of closed Horn `clauses`, which has only their functions. `None` if there is none.
    fn solve_horn(&mut self, purpose: Purpose, clauses: &[Term]) -> Result<Option<Model>>;
}

/// A solver that is used for checks alone.
pub(super) struct Portable<'a>(pub(super) &'a mut dyn Solver);

impl Solver for Portable<'_> {
    crate::forward_solver!(self => self.0);
}

impl OwnMethods for Portable<'_> {
    fn abilities(&self) -> Abilities {
        Abilities::NONE
    }

    fn own_formula(&mut self, _: Purpose, _: &[Term]) -> Result<Option<Term>> {
        Ok(None)
    }

    fn solve_horn(&mut self, _: Purpose, _: &[Term]) -> Result<Option<Model>> {
        Err(Error::unsupported(&self.info().name, "Horn clauses"))
    }
}

/// On drop, the solver has its scopes and its timeout back.
pub(super) struct Bench<'a> {
    solver: &'a mut dyn OwnMethods,
    abilities: Abilities,
    users_timeout: Option<Duration>,
    users_depth: usize,
    deadline: Option<Instant>,
    hold: InterruptHold,
    /// No answer of the engine's own methods may stand until it has been verified.
    pub(super) requires_verification: bool,
}

impl<'a> Bench<'a> {
    pub(super) fn new(solver: &'a mut dyn OwnMethods) -> Result<Self> {
        let bench = Self {
            abilities: solver.abilities(),
            users_timeout: solver.timeout(),
            users_depth: solver.depth(),
            deadline: solver.timeout().and_then(|timeout| Instant::now().checked_add(timeout)),
            hold: solver.interrupt_handle().hold(),
            requires_verification: false,
            solver,
        };
        // This also ends the life of the last model, whether or not the query takes a check.
        bench.solver.push()?;
        Ok(bench)
    }

    pub(super) fn info(&self) -> &SolverInfo {
        self.solver.info()
    }

    pub(super) fn takes(&self, features: impl Into<Features>) -> bool {
        self.info().features.covers(features.into())
    }

    pub(super) fn offers(&self, capability: Capability) -> bool {
        self.abilities.offers(capability)
    }

    /// [`Error::Inconclusive`] if the work must stop.
    pub(super) fn proceed(&self) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::Inconclusive(UnknownReason::Timeout))
        } else if self.hold.was_interrupted() {
            Err(Error::Inconclusive(UnknownReason::Interrupted))
        } else {
            Ok(())
        }
    }

    /// The solver, limited to the time that is left.
    pub(super) fn solver(&mut self) -> Result<&mut dyn OwnMethods> {
        self.proceed()?;
        self.solver.set_timeout(self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())));
        Ok(self.solver)
    }

    /// `None` if `work` takes longer than `limit`. That does not apply to a solver that is to be repeatable.
    pub(super) fn within<T>(
        &mut self,
        limit: Duration,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.info().is_repeatable {
            return work(self).map(Some);
        }
        let outer = self.deadline;
        self.deadline = [outer, Instant::now().checked_add(limit)].into_iter().flatten().min();
        let outcome = work(self);
        let is_over = self.proceed().is_err();
        self.deadline = outer;
        match outcome {
            Err(Error::Inconclusive(_)) if is_over => self.proceed().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// The result of `work` that can be done without, if that comes soon.
    pub(super) fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.within(BRIEF, work) {
            Err(error) if ends_only_its_method(&error) => self.proceed().map(|()| None),
            outcome => outcome,
        }
    }

    /// Does `work` without the engine's own methods.
    pub(super) fn portably<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let abilities = std::mem::replace(&mut self.abilities, Abilities::NONE);
        let outcome = work(self);
        self.abilities = abilities;
        outcome
    }

    /// Does `work`, whose result is verified as a whole, so that its parts need not be.
    pub(super) fn provisionally<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_required = std::mem::take(&mut self.requires_verification);
        let outcome = work(self);
        self.requires_verification = was_required;
        outcome
    }

    /// Does `work`, and takes back what it has asserted.
    pub(super) fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.solver.push()?;
        let outcome = work(self);
        self.solver.pop()?;
        outcome
    }

    pub(super) fn assert(&mut self, formula: Term) -> Result<()> {
        self.solver.assert_formula(&Bool::wrap(formula))
    }

    pub(super) fn can_hold(&mut self, assumptions: &[Term]) -> Result<bool> {
        let assumptions: Vec<Bool> = assumptions.iter().cloned().map(Bool::wrap).collect();
        self.solver()?.check_assuming(&assumptions)?.decided()
    }

    pub(super) fn model_under(&mut self, assumptions: &[Term]) -> Result<Option<Model>> {
        if self.can_hold(assumptions)? { self.solver()?.model().map(Some) } else { Ok(None) }
    }

    /// A model of `formula`, which does not stay asserted.
    pub(super) fn solve(&mut self, formula: &Term) -> Result<Option<Model>> {
        self.in_scope(|bench| {
            bench.assert(formula.clone())?;
            bench.model_under(&[])
        })
    }

    /// Those of `literals` that it takes to contradict the assertions and `premise`. `None` if all of them do not.
    pub(super) fn needed_literals(&mut self, literals: &[Term], premise: &Term) -> Result<Option<Vec<Term>>> {
        let mut core_of = |literals: &[Bool]| -> Result<_> {
            let assumptions = [literals, &[Bool::wrap(premise.clone())]].concat();
            let can_hold = self.solver()?.check_assuming(&assumptions)?.decided()?;
            if can_hold { Ok(None) } else { self.solver.unsat_core().map(Some) }
        };
        let mut literals: Vec<Bool> = literals.iter().cloned().map(Bool::wrap).collect();
        let Some(core) = core_of(&literals)? else { return Ok(None) };
        literals.retain(|literal| core.contains(literal));
        let needed = minimize_core(literals, |others| core_of(others).map(ControlFlow::Continue))?;
        Ok(Some(needed.into_iter().map(Term::from).collect()))
    }
}

impl Drop for Bench<'_> {
    fn drop(&mut self) {
        for _ in self.users_depth..self.solver.depth() {
            let _ = self.solver.pop();
        }
        self.solver.set_timeout(self.users_timeout);
    }
}

/// The error of a method that cannot go on, for this reason.
pub(super) fn giving_up(reason: impl Into<String>) -> Error {
    Error::Inconclusive(UnknownReason::Incomplete(reason.into()))
}

/// Whether another method may still succeed after `error`.
pub(super) fn ends_only_its_method(error: &Error) -> bool {
    match error {
        Error::Inconclusive(reason) => !matches!(reason, UnknownReason::Timeout | UnknownReason::Interrupted),
        Error::Unsupported { .. } | Error::Solver(_) | Error::Undecided(_) => true,
        _ => false,
    }
}
