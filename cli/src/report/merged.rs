//! The results of all shards.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::shard;
use super::timings::Timings;
use crate::results::{Record, Summary};

/// A file of another kind has a flaw on every line.
const MOST_NAMED_FLAWS_PER_FILE: usize = 10;

#[derive(Default)]
pub(super) struct Merged {
    pub(super) summary: Summary,
    pub(super) timings: Timings,
    /// The inputs that have a fault or are unusable.
    pub(super) failures: Vec<Record>,
    /// Why results are missing.
    pub(super) problems: Vec<String>,
    /// What may be as it was meant, and so has no bearing on the exit code.
    pub(super) remarks: Vec<String>,
    seen_inputs: HashSet<String>,
    first_repeated_input: Option<String>,
}

impl Merged {
    pub(super) fn read(files: &[PathBuf]) -> Self {
        let mut merged = Self::default();
        let mut seen_files = HashSet::new();
        for file in files {
            if !seen_files.insert(file.canonicalize().unwrap_or_else(|_| file.clone())) {
                merged.remarks.push(format!("{} is given twice, and counts once", file.display()));
            } else if let Err(error) = merged.read_file(file) {
                merged.problems.push(format!("cannot read {}: {error}", file.display()));
            }
        }
        if let Some(input) = &merged.first_repeated_input {
            let repeats = merged.summary.inputs - merged.seen_inputs.len();
            merged.remarks.push(format!("{repeats} records repeat an input, such as {input}; each is counted"));
        }
        if merged.summary.inputs == 0 && merged.problems.is_empty() {
            merged.problems.push("there are no results".into());
        }
        merged
    }

    fn read_file(&mut self, file: &Path) -> io::Result<()> {
        let name = if file == Path::new("-") { "<stdin>".into() } else { file.display().to_string() };
        let inputs_before = self.summary.inputs;
        let mut flaws = 0;
        for line in shard::lines(file)? {
            let (number, line) = line?;
            if let Some(flaw) = line.flaw {
                flaws += 1;
                if flaws <= MOST_NAMED_FLAWS_PER_FILE {
                    self.problems.push(format!("{name}:{number}: {flaw}"));
                }
            }
            for record in line.records {
                self.add(record);
            }
        }
        if flaws > MOST_NAMED_FLAWS_PER_FILE {
            self.problems.push(format!("{name}: {} more lines cannot be read", flaws - MOST_NAMED_FLAWS_PER_FILE));
        }
        if flaws == 0 && self.summary.inputs == inputs_before {
            self.remarks.push(format!("{name} is empty"));
        }
        Ok(())
    }

    fn add(&mut self, mut record: Record) {
        self.summary.add(&record);
        self.timings.add(&record, &mut self.summary);
        if !self.seen_inputs.insert(record.input.clone()) {
            self.first_repeated_input.get_or_insert_with(|| record.input.clone());
        }
        if record.has_fault() || record.is_unusable() {
            // Only the last check bears on a fault.
            record.checks.drain(..record.checks.len().saturating_sub(1));
            self.failures.push(record);
        }
    }
}
