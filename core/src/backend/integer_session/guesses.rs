//! Checks within windows, of which those that are guessed grow.

use std::time::{Duration, Instant};

use super::encoded::EncodedFormulas;
use super::{IntegerSession, giving_up};
use crate::backend::engine::Engine;
use crate::encode::integers::{Encoder, Guarded, Sources, Standing};
use crate::time::Budget;
use crate::{Error, Result, Term};

/// How long models are sought within guessed bounds.
const PATIENCE: Duration = Duration::from_secs(3);

/// A problem that takes long even without its unbounded integers gets this many times as long with them.
const PATIENCE_PER_REST: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Guesses {
    Kept,
    /// Whatever depends on one may have any value, so only an unsat counts.
    Lifted,
}

/// What a check within some windows has found.
enum Round {
    Sat,
    /// With the positions of the literals in the core, and the guesses in it.
    Unsat(Vec<usize>, Vec<Guarded>),
}

impl Round {
    fn core(self) -> Option<Vec<usize>> {
        match self {
            Self::Sat => None,
            Self::Unsat(core, _) => Some(core),
        }
    }
}

impl IntegerSession {
    pub(super) fn sources<'a>(&'a self, budget: &'a Budget) -> Sources<'a> {
        Sources { ranges: &self.ranges, formulas: self.given.formulas(), budget }
    }

    pub(super) fn guesses(&self) -> Vec<Guarded> {
        self.encoder.guarded().filter(|each| each.standing(&self.ranges) != Standing::Justified).cloned().collect()
    }

    /// Widens the guesses until there is a model, or a core that needs none of them. `None` if there is a model.
    pub(super) fn search(
        &mut self,
        engine: &mut dyn Engine,
        literals: &[Term],
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>> {
        let mut suspects = self.guesses();
        if suspects.is_empty() {
            return Ok(self.check_within_windows(engine, literals, Guesses::Kept, budget)?.core());
        }
        let mut patience = budget.slice(Some(PATIENCE));
        let mut has_tried_without = false;
        loop {
            let round = self
                .encode(engine.info(), budget)
                .and_then(|()| self.check_within_windows(engine, literals, Guesses::Kept, &patience));
            let is_refuted = match round {
                Ok(Round::Unsat(mut core, guesses)) if !guesses.is_empty() => {
                    if let Some(premises) = self.encoder.proof_of_width(self.sources(budget))? {
                        core.extend(premises);
                        return Ok(Some(core));
                    }
                    suspects = guesses;
                    true
                }
                Ok(round) => return Ok(round.core()),
                Err(Error::Inconclusive(_)) if budget.proceed().is_ok() && has_tried_without => break,
                Err(Error::Inconclusive(_)) if budget.proceed().is_ok() && patience.proceed().is_err() => false,
                Err(error) => return Err(error),
            };
            if !std::mem::replace(&mut has_tried_without, true) {
                let (start, left) = (Instant::now(), patience.remaining().unwrap_or_default());
                if let Round::Unsat(core, _) = self.check_within_windows(engine, literals, Guesses::Lifted, budget)? {
                    return Ok(Some(core));
                }
                let earned = start.elapsed() * PATIENCE_PER_REST;
                if !is_refuted && earned < PATIENCE {
                    break;
                }
                patience = budget.slice(Some(left.max(earned)));
            }
            if is_refuted && !self.widen(budget)? {
                break;
            }
        }
        Err(self.lack_of_bound(&suspects))
    }

    /// Starts over with wider guesses, and tells whether there are any.
    pub(super) fn widen(&mut self, budget: &Budget) -> Result<bool> {
        let sources = Sources { ranges: &self.ranges, formulas: self.given.formulas(), budget };
        let has_widened = self.encoder.widen(sources)?;
        if has_widened {
            self.encoding = EncodedFormulas::default();
        }
        Ok(has_widened)
    }

    pub(super) fn lack_of_bound(&self, suspects: &[Guarded]) -> Error {
        let suspect = suspects.iter().find(|each| each.term.is_variable()).or(suspects.first());
        let lack = suspect.map_or("an integer has no bounds".into(), |suspect| suspect.describe(&self.ranges));
        giving_up(format!(
            "{lack}, and no model was found within the bounds that were guessed; bound it, or install a solver that has \
             arithmetic, as with `pip install z3-solver`"
        ))
    }

    fn check_within_windows(
        &mut self,
        engine: &mut dyn Engine,
        literals: &[Term],
        treatment: Guesses,
        budget: &Budget,
    ) -> Result<Round> {
        let is_justified = |each: &&Guarded| each.standing(&self.ranges) == Standing::Justified;
        let (justified, guesses): (Vec<&Guarded>, Vec<&Guarded>) = self.encoder.guarded().partition(is_justified);
        let of_guess =
            |each: &&Guarded| if treatment == Guesses::Kept { each.guard.clone() } else { each.guard.negated() };
        let guards = justified.iter().map(|each| each.guard.clone()).chain(guesses.iter().map(of_guess));
        // Any part of the problem is as symmetric as the whole, so no core needs this.
        let symmetry_guard = self.symmetry_guards.last().filter(|_| self.is_symmetric);
        let assumed: Vec<Term> = guards.chain(literals.iter().chain(symmetry_guard).cloned()).collect();
        let Some(core) = self.encoding.core_under(engine, &assumed, budget)? else { return Ok(Round::Sat) };
        let mut is_in_core = core.into_iter().chain(std::iter::repeat(true));
        let justified: Vec<&Guarded> = justified.into_iter().filter(|_| is_in_core.next() == Some(true)).collect();
        let guesses = guesses.into_iter().filter(|_| is_in_core.next() == Some(true)).cloned().collect();
        let mut positions: Vec<usize> = (0..literals.len()).filter(|_| is_in_core.next() == Some(true)).collect();
        positions.extend(Encoder::assumptions_behind(&justified, &self.ranges));
        Ok(Round::Unsat(positions, guesses))
    }
}
