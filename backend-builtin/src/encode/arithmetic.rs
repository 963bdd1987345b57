//! Arithmetic on words, with what is known of them at word level.
//!
//! A SAT solver cannot see that two multipliers agree. So each result keeps its polynomial, and results with the
//! same one are the same gates. A result also keeps a bound, above which its bits are zeros.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{One, Zero};
use satisfiability_core::Result;

use super::polynomial::{Monomial, Polynomial};
use super::{Encoder, Word, number_from};
use crate::circuit::{Bit, Circuit, is_constant};
use crate::collections::HashMap;
use crate::theory::Operation;

#[derive(Default)]
pub(super) struct Arithmetic {
    polynomials: HashMap<Word, Arc<Polynomial>>,
    words: HashMap<Arc<Polynomial>, Word>,
    /// The greatest unsigned value, where that is less than the bits allow.
    bounds: HashMap<Word, BigUint>,
    divisions: HashMap<[Word; 2], Division>,
}

#[derive(Clone, Copy)]
pub(super) struct Division {
    pub(super) quotient: Word,
    pub(super) remainder: Word,
}

impl Encoder {
    pub(super) fn width(&self, word: Word) -> usize {
        self.parts(word).bits.len()
    }

    fn as_number(&self, word: Word) -> Option<BigUint> {
        let bits = &self.parts(word).bits;
        is_constant(bits).then(|| number_from(bits, |bit| bit == Bit::TRUE))
    }

    pub(super) fn polynomial(&self, word: Word) -> Arc<Polynomial> {
        match self.as_number(word) {
            Some(number) => Arc::new(Polynomial::constant(number, self.width(word))),
            None => self.arithmetic.polynomials.get(&word).cloned().unwrap_or_else(|| Arc::new(self.unknown(word))),
        }
    }

    /// Whether arithmetic has given `word`.
    pub(super) fn has_polynomial(&self, word: Word) -> bool {
        self.arithmetic.polynomials.contains_key(&word)
    }

    fn unknown(&self, word: Word) -> Polynomial {
        Polynomial::unknown(word, self.width(word))
    }

    fn greatest(&self, word: Word) -> BigUint {
        let by_bits = || number_from(&self.parts(word).bits, |bit| bit != Bit::FALSE);
        self.arithmetic.bounds.get(&word).cloned().unwrap_or_else(by_bits)
    }

    fn least(&self, word: Word) -> BigUint {
        number_from(&self.parts(word).bits, |bit| bit == Bit::TRUE)
    }

    /// The word of `bits`, which as a number are at most `greatest`.
    fn bounded(&mut self, mut bits: Vec<Bit>, greatest: Option<BigUint>) -> Word {
        let Some(greatest) = greatest.filter(|greatest| greatest.bits() <= bits.len() as u64) else {
            return self.word_of_bits(bits);
        };
        bits[greatest.bits() as usize..].fill(Bit::FALSE);
        let word = self.word_of_bits(bits);
        if greatest < self.greatest(word) {
            self.arithmetic.bounds.insert(word, greatest);
        }
        word
    }

    /// The word for `polynomial`, which `build` makes unless there is one.
    fn word_for(&mut self, polynomial: Polynomial, build: impl FnOnce(&mut Self) -> Result<Word>) -> Result<Word> {
        match &polynomial.monomials[..] {
            [] => return Ok(self.word_of_number(&BigUint::ZERO, polynomial.width)),
            [only] if only.factors.is_empty() => return Ok(self.word_of_number(&only.coefficient, polynomial.width)),
            [only] if only.factors.len() == 1 && only.coefficient.is_one() => return Ok(only.factors[0]),
            _ if let Some(&word) = self.arithmetic.words.get(&polynomial) => return Ok(word),
            _ => {}
        }
        let word = build(self)?;
        self.remember(polynomial, word);
        Ok(word)
    }

    fn remember(&mut self, polynomial: Polynomial, word: Word) {
        if polynomial.is_small() {
            self.circuit.count_bytes(polynomial.bytes());
            let polynomial = Arc::new(polynomial);
            self.arithmetic.polynomials.entry(word).or_insert_with(|| polynomial.clone());
            self.arithmetic.words.entry(polynomial).or_insert(word);
        }
    }

    pub(super) fn complement(&mut self, value: Word) -> Word {
        let word = self.word_of_bits(self.parts(value).bits.iter().map(|&bit| !bit).collect());
        let one = Polynomial::constant(BigUint::one(), self.width(value));
        self.remember(self.polynomial(value).plus(&one).negated(), word);
        word
    }

    pub(super) fn negate(&mut self, value: Word) -> Result<Word> {
        self.word_for(self.polynomial(value).negated(), |encoder| {
            let bits = encoder.circuit.negation_if(Bit::TRUE, &encoder.shared_parts(value).bits);
            Ok(encoder.word_of_bits(bits))
        })
    }

    pub(super) fn add(&mut self, left: Word, right: Word) -> Result<Word> {
        let sum = self.polynomial(left).plus(&self.polynomial(right));
        let [left, right] = self.shortcut(&sum, [left, right]).unwrap_or([left, right]);
        self.word_for(sum, |encoder| {
            let greatest = encoder.greatest(left) + encoder.greatest(right);
            let bits = encoder.on_bits(left, right, Circuit::sum);
            Ok(encoder.bounded(bits, Some(greatest)))
        })
    }

    pub(super) fn subtract(&mut self, left: Word, right: Word) -> Result<Word> {
        let difference = self.polynomial(left).minus(&self.polynomial(right));
        let summands = self.shortcut(&difference, [left, right]);
        self.word_for(difference, |encoder| {
            let bits = match summands {
                Some([left, right]) => encoder.on_bits(left, right, Circuit::sum),
                None => encoder.on_bits(left, right, Circuit::difference),
            };
            Ok(encoder.word_of_bits(bits))
        })
    }

    /// The two summands of `sum`, if the rest of its `operands` has cancelled.
    fn shortcut(&mut self, sum: &Polynomial, operands: [Word; 2]) -> Option<[Word; 2]> {
        let [first, second] = &sum.monomials[..] else { return None };
        let written_monomials: usize = operands.iter().map(|&word| self.polynomial(word).monomials.len()).sum();
        let mut as_word = |monomial: &Monomial| match monomial.factors[..] {
            [] => Some(self.word_of_number(&monomial.coefficient, sum.width)),
            [word] => monomial.coefficient.is_one().then_some(word),
            _ => None,
        };
        (written_monomials > 2).then(|| Some([as_word(first)?, as_word(second)?]))?
    }

    pub(super) fn multiply(&mut self, left: Word, right: Word) -> Result<Word> {
        let expanded = self.polynomial(left).times(&self.polynomial(right));
        let product = expanded.or_else(|| self.unknown(left).times(&self.unknown(right))).expect("it has one monomial");
        let [left, right] = match &product.monomials[..] {
            // Constant factors have cancelled, as 3 and its inverse do.
            [only] if only.factors.len() == 1 && only.coefficient.count_ones() <= 2 => {
                [only.factors[0], self.word_of_number(&only.coefficient, product.width)]
            }
            _ => [left, right],
        };
        self.word_for(product, |encoder| {
            let greatest = encoder.greatest(left) * encoder.greatest(right);
            let bits = encoder.operate(Operation::Product, [left, right])?;
            Ok(encoder.bounded(bits, Some(greatest)))
        })
    }

    pub(super) fn divide(&mut self, dividend: Word, divisor: Word) -> Result<Division> {
        if let Some(&division) = self.arithmetic.divisions.get(&[dividend, divisor]) {
            return Ok(division);
        }
        let mut quotient = self.operate(Operation::Division, [dividend, divisor])?;
        let remainder = quotient.split_off(self.width(dividend));
        let mut greatest_quotient = None;
        let mut greatest_remainder = self.greatest(dividend);
        if !self.least(divisor).is_zero() {
            greatest_quotient = Some(self.greatest(dividend) / self.least(divisor));
            greatest_remainder = greatest_remainder.min(self.greatest(divisor) - 1_u8);
        }
        let division = Division {
            quotient: self.bounded(quotient, greatest_quotient),
            remainder: self.bounded(remainder, Some(greatest_remainder)),
        };
        // This holds for a divisor of zero too.
        if let Some(multiple) = self.polynomial(division.quotient).times(&self.polynomial(divisor)) {
            self.remember(self.polynomial(dividend).minus(&multiple), division.remainder);
        }
        if self.as_number(divisor).is_none() {
            self.state_bounds([dividend, divisor], division)?;
        }
        self.arithmetic.divisions.insert([dividend, divisor], division);
        Ok(division)
    }

    /// These follow from the gates, but a SAT solver would take very long to find that.
    fn state_bounds(
        &mut self,
        [dividend, divisor]: [Word; 2],
        Division { quotient, remainder }: Division,
    ) -> Result<()> {
        let is_proper = self.circuit.any(self.parts(divisor).bits.clone());
        let is_reduced = self.unsigned_less(remainder, divisor)?;
        self.add_axiom(is_proper, is_reduced);
        for (premise, result) in [(is_proper, quotient), (Bit::TRUE, remainder)] {
            let has_grown = self.unsigned_less(dividend, result)?;
            self.add_axiom(premise, !has_grown);
        }
        Ok(())
    }

    pub(super) fn on_bits<T>(&mut self, left: Word, right: Word, make: fn(&mut Circuit, &[Bit], &[Bit]) -> T) -> T {
        let (left, right) = (self.shared_parts(left), self.shared_parts(right));
        make(&mut self.circuit, &left.bits, &right.bits)
    }

    pub(super) fn unsigned_less(&mut self, left: Word, right: Word) -> Result<Bit> {
        let (least_left, greatest_right) = (self.least(left), self.greatest(right));
        let (greatest_left, least_right) = (self.greatest(left), self.least(right));
        if greatest_left < least_right {
            Ok(Bit::TRUE)
        } else if least_left >= greatest_right {
            Ok(Bit::FALSE)
        } else if greatest_left.is_zero() {
            // As an equation, it is one with those that have the same difference.
            Ok(!self.equal(left, right)?)
        } else if least_right.is_one() && greatest_right.is_one() {
            let zero = self.word_of_number(&BigUint::ZERO, self.width(left));
            self.equal(left, zero)
        } else {
            Ok(self.on_bits(left, right, Circuit::unsigned_less))
        }
    }

    pub(super) fn signed_less(&mut self, left: Word, right: Word) -> Result<Bit> {
        let is_natural = |word: Word| self.parts(word).bits.last() == Some(&Bit::FALSE);
        if is_natural(left) && is_natural(right) {
            return self.unsigned_less(left, right);
        }
        Ok(self.on_bits(left, right, Circuit::signed_less))
    }
}
