//! Counting constraints.

use satisfiability_core::{BigInt, Comparison, Op, Result};

use super::{Encoder, Word};
use crate::circuit::{Bit, Summand};

impl Encoder {
    /// `None` unless `op` is a counting constraint.
    pub(super) fn count(&mut self, op: &Op, operands: &[Word]) -> Result<Option<Bit>> {
        let ones = || vec![1; operands.len()];
        let (comparison, bound, weights) = match op {
            Op::AtMost(bound) => (Comparison::AtMost, i64::from(*bound), ones()),
            Op::AtLeast(bound) => (Comparison::AtLeast, i64::from(*bound), ones()),
            Op::Exactly(bound) => (Comparison::Exactly, i64::from(*bound), ones()),
            Op::Weighted(weighted) => {
                let weights = weighted.weights().iter().map(|weight| self.small(weight));
                (weighted.comparison(), self.small(weighted.bound())?, weights.collect::<Result<_>>()?)
            }
            _ => return Ok(None),
        };
        let bits = self.truths(operands);
        let mut holds = Bit::TRUE;
        if comparison != Comparison::AtLeast {
            holds = self.at_most(&bits, weights.iter().copied(), bound)?;
        }
        if comparison != Comparison::AtMost {
            let is_enough = self.at_most(&bits, weights.iter().map(|weight| -weight), -bound)?;
            holds = self.circuit.and(holds, is_enough);
        }
        Ok(Some(holds))
    }

    /// The driver makes circuits of the counts that have larger numbers.
    fn small(&self, number: &BigInt) -> Result<i64> {
        i32::try_from(number).map(i64::from).map_err(|_| self.layouts.lack(&format!("a weight of {number}")))
    }

    fn at_most(&mut self, bits: &[Bit], weights: impl Iterator<Item = i64>, mut bound: i64) -> Result<Bit> {
        let mut summands = Vec::new();
        for (&bit, weight) in bits.iter().zip(weights).filter(|(_, weight)| *weight != 0) {
            // A negative weight is always added, and taken back if the bit fails.
            bound -= weight.min(0);
            let bit = bit.negated_if(weight < 0);
            match bit.as_constant() {
                Some(true) => bound -= weight.abs(),
                Some(false) => {}
                None => summands.push(Summand { bit, weight: weight.unsigned_abs() }),
            }
        }
        u64::try_from(bound).map_or(Ok(Bit::FALSE), |bound| self.circuit.at_most(&summands, bound))
    }
}
