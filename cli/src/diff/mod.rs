//! `satis diff`.

mod case;
mod inputs;
mod live;
mod preamble;
mod recording;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::sync_channel;
use std::thread;
use std::time::Duration;

use case::Examiner;
use inputs::{Inputs, Shard, Theory};
use live::LiveReport;
use recording::record;
use satisfiability::{Backend, Result};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A backend to compare, as for `satis run` [default: all that are installed]
    #[arg(long = "backend", value_name = "NAME")]
    backends: Vec<Backend>,
    /// Scripts, and folders to search for .smt2 files
    #[arg(value_name = "PATH", required_unless_present = "random", conflicts_with = "random")]
    paths: Vec<PathBuf>,
    /// Check N random problems in place of files
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// The seed of the random problems
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// What the random problems are made of
    #[arg(long, value_delimiter = ',', default_value = "ints,reals,bit-vectors,uninterpreted,arrays")]
    theories: Vec<Theory>,
    /// Set this logic in every backend [default: inferred; for one random problem in four, a random one]
    #[arg(long, value_name = "NAME")]
    logic: Option<String>,
    /// The limit on each check
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds, default_value = "10")]
    timeout: Duration,
    /// How many inputs to work on at once; each runs all the backends at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Shrink each fault, and write it to a .smt2 file in DIR
    #[arg(long, value_name = "DIR")]
    reduce: Option<PathBuf>,
    /// The time to spend on shrinking one fault
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds, default_value = "25")]
    reduce_budget: Duration,
    /// Make and verify a certificate for each unsat that the backends agree on; each of the two gets the timeout
    #[cfg(feature = "builtin")]
    #[arg(long)]
    certify: bool,
    /// Write JSON Lines to stdout as results come, and the table to stderr
    #[arg(long)]
    json: bool,
    /// Take only the I-th of N equal parts of the inputs; I counts from 1, and 0 means N
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let mut backends = if arguments.backends.is_empty() { Backend::installed() } else { arguments.backends.clone() };
    if backends.is_empty() {
        backends.push(Backend::auto()?);
    }
    let inputs = Inputs::of(arguments);
    let jobs = arguments.jobs.get().min(inputs.len()).max(1);
    let examiners = (0..jobs).map(|_| Examiner::start(&backends, arguments)).collect::<Result<Vec<_>>>()?;
    let mut report = LiveReport::new(&examiners[0].members, inputs.len(), arguments.json);

    let (next, (sender, results)) = (AtomicUsize::new(0), sync_channel(jobs));
    thread::scope(|scope| {
        for mut examiner in examiners {
            let (sender, next, inputs) = (sender.clone(), &next, &inputs);
            thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || {
                while let Some(input) = inputs.get(next.fetch_add(1, Ordering::Relaxed))
                    && sender.send(examiner.examine(&input)).is_ok()
                {}
            })?;
        }
        drop(sender);
        results.into_iter().try_for_each(|case| report.add(&record(case)))
    })?;
    Ok(report.finish()?)
}
