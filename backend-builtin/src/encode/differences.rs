//! Equations between bit-vectors, by the difference of their polynomials.

use num_bigint::BigUint;
use num_traits::One;
use satisfiability_core::Result;

use super::polynomial::{Monomial, Polynomial};
use super::{Encoder, Word};
use crate::circuit::{Bit, Circuit};
use crate::collections::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Differences {
    are_zero: HashMap<Polynomial, Bit>,
    /// The differences of unknown words that have been compared with a constant other than zero.
    gaps: HashSet<Polynomial>,
}

impl Encoder {
    /// For words that have no arrays. Equations with the same difference, as `p + 1 = q + 1` and `p = q`, are one.
    pub(super) fn equal_numbers(&mut self, left: Word, right: Word) -> Result<Bit> {
        if ![left, right].into_iter().any(|word| self.has_polynomial(word)) {
            return Ok(self.on_bits(left, right, Circuit::rows_equal));
        }
        let (left_polynomial, right_polynomial) = (self.polynomial(left), self.polynomial(right));
        let difference = left_polynomial.minus(&right_polynomial);
        if difference.degree() == 0 {
            return Ok(Bit::constant(difference.monomials.is_empty()));
        }
        let difference = difference.without_sign();
        if let Some(&is_zero) = self.differences.are_zero.get(&difference) {
            return Ok(is_zero);
        }
        let written_monomials = left_polynomial.unknown_monomials() + right_polynomial.unknown_monomials();
        let has_cancelled = 2 * difference.unknown_monomials() <= written_monomials;
        let is_plain = difference.degree() == 1 && difference.unknown_monomials() <= 2 && has_unit_factors(&difference);
        let (unknown_part, constant) = difference.split();
        let [left, right] =
            if is_plain && unknown_part != difference && !self.differences.gaps.insert(unknown_part.clone()) {
                // Two addresses with many offsets need just one subtraction.
                let [minuend, subtrahend] = self.sides_of(&unknown_part)?;
                let constant = self.word_of_number(&constant, difference.width);
                [self.subtract(subtrahend, minuend)?, constant]
            } else if has_cancelled || is_plain {
                self.sides_of(&difference)?
            } else {
                [left, right]
            };
        let is_zero = self.on_bits(left, right, Circuit::rows_equal);
        self.circuit.count_bytes(difference.bytes());
        self.differences.are_zero.insert(difference, is_zero);
        Ok(is_zero)
    }

    /// Two words of which the first, less the second, is `difference`.
    fn sides_of(&mut self, difference: &Polynomial) -> Result<[Word; 2]> {
        let width = difference.width;
        let zero = self.word_of_number(&BigUint::ZERO, width);
        let mut sides = [zero; 2];
        // The constant comes last, and goes to an empty side if there is one.
        for monomial in difference.monomials.iter().rev() {
            let goes_right = match monomial.factors[..] {
                [] if sides.contains(&zero) => sides[1] == zero,
                _ => monomial.is_negative(width),
            };
            let summand =
                self.product_of(&if goes_right { monomial.negated(width) } else { monomial.clone() }, width)?;
            let side = &mut sides[usize::from(goes_right)];
            *side = self.add(*side, summand)?;
        }
        Ok(sides)
    }

    fn product_of(&mut self, monomial: &Monomial, width: usize) -> Result<Word> {
        let mut product = self.word_of_number(&BigUint::one(), width);
        let coefficient = self.word_of_number(&monomial.coefficient, width);
        for &factor in monomial.factors.iter().chain([&coefficient]) {
            product = self.multiply(product, factor)?;
        }
        Ok(product)
    }
}

/// Whether each unknown is only added or taken away.
fn has_unit_factors(polynomial: &Polynomial) -> bool {
    polynomial.monomials.iter().all(|monomial| {
        monomial.factors.is_empty()
            || monomial.coefficient.is_one()
            || monomial.coefficient.count_ones() == polynomial.width as u64
    })
}
