//! The workloads on easy-smt.

use std::hint::black_box;

use anyhow::{Context as _, Result, bail, ensure};
use easy_smt::{Context, ContextBuilder, Response, SExpr};

use crate::problems::*;

fn start() -> Result<Context> {
    Ok(ContextBuilder::new().solver("z3").solver_args(["-smt2", "-in"]).build()?)
}

fn declare(smt: &mut Context, count: usize, sort: SExpr) -> Result<Vec<SExpr>> {
    (0..count).map(|i| Ok(smt.declare_const(format!("x_{i}"), sort)?)).collect()
}

fn values(smt: &mut Context, terms: &[SExpr]) -> Result<Vec<i64>> {
    ensure!(smt.check()? == Response::Sat);
    smt.get_value(terms.to_vec())?
        .into_iter()
        .map(|(_, value)| smt.get_i64(value))
        .collect::<Option<_>>()
        .context("no value")
}

pub fn run(workload: &str) -> Result<()> {
    match workload {
        "build" => {
            let smt = ContextBuilder::new().build()?;
            let x: Vec<SExpr> = (0..VARIABLES).map(|i| smt.atom(format!("x_{i}"))).collect();
            let terms: Vec<SExpr> = (0..TERMS)
                .map(|i| smt.bvxor(smt.bvadd(x[i % VARIABLES], x[i / VARIABLES]), x[7 * i % VARIABLES]))
                .collect();
            ensure!(smt.display(black_box(&terms)[1001]).to_string() == "(bvxor (bvadd x_1 x_1) x_7)");
            Ok(())
        }
        "fresh" => (0..SOLVERS).try_for_each(|i| {
            let mut smt = start()?;
            let x = smt.declare_const("x", smt.int_sort())?;
            smt.assert(smt.gt(x, smt.numeral(i)))?;
            ensure!(smt.check()? == Response::Sat);
            Ok(())
        }),
        _ => solve(workload, &mut start()?),
    }
}

fn solve(workload: &str, smt: &mut Context) -> Result<()> {
    let (int, bool, zero, one) = (smt.int_sort(), smt.bool_sort(), smt.numeral(0), smt.numeral(1));
    match workload {
        "incremental" => {
            let (x, y) = (smt.declare_const("x", int)?, smt.declare_const("y", int)?);
            [x, y].into_iter().try_for_each(|variable| smt.assert(smt.gte(variable, zero)))?;
            for i in 0..ROUNDS {
                smt.push()?;
                smt.assert(smt.eq(smt.plus(x, y), smt.numeral(2 * i + 1)))?;
                smt.assert(smt.eq(smt.sub(x, y), one))?;
                ensure!(values(smt, &[y])? == [i]);
                smt.pop()?;
            }
        }
        "bulk" => {
            let p = declare(smt, BOOLEANS, bool)?;
            smt.assert(p[0])?;
            p.windows(2).try_for_each(|pair| smt.assert(smt.imp(pair[0], pair[1])))?;
            ensure!(smt.check()? == Response::Sat && smt.get_value(p)?.iter().all(|(_, value)| *value == smt.true_()));
        }
        "shared" => {
            let x = smt.declare_const("x", int)?;
            smt.assert(smt.gt((0..DOUBLINGS).fold(x, |t, _| smt.plus(t, t)), zero))?;
            ensure!(smt.check()? == Response::Sat);
        }
        "pigeonhole" => {
            let sits = declare(smt, (HOLES + 1) * HOLES, int)?;
            sits.iter().try_for_each(|&cell| smt.assert(smt.or(smt.eq(cell, zero), smt.eq(cell, one))))?;
            sits.chunks(HOLES).try_for_each(|row| smt.assert(smt.gte(smt.plus_many(row.iter().copied()), one)))?;
            (0..HOLES)
                .try_for_each(|j| smt.assert(smt.lte(smt.plus_many(sits.chunks(HOLES).map(|row| row[j])), one)))?;
            ensure!(smt.check()? == Response::Unsat);
        }
        "colouring" => {
            let (colour, edges, mut found) = (declare(smt, NODES, int)?, edges(), Vec::new());
            colour
                .iter()
                .try_for_each(|&node| smt.assert(smt.and(smt.gte(node, one), smt.lte(node, smt.numeral(COLOURS)))))?;
            edges.iter().try_for_each(|&(a, b)| smt.assert(smt.not(smt.eq(colour[a], colour[b]))))?;
            for _ in 0..COLOURINGS {
                let colouring = values(smt, &colour)?;
                ensure!(is_new_colouring(&colouring, &edges, &found));
                smt.assert(smt.or_many(
                    colour.iter().zip(&colouring).map(|(&node, &value)| smt.not(smt.eq(node, smt.numeral(value)))),
                ))?;
                found.push(colouring);
            }
        }
        _ => bail!("no such run"),
    }
    Ok(())
}
