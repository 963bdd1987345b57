//! The hard problems on this library, written as its tutorial suggests.

use anyhow::{Context, Result, bail, ensure};
use satisfiability::prelude::*;

use super::problems::*;

/// Gives a number that every contender must agree on.
pub fn run(workload: &str, backend: &str, seed: u64) -> Result<f64> {
    let mut solver = backend.parse::<Backend>()?.start()?;
    let solver = &mut solver;
    match workload {
        "prove" => prove(solver, seed),
        "paths" => paths(solver, seed),
        "unroll" => unroll(solver, seed),
        "solutions" => solutions(solver, seed),
        "maxsat" => maxsat(solver, &graph(seed)),
        "lp" => lp(solver, &linear_program(seed)),
        "ilps" => integer_programs(seed).iter().map(|program| ilp(solver, program)).sum(),
        "jobshop" => jobshop(solver, &tasks(seed)),
        _ if let Some(problem) = Counting::named(workload, seed) => counting(solver, &problem),
        _ => bail!("no such run"),
    }
}

fn counting(solver: &mut AnySolver, problem: &Counting) -> Result<f64> {
    let flags = Bool::vector("p", problem.variables).to_vec();
    for Constraint { relation, bound, summands } in &problem.constraints {
        let summands = summands.iter().map(|&(variable, weight)| (&flags[variable], weight));
        solver.assert(match relation {
            Relation::AtMost => weighted_at_most(bound, summands),
            Relation::AtLeast => weighted_at_least(bound, summands),
            Relation::Exactly => weighted_exactly(bound, summands),
        })?;
    }
    let is_sat = solver.check()?.decided()?;
    ensure!(!is_sat || problem.is_solved_by(&solver.eval(&flags)?));
    Ok(is_sat.into())
}

fn prove(solver: &mut AnySolver, seed: u64) -> Result<f64> {
    let word = BitVec::<32>::var("word");
    let plain = bit_order(seed).into_iter().map(|bit| word.lshr(bit) & 1).reduce(|total, bit| total + bit);
    let pairs = &word - (word.lshr(1) & 0x5555_5555);
    let nibbles = (&pairs & 0x3333_3333) + (pairs.lshr(2) & 0x3333_3333);
    let bytes = (&nibbles + nibbles.lshr(4)) & 0x0f0f_0f0f;
    let clever = (bytes * 0x0101_0101).lshr(24);
    Ok(solver.prove(clever.eq(plain.context("no bits")?))?.is_proved().into())
}

/// The number of branches that could have gone the other way.
fn paths(solver: &mut AnySolver, seed: u64) -> Result<f64> {
    let words = BitVec::<32>::vector("w", WORDS);
    let mut open = 0;
    for branch in branches(seed) {
        let [first, second, third] = branch.words.map(|word| &words[word]);
        let mixed = match branch.mix {
            Mix::Sum => first + second,
            Mix::XorShifted(by) => first ^ second.lshr(by),
            Mix::MaskedDifference(mask) => (first & mask) - second,
            Mix::ScaledSum(factor) => first * factor + second,
        };
        let taken = if branch.is_taken { mixed.ult(third) } else { !mixed.ult(third) };
        open += u32::from(can_hold(solver, !&taken)?);
        solver.assert(taken)?;
    }
    Ok(open.into())
}

fn can_hold(solver: &mut AnySolver, formula: Bool) -> Result<bool> {
    let mut scope = solver.scope()?;
    scope.assert(formula)?;
    Ok(scope.check()?.decided()?)
}

/// The number of steps at which the counter cannot be past its top.
fn unroll(solver: &mut AnySolver, seed: u64) -> Result<f64> {
    let top = counter_top(seed);
    let states = BitVec::<8>::vector("state", STEPS + 1);
    solver.assert(states[0].eq(0))?;
    let mut safe = 0;
    for step in 0..STEPS {
        let state = &states[step];
        safe += u32::from(!can_hold(solver, state.ugt(top))?);
        let counted = state.eq(top).ite(0, state + 1);
        let next = Bool::fresh("reset").ite(0, Bool::fresh("enable").ite(counted, state));
        solver.assert(state.ule(top) & states[step + 1].eq(next))?;
    }
    Ok(safe.into())
}

fn solutions(solver: &mut AnySolver, seed: u64) -> Result<f64> {
    let columns = Int::vector("column", QUEENS as usize).to_vec();
    solver.assert_all(columns.iter().map(|column| column.between(1, QUEENS)))?;
    for (above, row) in queen_pairs(seed) {
        let gap = &columns[row] - &columns[above];
        let distance = (row - above) as i64;
        solver.assert(gap.ne(0) & gap.ne(distance) & gap.ne(-distance))?;
    }
    let models: Vec<Model> = solver.solutions(&columns).collect::<Result<_, _>>()?;
    Ok(models.len() as f64)
}

fn maxsat(solver: &mut AnySolver, graph: &Graph) -> Result<f64> {
    let chosen = Bool::vector("node", graph.weights.len()).to_vec();
    solver.assert_all(graph.edges.iter().map(|&(from, to)| &chosen[from] | &chosen[to]))?;
    let wishes = chosen.iter().zip(&graph.weights).map(|(node, &weight)| (!node, weight));
    let cover = optimum(solver, Objective::soft(wishes))?.eval(&chosen)?;
    Ok(cover.iter().zip(&graph.weights).map(|(&is_in, &weight)| if is_in { weight as f64 } else { 0.0 }).sum())
}

fn optimum(solver: &mut AnySolver, objective: Objective) -> Result<Model> {
    solver.optimize(&[objective])?.optimal().context("no optimum")
}

fn lp(solver: &mut AnySolver, program: &Program) -> Result<f64> {
    let unknowns = Real::vector("x", program.gains.len()).to_vec();
    let total = |factors: &[i64]| sum(factors.iter().zip(&unknowns).map(|(&factor, unknown)| factor * unknown));
    solver.assert_all(unknowns.iter().map(|unknown| unknown.ge(0)))?;
    solver.assert_all(program.rows.iter().map(|(factors, most)| total(factors).le(most)))?;
    let gain = total(&program.gains);
    Ok(optimum(solver, Objective::maximize(&gain))?.eval(&gain)?.approximate())
}

fn ilp(solver: &mut AnySolver, program: &Program) -> Result<f64> {
    let unknowns = Int::vector("x", program.gains.len()).to_vec();
    let total = |factors: &[i64]| sum(factors.iter().zip(&unknowns).map(|(&factor, unknown)| factor * unknown));
    let mut scope = solver.scope()?;
    scope.assert_all(unknowns.iter().map(|unknown| unknown.between(0, LARGEST_UNKNOWN)))?;
    scope.assert_all(program.rows.iter().map(|(factors, value)| total(factors).eq(value)))?;
    let gain = total(&program.gains);
    Ok(optimum(&mut scope, Objective::maximize(&gain))?.eval_as::<i64>(&gain)? as f64)
}

fn jobshop(solver: &mut AnySolver, tasks: &[Task]) -> Result<f64> {
    let starts = Int::vector("start", tasks.len());
    let makespan = Int::var("makespan");
    let end = |position: usize| &starts[position] + tasks[position].length;
    for (position, task) in tasks.iter().enumerate() {
        solver.assert(starts[position].ge(0) & end(position).le(&makespan))?;
        for (earlier, other) in tasks[..position].iter().enumerate() {
            let follows = end(earlier).le(&starts[position]);
            if other.job == task.job && earlier + 1 == position {
                solver.assert(follows)?;
            } else if other.machine == task.machine {
                solver.assert(follows | end(position).le(&starts[earlier]))?;
            }
        }
    }
    Ok(optimum(solver, Objective::minimize(&makespan))?.eval_as::<i64>(&makespan)? as f64)
}
