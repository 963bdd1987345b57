//! Time, memory and the stack.

use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Result, UnknownReason};

use super::{backends, count, solvers};
use crate::support;

/// It takes gigabytes and many seconds to encode.
fn huge_circuit() -> Bool {
    let [word, factor] = ["word", "factor"].map(BitVec::<64>::var);
    (0..20_000).fold(word, |word, _| (&word * &factor) ^ word.lshr(7)).eq(1)
}

/// Checks that `formula` gives unknown for `reason`, and that the solver is of use afterwards.
fn gives_up(mut solver: AnySolver, formula: Bool, reason: UnknownReason) -> Result<()> {
    let byte = BitVec::<8>::var("byte");
    solver.assert((&byte * 3).eq(21))?;
    solver.push()?;
    solver.assert(formula)?;
    assert_eq!(solver.check()?, Verdict::Unknown(reason));
    solver.pop()?;
    solver.set_timeout(None);
    assert!(solver.check()?.is_sat() && solver.eval_as::<u8>(&byte)? == 7);
    Ok(())
}

#[test]
fn a_timeout_covers_encoding_and_search() -> Result<()> {
    for backend in backends() {
        let backend = backend.timeout(Duration::from_millis(200)).option("memory-limit", 0);
        gives_up(backend.start()?, huge_circuit(), UnknownReason::Timeout)?;
        gives_up(backend.start()?, support::hard_problem(), UnknownReason::Timeout)?;
    }
    Ok(())
}

#[test]
fn an_interrupt_ends_encoding_and_search() -> Result<()> {
    for formula in [huge_circuit(), support::hard_problem()] {
        for mut solver in solvers() {
            let handle = solver.interrupt_handle();
            solver.assert(&formula)?;
            let verdict = thread::scope(|scope| {
                let check = scope.spawn(|| solver.check());
                while !check.is_finished() {
                    thread::sleep(Duration::from_millis(100));
                    handle.interrupt();
                }
                check.join().unwrap()
            });
            assert_eq!(verdict?, Verdict::Unknown(UnknownReason::Interrupted));
        }
    }
    Ok(())
}

#[test]
fn a_memory_limit_gives_unknown() -> Result<()> {
    for backend in backends() {
        gives_up(backend.clone().option("memory-limit", 30).start()?, huge_circuit(), UnknownReason::OutOfMemory)?;
        // The gates fit, and the clauses do not.
        gives_up(backend.option("memory-limit", 3).start()?, support::hard_problem(), UnknownReason::OutOfMemory)?;
    }
    Ok(())
}

#[test]
fn a_value_too_large_for_any_memory_gives_unknown() -> Result<()> {
    let mut sort = Sort::BitVec(64);
    for level in 0..70 {
        let fields = [("left", sort.clone()), ("right", sort)];
        sort = DatatypeDeclaration::new(&format!("Pair{level}")).constructor("pair", fields).declare()?.of([])?.into();
    }
    let differ = !Term::var("one", sort.clone()).equals(Term::var("other", sort));
    solvers().try_for_each(|solver| gives_up(solver, differ.clone(), UnknownReason::OutOfMemory))
}

#[test]
fn closed_scopes_do_not_add_up_to_the_memory_limit() -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<32>::var);
    for backend in backends() {
        let mut solver = backend.option("memory-limit", 4).start()?;
        for round in 0..500 {
            assert!(solver.solve((&x * (2 * round + 3)).eq(&y + 1) & y.ugt(round))?.is_some());
        }
        assert!(count(&mut solver, "gates")? > 50_000);
    }
    Ok(())
}

#[test]
fn deep_terms_and_long_chains_of_equations_need_no_stack() -> Result<()> {
    support::on_small_stack(|| {
        let states = BitVec::<4>::vector("state", 10_000).to_vec();
        let mut memory = Array::<BitVec<4>, BitVec<4>>::var("memory");
        for mut solver in solvers() {
            for pair in states.windows(2).rev() {
                solver.assert(pair[1].eq(Bool::fresh("step").ite(&pair[0] + 1, &pair[0])))?;
            }
            for state in &states[..1000] {
                memory = Bool::fresh("writes").ite(memory.store(BitVec::fresh("index"), state), &memory);
            }
            solver.assert(states[9999].ne(&states[0]) & memory.select(3).eq(5))?;
            assert!(solver.check()?.is_sat() && solver.model()?.variables().len() > 20_000);
        }
        Ok(())
    })
}
