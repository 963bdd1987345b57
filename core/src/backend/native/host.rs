//! Makes every call to a linked solver, on a stack that is large enough and within its deadline.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use super::instance::{Change, Instance, LiveObjects};
use super::library::Library;
use super::stack::StackNeed;
use super::watchdog::Watchdog;
use crate::backend::driver::Driver;
use crate::backend::engine::Engine;
use crate::encode::{Abilities, Construct, Needs};
use crate::solver::SoftConstraint;
use crate::time::Budget;
use crate::{BigInt, Counter, OptionValue, Setting, UncheckedProof, UnknownReason, Value, Verdict};
use crate::{Config, Error, Failure, FailureKind, Function, Interpretation, Result, SolverInfo, Term};

/// Under a timeout, reading a model or a core gets as long as a check, and at least this.
const LEAST_READING_TIME: Duration = Duration::from_secs(5);

/// An abandoned call keeps its object and a core, so no second attempt starts while this many objects are alive.
const MOST_OBJECTS: usize = 3;

/// Makes a safe [`Engine`] of a [`Library`].
///
/// - A library may simplify or encode a formula when it is asserted, which can take as long as any
///   check. So changes are kept until the next check, and made under its deadline.
/// - Libraries recurse on terms. Calls move to a thread with a larger stack when the terms need one.
/// - A call that overruns its deadline is left to end on its thread, and a new object takes over.
pub struct Host<L: Library> {
    info: SolverInfo,
    abilities: Abilities,
    config: Config,
    live_objects: LiveObjects,
    /// `None` once it is left to a call that overran its deadline.
    instance: Option<Instance<L>>,
    /// The instance has had its one restart.
    is_used: bool,
    /// Freeing the object before the last restart takes time too, so that waits for a check as well.
    retired: Option<Retired<L>>,
    changes: Vec<Change>,
    stack: StackNeed,
    watchdog: Watchdog,
}

/// An object that is no longer used, and the stack that it takes to free it.
struct Retired<L> {
    instance: Instance<L>,
    stack: StackNeed,
}

impl<L: Library> Host<L> {
    /// Checks `config`, and opens the library with it. The timeout is left to the [`Driver`].
    pub fn start(config: &Config) -> Result<Self> {
        config.validate()?;
        Self::start_in(LiveObjects::default(), config)
    }

    fn start_in(live_objects: LiveObjects, config: &Config) -> Result<Self> {
        let instance = open::<L>(config, &live_objects)?;
        Ok(Self {
            info: SolverInfo { is_repeatable: config.repeatable, ..instance.library.info().clone() },
            abilities: instance.library.abilities(),
            config: config.clone(),
            live_objects,
            instance: Some(instance),
            is_used: false,
            retired: None,
            changes: Vec::new(),
            stack: StackNeed::default(),
            watchdog: Watchdog::default(),
        })
    }

    /// A whole solver with all the settings of `config`, which opens further objects for second attempts.
    pub fn driver(config: &Config) -> Result<Driver<Self>> {
        let first = Self::start(config)?;
        let live_objects = first.live_objects.clone();
        let name = first.info.name.clone();
        let settings = config.clone();
        Ok(Driver::configured(first, config, move || {
            if live_objects.count() >= MOST_OBJECTS {
                return Err(Error::unavailable(&name, "earlier calls of it have yet to end"));
            }
            Self::start_in(live_objects.clone(), &settings)
        }))
    }

    /// Lets `read` look at the answer of the last check, with the help of `terms`.
    fn read<T: Send + 'static>(
        &mut self,
        terms: &[Term],
        budget: &Budget,
        read: impl FnOnce(&mut L, &[Term], &Budget) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let limit = budget.timeout().map(|timeout| timeout.max(LEAST_READING_TIME));
        let depth = terms.iter().map(|term| term.depth() as usize).max().unwrap_or(0);
        let terms = terms.to_vec();
        let outcome = self.run(&Budget::new(limit), depth, move |instance, budget| {
            instance.cancellably(budget, |library| read(library, &terms, budget))
        });
        match (outcome, limit) {
            (Err(Error::Inconclusive(UnknownReason::Timeout)), Some(limit)) => {
                Err(self.failure(FailureKind::Unresponsive, format!("no answer came within {limit:?}")))
            }
            (outcome, _) => outcome,
        }
    }

    /// Does `work`, which handles terms of `depth` beside the assertions.
    fn run<T: Send + 'static>(
        &mut self,
        budget: &Budget,
        depth: usize,
        work: impl FnOnce(&mut Instance<L>, &Budget) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Some(mut instance) = self.instance.take() else {
            return Err(self.failure(FailureKind::Rejected, "it has not been restarted".into()));
        };
        let size = self.stack.size(depth);
        if budget.remaining().is_none() && size.fits(L::free_stack()) {
            let outcome = work(&mut instance, budget);
            self.instance = Some(instance);
            return outcome;
        }
        let (instance, outcome) = self.watchdog.run(instance, size, budget, work)?;
        self.instance = Some(instance);
        outcome
    }

    fn retire_instance(&mut self) {
        let stack = std::mem::take(&mut self.stack);
        if let Some(instance) = self.instance.take() {
            self.free_retired();
            self.retired = Some(Retired { instance, stack });
        }
    }

    fn free_retired(&mut self) {
        if let Some(Retired { instance, stack }) = self.retired.take() {
            // If no thread can be had, the object is freed on this one.
            let _ = call_briefly::<L, _>(&stack, move || drop(instance));
        }
    }

    fn failure(&self, kind: FailureKind, message: String) -> Error {
        Failure::new(&self.info.name, kind, message).into()
    }
}

// A method that is left out here would never reach the library.
#[deny(clippy::missing_trait_methods)]
impl<L: Library> Engine for Host<L> {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        self.abilities
    }

    fn converts_bit_vectors(&self) -> bool {
        self.abilities.takes(Construct::BitVectorConversions)
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        self.changes.clear();
        if self.is_used {
            self.retire_instance();
            self.instance = Some(open(&self.config, &self.live_objects)?);
        }
        self.is_used = true;
        self.run(&Budget::new(None), 0, move |instance, _| instance.library.restart(needs))
    }

    fn serves(&self, needs: Needs) -> bool {
        self.is_used && self.instance.as_ref().is_some_and(|instance| instance.library.serves(needs))
    }

    fn push(&mut self, _: &Budget) -> Result<()> {
        self.stack.push();
        self.changes.push(Change::Push);
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.stack.pop();
        self.changes.push(Change::Pop);
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.stack.add_assertion(formula);
        self.changes.push(Change::Assert(formula.clone()));
        Ok(())
    }

    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        let changes = std::mem::take(&mut self.changes);
        let literals = literals.to_vec();
        let retired = self.retired.take();
        let retired_depth = retired.as_ref().map_or(0, |retired| retired.stack.deepest());
        let outcome = self.run(budget, retired_depth, move |instance, budget| {
            drop(retired);
            instance.apply(changes, budget)?;
            instance.check(&literals, budget)
        });
        self.stack.forget_popped();
        outcome
    }

    fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Value>>> {
        self.read(terms, budget, L::values)
    }

    fn interpretations(&mut self, functions: &[Function], budget: &Budget) -> Result<Vec<Option<Interpretation>>> {
        let functions = functions.to_vec();
        self.read(&[], budget, move |library, _, budget| library.interpretations(&functions, budget))
    }

    fn core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>> {
        self.read(literals, budget, L::core)
    }

    fn counters(&mut self, budget: &Budget) -> Result<BTreeMap<String, Counter>> {
        if self.instance.as_ref().is_none_or(|instance| instance.may_be_cancelled) {
            return Ok(BTreeMap::new());
        }
        self.read(&[], budget, |library, _, budget| library.counters(budget))
    }

    fn grant_wishes(&mut self, soft_constraints: &[SoftConstraint], budget: &Budget) -> Result<BigInt> {
        let changes = std::mem::take(&mut self.changes);
        let soft_constraints = soft_constraints.to_vec();
        self.run(budget, 0, move |instance, budget| {
            instance.apply(changes, budget)?;
            instance.cancellably(budget, |library| library.grant_wishes(&soft_constraints, budget))
        })
    }

    fn eliminate(&mut self, formula: &Term, budget: &Budget) -> Result<Option<Term>> {
        let formula = formula.clone();
        self.run(budget, formula.depth() as usize, move |instance, budget| {
            instance.limit_time(budget)?;
            instance.cancellably(budget, |library| library.eliminate(&formula, budget))
        })
    }

    fn interpolate(&mut self, first: &Term, second: &Term, budget: &Budget) -> Result<Option<Term>> {
        let [first, second] = [first, second].map(Term::clone);
        self.run(budget, first.depth().max(second.depth()) as usize, move |instance, budget| {
            instance.limit_time(budget)?;
            instance.cancellably(budget, |library| library.interpolate(&first, &second, budget))
        })
    }

    fn proof(&mut self, budget: &Budget) -> Result<UncheckedProof> {
        self.run(budget, 0, |instance, budget| instance.cancellably(budget, |library| library.proof(budget)))
    }

    fn try_setting(&mut self, setting: &Setting, budget: &Budget) -> Result<()> {
        if matches!(setting, Setting::Option(name, OptionValue::Int(number))
            if L::LIVE_OPTIONS.contains(&name.as_str()) && u32::try_from(*number).is_ok())
        {
            return Ok(());
        }
        // Some options fail only at a check, as one of cvc5's that does not go with incremental solving.
        let mut trial = Self::start_in(LiveObjects::default(), &setting.applied_to(self.config.clone()))?;
        trial.restart(Needs::default())?;
        trial.check(&[], budget).map(drop)
    }

    fn reconfigure(&mut self, config: &Config) -> Result<()> {
        if config == &self.config {
            return Ok(());
        }
        if self.instance.is_some() && config.differs_only_in(&self.config, L::LIVE_OPTIONS) {
            let config = config.clone();
            self.run(&Budget::new(None), 0, move |instance, _| instance.library.reconfigure(&config))?;
        } else {
            let instance = open(config, &self.live_objects)?;
            self.retire_instance();
            self.instance = Some(instance);
            self.is_used = false;
        }
        self.config = config.clone();
        if let Some(instance) = &self.instance {
            self.abilities = instance.library.abilities();
        }
        Ok(())
    }

    fn has_adapted(&mut self) -> bool {
        self.instance.as_mut().is_some_and(|instance| instance.library.has_adapted())
    }
}

impl<L: Library> fmt::Debug for Host<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").field("info", &self.info).field("changes", &self.changes.len()).finish_non_exhaustive()
    }
}

impl<L: Library> Drop for Host<L> {
    fn drop(&mut self) {
        self.retire_instance();
        self.free_retired();
    }
}

fn open<L: Library>(config: &Config, live_objects: &LiveObjects) -> Result<Instance<L>> {
    let config = config.clone();
    let live_objects = live_objects.clone();
    call_briefly::<L, _>(&StackNeed::default(), move || Instance::open(&config, &live_objects))?
}

/// Does `work`, which needs no deadline, on a stack that meets `need`.
fn call_briefly<L: Library, T: Send + 'static>(
    need: &StackNeed,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let size = need.size(0);
    if size.fits(L::free_stack()) {
        return Ok(work());
    }
    let ((), result) = Watchdog::default().run((), size, &Budget::new(None), |(), _| work())?;
    Ok(result)
}
