//! An engine whose checks do what a test tells them to, for faults that no solver shows on demand. It gives
//! each variable its default.

use satisfiability::backend::{Abilities, Engine, Needs, Watch};
use satisfiability::prelude::*;
use satisfiability::{Function, Interpretation, Result, SolverInfo, Value};

type Check = dyn FnMut(&Watch) -> Result<Verdict> + Send;

pub struct Scripted {
    pub info: SolverInfo,
    abilities: Abilities,
    check: Box<Check>,
    /// What it gives as its own interpolant or elimination.
    pub own_formula: Option<Term>,
    /// What it was given since its last restart.
    pub assertions: Vec<Term>,
    /// It leaves out the values beyond so many.
    pub most_values: usize,
}

impl Scripted {
    pub fn new(abilities: Abilities, check: impl FnMut(&Watch) -> Result<Verdict> + Send + 'static) -> Self {
        let mut info = SolverInfo::new("scripted", "");
        info.can_interrupt = true;
        Self {
            info,
            abilities,
            check: Box::new(check),
            own_formula: None,
            assertions: Vec::new(),
            most_values: usize::MAX,
        }
    }
}

impl Engine for Scripted {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        self.abilities
    }

    fn restart(&mut self, _: Needs) -> Result<()> {
        self.assertions.clear();
        Ok(())
    }

    fn serves(&self, _: Needs) -> bool {
        true
    }

    fn push(&mut self, _: &Watch) -> Result<()> {
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.assertions.push(formula.clone());
        Ok(())
    }

    fn check(&mut self, _: &[Term], watch: &Watch) -> Result<Verdict> {
        (self.check)(watch)
    }

    fn values(&mut self, terms: &[Term], _: &Watch) -> Result<Vec<Option<Value>>> {
        Ok(terms.iter().take(self.most_values).map(|term| Model::new().eval(term).ok()).collect())
    }

    fn interpretations(&mut self, functions: &[Function], _: &Watch) -> Result<Vec<Option<Interpretation>>> {
        Ok(vec![None; functions.len()])
    }

    fn core(&mut self, literals: &[Term], _: &Watch) -> Result<Vec<bool>> {
        Ok(vec![true; literals.len()])
    }

    fn interpolate(&mut self, _: &Term, _: &Term, _: &Watch) -> Result<Option<Term>> {
        Ok(self.own_formula.clone())
    }

    fn eliminate(&mut self, _: &Term, _: &Watch) -> Result<Option<Term>> {
        Ok(self.own_formula.clone())
    }
}
