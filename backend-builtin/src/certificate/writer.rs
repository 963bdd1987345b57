//! Makes the steps of a certificate from what a search has noted.

use satisfiability_core::Result;
use smallvec::{SmallVec, smallvec};

use super::premises::Implications;
use super::steps::{Rule, Steps};
use crate::assertions::Encoding;
use crate::circuit::Bit;
use crate::clauses::{Refuted, Source};
use crate::collections::{HashMap, IndexMap};
use crate::limits::{Limits, give_up};

/// How many steps are written between two looks at the limits.
const BATCH: usize = 1024;

/// The position of a clause among those of a certificate.
pub(super) type ClauseNumber = u32;

#[derive(Default)]
pub(super) struct Writer {
    steps: Steps,
    /// For each clause, how many literals it has.
    lengths: Vec<u32>,
    gate_clauses: HashMap<SmallVec<[Bit; 4]>, ClauseNumber>,
}

/// The lemmas, then the SAT solver's own clauses that its proof needs, and then that proof.
pub(super) fn write_steps(encoding: &Encoding, refuted: &Refuted, limits: &Limits) -> Result<Steps> {
    let Refuted { refutation, sources, .. } = refuted;
    let limits = limits.beside(refutation.bytes());
    let clause_of = |step: u32| refutation.clauses[step as usize].iter().map(|&literal| refuted.bit(literal)).collect();
    let mut writer = Writer::default();
    for lemma in encoding.encoder.journal.iter().flat_map(|journal| journal.iter()) {
        writer.steps.push(Rule::Lemma, &[], lemma.iter().copied());
    }
    let needed = refutation.needed_steps();
    if needed.is_empty() {
        return Err(give_up("the SAT solver's proof has no end"));
    }
    // For each needed step of the refutation, its clause here.
    let mut numbers = vec![0; refutation.clauses.len()];
    let mut by_premise: IndexMap<Bit, Vec<(u32, Bit)>> = IndexMap::default();
    for &step in &needed {
        match refutation.given_position(step).map(|position| sources[position]) {
            Some(Source::Plain(position)) => numbers[step as usize] = writer.plain_clause(encoding, position),
            Some(Source::Gates { premise, bit }) => by_premise.entry(premise).or_default().push((step, bit)),
            None => {}
        }
    }
    for (premise, steps) in by_premise {
        limits.proceed(writer.bytes())?;
        let mut implications = Implications::of(premise, encoding);
        for (step, bit) in steps {
            let clause: Vec<Bit> = clause_of(step);
            numbers[step as usize] = implications.derive(&clause, bit, &mut writer)?;
        }
    }
    for batch in needed.chunks(BATCH) {
        limits.proceed(writer.bytes())?;
        for &step in batch.iter().filter(|&&step| refutation.given_position(step).is_none()) {
            let reasons = refutation.reasons(step).iter().map(|&reason| numbers[reason as usize]);
            numbers[step as usize] = writer.resolution(&clause_of(step), reasons);
        }
    }
    Ok(writer.steps)
}

impl Writer {
    fn bytes(&self) -> u64 {
        self.steps.bytes.len() as u64
    }

    fn push(&mut self, rule: Rule, clause: &[Bit], numbers: impl ExactSizeIterator<Item = u32>) -> ClauseNumber {
        self.steps.push(rule, clause, numbers);
        self.lengths.push(clause.len() as u32);
        (self.lengths.len() - 1) as ClauseNumber
    }

    pub(super) fn fact(&mut self, number: usize, clause: &[Bit]) -> ClauseNumber {
        self.push(Rule::Fact, clause, [number as u32].into_iter())
    }

    /// Without the literals that are constants, as the SAT solver had it.
    fn plain_clause(&mut self, encoding: &Encoding, position: usize) -> ClauseNumber {
        let mut clause: Vec<Bit> = encoding.plain.bits_of(position).collect();
        let fact = self.fact(position, &clause);
        if !clause.contains(&Bit::FALSE) {
            return fact;
        }
        clause.retain(|&bit| bit != Bit::FALSE);
        let truth = self.gate_clause(smallvec![Bit::TRUE]);
        self.resolution(&clause, [truth, fact].into_iter())
    }

    pub(super) fn gate_clause(&mut self, mut clause: SmallVec<[Bit; 4]>) -> ClauseNumber {
        clause.sort_unstable();
        if let Some(&number) = self.gate_clauses.get(&clause) {
            return number;
        }
        let number = self.push(Rule::Gate, &clause, std::iter::empty());
        self.gate_clauses.insert(clause, number);
        number
    }

    fn resolution(&mut self, clause: &[Bit], reasons: impl ExactSizeIterator<Item = ClauseNumber>) -> ClauseNumber {
        let next = self.lengths.len() as ClauseNumber;
        self.push(Rule::Resolution, clause, reasons.map(|reason| next - reason))
    }

    /// A clause that follows from one of the same length is that one.
    pub(super) fn resolution_unless_trivial(&mut self, clause: &[Bit], reasons: &[ClauseNumber]) -> ClauseNumber {
        match reasons {
            &[only] if self.lengths[only as usize] as usize == clause.len() => only,
            _ => self.resolution(clause, reasons.iter().copied()),
        }
    }
}
