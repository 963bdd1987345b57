//! The built-in solver beside Z3, Yices and Bitwuzla. Each is a program that is given a script.

mod scripts;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use satisfiability::smtlib::Script;

use crate::table::median;
use scripts::WORKLOADS;

/// A run that takes longer counts as taking twice as long.
const CUT_OFF: Duration = Duration::from_secs(8);

const PEERS: [&str; 3] = ["z3", "yices", "bitwuzla"];
const CONTENDERS: [&str; 5] = ["z3", "yices", "bitwuzla", "builtin", "builtin-cadical"];

/// The greatest ratio of each of ours to Z3, as a geometric mean.
const MEAN_TARGETS: [(&str, f64); 2] = [("builtin", 1.0), ("builtin-cadical", 0.5)];
/// The greatest ratio of `builtin-cadical` to the best peer, on each problem.
const TARGET_ON_EACH: f64 = 1.5;

/// The median seconds of each contender that can take the script.
type Row = [Option<f64>; CONTENDERS.len()];

/// Run number `n` has the seed `n`. The name `finite` stands for all the workloads, and `finite/factor` for one.
pub fn report(satis: &Path, is_wanted: impl Fn(&str) -> bool, runs: u16) -> Result<()> {
    let is_chosen = |name: &&str| is_wanted("finite") || is_wanted(&format!("finite/{name}"));
    let workloads: Vec<&str> = WORKLOADS.into_iter().filter(is_chosen).collect();
    if workloads.is_empty() {
        return Ok(());
    }
    println!("\n| Seconds | {} |\n|---{}|", CONTENDERS.join(" | "), "|---".repeat(CONTENDERS.len()));
    let mut rows = Vec::new();
    for workload in workloads {
        let row = measure(satis, workload, runs)?;
        let best_peer = row[..PEERS.len()].iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let cells = CONTENDERS.into_iter().zip(row).map(|(contender, seconds)| match seconds {
            None => String::new(),
            Some(seconds) => {
                let is_met = contender != "builtin-cadical" || seconds <= TARGET_ON_EACH * best_peer;
                let text =
                    if seconds > CUT_OFF.as_secs_f64() { format!(">{CUT_OFF:?}") } else { format!("{seconds:.3}") };
                cell(text, is_met)
            }
        });
        println!("| {workload} | {} |", cells.collect::<Vec<_>>().join(" | "));
        rows.push(row);
    }
    print_means(&rows);
    Ok(())
}

pub fn cell(text: String, is_met: bool) -> String {
    if is_met { text } else { format!("{text} **missed**") }
}

fn print_means(rows: &[Row]) {
    let cells = CONTENDERS.into_iter().enumerate().map(|(column, contender)| {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| Some((row[column]? / row[0]?).ln())).collect();
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        cell(format!("{mean:.2}"), MEAN_TARGETS.iter().all(|&(name, most)| name != contender || mean <= most))
    });
    println!("| ÷ z3, geometric mean | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn measure(satis: &Path, workload: &str, runs: u16) -> Result<Row> {
    let folder = tempfile::tempdir()?;
    let mut times: [Vec<f64>; CONTENDERS.len()] = Default::default();
    for seed in 1..=runs {
        let text = scripts::script(workload, seed.into())?;
        let mut first_verdicts = None;
        for (contender, times) in CONTENDERS.into_iter().zip(&mut times) {
            let Some(text) = text_for(contender, &text)? else { continue };
            let path = folder.path().join("problem.smt2");
            std::fs::write(&path, text)?;
            // Its median is settled once most of its runs are cut off.
            let cut_off = times.iter().filter(|&&seconds| seconds > CUT_OFF.as_secs_f64()).count();
            let finished = if cut_off > usize::from(runs) / 2 { None } else { run(command(satis, contender, &path))? };
            let Some((seconds, verdicts)) = finished else {
                times.push(2.0 * CUT_OFF.as_secs_f64());
                continue;
            };
            let expected = first_verdicts.get_or_insert_with(|| verdicts.clone());
            ensure!(verdicts == *expected, "{workload}, seed {seed}: {contender} gave {verdicts:?}, not {expected:?}");
            times.push(seconds);
        }
    }
    Ok(times.map(|times| (!times.is_empty()).then(|| median(times))))
}

/// Yices and Bitwuzla have no soft constraints, and get counts as the circuits that this library prints.
fn text_for(contender: &str, text: &str) -> Result<Option<String>> {
    Ok(match contender {
        "yices" | "bitwuzla" if text.contains("assert-soft") => None,
        "yices" | "bitwuzla" if text.contains("(_ pb") => {
            Some(format!("(set-logic QF_BV)\n{text}").parse::<Script>()?.to_string())
        }
        _ => Some(text.into()),
    })
}

fn command(satis: &Path, contender: &str, script: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["--signal=KILL", &CUT_OFF.as_secs().to_string()]);
    match contender {
        "z3" | "bitwuzla" => command.arg(contender),
        "yices" if std::fs::read_to_string(script).is_ok_and(|text| text.contains("(push")) => {
            command.args(["yices-smt2", "--incremental"])
        }
        "yices" => command.arg("yices-smt2"),
        backend => command.arg(satis).args(["run", "--backend", backend]),
    };
    command.arg(script);
    command
}

/// The seconds and the output, or `None` if it is cut off.
fn run(mut command: Command) -> Result<Option<(f64, String)>> {
    let start = Instant::now();
    let output = command.stderr(Stdio::inherit()).output().context("could not run `timeout`")?;
    let elapsed = start.elapsed();
    if elapsed >= CUT_OFF {
        return Ok(None);
    }
    ensure!(output.status.success(), "{command:?} failed; Bitwuzla is built by `cargo xtask setup --bitwuzla`");
    Ok(Some((elapsed.as_secs_f64(), String::from_utf8(output.stdout)?)))
}
