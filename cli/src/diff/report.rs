//! Results as they come, and the table at the end.

use std::io::{self, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use satisfiability::{Error, Fault, ModelCheck, Opinion, SolverInfo, ValueCheck, Verification};
use serde_json::{Value, json};

use super::case::Case;
use super::tally::{Tally, write_table};

/// Goes up only when a reader of the earlier JSON would misread the new. Fields may be added at any time.
const FORMAT_VERSION: u32 = 1;

/// The exit code for a disagreement, an invalid model, core, value or formula, or a crash.
const FAULT: u8 = 1;

pub(super) struct Report {
    tallies: Vec<Tally>,
    progress: ProgressBar,
    is_json: bool,
    inputs: usize,
    faults: usize,
    unusable: usize,
}

impl Report {
    pub(super) fn new(members: Vec<SolverInfo>, inputs: usize, is_json: bool) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let tallies = members.into_iter().map(Tally::new).collect();
        Self {
            tallies,
            progress: ProgressBar::new(inputs as u64).with_style(style),
            is_json,
            inputs,
            faults: 0,
            unusable: 0,
        }
    }

    pub(super) fn add(&mut self, case: &Case) -> io::Result<()> {
        for opinions in &case.checks {
            for (tally, opinion) in self.tallies.iter_mut().zip(opinions) {
                tally.add(opinion);
            }
        }
        self.faults += usize::from(case.fault.is_some());
        self.unusable += usize::from(case.error.is_some());
        self.progress.set_message(format!("{} faults", self.faults));
        self.progress.inc(1);
        if !self.is_json && case.fault.is_none() && case.error.is_none() {
            return Ok(());
        }
        self.progress.suspend(|| {
            case.error.iter().for_each(crate::diagnose);
            let mut stdout = io::stdout().lock();
            if self.is_json {
                return writeln!(stdout, "{}", record(case));
            }
            let Some(found) = &case.fault else { return Ok(()) };
            writeln!(stdout, "{}: {}", case.input, found.fault)?;
            case.logic.iter().try_for_each(|logic| writeln!(stdout, "  with --logic {logic}"))?;
            found.opinions.iter().try_for_each(|opinion| writeln!(stdout, "  {opinion}"))?;
            case.saved_at.iter().try_for_each(|path| writeln!(stdout, "  written to {}", path.display()))
        })
    }

    pub(super) fn finish(self) -> io::Result<ExitCode> {
        self.progress.finish_and_clear();
        let mut out: Box<dyn Write> = if self.is_json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        write_table(&self.tallies, &mut out)?;
        writeln!(out, "{} inputs: {} with a fault, {} unusable", self.inputs, self.faults, self.unusable)?;
        Ok(match (self.faults, self.unusable) {
            (0, 0) => ExitCode::SUCCESS,
            (0, _) => crate::UNUSABLE.into(),
            _ => FAULT.into(),
        })
    }
}

fn record(case: &Case) -> Value {
    let outcome = match case.fault.as_ref().map(|found| found.fault) {
        None if case.error.is_some() => "unusable",
        None => "agreement",
        Some(Fault::InvalidModel) => "invalid-model",
        Some(Fault::InvalidCore) => "invalid-core",
        Some(Fault::InvalidValues) => "invalid-values",
        Some(Fault::InvalidFormula) => "invalid-formula",
        Some(Fault::Crash) => "crash",
        Some(_) => "disagreement",
    };
    json!({
        "format_version": FORMAT_VERSION,
        "input": case.input,
        "logic": case.logic,
        "outcome": outcome,
        "checks": case.checks.iter().map(|opinions| opinions.iter().map(opinion).collect::<Value>()).collect::<Value>(),
        "script": case.fault.as_ref().map(|found| case.preamble.options() + &case.preamble.under_logic(&found.script).to_string()),
        "saved_at": case.saved_at.as_ref().map(|path| path.to_string_lossy()),
        "error": case.error.as_ref().map(Error::to_string),
    })
}

fn opinion(opinion: &Opinion) -> Value {
    let (answer, detail) = match &opinion.answer {
        Ok(verdict) => (verdict.name(), verdict.unknown_reason().map(ToString::to_string)),
        Err(error @ Error::Unsupported { .. }) => ("unsupported", Some(error.to_string())),
        Err(error) => (if opinion.is_crash() { "crash" } else { "error" }, Some(error.to_string())),
    };
    let model = opinion.model.map(|check| match check {
        ModelCheck::Holds => "holds",
        ModelCheck::Fails => "fails",
        ModelCheck::CannotTell => "cannot-tell",
    });
    let (values, values_detail) = match &opinion.values {
        None => (None, None),
        Some(ValueCheck::Hold) => (Some("hold"), None),
        Some(ValueCheck::Fail(values)) => {
            (Some("fail"), Some(values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")))
        }
        Some(ValueCheck::Missing(error)) => (Some("missing"), Some(error.to_string())),
        Some(_) => (Some("cannot-tell"), None),
    };
    let (formulas, formulas_detail) = match &opinion.verification {
        None => (None, None),
        Some(Verification::Holds) => (Some("hold"), None),
        Some(Verification::Fails(flaw)) => (Some("fail"), Some(flaw.to_string())),
    };
    json!({
        "solver": opinion.solver.name,
        "version": opinion.solver.version,
        "answer": answer,
        "detail": detail,
        "model": model,
        "model_detail": opinion.model_detail,
        "values": values,
        "values_detail": values_detail,
        "formulas": formulas,
        "formulas_detail": formulas_detail,
        "refuted": opinion.is_refuted,
        "seconds": opinion.time.as_secs_f64(),
    })
}
