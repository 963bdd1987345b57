//! Arrays that a rule gives, as a solver takes them and as they are lowered.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Feature, Generator, Result};

use crate::Subject;
use crate::operators::samples;
use crate::support::responses;

crate::cases! {
    a_copy_reads_its_source_and_keeps_the_rest,
    forty_copies_within_one_memory_stay_small,
    thousands_of_stores_and_loads_follow_a_memset,
    a_variable_that_equals_a_lambda_has_its_value,
    a_definition_may_come_after_its_uses_and_be_popped,
    arrays_are_proved_equal,
    small_arrays_are_compared_under_any_connective,
    a_variable_that_nothing_reads_has_a_value,
    a_rule_may_call_a_function,
    a_lambda_can_be_an_argument: Ints | Quantifiers,
    a_rule_may_depend_on_a_bound_variable: Ints | Quantifiers,
    a_script_has_lambdas_of_several_indices: Ints,
    random_formulas_agree_with_the_evaluator,
}

type Address = BitVec<32>;
type Memory = Array<Address, BitVec<8>>;

fn memset(memory: &Memory, start: &Address, byte: &BitVec<8>, length: &Address) -> Memory {
    Array::from_fn(|address: Address| (&address - start).ult(length).ite(byte, memory.select(&address)))
}

fn memcpy(memory: &Memory, target: &Address, source: &Address, length: &Address) -> Memory {
    Array::from_fn(|address: Address| {
        let offset = &address - target;
        offset.ult(length).ite(memory.select(source + &offset), memory.select(&address))
    })
}

fn a_copy_reads_its_source_and_keeps_the_rest(subject: &Subject) -> Result<()> {
    let [source, length] = ["source", "length"].map(Address::var);
    let before = Memory::var("memory").store(&source, 7);
    let after = memcpy(&before, &0x100.into(), &source, &length).store(0x200, 9);
    subject.proves(length.ne(0).implies(after.select(0x100).eq(7)))?;
    let model = subject.model(after.select(0x104).ne(before.select(0x104)) & length.ule(5))?;
    assert_eq!(model.eval_as::<u32>(&length)?, 5);
    assert_eq!(model.eval(&after)?.get(model.eval(&Address::from(0x100))?)?, model.eval(BitVec::<8>::from(7).term())?);
    Ok(())
}

fn forty_copies_within_one_memory_stay_small(subject: &Subject) -> Result<()> {
    let byte = BitVec::<8>::var("byte");
    let mut memory = memset(&Memory::var("memory"), &0.into(), &byte, &16.into());
    for block in 0..40_u32 {
        memory = memcpy(&memory, &(16 * block + 16).into(), &(16 * block).into(), &16.into());
    }
    let offset = BitVec::<4>::var("offset").zero_extend_to::<32>();
    subject.proves(memory.select(offset + 640).eq(&byte))
}

fn thousands_of_stores_and_loads_follow_a_memset(subject: &Subject) -> Result<()> {
    let byte = BitVec::<8>::var("byte");
    let mut memory = memset(&Memory::var("memory"), &0.into(), &byte, &10_000.into());
    for address in 0..2000 {
        memory = memory.store(address + 1, memory.select(address));
    }
    subject.proves(memory.select(2000).eq(&byte))?;
    assert_eq!(subject.model(memory.select(2001).eq(3))?.eval_as::<u8>(&byte)?, 3);
    Ok(())
}

fn a_variable_that_equals_a_lambda_has_its_value(subject: &Subject) -> Result<()> {
    let [first, second, third] = ["first", "second", "third"].map(Memory::var);
    let byte = BitVec::<8>::var("byte");
    let mut solver = subject.start()?;
    solver.assert(second.eq(memset(&first, &8.into(), &byte, &1000.into())))?;
    solver.assert(third.eq(second.store(9, 1)))?;
    solver.assert(third.select(10).eq(5) & third.select(2000).eq(6))?;
    assert!(solver.check()?.is_sat());
    assert_eq!(solver.eval_as::<Vec<u8>>(&[8, 9, 500].map(|address| third.select(address)))?, [5, 1, 5]);
    assert_eq!(solver.model()?.eval_as::<Vec<u8>>(&[second.select(9), first.select(2000)])?, [5, 6]);
    Ok(())
}

fn a_definition_may_come_after_its_uses_and_be_popped(subject: &Subject) -> Result<()> {
    let [first, second] = ["first", "second"].map(Memory::var);
    let byte = BitVec::<8>::var("byte");
    let mut solver = subject.start()?;
    solver.assert(second.eq(first.store(0, 1)) & second.select(3).eq(&byte) & byte.ugt(2))?;
    assert!(solver.check()?.is_sat());
    let low_byte = |address: Address| address.slice::<0, 8>();
    let model = solver.solve(first.eq(Array::from_fn(low_byte)))?.expect("it can hold");
    assert_eq!(model.eval_as::<(u8, u8)>(&(&byte, second.select(77)))?, (3, 77));
    assert!(solver.solve(first.eq(Array::from_fn(|address| low_byte(address) - 1)))?.is_none());
    assert!(solver.solve(byte.eq(9))?.is_some());
    Ok(())
}

fn arrays_are_proved_equal(subject: &Subject) -> Result<()> {
    let memory = Memory::var("memory");
    let start = Address::var("start");
    let byte = BitVec::<8>::var("byte");
    let by_stores = memory.store(&start, &byte).store(&start + 1, &byte);
    subject.proves(memset(&memory, &start, &byte, &2.into()).eq(&by_stores))?;
    subject.model(distinct([memset(&memory, &start, &byte, &3.into()), by_stores])).map(drop)
}

fn small_arrays_are_compared_under_any_connective(subject: &Subject) -> Result<()> {
    let table = Array::<BitVec<3>, BitVec<3>>::var("table");
    let is_doubling = table.eq(Array::from_fn(|index: BitVec<3>| &index + &index));
    subject.proves(is_doubling.iff(and((0..8).map(|index| table.select(index).eq(2 * index % 8)))))
}

fn a_variable_that_nothing_reads_has_a_value(subject: &Subject) -> Result<()> {
    let [unread, read] = ["unread", "read"].map(BitVec::<8>::var);
    let memory = memset(&Memory::var("memory"), &0.into(), &unread, &4.into()).store(Address::var("place"), 0);
    let (mut solver, model) = subject.satisfy(memory.select(9).eq(&read) & read.eq(3))?;
    assert_eq!(solver.eval(&(&unread, &read))?, model.eval(&(&unread, &read))?);
    Ok(())
}

fn a_rule_may_call_a_function(subject: &Subject) -> Result<()> {
    let key = Func::<Address, BitVec<8>>::new("key");
    let stream = Array::from_fn(|address: Address| key.call(&address) + 1).store(Address::var("place"), 0);
    let model = subject.model(stream.select(5).eq(8))?;
    assert_eq!(model.eval_as::<u8>(&key.call(5))?, 7);
    assert_eq!(model.eval(&stream)?.get(model.eval(&Address::from(5))?)?, model.eval(BitVec::<8>::from(8).term())?);
    Ok(())
}

fn a_lambda_can_be_an_argument(subject: &Subject) -> Result<()> {
    let digest = Func::<Array<Int, Int>, Int>::new("digest");
    let [a, b] = ["a", "b"].map(Int::var);
    let shifted = |by: &Int| Array::from_fn(|index: Int| index + by);
    subject.proves(a.eq(&b).implies(digest.call(shifted(&a)).eq(digest.call(shifted(&b)))))
}

fn a_rule_may_depend_on_a_bound_variable(subject: &Subject) -> Result<()> {
    let [step, place] = ["step", "place"].map(Int::var);
    let shifted = Array::from_fn(|index: Int| index + &step).store(&place, 0);
    subject.proves(place.ne(1).implies(forall(&step, shifted.select(1).gt(&step))))
}

fn a_script_has_lambdas_of_several_indices(subject: &Subject) -> Result<()> {
    let script = "
        (declare-const i Int)
        (declare-const grid (Array Int Int Int))
        (define-fun scaled ((by Int)) (Array Int Int Int) (lambda ((row Int) (i Int)) (+ (* 10 row) i by)))
        (assert (= grid (scaled i)))
        (assert (= (select grid 4 2) 45))
        (check-sat)
        (get-value (i (select grid 1 1)))";
    assert_eq!(responses(&mut subject.start()?, script)?, "sat\n((i 3) ((select grid 1 1) 14))\n");
    Ok(())
}

/// With so few indices, a formula means the same with a table for each lambda.
fn random_formulas_agree_with_the_evaluator(subject: &Subject) -> Result<()> {
    let index = Sort::BitVec(2);
    let sorts = [index.clone(), Sort::array(index.clone(), index)];
    let features = Feature::BitVectors | Feature::Arrays | Feature::Lambdas;
    let mut generator = Generator::new(3, features).with_sorts(sorts).with_depth(4);
    let mut solver = subject.start()?;
    solver.set_timeout(Some(Duration::from_secs(20)));
    let formulas = std::iter::repeat_with(|| generator.formula() & generator.formula());
    for formula in formulas.filter(|formula| formula.term().features().covers(features)).take(3 * samples()) {
        let tabulated = Bool::from_term(formula.term().rewrite(as_table)?)?;
        match solver.solve(&formula)? {
            Some(model) => assert!(!matches!(model.eval(&tabulated), Ok(false)), "{formula}\n{model}"),
            None => assert!(solver.solve(&tabulated)?.is_none(), "{formula}"),
        }
    }
    Ok(())
}

fn as_table(term: Term) -> Result<Term> {
    type Table = Array<BitVec<2>, BitVec<2>>;
    let satisfiability::View::Apply(satisfiability::Op::Lambda(lambda), operands) = term.view() else {
        return Ok(term);
    };
    let mut table = Table::var("overwritten");
    for index in (0..4).map(BitVec::<2>::from) {
        table = table.store(&index, BitVec::<2>::from_term(lambda.element(operands, index.term()).rewrite(as_table)?)?);
    }
    Ok(table.into())
}
