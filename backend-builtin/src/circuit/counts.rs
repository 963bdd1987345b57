//! Circuits that compare how many bits hold, or their total weight, with a bound.

use std::collections::{BTreeMap, VecDeque};

use satisfiability_core::Result;

use super::{Bit, Circuit, constant_bits};

/// A count in unary or a decision diagram lets a solver propagate far more than adders do, but is larger. Beyond
/// about this many gates that no longer pays.
const MOST_GATES: usize = 200_000;

#[derive(Clone, Copy)]
pub(crate) struct Summand {
    pub(crate) bit: Bit,
    /// It is above zero.
    pub(crate) weight: u64,
}

impl Circuit {
    /// Whether the weights of the bits that hold add up to at most `bound`.
    pub(crate) fn at_most(&mut self, summands: &[Summand], bound: u64) -> Result<Bit> {
        let total: u64 = summands.iter().map(|summand| summand.weight).sum();
        if total <= bound {
            return Ok(Bit::TRUE);
        }
        if summands.iter().all(|summand| summand.weight == 1) {
            let bits: Vec<Bit> = summands.iter().map(|summand| summand.bit).collect();
            let (most_true, least_false) = (bound as usize, bits.len() - bound as usize);
            // There may be fewer to count of those that are false.
            let counted = (most_true + 1).min(least_false);
            if bits.len().saturating_mul(counted) <= MOST_GATES {
                if least_false == counted {
                    let negations: Vec<Bit> = bits.iter().map(|&bit| !bit).collect();
                    return Ok(self.unary_count(&negations, counted)?[counted - 1]);
                }
                return Ok(!self.unary_count(&bits, counted)?[counted - 1]);
            }
        } else if let Some(holds) = self.decision_diagram(summands, bound)? {
            return Ok(holds);
        }
        let sum = self.binary_sum(summands)?;
        Ok(!self.unsigned_less(&constant_bits(bound, sum.len()), &sum))
    }

    /// For each n from 1 to `most`, whether at least n of `bits` hold. This is the totalizer of Bailleux and Boufkhad,
    /// which recurses to the logarithm of their number. The bits keep their order, since counts over rows that are in
    /// the same order then have like parts, on which a short proof may depend.
    fn unary_count(&mut self, bits: &[Bit], most: usize) -> Result<Vec<Bit>> {
        if bits.len() <= 1 {
            return Ok(bits.to_vec());
        }
        self.proceed()?;
        let (left, right) = bits.split_at(bits.len() / 2);
        let (left, right) = (self.unary_count(left, most)?, self.unary_count(right, most)?);
        let at_least = |counts: &[Bit], number: usize| match number.checked_sub(1) {
            Some(position) => counts.get(position).copied().unwrap_or(Bit::FALSE),
            None => Bit::TRUE,
        };
        let mut counts = Vec::new();
        for number in 1..=most.min(bits.len()) {
            let (mut all_needs, mut some_way) = (Bit::TRUE, Bit::FALSE);
            for share in number.saturating_sub(right.len() + 1)..=number.min(left.len()) {
                let need = self.or(at_least(&left, share + 1), at_least(&right, number - share));
                all_needs = self.and(all_needs, need);
                let way = self.and(at_least(&left, share), at_least(&right, number - share));
                some_way = self.or(some_way, way);
            }
            counts.push(self.twofold(all_needs, some_way));
        }
        Ok(counts)
    }

    /// `None` if it may be too large.
    fn decision_diagram(&mut self, summands: &[Summand], bound: u64) -> Result<Option<Bit>> {
        let mut summands = summands.to_vec();
        summands.sort_by_key(|summand| std::cmp::Reverse(summand.weight));
        // For each summand, what can be left of the bound before it, unless the rest would all fit in that.
        let mut levels: Vec<Vec<u64>> = Vec::new();
        let mut rest: u64 = summands.iter().map(|summand| summand.weight).sum();
        let mut rooms = vec![bound];
        let mut node_count = 0;
        for summand in &summands {
            node_count += rooms.len();
            if node_count > MOST_GATES / 2 {
                return Ok(None);
            }
            rest -= summand.weight;
            let after = rooms.iter().flat_map(|&room| [Some(room), room.checked_sub(summand.weight)]).flatten();
            let mut next: Vec<u64> = after.filter(|&room| room < rest).collect();
            next.sort_unstable();
            next.dedup();
            levels.push(std::mem::replace(&mut rooms, next));
        }
        let mut below: BTreeMap<u64, Bit> = BTreeMap::new();
        for (summand, rooms) in summands.iter().zip(levels).rev() {
            self.proceed()?;
            let fits =
                |room: Option<u64>| room.map_or(Bit::FALSE, |room| below.get(&room).copied().unwrap_or(Bit::TRUE));
            let mut level = BTreeMap::new();
            for room in rooms {
                let (with, without) = (fits(room.checked_sub(summand.weight)), fits(Some(room)));
                // What fits with the summand fits without it, which spares a clause its condition.
                let takes_no_room = if with == without { Bit::TRUE } else { self.implies(summand.bit, with) };
                level.insert(room, self.and(without, takes_no_room));
            }
            below = level;
        }
        Ok(below.get(&bound).copied())
    }

    /// Adds up the bits of each power of two, three at a time.
    fn binary_sum(&mut self, summands: &[Summand]) -> Result<Vec<Bit>> {
        let mut sum = Vec::new();
        let mut column = VecDeque::new();
        let width = summands.iter().map(|summand| summand.weight).sum::<u64>().ilog2() + 1;
        for position in 0..width {
            column.extend(
                summands.iter().filter(|summand| summand.weight >> position & 1 == 1).map(|summand| summand.bit),
            );
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                self.proceed()?;
                let [first, second, third] = [(); 3].map(|()| column.pop_front().unwrap_or(Bit::FALSE));
                let half_sum = self.xor(first, second);
                column.push_back(self.xor(half_sum, third));
                carries.push_back(self.majority([first, second, third]));
            }
            sum.push(column.pop_front().unwrap_or(Bit::FALSE));
            column = carries;
        }
        Ok(sum)
    }
}
