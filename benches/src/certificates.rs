//! Making and verifying certificates, beside the plain check of the same backend.

use std::iter::Sum;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use satisfiability::prelude::*;
use satisfiability::smtlib::{Command, Interpreter, Response, Script};
use satisfiability::{BigUint, BitVecValue};

use crate::table::median;

const BACKENDS: [&str; 2] = ["builtin", "builtin-cadical"];

/// At these sizes a plain check of `builtin` takes 1 to 10 s.
const WIDTHS: [u32; 2] = [40, 48];
const HOLES: [usize; 2] = [9, 10];

/// The greatest ratio of making to the plain check of `builtin`.
const TARGET: f64 = 2.0;

#[derive(Clone, Copy, Default)]
struct Cost {
    check: f64,
    making: f64,
    verifying: f64,
    megabytes: f64,
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |total, cost| Self {
            check: total.check + cost.check,
            making: total.making + cost.making,
            verifying: total.verifying + cost.verifying,
            megabytes: total.megabytes + cost.megabytes,
        })
    }
}

/// The last rows are for the unsat checks of all scripts in `folder` together.
pub fn report(folder: Option<&Path>, runs: u16) -> Result<()> {
    println!(
        "\n| Problem | Backend | Check, s | Making, s | Verifying, s | Making ÷ check | File, MB | |\n|---|---|---|---|---|---|---|---|"
    );
    let mut problems: Vec<(String, Vec<Script>)> = Vec::new();
    for width in WIDTHS {
        problems.push((format!("prove, {width} bits"), vec![counts_differ(width)?]));
    }
    problems.extend(HOLES.map(|holes| (format!("pigeons, {holes} holes"), vec![pigeons(holes)])));
    problems.extend(folder.map(scripts_in).transpose()?.map(|scripts| ("scripts".into(), scripts)));
    for (name, scripts) in &problems {
        for backend in BACKENDS {
            let costs: Vec<Cost> =
                scripts.iter().map(|script| median_cost(script, backend, runs)).collect::<Result<_>>()?;
            let Cost { check, making, verifying, megabytes } = costs.iter().copied().sum();
            let is_met = verifying <= making && (backend != "builtin" || making <= TARGET * check);
            let mark = if is_met { "" } else { "**missed**" };
            let ratio = making / check;
            println!(
                "| {name} | `{backend}` | {check:.2} | {making:.2} | {verifying:.2} | {ratio:.2} | {megabytes:.1} | {mark} |"
            );
            let slow_count = costs.iter().filter(|cost| cost.making > 0.01 + TARGET * cost.check).count();
            if scripts.len() > 1 && slow_count > 0 {
                eprintln!(
                    "on {backend}, making takes over twice the check plus 0.01 s for {slow_count} of the scripts"
                );
            }
        }
    }
    Ok(())
}

fn scripts_in(folder: &Path) -> Result<Vec<Script>> {
    let paths: Vec<_> = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().collect::<Result<_, _>>()?;
    let paths = paths.iter().filter(|entry| entry.path().extension().is_some_and(|extension| extension == "smt2"));
    Ok(paths.map(|entry| Script::open(entry.path())).collect::<Result<_, _>>()?)
}

fn median_cost(script: &Script, backend: &str, runs: u16) -> Result<Cost> {
    let costs: Vec<Cost> = (0..runs).map(|_| cost_of(script, backend)).collect::<Result<_>>()?;
    let middle = |figure: fn(&Cost) -> f64| median(costs.iter().map(figure).collect());
    Ok(Cost {
        check: middle(|cost| cost.check),
        making: middle(|cost| cost.making),
        verifying: middle(|cost| cost.verifying),
        ..costs[0]
    })
}

fn timed<T>(work: impl FnOnce() -> satisfiability::Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    Ok((work()?, start.elapsed().as_secs_f64()))
}

fn cost_of(script: &Script, backend: &str) -> Result<Cost> {
    let mut solver = backend.parse::<Backend>()?.start()?;
    let mut interpreter = Interpreter::new(&mut solver);
    let mut costs = Vec::new();
    for command in
        script.commands().iter().filter(|command| matches!(command, Command::Check(_)) || !command.is_dispensable())
    {
        let (response, check) = timed(|| interpreter.execute(command))?;
        if response == Response::Verdict(Verdict::Unsat) {
            let formulas = interpreter.solver().refuted_formulas()?;
            let (certificate, making) = timed(|| interpreter.solver().certificate())?;
            let ((), verifying) = timed(|| certificate.verify(&formulas))?;
            let mut file = Vec::new();
            certificate.write_to(&mut file)?;
            costs.push(Cost { check, making, verifying, megabytes: file.len() as f64 / 1e6 });
        }
    }
    Ok(costs.into_iter().sum())
}

/// Two ways to count the bits of a word, whose width is a multiple of 8.
fn counts_differ(width: u32) -> Result<Script> {
    ensure!(width.is_multiple_of(8), "a word is made of bytes");
    let in_each_byte = |byte: u8| -> Result<DynBitVec> {
        let number = BigUint::from_bytes_le(&vec![byte; width as usize / 8]);
        Ok(DynBitVec::from_term(BitVecValue::new(number, width)?.into())?)
    };
    let word = DynBitVec::var("word", width);
    let plain = (0..width).map(|bit| word.lshr(bit) & 1).reduce(|total, bit| total + bit).context("no bits")?;
    let pairs = &word - (word.lshr(1) & in_each_byte(0x55)?);
    let nibbles = (&pairs & in_each_byte(0x33)?) + (pairs.lshr(2) & in_each_byte(0x33)?);
    let bytes = (&nibbles + nibbles.lshr(4)) & in_each_byte(0x0f)?;
    Ok(Script::checking([(bytes * in_each_byte(1)?).lshr(width - 8).ne(plain)]))
}

fn pigeons(holes: usize) -> Script {
    let sits = Bool::matrix("sits", holes + 1, holes);
    let each_has_a_hole = sits.rows().into_iter().map(|row| at_least(1, row));
    Script::checking(each_has_a_hole.chain(sits.columns().into_iter().map(|column| at_most(1, column))))
}
