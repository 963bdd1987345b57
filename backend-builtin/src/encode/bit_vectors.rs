//! The operators that give bit-vectors.

use num_bigint::BigUint;
use satisfiability_core::{Op, Result, Term, Value, View};

use super::{Encoder, Word};
use crate::circuit::{Bit, Circuit};

impl Encoder {
    pub(super) fn bit_vector(&mut self, term: &Term, op: &Op, operands: &[Word]) -> Result<Word> {
        if let Some((scaled, factor)) = self.as_multiple(term) {
            return self.multiply(scaled, factor);
        }
        match (op, operands) {
            (Op::BvNot, &[value]) => Ok(self.complement(value)),
            (Op::BvNeg, &[value]) => self.negate(value),
            (Op::BvAdd, &[left, right]) => self.add(left, right),
            (Op::BvSub, &[left, right]) => self.subtract(left, right),
            (Op::BvMul, &[left, right]) => self.multiply(left, right),
            (Op::BvUdiv, &[left, right]) => Ok(self.divide(left, right)?.quotient),
            (Op::BvUrem, &[left, right]) => Ok(self.divide(left, right)?.remainder),
            (Op::BvSdiv | Op::BvSrem | Op::BvSmod, &[left, right]) => self.divide_signed(op, left, right),
            (_, &[value]) => match rearranged(op, &self.parts(value).bits) {
                Some(bits) => Ok(self.word_of_bits(bits)),
                None => Err(self.layouts.lack(&format!("the operator `{op}`"))),
            },
            (_, &[left, right]) => self.bitwise(op, left, right),
            _ => Err(self.layouts.lack(&format!("the operator `{op}`"))),
        }
    }

    fn bitwise(&mut self, op: &Op, left: Word, right: Word) -> Result<Word> {
        let (left, right) = (&self.shared_parts(left).bits, &self.shared_parts(right).bits);
        let bits = match op {
            Op::BvAnd => self.circuit.bit_by_bit(left, right, Circuit::and),
            Op::BvOr => self.circuit.bit_by_bit(left, right, Circuit::or),
            Op::BvXor => self.circuit.bit_by_bit(left, right, Circuit::xor),
            Op::BvShl => self.circuit.shift_left(left, right)?,
            Op::BvLshr => self.circuit.shift_right(left, right, Bit::FALSE)?,
            Op::BvAshr => self.circuit.shift_right(left, right, sign_of(left))?,
            Op::Concat => [&right[..], &left[..]].concat(),
            _ => return Err(self.layouts.lack(&format!("the operator `{op}`"))),
        };
        Ok(self.word_of_bits(bits))
    }

    /// The simplifier writes a shift to the left as a slice with zeros below. As a product, it takes part in sums.
    fn as_multiple(&mut self, term: &Term) -> Option<(Word, Word)> {
        let View::Apply(Op::Concat, [slice, zeros]) = term.view() else { return None };
        let View::Apply(Op::Extract(_, 0), [whole]) = slice.view() else { return None };
        let View::Constant(Value::BitVec(zeros)) = zeros.view() else { return None };
        if whole.sort() != term.sort() || *zeros.unsigned() != BigUint::ZERO {
            return None;
        }
        let scaled = self.word_of(whole)?;
        let factor = self.word_of_number(&(BigUint::from(1_u8) << zeros.width()), self.width(scaled));
        Some((scaled, factor))
    }

    /// Divides the magnitudes, and then sets the sign.
    fn divide_signed(&mut self, op: &Op, dividend: Word, divisor: Word) -> Result<Word> {
        let [dividend_sign, divisor_sign] = [dividend, divisor].map(|word| sign_of(&self.parts(word).bits));
        let dividend_magnitude = self.negate_if(dividend_sign, dividend);
        let divisor_magnitude = self.negate_if(divisor_sign, divisor);
        let division = self.divide(dividend_magnitude, divisor_magnitude)?;
        let signs_differ = self.circuit.xor(dividend_sign, divisor_sign);
        if *op == Op::BvSdiv {
            return Ok(self.negate_if(signs_differ, division.quotient));
        }
        let remainder = self.negate_if(dividend_sign, division.remainder);
        if *op == Op::BvSrem {
            return Ok(remainder);
        }
        let is_inexact = self.circuit.any(self.parts(division.remainder).bits.clone());
        let has_wrong_sign = self.circuit.and(signs_differ, is_inexact);
        let corrected = self.add(remainder, divisor)?;
        Ok(self.choose(has_wrong_sign, corrected, remainder))
    }

    fn negate_if(&mut self, condition: Bit, value: Word) -> Word {
        let bits = self.circuit.negation_if(condition, &self.shared_parts(value).bits);
        self.word_of_bits(bits)
    }
}

fn sign_of(bits: &[Bit]) -> Bit {
    bits[bits.len() - 1]
}

/// `None` unless `op` only moves bits.
fn rearranged(op: &Op, bits: &[Bit]) -> Option<Vec<Bit>> {
    let mut result = bits.to_vec();
    match *op {
        Op::Extract(high, low) => result = bits[low as usize..=high as usize].to_vec(),
        Op::ZeroExtend(extra) => result.resize(bits.len() + extra as usize, Bit::FALSE),
        Op::SignExtend(extra) => result.resize(bits.len() + extra as usize, sign_of(bits)),
        Op::Repeat(times) => result = bits.repeat(times as usize),
        // The most significant bit is the last.
        Op::RotateLeft(distance) => result.rotate_right(distance as usize % bits.len()),
        Op::RotateRight(distance) => result.rotate_left(distance as usize % bits.len()),
        _ => return None,
    }
    Some(result)
}
