//! The hard problems on the `z3` crate, written as an expert would.

use anyhow::{Context, Result, bail, ensure};
use z3::ast::{BV, Bool, Int, Real, atleast, atmost};
use z3::{Model, Optimize, SatResult, Solver};

use super::problems::*;

/// Gives a number that every contender must agree on.
pub fn run(workload: &str, seed: u64) -> Result<f64> {
    match workload {
        "prove" => prove(seed),
        "paths" => paths(seed),
        "unroll" => unroll(seed),
        "solutions" => solutions(seed),
        "maxsat" => maxsat(&graph(seed)),
        "lp" => lp(&linear_program(seed)),
        "ilps" => integer_programs(seed).iter().map(ilp).sum(),
        "jobshop" => jobshop(&tasks(seed)),
        _ if let Some(problem) = Counting::named(workload, seed) => counting(&problem),
        _ => bail!("no such run"),
    }
}

fn is_sat(solver: &Solver) -> Result<bool> {
    let result = solver.check();
    ensure!(result != SatResult::Unknown);
    Ok(result == SatResult::Sat)
}

fn truths(model: &Model, flags: &[Bool]) -> Result<Vec<bool>> {
    flags.iter().map(|flag| model.eval(flag, true)?.as_bool()).collect::<Option<_>>().context("no value")
}

fn integer(model: &Model, term: &Int) -> Result<i64> {
    model.eval(term, true).and_then(|value| value.as_i64()).context("no value")
}

fn counting(problem: &Counting) -> Result<f64> {
    let solver = Solver::new();
    let flags: Vec<Bool> = (0..problem.variables).map(|i| Bool::new_const(format!("p_{i}"))).collect();
    for constraint in &problem.constraints {
        let summands: Vec<(&Bool, i32)> =
            constraint.summands.iter().map(|&(variable, weight)| (&flags[variable], weight)).collect();
        let operands = summands.iter().map(|&(flag, _)| flag);
        solver.assert(match constraint.relation {
            Relation::AtMost if constraint.is_weighted() => Bool::pb_le(&summands, constraint.bound),
            Relation::AtLeast if constraint.is_weighted() => Bool::pb_ge(&summands, constraint.bound),
            Relation::AtMost => atmost(operands, constraint.bound as u32),
            Relation::AtLeast => atleast(operands, constraint.bound as u32),
            Relation::Exactly => Bool::pb_eq(&summands, constraint.bound),
        });
    }
    let is_sat = is_sat(&solver)?;
    ensure!(!is_sat || problem.is_solved_by(&truths(&solver.get_model().context("no model")?, &flags)?));
    Ok(is_sat.into())
}

fn word(value: u32) -> BV {
    BV::from_u64(value.into(), 32)
}

fn prove(seed: u64) -> Result<f64> {
    let input = BV::new_const("word", 32);
    let bits = bit_order(seed).into_iter().map(|bit| input.bvlshr(word(bit)).bvand(word(1)));
    let plain = bits.reduce(|total, bit| total.bvadd(bit)).context("no bits")?;
    let pairs = input.bvsub(input.bvlshr(word(1)).bvand(word(0x5555_5555)));
    let nibbles = pairs.bvand(word(0x3333_3333)).bvadd(pairs.bvlshr(word(2)).bvand(word(0x3333_3333)));
    let bytes = nibbles.bvadd(nibbles.bvlshr(word(4))).bvand(word(0x0f0f_0f0f));
    let solver = Solver::new();
    solver.assert(bytes.bvmul(word(0x0101_0101)).bvlshr(word(24)).eq(plain).not());
    Ok((!is_sat(&solver)?).into())
}

fn can_hold(solver: &Solver, formula: Bool) -> Result<bool> {
    solver.push();
    solver.assert(formula);
    let outcome = is_sat(solver);
    solver.pop(1);
    outcome
}

fn paths(seed: u64) -> Result<f64> {
    let solver = Solver::new_for_logic("QF_BV").context("no such logic")?;
    let words: Vec<BV> = (0..WORDS).map(|i| BV::new_const(format!("w_{i}"), 32)).collect();
    let mut open = 0;
    for branch in branches(seed) {
        let [first, second, third] = branch.words.map(|position| &words[position]);
        let mixed = match branch.mix {
            Mix::Sum => first.bvadd(second),
            Mix::XorShifted(by) => first.bvxor(second.bvlshr(word(by))),
            Mix::MaskedDifference(mask) => first.bvand(word(mask)).bvsub(second),
            Mix::ScaledSum(factor) => first.bvmul(word(factor)).bvadd(second),
        };
        let taken = if branch.is_taken { mixed.bvult(third) } else { mixed.bvult(third).not() };
        open += u32::from(can_hold(&solver, taken.not())?);
        solver.assert(taken);
    }
    Ok(open.into())
}

fn unroll(seed: u64) -> Result<f64> {
    let solver = Solver::new_for_logic("QF_BV").context("no such logic")?;
    let [zero, one, top] = [0, 1, counter_top(seed)].map(|value| BV::from_u64(value, 8));
    let states: Vec<BV> = (0..=STEPS).map(|i| BV::new_const(format!("state_{i}"), 8)).collect();
    solver.assert(states[0].eq(&zero));
    let mut safe = 0;
    for step in 0..STEPS {
        let state = &states[step];
        safe += u32::from(!can_hold(&solver, state.bvugt(&top))?);
        let counted = state.eq(&top).ite(&zero, &state.bvadd(&one));
        let next = Bool::fresh_const("reset").ite(&zero, &Bool::fresh_const("enable").ite(&counted, state));
        solver.assert(state.bvule(&top) & states[step + 1].eq(next));
    }
    Ok(safe.into())
}

fn integers(prefix: &str, count: usize) -> Vec<Int> {
    (0..count).map(|i| Int::new_const(format!("{prefix}_{i}"))).collect()
}

fn solutions(seed: u64) -> Result<f64> {
    let solver = Solver::new();
    let columns = integers("column", QUEENS as usize);
    for column in &columns {
        solver.assert(column.ge(1) & column.le(QUEENS));
    }
    for (above, row) in queen_pairs(seed) {
        let gap = &columns[row] - &columns[above];
        let distance = (row - above) as i64;
        solver.assert(gap.eq(0).not() & gap.eq(distance).not() & gap.eq(-distance).not());
    }
    Ok(solver.solutions(columns, true).count() as f64)
}

fn optimum(optimizer: &Optimize) -> Result<Model> {
    ensure!(optimizer.check(&[]) == SatResult::Sat);
    optimizer.get_model().context("no model")
}

fn maxsat(graph: &Graph) -> Result<f64> {
    let optimizer = Optimize::new();
    let chosen: Vec<Bool> = (0..graph.weights.len()).map(|i| Bool::new_const(format!("node_{i}"))).collect();
    for &(from, to) in &graph.edges {
        optimizer.assert(&chosen[from] | &chosen[to]);
    }
    for (node, &weight) in chosen.iter().zip(&graph.weights) {
        optimizer.assert_soft(&node.not(), weight, None);
    }
    let cover = truths(&optimum(&optimizer)?, &chosen)?;
    Ok(cover.iter().zip(&graph.weights).map(|(&is_in, &weight)| if is_in { weight as f64 } else { 0.0 }).sum())
}

fn lp(program: &Program) -> Result<f64> {
    let optimizer = Optimize::new();
    let number = |value: i64| Real::from_rational(value, 1);
    let unknowns: Vec<Real> = (0..program.gains.len()).map(|i| Real::new_const(format!("x_{i}"))).collect();
    let total = |factors: &[i64]| {
        Real::add(&factors.iter().zip(&unknowns).map(|(&factor, unknown)| number(factor) * unknown).collect::<Vec<_>>())
    };
    for unknown in &unknowns {
        optimizer.assert(unknown.ge(number(0)));
    }
    for (factors, most) in &program.rows {
        optimizer.assert(total(factors).le(number(*most)));
    }
    let gain = total(&program.gains);
    optimizer.maximize(&gain);
    Ok(optimum(&optimizer)?.eval(&gain, true).context("no value")?.approx_f64())
}

fn ilp(program: &Program) -> Result<f64> {
    let optimizer = Optimize::new();
    let unknowns = integers("x", program.gains.len());
    let total = |factors: &[i64]| {
        Int::add(&factors.iter().zip(&unknowns).map(|(&factor, unknown)| unknown * factor).collect::<Vec<_>>())
    };
    for unknown in &unknowns {
        optimizer.assert(unknown.ge(0) & unknown.le(LARGEST_UNKNOWN));
    }
    for (factors, value) in &program.rows {
        optimizer.assert(total(factors).eq(*value));
    }
    let gain = total(&program.gains);
    optimizer.maximize(&gain);
    Ok(integer(&optimum(&optimizer)?, &gain)? as f64)
}

fn jobshop(tasks: &[Task]) -> Result<f64> {
    let optimizer = Optimize::new();
    let starts = integers("start", tasks.len());
    let makespan = Int::new_const("makespan");
    let end = |position: usize| &starts[position] + tasks[position].length;
    for (position, task) in tasks.iter().enumerate() {
        optimizer.assert(starts[position].ge(0) & end(position).le(&makespan));
        for (earlier, other) in tasks[..position].iter().enumerate() {
            let follows = end(earlier).le(&starts[position]);
            if other.job == task.job && earlier + 1 == position {
                optimizer.assert(follows);
            } else if other.machine == task.machine {
                optimizer.assert(follows | end(position).le(&starts[earlier]));
            }
        }
    }
    optimizer.minimize(&makespan);
    Ok(integer(&optimum(&optimizer)?, &makespan)? as f64)
}
