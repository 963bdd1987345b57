//! `satis run`.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use satisfiability::smtlib::{Command, Interpreter, Reader, Response};
use satisfiability::{AnySolver, Backend, Error, Result, Verdict};

use crate::certificates::Certificates;
use crate::dimacs::{self, Instance};
use crate::input::{FormatArgument, Input};
use crate::status::StatusLine;
use crate::{UNUSABLE, diagnose};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// z3, cvc5, yices, bitwuzla, z3-native, cvc5-native, builtin, builtin-cadical, "cmd:PROGRAM ARGS", race:A,B or
    /// diff:A,B; several are raced
    /// [default: $SATISFIABILITY_BACKEND, or the first that is installed]
    #[arg(long = "backend", value_name = "NAME")]
    backends: Vec<Backend>,
    /// The limit on each check, with the whole search for its objectives; a script's :timeout can shorten it
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds)]
    timeout: Option<Duration>,
    /// Set this logic in every backend, whatever the script says [default: inferred]
    #[arg(long, value_name = "NAME")]
    logic: Option<String>,
    /// Set an option as set-option would, ahead of the script and after each reset; some backend must take it
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = name_and_value)]
    options: Vec<(String, String)>,
    /// Go on after a query has failed; a failed assertion or declaration still ends the run
    #[arg(long)]
    keep_going: bool,
    /// Make one attempt at each check, so that every run gives the same models
    #[arg(long)]
    repeatable: bool,
    /// Write a certificate for each unsat to DIR, for `satis verify`
    #[arg(long, value_name = "DIR")]
    certificates: Option<PathBuf>,
    #[command(flatten)]
    input: FormatArgument,
    /// The script or DIMACS file, which may be compressed with gzip or xz, or - to answer each command from stdin as it comes
    file: PathBuf,
}

fn name_and_value(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.into(), value.into())),
        _ => Err("expected a name, `=` and a value, as in smt.mbqi=false".into()),
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let outcome = match Input::open(&arguments.file, arguments.input.format) {
        Ok(input) if input.is_dimacs() => return solve(&input.into_instance()?, arguments),
        input => input.and_then(|input| execute(input.into_reader(), arguments)),
    };
    Ok(outcome.unwrap_or_else(|error| {
        if !crate::is_closed_pipe(&error) {
            // There is nowhere left to report a failure of this.
            let _ = report(&error.to_string());
        }
        UNUSABLE.into()
    }))
}

fn start(arguments: &Arguments) -> Result<AnySolver> {
    let backend = match &arguments.backends[..] {
        [] => Backend::auto()?,
        [only] => only.clone(),
        several => Backend::race(several.iter().cloned()),
    };
    let backend = arguments.timeout.into_iter().fold(backend, Backend::timeout);
    let backend = arguments.logic.iter().fold(backend, Backend::logic);
    if arguments.repeatable { backend.repeatable().start() } else { backend.start() }
}

fn interpreter_with_options<'s>(
    solver: &'s mut AnySolver,
    arguments: &Arguments,
) -> Result<Interpreter<'s, AnySolver>> {
    let mut interpreter = Interpreter::new(solver);
    for (name, value) in &arguments.options {
        interpreter.preset_option(name, value).map_err(|error| Error::Invalid(format!("--option {name}: {error}")))?;
    }
    Ok(interpreter)
}

fn certificates_for(solver: &AnySolver, arguments: &Arguments) -> Result<Option<Certificates>> {
    let start = |folder: &PathBuf| Certificates::in_folder(folder, &arguments.file, solver, &arguments.options);
    arguments.certificates.as_ref().map(start).transpose()
}

fn solve(instance: &Instance, arguments: &Arguments) -> Result<ExitCode> {
    let mut solver = start(arguments)?;
    let mut certificates = certificates_for(&solver, arguments)?;
    let exit_code = dimacs::answer(instance, interpreter_with_options(&mut solver, arguments)?.solver(), |solver| {
        let Some(certificates) = &mut certificates else { return Ok(()) };
        instance.script().commands().iter().for_each(|command| certificates.follow(command));
        certificates.add(solver)
    })?;
    Ok(unless_incomplete(certificates, exit_code))
}

fn unless_incomplete(certificates: Option<Certificates>, exit_code: ExitCode) -> ExitCode {
    if certificates.is_some_and(|certificates| certificates.is_incomplete()) { UNUSABLE.into() } else { exit_code }
}

/// The errors of commands are reported here, and show only in the exit code.
fn execute(reader: Reader<Box<dyn Read>>, arguments: &Arguments) -> Result<ExitCode> {
    let mut reader = if arguments.keep_going { reader.keep_going() } else { reader };
    let mut solver = start(arguments)?;
    let mut certificates = certificates_for(&solver, arguments)?;
    let mut interpreter = interpreter_with_options(&mut solver, arguments)?;
    let mut exit_code = ExitCode::SUCCESS;
    while let Some(command) = reader.next() {
        let command = match command {
            Ok(command) => command,
            // The reader knows whether it can go on.
            Err(error) => {
                report(&error.to_string())?;
                exit_code = UNUSABLE.into();
                continue;
            }
        };
        match carry_out(&mut interpreter, &command, certificates.as_mut()) {
            Ok(response) => {
                if let Some(remark) = remark_on(&response, interpreter.refusal()) {
                    diagnose(format_args!("{}: {remark}", reader.place()));
                }
                io::stdout().write_all(response.to_string().as_bytes())?;
            }
            Err(error) => {
                report(&format!("{}: {error}", reader.place()))?;
                exit_code = UNUSABLE.into();
                if !(arguments.keep_going && command.is_dispensable()) {
                    break;
                }
            }
        }
    }
    Ok(unless_incomplete(certificates, exit_code))
}

/// An unsat is given only once its certificate is written, or has failed for want of time or of a theory.
fn carry_out(
    interpreter: &mut Interpreter<'_, AnySolver>,
    command: &Command,
    certificates: Option<&mut Certificates>,
) -> Result<Response> {
    let mut status = StatusLine::default();
    let response = interpreter.execute_with_progress(command, |progress| status.show(progress));
    drop(status);
    if let Some(certificates) = certificates {
        certificates.follow(command);
        if let Ok(Response::Verdict(Verdict::Unsat)) = response {
            certificates.add(interpreter.solver())?;
        }
    }
    response
}

/// What a response leaves unsaid. That an option is another solver's goes without saying.
fn remark_on(response: &Response, refusal: Option<&Error>) -> Option<String> {
    match (response, refusal) {
        (Response::Verdict(verdict @ Verdict::Unknown(_)), _) => Some(verdict.to_string()),
        (_, None | Some(Error::Unsupported { .. })) => None,
        (_, Some(reason)) => Some(reason.to_string()),
    }
}

fn report(message: &str) -> io::Result<()> {
    // A client on a pipe waits for a response, and one line of it can never pass for a verdict.
    let first_line = message.lines().next().unwrap_or_default();
    let outcome = writeln!(io::stdout(), "(error \"{}\")", first_line.replace('"', "\"\""));
    diagnose(message);
    outcome
}
