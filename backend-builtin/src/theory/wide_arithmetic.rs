//! Products and quotients so wide that their gates are made only if the answer depends on them.
//!
//! The result starts as new inputs. When a candidate gets it wrong, the operands are guessed to keep their values,
//! which settles the result. Once a few such guesses have been part of the reason for an unsat, the gates are made.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use satisfiability_core::Result;

use super::candidate::Candidate;
use crate::circuit::{Bit, Circuit, is_constant};
use crate::collections::IndexSet;
use crate::encode::{Encoder, Word, number_from};

const MOST_GUESSES: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Product,
    /// Its result is the quotient, and then the remainder.
    Division,
}

pub(super) struct WideOperation {
    pub(super) operation: Operation,
    pub(super) operands: [Word; 2],
    pub(super) result: Vec<Bit>,
    guess_count: u32,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// With the input under which the guess holds.
    Guessed(Bit),
    Built,
}

impl WideOperation {
    pub(super) fn guard(&self) -> Option<Bit> {
        if let State::Guessed(guard) = self.state { Some(guard) } else { None }
    }
}

impl Circuit {
    pub(super) fn build(&mut self, operation: Operation, left: &[Bit], right: &[Bit]) -> Result<Vec<Bit>> {
        match operation {
            Operation::Product => self.product(left, right),
            Operation::Division => {
                self.division(left, right).map(|result| [result.quotient, result.remainder].concat())
            }
        }
    }
}

/// Whether the circuit would be larger than that for two unknown words of 64 bits.
fn is_wide(operation: Operation, left: &[Bit], right: &[Bit]) -> bool {
    const MOST_ADDERS: usize = 64 * 64;
    let used_bits = |bits: &[Bit]| bits.iter().filter(|&&bit| bit != Bit::FALSE).count();
    let has_constant = is_constant(right) || (is_constant(left) && operation == Operation::Product);
    let most_adders = if has_constant { 16 * MOST_ADDERS } else { MOST_ADDERS };
    used_bits(left).saturating_mul(used_bits(right)) > most_adders
}

impl Encoder {
    /// The bits of the result, which for wide operands are new inputs.
    pub(crate) fn operate(&mut self, operation: Operation, operands: [Word; 2]) -> Result<Vec<Bit>> {
        let [left, right] = operands.map(|word| self.shared_parts(word));
        if !is_wide(operation, &left.bits, &right.bits) {
            return self.circuit.build(operation, &left.bits, &right.bits);
        }
        let length = if operation == Operation::Product { left.bits.len() } else { 2 * left.bits.len() };
        let result: Vec<Bit> = (0..length).map(|_| self.circuit.input(false)).collect();
        let wide = WideOperation { operation, operands, result: result.clone(), guess_count: 0, state: State::Open };
        self.theories.wide_operations.push(wide);
        Ok(result)
    }

    /// What the result should be for the values that the operands have now.
    fn right_result(&self, wide: &WideOperation) -> Vec<bool> {
        let width = self.parts(wide.operands[0]).bits.len() as u64;
        let [left, right] =
            wide.operands.map(|word| number_from(&self.parts(word).bits, |bit| self.circuit.value(bit)));
        let numbers = match wide.operation {
            Operation::Product => vec![left * right],
            Operation::Division if right.is_zero() => vec![(BigUint::one() << width) - 1_u8, left],
            Operation::Division => vec![&left / &right, &left % &right],
        };
        numbers.iter().flat_map(|number| (0..width).map(|position| number.bit(position))).collect()
    }

    fn is_wrong(&self, wide: &WideOperation) -> bool {
        wide.state == State::Open && !wide.result.iter().map(|&bit| self.circuit.value(bit)).eq(self.right_result(wide))
    }

    /// An operand may be the result of an earlier operation, so each is corrected before the next is looked at.
    pub(super) fn repair_wide_operations(&mut self) -> Result<()> {
        for position in 0..self.theories.wide_operations.len() {
            self.circuit.proceed()?;
            self.circuit.simulate();
            match &self.theories.wide_operations[position] {
                wide if !self.is_wrong(wide) => {}
                wide if wide.guess_count == MOST_GUESSES => self.build_wide_operation(position)?,
                _ => self.guess_wide_operation(position),
            }
        }
        Ok(())
    }

    fn guess_wide_operation(&mut self, position: usize) {
        let wide = &self.theories.wide_operations[position];
        for (&input, value) in wide.result.iter().zip(self.right_result(wide)) {
            self.circuit.set_input(input, value);
        }
        let bits = wide.operands.iter().flat_map(|&word| &self.parts(word).bits).chain(&wide.result);
        let as_they_are: Vec<Bit> = bits.map(|&bit| bit.negated_if(!self.circuit.value(bit))).collect();
        let guard = self.state_guessed_bits(&as_they_are);
        let wide = &mut self.theories.wide_operations[position];
        wide.guess_count += 1;
        wide.state = State::Guessed(guard);
    }

    fn build_wide_operation(&mut self, position: usize) -> Result<()> {
        let outputs = self.state_wide_operation(position)?;
        let wide = &mut self.theories.wide_operations[position];
        wide.state = State::Built;
        for (&input, output) in wide.result.iter().zip(outputs) {
            self.circuit.set_input(input, self.circuit.value(output));
        }
        Ok(())
    }

    pub(super) fn withdraw_wide_guesses(&mut self, guards: &IndexSet<Bit>) {
        for position in 0..self.theories.wide_operations.len() {
            let wide = &mut self.theories.wide_operations[position];
            if let Some(guard) = wide.guard().filter(|guard| guards.contains(guard)) {
                wide.state = State::Open;
                self.retire_guard(guard);
            }
        }
    }
}

impl Candidate<'_> {
    pub(super) fn has_wrong_wide_operation(&self) -> bool {
        self.encoder.theories.wide_operations.iter().any(|wide| self.encoder.is_wrong(wide))
    }
}
