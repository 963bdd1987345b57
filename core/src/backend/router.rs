//! The engine as a connection sees it: its own or the helper, with integers as they are or encoded.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::approach::{Approach, Route};
use super::engine::Engine;
use super::integer_session::{IntegerSession, Resort};
use crate::encode::{Abilities, Construct, Needs, Purpose};
use crate::solver::{Helper, SoftConstraint};
use crate::time::{Budget, lock};
use crate::{BigInt, Config, Counter, Feature, Function, Interpretation, Result, Setting};
use crate::{SolverInfo, Term, UncheckedProof, Value, Verdict};

/// The engine behind the encoding does its own lowering, and every model is checked.
pub(super) const OF_ENCODING: Abilities = Abilities::NONE
    .taking(Construct::BitVectorConversions)
    .taking(Construct::Counting)
    .taking(Construct::NestedQuantifiers)
    .taking(Construct::RepeatedTerms)
    .taking(Construct::ReusedVariables)
    .taking(Construct::SharedOperands)
    .with_doubtful_models(&[&[]]);

pub(super) struct Router<E> {
    pub(super) own: E,
    /// That of an engine that has integers only by their encoding.
    info_with_integers: Option<SolverInfo>,
    pub(super) helper: Option<Helper>,
    /// The helper's engine, while it is in use. The mutex only keeps a driver `Sync`.
    helping: Option<Mutex<Box<dyn Engine>>>,
    /// `None` unless integers are encoded.
    integers: Option<Box<IntegerSession>>,
}

/// Whether an engine has integers only by their encoding.
fn lacks_arithmetic(info: &SolverInfo) -> bool {
    info.features.contains(Feature::BitVectors) && !info.features.contains(Feature::Ints)
}

impl<E: Engine> Router<E> {
    pub(super) fn new(own: E, helper: Option<Helper>) -> Self {
        let mut router = Self { own, info_with_integers: None, helper, helping: None, integers: None };
        router.update_info();
        router
    }

    /// An engine may learn what it lacks from any reply.
    fn update_info(&mut self) {
        let info = self.own.info();
        let features = info.features | Feature::Ints | Feature::Nonlinear;
        let is_current = |known: &SolverInfo| known.features == features && known.version == info.version;
        if lacks_arithmetic(info) && !self.info_with_integers.as_ref().is_some_and(is_current) {
            self.info_with_integers = Some(SolverInfo { features, ..info.clone() });
        }
    }

    /// Sets the way of the formulas from the next restart, which is for `needs`.
    pub(super) fn take(&mut self, approach: Approach, needs: Needs) -> Result<()> {
        let route = approach.route;
        self.integers = None;
        self.helping = None;
        if let (Route::Helper, Some(helper)) = (route, &self.helper) {
            self.helping = Some(Mutex::new(helper.open()?));
        }
        if needs.features.contains(Feature::Ints)
            && (route == Route::Encoded || self.inspect(|engine| lacks_arithmetic(engine.info())))
        {
            let resort = match route {
                Route::Direct => Resort::Only,
                _ if approach.is_last_resort => Resort::Last,
                _ => Resort::Optional,
            };
            self.integers = Some(Box::new(IntegerSession::new(resort)));
        }
        Ok(())
    }

    pub(super) fn encodes_integers(&self) -> bool {
        self.integers.is_some()
    }

    /// The name of the helper, while it is in use.
    pub(super) fn name_of_helper(&self) -> Option<String> {
        self.helping.as_ref().map(|helper| lock(helper).info().name.clone())
    }

    /// What `look` sees in the engine that is in use.
    fn inspect<T>(&self, look: impl FnOnce(&dyn Engine) -> T) -> T {
        match &self.helping {
            Some(helper) => look(&**lock(helper)),
            None => look(&self.own),
        }
    }

    /// For the engine's own methods beside checks and for raw commands, which know nothing of the encoding.
    pub(super) fn unless_encoded(&mut self) -> Result<&mut E> {
        if self.encodes_integers() { Err(self.own.info().lack(Feature::Ints)) } else { Ok(&mut self.own) }
    }

    /// Lets `action` use the engine that is in use, with the integers if they are encoded.
    fn with_active<T>(&mut self, action: impl FnOnce(&mut dyn Engine, Option<&mut IntegerSession>) -> T) -> T {
        let engine: &mut dyn Engine = match &mut self.helping {
            Some(helper) => &mut **helper.get_mut().unwrap_or_else(PoisonError::into_inner),
            None => &mut self.own,
        };
        let outcome = action(engine, self.integers.as_deref_mut());
        self.update_info();
        outcome
    }
}

// A method that is left out here would never reach the engine.
#[deny(clippy::missing_trait_methods)]
impl<E: Engine> Engine for Router<E> {
    fn info(&self) -> &SolverInfo {
        self.info_with_integers.as_ref().unwrap_or(self.own.info())
    }

    fn abilities(&self) -> Abilities {
        match self.inspect(|engine| engine.abilities()) {
            abilities if !self.encodes_integers() => abilities,
            abilities if abilities.takes(Construct::LambdaEquations) => OF_ENCODING.taking(Construct::LambdaEquations),
            _ => OF_ENCODING,
        }
    }

    fn converts_bit_vectors(&self) -> bool {
        self.abilities().takes(Construct::BitVectorConversions)
    }

    /// With encoded integers the engine starts at the first check, when it is known what their encoding needs.
    fn restart(&mut self, needs: Needs) -> Result<()> {
        self.with_active(|engine, integers| if integers.is_some() { Ok(()) } else { engine.restart(needs) })
    }

    fn serves(&self, needs: Needs) -> bool {
        if self.encodes_integers() {
            return needs.purpose == Purpose::Checks;
        }
        let has_integers = needs.features.contains(Feature::Ints);
        self.inspect(|engine| !(has_integers && lacks_arithmetic(engine.info())) && engine.serves(needs))
    }

    fn push(&mut self, budget: &Budget) -> Result<()> {
        self.with_active(|engine, integers| {
            integers.map_or_else(|| engine.push(budget), |integers| integers.push(budget))
        })
    }

    fn pop(&mut self) -> Result<()> {
        self.with_active(|engine, integers| integers.map_or_else(|| engine.pop(), IntegerSession::pop))
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.with_active(|engine, integers| match integers {
            Some(integers) => {
                integers.assert(formula);
                Ok(())
            }
            None => engine.assert(formula),
        })
    }

    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        self.with_active(|engine, integers| match integers {
            Some(integers) => integers.check(engine, literals, budget),
            None => engine.check(literals, budget),
        })
    }

    fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Value>>> {
        self.with_active(|engine, integers| match integers {
            Some(integers) => integers.values(engine, terms, budget),
            None => engine.values(terms, budget),
        })
    }

    fn interpretations(&mut self, functions: &[Function], budget: &Budget) -> Result<Vec<Option<Interpretation>>> {
        self.with_active(|engine, integers| match integers {
            Some(integers) => integers.interpretations(engine, functions, budget),
            None => engine.interpretations(functions, budget),
        })
    }

    fn core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>> {
        self.with_active(|engine, integers| {
            integers.map_or_else(|| engine.core(literals, budget), |integers| Ok(integers.core()))
        })
    }

    fn counters(&mut self, budget: &Budget) -> Result<BTreeMap<String, Counter>> {
        self.with_active(|engine, integers| match integers {
            Some(integers) if !integers.has_started_engine() => Ok(BTreeMap::new()),
            _ => engine.counters(budget),
        })
    }

    fn grant_wishes(&mut self, soft_constraints: &[SoftConstraint], budget: &Budget) -> Result<BigInt> {
        self.unless_encoded()?.grant_wishes(soft_constraints, budget)
    }

    fn eliminate(&mut self, formula: &Term, budget: &Budget) -> Result<Option<Term>> {
        self.unless_encoded()?.eliminate(formula, budget)
    }

    fn interpolate(&mut self, first: &Term, second: &Term, budget: &Budget) -> Result<Option<Term>> {
        self.unless_encoded()?.interpolate(first, second, budget)
    }

    fn proof(&mut self, budget: &Budget) -> Result<UncheckedProof> {
        self.unless_encoded()?.proof(budget)
    }

    fn try_setting(&mut self, setting: &Setting, budget: &Budget) -> Result<()> {
        self.own.try_setting(setting, budget)
    }

    fn reconfigure(&mut self, config: &Config) -> Result<()> {
        self.own.reconfigure(config)
    }

    fn has_adapted(&mut self) -> bool {
        self.with_active(|engine, _| engine.has_adapted())
    }
}

impl<E: fmt::Debug> fmt::Debug for Router<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("own", &self.own).field("helper", &self.helper).finish_non_exhaustive()
    }
}
