//! The trait that a backend implements.

use std::collections::BTreeMap;

use crate::encode::{Abilities, Construct, Needs};
use crate::solver::SoftConstraint;
use crate::time::Budget;
use crate::{
    BigInt, Config, Counter, Error, Failure, FailureKind, Function, Interpretation, Result, Setting, SolverInfo, Term,
    UncheckedProof, Value, Verdict,
};

/// A solver as it is, without bookkeeping.
///
/// The driver calls [`Engine::restart`] first, and again after any error, timeout or interrupt.
/// It never pops an empty stack. It asks for a core only after unsat, and for values only after sat,
/// unless the engine [offers more](super::Capability). Its formulas have only those
/// [constructs](Construct) that the engine takes.
/// [`Error::Inconclusive`](crate::Error::Inconclusive) from any step of a check becomes unknown.
pub trait Engine: Send {
    /// The solver's name, version and theories.
    fn info(&self) -> &SolverInfo;

    /// What it takes and what it offers. What it takes may change only at a restart.
    ///
    /// The default is [`Abilities::NONE`], but for what [`Engine::converts_bit_vectors`] says.
    fn abilities(&self) -> Abilities {
        if self.converts_bit_vectors() {
            Abilities::NONE.taking(Construct::BitVectorConversions)
        } else {
            Abilities::NONE
        }
    }

    /// Whether it takes [`Construct::BitVectorConversions`]. This counts only for an engine that
    /// does not state its [abilities](Engine::abilities).
    fn converts_bit_vectors(&self) -> bool {
        true
    }

    /// Starts over with no assertions, ready for `needs`.
    fn restart(&mut self, needs: Needs) -> Result<()>;

    /// Whether it can meet `needs` without a restart.
    fn serves(&self, needs: Needs) -> bool;

    /// Opens a scope. Solvers may digest the assertions here, which counts as part of the next check.
    fn push(&mut self, budget: &Budget) -> Result<()>;

    /// Closes the innermost scope.
    fn pop(&mut self) -> Result<()>;

    /// Asserts `formula`, declaring its symbols as needed.
    fn assert(&mut self, formula: &Term) -> Result<()>;

    /// Checks under `literals`, which are Boolean variables and their negations, until `budget` says to stop.
    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict>;

    /// The values of `terms`, which have no quantifiers or new symbols. `None` for one that cannot be read.
    fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Value>>>;

    /// The interpretations of uninterpreted `functions`. `None` for one that cannot be read.
    fn interpretations(&mut self, functions: &[Function], budget: &Budget) -> Result<Vec<Option<Interpretation>>>;

    /// For each of the last check's `literals`, whether it is in the core.
    fn core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>>;

    /// The solver's own figures after its last check. It is asked after a timeout or an interrupt too, and has
    /// none if that cost it its state. Its model and core stay as they are.
    fn counters(&mut self, _budget: &Budget) -> Result<BTreeMap<String, Counter>> {
        Ok(BTreeMap::new())
    }

    /// Finds a model of the assertions, which have one, in which the `soft_constraints` that fail weigh least, and
    /// gives that weight. Their formulas are literals, as for a check.
    ///
    /// It is called only if the engine offers [`Capability::Wishes`](super::Capability::Wishes), in place
    /// of its first check and with no scope open. After it, the engine is only asked for values.
    fn grant_wishes(&mut self, _soft_constraints: &[SoftConstraint], _budget: &Budget) -> Result<BigInt> {
        Err(Error::unsupported(&self.info().name, "an optimiser of its own"))
    }

    /// A formula that is equivalent to `formula`, which is an `exists` over a body with no quantifier. `None` if it
    /// finds none that can be read. The driver looks for flaws in it, such as a quantifier that is left.
    ///
    /// It is called only right after a restart for that [purpose](super::Purpose).
    fn eliminate(&mut self, _formula: &Term, _budget: &Budget) -> Result<Option<Term>> {
        Err(Error::unsupported(&self.info().name, "quantifier elimination of its own"))
    }

    /// An interpolant for `first` and `second`, which cannot both hold. The rest is as for [`Engine::eliminate`].
    fn interpolate(&mut self, _first: &Term, _second: &Term, _budget: &Budget) -> Result<Option<Term>> {
        Err(Error::unsupported(&self.info().name, "interpolation of its own"))
    }

    /// Its own proof of the last check's unsat. It is called only if that was the [purpose](super::Purpose) of the check.
    fn proof(&mut self, _budget: &Budget) -> Result<UncheckedProof> {
        Err(Error::unsupported(&self.info().name, "proofs"))
    }

    /// Fails unless it could work with `setting`, which is [valid](Setting::validate). Its settings, its
    /// assertions and its last answer stay as they are.
    fn try_setting(&mut self, _setting: &Setting, _budget: &Budget) -> Result<()> {
        Err(Error::unsupported(&self.info().name, "a change of settings"))
    }

    /// Takes the logic, options and seed of `config`, in which each change has passed [`Engine::try_setting`].
    /// If that costs it its assertions, it [serves](Engine::serves) no needs until a restart.
    fn reconfigure(&mut self, _config: &Config) -> Result<()> {
        Err(Error::unsupported(&self.info().name, "a change of settings"))
    }

    /// Whether it has found a way around the error that it last gave, so that the check is worth
    /// making again. It must not say so twice for one cause.
    #[doc(hidden)]
    fn has_adapted(&mut self) -> bool {
        false
    }
}

/// The `answers` of `engine`, unless it has given more or fewer than there were `questions`.
pub(super) fn one_for_each<A>(answers: Vec<A>, questions: usize, engine: &SolverInfo) -> Result<Vec<A>> {
    if answers.len() != questions {
        let message = format!("{} values for {questions} terms", answers.len());
        return Err(Failure::new(&engine.name, FailureKind::Protocol, message).into());
    }
    Ok(answers)
}
