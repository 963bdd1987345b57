//! Schedules three jobs on three machines, and proves that no schedule ends sooner.

use satisfiability::prelude::*;

/// For each job, the machine and the duration of each step.
const JOBS: [[(usize, i64); 3]; 3] = [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3), (0, 1)]];

fn main() -> satisfiability::Result<()> {
    let (start, makespan) = (Int::matrix("start", 3, 3), Int::var("makespan"));
    let end = |(job, step): (usize, usize)| &start[(job, step)] + JOBS[job][step].1;

    let mut solver = Backend::auto()?.start()?;
    for ((job, step), begins) in start.indexed_iter() {
        solver.assert(begins.ge(0) & end((job, step)).le(start.get((job, step + 1)).unwrap_or(&makespan)))?;
        for (other, other_begins) in
            start.indexed_iter().filter(|&((j, s), _)| j < job && JOBS[j][s].0 == JOBS[job][step].0)
        {
            solver.assert(end((job, step)).le(other_begins) | end(other).le(begins))?;
        }
    }

    let best = solver.minimize(&makespan)?.optimal().expect("the search has no deadline");
    println!("jobs as (machine, duration): {JOBS:?}");
    println!("start times:\n{}\nthe optimum is {}", best.eval(&start)?, best.eval(&makespan)?);
    assert_eq!(best.eval_as::<i64>(&makespan)?, 11);
    Ok(())
}
