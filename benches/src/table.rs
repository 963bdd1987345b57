//! Which runs are compared, and with what target.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

#[derive(Clone, Copy)]
enum Target {
    /// Our time over the peer's, at most.
    Time(f64),
    /// Our peak memory over the peer's, at most.
    Memory(f64),
    /// Our own seconds, at most.
    Seconds(f64),
    Megabytes(f64),
    Unset,
}
use Target::*;

pub struct Workload {
    pub name: &'static str,
    /// Our contender, the peer or nothing, and the target.
    rows: &'static [(&'static str, &'static str, Target)],
}

macro_rules! workloads {
    ($($name:literal: $($ours:literal $peer:literal $target:expr),*;)*) => {
        pub const WORKLOADS: &[Workload] = &[$(Workload { name: $name, rows: &[$(($ours, $peer, $target)),*] }),*];
    };
}

workloads! {
    "build": "one thread" "z3 crate" Time(1.0 / 3.0), "one thread" "easy-smt" Time(1.0 / 3.0), "one thread" "" Megabytes(135.0), "two threads" "one thread" Time(2.0 / 1.6);
    "incremental": "z3" "pipe floor" Time(1.15), "z3" "easy-smt" Unset, "z3" "smtlib" Unset, "z3-native" "z3 crate" Time(1.05);
    "bulk": "z3" "easy-smt" Time(1.0 / 3.0), "z3" "pipe floor" Unset, "z3" "smtlib" Unset, "z3-native" "z3 crate" Time(1.15);
    "fresh": "z3" "easy-smt" Time(1.05), "z3" "smtlib" Unset;
    "branches": "builtin" "z3-native" Time(1.0 / 3.0), "builtin-cadical" "z3-native" Time(1.0 / 3.0);
    "starts": "builtin" "z3 crate" Time(0.1), "builtin-cadical" "z3 crate" Time(0.1);
    "shared": "z3" "easy-smt" Time(0.02);
    "deep": "z3" "" Seconds(1.0), "cvc5" "" Seconds(1.0), "yices" "" Seconds(1.0), "z3-native" "" Seconds(1.0), "cvc5-native" "" Seconds(1.0);
    "pigeonhole": "z3" "easy-smt" Time(1.0), "z3-native" "z3 crate" Time(1.05);
    "colouring": "z3" "easy-smt" Time(1.0), "z3-native" "z3 crate" Time(1.05);
    "parse": "reader" "z3 crate" Time(0.5);
    "portfolio": "race" "best member" Time(1.25);
    "growth": "400000" "40000" Time(12.0), "400000" "40000" Memory(12.0);
    "rounds": "1000000" "100000" Memory(1.1);
    "deadline": "z3" "" Seconds(0.1), "cvc5" "" Seconds(0.1), "yices" "" Seconds(0.1), "z3-native" "" Unset, "cvc5-native" "" Unset;
}

pub fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

pub fn print_row(workload: &str, ours: &str, peer: &str, ratio: Option<f64>, target: &str, is_met: bool) {
    let ratio = ratio.map(|ratio| format!("{ratio:.3}")).unwrap_or_default();
    println!("| {workload} | {ours} | {peer} | {ratio} | {target} | {} |", if is_met { "" } else { "**missed**" });
}

impl Workload {
    /// Seconds and megabytes.
    fn measure(&self, contender: &str) -> Result<(f64, f64)> {
        let run = format!("{}/{contender}", self.name);
        let output =
            Command::new(std::env::current_exe()?).args(["--child", &run]).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "{run} failed");
        let text = String::from_utf8(output.stdout)?;
        let (seconds, kilobytes) = text.trim().split_once(' ').context("no figures")?;
        Ok((seconds.parse()?, kilobytes.parse::<f64>()? * 1024.0 / 1e6))
    }

    pub fn report(&self, runs: u16) -> Result<()> {
        let mut contenders: Vec<&str> =
            self.rows.iter().flat_map(|(ours, peer, _)| [*ours, *peer]).filter(|name| !name.is_empty()).collect();
        contenders.sort_unstable();
        contenders.dedup();
        // The contenders take turns, so that a slow spell of the machine hits them alike.
        let rounds = (0..runs)
            .map(|_| contenders.iter().map(|contender| self.measure(contender)).collect())
            .collect::<Result<Vec<Vec<_>>>>()?;
        let figures = |name: &str| {
            let column = contenders.iter().position(|contender| *contender == name)?;
            let (seconds, megabytes) = rounds.iter().map(|round| round[column]).unzip();
            Some((median(seconds), median(megabytes)))
        };
        let cell = |name: &str| {
            figures(name)
                .map(|(seconds, megabytes)| format!("{name}: {seconds:.3} s, {megabytes:.0} MB"))
                .unwrap_or_default()
        };
        for &(ours, peer, target) in self.rows {
            let (seconds, megabytes) = figures(ours).context("no runs")?;
            let ratio = figures(peer)
                .map(|theirs| if matches!(target, Memory(_)) { megabytes / theirs.1 } else { seconds / theirs.0 });
            let (text, is_met) = match target {
                Time(most) => (format!("≤ {most:.2}"), ratio <= Some(most)),
                Memory(most) => (format!("memory ≤ {most:.1}"), ratio <= Some(most)),
                Seconds(most) => (format!("≤ {most} s"), seconds <= most),
                Megabytes(most) => (format!("≤ {most} MB"), megabytes <= most),
                Unset => (String::new(), true),
            };
            print_row(self.name, &cell(ours), &cell(peer), ratio, &text, is_met);
        }
        Ok(())
    }
}
