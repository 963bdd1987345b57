//! Chooses the window of each variable, read and call: the values that its encoding has room for.

use num_traits::One;

use super::range::Range;
use super::ranges::Ranges;
use crate::collections::HashMap;
use crate::{BigInt, Term};

/// Once the ranges have outgrown their windows this often, windows get room to spare.
const TIGHT_FITS: u32 = 3;

/// Windows that have turned out far too wide are made anew only this often, so that checks do not take turns at it.
const MOST_SHRINKINGS: u32 = 2;

pub(super) enum Window {
    /// The assertions keep the term within it for as long as the scope of its encoding is open.
    Firm(Range),
    Guarded(Range),
}

/// A term whose window has a guard.
#[derive(Clone, Debug)]
pub(crate) struct Guarded {
    pub(crate) term: Term,
    pub(crate) guard: Term,
    pub(super) window: Range,
}

/// How a window compares with the range in one check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It holds all of the range.
    Justified,
    /// The range is finite, and the window does not hold it.
    Outgrown,
    /// The range lacks a bound.
    Guessed,
}

impl Guarded {
    pub(crate) fn standing(&self, ranges: &Ranges) -> Standing {
        match ranges.of(&self.term) {
            range if self.window.encloses(&range) => Standing::Justified,
            range if range.is_finite() => Standing::Outgrown,
            _ => Standing::Guessed,
        }
    }

    /// Whether its window has all values of its range that are no further than `radius` from zero.
    pub(super) fn covers(&self, ranges: &Ranges, radius: &BigInt) -> bool {
        let wanted = ranges.of(&self.term).intersection(&Range::within(Some(radius.clone())));
        wanted.is_empty() || self.window.encloses(&wanted)
    }

    /// Its name, and which bound it lacks.
    pub(crate) fn describe(&self, ranges: &Ranges) -> String {
        const LONGEST_NAME: usize = 80;
        let range = ranges.of(&self.term);
        let lack = match (&range.low, &range.high) {
            (None, None) => "no bounds",
            (None, _) => "no lower bound",
            _ => "no upper bound",
        };
        let name: String = self.term.to_string().chars().take(LONGEST_NAME).collect();
        format!("the integer `{name}` has {lack}")
    }
}

/// What outlasts an encoder.
#[derive(Clone, Debug, Default)]
pub(super) struct Windows {
    /// A guess reaches two to this power from the value that is nearest to zero.
    pub(super) guess_bits: Option<u64>,
    /// Those of the encoder before, which the new ones enclose.
    earlier: HashMap<Term, Range>,
    regrowths: u32,
    shrinkings: u32,
}

impl Windows {
    /// For a term that is encoded in the scope at `depth`. `None` if that takes a guess, whose width is not yet set.
    pub(super) fn choose(&self, term: &Term, ranges: &Ranges, depth: usize, most_values: usize) -> Option<Window> {
        let is_small = |range: &Range| range.count().is_some_and(|count| count <= most_values);
        let (firm, present) = (ranges.at_depth(term, depth), ranges.of(term));
        let is_tight = self.regrowths < TIGHT_FITS;
        if firm.is_finite() && (is_small(&firm) || !is_small(&present) || !is_tight) {
            return Some(Window::Firm(firm));
        }
        let wanted = match ranges.loosest(term) {
            loosest if is_small(&loosest) => loosest,
            _ if present.is_finite() => present.without_gaps(),
            _ => self.guess(&present)?,
        };
        let mut window = Range::union(self.earlier.get(term).cloned().into_iter().chain([wanted])).without_gaps();
        if !is_tight
            && self.earlier.get(term) != Some(&window)
            && let Some((low, high)) = window.bounds()
        {
            let spare = high - low + 1;
            window = Range::between(low - &spare, high + &spare).intersection(&firm);
        }
        Some(Window::Guarded(window.without_gaps()))
    }

    fn guess(&self, range: &Range) -> Option<Range> {
        let (middle, reach) = (range.nearest_to_zero(), BigInt::one() << self.guess_bits?);
        Some(Range::between(&middle - &reach, middle + reach - 1).intersection(range))
    }

    /// Whether a new guess for `guarded` would reach no further than its window.
    pub(super) fn is_up_to_date(&self, guarded: &Guarded, ranges: &Ranges) -> bool {
        self.guess(&ranges.of(&guarded.term)).is_some_and(|guess| guarded.window.encloses(&guess))
    }

    /// Has the next windows enclose those of `guarded`.
    pub(super) fn keep<'a>(&mut self, guarded: impl Iterator<Item = &'a Guarded>) {
        self.earlier = guarded.map(|each| (each.term.clone(), each.window.clone())).collect();
    }

    pub(super) fn note_regrowth(&mut self) {
        self.regrowths += 1;
    }

    /// Forgets the windows so far, unless that was done too often, and tells whether it has.
    pub(super) fn shrink(&mut self) -> bool {
        self.shrinkings += 1;
        self.earlier.clear();
        self.shrinkings <= MOST_SHRINKINGS
    }
}
