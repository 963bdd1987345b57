//! Finds the reasons for learnt clauses, of which BatSat tells only the literals.
//!
//! It goes through the trace forwards up to the conflict, and then backwards, so that it spends time only on the clauses
//! that are needed. Propagation prefers those, which keeps them few (Heule, Hunt and Wetzler, "Trimming while checking
//! clausal proofs", 2013).

mod propagation;

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use satisfiability_core::Result;

use self::propagation::{ClauseId, Propagator};
use super::{Literal, Refutation};
use crate::collections::{HashMap, Rows};
use crate::limits::{Limits, give_up};

/// How many events are dealt with between two looks at the limits.
const BATCH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Given,
    Learnt,
    Forgotten,
}

/// What has become of which clause, in order.
#[derive(Default)]
pub(super) struct Trace {
    events: Vec<Event>,
    clauses: Rows<Literal>,
}

impl Trace {
    pub(super) fn note(&mut self, event: Event, clause: impl IntoIterator<Item = Literal>) {
        self.events.push(event);
        self.clauses.push(clause);
    }

    pub(super) fn bytes(&self) -> u64 {
        self.clauses.bytes() + self.events.len() as u64
    }
}

enum Change {
    /// With the number of literals that were fixed before it.
    Added(ClauseId, usize),
    Removed(ClauseId),
}

/// The learnt clauses that are in use, to find one by its literals. The solver leaves out those that are fixed.
#[derive(Default)]
struct LearntClauses {
    by_signature: HashMap<u64, Vec<ClauseId>>,
    /// How many literals were fixed when all signatures were last computed.
    fixed_count: usize,
}

struct Elaboration {
    propagator: Propagator,
    refutation: Refutation,
    changes: Vec<Change>,
    learnt: LearntClauses,
    /// For each variable that is fixed, the step that says so.
    unit_steps: Vec<u32>,
    /// For each step, its clause in the propagator if it has one.
    clause_ids: Vec<Option<ClauseId>>,
    is_needed: Vec<bool>,
}

/// `trace` is that of a solver with `variable_count` variables, which has found that its clauses cannot hold.
pub(super) fn elaborate(trace: Trace, variable_count: usize, limits: &Limits) -> Result<Refutation> {
    let mut elaboration = Elaboration {
        propagator: Propagator::new(variable_count),
        refutation: Refutation::default(),
        changes: Vec::new(),
        learnt: LearntClauses::default(),
        unit_steps: vec![0; variable_count + 1],
        clause_ids: Vec::new(),
        is_needed: Vec::new(),
    };
    let last_step = elaboration.follow(&trace, &limits.beside(trace.bytes()))?;
    drop(trace);
    elaboration.explain_backwards(last_step, limits)?;
    Ok(elaboration.refutation)
}

impl Elaboration {
    fn proceed(&self, limits: &Limits) -> Result<()> {
        limits.proceed(self.refutation.bytes() + self.propagator.bytes())
    }

    /// Goes forwards until propagation alone finds a conflict, and gives the step of the empty clause.
    fn follow(&mut self, trace: &Trace, limits: &Limits) -> Result<u32> {
        for (position, (&event, clause)) in trace.events.iter().zip(trace.clauses.iter()).enumerate() {
            if position % BATCH == 0 {
                self.proceed(limits)?;
            }
            let step = match event {
                Event::Given => self.refutation.add_given(clause.iter().copied()),
                Event::Learnt => self.refutation.add_derived(clause.iter().copied()),
                Event::Forgotten => {
                    self.forget(clause);
                    continue;
                }
            };
            if let Some(last_step) = self.add(step, clause)? {
                return Ok(last_step);
            }
            if let (Event::Learnt, Some(id)) = (event, self.clause_ids[step as usize]) {
                self.learnt.by_signature.entry(self.signature(clause)).or_default().push(id);
            }
        }
        Err(give_up("BatSat's proof has no end"))
    }

    /// Gives the step of the empty clause, if that follows now.
    fn add(&mut self, step: u32, clause: &[Literal]) -> Result<Option<u32>> {
        let fixed_count = self.propagator.trail().len();
        self.clause_ids.resize(step as usize, None);
        self.clause_ids.push(self.propagator.store(step, clause)?);
        let Some(id) = self.clause_ids[step as usize] else { return Ok(None) };
        self.changes.push(Change::Added(id, fixed_count));
        let conflict = self.propagator.attach_and_propagate(id);
        for position in fixed_count..self.propagator.trail().len() {
            let literal = self.propagator.trail()[position];
            self.unit_steps[literal.variable()] = self.without_fixed(self.propagator.reason(literal), Some(literal));
        }
        Ok(conflict.map(|conflict| self.without_fixed(conflict, None)))
    }

    /// The step for what is `left` of a clause whose other literals are fixed to be false.
    fn without_fixed(&mut self, id: ClauseId, left: Option<Literal>) -> u32 {
        let others = self.propagator.literals(id).filter(|&literal| Some(literal) != left);
        let units: Vec<u32> = others.map(|literal| self.unit_steps[literal.variable()]).collect();
        if units.is_empty() {
            return self.propagator.step(id);
        }
        let step = self.refutation.add_derived(left);
        self.refutation.set_reasons(step, units.into_iter().chain([self.propagator.step(id)]));
        step
    }

    /// The same for any order of the literals, and with or without those that are fixed to be false.
    fn signature(&self, clause: &[Literal]) -> u64 {
        let open = clause.iter().filter(|&&literal| !self.propagator.is_false(literal));
        open.fold(0, |sum: u64, literal| sum.wrapping_add(FixedState::default().hash_one(literal.dimacs())))
    }

    fn forget(&mut self, clause: &[Literal]) {
        if self.learnt.fixed_count != self.propagator.trail().len() {
            self.learnt.fixed_count = self.propagator.trail().len();
            let mut ids: Vec<ClauseId> = self.learnt.by_signature.drain().flat_map(|(_, ids)| ids).collect();
            ids.sort_unstable();
            for id in ids {
                let signature = self.signature(&self.refutation.clauses[self.propagator.step(id) as usize]);
                self.learnt.by_signature.entry(signature).or_default().push(id);
            }
        }
        let signature = self.signature(clause);
        let Some(mut ids) = self.learnt.by_signature.remove(&signature) else { return };
        if let Some(id) = ids.pop() {
            self.propagator.detach(id);
            self.changes.push(Change::Removed(id));
        }
        if !ids.is_empty() {
            self.learnt.by_signature.insert(signature, ids);
        }
    }

    /// Takes back each change, and finds the reasons of each needed clause among those that came before it.
    fn explain_backwards(&mut self, last_step: u32, limits: &Limits) -> Result<()> {
        self.is_needed = vec![false; self.refutation.clauses.len()];
        self.clause_ids.resize(self.refutation.clauses.len(), None);
        self.need(vec![last_step]);
        while let Some(change) = self.changes.pop() {
            if self.changes.len().is_multiple_of(BATCH) {
                self.proceed(limits)?;
            }
            match change {
                Change::Removed(id) => self.propagator.attach(id),
                Change::Added(id, fixed_count) => {
                    self.propagator.backtrack(fixed_count);
                    self.propagator.detach(id);
                    let step = self.propagator.step(id);
                    if self.is_needed[step as usize] && self.refutation.given_position(step).is_none() {
                        let reasons = self.propagator.reasons_for(id, &self.unit_steps);
                        let reasons =
                            reasons.ok_or_else(|| give_up("BatSat has learnt a clause that does not follow"))?;
                        self.refutation.set_reasons(step, reasons.iter().copied());
                        self.need(reasons);
                    }
                }
            }
        }
        Ok(())
    }

    fn need(&mut self, mut steps: Vec<u32>) {
        while let Some(step) = steps.pop() {
            if !std::mem::replace(&mut self.is_needed[step as usize], true) {
                steps.extend(self.refutation.reasons(step));
                if let Some(id) = self.clause_ids[step as usize] {
                    self.propagator.prefer(id);
                }
            }
        }
    }
}
