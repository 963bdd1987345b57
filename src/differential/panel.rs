//! One check by all members, and the search for a fault in their answers.

use std::collections::HashSet;
use std::thread;
use std::time::Instant;

use super::witness::Witness;
use crate::backend::{Ledger, Watch};
use crate::member::{Member, no_answer};
use crate::portfolio::STACK_BYTES;
use crate::{
    Bool, Error, Expr, FailureKind, Fault, InterruptHandle, Model, ModelCheck, Opinion, Result, Term, UnsatCore,
    Verdict, and,
};

#[derive(Debug)]
pub(super) struct Panel(pub(super) Vec<Member>);

#[derive(Debug, Default)]
pub(super) struct Finding {
    pub(super) opinions: Vec<Opinion>,
    pub(super) fault: Option<Fault>,
    /// For each member that said sat, its model.
    pub(super) witnesses: Vec<Option<Witness>>,
    /// The position of the member with the best-checked model.
    pub(super) owner: Option<usize>,
    pub(super) core: Option<UnsatCore>,
    /// The cores that were checked in their turn.
    pub(super) confirmations: Vec<UnsatCore>,
    /// The opinions and the fault are those of the last of these checks.
    pub(super) is_of_confirmation: bool,
}

struct Answer {
    opinion: Opinion,
    model: Option<Result<Model>>,
    core: Option<UnsatCore>,
}

pub(super) fn says_sat(opinion: &Opinion) -> bool {
    matches!(opinion.answer, Ok(Verdict::Sat))
}

pub(super) fn says_unsat(opinion: &Opinion) -> bool {
    matches!(opinion.answer, Ok(Verdict::Unsat))
}

pub(super) fn is_crash(member: &Opinion, error: &Error) -> bool {
    Opinion::new(member.solver.clone(), Err(error.clone())).is_crash()
}

impl Finding {
    /// The fault, if any, that `opinions` show by themselves.
    pub(super) fn among(opinions: Vec<Opinion>) -> Self {
        let mut finding = Self { opinions, ..Self::default() };
        let has_witness = finding.has_witness();
        for opinion in &mut finding.opinions {
            opinion.is_refuted = opinion.model == Some(ModelCheck::Fails) || (has_witness && says_unsat(opinion));
        }
        let any = |test: fn(&Opinion) -> bool| finding.opinions.iter().any(test);
        let faults = [
            (any(says_sat) && any(says_unsat), Fault::Verdicts),
            (any(|opinion| opinion.is_refuted), Fault::InvalidModel),
            (any(Opinion::is_crash), Fault::Crash),
        ];
        finding.fault = faults.into_iter().find_map(|(is_found, fault)| is_found.then_some(fault));
        finding
    }

    fn of(answers: &[Answer]) -> Self {
        let mut finding = Self::among(answers.iter().map(|answer| answer.opinion.clone()).collect());
        finding.core = answers.iter().filter_map(|answer| answer.core.clone()).min_by_key(|core| core.len());
        finding.witnesses = answers.iter().map(|answer| answer.model.clone().map(Witness::new)).collect();
        let rank = |(position, answer): (usize, &Answer)| {
            let is_missing = answer.model.as_ref()?.is_err();
            Some((answer.opinion.model != Some(ModelCheck::Holds), is_missing, position))
        };
        finding.owner = answers.iter().enumerate().filter_map(rank).min().map(|(.., position)| position);
        finding
    }

    fn has_witness(&self) -> bool {
        self.opinions.iter().any(|opinion| opinion.model == Some(ModelCheck::Holds))
    }

    pub(super) fn verdict(&self) -> Result<Verdict> {
        let answers = self.opinions.iter().map(|opinion| opinion.answer.clone());
        answers
            .clone()
            .find(|answer| answer.as_ref().is_ok_and(|verdict| !verdict.is_unknown()))
            .unwrap_or_else(|| no_answer(answers))
    }
}

fn consult(member: &mut Member, ledger: &Ledger, assumptions: &[Bool], watch: &Watch) -> Answer {
    let start = Instant::now();
    let verdict = member.plan(ledger, assumptions).and_then(|steps| member.check(&steps, assumptions, watch));
    let mut opinion = Opinion::new(member.solver.info().clone(), verdict);
    opinion.time = start.elapsed();
    let model = says_sat(&opinion).then(|| member.shielded(|solver| solver.model()));
    let core = (says_unsat(&opinion) && !assumptions.is_empty()).then(|| member.shielded(|solver| solver.unsat_core()));
    opinion.model = model.as_ref().map(|model| {
        match model.as_ref().map(|model| model.eval(&and(ledger.formulas().iter().chain(assumptions)))) {
            Ok(Ok(true)) => ModelCheck::Holds,
            Ok(Ok(false)) => ModelCheck::Fails,
            Err(Error::Solver(failure)) if failure.kind == FailureKind::InvalidModel => ModelCheck::Fails,
            _ => ModelCheck::CannotTell,
        }
    });
    let later_error =
        model.iter().find_map(|model| model.as_ref().err()).or(core.iter().find_map(|core| core.as_ref().err()));
    if let Some(error) = later_error.filter(|error| is_crash(&opinion, error)) {
        (opinion.answer, opinion.model) = (Err(error.clone()), None);
    }
    Answer { opinion, model, core: core.and_then(Result::ok) }
}

impl Panel {
    /// Passes each change on at once, so that members are tested on all of them. A failure shows at the check.
    pub(super) fn follow(&mut self, ledger: &Ledger) {
        for member in self.0.iter_mut().filter(|member| member.is_following() || ledger.formulas().is_empty()) {
            let _ = member.plan(ledger, &[]).and_then(|steps| member.follow(&steps));
        }
    }

    pub(super) fn forget(&mut self) {
        self.0.iter_mut().for_each(Member::forget);
    }

    fn poll(&mut self, ledger: &Ledger, assumptions: &[Bool], watch: &Watch) -> Vec<Answer> {
        let watches: Vec<Watch> = self.0.iter().map(|_| Watch::new(watch.timeout())).collect();
        let infos: Vec<_> = self.0.iter().map(|member| member.solver.info().clone()).collect();
        let (members, all) = (self.0.iter_mut().zip(&watches), watches.clone());
        let answers = watch.guard(&InterruptHandle::new(move || all.iter().for_each(Watch::interrupt)), || {
            thread::scope(|scope| {
                let spawn = |(member, watch)| {
                    thread::Builder::new()
                        .stack_size(STACK_BYTES)
                        .spawn_scoped(scope, move || consult(member, ledger, assumptions, watch))
                };
                let threads: Vec<_> = members.map(spawn).collect();
                let join = |thread: std::io::Result<thread::ScopedJoinHandle<'_, Answer>>| {
                    Ok(thread?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                };
                threads.into_iter().map(join).collect::<Vec<Result<Answer>>>()
            })
        });
        let or_failed = |(answer, info): (Result<Answer>, _)| {
            answer.unwrap_or_else(|error| Answer { opinion: Opinion::new(info, Err(error)), model: None, core: None })
        };
        answers.into_iter().zip(infos).map(or_failed).collect()
    }

    pub(super) fn opinions_on(&mut self, ledger: &Ledger, assumptions: &[Bool], watch: &Watch) -> Vec<Opinion> {
        self.poll(ledger, assumptions, watch).into_iter().map(|answer| answer.opinion).collect()
    }

    pub(super) fn examine(&mut self, ledger: &Ledger, assumptions: &[Bool], watch: &Watch) -> Finding {
        let answers = self.poll(ledger, assumptions, watch);
        let mut finding = Finding::of(&answers);
        let terms =
            |formulas: &[Bool]| formulas.iter().map(|formula| formula.term().clone()).collect::<HashSet<Term>>();
        let mut confirmed = vec![terms(assumptions)];
        for (position, core) in
            answers.iter().enumerate().filter_map(|(position, answer)| Some((position, answer.core.as_ref()?)))
        {
            let members = terms(core);
            let mut is_invalid = !members.is_subset(&confirmed[0]);
            if finding.fault.is_none() && !is_invalid && !confirmed.iter().any(|known| known.is_subset(&members)) {
                let second_look = Finding::of(&self.poll(ledger, core, watch));
                finding.confirmations.push(core.clone());
                confirmed.push(members);
                is_invalid = second_look.opinions.iter().any(says_sat) && !second_look.opinions.iter().any(says_unsat);
                if second_look.fault.is_some() {
                    return Finding { confirmations: finding.confirmations, is_of_confirmation: true, ..second_look };
                }
                finding.opinions[position].is_refuted = second_look.has_witness();
            }
            if is_invalid {
                finding.fault.get_or_insert(Fault::InvalidCore);
            }
        }
        finding
    }
}
