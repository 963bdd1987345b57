//! Encodes a whole problem at once, with no check and so with no guess that a check would have to correct.

use super::{IntegerSession, Resort};
use crate::backend::finite::{Integers, Lowered};
use crate::encode::integers::Standing;
use crate::time::Budget;
use crate::{Error, Expr, Op, Result, SolverInfo, Sort, Term};

impl IntegerSession {
    /// `formulas` without integers, for the solver that has `info`.
    pub(in crate::backend) fn encode_whole(
        formulas: &[Term],
        integers: Integers,
        info: &SolverInfo,
        budget: &Budget,
    ) -> Result<Lowered> {
        let mut session = Self::new(Resort::Only);
        formulas.iter().for_each(|formula| session.assert(formula));
        session.take_in_new_formulas(budget)?;
        let mut integer_bits = Vec::new();
        match integers {
            Integers::Exact => integer_bits = session.name_bits(formulas, budget)?,
            Integers::Relaxed | Integers::Widened => session.break_symmetries(&[], budget)?,
        }
        session.ranges.assume(&[], budget)?;
        if session.ranges.conflict().is_some() {
            return Ok(Lowered { formulas: vec![false.into()], ..Lowered::default() });
        }
        session.encode(info, budget)?;
        match (integers, session.guesses().first()) {
            (Integers::Widened, Some(_)) => session.widen_enough(info, budget)?,
            (Integers::Exact, Some(guess)) => {
                return Err(Error::Invalid(format!("the problem is not finite: {}", guess.describe(&session.ranges))));
            }
            _ => {}
        }
        let mut lowered = Lowered { integer_bits, ..Lowered::default() };
        lowered.formulas.extend(session.encoding.stack.formulas().iter().map(|formula| formula.term().clone()));
        for each in session.encoder.guarded() {
            let is_lifted = integers == Integers::Relaxed && each.standing(&session.ranges) != Standing::Justified;
            lowered.formulas.push(if is_lifted { each.guard.negated() } else { each.guard.clone() });
            lowered.is_relaxed |= is_lifted;
        }
        lowered.formulas.extend(session.symmetry_guards);
        Ok(lowered)
    }

    /// Gives each integer variable of `formulas` that has bounds a bit-vector variable with the same value.
    fn name_bits(&mut self, formulas: &[Term], budget: &Budget) -> Result<Vec<(Term, Term)>> {
        self.ranges.assume(&[], budget)?;
        let (mut named, mut equations) = (Vec::new(), Vec::new());
        for variable in Term::build(Op::And, formulas.to_vec()).free_variables() {
            if *variable.sort() == Sort::Int
                && let Some(width) = self.ranges.signed_width_of(&variable)
            {
                let bits = Term::unary(Op::IntToBv(width), variable.clone()).named_in(&mut equations);
                named.push((variable, bits));
            }
        }
        self.record(&equations, budget)?;
        Ok(named)
    }

    /// Widens the guesses until they miss no model.
    fn widen_enough(&mut self, info: &SolverInfo, budget: &Budget) -> Result<()> {
        while self.encoder.proof_of_width(self.sources(budget))?.is_none() {
            if self.encoder.sufficient_bits(self.sources(budget))?.is_none() || !self.widen(budget)? {
                return Err(self.lack_of_bound(&self.guesses()));
            }
            self.encode(info, budget)?;
        }
        Ok(())
    }
}
