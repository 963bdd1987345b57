//! An engine at work on formulas whose integers are encoded for it.

mod encoded;
mod guesses;
mod whole;

use std::sync::Arc;

use encoded::EncodedFormulas;

use super::assertion_stack::AssertionStack;
use super::engine::Engine;
use super::stack_cursor::Step;
use crate::collections::{IndexSet, ScopeChange};
use crate::encode::integers::{Encoder, Packing, Ranges, Sources, Stop, supports_of_tables, symmetry_breakers};
use crate::time::Budget;
use crate::{Bool, Error, Expr, Function, Interpretation, Op, Result, SolverInfo, Sort, Term};
use crate::{UnknownReason, Value, Verdict};

/// Fewer new formulas than this are taken for one step of many, in which encoding must be quick.
const FEWEST_IN_BULK: usize = 16;

/// Whether the engine has any other way to deal with integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Resort {
    /// It has none.
    Only,
    /// It is worth a try only for problems that are mostly finite.
    Optional,
    /// It is worth a try at the first check, whatever the bounds. After that it is optional.
    Last,
}

#[derive(Debug)]
pub(super) struct IntegerSession {
    resort: Resort,
    /// Those of the innermost scope that wait for a check or a push.
    new_formulas: Vec<Term>,
    /// The other formulas, and what follows from them.
    given: AssertionStack,
    ranges: Ranges,
    packing: Packing,
    /// What was asserted since the last check.
    added: Additions,
    /// The variables under which symmetries are broken. Only the last can count, and only until the next change.
    symmetry_guards: IndexSet<Term>,
    is_symmetric: bool,
    encoder: Encoder,
    encoding: EncodedFormulas,
    /// For each literal of the last check, whether it is in the core.
    core: Vec<bool>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Additions {
    count: usize,
    size: u64,
}

impl IntegerSession {
    pub(super) fn new(resort: Resort) -> Self {
        Self {
            resort,
            new_formulas: Vec::new(),
            given: AssertionStack::default(),
            ranges: Ranges::default(),
            packing: Packing::default(),
            added: Additions::default(),
            symmetry_guards: IndexSet::default(),
            is_symmetric: false,
            encoder: Encoder::new(),
            encoding: EncodedFormulas::default(),
            core: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, budget: &Budget) -> Result<()> {
        self.take_in_new_formulas(budget)?;
        self.given.push();
        self.packing.follow(ScopeChange::Push);
        self.ranges.push(budget)
    }

    pub(super) fn pop(&mut self) -> Result<()> {
        self.new_formulas.clear();
        self.is_symmetric = false;
        self.packing.follow(ScopeChange::Pop);
        self.ranges.pop();
        self.given.pop()
    }

    pub(super) fn assert(&mut self, formula: &Term) {
        self.new_formulas.push(formula.clone());
        self.added = Additions { count: self.added.count + 1, size: self.added.size + u64::from(formula.size()) };
        self.is_symmetric = false;
    }

    pub(super) fn has_started_engine(&self) -> bool {
        self.encoding.has_started_engine()
    }

    pub(super) fn check(&mut self, engine: &mut dyn Engine, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        let core = self.find_core(engine, literals, budget)?;
        self.added = Additions::default();
        if self.resort == Resort::Last {
            self.resort = Resort::Optional;
        }
        let Some(positions) = core else { return Ok(Verdict::Sat) };
        self.core = vec![false; literals.len()];
        for position in positions {
            self.core[position] = true;
        }
        Ok(Verdict::Unsat)
    }

    /// `None` if there is a model.
    fn find_core(&mut self, engine: &mut dyn Engine, literals: &[Term], budget: &Budget) -> Result<Option<Vec<usize>>> {
        self.take_in_new_formulas(budget)?;
        self.break_symmetries(literals, budget)?;
        self.ranges.assume(literals, budget)?;
        if let Some(core) = self.ranges.conflict() {
            return Ok(Some(core));
        }
        if self.resort == Resort::Optional && !self.ranges.is_mostly_finite() {
            return Err(giving_up("most of its integers have no bounds".into()));
        }
        if self.encoder.refit(&self.ranges) {
            self.encoding = EncodedFormulas::default();
        }
        self.encode(engine.info(), budget)?;
        self.search(engine, literals, budget)
    }

    /// Finds the ranges of the new formulas, and adds what follows from them together.
    fn take_in_new_formulas(&mut self, budget: &Budget) -> Result<()> {
        let formulas = std::mem::take(&mut self.new_formulas);
        if formulas.is_empty() {
            return Ok(());
        }
        self.record(&formulas, budget)?;
        self.ranges.assume(&[], budget)?;
        let mut consequences = self.packing.consequences(&formulas, &self.ranges, budget)?;
        consequences.extend(formulas.iter().flat_map(supports_of_tables));
        self.record(&consequences, budget)
    }

    /// That takes a look at all formulas, so it is done only if a good part of them is new.
    fn break_symmetries(&mut self, literals: &[Term], budget: &Budget) -> Result<()> {
        const PARTS: u64 = 8;
        let formulas = self.given.formulas().iter().map(Bool::term);
        let is_worth_it = self.added.count >= FEWEST_IN_BULK || !self.has_started_engine();
        if !is_worth_it || self.added.size * PARTS < formulas.clone().map(|formula| u64::from(formula.size())).sum() {
            return Ok(());
        }
        self.ranges.assume(literals, budget)?;
        let is_users =
            |formula: &&Term| formula.children().first().is_none_or(|first| !self.symmetry_guards.contains(first));
        let breakers = symmetry_breakers(formulas.filter(is_users), &self.ranges, budget)?;
        if breakers.is_empty() {
            return Ok(());
        }
        let guard = Term::helper(Sort::Bool);
        self.symmetry_guards.insert(guard.clone());
        self.is_symmetric = true;
        self.record(&[Term::binary(Op::Implies, guard, Term::build(Op::And, breakers))], budget)
    }

    fn record(&mut self, formulas: &[Term], budget: &Budget) -> Result<()> {
        for formula in formulas {
            self.ranges.assert(formula, budget)?;
            self.given.record(Bool::wrap(formula.clone()));
        }
        Ok(())
    }

    fn encode(&mut self, info: &SolverInfo, budget: &Budget) -> Result<()> {
        while let Err(stop) = self.encode_new_formulas(budget) {
            self.encoder.recover_from(stop, |lacked| info.lack(lacked))?;
            self.encoding = EncodedFormulas::default();
        }
        Ok(())
    }

    fn encode_new_formulas(&mut self, budget: &Budget) -> Result<(), Stop> {
        let sources = Sources { ranges: &self.ranges, formulas: self.given.formulas(), budget };
        let is_addition = self.encoding.has_started_engine() && self.added.count < FEWEST_IN_BULK;
        let stack = Arc::make_mut(&mut self.encoding.stack);
        while let Some(step) = self.encoding.cursor.next(&self.given) {
            match step {
                Step::Push => {
                    self.encoder.follow(ScopeChange::Push);
                    stack.push();
                }
                Step::Pop => {
                    self.encoder.follow(ScopeChange::Pop);
                    stack.pop()?;
                }
                Step::Assert(formula) => {
                    for encoded in self.encoder.assertion(formula.term(), is_addition, sources)? {
                        stack.record(Bool::wrap(encoded));
                    }
                }
                Step::Reset => unreachable!("a reset ends the session"),
            }
        }
        Ok(())
    }

    pub(super) fn core(&self) -> Vec<bool> {
        self.core.clone()
    }

    pub(super) fn values(
        &mut self,
        engine: &mut dyn Engine,
        terms: &[Term],
        budget: &Budget,
    ) -> Result<Vec<Option<Value>>> {
        let values = self.encoder.values(terms, &mut self.encoding.model(engine, budget)?)?;
        Ok(values.into_iter().map(|value| value?.to_value()).collect())
    }

    pub(super) fn interpretations(
        &mut self,
        engine: &mut dyn Engine,
        functions: &[Function],
        budget: &Budget,
    ) -> Result<Vec<Option<Interpretation>>> {
        let mut model = self.encoding.model(engine, budget)?;
        functions.iter().map(|function| self.encoder.interpretation(function, &mut model)).collect()
    }
}

fn giving_up(reason: String) -> Error {
    Error::Inconclusive(UnknownReason::Incomplete(reason))
}
