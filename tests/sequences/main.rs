//! Random sequences of calls on small finite problems, where every answer is compared with brute force.
//!
//! `cargo xtask sequences COUNT FIRST` runs so many seeds from the first on. A seed fixes the solver, the calls
//! and the formulas, but not the moment at which an interrupt or a kill arrives.

#[allow(dead_code, reason = "this program only kills processes")]
#[path = "../processes/census/mod.rs"]
mod census;
#[path = "../support/mod.rs"]
mod support;

mod checks;
mod formulas;
mod optima;
mod oracle;
mod queries;
mod sequence;
mod subjects;
mod world;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};
use std::vec;

use sequence::{Calls, Record};
use subjects::Subject;

const USUAL_COUNT: u64 = 400;

/// A sequence that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(60);

enum Event {
    Began { seed: u64, calls: Calls },
    Ended { seed: u64, record: Record, has_passed: bool },
}

#[derive(Default)]
struct Totals {
    passed: usize,
    failed: usize,
    answered: usize,
    stopped: usize,
    time: Duration,
}

fn seeds_from_arguments() -> Option<Range<u64>> {
    let numbers: Vec<u64> = std::env::args().skip(1).map(|word| word.parse().ok()).collect::<Option<_>>()?;
    match numbers[..] {
        [] => Some(0..USUAL_COUNT),
        [count] => Some(0..count),
        [count, first] => Some(first..first.checked_add(count)?),
        _ => None,
    }
}

fn subject_of(seed: u64, subjects: &[Subject]) -> &Subject {
    &subjects[seed as usize % subjects.len()]
}

/// Runs sequences until there are no more `seeds`.
fn work(subjects: &[Subject], seeds: &Mutex<vec::IntoIter<u64>>, events: &Sender<Event>) {
    while let Some(seed) = seeds.lock().ok().and_then(|mut seeds| seeds.next()) {
        let mut record = Record::default();
        let _ = events.send(Event::Began { seed, calls: record.calls.clone() });
        let outcome = catch_unwind(AssertUnwindSafe(|| sequence::run(subject_of(seed, subjects), seed, &mut record)));
        if let Ok(Err(error)) = &outcome {
            record.calls.add(format_args!("  {error}"));
        }
        let _ = events.send(Event::Ended { seed, record, has_passed: matches!(outcome, Ok(Ok(()))) });
    }
}

fn main() -> ExitCode {
    let Some(seeds) = seeds_from_arguments() else {
        eprintln!("usage: cargo xtask sequences [COUNT [FIRST]]");
        return ExitCode::FAILURE;
    };
    let subjects = Arc::new(subjects::all());
    // The linked solvers come last, since their heap makes each start of a process several times as slow.
    let mut seeds: Vec<u64> = seeds.collect();
    seeds.sort_by_key(|&seed| subject_of(seed, &subjects).name.ends_with("-native"));
    let seeds = Arc::new(Mutex::new(seeds.into_iter()));
    let (sender, events) = channel();
    // A sequence often waits, so there is one more of them than there are cores.
    for sender in vec![sender; thread::available_parallelism().map_or(1, NonZero::get) + 1] {
        let (subjects, seeds) = (subjects.clone(), seeds.clone());
        thread::spawn(move || work(&subjects, &seeds, &sender));
    }
    let mut running: BTreeMap<u64, (Instant, Calls)> = BTreeMap::new();
    let mut totals: BTreeMap<&str, Totals> = BTreeMap::new();
    loop {
        match events.recv_timeout(Duration::from_secs(1)) {
            Ok(Event::Began { seed, calls }) => drop(running.insert(seed, (Instant::now(), calls))),
            Ok(Event::Ended { seed, record, has_passed }) => {
                let name = subject_of(seed, &subjects).name;
                if !has_passed {
                    println!("FAILED: seed {seed} on {name}\n{}", record.calls);
                }
                let time = running.remove(&seed).map_or(Duration::ZERO, |(start, _)| start.elapsed());
                totals.entry(name).or_default().add(&record, has_passed, time);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return report(&totals),
        }
        if let Some((&seed, (_, calls))) = running.iter().find(|(_, (start, _))| start.elapsed() > PATIENCE) {
            println!("FAILED: seed {seed} on {} has hung\n{calls}", subject_of(seed, &subjects).name);
            report(&totals);
            return ExitCode::FAILURE;
        }
    }
}

impl Totals {
    fn add(&mut self, record: &Record, has_passed: bool, time: Duration) {
        self.passed += usize::from(has_passed);
        self.failed += usize::from(!has_passed);
        self.answered += record.answered;
        self.stopped += record.stopped;
        self.time += time;
    }
}

fn report(totals: &BTreeMap<&str, Totals>) -> ExitCode {
    for (name, Totals { passed, failed, answered, stopped, time }) in totals {
        let sequences = passed + failed;
        println!(
            "{name:12} {sequences:6} sequences in {time:8.1?}: {answered:6} answers compared, {stopped:5} stopped"
        );
    }
    let passed: usize = totals.values().map(|of_one| of_one.passed).sum();
    let failed: usize = totals.values().map(|of_one| of_one.failed).sum();
    println!("{passed} passed, {failed} failed");
    let has_strays = !census::eventually(|| census::children().is_empty());
    if has_strays {
        println!("FAILED: the processes {:?} are left", census::children());
    }
    if failed > 0 || passed == 0 || has_strays { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
