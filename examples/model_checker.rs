//! A bounded model checker finds the shortest way to make a stack overwrite its guard cell.

use satisfiability::prelude::*;

const CAPACITY: u8 = 3;
const GUARD: u8 = 0xAA;

pub(crate) fn main() -> satisfiability::Result<()> {
    let mut memory = Array::<BitVec<8>, BitVec<8>>::var("memory");
    let mut top = BitVec::<8>::from(0);
    let mut trace = Vec::new();

    let mut solver = Backend::auto()?.start()?;
    solver.assert(memory.select(CAPACITY).eq(GUARD))?;
    for step in 1..=10 {
        let (is_push, value) = (Bool::fresh("push"), BitVec::<8>::fresh("value"));
        // The bug: this should be `ult`.
        let (pushes, pops) = (&is_push & top.ule(CAPACITY), !&is_push & top.ugt(0));
        memory = pushes.ite(memory.store(&top, &value), &memory);
        top = pushes.ite(&top + 1, pops.ite(&top - 1, &top));
        trace.push((is_push, value, top.clone(), memory.select(CAPACITY)));

        if let Some(model) = solver.prove(memory.select(CAPACITY).eq(GUARD))?.counterexample() {
            for (is_push, value, top, guard) in model.eval(&trace)? {
                println!("{} {value}: top = {top}, guard = {guard}", if is_push { "push" } else { "pop " });
            }
            assert_eq!(step, CAPACITY + 1);
            return Ok(());
        }
    }
    panic!("the bug was missed");
}
