//! The `Solver` trait, and what it speaks in.

mod assertion;
mod disagreement;
mod forward;
mod helper;
mod info;
mod limited;
mod own_optimizer;
pub(crate) mod query;
mod scope;
mod setting;
mod starter;
mod statistics;
mod unchecked_proof;
#[doc(hidden)]
pub mod unsound_options;
mod verdict;

use std::time::Duration;

pub use assertion::Assertion;
pub(crate) use assertion::{AssertionLog, script_of};
pub use disagreement::{Disagreement, Fault, ModelCheck, Opinion, ValueCheck};
pub use forward::__Target;
pub use helper::Helper;
pub use info::{Config, OptionValue, SolverInfo, release_of};
pub use limited::within_budget;
pub(crate) use own_optimizer::{MaxSat, MaxSatSolution};
pub use own_optimizer::{OwnOptimizer, SoftConstraint};
pub use query::{Flaw, Query, TransitionSystem, Verification};
pub use scope::Scope;
pub use setting::Setting;
pub use starter::{Started, Starter};
pub use statistics::{Counter, Statistics};
pub use unchecked_proof::UncheckedProof;
pub use verdict::{UnsatCore, Verdict};

use crate::time::Budget;
use crate::{Bool, Error, InterruptHandle, Model, Result, Term, Value};

/// A stack of assertions that can be checked. [`SolverExt`](crate::SolverExt) adds `assert`, `check` and the other
/// conveniences to every implementation.
///
/// Nothing is declared: a solver finds the symbols in the formulas. To wrap another solver, see
/// [`forward_solver!`](crate::forward_solver). To write a backend, implement [`Engine`](crate::backend::Engine).
pub trait Solver: Send {
    /// Its name, version and abilities.
    fn info(&self) -> &SolverInfo;

    /// Opens a scope.
    fn push(&mut self) -> Result<()>;

    /// Closes the innermost scope, and takes back what was asserted in it.
    fn pop(&mut self) -> Result<()>;

    /// The number of open scopes.
    fn depth(&self) -> usize;

    /// Adds `formula` to the innermost scope.
    ///
    /// A formula that is refused, here or at a check, is never left out of a verdict: checks fail
    /// until its scope is popped or the solver is reset.
    fn assert_formula(&mut self, formula: &Bool) -> Result<()>;

    /// [`Solver::assert_formula`] under a `label`, by which [`Solver::core_labels`] can tell of it.
    /// Formulas that share a label count as one. A solver that keeps no labels just asserts it.
    fn assert_labelled_formula(&mut self, _label: &str, formula: &Bool) -> Result<()> {
        self.assert_formula(formula)
    }

    /// The assertions of all open scopes, in their order and as they were given.
    #[doc(alias = "get_assertions")]
    fn assertions(&self) -> Result<&[Assertion]> {
        Err(Error::unsupported(&self.info().name, format!("a list of its assertions, {UNLESS_KEPT}")))
    }

    /// Whether the assertions and `assumptions` can all hold. The assumptions are for this check only.
    #[doc(alias = "check_assumptions")]
    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict>;

    /// [`Solver::check_assuming`], which also stops when `budget` ends. The solver's own timeout still holds.
    ///
    /// This is how a search gives each check its part of the time. The default shortens the timeout for the
    /// length of the check, and passes an interrupt of `budget` on to the solver's handle.
    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        if let Err(Error::Inconclusive(reason)) = budget.proceed() {
            // Like any check, this ends the life of the last model.
            return self.push().and_then(|()| self.pop()).map(|()| Verdict::Unknown(reason));
        }
        let waker = self.interrupt_handle().for_checks_only();
        within_budget(&mut &mut *self, budget, &waker, |solver| solver.check_assuming(assumptions))
    }

    /// The model, after a check that gave sat.
    #[doc(alias = "get_model")]
    fn model(&mut self) -> Result<Model>;

    /// The values of `terms` in that model. It fetches only what they need.
    ///
    /// What [`Model::eval`] cannot decide is asked of the solver, if need be by further checks,
    /// each under the timeout. All values given for one check can hold together.
    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>>;

    /// After a check on which the solver gave up, the model that it had got to. Assertions may be
    /// false in it. A check that was stopped, as at its deadline, leaves none.
    fn candidate_model(&mut self) -> Result<Model> {
        Err(Error::unsupported(&self.info().name, "candidate models"))
    }

    /// [`Solver::values`] for the [candidate model](Solver::candidate_model).
    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.candidate_model()?.eval(terms)
    }

    /// After a check that gave unsat, assumptions of it that are enough for that verdict.
    #[doc(alias = "get_unsat_core")]
    fn unsat_core(&mut self) -> Result<UnsatCore>;

    /// After a check that gave unsat, labels whose formulas are enough for that verdict, together with
    /// the assertions that have none and the [core](Solver::unsat_core) of the assumptions.
    fn core_labels(&mut self) -> Result<Vec<String>> {
        Err(Error::unsupported(&self.info().name, format!("labels, {UNLESS_KEPT}")))
    }

    /// [`Solver::core_labels`] of which none can be left out, beside all assumptions of the check.
    ///
    /// It takes up to one check for each label and one more, each under the timeout. Unknown from any of
    /// the former is [`Error::Inconclusive`]. The last one makes these labels the core, which is gone if that is stopped.
    fn minimal_core_labels(&mut self) -> Result<Vec<String>> {
        Err(Error::unsupported(&self.info().name, format!("labels, {UNLESS_KEPT}")))
    }

    /// After a check that gave unsat, the formulas that cannot all hold: its assertions and then its assumptions.
    ///
    /// They outlast a `pop`, so after [`prove`](crate::SolverExt::prove) they are the assertions and the negated claim.
    fn refuted_formulas(&self) -> Result<Vec<Bool>> {
        Err(Error::unsupported(&self.info().name, format!("evidence for an unsat, {UNLESS_KEPT}")))
    }

    /// The solver's own proof that `formulas` cannot all hold. Z3 and cvc5 have one, and nothing here checks it.
    ///
    /// It takes a check with proofs on, under the timeout. The assertions play no part, and are left as they were.
    fn own_proof(&mut self, _formulas: &[Bool]) -> Result<UncheckedProof> {
        Err(Error::unsupported(&self.info().name, "proofs"))
    }

    /// What the last check cost. They outlast a later `assert`, `push` or `pop`.
    #[doc(alias = "get_statistics")]
    fn statistics(&mut self) -> Result<Statistics> {
        Err(Error::unsupported(&self.info().name, format!("statistics, {UNLESS_KEPT}")))
    }

    /// The formulas that `query` asks for, or `None` if there are none.
    /// [`SolverExt`](crate::SolverExt) has a method for each kind.
    ///
    /// The assertions play no part, and are left as they were. The last model or core is gone. The timeout
    /// limits the whole search, an interrupt ends it, and either is [`Error::Inconclusive`].
    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        query.answer_portably(&mut &mut *self)
    }

    /// Drops all assertions and scopes. Options and the timeout stay.
    fn reset(&mut self) -> Result<()>;

    /// Changes a setting for later checks. The assertions stay, and so does the last model or core.
    ///
    /// An option that the solver does not have is [`Error::Unsupported`]. After any error, the settings are as they were.
    fn configure(&mut self, _setting: &Setting) -> Result<()> {
        Err(Error::unsupported(&self.info().name, "a change of settings"))
    }

    /// Limits each later check, which then ends in [`UnknownReason::Timeout`](crate::UnknownReason::Timeout).
    fn set_timeout(&mut self, timeout: Option<Duration>);

    /// The limit on each check.
    fn timeout(&self) -> Option<Duration>;

    /// A handle with which another thread can stop a check, if [`SolverInfo::can_interrupt`].
    fn interrupt_handle(&self) -> InterruptHandle;

    /// The solver's own optimiser, which [optimisation](crate::SolverExt::optimize) races against the portable search.
    ///
    /// It runs on a new engine, on the [premises](Model::premises) of a model, and makes no call to this object. So
    /// a wrapper that must see each check or model gives `None`, and any other passes it on.
    fn own_optimizer(&self) -> Option<OwnOptimizer> {
        None
    }

    /// A way to start others of its kind, with the settings and the timeout that it has now. A fork needs that.
    fn starter(&self) -> Option<Starter> {
        None
    }
}

const UNLESS_KEPT: &str = "unless it is put in a `backend::Bookkeeper`";

impl std::fmt::Debug for dyn Solver + '_ {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("name", &self.info().name).field("depth", &self.depth()).finish()
    }
}
