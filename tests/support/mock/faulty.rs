//! Passes SMT-LIB on to Z3, and its replies back, with one fault.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{self, ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

pub(super) fn serve(fault: &str) -> io::Result<()> {
    match fault {
        "mute" => hang(),
        "noisy" => eprint!("{}", "noise ".repeat(200_000)),
        _ => {}
    }
    let mut z3 = Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let replies = z3.stdout.take().unwrap();
    let relayed_fault = fault.to_owned();
    thread::spawn(move || relay(replies, &relayed_fault));
    let mut commands = z3.stdin.take().unwrap();
    for command in io::stdin().lines() {
        commands.write_all((tamper_with(command?, fault) + "\n").as_bytes())?;
    }
    Ok(())
}

fn relay(replies: ChildStdout, fault: &str) -> io::Result<()> {
    let mut stdout = io::stdout();
    for line in BufReader::new(replies).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned() + "\n";
        match fault {
            "corrupts-values" => stdout.write_all(with_corrupted_values(&line).as_bytes())?,
            "trickles" => {
                for byte in line.bytes() {
                    stdout.write_all(&[byte])?;
                    stdout.flush()?;
                    thread::sleep(Duration::from_micros(500));
                }
            }
            _ => stdout.write_all(line.as_bytes())?,
        }
    }
    Ok(())
}

/// Adds 1000 to the number in each `(v3 7)`.
fn with_corrupted_values(line: &str) -> String {
    let corrupted = |piece: &str| {
        let (variable, rest) = piece.strip_prefix('v')?.split_once(' ')?;
        let (value, rest) = rest.split_once(')')?;
        Some(format!("v{} {}){rest}", variable.parse::<u64>().ok()?, value.parse::<u64>().ok()? + 1000))
    };
    let pieces: Vec<String> = line.split('(').map(|piece| corrupted(piece).unwrap_or_else(|| piece.into())).collect();
    pieces.join("(")
}

/// What Z3 gets in place of `command`.
fn tamper_with(command: String, fault: &str) -> String {
    let has = |text: &str| command.contains(text);
    let is_listed_after = |prefix: &str| fault.strip_prefix(prefix).is_some_and(|list| list.split(':').any(has));
    let is_check = command.starts_with("(check-sat");
    match fault {
        _ if is_listed_after("lacks:") => say("unsupported"),
        _ if is_listed_after("dies-of:") => {
            say_last("unsupported command");
            process::exit(1)
        }
        "dies-of:all-statistics" if has("(get-info :name)") => say("(:name \"one of which nothing is known\")"),
        "rejects" if has("666") => say("(error \"missing ( here\")"),
        "rejects-at-length" if has("666") => say("(error \"first line\n  a \"quote\" and a )\nlast line\")"),
        "unknown" if is_check => say("unknown"),
        "unknown" if has("reason-unknown") => say("(:reason-unknown \"the stars are wrong\")"),
        "babbles" if is_check => say("perhaps"),
        "stutters" if is_check => say("sat\nsat"),
        "hangs" if is_check => hang(),
        "hangs-on-values" if has("get-value") => hang(),
        "deaf" if has("set-logic") => hang(),
        "gives-nested-lambdas" if has("get-value") => {
            say("((table (lambda ((i Int)) (lambda ((j Int)) (+ (* 10 i) j)))))")
        }
        "dies" if is_check => {
            say_last("last words");
            process::exit(7)
        }
        "aborts" if is_check => {
            say_last("last words");
            abort()
        }
        "floods" if is_check => {
            say_last("last words");
            while io::stdout().write_all(&[b'('; 1 << 16]).is_ok() {}
            process::exit(1)
        }
        "ignores-pop" if command.starts_with("(push") || command.starts_with("(pop") => say("success"),
        "swaps" => command.replace("(<= ", "(< "),
        _ => command,
    }
}

/// A command that makes Z3 reply `text`, in its place among the other replies.
fn say(text: &str) -> String {
    format!("(echo \"{}\")", text.replace('"', "\"\""))
}

/// Writes to stderr, once the replies that are under way have had time to pass.
fn say_last(words: &str) {
    thread::sleep(Duration::from_millis(300));
    eprintln!("{words}");
}

fn hang() -> ! {
    thread::sleep(Duration::from_secs(1000));
    process::exit(1)
}

fn abort() -> ! {
    // Unlike the signal of `process::abort`, this one leaves no core file.
    if cfg!(unix) {
        Command::new("sh").args(["-c", "kill -KILL $PPID"]).status().unwrap();
    }
    process::abort()
}
