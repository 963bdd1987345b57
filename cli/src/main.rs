//! `satis`: runs, prints and cross-checks SMT-LIB scripts on any solver.

#[cfg_attr(not(feature = "builtin"), path = "no_certificates.rs")]
mod certificates;
#[cfg(feature = "builtin")]
mod checks;
mod diff;
mod dimacs;
mod files;
mod input;
mod print;
mod report;
mod results;
mod run;
mod solvers;
mod status;
#[cfg(feature = "builtin")]
mod verify;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use satisfiability::{Error, Result};

/// The exit code for bad input, or a solver that cannot go on.
const UNUSABLE: u8 = 2;

/// Runs, prints and cross-checks SMT-LIB scripts on any solver.
#[derive(Parser)]
#[command(name = "satis", version)]
enum Cli {
    /// Run a script and print the responses, or solve a file of DIMACS CNF or WCNF
    Run(run::Arguments),
    /// Check a script and write it back as portable SMT-LIB, or as DIMACS
    Print(print::Arguments),
    /// Check a certificate of an unsat against its script, with no solver
    #[cfg(feature = "builtin")]
    Verify(verify::Arguments),
    /// List the backends, their abilities, and how to get the missing ones
    Solvers,
    /// Make solvers check each other on scripts or on random problems
    Diff(diff::Arguments),
    /// Merge the JSON of any number of diff runs into one table, or a page with plots
    Report(report::Arguments),
}

fn main() -> ExitCode {
    // On Windows it is for the program to expand `*.smt2`.
    let outcome = match Cli::parse_from(wild::args_os()) {
        Cli::Run(arguments) => run::run(&arguments),
        Cli::Print(arguments) => print::run(&arguments).map(|()| ExitCode::SUCCESS),
        #[cfg(feature = "builtin")]
        Cli::Verify(arguments) => verify::run(&arguments),
        Cli::Solvers => solvers::list().map(|()| ExitCode::SUCCESS),
        Cli::Diff(arguments) => diff::run(&arguments),
        Cli::Report(arguments) => report::run(&arguments),
    };
    outcome.unwrap_or_else(|error| {
        if !is_closed_pipe(&error) {
            diagnose(error);
        }
        UNUSABLE.into()
    })
}

/// `eprintln!` would panic if stderr were closed.
fn diagnose(message: impl Display) {
    let _ = writeln!(io::stderr(), "satis: {message}");
}

/// `text` with its control characters spelled out, so that it can neither steer a terminal nor forge a line.
fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\t' {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}

fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe)
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or_else(|| "expected a positive number of seconds".into())
}
