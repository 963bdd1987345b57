//! The assumptions that a bound rests on.

use crate::collections::HashSet;

/// A set of assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cause(Option<usize>);

impl Cause {
    pub(super) const NONE: Self = Self(None);
}

/// Sets are kept as a graph of unions, so that joining them does not cost their size.
#[derive(Debug, Default)]
pub(super) struct Causes(Vec<Entry>);

#[derive(Debug)]
enum Entry {
    Assumption(usize),
    Union(Vec<Cause>),
}

impl Causes {
    pub(super) fn assumption(&mut self, position: usize) -> Cause {
        self.add(Entry::Assumption(position))
    }

    pub(super) fn union(&mut self, causes: impl IntoIterator<Item = Cause>) -> Cause {
        let mut parts: Vec<Cause> = causes.into_iter().filter(|&cause| cause != Cause::NONE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Cause::NONE,
            [only] => only,
            _ => self.add(Entry::Union(parts)),
        }
    }

    fn add(&mut self, entry: Entry) -> Cause {
        self.0.push(entry);
        Cause(Some(self.0.len() - 1))
    }

    /// The positions of the assumptions in any of `causes`.
    pub(super) fn assumptions_of(&self, causes: impl IntoIterator<Item = Cause>) -> Vec<usize> {
        let mut positions = Vec::new();
        let mut visited = HashSet::default();
        let mut pending: Vec<Cause> = causes.into_iter().collect();
        while let Some(Cause(entry)) = pending.pop() {
            match entry.filter(|&entry| visited.insert(entry)).map(|entry| &self.0[entry]) {
                Some(Entry::Assumption(position)) => positions.push(*position),
                Some(Entry::Union(parts)) => pending.extend(parts),
                None => {}
            }
        }
        positions
    }
}
