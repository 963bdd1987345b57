//! Runs each workload beside its peers, and prints the ratios as a Markdown table.
//!
//! Every run is a process of its own, so that its peak memory is its own and no run warms another.

mod certificates;
mod easy;
mod files;
mod finite;
mod floor;
mod hard;
mod ours;
mod problems;
mod small;
mod smtlib_crate;
mod table;
mod z3_crate;

use std::path::PathBuf;
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask bench")]
struct Arguments {
    /// A folder of .smt2 scripts for the `files` and `certificates` workloads
    folder: Option<PathBuf>,
    /// Only these workloads, such as `build,bulk`; `hard` stands for all the hard problems, and `finite` for those of the
    /// built-in solver, of which `finite/factor` is one, `small` for those with small integers, and
    /// `certificates` for making and verifying those
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// The runs to take the median of
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    #[arg(long, hide = true)]
    satis: Option<PathBuf>,
    #[arg(long, hide = true, default_value = ".")]
    relative_to: PathBuf,
    /// Does one run, `WORKLOAD/CONTENDER`, and prints its seconds and peak kilobytes
    #[arg(long, hide = true)]
    child: Option<String>,
    /// Makes that run one of a hard problem
    #[arg(long, hide = true)]
    seed: Option<u64>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let Some(run) = &arguments.child {
        let (workload, contender) = run.split_once('/').context("expected WORKLOAD/CONTENDER")?;
        return match (arguments.seed, &arguments.folder) {
            (Some(seed), _) => hard::child(workload, contender, seed),
            (None, Some(script)) => small::child(contender, script),
            (None, None) => child(workload, contender),
        };
    }
    let is_wanted = |workload: &str| arguments.only.is_empty() || arguments.only.iter().any(|only| only == workload);
    println!("| Workload | Ours | Peer | Ours ÷ peer | Target | |\n|---|---|---|---|---|---|");
    for workload in table::WORKLOADS.iter().filter(|workload| is_wanted(workload.name)) {
        workload.report(arguments.runs)?;
    }
    match (&arguments.folder, &arguments.satis) {
        (Some(folder), Some(satis)) if is_wanted("files") => {
            files::report(satis, &arguments.relative_to.join(folder), arguments.runs)?
        }
        _ if is_wanted("files") => eprintln!("`files` is left out: it needs a folder of scripts"),
        _ => {}
    }
    hard::report(is_wanted, arguments.runs)?;
    small::report(is_wanted, arguments.runs)?;
    if is_wanted("certificates") {
        let folder = arguments.folder.as_ref().map(|folder| arguments.relative_to.join(folder));
        certificates::report(folder.as_deref(), arguments.runs)?;
    }
    arguments.satis.as_ref().map_or(Ok(()), |satis| finite::report(satis, is_wanted, arguments.runs))
}

/// The z3 crate frees its context when a thread ends, and every contender's clean-up counts.
fn on_own_thread<T: Send>(run: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, run)?.join().unwrap())
}

fn child(workload: &str, contender: &str) -> Result<()> {
    let script = (workload == "parse").then(problems::large_script).unwrap_or_default();
    let start = Instant::now();
    let own_figure = on_own_thread(|| match contender {
        "z3 crate" => z3_crate::run(workload, &script).map(|()| None),
        "easy-smt" => easy::run(workload).map(|()| None),
        "smtlib" => smtlib_crate::run(workload).map(|()| None),
        "pipe floor" => floor::run(workload).map(|()| None),
        _ => ours::run(workload, contender, &script),
    })?;
    let seconds = own_figure.unwrap_or_else(|| start.elapsed()).as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())
        .context("no peak memory in /proc")?;
    println!("{seconds} {peak}");
    Ok(())
}
