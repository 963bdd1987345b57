//! Solves an instance, and answers as the SAT Competition and the MaxSAT Evaluation ask.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use satisfiability::{AnySolver, Error, Model, Objective, Optimum, Progress, Result, Solver, SolverExt, Verdict};

use super::Instance;
use crate::diagnose;

const LITERALS_PER_LINE: usize = 10;

#[derive(Clone, Copy)]
enum Status {
    Unknown = 0,
    Satisfiable = 10,
    Unsatisfiable = 20,
    Optimum = 30,
}

impl Status {
    fn words(self) -> &'static str {
        match self {
            Self::Unknown => "UNKNOWN",
            Self::Satisfiable => "SATISFIABLE",
            Self::Unsatisfiable => "UNSATISFIABLE",
            Self::Optimum => "OPTIMUM FOUND",
        }
    }
}

/// `on_unsat` is called ahead of that answer, while it is the solver's last.
pub(crate) fn answer(
    instance: &Instance,
    solver: &mut AnySolver,
    on_unsat: impl FnOnce(&mut AnySolver) -> Result<()>,
) -> Result<ExitCode> {
    solver.assert(instance.hard_clauses())?;
    let (status, model) = if instance.is_weighted { optimize(instance, solver)? } else { decide(solver)? };
    let values = model.map(|model| instance.values_in(&model)).transpose()?;
    if let Status::Unsatisfiable = status {
        on_unsat(solver)?;
    }
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "s {}", status.words())?;
    match values {
        Some(values) if instance.is_weighted => write_as_digits(&values, &mut out)?,
        Some(values) => write_as_literals(&values, &mut out)?,
        None => {}
    }
    out.flush()?;
    Ok((status as u8).into())
}

fn decide(solver: &mut AnySolver) -> Result<(Status, Option<Model>)> {
    Ok(match solver.check()? {
        Verdict::Sat => (Status::Satisfiable, Some(solver.model()?)),
        Verdict::Unsat => (Status::Unsatisfiable, None),
        unknown => {
            diagnose(unknown);
            (Status::Unknown, None)
        }
    })
}

/// It writes a line with the cost of each better model, so that the last is that of the answer.
fn optimize(instance: &Instance, solver: &mut AnySolver) -> Result<(Status, Option<Model>)> {
    let mut last_cost = None;
    let mut report = |cost: String| match last_cost.replace(cost.clone()) {
        Some(earlier) if earlier == cost => Ok(()),
        _ => writeln!(io::stdout(), "o {cost}"),
    };
    let observer = |progress: Progress<'_>| match progress.bounds.best.as_ref().map(|cost| report(cost.to_string())) {
        Some(Err(_)) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let objective = Objective::soft(instance.soft.iter().cloned());
    let (status, model) = match solver.optimizer(&[objective]).on_progress(observer).in_order()?.optimum {
        Optimum::Optimal(model) => (Status::Optimum, model),
        Optimum::Infeasible => return Ok((Status::Unsatisfiable, None)),
        Optimum::BestFound(model, reason) => {
            diagnose(format_args!("there may be a better model ({reason})"));
            (Status::Satisfiable, model)
        }
        Optimum::Unknown(reason) => {
            diagnose(Verdict::Unknown(reason));
            return Ok((Status::Unknown, None));
        }
        _ => return Err(Error::Invalid("the search has found no least cost, though the weights are finite".into())),
    };
    let holds: Vec<bool> = model.eval(&instance.soft.iter().map(|(clause, _)| clause.clone()).collect::<Vec<_>>())?;
    let unmet = instance.soft.iter().zip(holds).filter(|(_, holds)| !holds);
    report(unmet.map(|((_, weight), _)| u128::from(*weight)).sum::<u128>().to_string())?;
    Ok((status, Some(model)))
}

impl Instance {
    /// For each variable from the first. The clauses are checked against them, whichever solver has found them.
    fn values_in(&self, model: &Model) -> Result<Vec<bool>> {
        if !model.eval(&self.hard_clauses())? {
            return Err(Error::Invalid("the solver has given a model in which a clause is false".into()));
        }
        let mut values = vec![false; self.variable_count as usize];
        for (&number, [variable, _]) in &self.variables {
            values[number as usize - 1] = model.eval(variable)?;
        }
        Ok(values)
    }
}

fn write_as_digits(values: &[bool], out: &mut impl Write) -> io::Result<()> {
    write!(out, "v ")?;
    values.iter().try_for_each(|&value| out.write_all(if value { b"1" } else { b"0" }))?;
    writeln!(out)
}

fn write_as_literals(values: &[bool], out: &mut impl Write) -> io::Result<()> {
    write!(out, "v")?;
    for (position, &value) in values.iter().enumerate() {
        if position > 0 && position % LITERALS_PER_LINE == 0 {
            write!(out, "\nv")?;
        }
        write!(out, " {}{}", if value { "" } else { "-" }, position + 1)?;
    }
    writeln!(out, " 0")
}
