//! Results as they come, and the table at the end.

use std::io::{self, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use satisfiability::SolverInfo;

use crate::results::{Record, Summary, write_fault};

pub(super) struct LiveReport {
    summary: Summary,
    progress: ProgressBar,
    is_json: bool,
}

impl LiveReport {
    pub(super) fn new(members: &[SolverInfo], inputs: usize, is_json: bool) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let mut summary = Summary::default();
        for member in members {
            summary.add_solver(&member.name, &member.version);
        }
        Self { summary, progress: ProgressBar::new(inputs as u64).with_style(style), is_json }
    }

    pub(super) fn add(&mut self, record: &Record) -> io::Result<()> {
        self.summary.add(record);
        self.progress.set_message(format!("{} faults", self.summary.faults));
        self.progress.inc(1);
        if !self.is_json && !record.has_fault() && !record.is_unusable() {
            return Ok(());
        }
        self.progress.suspend(|| {
            record.error.iter().for_each(crate::diagnose);
            let mut stdout = io::stdout().lock();
            if self.is_json {
                // In one write, so that shards can append to one file.
                stdout.write_all((serde_json::to_string(record)? + "\n").as_bytes())
            } else if record.has_fault() {
                write_fault(record, &mut stdout)
            } else {
                Ok(())
            }
        })
    }

    pub(super) fn finish(self) -> io::Result<ExitCode> {
        self.progress.finish_and_clear();
        let mut out: Box<dyn Write> = if self.is_json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        self.summary.write(&mut out)?;
        Ok(self.summary.exit_code())
    }
}
