//! Asks every member for values, and has another confirm that they can hold with the assertions.

use super::finding::{is_crash, says_sat};
use super::witness::Witness;
use crate::backend::{AssertionStack, Budget};
use crate::team::Member;
use crate::{Bool, ModelCheck, Opinion, Result, Term, UnknownReason, Value, ValueCheck, Verdict, View};

/// How asking for values ended.
pub(super) enum ValuesOutcome {
    /// The answer of the member whose model is the differential's.
    Answered(Result<Vec<Value>>),
    /// A member crashed, or contradicted its own model. Its opinion tells.
    Faulty,
    /// A member that was to confirm values said unsat, or crashed.
    Doubted(DisputedValues),
}

pub(super) struct DisputedValues {
    /// The position of the member that gave the `values`.
    pub(super) claimant: usize,
    pub(super) values: Vec<Value>,
    /// The assumptions under which a check is sat if the values are right.
    pub(super) assumptions: Vec<Bool>,
    /// The position of the member that made that check, and its `answer`.
    pub(super) doubter: usize,
    pub(super) answer: Result<Verdict>,
}

/// One request for values, after a check of `stack` under `assumptions` that gave sat.
pub(super) struct Request<'a> {
    pub(super) members: &'a mut [Member],
    pub(super) stack: &'a AssertionStack,
    pub(super) assumptions: &'a [Bool],
    pub(super) opinions: &'a mut [Opinion],
    pub(super) witnesses: &'a mut [Option<Witness>],
    /// The member whose model is the differential's. It confirms nothing, so as to keep that model.
    pub(super) answerer: usize,
    /// Each question to a member has its whole timeout, and an interrupt ends them all.
    pub(super) budget: Budget,
}

enum Confirmation {
    Holds,
    Doubted { doubter: usize, answer: Result<Verdict> },
    NoAnswer,
}

impl Request<'_> {
    pub(super) fn hear(mut self, terms: &[Term]) -> ValuesOutcome {
        // Everyone is asked first, since confirming costs a member its own model.
        let answers: Vec<Option<Result<Vec<Value>>>> =
            (0..self.opinions.len()).map(|position| self.ask(position, terms)).collect();
        let is_faulty = |opinion: &Opinion| opinion.is_crash() || matches!(opinion.values, Some(ValueCheck::Fails(_)));
        if self.opinions.iter().any(is_faulty) {
            return ValuesOutcome::Faulty;
        }
        for (position, answer) in answers.iter().enumerate() {
            let Some(Ok(values)) = answer else { continue };
            if self.is_checked_already(position, terms) {
                self.opinions[position].values = Some(ValueCheck::Holds);
                continue;
            }
            let assumptions = self.claim(position, terms, values);
            self.opinions[position].values = Some(match self.confirm(position, &assumptions) {
                Confirmation::Holds => ValueCheck::Holds,
                Confirmation::NoAnswer => ValueCheck::CannotTell,
                Confirmation::Doubted { doubter, answer } => {
                    return ValuesOutcome::Doubted(DisputedValues {
                        claimant: position,
                        values: values.clone(),
                        assumptions,
                        doubter,
                        answer,
                    });
                }
            });
        }
        let own = answers.into_iter().nth(self.answerer).flatten();
        ValuesOutcome::Answered(own.unwrap_or(Err(crate::Misuse::NoModel.into())))
    }

    /// The member's values, if it has a model.
    fn ask(&mut self, position: usize, terms: &[Term]) -> Option<Result<Vec<Value>>> {
        let opinion = &mut self.opinions[position];
        opinion.values = None;
        let witness = self.witnesses[position].as_ref().filter(|witness| witness.can_be_asked && says_sat(opinion))?;
        let answer =
            self.members[position].ask(&self.budget.renewed(self.budget.timeout()), |solver| solver.values(terms));
        match &answer {
            Ok(values) if witness.contradicts_its_model(terms, values) => {
                opinion.values = Some(ValueCheck::Fails(values.clone()));
            }
            Ok(_) => {}
            Err(error) if is_crash(opinion, error) => opinion.answer = Err(error.clone()),
            Err(error) => opinion.values = Some(ValueCheck::Missing(error.clone())),
        }
        Some(answer)
    }

    /// The values of variables agree with the member's model, so they are right if that holds.
    fn is_checked_already(&self, position: usize, terms: &[Term]) -> bool {
        let is_in_model = |term: &Term| matches!(term.view(), View::Variable(_));
        self.opinions[position].model == Some(ModelCheck::Holds) && terms.iter().all(is_in_model)
    }

    /// The assumptions under which a check is sat, if all values that the member has given are right.
    fn claim(&mut self, position: usize, terms: &[Term], values: &[Value]) -> Vec<Bool> {
        let mut assumptions = self.assumptions.to_vec();
        if let Some(witness) = &mut self.witnesses[position] {
            witness.terms.extend_from_slice(terms);
            witness.values.extend_from_slice(values);
            assumptions.push(ValueCheck::formula(&witness.terms, &witness.values));
        }
        assumptions
    }

    /// Has the members after `claimant` check `assumptions`, until one answers. It comes last itself.
    fn confirm(&mut self, claimant: usize, assumptions: &[Bool]) -> Confirmation {
        let count = self.opinions.len();
        for position in (1..=count).map(|step| (claimant + step) % count).filter(|position| *position != self.answerer)
        {
            let member = &mut self.members[position];
            let Ok(steps) = member.plan(self.stack, assumptions) else { continue };
            if let Some(witness) = &mut self.witnesses[position] {
                witness.can_be_asked = false;
            }
            match member.check(&steps, assumptions, &self.budget.renewed(self.budget.timeout())) {
                Ok(Verdict::Sat) => return Confirmation::Holds,
                Ok(Verdict::Unsat) => return Confirmation::Doubted { doubter: position, answer: Ok(Verdict::Unsat) },
                Err(error) if is_crash(&self.opinions[position], &error) => {
                    return Confirmation::Doubted { doubter: position, answer: Err(error) };
                }
                Ok(Verdict::Unknown(UnknownReason::Timeout | UnknownReason::Interrupted)) => break,
                Ok(Verdict::Unknown(_)) | Err(_) => {}
            }
        }
        Confirmation::NoAnswer
    }
}
