//! The workloads on the `smtlib` crate.

use anyhow::{Result, bail, ensure};
use smtlib::backend::z3_binary::Z3Binary;
use smtlib::prelude::*;
use smtlib::{Bool, Int, SatResult, Solver, Storage};

use crate::problems::*;

pub fn run(workload: &str) -> Result<()> {
    let storage = Storage::new();
    let start = || Ok::<_, anyhow::Error>(Solver::new(&storage, Z3Binary::new("z3")?)?);
    let (x, y) = (Int::new_const(&storage, "x"), Int::new_const(&storage, "y"));
    match workload {
        "incremental" => {
            let mut solver = start()?;
            solver.assert(x.ge(0))?;
            solver.assert(y.ge(0))?;
            for i in 0..ROUNDS {
                let value = solver.scope(|solver| {
                    solver.assert((x + y)._eq(2 * i + 1))?;
                    solver.assert((x - y)._eq(1))?;
                    Ok(solver.check_sat_with_model()?.expect_sat()?.eval(y).map(|value| value.to_string()))
                })?;
                ensure!(value == Some(i.to_string()));
            }
        }
        "bulk" => {
            let mut solver = start()?;
            let p: Vec<_> = (0..BOOLEANS).map(|i| Bool::new_const(&storage, &format!("p_{i}"))).collect();
            solver.assert(*p[0])?;
            p.windows(2).try_for_each(|pair| solver.assert(pair[0].implies(*pair[1])))?;
            let model = solver.check_sat_with_model()?.expect_sat()?;
            ensure!(p.iter().all(|&p| model.eval(p).is_some_and(|value| value.to_string() == "true")));
        }
        "fresh" => {
            for i in 0..SOLVERS {
                let mut solver = start()?;
                solver.assert(x.gt(i))?;
                ensure!(solver.check_sat()? == SatResult::Sat);
            }
        }
        _ => bail!("no such run"),
    }
    Ok(())
}
