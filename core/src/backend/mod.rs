//! What a backend is made from.
//!
//! An [`Engine`] is the bare connection to a solver, and a [`Driver`] makes a [`Solver`](crate::Solver)
//! of it. A solver that is made of other solvers can use the driver's parts: a [`Ledger`] of the
//! assertions, a [`Mirror`] for each member, and a [`Watch`] for each check.

mod driver;
mod facts;
pub(crate) mod host;
mod inquiry;
mod ledger;
mod lower;
mod overseer;
mod readout;
mod session;
mod source;
mod stack;
mod symbols;
pub(crate) mod translate;
mod watch;

pub use driver::Driver;
pub(crate) use ledger::MODEL_ONLY_CONSTANTS;
pub use ledger::{Ledger, Mirror, Step};
pub use watch::{Interrupter, Watch};

use crate::{Features, Function, Interpretation, Result, SolverInfo, Term, Value, Verdict};

/// What the next check needs of an engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// The features of all the formulas.
    pub features: Features,
    /// Whether a core may be asked for.
    pub cores: bool,
    /// The formulas are the driver's own, to find a value, so a logic that the user set does not apply.
    pub is_side_check: bool,
}

impl Needs {
    /// The narrowest widely known SMT-LIB logic for the features; `ALL` if there is none.
    pub fn logic(self) -> &'static str {
        crate::logic::Logic::covering(self.features).name()
    }

    /// Whether `logic` is known to lack one of the features. A solver that is set to such a logic
    /// may ignore a theory and give a wrong verdict.
    pub fn exceeds(self, logic: &str) -> bool {
        crate::logic::features_of(logic).is_some_and(|allowed| !allowed.covers(self.features))
    }
}

/// A solver as it is, without bookkeeping.
///
/// The driver calls [`Engine::restart`] first, and again after any error, timeout or interrupt.
/// It never pops an empty stack. It asks for a core only after unsat, and for values only after sat,
/// unless the engine [has candidate models](Engine::has_candidate_models).
/// In its formulas, each quantifier has variables of its own that occur nowhere else.
/// [`Error::Inconclusive`](crate::Error::Inconclusive) from any step of a check becomes unknown.
pub trait Engine: Send {
    /// The solver's name, version and abilities.
    fn info(&self) -> &SolverInfo;

    /// Whether it takes `ubv_to_int` and `int_to_bv`. If not, it gets them spelled out bit by bit.
    fn converts_bit_vectors(&self) -> bool {
        true
    }

    /// Whether it may be asked for values after it has given up with unknown. It may refuse them.
    fn has_candidate_models(&self) -> bool {
        false
    }

    /// Whether it is known to give, for some formulas with these `needs`, a model in which they are
    /// false. The driver then evaluates the assertions before it hands out any value.
    fn has_doubtful_models(&self, _needs: Needs) -> bool {
        false
    }

    /// Starts over with no assertions, ready for `needs`.
    fn restart(&mut self, needs: Needs) -> Result<()>;

    /// Whether it can meet `needs` without a restart.
    fn serves(&self, needs: Needs) -> bool;

    /// Opens a scope. Solvers may digest the assertions here, which counts as part of the next check.
    fn push(&mut self, watch: &Watch) -> Result<()>;

    /// Closes the innermost scope.
    fn pop(&mut self) -> Result<()>;

    /// Asserts `formula`, declaring its symbols as needed.
    fn assert(&mut self, formula: &Term) -> Result<()>;

    /// Checks under `literals`, which are Boolean variables and their negations, until `watch` says to stop.
    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict>;

    /// The values of `terms`, which have no quantifiers or new symbols. `None` for one that cannot be read.
    fn values(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Option<Value>>>;

    /// The interpretations of uninterpreted `functions`. `None` for one that cannot be read.
    fn interpretations(&mut self, functions: &[Function], watch: &Watch) -> Result<Vec<Option<Interpretation>>>;

    /// For each of the last check's `literals`, whether it is in the core.
    fn core(&mut self, literals: &[Term], watch: &Watch) -> Result<Vec<bool>>;
}
