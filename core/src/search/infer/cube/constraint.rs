//! A literal of arithmetic as a sum of multiples of terms, compared with zero.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::op::{LinearSum, numeral};
use crate::{BigInt, BigRational, Op, Sort, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
    /// The sum is a multiple of this positive number.
    MultipleOf(BigInt),
}

#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) sum: LinearSum,
    pub(super) relation: Relation,
}

/// `literal` with like terms collected, if it is of arithmetic.
pub(super) fn normalised(literal: Term) -> Term {
    Constraint::of(&literal).map_or(literal, |constraint| constraint.formula())
}

pub(super) fn sum_of(term: &Term) -> LinearSum {
    LinearSum::of([(term.clone(), BigRational::one())], |_| None)
}

impl Constraint {
    pub(super) fn of(literal: &Term) -> Option<Self> {
        let is_negated = literal.op() == Some(&Op::Not);
        let atom = literal.unnegated();
        let [left, right] = atom.children() else { return None };
        if !matches!(left.sort(), Sort::Int | Sort::Real) {
            return None;
        }
        let (low, high, relation) = match (atom.op()?, is_negated) {
            (Op::Eq, false) if let Some(divisibility) = Self::divisibility(left, right) => return Some(divisibility),
            (Op::Eq, false) => (left, right, Relation::Equal),
            (Op::Eq, true) => (left, right, Relation::Unequal),
            (Op::Le, false) | (Op::Gt, true) => (left, right, Relation::AtMost),
            (Op::Lt, false) | (Op::Ge, true) => (left, right, Relation::Below),
            (Op::Ge, false) | (Op::Lt, true) => (right, left, Relation::AtMost),
            (Op::Gt, false) | (Op::Le, true) => (right, left, Relation::Below),
            _ => return None,
        };
        let sum = sum_of(low).plus(&sum_of(high), &-BigRational::one());
        Some(Self { sum, relation }.in_lowest_terms())
    }

    /// For `remainder = zero`, if those are `(mod t k)` and 0.
    fn divisibility(remainder: &Term, zero: &Term) -> Option<Self> {
        let [dividend, divisor] = remainder.operands_of(&Op::Mod)? else { return None };
        let divisor = divisor.as_rational()?.to_integer().abs();
        let fits = !divisor.is_zero() && zero.as_rational()?.is_zero();
        fits.then(|| Self { sum: sum_of(dividend), relation: Relation::MultipleOf(divisor) }.in_lowest_terms())
    }

    pub(super) fn has_reals(&self) -> bool {
        self.sum.summands.iter().any(|(term, _)| *term.sort() == Sort::Real)
    }

    /// The same with whole factors that share no divisor. Over integers alone, no comparison is strict then.
    pub(super) fn in_lowest_terms(mut self) -> Self {
        if let Relation::MultipleOf(divisor) = &self.relation {
            let reduced = |number: &BigRational| BigRational::from(number.to_integer().mod_floor(divisor));
            self.sum.constant = reduced(&self.sum.constant);
            self.sum.summands.retain(|(_, factor)| !reduced(factor).is_zero());
            return self;
        }
        let factors = || self.sum.summands.iter().map(|(_, factor)| factor);
        let denominator = factors().fold(BigInt::one(), |all, factor| all.lcm(factor.denom()));
        let divisor = factors().fold(BigInt::zero(), |all, factor| all.gcd(factor.numer()));
        if divisor.is_zero() {
            return self;
        }
        self.sum = self.sum.times(&BigRational::new(denominator, divisor));
        match self.relation {
            _ if self.has_reals() => {}
            Relation::AtMost => self.sum.constant = self.sum.constant.ceil(),
            Relation::Below => {
                self.sum.constant = self.sum.constant.floor() + BigInt::one();
                self.relation = Relation::AtMost;
            }
            _ => {}
        }
        self
    }

    pub(super) fn formula(self) -> Term {
        let Self { sum, relation } = self.in_lowest_terms();
        let has_reals = sum.summands.iter().any(|(term, _)| *term.sort() == Sort::Real);
        let sort = if has_reals || !sum.constant.is_integer() { Sort::Real } else { Sort::Int };
        if let Relation::MultipleOf(divisor) = relation {
            return Term::binary(Op::Eq, Term::binary(Op::Mod, term_of(&sum, &Sort::Int), divisor.into()), 0.into());
        }
        let (positive, negative) = sum.summands.into_iter().partition(|(_, factor)| factor.is_positive());
        let mut left = LinearSum { summands: positive, constant: BigRational::zero() };
        let mut right = LinearSum { summands: negative, constant: sum.constant }.times(&-BigRational::one());
        if left.summands.is_empty() {
            left.constant = -std::mem::take(&mut right.constant);
        }
        let sides = [left, right].map(|side| term_of(&side, &sort));
        match relation {
            Relation::Below => Term::build(Op::Lt, sides),
            Relation::AtMost => Term::build(Op::Le, sides),
            Relation::Unequal => Term::unary(Op::Not, Term::build(Op::Eq, sides)),
            _ => Term::build(Op::Eq, sides),
        }
    }
}

/// `sum` as a term of `sort`. For `Int`, its numbers and its terms must be whole.
pub(super) fn term_of(sum: &LinearSum, sort: &Sort) -> Term {
    let number = |number: &BigRational| match sort {
        Sort::Int => numeral(number.to_integer(), sort),
        _ => number.clone().into(),
    };
    let multiples =
        sum.summands.iter().map(|(term, factor)| Term::binary(Op::Mul, number(factor), term.coerce(Some(sort))));
    Term::build(Op::Add, multiples.chain([number(&sum.constant)]))
}
