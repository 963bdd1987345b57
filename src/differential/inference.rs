//! Has every member answer a query, and another one verify each answer.

use std::time::{Duration, Instant};

use super::finding::{Finding, has_flaw, says_sat, says_unsat};
use super::panel::Panel;
use crate::backend::Budget;
use crate::backend::scheduling::{TurnEnd, take_turns};
use crate::team::{Member, Report};
use crate::{Bool, Error, Fault, Opinion, Query, SolverExt, UnknownReason, Verification};

/// The time that each member gets to verify an answer. One is often stuck where another is quick, so they take turns.
/// There is only one more round, since some answers are beyond them all.
const FIRST_TURN: Duration = Duration::from_secs(1);
const GROWTH: u32 = 10;

/// What the members made of a query. One that gave formulas says sat, and one that says there are none says unsat.
pub(super) struct Inference {
    pub(super) finding: Finding,
    /// The first answer that was verified, or else the first.
    pub(super) formulas: Option<Vec<Bool>>,
}

impl Panel<'_> {
    pub(super) fn infer(&mut self, query: &Query, budget: &Budget) -> Inference {
        let (mut opinions, answers): (Vec<Opinion>, Vec<Option<Vec<Bool>>>) = self
            .in_parallel(budget, |member, budget| consult(member, query, budget), |opinion| (opinion, None))
            .into_iter()
            .unzip();
        let mut verified = None;
        for (position, (opinion, answer)) in opinions.iter_mut().zip(&answers).enumerate() {
            let Some(formulas) = answer else { continue };
            opinion.verification = self.verify(position, query, formulas, budget);
            match &opinion.verification {
                Some(Verification::Holds) => verified = verified.or(answer.clone()),
                Some(Verification::Fails(flaw)) => opinion.is_refuted = flaw.is_certain,
                _ => {}
            }
        }
        let fault = if opinions.iter().any(has_flaw) {
            Some(Fault::InvalidFormula)
        } else if opinions.iter().any(says_sat) && opinions.iter().any(says_unsat) {
            Some(Fault::Verdicts)
        } else {
            opinions.iter().any(Opinion::is_crash).then_some(Fault::Crash)
        };
        let formulas = verified.or(answers.into_iter().flatten().next());
        Inference { finding: Finding { opinions, fault, ..Finding::default() }, formulas }
    }

    /// Has the members after `claimant` verify its `formulas`, until one can tell. It comes last itself.
    fn verify(&mut self, claimant: usize, query: &Query, formulas: &[Bool], budget: &Budget) -> Option<Verification> {
        let count = self.members.len();
        // Which answer is given depends on which is verified, and must then not depend on the clock.
        let is_repeatable = self.members.iter().all(|member| member.info().is_repeatable);
        budget.proceed().ok()?;
        let verifiers = (1..=count).map(|step| (claimant + step) % count);
        let verification = take_turns(verifiers, GROWTH, budget, |position, turn| {
            let slice = budget.slice((!is_repeatable).then(|| turn.length(FIRST_TURN)));
            match self.members[position].ask(&slice, |solver| solver.verify(query, formulas)) {
                Ok(verification) => Ok(TurnEnd::Done(verification)),
                Err(error @ Error::Inconclusive(UnknownReason::Interrupted)) => Err(error),
                Err(_) if turn.scale == 1 && !is_repeatable => Ok(TurnEnd::OutOfTime),
                Err(_) => Ok(TurnEnd::GaveUp),
            }
        });
        verification.ok()?
    }
}

fn consult(member: &mut Member, query: &Query, budget: &Budget) -> (Opinion, Option<Vec<Bool>>) {
    let start = Instant::now();
    let Report { outcome, formulas } = member.infer(query, budget);
    let mut opinion = Opinion::new(member.info().clone(), outcome);
    opinion.time = start.elapsed();
    (opinion, formulas)
}
