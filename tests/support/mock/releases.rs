//! Plays a release of a solver that is not installed: it refuses what that release refuses, and passes the
//! rest on to the installed one.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{self, ChildStdout, Command, Stdio};
use std::thread;

/// The flags of Yices 2.7 that take no value, but for those that tune its engines.
const YICES_FLAGS: &[&str] =
    &["--incremental", "--interactive", "--yices-model-format", "--dump-models", "--bvconst-in-decimal", "--mcsat"];

const CVC5_EXPERT_OPTIONS: &[&str] = &["arrays-exp", "dt-nested-rec", "dt-share-sel", "fp-exp"];

/// `release` is a solver's name and a version, as in `yices-2.7.0`.
pub(super) fn serve(release: &str, arguments: &[String]) -> io::Result<()> {
    match release.split_once('-') {
        Some(("yices", version)) => play_yices(version, arguments),
        Some(("cvc5", version)) => play_cvc5(version, arguments),
        Some(("z3", version)) => pass_on(Command::new("z3").args(arguments), version, |_| None),
        _ => Err(io::ErrorKind::InvalidInput.into()),
    }
}

fn play_yices(version: &str, arguments: &[String]) -> io::Result<()> {
    for argument in arguments {
        if argument == "--help" {
            println!("Option summary:\n{}", YICES_FLAGS.join("\n"));
            return Ok(());
        }
        if !YICES_FLAGS.contains(&argument.as_str()) {
            eprintln!("yices-smt2: invalid option: {argument}\nTry yices-smt2 --help for more information");
            process::exit(19);
        }
    }
    pass_on(Command::new("yices-smt2").args(arguments).arg("--smt2-model-format"), version, |_| None)
}

fn play_cvc5(version: &str, arguments: &[String]) -> io::Result<()> {
    let (safe_mode, arguments): (Vec<_>, Vec<_>) = arguments.iter().partition(|flag| *flag == "--safe-mode=safe");
    let mut takes_constant_arrays = false;
    pass_on(Command::new("cvc5").args(arguments), version, |command| {
        let sets = |option: &str| command.starts_with(&format!("(set-option :{option} "));
        if let Some(option) = CVC5_EXPERT_OPTIONS.iter().find(|option| sets(option) && !safe_mode.is_empty()) {
            return Some(format!("Fatal error in option parsing: expert option {option} cannot be set in safe mode."));
        }
        takes_constant_arrays |= command == "(set-option :arrays-exp true)";
        let is_refused = command.contains("(as const ") && !takes_constant_arrays;
        is_refused.then(|| "Cannot handle assertion with term of kind STORE_ALL in this configuration.".into())
    })
}

/// Ends with an error at the first command for which `refusal` gives one.
fn pass_on(installed: &mut Command, version: &str, mut refusal: impl FnMut(&str) -> Option<String>) -> io::Result<()> {
    let mut solver = installed.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut commands, replies) = (solver.stdin.take().unwrap(), solver.stdout.take().unwrap());
    let version = version.to_owned();
    let relaying = thread::spawn(move || relay(replies, &version));
    let mut error = None;
    for command in io::stdin().lines() {
        let command = command?;
        error = refusal(&command);
        if error.is_some() {
            break;
        }
        commands.write_all((command + "\n").as_bytes())?;
    }
    drop(commands);
    relaying.join().unwrap()?;
    if let Some(message) = error {
        println!("(error \"{message}\")");
    }
    solver.wait().map(drop)
}

fn relay(replies: ChildStdout, version: &str) -> io::Result<()> {
    for line in BufReader::new(replies).lines() {
        let line = line?;
        if line.starts_with("(:version ") {
            writeln!(io::stdout(), "(:version \"{version}\")")?;
        } else {
            // Yices 2.7 no longer starts a model with this word.
            writeln!(io::stdout(), "{}", line.replace("(model", "("))?;
        }
    }
    Ok(())
}
