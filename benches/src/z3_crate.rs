//! The workloads on the `z3` crate.

use std::ffi::CString;
use std::hint::black_box;
use std::ptr::null;

use anyhow::{Context, Result, bail, ensure};
use z3::ast::{BV, Bool, Int};
use z3::{SatResult, Solver};
use z3_sys::{Z3_ast_vector_size, Z3_parse_smtlib2_string};

use crate::problems::*;

pub fn run(workload: &str, script: &str) -> Result<()> {
    let solver = Solver::new();
    match workload {
        "build" => {
            let x: Vec<BV> = (0..VARIABLES).map(|i| BV::new_const(format!("x_{i}"), 64)).collect();
            let terms: Vec<BV> =
                (0..TERMS).map(|i| x[i % VARIABLES].bvadd(&x[i / VARIABLES]).bvxor(&x[7 * i % VARIABLES])).collect();
            ensure!(black_box(&terms)[1001].to_string() == "(bvxor (bvadd x_1 x_1) x_7)");
        }
        "incremental" => {
            let (x, y) = (Int::new_const("x"), Int::new_const("y"));
            solver.assert(x.ge(0));
            solver.assert(y.ge(0));
            for i in 0..ROUNDS {
                solver.push();
                solver.assert((&x + &y).eq(2 * i + 1));
                solver.assert((&x - &y).eq(1));
                ensure!(values(&solver, std::slice::from_ref(&y))? == [i]);
                solver.pop(1);
            }
        }
        "starts" => {
            let [x, y] = ["x", "y"].map(|name| BV::new_const(name, 32));
            for total in 0..STARTS {
                let solver = Solver::new();
                solver.assert(x.bvadd(&y).eq(total + 1) & x.bvult(&y));
                ensure!(solver.check() == SatResult::Sat);
            }
        }
        "bulk" => {
            let p: Vec<Bool> = (0..BOOLEANS).map(|i| Bool::new_const(format!("p_{i}"))).collect();
            solver.assert(&p[0]);
            p.windows(2).for_each(|pair| solver.assert(pair[0].implies(&pair[1])));
            ensure!(solver.check() == SatResult::Sat);
            let model = solver.get_model().context("no model")?;
            ensure!(p.iter().all(|p| model.eval(p, true).and_then(|value| value.as_bool()) == Some(true)));
        }
        "pigeonhole" => {
            let sits: Vec<Vec<Int>> =
                (0..=HOLES).map(|i| (0..HOLES).map(|j| Int::new_const(format!("p_{i}_{j}"))).collect()).collect();
            sits.iter().flatten().for_each(|cell| solver.assert(cell.eq(0) | cell.eq(1)));
            sits.iter().for_each(|row| solver.assert(Int::add(row).ge(1)));
            (0..HOLES).for_each(|j| solver.assert(Int::add(&sits.iter().map(|row| &row[j]).collect::<Vec<_>>()).le(1)));
            ensure!(solver.check() == SatResult::Unsat);
        }
        "colouring" => {
            let colour: Vec<Int> = (0..NODES).map(|i| Int::new_const(format!("c_{i}"))).collect();
            let (edges, mut found) = (edges(), Vec::new());
            colour.iter().for_each(|node| solver.assert(node.ge(1) & node.le(COLOURS)));
            edges.iter().for_each(|&(a, b)| solver.assert(colour[a].eq(&colour[b]).not()));
            for _ in 0..COLOURINGS {
                let colouring = values(&solver, &colour)?;
                ensure!(is_new_colouring(&colouring, &edges, &found));
                solver.assert(Bool::or(
                    &colour.iter().zip(&colouring).map(|(node, &value)| node.eq(value).not()).collect::<Vec<_>>(),
                ));
                found.push(colouring);
            }
        }
        "parse" => {
            // `Solver::from_string` would also assert each formula, which takes many times as long as parsing.
            let (context, text) = (solver.get_context().get_z3_context(), CString::new(script)?);
            // SAFETY: the context is alive, and the four arrays are empty.
            let count = unsafe {
                let formulas = Z3_parse_smtlib2_string(context, text.as_ptr(), 0, null(), null(), 0, null(), null());
                Z3_ast_vector_size(context, formulas.context("Z3 could not parse the script")?)
            };
            ensure!(count as usize == ASSERTIONS);
        }
        _ => bail!("no such run"),
    }
    Ok(())
}

fn values(solver: &Solver, terms: &[Int]) -> Result<Vec<i64>> {
    ensure!(solver.check() == SatResult::Sat);
    let model = solver.get_model().context("no model")?;
    terms.iter().map(|term| model.eval(term, true)?.as_i64()).collect::<Option<_>>().context("no value")
}
