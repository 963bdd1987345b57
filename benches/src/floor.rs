//! The least that a pipe can cost: ready-made text, and one round trip for each check.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use crate::problems::*;

/// Each request, with the lines that its reply must have.
fn exchanges(workload: &str) -> Result<Vec<(String, Vec<String>)>> {
    Ok(match workload {
        "incremental" => {
            let start = "(declare-const x Int)(declare-const y Int)(assert (>= x 0))(assert (>= y 0))";
            let round = |i| {
                let before = if i == 0 { start } else { "(pop 1)" };
                let request = format!(
                    "{before}(push 1)(assert (= (+ x y) {}))(assert (= (- x y) 1))(check-sat)(get-value (y))\n",
                    2 * i + 1
                );
                (request, vec!["sat".into(), format!("((y {i}))")])
            };
            (0..ROUNDS).map(round).collect()
        }
        "bulk" => {
            let declarations: String = (0..BOOLEANS).map(|i| format!("(declare-const p{i} Bool)")).collect();
            let implications: String = (1..BOOLEANS).map(|i| format!("(assert (=> p{} p{i}))", i - 1)).collect();
            let names: String = (0..BOOLEANS).map(|i| format!("p{i} ")).collect();
            let reply = ["sat".into()].into_iter().chain((0..BOOLEANS).map(|i| format!("(p{i} true)"))).collect();
            vec![(format!("{declarations}(assert p0){implications}(check-sat)(get-value ({names}))\n"), reply)]
        }
        _ => bail!("no such run"),
    })
}

pub fn run(workload: &str) -> Result<()> {
    let mut z3 = Command::new("z3").args(["-smt2", "-in"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, mut lines) =
        (z3.stdin.take().context("no stdin")?, BufReader::new(z3.stdout.take().context("no stdout")?).lines());
    let outcome = exchanges(workload)?.into_iter().try_for_each(|(request, reply)| {
        input.write_all(request.as_bytes())?;
        reply.iter().try_for_each(|expected| {
            let line = lines.next().context("no reply")??;
            ensure!(line.contains(expected) && line != "unsat", "{line}");
            Ok(())
        })
    });
    z3.kill()?;
    z3.wait()?;
    outcome
}
