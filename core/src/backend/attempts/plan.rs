//! Which other approaches a problem gets, and for how long each.

use std::time::Duration;

use crate::backend::approach::{Approach, Layout, Problem, Route};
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
    pub(super) finite: Duration,
    /// That of the main approach while there is a finite one.
    pub(super) main_beside_finite: Duration,
}

/// A turn starts from nothing, so each round must be much longer than the last.
const GROWTH: u32 = 4;

/// As good as none. A linked solver is only abandoned, and not waited for, under a deadline.
const LONGEST_TURN: Duration = Duration::from_secs(1 << 20);

/// Approaches that take turns on one connection. There is a finite one, a main one or both.
#[derive(Debug)]
pub(in crate::backend) struct Plan {
    /// It encodes integers or goes to the helper. It comes first in each round, and gives up at once where it is of no use.
    pub(super) finite: Option<Approach>,
    pub(super) brief: Vec<Approach>,
    /// It comes last in each round, and has most of the time.
    pub(super) main: Option<Approach>,
}

impl Plan {
    pub(in crate::backend) fn only(approach: Approach) -> Self {
        Self { finite: None, brief: Vec::new(), main: Some(approach) }
    }

    /// What else there is to try beside `first`, for an engine with `abilities` that may be given `theories`.
    pub(in crate::backend) fn beside(
        first: Approach,
        problem: Problem<'_>,
        abilities: Abilities,
        theories: Features,
        finite_route: Option<Route>,
    ) -> Option<Self> {
        let requirements = problem.requirements();
        let usual = Approach::usual(abilities);
        let has_one_off_methods = abilities.offers(Capability::OneOffMethods);
        let can_be_flat = has_one_off_methods && problem.assumptions.is_empty();
        let plain =
            |encoding| Approach { encoding, layout: if can_be_flat { Layout::Flat } else { Layout::AsGiven }, ..usual };
        let mut approaches = Vec::new();
        if requirements.has_counts && theories.contains(Feature::Ints) {
            // Z3's one-off methods would turn the indicators back into Booleans.
            let layout = if has_one_off_methods { Layout::Enclosed } else { Layout::AsGiven };
            let indicators = Approach { encoding: Encoding::Indicators, layout, ..usual };
            approaches.extend([indicators, plain(Encoding::Sums)]);
            if !has_one_off_methods {
                approaches.push(indicators);
            }
        }
        // Z3 has no one-off method for counting operators over Booleans alone.
        let only_counts = requirements.has_counts
            && usual.encoding == Encoding::Operators
            && requirements.needs.features == Features::NONE;
        let is_usual_untried =
            first.route != Route::Direct || (requirements.has_counts && first.encoding != usual.encoding);
        if (can_be_flat && !only_counts) || is_usual_untried {
            approaches.push(plain(usual.encoding));
        }
        let is_same_as_first = |other: &Approach| {
            let has_same_encoding = other.encoding == first.encoding || !requirements.has_counts;
            other.route == first.route && has_same_encoding && (other.layout == first.layout || !has_one_off_methods)
        };
        approaches.retain(|other| !is_same_as_first(other));
        // With no scopes, all bounds are there for good.
        let finite = finite_route.filter(|&route| route != first.route).map(|route| Approach {
            layout: Layout::Flat,
            route,
            ..usual
        });
        let main = approaches.pop();
        (finite.is_some() || main.is_some()).then_some(Self { finite, brief: approaches, main })
    }

    /// Goes on until an approach decides `problem`, all but the brief ones have given up, or `budget` says to stop.
    pub(super) fn run<E: Engine>(
        self,
        connection: &mut Connection<E>,
        problem: Problem<'_>,
        lengths: Lengths,
        budget: &Budget,
    ) -> Result<Verdict> {
        connection.effort.is_from_second_attempt = true;
        let finite = self.finite.map(|approach| (approach, Share::Finite));
        let brief = self.brief.into_iter().map(|approach| (approach, Share::Brief));
        let approaches = finite.into_iter().chain(brief).chain(self.main.map(|approach| (approach, Share::Main)));
        let (mut has_finite, mut has_main) = (self.finite.is_some(), self.main.is_some());
        let can_hold = take_turns(approaches, GROWTH, budget, |(approach, share), turn| {
            budget.proceed()?;
            let mut length = turn.length(match share {
                Share::Finite => lengths.finite,
                Share::Brief => lengths.brief,
                Share::Main if has_finite => lengths.main_beside_finite,
                Share::Main => lengths.main,
            });
            // There would be too little time left for another round to beat this one.
            let is_last_round = budget.remaining().is_some_and(|left| left / GROWTH < length);
            if (share != Share::Brief && turn.is_alone) || (share == Share::Main && is_last_round && !has_finite) {
                length = LONGEST_TURN;
            }
            // Guessing bounds takes seconds, which only the helper is worth, and only if they hold up no other approach.
            let is_last_resort = approach.route == Route::Helper && turn.is_alone;
            connection.start_over(Approach { is_last_resort, ..approach });
            connection.prepare_for(problem);
            let outcome = budget.try_within(Some(length), |slice| connection.check(problem, slice)?.decided());
            has_finite &= outcome.is_ok() || share != Share::Finite;
            has_main &= outcome.is_ok() || share != Share::Main;
            match outcome {
                Err(_) if has_finite || has_main => Ok(TurnEnd::GaveUp),
                outcome => outcome.map(TurnEnd::from),
            }
        });
        Verdict::from_decided(can_hold.transpose().expect("the last approach that gives up ends the turns"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Share {
    Finite,
    Brief,
    Main,
}
