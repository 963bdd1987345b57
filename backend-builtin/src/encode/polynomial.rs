//! Polynomials in words, modulo a power of two. Equal ones have one form.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use smallvec::SmallVec;

use super::Word;

/// A larger polynomial would cost more to keep than it is likely to save.
const MOST_MONOMIALS: usize = 64;
const HIGHEST_DEGREE: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial {
    /// In order, and with repeats. There are none in the constant.
    pub(super) factors: SmallVec<[Word; 4]>,
    pub(super) coefficient: BigUint,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Polynomial {
    /// In the order of their factors, which differ. No coefficient is zero.
    pub(super) monomials: Vec<Monomial>,
    pub(super) width: usize,
}

impl Polynomial {
    pub(super) fn constant(value: BigUint, width: usize) -> Self {
        Self::collected(vec![Monomial { factors: SmallVec::new(), coefficient: value }], width)
    }

    pub(super) fn unknown(word: Word, width: usize) -> Self {
        Self { monomials: vec![Monomial { factors: [word].into_iter().collect(), coefficient: BigUint::one() }], width }
    }

    pub(super) fn collected(mut unsorted: Vec<Monomial>, width: usize) -> Self {
        unsorted.sort_by(|left, right| left.factors.cmp(&right.factors));
        let mut monomials: Vec<Monomial> = Vec::with_capacity(unsorted.len());
        for monomial in unsorted {
            match monomials.last_mut() {
                Some(last) if last.factors == monomial.factors => last.coefficient += monomial.coefficient,
                _ => monomials.push(monomial),
            }
        }
        for Monomial { coefficient, .. } in &mut monomials {
            if coefficient.bits() > width as u64 {
                *coefficient &= modulus(width) - 1_u8;
            }
        }
        monomials.retain(|monomial| !monomial.coefficient.is_zero());
        Self { monomials, width }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::collected([&self.monomials[..], &other.monomials[..]].concat(), self.width)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(super) fn negated(&self) -> Self {
        Self { monomials: self.monomials.iter().map(|monomial| monomial.negated(self.width)).collect(), ..*self }
    }

    /// The same for a polynomial and its negation, and mostly for those that differ only in the constant.
    pub(super) fn without_sign(self) -> Self {
        let negated = self.negated();
        if negated.monomials.iter().rev().lt(self.monomials.iter().rev()) { negated } else { self }
    }

    /// All but the constant, and the constant.
    pub(super) fn split(&self) -> (Self, BigUint) {
        match self.monomials.split_first() {
            Some((first, rest)) if first.factors.is_empty() => {
                (Self { monomials: rest.to_vec(), ..*self }, first.coefficient.clone())
            }
            _ => (self.clone(), BigUint::ZERO),
        }
    }

    /// `None` if it may be too large.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let monomial_count = self.monomials.len() * other.monomials.len();
        if monomial_count > MOST_MONOMIALS || self.degree() + other.degree() > HIGHEST_DEGREE {
            return None;
        }
        let mut monomials = Vec::with_capacity(monomial_count);
        for left in &self.monomials {
            for right in &other.monomials {
                let mut factors: SmallVec<_> = left.factors.iter().chain(&right.factors).copied().collect();
                factors.sort_unstable();
                monomials.push(Monomial { factors, coefficient: &left.coefficient * &right.coefficient });
            }
        }
        Some(Self::collected(monomials, self.width))
    }

    pub(super) fn degree(&self) -> usize {
        self.monomials.iter().map(|monomial| monomial.factors.len()).max().unwrap_or(0)
    }

    pub(super) fn is_small(&self) -> bool {
        self.monomials.len() <= MOST_MONOMIALS
    }

    /// The number of monomials other than the constant.
    pub(super) fn unknown_monomials(&self) -> usize {
        self.monomials.iter().filter(|monomial| !monomial.factors.is_empty()).count()
    }

    pub(super) fn bytes(&self) -> usize {
        self.monomials.len() * (size_of::<Monomial>() + self.width / 8)
    }
}

impl Monomial {
    pub(super) fn negated(&self, width: usize) -> Self {
        Self { factors: self.factors.clone(), coefficient: modulus(width) - &self.coefficient }
    }

    pub(super) fn is_negative(&self, width: usize) -> bool {
        self.coefficient.bits() == width as u64
    }
}

fn modulus(width: usize) -> BigUint {
    BigUint::one() << width
}
