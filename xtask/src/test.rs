//! Runs the tests.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use anyhow::{Context, Result, ensure};

use crate::{cargo, in_project, run};

const TESTED_FEATURES: &str =
    "satisfiability/derive,satisfiability/z3,satisfiability/cvc5,satisfiability-cli/z3,satisfiability-cli/cvc5";

/// Its tests run one at a time and mostly wait, so the other programs run in the meantime.
const WAITING_PROGRAM: &str = "processes";

/// `cargo test` with every backend.
pub(crate) fn command() -> Result<Command> {
    let mut command = cargo()?;
    command.args(["test", "--workspace", "--features", TESTED_FEATURES]);
    Ok(command)
}

/// Runs what `cargo test` would, given `arguments`.
pub(crate) fn all(arguments: &[String]) -> Result<()> {
    if !arguments.is_empty() {
        return run(command()?.args(arguments));
    }
    let (waiting, busy): (Vec<_>, Vec<_>) = build()?.into_iter().partition(|(name, _)| name == WAITING_PROGRAM);
    let (_, mut waiting) =
        waiting.into_iter().next().with_context(|| format!("there are no tests `{WAITING_PROGRAM}`"))?;
    let (outcome, output) = thread::scope(|scope| {
        let output = scope.spawn(move || waiting.output());
        let outcome = busy.into_iter().try_for_each(|(name, mut program)| {
            eprintln!("     Running {name}");
            run(&mut program)
        });
        (outcome, output.join().expect("waiting for a program does not panic"))
    });
    let output = output?;
    eprintln!("     Running {WAITING_PROGRAM}");
    io::stdout().write_all(&output.stdout)?;
    io::stderr().write_all(&output.stderr)?;
    ensure!(output.status.success(), "the tests `{WAITING_PROGRAM}` failed ({})", output.status);
    outcome?;
    run(command()?.arg("--doc"))
}

/// Builds the programs of tests, and gives each with its name.
fn build() -> Result<Vec<(String, Command)>> {
    let arguments = ["--tests", "--no-run", "--message-format", "json-render-diagnostics"];
    let output = command()?.args(arguments).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "the tests could not be built");
    let mut programs = Vec::new();
    for line in String::from_utf8(output.stdout)?.lines() {
        let artifact: serde_json::Value = serde_json::from_str(line)?;
        if artifact["profile"]["test"] == true
            && let Some(executable) = artifact["executable"].as_str()
            && let Some(name) = artifact["target"]["name"].as_str()
            && let Some(package) = artifact["manifest_path"].as_str().and_then(|path| Path::new(path).parent())
        {
            let mut program = in_project(executable)?;
            program.current_dir(package);
            programs.push((name.to_owned(), program));
        }
    }
    programs.sort_by(|(left, _), (right, _)| left.cmp(right));
    Ok(programs)
}
