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
        Some(("z3", version)) => pass_on(Command::new("z3").args(arguments), version, |command| Ok(command.into())),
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
    pass_on(
        Command::new("yices-smt2").args(arguments).arg("--smt2-model-format"),
        version,
        |command| Ok(command.into()),
    )
}

/// The command with `-7` and `-1/2` written as cvc5 1.0 reads them.
fn with_standard_numerals(command: &str) -> String {
    let standard = |piece: &str| {
        let (token, end) = piece.split_at(piece.find([' ', ')']).unwrap_or(piece.len()));
        let (numerator, denominator) = token.split_once('/').map_or((token, None), |(over, under)| (over, Some(under)));
        let numerator: i64 = numerator.parse().ok()?;
        let whole = if numerator < 0 { format!("(- {})", -numerator) } else { numerator.to_string() };
        Some(denominator.map_or(format!("{whole}{end}"), |denominator| format!("(/ {whole} {denominator}){end}")))
    };
    command.split_inclusive(' ').map(|piece| standard(piece).unwrap_or_else(|| piece.into())).collect()
}

fn play_cvc5(version: &str, arguments: &[String]) -> io::Result<()> {
    let (safe_mode, arguments): (Vec<_>, Vec<_>) = arguments.iter().partition(|flag| *flag == "--safe-mode=safe");
    let mut takes_constant_arrays = false;
    pass_on(Command::new("cvc5").args(arguments), version, |command| {
        let sets = |option: &str| command.starts_with(&format!("(set-option :{option} "));
        if let Some(option) = CVC5_EXPERT_OPTIONS.iter().find(|option| sets(option) && !safe_mode.is_empty()) {
            return Err(format!("Fatal error in option parsing: expert option {option} cannot be set in safe mode."));
        }
        takes_constant_arrays |= command == "(set-option :arrays-exp true)";
        match command.split_once("(as const ") {
            Some(_) if !takes_constant_arrays => Err("Cannot handle assertion with term of kind STORE_ALL".into()),
            Some((_, rest)) if rest.contains(")) (- ") || rest.contains(")) (/ ") => Err("expected a value".into()),
            _ => Ok(with_standard_numerals(command)),
        }
    })
}

/// Passes on what `read` makes of each command, and ends with the first error that it gives.
fn pass_on(
    installed: &mut Command,
    version: &str,
    mut read: impl FnMut(&str) -> Result<String, String>,
) -> io::Result<()> {
    let mut solver = installed.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut commands, replies) = (solver.stdin.take().unwrap(), solver.stdout.take().unwrap());
    let version = version.to_owned();
    let relaying = thread::spawn(move || relay(replies, &version));
    let mut error = None;
    for command in io::stdin().lines() {
        match read(&command?) {
            Ok(command) => commands.write_all((command + "\n").as_bytes())?,
            Err(message) => {
                error = Some(message);
                break;
            }
        }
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
