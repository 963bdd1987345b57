//! What an engine has been told since its last restart.

use super::engine::Engine;
use super::ledger::Ledger;
use super::lower::Lowering;
use super::mirror::{Mirror, Step};
use super::needs::Needs;
use super::watch::Watch;
use crate::collections::ScopedMap;
use crate::{Bool, Error, Expr, Op, Result, Sort, Term, UnknownReason, Verdict};

#[derive(Debug)]
pub(super) struct Session {
    mirror: Mirror,
    lowering: Lowering,
    /// Variables that imply the assumptions that are no literals.
    proxies: ScopedMap<Term, Term>,
    /// The literals of the engine's last check, while it has that check's model or core.
    answered_literals: Option<Vec<Term>>,
    formulas_sent: usize,
}

impl Session {
    /// Restarts `engine`.
    pub(super) fn start(engine: &mut impl Engine, needs: Needs) -> Result<Self> {
        engine.restart(needs)?;
        Ok(Self {
            mirror: Mirror::default(),
            lowering: Lowering::new(
                engine.abilities(),
                if engine.abilities().takes(super::Construct::Counting) {
                    super::lower::Encoding::Operators
                } else {
                    super::lower::Encoding::Circuits
                },
            ),
            proxies: ScopedMap::default(),
            answered_literals: None,
            formulas_sent: 0,
        })
    }

    pub(super) fn lowering(&self) -> &Lowering {
        &self.lowering
    }

    pub(super) fn answered_literals(&self) -> Option<&[Term]> {
        self.answered_literals.as_deref()
    }

    pub(super) fn formulas_sent(&self) -> usize {
        self.formulas_sent
    }

    pub(super) fn catch_up(&mut self, engine: &mut impl Engine, ledger: &Ledger, watch: &Watch) -> Result<()> {
        while let Some(step) = self.mirror.next(ledger) {
            self.answered_literals = None;
            match step {
                Step::Push => {
                    self.lowering.push();
                    self.proxies.push();
                    engine.push(watch)?;
                }
                Step::Pop => {
                    self.lowering.pop();
                    self.proxies.pop();
                    engine.pop()?;
                }
                Step::Assert(formula) => self.assert(engine, formula.term())?,
                Step::Reset => unreachable!("a reset ends the session"),
            }
            watch.proceed()?;
        }
        Ok(())
    }

    pub(super) fn assert(&mut self, engine: &mut impl Engine, formula: &Term) -> Result<()> {
        if formula.as_bool() == Some(true) {
            return Ok(());
        }
        self.formulas_sent += 1;
        for lowered in self.lowering.assertion(formula)? {
            engine.assert(&lowered)?;
        }
        Ok(())
    }

    /// An unknown after which the engine cannot go on, as at a deadline, is [`Error::Inconclusive`].
    pub(super) fn check(&mut self, engine: &mut impl Engine, assumptions: &[Bool], watch: &Watch) -> Result<Verdict> {
        let mut literals = Vec::with_capacity(assumptions.len());
        for assumption in assumptions {
            literals.push(self.literal_for(engine, assumption.term())?);
        }
        let verdict = engine.check(&literals, watch)?;
        if let Verdict::Unknown(reason) = &verdict {
            watch.proceed()?;
            if !matches!(reason, UnknownReason::Incomplete(_)) {
                return Err(Error::Inconclusive(reason.clone()));
            }
        }
        self.answered_literals = Some(literals);
        Ok(verdict)
    }

    fn literal_for(&mut self, engine: &mut impl Engine, assumption: &Term) -> Result<Term> {
        if is_literal(assumption) {
            return Ok(assumption.clone());
        }
        if let Some(proxy) = self.proxies.get(assumption) {
            return Ok(proxy.clone());
        }
        let proxy = Term::helper(Sort::Bool);
        self.assert(engine, &Term::binary(Op::Implies, proxy.clone(), assumption.clone()))?;
        self.proxies.insert(assumption.clone(), proxy.clone());
        Ok(proxy)
    }
}

fn is_literal(formula: &Term) -> bool {
    match formula.operands_of(&Op::Not) {
        Some([negated]) => negated.is_variable(),
        _ => formula.is_variable(),
    }
}
