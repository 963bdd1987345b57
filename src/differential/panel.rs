//! One check by all members, with a further one for each core that they give.

use std::collections::HashSet;
use std::time::Instant;
use std::{panic, thread};

use super::finding::{Finding, has_model_that_holds, is_crash, says_sat, says_unsat};
use super::witness::Witness;
use crate::backend::{AssertionStack, Budget};
use crate::team::Member;
use crate::{Bool, Error, Expr, FailureKind, Fault, Model, ModelCheck, Opinion, Result, Term};
use crate::{UnsatCore, and};

/// The members, at work on the assertions of one assertion stack.
pub(super) struct Panel<'a> {
    pub(super) members: &'a mut [Member],
    pub(super) stack: &'a AssertionStack,
}

pub(super) struct Examination {
    pub(super) finding: Finding,
    /// The cores that were checked in their turn.
    pub(super) checked_cores: Vec<UnsatCore>,
    /// If the check of a core showed a fault, that core. The finding is then of that check.
    pub(super) faulty_core: Option<UnsatCore>,
}

/// What one member gave for one check.
struct MemberAnswer {
    opinion: Opinion,
    /// `None` unless it said sat.
    model: Option<Result<Model>>,
    core: Option<UnsatCore>,
}

impl Panel<'_> {
    /// Passes each change on at once, so that members are tested on all of them.
    pub(super) fn follow(&mut self) {
        for member in self.members.iter_mut() {
            // One that fell behind would fail again at each change, so it waits for the check.
            if !member.is_following() && !self.stack.formulas().is_empty() {
                continue;
            }
            // A failure shows at the check.
            if let Ok(steps) = member.plan(self.stack, &[]) {
                let _ = member.follow(&steps);
            }
        }
    }

    pub(super) fn forget(&mut self) {
        for member in self.members.iter_mut() {
            member.forget();
        }
    }

    pub(super) fn opinions_on(&mut self, assumptions: &[Bool], budget: &Budget) -> Vec<Opinion> {
        self.poll(assumptions, budget).into_iter().map(|answer| answer.opinion).collect()
    }

    pub(super) fn examine(&mut self, assumptions: &[Bool], budget: &Budget) -> Examination {
        let answers = self.poll(assumptions, budget);
        let mut finding = finding_of(&answers);
        let mut checked_cores = Vec::new();
        let assumed = terms_of(assumptions);
        // Sets of assumptions that all members have checked. A larger one needs no check of its own.
        let mut checked_sets = vec![assumed.clone()];
        // Those that a member has found unsat, which one may have had no time for.
        let mut confirmed_sets = checked_sets.clone();
        for (position, answer) in answers.iter().enumerate() {
            let Some(core) = &answer.core else { continue };
            if finding.fault.is_some() {
                break;
            }
            let members = terms_of(core);
            if !members.is_subset(&assumed) {
                finding.fault = Some(Fault::InvalidCore);
            } else if !checked_sets.iter().any(|checked| checked.is_subset(&members)) {
                let second_look = finding_of(&self.poll(core, budget));
                checked_cores.push(core.clone());
                if second_look.opinions.iter().any(says_unsat) {
                    confirmed_sets.push(members.clone());
                }
                checked_sets.push(members);
                if second_look.fault.is_some() {
                    return Examination { finding: second_look, checked_cores, faulty_core: Some(core.clone()) };
                }
                // Without a fault, no member says unsat if one says sat.
                if second_look.opinions.iter().any(says_sat) {
                    finding.fault = Some(Fault::InvalidCore);
                }
                finding.opinions[position].is_refuted = second_look.opinions.iter().any(has_model_that_holds);
            }
        }
        let is_confirmed = |core: &&UnsatCore| confirmed_sets.iter().any(|set| set.is_subset(&terms_of(core)));
        let cores = answers.iter().filter_map(|answer| answer.core.as_ref());
        finding.core = cores.filter(is_confirmed).min_by_key(|core| core.len()).cloned();
        Examination { finding, checked_cores, faulty_core: None }
    }

    fn poll(&mut self, assumptions: &[Bool], budget: &Budget) -> Vec<MemberAnswer> {
        let stack = self.stack;
        let unasked = |opinion| MemberAnswer { opinion, model: None, core: None };
        self.in_parallel(budget, |member, budget| consult(member, stack, assumptions, budget), unasked)
    }

    /// Has all members do `work` at once. Each gets the deadline of `budget`, and its interrupt. For one that
    /// gets no thread, the result is what `unasked` makes of the error.
    pub(super) fn in_parallel<T: Send>(
        &mut self,
        budget: &Budget,
        work: impl Fn(&mut Member, &Budget) -> T + Sync,
        unasked: fn(Opinion) -> T,
    ) -> Vec<T> {
        thread::scope(|scope| {
            let mut threads = Vec::new();
            for member in self.members.iter_mut() {
                let (work, own_budget) = (&work, budget.slice(None));
                let info = member.info().clone();
                threads.push((info, Member::thread().spawn_scoped(scope, move || work(member, &own_budget))));
            }
            let mut results = Vec::new();
            for (info, spawned) in threads {
                results.push(match spawned {
                    Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
                    Err(error) => unasked(Opinion::new(info, Err(error.into()))),
                });
            }
            results
        })
    }
}

/// Has `member` check, and fetches its model or core.
fn consult(member: &mut Member, stack: &AssertionStack, assumptions: &[Bool], budget: &Budget) -> MemberAnswer {
    let start = Instant::now();
    let verdict = member.plan(stack, assumptions).and_then(|steps| member.check(&steps, assumptions, budget));
    let mut answer = MemberAnswer { opinion: Opinion::new(member.info().clone(), verdict), model: None, core: None };
    answer.opinion.time = start.elapsed();
    // Reading the answer is not held to what the check left of its time.
    let for_reading = Budget::new(budget.timeout());
    if says_sat(&answer.opinion) {
        let model = member.ask(&for_reading, |solver| solver.model());
        match &model {
            Err(error) if is_crash(&answer.opinion, error) => answer.opinion.answer = Err(error.clone()),
            model => judge_model(&mut answer.opinion, model, &[stack.formulas(), assumptions].concat()),
        }
        answer.model = Some(model);
    } else if says_unsat(&answer.opinion) && !assumptions.is_empty() {
        match member.ask(&for_reading, |solver| solver.unsat_core()) {
            Ok(core) => answer.core = Some(core),
            Err(error) if is_crash(&answer.opinion, &error) => answer.opinion.answer = Err(error),
            Err(_) => {}
        }
    }
    answer
}

/// Notes in `opinion` whether `formulas` hold in its `model`.
fn judge_model(opinion: &mut Opinion, model: &Result<Model>, formulas: &[Bool]) {
    opinion.model = Some(match model {
        Ok(model) => match model.eval(&and(formulas)) {
            Ok(true) => ModelCheck::Holds,
            Ok(false) => {
                opinion.model_detail = model.explain_failure(formulas);
                ModelCheck::Fails
            }
            Err(_) => ModelCheck::CannotTell,
        },
        Err(Error::Solver(failure)) if failure.kind == FailureKind::InvalidModel => {
            opinion.model_detail = Some(failure.message.clone());
            ModelCheck::Fails
        }
        Err(_) => ModelCheck::CannotTell,
    });
}

fn finding_of(answers: &[MemberAnswer]) -> Finding {
    let mut finding = Finding::among(answers.iter().map(|answer| answer.opinion.clone()).collect());
    finding.witnesses = answers.iter().map(|answer| answer.model.clone().map(Witness::new)).collect();
    finding
}

fn terms_of(formulas: &[Bool]) -> HashSet<Term> {
    formulas.iter().map(|formula| formula.term().clone()).collect()
}
