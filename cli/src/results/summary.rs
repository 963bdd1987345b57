//! The totals of a run: its table and its exit code.

use std::io::{self, Write};
use std::process::ExitCode;

use super::record::{OpinionRecord, Record, STATUS};
use super::tally::{Reasons, Tally};
use crate::printable;

/// The exit code for a disagreement, an invalid model, core, value or formula, or a crash.
const FAULT: u8 = 1;

/// A position in [`Summary::tallies`].
pub(crate) type SolverNumber = usize;

#[derive(Default)]
pub(crate) struct Summary {
    /// One for each solver, in the order in which they were met.
    pub(crate) tallies: Vec<Tally>,
    pub(crate) inputs: usize,
    pub(crate) faults: usize,
    pub(crate) unusable: usize,
    /// How many unsats have a verified certificate, and why the others that were to get one have none.
    certified: u64,
    uncertified: Reasons,
}

impl Summary {
    pub(crate) fn add(&mut self, record: &Record) {
        self.inputs += 1;
        self.faults += usize::from(record.has_fault());
        self.unusable += usize::from(record.is_unusable());
        for certificate in &record.certificates {
            if certificate.verified {
                self.certified += 1;
            } else {
                self.uncertified.add(certificate.error.as_deref().unwrap_or_default());
            }
        }
        for check in &record.checks {
            for (solver, opinion) in self.numbered(check) {
                self.tallies[solver].add(opinion);
            }
        }
    }

    /// The solvers' opinions among those of `check`. A solver that is there twice has two numbers.
    pub(crate) fn numbered<'a>(&mut self, check: &'a [OpinionRecord]) -> Vec<(SolverNumber, &'a OpinionRecord)> {
        let mut numbered: Vec<(SolverNumber, &OpinionRecord)> = Vec::new();
        for opinion in check.iter().filter(|opinion| opinion.solver != STATUS) {
            let is_free = |number: &SolverNumber| numbered.iter().all(|(taken, _)| taken != number);
            let known = (0..self.tallies.len()).filter(|&number| self.tallies[number].is_about(opinion)).find(is_free);
            let number = known.unwrap_or_else(|| self.add_solver(&opinion.solver, &opinion.version));
            numbered.push((number, opinion));
        }
        numbered
    }

    pub(crate) fn add_solver(&mut self, name: &str, version: &str) -> SolverNumber {
        self.tallies.push(Tally::new(name, version));
        self.tallies.len() - 1
    }

    pub(crate) fn totals(&self) -> String {
        format!("{} inputs: {} with a fault, {} unusable", self.inputs, self.faults, self.unusable)
    }

    /// The lines that tell of certificates, if any was asked for.
    pub(crate) fn certification(&self) -> Vec<String> {
        let total = self.certified + self.uncertified.total;
        let counts =
            (total > 0).then(|| format!("{} of {total} agreed unsats have a verified certificate", self.certified));
        counts.into_iter().chain(self.uncertified.lines("Unsats with no certificate:".into())).collect()
    }

    /// Writes a row for each solver, why they gave no verdicts, the certificates, and the totals.
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let labels: Vec<String> = self.tallies.iter().map(|tally| printable(&tally.label())).collect();
        let longest = labels.iter().map(|label| label.chars().count()).fold("solver".len(), usize::max);
        // A wider field is a panic.
        let width = longest.min(u16::MAX.into());
        writeln!(out, "{:width$}     sat   unsat unknown unsupported  errors      time", "solver")?;
        for (label, tally) in labels.iter().zip(&self.tallies) {
            let verdicts = format!("{:>7} {:>7} {:>7}", tally.sat, tally.unsat, tally.unknown);
            let failures = format!("{:>11} {:>7}", tally.unsupported.total, tally.errors.total);
            writeln!(out, "{label:width$} {verdicts} {failures} {:>7.2} s", tally.time.as_secs_f64())?;
        }
        for line in self.tallies.iter().flat_map(Tally::reasons).chain(self.certification()) {
            writeln!(out, "{}", printable(&line))?;
        }
        writeln!(out, "{}", self.totals())
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        match (self.faults, self.unusable) {
            (0, 0) => ExitCode::SUCCESS,
            (0, _) => crate::UNUSABLE.into(),
            _ => FAULT.into(),
        }
    }
}
