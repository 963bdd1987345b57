//! McMillan's model checker: interpolants turn a bounded search into a proof for any number of steps.

use satisfiability::prelude::*;
use satisfiability::{Query, Result, TransitionSystem};

/// How many items have gone into a ring buffer, and how many have come out.
type State = [BitVec<8>; 2];

fn state_at(time: usize) -> State {
    ["written", "read"].map(|name| BitVec::var(format!("{name}@{time}")))
}

/// One step, in which the writer waits while the buffer holds `limit` items.
fn step(time: usize, limit: u8) -> Bool {
    let ([written, read], [next_written, next_read]) = (state_at(time), state_at(time + 1));
    let writes = (&written - &read).ult(limit) & next_written.eq(&written + 1) & next_read.eq(&read);
    let reads = written.ne(&read) & next_written.eq(&written) & next_read.eq(&read + 1);
    writes | reads
}

fn overflows(time: usize) -> Bool {
    let [written, read] = state_at(time);
    (written - read).ugt(4)
}

enum Outcome {
    Safe { invariant: Bool },
    Unsafe { trace: Vec<[u8; 2]> },
}

fn check(solver: &mut impl Solver, start: &Bool, limit: u8) -> Result<Outcome> {
    let mut depth = 0;
    loop {
        depth += 1;
        let fails_later = and((1..depth).map(|time| step(time, limit))) & or((1..=depth).map(overflows));
        if let Some(model) = solver.solve(start & step(0, limit) & &fails_later)? {
            let trace = (0..=depth).map(|time| model.eval_as(&state_at(time))).collect::<Result<_>>()?;
            return Ok(Outcome::Unsafe { trace });
        }
        // Each interpolant has all that one more step reaches. If they come to allow a failure, look deeper.
        let mut reached = start.clone();
        while let Some(image) = solver.interpolant(&reached & step(0, limit), &fails_later)? {
            let image = image.substitute(state_at(1).iter().zip(&state_at(0)))?;
            if solver.prove(image.implies(&reached))?.is_proved() {
                return Ok(Outcome::Safe { invariant: reached });
            }
            reached |= image;
        }
    }
}

pub(crate) fn main() -> Result<()> {
    let mut solver = Backend::auto()?.start()?;
    let start = and(state_at(0).map(|count| count.eq(0)));

    let Outcome::Safe { invariant } = check(&mut solver, &start, 4)? else { panic!("a false alarm") };
    let system = TransitionSystem::new(&state_at(0), &state_at(1), &start, step(0, 4));
    println!("safe, by the invariant {invariant}");
    assert!(solver.verify(&Query::invariant(&system, !overflows(0)), &[invariant])?.holds());

    let Outcome::Unsafe { trace } = check(&mut solver, &start, 5)? else { panic!("the bug was missed") };
    println!("with a limit that is off by one, (written, read) goes through {trace:?}");
    assert_eq!(trace.last(), Some(&[5, 0]));
    Ok(())
}
