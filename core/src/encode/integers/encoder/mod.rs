//! Lowers formulas with integers to formulas without, scope by scope.

mod accesses;
mod lowering;
mod quantifiers;
mod reading;
mod words;

use std::sync::Arc;

use num_traits::One;
pub(crate) use reading::ModelReader;
use words::Words;

use super::Stop;
use super::linear::Linear;
use super::numbers::{Atom, Numbers, Polarity};
use super::range::MOST_BITS;
use super::ranges::Ranges;
use super::small_model::{Scale, scale_of};
use super::windows::{Guarded, Standing, Window, Windows};
use crate::collections::{ScopeChange, ScopedMap};
use crate::time::Budget;
use crate::{BigInt, Bool, Error, Function, Result, Sort, Term};

/// The most values of a number that is compared value by value. Each further limit is for a problem that turns out to be too large.
const MOST_VALUES: [usize; 4] = [256, 64, 12, 2];

/// How many clauses a sum may take, in a whole problem and in what is added for one of many checks.
const MOST_CLAUSES_OF_A_SUM: usize = 20_000;
const MOST_CLAUSES_OF_AN_ADDED_SUM: usize = 500;

/// The first guess for integers that are multiplied, in bits.
const FEWEST_BITS: u64 = 4;

/// Guesses grow to this many bits, and beyond that only for the sake of large constants.
const WIDEST_GUESS: u64 = 512;

/// A guess goes straight to the width that misses no model, if that is no more than this.
const EASY_BITS: u64 = 64;

/// What a term is lowered to.
#[derive(Clone, Debug)]
enum Lowered {
    Integer(Arc<Linear>),
    Other(Term),
}

#[derive(Debug)]
pub(crate) struct Encoder {
    windows: Windows,
    /// The position of its limit in [`MOST_VALUES`].
    tier: usize,
    numbers: Numbers,
    words: Words,
    lowered: ScopedMap<(Term, Polarity), Lowered>,
    /// The variables, and the cells of tables, that are integers.
    leaves: ScopedMap<Term, Linear>,
    /// The sums that have a number of their own.
    totals: ScopedMap<Term, Lowered>,
    guarded: ScopedMap<Term, Guarded>,
    /// The functions that the engine has met, under their own names or not.
    called: ScopedMap<Function, ()>,
    /// What a comparison is where a guard of it is false.
    open_atoms: ScopedMap<Atom, Term>,
    depth: usize,
}

/// What encoding draws on.
#[derive(Clone, Copy)]
pub(crate) struct Sources<'a> {
    pub(crate) ranges: &'a Ranges,
    /// The assertions of all open scopes.
    pub(crate) formulas: &'a [Bool],
    pub(crate) budget: &'a Budget,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self::with(Windows::default(), 0, Words::LEAST_WIDTH)
    }

    fn with(windows: Windows, tier: usize, word_width: u32) -> Self {
        Self {
            windows,
            tier,
            numbers: Numbers::new(MOST_VALUES[tier]),
            words: Words::new(word_width),
            lowered: ScopedMap::default(),
            leaves: ScopedMap::default(),
            totals: ScopedMap::default(),
            guarded: ScopedMap::default(),
            called: ScopedMap::default(),
            open_atoms: ScopedMap::default(),
            depth: 0,
        }
    }

    /// Forgets all formulas, and keeps what it has learnt of their sizes.
    fn start_over(&mut self) {
        *self = Self::with(std::mem::take(&mut self.windows), self.tier, self.words.width());
    }

    /// Starts over in a way that gets past `stop`, if there is one. If not, `refusal` makes the error for what it lacks.
    pub(crate) fn recover_from(&mut self, stop: Stop, refusal: impl FnOnce(String) -> Error) -> Result<()> {
        match stop {
            Stop::TooManyClauses => self.tier = (self.tier + 1).min(MOST_VALUES.len() - 1),
            Stop::WordsTooNarrow(width) => self.words = Words::new(width.next_multiple_of(Words::LEAST_WIDTH)),
            Stop::Unsupported(what) => return Err(refusal(what)),
            Stop::Failed(error) => return Err(error),
        }
        self.start_over();
        Ok(())
    }

    pub(crate) fn follow(&mut self, change: ScopeChange) {
        self.depth = if change == ScopeChange::Push { self.depth + 1 } else { self.depth - 1 };
        self.numbers.follow(change);
        self.words.follow(change);
        self.lowered.follow(change);
        self.leaves.follow(change);
        self.totals.follow(change);
        self.guarded.follow(change);
        self.called.follow(change);
        self.open_atoms.follow(change);
    }

    /// The formulas to assert in place of `formula`, which the ranges have taken in.
    pub(crate) fn assertion(
        &mut self,
        formula: &Term,
        is_addition: bool,
        sources: Sources<'_>,
    ) -> Result<Vec<Term>, Stop> {
        self.numbers.most_clauses_of_a_sum =
            if is_addition { MOST_CLAUSES_OF_AN_ADDED_SUM } else { MOST_CLAUSES_OF_A_SUM };
        self.numbers.budget = sources.budget.clone();
        let lowered = self.lower_formula(formula, sources)?;
        let mut formulas = std::mem::take(&mut self.numbers.definitions);
        formulas.push(lowered);
        formulas.retain(|formula| formula.as_bool() != Some(true));
        Ok(formulas.into_iter().map(Term::checked).collect::<Result<_>>()?)
    }

    /// A new number for a variable, a read, a call or a field.
    fn leaf(&mut self, term: &Term, sources: Sources<'_>) -> Result<Linear, Stop> {
        let window = loop {
            match self.windows.choose(term, sources.ranges, self.depth, MOST_VALUES[self.tier]) {
                Some(window) => break window,
                None => self.windows.guess_bits = Some(self.first_guess(sources)?),
            }
        };
        match window {
            Window::Firm(range) => self.numbers.free(range, true.into()),
            Window::Guarded(window) => {
                let guard = Term::helper(Sort::Bool);
                self.guarded
                    .insert(term.clone(), Guarded { term: term.clone(), guard: guard.clone(), window: window.clone() });
                self.numbers.free(window, guard)
            }
        }
    }

    fn scale(&self, sources: Sources<'_>) -> Result<Scale> {
        let formulas = sources.formulas.iter().map(AsRef::as_ref);
        scale_of(formulas.chain(self.guarded.keys()), sources.ranges, sources.budget)
    }

    /// A tight guess would make an easy linear problem hard, and a wide one a product.
    fn first_guess(&self, sources: Sources<'_>) -> Result<u64> {
        let scale = self.scale(sources)?;
        Ok(if scale.sufficient_bits.is_some() { scale.likely_bits.clamp(FEWEST_BITS, EASY_BITS) } else { FEWEST_BITS })
    }

    pub(crate) fn guarded(&self) -> impl Iterator<Item = &Guarded> {
        self.guarded.iter().map(|(_, guarded)| guarded)
    }

    /// Starts over if the windows no longer suit `ranges`, and tells whether it has.
    pub(crate) fn refit(&mut self, ranges: &Ranges) -> bool {
        let most_values = MOST_VALUES[self.tier];
        let is_small = |count: Option<usize>| count.is_some_and(|count| count <= most_values);
        let is_too_wide = |each: &Guarded| !is_small(each.window.count()) && is_small(ranges.of(&each.term).count());
        let guarded: Vec<Guarded> = self.guarded().cloned().collect();
        if 2 * guarded.iter().filter(|each| is_too_wide(each)).count() > guarded.len() && self.windows.shrink() {
            self.start_over();
            return true;
        }
        let is_outgrown = guarded.iter().any(|each| each.standing(ranges) == Standing::Outgrown);
        if is_outgrown {
            self.windows.keep(guarded.iter());
            self.windows.note_regrowth();
            self.start_over();
        }
        is_outgrown
    }

    /// The positions of the assumptions that keep each of `justified` within its window.
    pub(crate) fn assumptions_behind(justified: &[&Guarded], ranges: &Ranges) -> Vec<usize> {
        ranges.assumptions_behind(justified.iter().map(|each| (&each.term, each.window.clone())))
    }

    /// The width at which guesses miss no model, if there is one that can be encoded.
    pub(crate) fn sufficient_bits(&self, sources: Sources<'_>) -> Result<Option<u64>> {
        Ok(self.scale(sources)?.sufficient_bits.filter(|&bits| bits <= MOST_BITS))
    }

    /// If the windows are so wide that they miss no model, the positions of the assumptions that this rests on.
    pub(crate) fn proof_of_width(&self, sources: Sources<'_>) -> Result<Option<Vec<usize>>> {
        let Some(bits) = self.sufficient_bits(sources)? else { return Ok(None) };
        let radius = (BigInt::one() << bits) - 1;
        let is_wide_enough = self.guarded().all(|each| each.covers(sources.ranges, &radius));
        Ok(is_wide_enough.then(|| sources.ranges.all_assumptions()))
    }

    /// Starts over with wider guesses, and tells whether there are any.
    pub(crate) fn widen(&mut self, sources: Sources<'_>) -> Result<bool> {
        let is_stale = |each: &Guarded| {
            each.standing(sources.ranges) == Standing::Guessed && !self.windows.is_up_to_date(each, sources.ranges)
        };
        if !self.guarded().any(is_stale) {
            let (scale, bits) = (self.scale(sources)?, self.windows.guess_bits.unwrap_or(FEWEST_BITS));
            let doubled = (2 * bits).min(WIDEST_GUESS.max(scale.likely_bits + EASY_BITS));
            let wider = match scale.sufficient_bits {
                Some(sufficient) if sufficient <= EASY_BITS => sufficient,
                Some(sufficient) => doubled.max(scale.likely_bits).min(sufficient),
                None => doubled,
            };
            if wider <= bits {
                return Ok(false);
            }
            self.windows.guess_bits = Some(wider);
        }
        self.windows.keep(self.guarded.iter().map(|(_, guarded)| guarded));
        self.start_over();
        Ok(true)
    }
}
