//! Adders, multipliers and dividers for rows of bits of one width.

use satisfiability_core::Result;

use super::{Bit, Circuit, is_constant};

pub(crate) struct Division {
    pub(crate) quotient: Vec<Bit>,
    pub(crate) remainder: Vec<Bit>,
}

fn complement(bits: &[Bit]) -> Vec<Bit> {
    bits.iter().map(|&bit| !bit).collect()
}

/// How many bits there are below the zeros at the top.
fn significant_bits(bits: &[Bit]) -> usize {
    bits.iter().rposition(|&bit| bit != Bit::FALSE).map_or(0, |highest| highest + 1)
}

/// A power of two that a constant is the sum of, or that is taken away.
struct Digit {
    position: usize,
    is_negative: bool,
}

/// Writes a long run of ones as a difference of two powers, which saves adders.
fn signed_digits(constant: &[Bit]) -> Vec<Digit> {
    const SHORTEST_RUN: usize = 4;
    let mut digits = Vec::new();
    let mut position = 0;
    while position < constant.len() {
        let run = constant[position..].iter().take_while(|&&bit| bit == Bit::TRUE).count();
        let end = position + run;
        if run < SHORTEST_RUN {
            digits.extend((position..end).map(|position| Digit { position, is_negative: false }));
        } else {
            digits.push(Digit { position, is_negative: true });
            digits.extend((end < constant.len()).then_some(Digit { position: end, is_negative: false }));
        }
        position = end + 1;
    }
    digits
}

impl Circuit {
    /// Adds `addend` and `carry` to `total`, and gives the carry out of the top.
    fn add_to(&mut self, total: &mut [Bit], addend: &[Bit], mut carry: Bit) -> Bit {
        for (total, &addend) in total.iter_mut().zip(addend) {
            let half_sum = self.xor(*total, addend);
            let next_carry = self.majority([*total, addend, carry]);
            *total = self.xor(half_sum, carry);
            carry = next_carry;
        }
        carry
    }

    pub(crate) fn sum(&mut self, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
        let mut total = left.to_vec();
        self.add_to(&mut total, right, Bit::FALSE);
        total
    }

    pub(crate) fn difference(&mut self, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
        let mut total = left.to_vec();
        self.add_to(&mut total, &complement(right), Bit::TRUE);
        total
    }

    /// The two's complement of `bits` if `condition` holds, and else `bits`.
    pub(crate) fn negation_if(&mut self, condition: Bit, bits: &[Bit]) -> Vec<Bit> {
        // Negation flips each bit above the lowest one.
        let mut has_lower_one = Bit::FALSE;
        let mut result = Vec::with_capacity(bits.len());
        for &bit in bits {
            let flips = self.and(condition, has_lower_one);
            result.push(self.xor(bit, flips));
            has_lower_one = self.or(has_lower_one, bit);
        }
        result
    }

    /// The low bits of a product are the same gates at any width, and in either order of the factors.
    pub(crate) fn product(&mut self, left: &[Bit], right: &[Bit]) -> Result<Vec<Bit>> {
        if is_constant(left) {
            return self.multiple(right, left);
        }
        if is_constant(right) {
            return self.multiple(left, right);
        }
        let (multiplier, multiplicand) = if left < right { (left, right) } else { (right, left) };
        let mut total = vec![Bit::FALSE; left.len()];
        for (position, &digit) in multiplier.iter().enumerate().filter(|(_, digit)| **digit != Bit::FALSE) {
            self.proceed()?;
            let row: Vec<Bit> =
                multiplicand[..total.len() - position].iter().map(|&bit| self.and(digit, bit)).collect();
            self.add_to(&mut total[position..], &row, Bit::FALSE);
        }
        Ok(total)
    }

    fn multiple(&mut self, bits: &[Bit], constant: &[Bit]) -> Result<Vec<Bit>> {
        let mut digits = signed_digits(constant);
        // The first row costs no gates unless it is taken away.
        digits.sort_by_key(|digit| digit.is_negative);
        let complement = complement(bits);
        let mut total = vec![Bit::FALSE; bits.len()];
        for Digit { position, is_negative } in digits {
            self.proceed()?;
            let row = if is_negative { &complement } else { bits };
            self.add_to(&mut total[position..], row, Bit::constant(is_negative));
        }
        Ok(total)
    }

    /// Long division. By zero, the quotient is all ones and the remainder is the dividend.
    pub(crate) fn division(&mut self, dividend: &[Bit], divisor: &[Bit]) -> Result<Division> {
        let width = dividend.len();
        let divisor_bits = significant_bits(divisor);
        let complement = complement(divisor);
        // For each position, whether the divisor has only zeros from there on.
        let mut ends_before = vec![Bit::TRUE; width + 1];
        for position in (0..width).rev() {
            ends_before[position] = self.and(ends_before[position + 1], complement[position]);
        }
        let mut quotient = vec![Bit::FALSE; width];
        // It has no more bits than the part of the dividend so far, nor than the divisor.
        let mut remainder: Vec<Bit> = Vec::new();
        for position in (0..significant_bits(dividend)).rev() {
            self.proceed()?;
            remainder.insert(0, dividend[position]);
            let mut reduced = remainder.clone();
            let has_no_borrow = self.add_to(&mut reduced, &complement, Bit::TRUE);
            quotient[position] = self.and(has_no_borrow, ends_before[remainder.len()]);
            remainder.truncate(divisor_bits);
            remainder = self.choose_row(quotient[position], &reduced, &remainder);
        }
        remainder.resize(width, Bit::FALSE);
        let is_by_zero = ends_before[0];
        for digit in &mut quotient[significant_bits(dividend)..] {
            *digit = is_by_zero;
        }
        if divisor_bits < significant_bits(dividend) {
            quotient = self.choose_row(is_by_zero, &vec![Bit::TRUE; width], &quotient);
            remainder = self.choose_row(is_by_zero, dividend, &remainder);
        }
        Ok(Division { quotient, remainder })
    }
}
