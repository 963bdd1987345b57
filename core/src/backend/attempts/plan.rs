//! Which other approaches a problem gets, and for how long each.

use std::time::Duration;

use crate::backend::approach::{Approach, Layout, Problem};
use crate::backend::connection::Connection;
use crate::backend::engine::Engine;
use crate::encode::{Abilities, Capability, Encoding};
use crate::time::{Budget, TurnEnd, take_turns};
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
        let requirements = problem.requirements();
        let has_one_off_methods = abilities.offers(Capability::OneOffMethods);
        let can_be_flat = has_one_off_methods && problem.assumptions.is_empty();
        let plain = |encoding| Approach { encoding, layout: if can_be_flat { Layout::Flat } else { Layout::AsGiven } };
        let mut approaches = Vec::new();
        if requirements.has_counts && theories.contains(Feature::Ints) {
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
            requirements.has_counts && usual == Encoding::Operators && requirements.needs.features == Features::NONE;
        if (can_be_flat && !only_counts) || (requirements.has_counts && first.encoding != usual) {
            approaches.push(plain(usual));
        }
        let is_same_as_first = |other: &Approach| {
            let has_same_encoding = other.encoding == first.encoding || !requirements.has_counts;
            has_same_encoding && (other.layout == first.layout || !has_one_off_methods)
        };
        approaches.retain(|other| !is_same_as_first(other));
        let main = approaches.pop()?;
        Some(Self { brief: approaches, main })
    }

    /// Goes on until an approach decides `problem`, the main one gives up, or `budget` says to stop.
    pub(super) fn run<E: Engine>(
        self,
        connection: &mut Connection<E>,
        problem: Problem<'_>,
        lengths: Lengths,
        budget: &Budget,
    ) -> Result<Verdict> {
        connection.effort.is_from_second_attempt = true;
        let brief = self.brief.into_iter().map(|approach| (approach, Share::Brief));
        let can_hold =
            take_turns(brief.chain([(self.main, Share::Main)]), GROWTH, budget, |(approach, share), turn| {
                budget.proceed()?;
                let mut length = turn.length(if share == Share::Main { lengths.main } else { lengths.brief });
                // There would be too little time left for another round to beat this one.
                let is_last_round = turn.is_alone || budget.remaining().is_some_and(|left| left / GROWTH < length);
                if share == Share::Main && is_last_round {
                    length = LONGEST_TURN;
                }
                connection.start_over(approach);
                connection.prepare_for(problem);
                match budget.try_within(Some(length), |slice| connection.check(problem, slice)?.decided()) {
                    Err(_) if share == Share::Brief => Ok(TurnEnd::GaveUp),
                    outcome => outcome.map(TurnEnd::from),
                }
            });
        Verdict::from_decided(can_hold.transpose().expect("the main approach ends the turns when it gives up"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Share {
    Brief,
    Main,
}
