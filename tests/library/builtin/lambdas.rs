//! Equations with lambdas that the driver cannot do away with.

use satisfiability::prelude::*;
use satisfiability::{Result, UnknownReason};

use super::solvers;

type Word = BitVec<32>;
type Memory = Array<Word, Word>;

/// `memory` with `length` words from `from` copied to `to`.
fn copied(memory: &Memory, to: &Word, from: &Word, length: u32) -> Memory {
    Memory::from_fn(|index| (&index - to).ult(length).ite(memory.select(&index - to + from), memory.select(&index)))
}

#[test]
fn a_labelled_copy_has_models_and_cores() -> Result<()> {
    let [before, between, after] = ["before", "between", "after"].map(Memory::var);
    let [source, buffer, target, offset] = ["source", "buffer", "target", "offset"].map(Word::var);
    for mut solver in solvers() {
        solver.assert_labelled("second", after.eq(copied(&between, &target, &buffer, 1000)))?;
        solver.assert_labelled("first", between.eq(copied(&before, &buffer, &source, 1000)))?;
        solver.assert(offset.ult(1000) & before.select(&source + &offset).eq(7))?;
        assert!(solver.check()?.is_sat());
        assert_eq!(solver.model()?.eval_as::<u32>(&after.select(&target + &offset))?, 7);
        solver.assert(after.select(&target + &offset).ne(7))?;
        assert!(solver.check()?.is_unsat());
        assert_eq!(solver.core_labels()?.len(), 2);
    }
    Ok(())
}

#[test]
fn two_lambdas_are_equal_only_for_the_right_parameter() -> Result<()> {
    let factor = Word::var("factor");
    let is_triple = Memory::from_fn(|index| index * &factor).eq(Memory::from_fn(|index| (&index << 1) + &index));
    for mut solver in solvers() {
        solver.assert(&is_triple)?;
        assert!(solver.check()?.is_sat() && solver.eval_as::<u32>(&factor)? == 3);
        assert!(solver.check_assuming(&[factor.ne(3)])?.is_unsat());
    }
    Ok(())
}

#[test]
fn an_equation_that_no_indices_settle_gives_unknown_until_it_is_popped() -> Result<()> {
    let memory = Memory::var("memory");
    let counts_up =
        Memory::from_fn(|index| memory.select(index + 1)).eq(Memory::from_fn(|index| memory.select(index) + 1));
    for mut solver in solvers() {
        solver.push()?;
        solver.assert(&counts_up)?;
        assert!(matches!(solver.check()?, Verdict::Unknown(UnknownReason::Incomplete(_))));
        solver.pop()?;
        assert!(solver.check_assuming(&[memory.select(0).eq(memory.select(1))])?.is_sat());
    }
    Ok(())
}
