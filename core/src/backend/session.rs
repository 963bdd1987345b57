//! What an engine has been told since its last restart.

use super::lower::Lowering;
use super::{Engine, Ledger, Mirror, Step, Watch};
use crate::collections::ScopedMap;
use crate::{Bool, Error, Expr, Op, Result, Sort, Term, UnknownReason, Verdict};

#[derive(Debug, Default)]
pub(super) struct Session {
    mirror: Mirror,
    lowering: Lowering,
    /// Variables that imply the assumptions that are no literals.
    proxies: ScopedMap<Term, Term>,
    /// The literals of the engine's last check, while it has that check's model or core.
    pub(super) literals: Option<Vec<Term>>,
    pub(super) formulas_sent: usize,
}

impl Session {
    pub(super) fn catch_up(&mut self, engine: &mut impl Engine, ledger: &Ledger, watch: &Watch) -> Result<()> {
        while let Some(step) = self.mirror.next(ledger) {
            self.literals = None;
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
        let mut equations = Vec::new();
        let lowered = self.lowering.lower(formula, engine.converts_bit_vectors(), &mut equations).checked()?;
        equations.iter().chain([&lowered]).try_for_each(|formula| engine.assert(formula))
    }

    /// An unknown after which the engine cannot go on, as at a deadline, is [`Error::Inconclusive`].
    pub(super) fn check(&mut self, engine: &mut impl Engine, assumptions: &[Bool], watch: &Watch) -> Result<Verdict> {
        let literals = assumptions.iter().map(|assumption| self.literal(engine, assumption.term()));
        let literals: Vec<Term> = literals.collect::<Result<_>>()?;
        let verdict = engine.check(&literals, watch)?;
        if let Verdict::Unknown(reason) = &verdict {
            watch.proceed()?;
            if !matches!(reason, UnknownReason::Incomplete(_)) {
                return Err(Error::Inconclusive(reason.clone()));
            }
        }
        self.literals = Some(literals);
        Ok(verdict)
    }

    fn literal(&mut self, engine: &mut impl Engine, assumption: &Term) -> Result<Term> {
        if assumption.operands_of(&Op::Not).map_or(assumption, |inner| &inner[0]).is_variable() {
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
