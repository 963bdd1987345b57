//! `satis run`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use satisfiability::smtlib::{Interpreter, Response};
use satisfiability::{AnySolver, Backend, Error, Portfolio, Result, Solver, Verdict};

use crate::status::StatusLine;
use crate::{UNUSABLE, diagnose};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// z3, cvc5, yices, z3-native, cvc5-native or "cmd:PROGRAM ARGS"; several are raced
    /// [default: $SATISFIABILITY_BACKEND, or the first that is installed]
    #[arg(long = "backend", value_name = "NAME")]
    backends: Vec<Backend>,
    /// The limit on each check, with the whole search for its objectives
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds)]
    timeout: Option<Duration>,
    /// Make one attempt at each check, so that every run gives the same models
    #[arg(long)]
    repeatable: bool,
    /// The script, or - to answer each command from stdin as it comes
    file: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> ExitCode {
    let mut place = None;
    let Err(error) = execute(arguments, &mut place) else { return ExitCode::SUCCESS };
    if !crate::is_closed_pipe(&error) {
        let message = place.map_or_else(|| error.to_string(), |place| format!("{place}: {error}"));
        // A client on a pipe waits for a response, and one line of it can never pass for a verdict.
        let _ =
            writeln!(io::stdout(), "(error \"{}\")", message.lines().next().unwrap_or_default().replace('"', "\"\""));
        diagnose(message);
    }
    UNUSABLE.into()
}

fn start(arguments: &Arguments) -> Result<AnySolver> {
    let start = |backend: &Backend| {
        let backend = arguments.timeout.into_iter().fold(backend.clone(), Backend::timeout);
        if arguments.repeatable { backend.repeatable().start() } else { backend.start() }
    };
    match &arguments.backends[..] {
        [] => start(&Backend::auto()?),
        [only] => start(only),
        several => {
            let mut race = Portfolio::new(several.iter().map(start).collect::<Result<Vec<_>>>()?)?;
            race.set_timeout(arguments.timeout);
            Ok(race.into())
        }
    }
}

/// On an error in carrying out a command, `place` says where that is.
fn execute(arguments: &Arguments, place: &mut Option<String>) -> Result<(), Error> {
    let (mut reader, mut solver) = (crate::open(&arguments.file)?, start(arguments)?);
    let (mut interpreter, mut stdout) = (Interpreter::new(&mut solver), io::stdout().lock());
    while let Some(command) = reader.next() {
        let mut status = StatusLine::default();
        let outcome = interpreter.execute_with_progress(&command?, |progress| status.show(progress));
        drop(status);
        let response = outcome.inspect_err(|_| *place = Some(reader.place()))?;
        if let Response::Verdict(verdict @ Verdict::Unknown(_)) = &response {
            diagnose(format_args!("{}: {verdict}", reader.place()));
        }
        if response != Response::Silent {
            stdout.write_all(response.to_string().as_bytes())?;
        }
    }
    Ok(())
}
