//! Runs the hard problems on every contender, and prints them as a table of their own.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{CUT_OFF, PEER};
use crate::table::median;

/// At most so many times the peer's seconds, and so many more.
#[derive(Clone, Copy)]
struct Target {
    factor: f64,
    slack: f64,
}

const DECIDING: Target = Target { factor: 3.0, slack: 0.5 };
const OPTIMISING: Target = Target { factor: 2.0, slack: 0.3 };
const ON_OTHER_SOLVERS: Target = Target { factor: 10.0, slack: 5.0 };
const GREATEST_MEAN_RATIO: f64 = 0.7;

/// Each workload with its target on Z3. The mean is over the first ten.
const WORKLOADS: &[(&str, Target)] = &[
    ("roster", DECIDING),
    ("queens", DECIDING),
    ("pigeons", DECIDING),
    ("prove", DECIDING),
    ("paths", DECIDING),
    ("solutions", DECIDING),
    ("maxsat", OPTIMISING),
    ("lp", OPTIMISING),
    ("ilps", OPTIMISING),
    ("jobshop", OPTIMISING),
    ("knapsack", DECIDING),
    ("unroll", DECIDING),
];
const IN_THE_MEAN: usize = 10;

const CONTENDERS: [&str; 5] = [PEER, "z3-native", "z3", "yices", "cvc5-native"];

/// The median seconds of each contender.
type Row = [f64; CONTENDERS.len()];

/// Run number `n` has the seed `n`. The name `hard` stands for all the workloads.
pub fn report(is_wanted: impl Fn(&str) -> bool, runs: u16) -> Result<()> {
    let wanted: Vec<_> = WORKLOADS.iter().filter(|(name, _)| is_wanted(name) || is_wanted("hard")).collect();
    if wanted.is_empty() {
        return Ok(());
    }
    println!("\n| Seconds | {} |\n|---{}|", CONTENDERS.join(" | "), "|---".repeat(CONTENDERS.len()));
    let mut rows = Vec::new();
    for &(workload, target) in wanted {
        let row = measure(workload, runs)?;
        let cell = |(contender, seconds)| cell(seconds, meets_target(workload, contender, target, seconds, row[0]));
        println!("| {workload} | {} |", CONTENDERS.into_iter().zip(row).map(cell).collect::<Vec<_>>().join(" | "));
        rows.push(row);
    }
    if rows.len() == WORKLOADS.len() {
        print_means(&rows[..IN_THE_MEAN]);
    }
    Ok(())
}

fn meets_target(workload: &str, contender: &str, target_on_z3: Target, seconds: f64, of_peer: f64) -> bool {
    let target = match (workload, contender) {
        (_, PEER) => return true,
        (_, "z3" | "z3-native") => target_on_z3,
        ("maxsat", "yices") => Target { factor: 1.0, slack: 0.0 },
        _ => ON_OTHER_SOLVERS,
    };
    !is_cut_off(seconds) && seconds <= target.factor * of_peer + target.slack
}

fn is_cut_off(seconds: f64) -> bool {
    seconds >= CUT_OFF.as_secs_f64()
}

fn cell(figure: f64, is_met: bool) -> String {
    let text = if is_cut_off(figure) { format!(">{figure}") } else { format!("{figure:.2}") };
    if is_met { text } else { format!("{text} **missed**") }
}

fn print_means(rows: &[Row]) {
    let mut cells = Vec::new();
    for (column, contender) in CONTENDERS.into_iter().enumerate() {
        let logarithms = rows.iter().map(|row| (row[column] / row[0]).ln());
        let mean = (logarithms.sum::<f64>() / rows.len() as f64).exp();
        cells.push(cell(mean, !matches!(contender, "z3" | "z3-native") || mean <= GREATEST_MEAN_RATIO));
    }
    println!("| first ten ÷ z3 crate, geometric mean | {} |", cells.join(" | "));
}

fn measure(workload: &str, runs: u16) -> Result<Row> {
    let mut times: [Vec<f64>; CONTENDERS.len()] = Default::default();
    for seed in 1..=runs {
        let mut first_answer = None;
        for (contender, times) in CONTENDERS.into_iter().zip(&mut times) {
            // Its median is settled once most of its runs are cut off.
            let is_settled = times.iter().filter(|&&seconds| is_cut_off(seconds)).count() > usize::from(runs) / 2;
            let finished = if is_settled { None } else { run(workload, contender, seed)? };
            let Some(Finished { seconds, answer }) = finished else {
                times.push(CUT_OFF.as_secs_f64());
                continue;
            };
            let expected = *first_answer.get_or_insert(answer);
            ensure!(
                (answer - expected).abs() < 1e-6,
                "{workload}, seed {seed}: {contender} gave {answer}, not {expected}"
            );
            times.push(seconds);
        }
    }
    Ok(times.map(median))
}

struct Finished {
    seconds: f64,
    answer: f64,
}

/// `None` if it is cut off.
fn run(workload: &str, contender: &str, seed: u16) -> Result<Option<Finished>> {
    let run = format!("{workload}/{contender}");
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(["--child", &run, "--seed", &seed.to_string()]).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{run} failed with the seed {seed}");
    let text = String::from_utf8(output.stdout)?;
    if text.is_empty() {
        return Ok(None);
    }
    let (seconds, answer) = text.trim().split_once(' ').context("no figures")?;
    Ok(Some(Finished { seconds: seconds.parse()?, answer: answer.parse()? }))
}
