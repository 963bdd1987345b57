//! A proof that a SAT solver's clauses cannot hold, in which each step says what it follows from.

use std::ops::Range;

use super::Literal;
use crate::collections::Rows;

/// Its steps are numbered from 0, and the first whose clause is empty ends it.
#[derive(Default)]
pub(crate) struct Refutation {
    pub(crate) clauses: Rows<Literal>,
    origins: Vec<Origin>,
    reasons: Vec<u32>,
    given_count: usize,
}

#[derive(Clone)]
enum Origin {
    /// With its position among the clauses that the solver was given.
    Given(usize),
    /// With the place of its reasons.
    Derived(Range<usize>),
}

impl Refutation {
    /// Adds the next of the solver's own clauses, and gives its number.
    pub(super) fn add_given(&mut self, clause: impl IntoIterator<Item = Literal>) -> u32 {
        self.given_count += 1;
        self.add(clause, Origin::Given(self.given_count - 1))
    }

    /// Adds a clause that has no reasons yet, and gives its number.
    pub(super) fn add_derived(&mut self, clause: impl IntoIterator<Item = Literal>) -> u32 {
        self.add(clause, Origin::Derived(0..0))
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Literal>, origin: Origin) -> u32 {
        self.clauses.push(clause);
        self.origins.push(origin);
        (self.origins.len() - 1) as u32
    }

    pub(super) fn set_reasons(&mut self, step: u32, reasons: impl IntoIterator<Item = u32>) {
        let start = self.reasons.len();
        self.reasons.extend(reasons);
        self.origins[step as usize] = Origin::Derived(start..self.reasons.len());
    }

    /// Earlier steps. Where all literals of `step` are false, each in turn forces a literal, and the last is false.
    pub(crate) fn reasons(&self, step: u32) -> &[u32] {
        match &self.origins[step as usize] {
            Origin::Given(_) => &[],
            Origin::Derived(place) => &self.reasons[place.clone()],
        }
    }

    /// The position of `step` among the clauses that the solver was given, if it is one of those.
    pub(crate) fn given_position(&self, step: u32) -> Option<usize> {
        if let Origin::Given(position) = self.origins[step as usize] { Some(position) } else { None }
    }

    /// The steps that the empty clause rests on, in their order and with that one last. There are none if it is missing.
    pub(crate) fn needed_steps(&self) -> Vec<u32> {
        let Some(last) = self.clauses.iter().position(<[Literal]>::is_empty) else { return Vec::new() };
        let mut is_needed = vec![false; last + 1];
        is_needed[last] = true;
        for step in (0..=last).rev() {
            if is_needed[step] {
                self.reasons(step as u32).iter().for_each(|&reason| is_needed[reason as usize] = true);
            }
        }
        (0..=last as u32).filter(|&step| is_needed[step as usize]).collect()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.clauses.bytes() + (size_of_val(&self.origins[..]) + size_of_val(&self.reasons[..])) as u64
    }
}
