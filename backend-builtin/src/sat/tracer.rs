//! Takes down CaDiCaL's proof, which comes with the reasons of each clause.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cadical_sys::ProofTracer;

use super::{Literal, Refutation};

/// Clones share one proof.
#[derive(Clone, Default)]
pub(super) struct Tracer(Arc<Mutex<Proof>>);

#[derive(Default)]
struct Proof {
    refutation: Refutation,
    /// For each of CaDiCaL's numbers of clauses, the step.
    steps: Vec<u32>,
}

impl Tracer {
    fn proof(&self) -> MutexGuard<'_, Proof> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.proof().refutation.bytes()
    }

    pub(super) fn take_refutation(&self) -> Refutation {
        std::mem::take(&mut *self.proof()).refutation
    }
}

impl Proof {
    fn name(&mut self, id: i64, step: u32) {
        self.steps.resize(self.steps.len().max(id as usize + 1), 0);
        self.steps[id as usize] = step;
    }
}

fn literals(clause: &[i32]) -> impl Iterator<Item = Literal> {
    clause.iter().map(|&number| Literal::positive(number.abs()).negated_if(number < 0))
}

// A clause that CaDiCaL deletes is as true as before, so nothing else is of use.
impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], is_restored: bool) {
        if !is_restored {
            let mut proof = self.proof();
            let step = proof.refutation.add_given(literals(clause));
            proof.name(id, step);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        let proof = &mut *self.proof();
        let step = proof.refutation.add_derived(literals(clause));
        proof.refutation.set_reasons(step, antecedents.iter().filter_map(|&id| proof.steps.get(id as usize).copied()));
        proof.name(id, step);
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
