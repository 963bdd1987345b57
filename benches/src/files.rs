//! `satis run` on real scripts, against Z3's own executable plus the start of `satis --version`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::table::{median, print_row};

/// The seconds that `command` takes, and its verdicts.
fn time(command: &mut Command) -> Result<(f64, Vec<String>)> {
    let start = Instant::now();
    let output = command.output()?;
    let seconds = start.elapsed().as_secs_f64();
    Ok((
        seconds,
        String::from_utf8_lossy(&output.stdout)
            .lines()
            .filter(|line| matches!(*line, "sat" | "unsat" | "unknown"))
            .map(String::from)
            .collect(),
    ))
}

pub fn report(satis: &Path, folder: &Path, runs: u16) -> Result<()> {
    let (mut ours, mut theirs, mut scripts, mut much_slower) = (0.0, 0.0, 0, 0);
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_none_or(|extension| extension != "smt2") {
            continue;
        }
        let (mut our_times, mut their_times) = (Vec::new(), Vec::new());
        for _ in 0..runs {
            let (our_time, our_verdicts) =
                time(Command::new(satis).args(["run", "--backend", "z3", "--timeout", "10"]).arg(&path))?;
            let (their_time, their_verdicts) = time(Command::new("z3").arg("-t:10000").arg(&path))?;
            let agree =
                our_verdicts.iter().zip(&their_verdicts).all(|(a, b)| a == b || a == "unknown" || b == "unknown");
            ensure!(agree && our_verdicts.len() == their_verdicts.len(), "the verdicts differ on {}", path.display());
            our_times.push(our_time);
            their_times.push(their_time + time(Command::new(satis).arg("--version"))?.0);
        }
        let (our_time, their_time) = (median(our_times), median(their_times));
        if our_time > 0.1 && our_time > 2.0 * their_time {
            eprintln!("{}: {our_time:.2} s against {their_time:.2} s", path.display());
            much_slower += 1;
        }
        (ours, theirs, scripts) = (ours + our_time, theirs + their_time, scripts + 1);
    }
    ensure!(scripts > 0, "{} holds no .smt2 file", folder.display());
    print_row(
        "files",
        &format!("z3, {scripts} scripts: {ours:.1} s"),
        &format!("Z3 itself: {theirs:.1} s"),
        Some(ours / theirs),
        "≤ 1.15",
        ours <= 1.15 * theirs,
    );
    print_row("files", &format!("{much_slower} over 0.1 s and twice as slow"), "", None, "0", much_slower == 0);
    Ok(())
}
