//! Which solver solved which input, and in what time.
//!
//! A solver has solved an input if it gave each check a verdict that stands.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::results::{OpinionRecord, Record, RecordedVerdict, SolverNumber, Summary};

#[derive(Default)]
pub(super) struct Timings {
    /// For each input that has a check, the attempts of the solvers that were given it.
    inputs: Vec<Vec<Attempt>>,
    pairs: BTreeSet<[SolverNumber; 2]>,
}

#[derive(Clone, Copy)]
struct Attempt {
    solver: SolverNumber,
    /// `None` if it did not solve the input.
    time: Option<Duration>,
}

/// How one solver did, or the best of all.
#[derive(Default)]
pub(super) struct Score {
    /// The time for each input that it solved, the shortest first.
    pub(super) times: Vec<Duration>,
    /// How many of those no other solver solved.
    pub(super) alone: usize,
    /// On how many no other was faster.
    pub(super) fastest: usize,
}

impl Score {
    pub(super) fn total_time(&self) -> Duration {
        self.times.iter().fold(Duration::ZERO, |total, time| total.saturating_add(*time))
    }
}

impl Timings {
    /// `summary` gives the solvers their numbers.
    pub(super) fn add(&mut self, record: &Record, summary: &mut Summary) {
        let mut attempts: Vec<Attempt> = Vec::new();
        for check in &record.checks {
            let is_disputed = is_disputed(check);
            for (solver, opinion) in summary.numbered(check) {
                let stands = matches!(opinion.answer, RecordedVerdict::Sat | RecordedVerdict::Unsat)
                    && !opinion.refuted
                    && !is_disputed;
                let time = stands.then_some(opinion.time);
                match attempts.iter_mut().find(|attempt| attempt.solver == solver) {
                    Some(attempt) => attempt.time = attempt.time.zip(time).map(|(sum, time)| sum.saturating_add(time)),
                    None => attempts.push(Attempt { solver, time }),
                }
            }
        }
        for first in &attempts {
            let later = attempts.iter().filter(|second| second.solver > first.solver);
            self.pairs.extend(later.map(|second| [first.solver, second.solver]));
        }
        if !attempts.is_empty() {
            self.inputs.push(attempts);
        }
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// The score of each of the first `solvers`.
    pub(super) fn scores(&self, solvers: usize) -> Vec<Score> {
        let mut scores: Vec<Score> = (0..solvers).map(|_| Score::default()).collect();
        for attempts in &self.inputs {
            let best = shortest_time(attempts);
            let is_solved_once = attempts.iter().filter(|attempt| attempt.time.is_some()).count() == 1;
            for attempt in attempts {
                let Some(time) = attempt.time else { continue };
                let score = &mut scores[attempt.solver];
                score.times.push(time);
                score.alone += usize::from(is_solved_once);
                score.fastest += usize::from(Some(time) == best);
            }
        }
        for score in &mut scores {
            score.times.sort_unstable();
        }
        scores
    }

    /// The score of a solver that is on each input as good as the best.
    pub(super) fn best_of_all(&self) -> Score {
        let mut times: Vec<Duration> = self.inputs.iter().filter_map(|attempts| shortest_time(attempts)).collect();
        times.sort_unstable();
        Score { times, ..Score::default() }
    }

    /// The pairs of solvers that have an input in common.
    pub(super) fn pairs(&self) -> impl Iterator<Item = [SolverNumber; 2]> {
        self.pairs.iter().copied()
    }

    /// The times of `pair` on each input that both were given.
    pub(super) fn of_pair(&self, pair: [SolverNumber; 2]) -> Vec<[Option<Duration>; 2]> {
        let times = |attempts: &Vec<Attempt>| {
            let [first, second] = pair.map(|solver| attempts.iter().find(|attempt| attempt.solver == solver));
            Some([first?.time, second?.time])
        };
        self.inputs.iter().filter_map(times).collect()
    }
}

fn shortest_time(attempts: &[Attempt]) -> Option<Duration> {
    attempts.iter().filter_map(|attempt| attempt.time).min()
}

/// Whether sat stands against unsat, and no model tells which is wrong.
fn is_disputed(check: &[OpinionRecord]) -> bool {
    let is_claimed = |answer| check.iter().any(|opinion| opinion.answer == answer && !opinion.refuted);
    is_claimed(RecordedVerdict::Sat) && is_claimed(RecordedVerdict::Unsat)
}
