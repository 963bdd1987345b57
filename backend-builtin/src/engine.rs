//! The built-in solver as an engine.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use satisfiability_core::backend::native::{Assignment, Library};
use satisfiability_core::backend::{Abilities, Budget, Construct, Engine, Needs};
use satisfiability_core::{
    Config, Counter, Error, Feature, Function, Interpretation, Misuse, Result, SolverInfo, Term, Value, Verdict,
};

use crate::effort::Effort;
use crate::problem::{Answer, Problem};
use crate::sat::SatBackend;
use crate::settings::Settings;

pub(crate) const THEORIES: [Feature; 7] = [
    Feature::BitVectors,
    Feature::Uninterpreted,
    Feature::Arrays,
    Feature::MixedArrays,
    Feature::ConstantArrays,
    Feature::Datatypes,
    Feature::Lambdas,
];

pub(crate) const ABILITIES: Abilities = Abilities::NONE
    .taking(Construct::Counting)
    .taking(Construct::SharedOperands)
    .taking(Construct::ReusedVariables)
    .taking(Construct::NestedQuantifiers)
    .taking(Construct::LambdaEquations);

/// What encoding a byte anew, and what making up for a conflict that is forgotten, is taken to cost. The unit is the
/// time that a byte of a closed scope adds to one check.
const COST_OF_ENCODING: u64 = 48;
const COST_OF_A_CONFLICT: u64 = 20_000;

pub(crate) struct BuiltinEngine<S> {
    info: SolverInfo,
    settings: Settings,
    /// The formulas of each open scope, from the outermost, which is never closed.
    scopes: Vec<Vec<Term>>,
    problem: Problem,
    /// What closed scopes have cost the checks of `problem`.
    waste: u64,
    /// What was done for the problems before this one.
    earlier_effort: Effort,
    answer: Option<Answer>,
    sat_solver: PhantomData<S>,
}

pub(crate) fn info_of(settings: Settings) -> SolverInfo {
    let mut info = SolverInfo::new(settings.solver_name, env!("CARGO_PKG_VERSION"));
    info.features = THEORIES.into_iter().collect();
    info.can_interrupt = true;
    info.alternative = Some(settings.advice.into());
    info
}

pub(crate) fn new_problem<S: SatBackend>(settings: Settings) -> Problem {
    Problem::new(settings, |settings| Box::new(S::start(settings)))
}

impl<S: SatBackend> BuiltinEngine<S> {
    /// The gates of a closed scope stay in the SAT solver, and slow each check down. Once that has cost as much as
    /// a new start would, there is one.
    fn collect_garbage(&mut self) {
        let dead_bytes = self.problem.dead_bytes();
        self.waste += dead_bytes;
        let effort = self.problem.effort();
        let live_bytes = self.problem.encoded_bytes() - dead_bytes;
        let cost_of_starting_over = COST_OF_ENCODING * live_bytes + COST_OF_A_CONFLICT * effort.search.conflicts;
        let is_short_of_memory = dead_bytes > self.settings.memory_bytes / 8;
        if self.waste > cost_of_starting_over || is_short_of_memory || self.problem.is_tainted() {
            self.start_over();
        }
    }

    fn start_over(&mut self) {
        self.earlier_effort += self.problem.effort();
        self.problem = new_problem::<S>(self.settings);
        self.waste = 0;
    }

    fn model(&self) -> Result<&Assignment> {
        match &self.answer {
            Some(Answer::Sat(model)) => Ok(model),
            _ => Err(Misuse::NoModel.into()),
        }
    }
}

impl<S: SatBackend> Library for BuiltinEngine<S> {
    fn open(config: &Config) -> Result<Self> {
        let settings = Settings::read(S::BACKEND_NAME, config)?;
        Ok(Self {
            info: info_of(settings),
            settings,
            scopes: vec![Vec::new()],
            problem: new_problem::<S>(settings),
            waste: 0,
            earlier_effort: Effort::default(),
            answer: None,
            sat_solver: PhantomData,
        })
    }

    /// Nothing here recurses on terms, so any stack will do.
    fn free_stack() -> Option<usize> {
        Some(usize::MAX)
    }
}

impl<S: SatBackend> Engine for BuiltinEngine<S> {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        ABILITIES
    }

    fn restart(&mut self, _: Needs) -> Result<()> {
        Ok(())
    }

    fn serves(&self, _: Needs) -> bool {
        true
    }

    fn push(&mut self, _: &Budget) -> Result<()> {
        self.scopes.push(Vec::new());
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        if self.scopes.len() == 1 {
            return Err(Misuse::EmptyStack.into());
        }
        self.scopes.pop();
        self.problem.keep_scopes(self.scopes.len());
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.scopes.last_mut().expect("the outermost scope is never closed").push(formula.clone());
        Ok(())
    }

    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        self.answer = None;
        self.collect_garbage();
        let limits = self.settings.limits(budget);
        let answer = loop {
            match self.problem.check(&self.scopes, literals, &limits)? {
                Some(answer) => break answer,
                None => self.start_over(),
            }
        };
        Ok(match self.answer.insert(answer) {
            Answer::Sat(_) => Verdict::Sat,
            Answer::Unsat(_) => Verdict::Unsat,
        })
    }

    fn values(&mut self, terms: &[Term], _: &Budget) -> Result<Vec<Option<Value>>> {
        Ok(self.model()?.values(terms))
    }

    fn interpretations(&mut self, functions: &[Function], _: &Budget) -> Result<Vec<Option<Interpretation>>> {
        let model = self.model()?;
        Ok(functions.iter().map(|function| Some(model.interpretation(function))).collect())
    }

    fn core(&mut self, _: &[Term], _: &Budget) -> Result<Vec<bool>> {
        match &self.answer {
            Some(Answer::Unsat(core)) => Ok(core.clone()),
            _ => Err(Error::from(Misuse::NoCore)),
        }
    }

    fn counters(&mut self, _: &Budget) -> Result<BTreeMap<String, Counter>> {
        let mut effort = self.earlier_effort;
        effort += self.problem.effort();
        Ok(effort.counts().into_iter().map(|(name, count)| (name.into(), Counter::Count(count))).collect())
    }
}
