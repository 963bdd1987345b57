//! Has a SAT solver search, and reads its answer in terms of the circuit.

use satisfiability_core::Result;

use super::{Clauses, Image, Requirement, Source};
use crate::circuit::{Bit, Circuit};
use crate::limits::Limits;
use crate::sat::{Literal, Refutation, Work};

/// Clauses that cannot hold, and why.
pub(crate) struct Refuted {
    pub(crate) refutation: Refutation,
    /// For each clause that the solver was given.
    pub(crate) sources: Vec<Source>,
    /// For each variable, what it stands for.
    bits: Vec<Bit>,
}

impl Refuted {
    pub(crate) fn bit(&self, literal: Literal) -> Bit {
        self.bits[literal.variable()].negated_if(literal.dimacs() < 0)
    }
}

impl Clauses {
    pub(crate) fn work(&self) -> Work {
        self.solver.work()
    }

    /// Looks for values of the inputs under which `assumptions` and all that is required hold, and gives them to
    /// `circuit`. False if there are none.
    pub(crate) fn solve(&mut self, circuit: &mut Circuit, assumptions: &[Bit], limits: &Limits) -> Result<bool> {
        self.images.resize(circuit.gate_count(), Image::default());
        for &assumption in assumptions {
            self.mention(assumption);
        }
        let mut is_first_try = true;
        while self.solve_once(circuit, assumptions, limits)? {
            let is_broken = |requirement: &Requirement| !circuit.value(requirement.bit);
            if !self.postponed.iter().any(is_broken) {
                return Ok(true);
            }
            // A search may be long, so there are no more than three.
            let due: Vec<_> =
                self.postponed.extract_if(.., |requirement| !is_first_try || is_broken(requirement)).collect();
            for Requirement { guard, bit } in due {
                self.define(circuit, guard, bit);
            }
            is_first_try = false;
        }
        Ok(false)
    }

    fn solve_once(&mut self, circuit: &mut Circuit, assumptions: &[Bit], limits: &Limits) -> Result<bool> {
        self.send(circuit, limits)?;
        let literals: Vec<Literal> = assumptions.iter().filter_map(|&bit| self.literal(bit)).collect();
        if !self.solver.solve(&literals, limits)? {
            return Ok(false);
        }
        for &(input, literal) in &self.inputs {
            circuit.set_input(input, self.solver.value(literal));
        }
        circuit.simulate();
        Ok(true)
    }

    /// Whether the last call of [`Clauses::solve`] needed `assumption` to find that there is no model.
    pub(crate) fn is_in_core(&mut self, assumption: Bit) -> bool {
        self.literal(assumption).is_some_and(|literal| self.solver.is_in_core(literal))
    }

    /// After [`Clauses::solve`] has found that there is no model whatever is assumed, and has kept a proof.
    pub(crate) fn into_refuted(self, limits: &Limits) -> Result<Refuted> {
        let mut bits = vec![Bit::FALSE; self.variable_count as usize + 1];
        for (number, image) in self.images.iter().enumerate() {
            if let Some(literal) = image.literal {
                bits[literal.variable()] = Bit::from_code(2 * number as u32).negated_if(literal.dimacs() < 0);
            }
        }
        Ok(Refuted {
            refutation: self.solver.into_refutation(limits)?,
            sources: self.sources.unwrap_or_default(),
            bits,
        })
    }
}
