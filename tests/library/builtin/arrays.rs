//! Arrays, functions, sorts and datatypes, where their sizes matter.

use satisfiability::prelude::*;
use satisfiability::{ArraySort, Op, Result, UnknownReason};

use super::{count, expect, solvers};

type Memory = Array<BitVec<64>, BitVec<64>>;

const STORES: usize = 2000;

/// Store number n puts n at the nth address.
fn memory_after_stores(addresses: &[BitVec<64>]) -> Memory {
    addresses.iter().zip(0_u64..).fold(Memory::var("memory"), |memory, (address, number)| memory.store(address, number))
}

#[test]
fn thousands_of_stores_are_read_back_without_comparing_addresses() -> Result<()> {
    let addresses = BitVec::<64>::vector("address", STORES).to_vec();
    let memory = memory_after_stores(&addresses);
    for mut solver in solvers() {
        solver.assert_all(addresses.iter().zip(0_u64..).map(|(address, number)| memory.select(address).eq(number)))?;
        assert!(solver.check()?.is_sat() && count(&mut solver, "gates")? < 1_000_000);
    }
    Ok(())
}

#[test]
fn an_early_store_is_found_and_can_be_overwritten() -> Result<()> {
    let addresses = BitVec::<64>::vector("address", STORES).to_vec();
    let (memory, pointer) = (memory_after_stores(&addresses), BitVec::<64>::var("pointer"));
    for mut solver in solvers() {
        solver.assert(Memory::var("memory").select(&pointer).eq(STORES as u64))?;
        assert!(solver.check_assuming(&[memory.select(&addresses[3]).ne(3)])?.is_sat());
        assert!(solver.check_assuming(&[memory.select(&pointer).eq(3)])?.is_sat());
        assert!(solver.eval(&pointer.eq(&addresses[3]))?);
    }
    Ok(())
}

#[test]
fn distinct_addresses_keep_their_elements() -> Result<()> {
    let addresses = BitVec::<64>::vector("address", 300).to_vec();
    let memory = memory_after_stores(&addresses);
    expect(&(distinct(&addresses) & memory.select(&addresses[7]).ne(7)), false)?;
    expect(&(!distinct(&addresses) & memory.select(&addresses[7]).eq(7)), true)?;
    let differ_from_eighth = and(addresses[8..].iter().map(|later| later.ne(&addresses[7])));
    expect(&(&differ_from_eighth & memory.select(&addresses[7]).ne(7)), false)?;
    expect(&(&differ_from_eighth & addresses[250].ule(&addresses[7]) & addresses[250].uge(&addresses[7])), false)?;
    expect(&(&differ_from_eighth & (&addresses[250] - &addresses[7]).ult(2)), true)
}

#[test]
fn offsets_from_one_base_never_alias() -> Result<()> {
    let [base, pointer] = ["base", "pointer"].map(BitVec::<64>::var);
    let addresses: Vec<_> = (0..200_u64).map(|slot| &base + 8 * slot).collect();
    let memory = memory_after_stores(&addresses);
    let is_slot = (&pointer - &base).ult(8 * 200) & ((&pointer - &base) & 7).eq(0);
    expect(&(&is_slot & memory.select(&pointer).uge(200)), false)?;
    expect(&(&is_slot & memory.select(&pointer).eq(17)), true)
}

#[test]
fn stores_at_distinct_addresses_commute() -> Result<()> {
    let addresses = BitVec::<64>::vector("address", 25).to_vec();
    let backwards = addresses.iter().enumerate().rev();
    let backwards =
        backwards.fold(Memory::var("memory"), |memory, (number, address)| memory.store(address, number as u64));
    let differ = memory_after_stores(&addresses).ne(backwards);
    expect(&differ, true)?;
    expect(&(differ & distinct(&addresses)), false)
}

#[test]
fn a_chain_of_conditional_steps_takes_few_candidates() -> Result<()> {
    let memories = Array::<BitVec<32>, Bool>::vector("memory", 101).to_vec();
    let pointer = BitVec::<32>::var("pointer");
    let steps =
        memories.windows(2).map(|pair| pair[1].eq(pair[0].store(BitVec::fresh("at"), true)) | pair[1].eq(&pair[0]));
    let is_cleared = and(steps) & memories[0].select(&pointer) & !memories[100].select(&pointer);
    for mut solver in solvers() {
        solver.assert(&is_cleared)?;
        assert!(solver.check()?.is_unsat() && count(&mut solver, "candidates")? < 30);
    }
    Ok(())
}

fn constant_array(index: &Sort, element: bool) -> Result<Term> {
    Term::apply(Op::ConstArray(ArraySort::new(index.clone(), Sort::Bool)), [element.into()])
}

/// That `count` stores can make an array of false all true.
fn stores_cover(index: &Sort, count: usize) -> Result<Bool> {
    let mut array = constant_array(index, false)?;
    for number in 0..count {
        array = Term::apply(Op::Store, [array, Term::var(&format!("index {number}"), index.clone()), true.into()])?;
    }
    Ok(array.equals(&constant_array(index, true)?))
}

#[test]
fn constant_arrays_are_equal_only_if_stores_cover_every_index() -> Result<()> {
    let option = DatatypeDeclaration::new("Option").constructor("none", []).constructor("some", [("it", Sort::Bool)]);
    let small =
        DatatypeDeclaration::new("Small").constructor("big", []).constructor("small", [("size", Sort::BitVec(3))]);
    let sizes = [
        (Sort::Bool, 2),
        (Sort::BitVec(2), 4),
        (option.declare()?.of([])?.into(), 3),
        (Sort::array(Sort::Bool, Sort::Bool), 4),
        (Sort::BitVec(4), 16),
        (Sort::array(Sort::Bool, Sort::BitVec(2)), 16),
        (small.declare()?.of([])?.into(), 9),
    ];
    for (index, size) in sizes {
        for count in size - 1..=size + 1 {
            expect(&stores_cover(&index, count)?, count >= size)?;
        }
    }
    expect(&stores_cover(&Sort::BitVec(64), 40)?, false)
}

#[test]
fn a_verdict_never_rests_on_the_size_of_an_uninterpreted_sort() -> Result<()> {
    let thing = Sort::named("Thing");
    expect(&stores_cover(&thing, 0)?, false)?;
    for mut solver in solvers() {
        // It holds if there is only one thing.
        let verdict = solver.scope().and_then(|mut scope| {
            scope.assert(stores_cover(&thing, 1)?)?;
            scope.check()
        })?;
        assert!(matches!(verdict, Verdict::Unknown(UnknownReason::Incomplete(_))), "{verdict:?}");
        assert!(solver.check_assuming(&[false.into()])?.is_unsat());
    }
    Ok(())
}

#[test]
fn an_uninterpreted_sort_has_as_many_elements_as_it_needs() -> Result<()> {
    let things: Vec<Term> =
        (0..300).map(|number| Term::var(&format!("thing {number}"), Sort::named("Thing"))).collect();
    expect(&Bool::from_term(Term::apply(Op::Distinct, things)?)?, true)
}

#[test]
fn a_function_sees_only_what_an_array_holds() -> Result<()> {
    let hash = Func::<Memory, BitVec<8>>::new("hash");
    let ([i, j], memory) = (["i", "j"].map(BitVec::<64>::var), Memory::var("memory"));
    let differ = hash.call(memory.store(&i, 1).store(&j, 2)).ne(hash.call(memory.store(&j, 2).store(&i, 1)));
    expect(&differ, true)?;
    expect(&(differ & i.ne(&j)), false)
}

#[test]
fn a_selector_is_a_function_on_other_constructors() -> Result<()> {
    let byte = Sort::BitVec(8);
    let either = DatatypeDeclaration::new("Either")
        .constructor("left", [("l", byte.clone())])
        .constructor("right", [("r", byte)]);
    let either = either.declare()?.of([])?;
    let [first, second] = ["first", "second"].map(|name| Term::var(name, either.sort()));
    let is_right = |value: &Term| Bool::from_term(either.constructor("right")?.test(value)?);
    let same = |field: &str| -> Result<Bool> {
        Ok(either.field(field)?.select(&first)?.equals(&either.field(field)?.select(&second)?))
    };
    let differ_on_the_left = is_right(&first)? & is_right(&second)? & !same("l")?;
    expect(&differ_on_the_left, true)?;
    expect(&(differ_on_the_left & same("r")?), false)
}
