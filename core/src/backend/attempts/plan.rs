//! Which other approaches a problem gets, and for how long each.

use std::time::Duration;

use super::is_decided;
use crate::backend::approach::{Approach, Layout, Problem};
use crate::backend::engine::Engine;
use crate::backend::link::Link;
use crate::encode::Encoding;
use crate::encode::{Abilities, Capability};
use crate::time::Budget;
use crate::{Feature, Features, Result, Verdict};

/// The lengths of the turns in the first round.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) brief: Duration,
    pub(super) main: Duration,
}

/// A turn starts from nothing, so each round must be much longer than the last.
const GROWTH: u32 = 4;

/// As good as none. A linked solver is only abandoned, and not waited for, under a deadline.
const LONGEST_TURN: Duration = Duration::from_secs(1 << 20);

/// Approaches that take turns on one engine.
#[derive(Debug)]
pub(in crate::backend) struct Plan {
    pub(super) brief: Vec<Approach>,
    /// It comes last in each round, and has most of the time.
    pub(super) main: Approach,
}

impl Plan {
    pub(in crate::backend) fn only(approach: Approach) -> Self {
        Self { brief: Vec::new(), main: approach }
    }

    /// What else there is to try beside `first`, for an engine with `abilities` that may be given `theories`.
    pub(in crate::backend) fn beside(
        first: Approach,
        problem: Problem<'_>,
        abilities: Abilities,
        theories: Features,
    ) -> Option<Self> {
        let demands = problem.demands();
        let has_one_off_methods = abilities.offers(Capability::OneOffMethods);
        let can_be_flat = has_one_off_methods && problem.assumptions.is_empty();
        let plain = |encoding| Approach { encoding, layout: if can_be_flat { Layout::Flat } else { Layout::AsGiven } };
        let mut approaches = Vec::new();
        if demands.has_counts && theories.contains(Feature::Ints) {
            // Z3's one-off methods would turn the indicators back into Booleans.
            let layout = if has_one_off_methods { Layout::Enclosed } else { Layout::AsGiven };
            let indicators = Approach { encoding: Encoding::Indicators, layout };
            approaches.extend([indicators, plain(Encoding::Sums)]);
            if !has_one_off_methods {
                approaches.push(indicators);
            }
        }
        let usual = Approach::usual(abilities).encoding;
        // Z3 has no one-off method for counting operators over Booleans alone.
        let only_counts =
            demands.has_counts && usual == Encoding::Operators && demands.needs.features == Features::NONE;
        if (can_be_flat && !only_counts) || (demands.has_counts && first.encoding != usual) {
            approaches.push(plain(usual));
        }
        let is_same_as_first = |other: &Approach| {
            let has_same_encoding = other.encoding == first.encoding || !demands.has_counts;
            has_same_encoding && (other.layout == first.layout || !has_one_off_methods)
        };
        approaches.retain(|other| !is_same_as_first(other));
        let main = approaches.pop()?;
        Some(Self { brief: approaches, main })
    }

    /// Goes on until an approach decides `problem`, the main one gives up, or `watch` says to stop.
    pub(super) fn run<E: Engine>(
        mut self,
        link: &mut Link<E>,
        problem: Problem<'_>,
        lengths: Lengths,
        watch: &Budget,
    ) -> Result<Verdict> {
        link.effort.is_second_attempt = true;
        let mut scale = 1;
        loop {
            for approach in std::mem::take(&mut self.brief) {
                match take_turn(link, approach, problem, lengths.brief * scale, watch) {
                    Turn::Ended(outcome) if is_decided(&outcome) => return outcome,
                    Turn::Ended(_) => {}
                    Turn::RanOut => self.brief.push(approach),
                }
            }
            let length = lengths.main * scale;
            // There would be too little time left for another round to beat this one.
            let is_last_round = self.brief.is_empty() || watch.remaining().is_some_and(|left| left < length * GROWTH);
            let length = if is_last_round { LONGEST_TURN } else { length };
            if let Turn::Ended(outcome) = take_turn(link, self.main, problem, length, watch) {
                return outcome;
            }
            scale = scale.saturating_mul(GROWTH);
        }
    }
}

pub(super) enum Turn {
    Ended(Result<Verdict>),
    /// The check as a whole has time left.
    RanOut,
}

impl Turn {
    /// Checks `problem`, which `link` is prepared for.
    pub(super) fn take<E: Engine>(link: &mut Link<E>, problem: Problem<'_>, length: Duration, watch: &Budget) -> Self {
        watch.limited_to(length, |turn| {
            let outcome = link.check(problem, turn);
            // A solver's own option can end a check with a timeout too, and would end the next.
            if is_decided(&outcome) || turn.remaining() != Some(Duration::ZERO) {
                return Self::Ended(outcome);
            }
            // The end of the turn is no timeout of the check, which may have been interrupted.
            watch.reason_to_stop().map_or(Self::RanOut, |reason| Self::Ended(Ok(Verdict::Unknown(reason))))
        })
    }
}

fn take_turn<E: Engine>(
    link: &mut Link<E>,
    approach: Approach,
    problem: Problem<'_>,
    length: Duration,
    watch: &Budget,
) -> Turn {
    if let Some(reason) = watch.reason_to_stop() {
        return Turn::Ended(Ok(Verdict::Unknown(reason)));
    }
    link.start_over(approach);
    link.prepare_for(problem);
    Turn::take(link, problem, length, watch)
}
