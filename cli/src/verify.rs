//! `satis verify`.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use satisfiability::smtlib::Command;
use satisfiability::{Bool, Certificate, Certifier, Error, Result, Term};

use crate::checks::Checks;
use crate::diagnose;
use crate::files::unwritable;
use crate::input::{FormatArgument, Input, decompressed, open_bytes};

/// The exit code for a certificate that proves nothing of the script.
const REJECTED: u8 = 1;

const PROGRESS_STEPS: u64 = 1000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The check that it must prove unsat, counted from 1 [default: any]
    #[arg(long, value_name = "N")]
    check: Option<NonZeroUsize>,
    /// The limit on verifying
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds)]
    timeout: Option<Duration>,
    /// The limit on memory; the certificate's file may take a quarter of it
    #[arg(long, value_name = "MIB", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: u32,
    /// Once it is verified, write the clauses that it refutes to FILE
    #[arg(long, value_name = "FILE")]
    dimacs: Option<PathBuf>,
    /// Likewise write its proof in DRAT
    #[arg(long, value_name = "FILE")]
    drat: Option<PathBuf>,
    /// Likewise write its proof in LRAT
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,
    #[command(flatten)]
    input: FormatArgument,
    /// The script, or - for stdin
    script: PathBuf,
    /// A file from `satis run --certificates`
    certificate: PathBuf,
}

/// The formulas that a certificate is about, and the numbers of the checks that have them all.
struct Subject {
    formulas: Vec<Bool>,
    checks: Vec<usize>,
    check_count: usize,
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    match verify(arguments) {
        Err(rejection @ Error::Certificate { .. }) => {
            diagnose(format_args!("{}: {rejection}", arguments.certificate.display()));
            Ok(REJECTED.into())
        }
        outcome => outcome.map(|()| ExitCode::SUCCESS),
    }
}

fn verify(arguments: &Arguments) -> Result<()> {
    let script = Input::open(&arguments.script, arguments.input.format)?.into_script()?;
    let certificate = read_certificate(&arguments.certificate, u64::from(arguments.memory_limit) << 18)?;
    let subject = find_subject(script.commands(), &certificate, arguments.check.map(usize::from))?;

    let limits = Certifier::new().option("memory-limit", arguments.memory_limit);
    let limits = arguments.timeout.into_iter().fold(limits, Certifier::timeout);
    let style = ProgressStyle::with_template("{wide_bar} {percent}% {eta}").expect("the template is well formed");
    let bar = ProgressBar::new(PROGRESS_STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.tick();
    match certificate
        .verify_with(&subject.formulas, &limits, |part| bar.set_position((part * PROGRESS_STEPS as f64) as u64))
    {
        Err(Error::Inconclusive(reason)) => return Err(Error::Invalid(format!("verifying has stopped ({reason})"))),
        outcome => outcome?,
    }
    drop(bar);

    export(arguments.dimacs.as_deref(), |file| certificate.write_dimacs(file))?;
    export(arguments.drat.as_deref(), |file| certificate.write_drat(file))?;
    export(arguments.lrat.as_deref(), |file| certificate.write_lrat(file))?;
    for number in subject.checks {
        writeln!(io::stdout(), "verified: check {number} of {} is unsat", subject.check_count)?;
    }
    Ok(())
}

fn read_certificate(file: &Path, most_bytes: u64) -> Result<Certificate> {
    let source = open_bytes(file)?;
    match decompressed(source).map_err(Error::from).and_then(|source| Certificate::read_at_most(source, most_bytes)) {
        Err(error @ (Error::Invalid(_) | Error::Io(_))) => Err(Error::Invalid(format!("{}: {error}", file.display()))),
        outcome => outcome,
    }
}

fn find_subject(commands: &[Command], certificate: &Certificate, wanted: Option<usize>) -> Result<Subject> {
    let mut checks = Checks::default();
    let mut subject: Option<Subject> = None;
    let mut mismatch = None;
    for command in commands {
        checks.follow(command);
        if !matches!(command, Command::Check(_)) || wanted.is_some_and(|number| number != checks.count) {
            continue;
        }
        match (certificate.subject_among(checks.formulas()?), &mut subject) {
            (Ok(formulas), None) => subject = Some(Subject { formulas, checks: vec![checks.count], check_count: 0 }),
            // A fingerprint proves nothing, so a further check counts only if it has the very formulas that are verified.
            (Ok(formulas), Some(subject)) if are_same(&formulas, &subject.formulas) => {
                subject.checks.push(checks.count)
            }
            (outcome, _) => mismatch = outcome.err(),
        }
    }
    match (subject, mismatch, wanted) {
        (Some(subject), _, _) => Ok(Subject { check_count: checks.count, ..subject }),
        (None, Some(mismatch), _) => Err(mismatch),
        (None, None, Some(number)) => {
            Err(Error::Invalid(format!("there is no check {number}: the script has {}", checks.count)))
        }
        (None, None, None) => Err(Error::Invalid("the script has no check".into())),
    }
}

fn are_same(first: &[Bool], second: &[Bool]) -> bool {
    first.iter().map(AsRef::<Term>::as_ref).eq(second.iter().map(AsRef::as_ref))
}

fn export(path: Option<&Path>, write: impl FnOnce(File) -> Result<()>) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    File::create(path).map_err(Error::from).and_then(write).map_err(|error| unwritable(path, &error))
}
