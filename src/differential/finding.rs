//! The members' answers to one check, and the fault that they show.

use super::witness::Witness;
use crate::team::best_outcome;
use crate::{Disagreement, Error, Fault, ModelCheck, Opinion, Result, UnsatCore, ValueCheck, Verdict, Verification};

#[derive(Debug, Default)]
pub(super) struct Finding {
    pub(super) opinions: Vec<Opinion>,
    pub(super) fault: Option<Fault>,
    /// For each member, its model if it said sat.
    pub(super) witnesses: Vec<Option<Witness>>,
    /// The smallest core that a member gave and a check confirmed.
    pub(super) core: Option<UnsatCore>,
}

impl Finding {
    /// The fault, if any, that `opinions` show by themselves.
    pub(super) fn among(mut opinions: Vec<Opinion>) -> Self {
        let is_proved_sat = opinions.iter().any(has_model_that_holds);
        for opinion in &mut opinions {
            opinion.is_refuted = opinion.model == Some(ModelCheck::Fails) || (is_proved_sat && says_unsat(opinion));
        }
        let fault = if opinions.iter().any(says_sat) && opinions.iter().any(says_unsat) {
            Some(Fault::Verdicts)
        } else if opinions.iter().any(|opinion| opinion.is_refuted) {
            Some(Fault::InvalidModel)
        } else if opinions.iter().any(Opinion::is_crash) {
            Some(Fault::Crash)
        } else {
            None
        };
        Self { opinions, fault, ..Self::default() }
    }

    pub(super) fn verdict(&self) -> Result<Verdict> {
        best_outcome(self.opinions.iter().map(|opinion| opinion.answer.clone()))
    }

    /// The position of the first member whose model was seen to hold, or else of the first that
    /// gave a model, or else of the first that said sat.
    pub(super) fn best_witness(&self) -> Option<usize> {
        let rank = |position: usize| {
            let witness = self.witnesses[position].as_ref()?;
            Some((!has_model_that_holds(&self.opinions[position]), witness.is_model_missing(), position))
        };
        let (_, _, position) = (0..self.witnesses.len()).filter_map(rank).min()?;
        Some(position)
    }

    /// The positions of the members that said unknown.
    pub(super) fn undecided(&self) -> Vec<usize> {
        let says_unknown = |position: &usize| matches!(self.opinions[*position].answer, Ok(Verdict::Unknown(_)));
        (0..self.opinions.len()).filter(says_unknown).collect()
    }
}

pub(super) fn has_flaw(opinion: &Opinion) -> bool {
    matches!(opinion.verification, Some(Verification::Fails(_)))
}

pub(super) fn says_sat(opinion: &Opinion) -> bool {
    matches!(opinion.answer, Ok(Verdict::Sat))
}

pub(super) fn says_unsat(opinion: &Opinion) -> bool {
    matches!(opinion.answer, Ok(Verdict::Unsat))
}

pub(super) fn has_model_that_holds(opinion: &Opinion) -> bool {
    opinion.model == Some(ModelCheck::Holds)
}

/// Whether `error`, from the member that gave `opinion`, is a crash.
pub(super) fn is_crash(opinion: &Opinion, error: &Error) -> bool {
    Opinion::new(opinion.solver.clone(), Err(error.clone())).is_crash()
}

/// Whether some member that was at fault in `original` is so again, or the same two still disagree.
pub(super) fn is_same_fault(original: &Disagreement, fault: Fault, opinions: &[Opinion]) -> bool {
    let again = |test: fn(&Opinion) -> bool| {
        original.opinions.iter().zip(opinions).any(|(before, now)| test(before) && test(now))
    };
    match (original.fault, fault) {
        (Fault::Crash, _) => again(Opinion::is_crash),
        (Fault::InvalidCore, _) => fault == Fault::InvalidCore,
        (Fault::InvalidFormula, _) => again(has_flaw),
        (Fault::InvalidValues, _) => again(|opinion| matches!(opinion.values, Some(ValueCheck::Fails(_)))),
        (Fault::Verdicts, Fault::Verdicts) if again(says_sat) && again(says_unsat) => true,
        _ => again(|opinion| opinion.is_refuted) || again(|opinion| opinion.model == Some(ModelCheck::Fails)),
    }
}
