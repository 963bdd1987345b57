//! Small integers beside CP-SAT, and beside Z3 on the same script.

mod scripts;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use satisfiability::Backend;
use satisfiability::smtlib::{Interpreter, Reader};

use crate::finite::cell;
use crate::table::median;
use scripts::WORKLOADS;

/// A run that takes longer counts as taking twice as long.
const CUT_OFF: Duration = Duration::from_secs(30);

const CP_SAT: &str = "CP-SAT";
const PLAIN_Z3: &str = "Z3 itself";
const UNNAMED: &str = "not named";

/// Each contender with the column of its peer, and the greatest ratio to that as a geometric mean.
const CONTENDERS: [(&str, usize, f64); 8] = [
    (CP_SAT, 0, 1.0),
    ("builtin-cadical", 0, 2.0),
    ("builtin", 0, 5.0),
    (UNNAMED, 0, 5.0),
    (PLAIN_Z3, 4, 1.0),
    ("z3", 4, 0.2),
    ("z3-native", 4, 0.2),
    ("yices", 4, 0.2),
];

/// The workloads that the means are over. The others show that the method is not made for those alone.
const IN_MEANS: usize = 6;

type Row = [f64; CONTENDERS.len()];

fn meets_target(contender: &str, seconds: f64, cp_sat: f64) -> bool {
    match contender {
        "builtin-cadical" => seconds <= 10.0 * cp_sat + 1.0,
        "builtin" | UNNAMED => seconds < 10.0,
        _ => true,
    }
}

/// Run number `n` has the seed `n`. The name `small` stands for all the workloads, and `small/magic` for one.
pub fn report(is_wanted: impl Fn(&str) -> bool, runs: u16) -> Result<()> {
    let is_chosen = |name: &&str| is_wanted("small") || is_wanted(&format!("small/{name}"));
    let workloads: Vec<&str> = WORKLOADS.into_iter().filter(is_chosen).collect();
    if workloads.is_empty() {
        return Ok(());
    }
    let names = CONTENDERS.map(|(name, ..)| name);
    println!("\n| Seconds | {} |\n|---{}|", names.join(" | "), "|---".repeat(names.len()));
    let mut rows = Vec::new();
    for workload in workloads {
        let row = measure(workload, runs)?;
        let cells = names.into_iter().zip(row).map(|(name, seconds)| {
            let text = if seconds > CUT_OFF.as_secs_f64() {
                format!(">{}", CUT_OFF.as_secs())
            } else {
                format!("{seconds:.2}")
            };
            cell(text, meets_target(name, seconds, row[0]))
        });
        println!("| {workload} | {} |", cells.collect::<Vec<_>>().join(" | "));
        rows.extend(WORKLOADS[..IN_MEANS].contains(&workload).then_some(row));
    }
    let means = CONTENDERS.into_iter().enumerate().map(|(column, (_, peer, most))| {
        let mean = (rows.iter().map(|row| (row[column] / row[peer]).ln()).sum::<f64>() / rows.len() as f64).exp();
        cell(format!("{mean:.2}"), mean <= most)
    });
    if !rows.is_empty() {
        println!("| first six ÷ peer, geometric mean | {} |", means.collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

fn measure(workload: &str, runs: u16) -> Result<Row> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("problem.smt2");
    let mut times: [Vec<f64>; CONTENDERS.len()] = Default::default();
    for seed in 1..=runs {
        std::fs::write(&path, scripts::script(workload, seed.into())?)?;
        let mut first_answer = None;
        for ((contender, ..), times) in CONTENDERS.into_iter().zip(&mut times) {
            // Its median is settled once most of its runs are cut off.
            let cut_off = times.iter().filter(|&&seconds| seconds > CUT_OFF.as_secs_f64()).count();
            let finished = if cut_off > usize::from(runs) / 2 { None } else { run(contender, &path)? };
            let Some((seconds, answer)) = finished else {
                times.push(2.0 * CUT_OFF.as_secs_f64());
                continue;
            };
            let expected = first_answer.get_or_insert_with(|| answer.clone());
            ensure!(answer == *expected, "{workload}, seed {seed}: {contender} gave {answer:?}, not {expected:?}");
            times.push(seconds);
        }
    }
    Ok(times.map(median))
}

/// The seconds and the answer, or `None` if it is cut off.
fn run(contender: &str, script: &Path) -> Result<Option<(f64, String)>> {
    let limit = CUT_OFF.as_secs().to_string();
    let mut command = Command::new("timeout");
    command.args(["--signal=KILL", &limit]).env_remove("SATISFIABILITY_BACKEND").stderr(Stdio::inherit());
    match contender {
        CP_SAT => command.args(["python3", concat!(env!("CARGO_MANIFEST_DIR"), "/cp_sat.py")]),
        PLAIN_Z3 => command.arg("z3"),
        _ => command.arg(std::env::current_exe()?).args(["--child", &format!("script/{contender}")]),
    };
    let start = Instant::now();
    let output = command.arg(script).output().context("could not run `timeout`")?;
    let elapsed = start.elapsed();
    if elapsed >= CUT_OFF {
        return Ok(None);
    }
    ensure!(output.status.success(), "{command:?} failed; CP-SAT comes from `pip install ortools`");
    let text = String::from_utf8(output.stdout)?;
    if contender == PLAIN_Z3 {
        return Ok(Some((elapsed.as_secs_f64(), text)));
    }
    let (seconds, answer) = text.split_once('\n').context("expected the seconds first")?;
    Ok(Some((seconds.parse()?, answer.into())))
}

/// Runs `script` on one backend, and prints the seconds from its start to its answer, and then that.
pub fn child(contender: &str, script: &Path) -> Result<()> {
    let text = std::fs::read_to_string(script)?;
    let start = Instant::now();
    let mut solver = if contender == UNNAMED { Backend::auto()? } else { contender.parse()? }.start()?;
    let mut interpreter = Interpreter::new(&mut solver);
    let mut answer = String::new();
    for command in Reader::new(text.as_bytes()) {
        answer += &interpreter.execute(&command?)?.to_string();
    }
    print!("{}\n{answer}", start.elapsed().as_secs_f64());
    Ok(())
}
