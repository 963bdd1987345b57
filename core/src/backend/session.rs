//! What an engine has been told since its last restart.

use super::approach::{Layout, Problem};
use super::assertion_stack::AssertionStack;
use super::engine::Engine;
use super::proxies::Proxies;
use super::stack_cursor::{StackCursor, Step};
use crate::collections::ScopeChange;
use crate::encode::{Construct, Encoding, Lowering, Needs, has_same_passes};
use crate::solver::SoftConstraint;
use crate::term::Flags;
use crate::time::Budget;
use crate::{BigInt, Bool, Error, Expr, Feature, Op, Result, Sort, Term, UnknownReason, Verdict};

#[derive(Debug)]
pub(super) struct Session {
    cursor: StackCursor,
    /// What it was started for.
    needs: Needs,
    pub(super) lowering: Lowering,
    proxies: Proxies,
    /// How many of the outermost scopes the engine was not told of.
    hidden_scopes: usize,
    /// The engine has had a scope or a check.
    pub(super) is_incremental: bool,
    /// The literals of the engine's last check, while it has that check's model or core.
    pub(super) answered_literals: Option<Vec<Term>>,
    pub(super) formulas_sent: usize,
}

impl Session {
    /// Restarts `engine`.
    pub(super) fn start(engine: &mut dyn Engine, needs: Needs, encoding: Encoding) -> Result<Self> {
        engine.restart(needs)?;
        Ok(Self {
            cursor: StackCursor::default(),
            needs,
            lowering: Lowering::new(engine.abilities(), needs, encoding),
            proxies: Proxies::default(),
            hidden_scopes: 0,
            is_incremental: false,
            answered_literals: None,
            formulas_sent: 0,
        })
    }

    /// Sets how a new session passes on the scopes that `stack` has now.
    pub(super) fn lay_out(
        &mut self,
        engine: &mut dyn Engine,
        layout: Layout,
        stack: &AssertionStack,
        budget: &Budget,
    ) -> Result<()> {
        match layout {
            Layout::AsGiven => {}
            Layout::Flat => self.hidden_scopes = stack.depth(),
            Layout::Enclosed => self.push(engine, budget)?,
        }
        Ok(())
    }

    /// False once a scope is closed that the engine cannot pop.
    pub(super) fn can_follow(&self, stack: &AssertionStack) -> bool {
        self.cursor.keeps_scopes(self.hidden_scopes, stack)
    }

    pub(super) fn serves(&self, engine: &dyn Engine, needs: Needs) -> bool {
        engine.serves(needs) && has_same_passes(self.needs, needs)
    }

    pub(super) fn catch_up(&mut self, engine: &mut dyn Engine, problem: Problem<'_>, budget: &Budget) -> Result<()> {
        let mut has_pushed = false;
        while let Some(step) = self.cursor.next(problem.stack) {
            self.answered_literals = None;
            match step {
                Step::Push if self.cursor.depth() <= self.hidden_scopes => {}
                Step::Push => {
                    if !has_pushed {
                        self.restore_proxies(engine, problem.assumptions, budget)?;
                        has_pushed = true;
                    }
                    self.push(engine, budget)?;
                }
                Step::Pop => {
                    self.lowering.follow(ScopeChange::Pop);
                    self.proxies.follow(ScopeChange::Pop);
                    engine.pop()?;
                }
                Step::Assert(formula) => self.assert(engine, formula.term(), budget)?,
                Step::Reset => unreachable!("a reset ends the session"),
            }
            budget.proceed()?;
        }
        Ok(())
    }

    fn push(&mut self, engine: &mut dyn Engine, budget: &Budget) -> Result<()> {
        self.is_incremental = true;
        self.lowering.follow(ScopeChange::Push);
        self.proxies.follow(ScopeChange::Push);
        engine.push(budget)
    }

    /// An assumption that has outlived one scope will likely outlive the next, so its proxy is made
    /// outside that. A proxy restricts nothing unless it is assumed.
    fn restore_proxies(&mut self, engine: &mut dyn Engine, assumptions: &[Bool], budget: &Budget) -> Result<()> {
        for assumption in assumptions {
            if self.proxies.has_lost(assumption.term()) {
                self.literal_for(engine, assumption.term(), budget)?;
            }
        }
        Ok(())
    }

    pub(super) fn assert(&mut self, engine: &mut dyn Engine, formula: &Term, budget: &Budget) -> Result<()> {
        if formula.as_bool() == Some(true) {
            return Ok(());
        }
        self.formulas_sent += 1;
        for lowered in self.lowering.assertion(formula, budget)? {
            if lowered.has(Flags::BINDER)
                && !engine.info().features.contains(Feature::Quantifiers)
                && !engine.abilities().takes(Construct::LambdaEquations)
            {
                return Err(Error::unsupported(&engine.info().name, "quantifiers, which this use of a lambda needs"));
            }
            budget.proceed()?;
            engine.assert(&lowered)?;
        }
        Ok(())
    }

    /// An unknown after which the engine cannot go on, as at a deadline, is [`Error::Inconclusive`].
    pub(super) fn check(&mut self, engine: &mut dyn Engine, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let mut literals = Vec::with_capacity(assumptions.len());
        for assumption in assumptions {
            literals.push(self.literal_for(engine, assumption.term(), budget)?);
        }
        self.is_incremental = true;
        let verdict = engine.check(&literals, budget)?;
        if let Verdict::Unknown(reason) = &verdict {
            budget.proceed()?;
            if !matches!(reason, UnknownReason::Incomplete(_)) {
                return Err(Error::Inconclusive(reason.clone()));
            }
        }
        self.answered_literals = Some(literals);
        Ok(verdict)
    }

    pub(super) fn solve_max_sat(
        &mut self,
        engine: &mut dyn Engine,
        soft_constraints: &[SoftConstraint],
        budget: &Budget,
    ) -> Result<BigInt> {
        let mut literals = Vec::with_capacity(soft_constraints.len());
        for soft in soft_constraints {
            let formula = Bool::wrap(self.literal_for(engine, soft.formula.term(), budget)?);
            literals.push(SoftConstraint { formula, weight: soft.weight.clone() });
        }
        let unmet_weight = engine.grant_wishes(&literals, budget)?;
        self.answered_literals = Some(Vec::new());
        Ok(unmet_weight)
    }

    fn literal_for(&mut self, engine: &mut dyn Engine, assumption: &Term, budget: &Budget) -> Result<Term> {
        if let Some(literal) = self.proxies.literal_for(assumption) {
            return Ok(literal.clone());
        }
        let proxy = Term::helper(Sort::Bool);
        self.assert(engine, &Term::binary(Op::Implies, proxy.clone(), assumption.clone()), budget)?;
        self.proxies.insert(assumption, proxy.clone());
        Ok(proxy)
    }
}
