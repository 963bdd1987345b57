//! The counts of each solver's answers, and the table of them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use satisfiability::{Error, Opinion, SolverInfo, Verdict};

/// Error messages may all differ, and a long run must not keep them all.
const MOST_KEPT_REASONS: usize = 1000;
const MOST_SHOWN_REASONS: usize = 5;
const LONGEST_REASON: usize = 200;

pub(super) struct Tally {
    solver: SolverInfo,
    sat: u64,
    unsat: u64,
    unknown: u64,
    unsupported: Reasons,
    errors: Reasons,
    time: Duration,
}

#[derive(Default)]
struct Reasons {
    total: u64,
    counts: BTreeMap<String, u64>,
}

impl Reasons {
    fn add(&mut self, message: &str) {
        self.total += 1;
        // A place in what the solver was sent would only keep like errors apart.
        let is_place = |part: &str| part.starts_with("line ") || part.starts_with("<stdin>");
        let parts = message.lines().next().unwrap_or_default().split(": ").filter(|part| !is_place(part));
        let reason: String = parts.collect::<Vec<_>>().join(": ").chars().take(LONGEST_REASON).collect();
        if self.counts.len() < MOST_KEPT_REASONS || self.counts.contains_key(&reason) {
            *self.counts.entry(reason).or_default() += 1;
        }
    }

    /// Writes the most frequent ones.
    fn write(&self, heading: &str, out: &mut dyn Write) -> io::Result<()> {
        if self.total == 0 {
            return Ok(());
        }
        writeln!(out, "{heading}")?;
        let mut reasons: Vec<(&String, &u64)> = self.counts.iter().collect();
        reasons.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let mut rest = self.total;
        for (reason, count) in reasons.into_iter().take(MOST_SHOWN_REASONS) {
            writeln!(out, "{count:>7}  {reason}")?;
            rest -= count;
        }
        if rest > 0 {
            writeln!(out, "{rest:>7}  others, which --json lists")?;
        }
        Ok(())
    }
}

impl Tally {
    pub(super) fn new(solver: SolverInfo) -> Self {
        Self {
            solver,
            sat: 0,
            unsat: 0,
            unknown: 0,
            unsupported: Reasons::default(),
            errors: Reasons::default(),
            time: Duration::ZERO,
        }
    }

    pub(super) fn add(&mut self, opinion: &Opinion) {
        self.time += opinion.time;
        match &opinion.answer {
            Ok(Verdict::Sat) => self.sat += 1,
            Ok(Verdict::Unsat) => self.unsat += 1,
            Ok(Verdict::Unknown(_)) => self.unknown += 1,
            Err(Error::Unsupported { feature, .. }) => self.unsupported.add(feature),
            Err(error) => self.errors.add(&error.to_string()),
        }
    }
}

/// Writes a row for each solver, and then why they gave no verdicts.
pub(super) fn write_table(tallies: &[Tally], out: &mut dyn Write) -> io::Result<()> {
    let width = tallies.iter().map(|tally| tally.solver.to_string().chars().count()).fold("solver".len(), usize::max);
    writeln!(out, "{:width$}     sat   unsat unknown unsupported  errors      time", "solver")?;
    for Tally { solver, sat, unsat, unknown, unsupported, errors, time } in tallies {
        let failures = format!("{:>11} {:>7}", unsupported.total, errors.total);
        writeln!(out, "{solver:width$} {sat:>7} {unsat:>7} {unknown:>7} {failures} {:>7.2} s", time.as_secs_f64())?;
    }
    for tally in tallies {
        tally.unsupported.write(&format!("Checks with what {} does not support:", tally.solver.name), out)?;
        tally.errors.write(&format!("Checks that ended in an error of {}:", tally.solver.name), out)?;
    }
    Ok(())
}
