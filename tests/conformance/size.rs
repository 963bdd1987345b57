//! Shared and deep terms, and threads.

use std::thread;

use satisfiability::prelude::*;
use satisfiability::{BigInt, Result};

use crate::{Subject, support};

crate::cases! {
    doubling_stays_linear: Ints,
    a_growing_term_is_sent_once,
    a_deep_term_needs_no_stack_of_ours: Ints,
    many_commands_cannot_deadlock,
    a_solver_moves_between_threads: Ints,
    solvers_share_terms_and_nothing_else: Ints,
}

fn doubling_stays_linear(subject: &Subject) -> Result<()> {
    let (x, a, bits) = (Int::var("x"), Bool::var("a"), BitVec::<128>::var("bits"));
    let number = (0..64).fold(x.clone(), |t, _| &t + &t);
    assert_eq!(subject.model(number.eq(BigInt::from(3) << 64))?.eval(&x)?, 3.into());
    assert!(subject.model((0..64).fold(Bool::var("p"), |t, _| and([&t, &t, &a])))?.eval(&a)?);
    subject.model((0..64).fold(bits, |t, _| &t + &t).eq(0)).map(drop)
}

fn a_growing_term_is_sent_once(subject: &Subject) -> Result<()> {
    let (steps, mut solver) = (Bool::vector("step", 600), subject.start()?);
    let mut parity = Bool::from(false);
    for (position, step) in steps.iter().enumerate() {
        parity = step.ite(!&parity, &parity);
        solver.assert(parity.eq(position % 3 == 0))?;
    }
    assert!(solver.check()?.is_sat());
    assert!(solver.eval(&steps)?.iter().enumerate().all(|(position, &step)| step == (position % 3 != 2)));
    Ok(())
}

fn a_deep_term_needs_no_stack_of_ours(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    support::on_small_stack(move || {
        let (x, f) = (Int::var("x"), Func::<Int, Int>::new("f"));
        solver.assert(f.call(&x).eq(&x) & (0..5000).fold(x.clone(), |t, _| f.call(t)).ne(&x))?;
        assert!(solver.check()?.is_unsat());
        Ok(())
    })
}

fn many_commands_cannot_deadlock(subject: &Subject) -> Result<()> {
    let (chain, mut solver) = (Bool::vector("p", 12_000).to_vec(), subject.start()?);
    solver.assert(&chain[0])?;
    solver.assert_all(chain.windows(2).map(|pair| pair[0].implies(&pair[1])))?;
    assert!(solver.check()?.is_sat() && solver.model()?.eval(&chain)?.iter().all(|&value| value));
    Ok(())
}

fn a_solver_moves_between_threads(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (thread::spawn(|| Int::var("x")).join().unwrap(), subject.start()?);
    for bound in 0..4 {
        let x = x.clone();
        let work = move || {
            assert!(bound == 0 || solver.eval(&x)? >= bound.into());
            solver.assert(x.gt(bound))?;
            assert!(solver.check()?.is_sat());
            Ok::<_, satisfiability::Error>(solver)
        };
        solver = thread::spawn(work).join().unwrap()?;
    }
    thread::spawn(move || drop((solver, x))).join().unwrap();
    Ok(())
}

fn solvers_share_terms_and_nothing_else(subject: &Subject) -> Result<()> {
    let x = Int::var("x");
    let shared = (&x * 2).eq(Int::var("y"));
    let work = |offset: i32| {
        let mut pair = [subject.start()?, subject.start()?];
        for round in 0..20 {
            let value = offset + round;
            assert_eq!(
                pair[round as usize % 2].solve(&shared & x.eq(value))?.unwrap().eval(&Int::var("y"))?,
                (2 * value).into()
            );
        }
        Ok(())
    };
    thread::scope(|scope| {
        [0, 100, 200]
            .map(|offset| scope.spawn(move || work(offset)))
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap())
    })
}
