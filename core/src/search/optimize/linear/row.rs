//! A row of a simplex tableau. Its entries share one denominator, which spares most divisions.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::{BigInt, BigRational};

/// A sum of multiples of columns.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// In the order of the columns, and never zero.
    numerators: Vec<(usize, BigInt)>,
    /// It is positive.
    denominator: BigInt,
}

impl Row {
    /// `entries` are in the order of their columns, and none is zero.
    pub(super) fn new(entries: &[(usize, BigRational)]) -> Self {
        let denominator = entries.iter().fold(BigInt::one(), |all, (_, entry)| all.lcm(entry.denom()));
        let scaled = |(column, entry): &(usize, BigRational)| (*column, entry.numer() * (&denominator / entry.denom()));
        Self { numerators: entries.iter().map(scaled).collect(), denominator }
    }

    pub(super) fn numerators(&self) -> &[(usize, BigInt)] {
        &self.numerators
    }

    fn position(&self, column: usize) -> Option<usize> {
        self.numerators.binary_search_by_key(&column, |(other, _)| *other).ok()
    }

    /// It may not be in its lowest terms.
    pub(super) fn entry(&self, column: usize) -> Option<BigRational> {
        Some(BigRational::new_raw(self.numerators[self.position(column)?].1.clone(), self.denominator.clone()))
    }

    pub(super) fn value<'v>(&self, value_of: impl Fn(usize) -> &'v BigRational) -> BigRational {
        let products = self.numerators.iter().map(|(column, numerator)| value_of(*column) * numerator);
        products.sum::<BigRational>() / &self.denominator
    }

    /// Turns the row for `subject` into one for `column`, if it has that.
    pub(super) fn solve_for(&mut self, column: usize, subject: usize) {
        let Some(position) = self.position(column) else { return };
        let (_, pivot) = self.numerators.remove(position);
        let place = self.numerators.partition_point(|(other, _)| *other < subject);
        self.numerators.insert(place, (subject, -std::mem::take(&mut self.denominator)));
        if pivot.is_positive() {
            for (_, numerator) in &mut self.numerators {
                *numerator = -std::mem::take(numerator);
            }
        }
        self.denominator = pivot.abs();
    }

    /// Puts `replacement` in place of `column`. Gives the number of entries that this took work on.
    pub(super) fn substitute(&mut self, column: usize, replacement: &Self) -> usize {
        let Some(position) = self.position(column) else { return 0 };
        let (_, factor) = self.numerators.remove(position);
        let scale = &replacement.denominator;
        let mut merged = Vec::with_capacity(self.numerators.len() + replacement.numerators.len());
        let mut own = std::mem::take(&mut self.numerators).into_iter().peekable();
        for (column, numerator) in &replacement.numerators {
            while let Some((earlier, numerator)) = own.next_if(|(other, _)| other < column) {
                merged.push((earlier, numerator * scale));
            }
            let mut total = numerator * &factor;
            if let Some((_, numerator)) = own.next_if(|(other, _)| other == column) {
                total += numerator * scale;
            }
            if !total.is_zero() {
                merged.push((*column, total));
            }
        }
        merged.extend(own.map(|(later, numerator)| (later, numerator * scale)));
        self.numerators = merged;
        self.denominator *= scale;
        self.reduce();
        self.numerators.len() + 1
    }

    fn reduce(&mut self) {
        let mut divisor = self.denominator.clone();
        for (_, numerator) in &self.numerators {
            if divisor.is_one() {
                return;
            }
            // A division is far quicker than a greatest common divisor, and mostly leaves nothing.
            let remainder = numerator % &divisor;
            if !remainder.is_zero() {
                divisor = divisor.gcd(&remainder);
            }
        }
        for (_, numerator) in &mut self.numerators {
            *numerator /= &divisor;
        }
        self.denominator /= divisor;
    }
}
