//! Circuits that compare, choose and shift rows of bits. A row starts with its least significant bit.

use satisfiability_core::Result;

use super::{Bit, Circuit};

pub(crate) fn constant_bits(number: u64, width: usize) -> Vec<Bit> {
    (0..width).map(|position| Bit::constant(position < 64 && number >> position & 1 == 1)).collect()
}

pub(crate) fn is_constant(bits: &[Bit]) -> bool {
    bits.iter().all(|bit| bit.as_constant().is_some())
}

impl Circuit {
    pub(crate) fn bit_by_bit(&mut self, left: &[Bit], right: &[Bit], gate: fn(&mut Self, Bit, Bit) -> Bit) -> Vec<Bit> {
        left.iter().zip(right).map(|(&left, &right)| gate(self, left, right)).collect()
    }

    pub(crate) fn rows_equal(&mut self, left: &[Bit], right: &[Bit]) -> Bit {
        if left.iter().zip(right).any(|(&left, &right)| left == !right) {
            return Bit::FALSE;
        }
        let differences = self.bit_by_bit(left, right, Self::xor);
        !self.any(differences)
    }

    pub(crate) fn unsigned_less(&mut self, left: &[Bit], right: &[Bit]) -> Bit {
        left.iter().zip(right).fold(Bit::FALSE, |below, (&left, &right)| self.majority([!left, right, below]))
    }

    pub(crate) fn signed_less(&mut self, left: &[Bit], right: &[Bit]) -> Bit {
        self.unsigned_less(&with_sign_flipped(left), &with_sign_flipped(right))
    }

    pub(crate) fn choose_row(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Vec<Bit> {
        then.iter().zip(otherwise).map(|(&then, &otherwise)| self.choice(condition, then, otherwise)).collect()
    }

    /// Moves the bits towards the least significant end, and fills the other with `filler`.
    pub(crate) fn shift_right(&mut self, bits: &[Bit], distance: &[Bit], filler: Bit) -> Result<Vec<Bit>> {
        let width = bits.len();
        let (within_width, beyond_width) = distance.split_at(width.next_power_of_two().ilog2() as usize);
        let mut shifted = bits.to_vec();
        for (level, &moves) in within_width.iter().enumerate() {
            self.proceed_with(width)?;
            let mut moved = shifted[1 << level..].to_vec();
            moved.resize(width, filler);
            shifted = self.choose_row(moves, &moved, &shifted);
        }
        let moves_out = self.any(beyond_width.iter().copied());
        Ok(self.choose_row(moves_out, &vec![filler; width], &shifted))
    }

    pub(crate) fn shift_left(&mut self, bits: &[Bit], distance: &[Bit]) -> Result<Vec<Bit>> {
        let reversed: Vec<Bit> = bits.iter().rev().copied().collect();
        let mut shifted = self.shift_right(&reversed, distance, Bit::FALSE)?;
        shifted.reverse();
        Ok(shifted)
    }
}

fn with_sign_flipped(bits: &[Bit]) -> Vec<Bit> {
    let mut flipped = bits.to_vec();
    if let Some(sign) = flipped.last_mut() {
        *sign = !*sign;
    }
    flipped
}
