//! A bit-vector as a row of slices of other terms, seen through `concat`, `extract` and extension.

use num_traits::Zero;

use crate::op::bits;
use crate::{Op, Term, Value};

/// A term of more segments stays as it is written, since each copy of them would make the graph larger.
const MOST_SEGMENTS: usize = 16;

/// The bits of `source` from `high` down to `low`.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    pub(super) source: Term,
    high: u32,
    low: u32,
}

pub(super) fn width_of(bits: &Term) -> u32 {
    bits.sort().width().unwrap_or_else(|| unreachable!("the operands of a bit-vector operator have widths"))
}

pub(super) fn is_zero(bits: &Term) -> bool {
    matches!(bits.as_constant(), Some(Value::BitVec(value)) if value.unsigned().is_zero())
}

/// The segments of all of `bits`, from the most significant. `None` if they are too many.
pub(super) fn segments_of(bits: &Term) -> Option<Vec<Segment>> {
    resolve(vec![Segment::whole(bits)])
}

/// `row` in terms of sources that are not made of slices themselves, with neighbours joined where they can be.
pub(super) fn resolve(mut row: Vec<Segment>) -> Option<Vec<Segment>> {
    row.reverse();
    let mut resolved: Vec<Segment> = Vec::new();
    while let Some(segment) = row.pop() {
        if let Some(parts) = segment.parts() {
            row.extend(parts.into_iter().rev());
            if row.len() > 2 * MOST_SEGMENTS {
                return None;
            }
        } else if let Some(last) = resolved.last_mut()
            && let Some(joined) = last.joined(&segment)
        {
            *last = joined;
        } else if resolved.len() < MOST_SEGMENTS {
            resolved.push(segment);
        } else {
            return None;
        }
    }
    Some(resolved)
}

impl Segment {
    pub(super) fn whole(source: &Term) -> Self {
        Self { source: source.clone(), high: width_of(source) - 1, low: 0 }
    }

    pub(super) fn zeros(width: u32) -> Self {
        Self::whole(&bits::constant(0, width))
    }

    pub(super) fn width(&self) -> u32 {
        self.high - self.low + 1
    }

    /// Its own bits from `high` down to `low`.
    pub(super) fn slice(&self, high: u32, low: u32) -> Self {
        Self { source: self.source.clone(), high: self.low + high, low: self.low + low }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.source.is_value() && is_zero(&self.term())
    }

    pub(super) fn term(&self) -> Term {
        if self.width() == width_of(&self.source) {
            return self.source.clone();
        }
        Term::unary(Op::Extract(self.high, self.low), self.source.clone())
    }

    /// The same bits as slices of the source's operands, from the most significant.
    fn parts(&self) -> Option<Vec<Self>> {
        if let Some(narrower) = self.within_concatenation() {
            return Some(vec![narrower]);
        }
        let operands = self.source.children();
        let row = match *self.source.op()? {
            Op::Extract(high, low) => vec![Self::whole(&operands[0]).slice(high, low)],
            Op::Concat => operands.iter().map(Self::whole).collect(),
            Op::ZeroExtend(extra) => vec![Self::zeros(extra), Self::whole(&operands[0])],
            Op::SignExtend(_) if self.high < width_of(&operands[0]) => vec![Self::whole(&operands[0])],
            _ => return None,
        };
        let mut parts = Vec::new();
        let mut bottom = 0;
        for part in row.iter().rev() {
            let top = bottom + part.width() - 1;
            if bottom <= self.high && self.low <= top {
                parts.push(part.slice(self.high.min(top) - bottom, self.low.max(bottom) - bottom));
            }
            bottom = top + 1;
        }
        parts.reverse();
        Some(parts)
    }

    /// The same bits in the innermost operand of a `concat` that has them all. A long row is a deep
    /// term, so this takes many steps at once.
    fn within_concatenation(&self) -> Option<Self> {
        let mut source = &self.source;
        let mut low = self.low;
        while let Some([upper, lower]) = source.operands_of(&Op::Concat) {
            if low >= width_of(lower) {
                low -= width_of(lower);
                source = upper;
            } else if low + self.width() <= width_of(lower) {
                source = lower;
            } else {
                break;
            }
        }
        (source.id() != self.source.id()).then(|| Self { source: source.clone(), high: low + self.width() - 1, low })
    }

    /// The one slice that it is in the end, if it does not lie across two.
    pub(super) fn innermost(mut self) -> Option<Self> {
        while let Some(parts) = self.parts() {
            [self] = parts.try_into().ok()?;
        }
        Some(self)
    }

    /// This and `below` as one segment, if they are constants or `below` has the next bits of this source.
    pub(super) fn joined(&self, below: &Self) -> Option<Self> {
        if self.source.is_value() && below.source.is_value() {
            return Some(Self::whole(&Term::binary(Op::Concat, self.term(), below.term())));
        }
        let low = self.low.checked_sub(below.width())?;
        // Under a sign extension, the next bits are known by another source.
        let next = Self { source: self.source.clone(), high: self.low - 1, low }.innermost()?;
        let is_same = match below.source.is_value() {
            true => next.term() == below.term(),
            false => next.source == below.source && next.low == below.low,
        };
        is_same.then(|| Self { source: self.source.clone(), high: self.high, low })
    }
}
