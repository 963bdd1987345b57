//! The rules for equations and orders.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Simplifier;
use super::logic::are_opposite;
use super::segments::{Segment, segments_of};
use super::sums::Sum;
use crate::collections::HashSet;
use crate::op::{bits, numeral};
use crate::{Op, Sort, Term};

impl Simplifier {
    pub(super) fn equation(&mut self, left: &Term, right: &Term) -> Option<Term> {
        let (left, right) = if left.is_value() { (right, left) } else { (left, right) };
        if let Some([condition, then, otherwise]) = left.operands_of(&Op::Ite)
            && [then, otherwise, right].iter().all(|part| part.is_plain_value())
        {
            return Some(self.make(Op::Ite, [condition.clone(), (then == right).into(), (otherwise == right).into()]));
        }
        match left.sort() {
            Sort::Bool => self.equivalence(left, right),
            Sort::Int | Sort::Real => self.linear_equation(left, right),
            Sort::BitVec(_) => self.linear_equation(left, right).or_else(|| self.padded_equation(left, right)),
            Sort::Datatype(_) => self.equation_of_constructions(left, right),
            _ => None,
        }
    }

    fn equivalence(&mut self, left: &Term, right: &Term) -> Option<Term> {
        match right.as_bool() {
            Some(true) => Some(left.clone()),
            Some(false) => Some(self.not(left)),
            None => are_opposite(left, right).then(|| false.into()),
        }
    }

    /// Decides an equation whose sides differ by a constant, and solves `x + 1 = 5`.
    fn linear_equation(&mut self, left: &Term, right: &Term) -> Option<Term> {
        let difference = Sum::difference(left, right);
        match &difference.multiples[..] {
            [] => Some(difference.constant.is_zero().into()),
            [only] if only.factor.is_one() && only.term != *left && right.is_value() => {
                Some(self.make(Op::Eq, [only.term.clone(), numeral(-&difference.constant, left.sort())]))
            }
            _ => None,
        }
    }

    /// Compares bits that have constant parts with a `constant`.
    fn padded_equation(&mut self, padded: &Term, constant: &Term) -> Option<Term> {
        let segments = segments_of(padded).filter(|segments| segments.len() > 1 && constant.is_value())?;
        let mut open_parts = Vec::new();
        let mut top = padded.sort().width()?;
        for segment in segments {
            let expected = Segment::whole(constant).slice(top - 1, top - segment.width()).term();
            top -= segment.width();
            if !segment.source.is_value() {
                open_parts.push([segment.term(), expected]);
            } else if segment.term() != expected {
                return Some(false.into());
            }
        }
        let [only] = <[_; 1]>::try_from(open_parts).ok()?;
        Some(self.make(Op::Eq, only))
    }

    fn equation_of_constructions(&mut self, left: &Term, right: &Term) -> Option<Term> {
        let (Op::Construct(first), Op::Construct(second)) = (left.op()?, right.op()?) else { return None };
        if first != second {
            return Some(false.into());
        }
        let mut equations = Vec::new();
        for (one, other) in left.children().iter().zip(right.children()) {
            equations.push(self.make(Op::Eq, [one.clone(), other.clone()]));
        }
        Some(self.make(Op::And, equations))
    }

    pub(super) fn distinction(&mut self, operands: &[Term]) -> Option<Term> {
        if operands.len() == 2 {
            let equation = self.make(Op::Eq, operands.iter().cloned());
            return Some(self.not(&equation));
        }
        let different: HashSet<&Term> = operands.iter().collect();
        (different.len() < operands.len()).then(|| false.into())
    }
}

/// Decides an order between numbers that differ by a constant.
pub(super) fn of_numbers(op: &Op, left: &Term, right: &Term) -> Option<Term> {
    let difference = Sum::difference(left, right);
    difference.multiples.is_empty().then(|| Term::binary(op.clone(), difference.constant.into(), 0.into()))
}

pub(super) fn unsigned(op: &Op, left: &Term, right: &Term) -> Option<Term> {
    decide_by_ranges(op, left, right, unsigned_range)
}

pub(super) fn signed(op: &Op, left: &Term, right: &Term) -> Option<Term> {
    decide_by_ranges(op, left, right, signed_range)
}

/// Constants that a bit-vector lies between.
struct Range {
    least: Term,
    greatest: Term,
}

/// An order is monotone in both sides, so it is decided if it is the same at both extremes.
fn decide_by_ranges(op: &Op, left: &Term, right: &Term, range_of: fn(&Term, u32) -> Range) -> Option<Term> {
    let width = left.sort().width()?;
    if left == right {
        return Some(Term::binary(op.clone(), bits::constant(0, width), bits::constant(0, width)));
    }
    let left = range_of(left, width);
    let right = range_of(right, width);
    let one_extreme = Term::binary(op.clone(), left.least, right.greatest);
    (one_extreme == Term::binary(op.clone(), left.greatest, right.least)).then_some(one_extreme)
}

fn unsigned_range(term: &Term, width: u32) -> Range {
    if term.is_value() {
        return Range { least: term.clone(), greatest: term.clone() };
    }
    let used_bits = match term.op() {
        Some(&Op::ZeroExtend(zeros)) => width - zeros,
        _ => width,
    };
    Range { least: bits::constant(0, width), greatest: bits::constant((BigInt::one() << used_bits) - 1, width) }
}

fn signed_range(term: &Term, width: u32) -> Range {
    if term.is_value() || matches!(term.op(), Some(Op::ZeroExtend(_))) {
        return unsigned_range(term, width);
    }
    let half = BigInt::one() << (width - 1);
    Range { least: bits::constant(-&half, width), greatest: bits::constant(half - 1, width) }
}
