//! The counts of one solver's answers.

use std::collections::BTreeMap;
use std::time::Duration;

use super::record::{OpinionRecord, RecordedVerdict};

/// Error messages may all differ, and a long run must not keep them all.
const MOST_KEPT_REASONS: usize = 1000;
const MOST_SHOWN_REASONS: usize = 5;
const LONGEST_REASON: usize = 200;

#[derive(Default)]
pub(crate) struct Tally {
    name: String,
    version: String,
    pub(crate) sat: u64,
    pub(crate) unsat: u64,
    pub(crate) unknown: u64,
    pub(crate) unsupported: Reasons,
    pub(crate) errors: Reasons,
    pub(crate) time: Duration,
}

#[derive(Default)]
pub(crate) struct Reasons {
    pub(crate) total: u64,
    counts: BTreeMap<String, u64>,
}

impl Reasons {
    pub(super) fn add(&mut self, message: &str) {
        self.total += 1;
        // A place in what the solver was sent would only keep like errors apart.
        let is_place = |part: &str| part.starts_with("line ") || part.starts_with("<stdin>");
        let parts = message.lines().next().unwrap_or_default().split(": ").filter(|part| !is_place(part));
        let reason: String = parts.collect::<Vec<_>>().join(": ").chars().take(LONGEST_REASON).collect();
        if self.counts.len() < MOST_KEPT_REASONS || self.counts.contains_key(&reason) {
            *self.counts.entry(reason).or_default() += 1;
        }
    }

    /// `heading` and the most frequent ones, or nothing if there are none.
    pub(super) fn lines(&self, heading: String) -> Vec<String> {
        if self.total == 0 {
            return Vec::new();
        }
        let mut lines = vec![heading];
        let mut reasons: Vec<(&String, &u64)> = self.counts.iter().collect();
        reasons.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let mut rest = self.total;
        for (reason, count) in reasons.into_iter().take(MOST_SHOWN_REASONS) {
            lines.push(format!("{count:>7}  {reason}"));
            rest -= count;
        }
        if rest > 0 {
            lines.push(format!("{rest:>7}  others, which the JSON lists"));
        }
        lines
    }
}

impl Tally {
    pub(super) fn new(name: &str, version: &str) -> Self {
        Self { name: name.into(), version: version.into(), ..Self::default() }
    }

    pub(crate) fn label(&self) -> String {
        format!("{} {}", self.name, self.version).trim_end().into()
    }

    pub(super) fn is_about(&self, opinion: &OpinionRecord) -> bool {
        self.name == opinion.solver && self.version == opinion.version
    }

    pub(super) fn add(&mut self, opinion: &OpinionRecord) {
        self.time = self.time.saturating_add(opinion.time);
        let detail = opinion.detail.as_deref().unwrap_or_default();
        match opinion.answer {
            RecordedVerdict::Sat => self.sat += 1,
            RecordedVerdict::Unsat => self.unsat += 1,
            RecordedVerdict::Unknown => self.unknown += 1,
            RecordedVerdict::Unsupported => {
                self.unsupported.add(detail.split_once(" does not support ").map_or(detail, |(_, feature)| feature));
            }
            RecordedVerdict::Crash | RecordedVerdict::Error => self.errors.add(detail),
        }
    }

    /// The lines that say why it gave no verdicts.
    pub(crate) fn reasons(&self) -> Vec<String> {
        let mut lines = self.unsupported.lines(format!("Checks with what {} does not support:", self.name));
        lines.extend(self.errors.lines(format!("Checks that ended in an error of {}:", self.name)));
        lines
    }
}
