//! The rules for operators that only move bits. Their results are all written as `concat`, `extract` and
//! extension, so that bits which are taken apart in one way and put together in another come out as they were.

use num_traits::ToPrimitive;

use super::Simplifier;
use super::segments::{Segment, is_zero, resolve, segments_of, width_of};
use crate::{Op, Term, Value};

impl Simplifier {
    pub(super) fn rearranged(&mut self, bits: &Term) -> Option<Term> {
        self.join(vec![Segment::whole(bits)])
    }

    /// The term for the bits of `row`, from the most significant.
    pub(super) fn join(&mut self, row: Vec<Segment>) -> Option<Term> {
        let row = resolve(row)?;
        let (zeros, rest) = match &row[..] {
            [first, rest @ ..] if first.is_zero() && !rest.is_empty() => (first.width(), rest),
            all => (0, all),
        };
        let joined = rest.iter().map(Segment::term).reduce(|high, low| self.keep(Op::Concat, [high, low]))?;
        Some(self.keep(Op::ZeroExtend(zeros), [joined]))
    }

    pub(super) fn concatenation(&mut self, whole: &Term, high: &Term, low: &Term) -> Option<Term> {
        if let Some(joined) = self.rearranged(whole) {
            return Some(joined);
        }
        is_zero(high).then(|| self.keep(Op::ZeroExtend(width_of(high)), [low.clone()]))
    }

    pub(super) fn sign_extension(&mut self, bits: &Term, extra: u32) -> Option<Term> {
        let extension = match *bits.op()? {
            Op::SignExtend(earlier) => Op::SignExtend(earlier + extra),
            Op::ZeroExtend(earlier) => Op::ZeroExtend(earlier + extra),
            _ => return None,
        };
        Some(self.make(extension, bits.children().iter().cloned()))
    }

    pub(super) fn shift(&mut self, op: &Op, bits: &Term, distance: &Term) -> Option<Term> {
        if is_zero(bits) || is_zero(distance) {
            return Some(bits.clone());
        }
        let Value::BitVec(distance) = distance.as_constant()? else { return None };
        let width = width_of(bits);
        let distance = distance.unsigned().to_u32().map_or(width, |distance| distance.min(width));
        match op {
            Op::BvAshr => {
                let distance = distance.min(width - 1);
                let kept = self.make(Op::Extract(width - 1, distance), [bits.clone()]);
                Some(self.make(Op::SignExtend(distance), [kept]))
            }
            _ if distance == width => Some(Segment::zeros(width).term()),
            Op::BvShl => self.join(shifted_left(bits, distance)),
            _ => self.join(vec![Segment::zeros(distance), Segment::whole(bits).slice(width - 1, distance)]),
        }
    }

    /// `bits` under a `mask` that has one run of ones.
    pub(super) fn masked(&mut self, bits: &Term, mask: &Term) -> Option<Term> {
        let Value::BitVec(mask) = mask.as_constant()? else { return None };
        let low = mask.unsigned().trailing_zeros()? as u32;
        let end = mask.unsigned().bits() as u32;
        if mask.unsigned().count_ones() != u64::from(end - low) {
            return None;
        }
        let mut row = vec![Segment::whole(bits).slice(end - 1, low)];
        if end < mask.width() {
            row.insert(0, Segment::zeros(mask.width() - end));
        }
        if low > 0 {
            row.push(Segment::zeros(low));
        }
        self.join(row)
    }

    /// A sum with no carry. One with a constant stays a sum, which tells neighbouring addresses apart.
    pub(super) fn disjoint_sum(&mut self, left: &Term, right: &Term) -> Option<Term> {
        if left.is_value() || right.is_value() { None } else { self.overlay(left, right) }
    }

    /// The bits of both, if at each position one of them is known to be zero.
    pub(super) fn overlay(&mut self, left: &Term, right: &Term) -> Option<Term> {
        let mut left = segments_with_scaling(left)?;
        let mut right = segments_with_scaling(right)?;
        let mut row = Vec::new();
        while let (Some(one), Some(other)) = (left.last(), right.last()) {
            let width = one.width().min(other.width());
            let one = take_low_bits(&mut left, width)?;
            let other = take_low_bits(&mut right, width)?;
            match (one.is_zero(), other.is_zero()) {
                (true, _) => row.push(other),
                (false, true) => row.push(one),
                (false, false) => return None,
            }
        }
        row.reverse();
        self.join(row)
    }
}

/// For a `distance` above zero and below the width.
fn shifted_left(bits: &Term, distance: u32) -> Vec<Segment> {
    vec![Segment::whole(bits).slice(width_of(bits) - 1 - distance, 0), Segment::zeros(distance)]
}

/// Also sees a product with a power of two as a shift.
fn segments_with_scaling(bits: &Term) -> Option<Vec<Segment>> {
    if let Some([left, right]) = bits.operands_of(&Op::BvMul) {
        let (factor, scaled) = if left.is_value() { (left, right) } else { (right, left) };
        if let Some(Value::BitVec(factor)) = factor.as_constant()
            && factor.unsigned().count_ones() == 1
            && factor.unsigned().bits() > 1
        {
            return resolve(shifted_left(scaled, factor.unsigned().bits() as u32 - 1));
        }
    }
    segments_of(bits)
}

/// Takes `width` bits from the last segment of `row`, which has that many.
fn take_low_bits(row: &mut Vec<Segment>, width: u32) -> Option<Segment> {
    let last = row.pop()?;
    if last.width() > width {
        row.push(last.slice(last.width() - 1, width));
    }
    Some(last.slice(width - 1, 0))
}
