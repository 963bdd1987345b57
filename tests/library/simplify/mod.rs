//! Simplification keeps the meaning, sees what an executor needs, and costs the size of the graph.

mod random;

use std::collections::HashSet;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Hints, Quantifier, Result, Simplifier, View};

use crate::require;
use crate::support::on_small_stack;

const DECLARATIONS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const r Real)
    (declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const s String)
    (declare-const a (_ BitVec W)) (declare-const b (_ BitVec W)) (declare-const c (_ BitVec W))
    (declare-const byte (_ BitVec 8)) (declare-const other (_ BitVec 8)) (declare-const word (_ BitVec 32))
    (declare-const m (Array (_ BitVec W) (_ BitVec W))) (declare-const table (Array Int Int))
    (declare-const names (Array String Int)) (declare-const f Float16)
    (declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const list L)";

fn term_at(width: u32, text: &str) -> Result<Term> {
    let mut script = format!("{DECLARATIONS} (get-value ({text}))").replace('W', &width.to_string());
    script = script.replace("TOP", &(width - 1).to_string());
    while let Some((before, rest)) = script.split_once('[') {
        let (number, after) = rest.split_once(']').unwrap();
        script = format!("{before}{}{after}", DynBitVec::constant(number.parse::<i32>().unwrap(), width));
    }
    Ok(script.parse::<Script>()?.commands().last().unwrap().terms().next().unwrap().clone())
}

#[test]
fn each_rule_applies_and_a_solver_proves_it() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let mut proved = HashSet::new();
    for line in include_str!("rules.txt").lines().filter(|line| line.starts_with('(')) {
        let (before, after) = line.split_once(" -> ").unwrap();
        for width in [3, 8, 65] {
            let original = term_at(width, before)?;
            let simple = original.simplify();
            assert_eq!(simple, term_at(width, after)?, "{line}, at width {width}");
            // Otherwise building the term has done the work, and the solver would be asked nothing.
            assert!(simple != original || before == after, "{line}");
            if proved.insert(original.clone()) {
                assert!(solver.prove(original.equals(&simple))?.is_proved(), "{line}, at width {width}");
            }
        }
    }
    Ok(())
}

type Memory = Array<BitVec<64>, BitVec<8>>;

fn store_word(memory: &Memory, address: &BitVec<64>, word: &DynBitVec) -> Memory {
    let store_byte = |memory: Memory, at: u32| memory.store(address + at, word.extract(8 * at + 7, 8 * at).fixed());
    (0..word.width() / 8).fold(memory.clone(), store_byte)
}

fn load_word(memory: &Memory, address: &BitVec<64>, bytes: u32) -> DynBitVec {
    (0..bytes).map(|at| memory.select(address + at).dynamic()).reduce(|low, high| high.concat(&low)).unwrap()
}

#[test]
fn a_word_that_is_stored_as_bytes_is_loaded_again() {
    let [stack, index] = ["stack", "index"].map(BitVec::<64>::var);
    let addresses = [BitVec::from(0x1000), BitVec::from(-2), &stack - 16, &index << 3, &stack + 4 + &index * 8];
    for width in [16, 32, 64, 256] {
        let (x, byte) = (DynBitVec::var("x", width), DynBitVec::var("byte", 8));
        let narrow = [byte.zero_extend(width - 8), byte.sign_extend(width - 8)];
        let words = [&x + 1, &x << 3, x.lshr(9), x.ashr(5), x.rotate_left(3), &x & 0xFF0, Bool::var("p").ite(&x, 0), x];
        for (word, address) in words.iter().chain(&narrow).flat_map(|word| addresses.iter().map(move |at| (word, at))) {
            let memory = store_word(&Memory::var("memory"), address, word);
            let memory = store_word(&memory, &(address + 32), &DynBitVec::var("neighbour", 32));
            assert_eq!(
                load_word(&memory, address, width / 8).simplify().term(),
                word.simplify().term(),
                "at {address}"
            );
        }
    }
}

#[test]
fn so_is_one_that_is_taken_apart_by_shifts() {
    let word = BitVec::<32>::var("word");
    let store_byte = |memory: Memory, at: u32| memory.store(at, (word.lshr(8 * at) & 0xFF).slice::<0, 8>());
    let memory = (0..4).fold(Memory::var("memory"), store_byte);
    let bytes = [2, 0, 3, 1].map(|at| memory.select(at).zero_extend_to::<32>() << (8 * at));
    assert_eq!(sum(&bytes).simplify().term(), word.term());
    assert_eq!((&bytes[0] | &bytes[1] | &bytes[2] | &bytes[3]).simplify().term(), word.term());
}

#[test]
fn forked_memories_keep_their_own_stores() {
    let mut simplifier = Simplifier::new();
    let [first, second, third] = ["first", "second", "third"].map(BitVec::<8>::var);
    let common = Memory::var("memory").store(0, &first).store(1, &first);
    let left = simplifier.simplify(&common.store(0, &second).store(2, &second));
    let right = simplifier.simplify(&common.store(1, &third));
    let mut contents = |memory: &Memory| [0, 1, 2].map(|at| simplifier.simplify(&memory.select(at)).to_string());
    let untouched = "(select memory #x0000000000000002)";
    assert_eq!(contents(&common), ["first", "first", untouched]);
    assert_eq!(contents(&left), ["second", "first", "second"]);
    assert_eq!(contents(&right), ["first", "third", untouched]);
}

#[test]
fn patterns_and_errors_stay() {
    let (k, f) = (BitVec::<8>::var("k"), Func::<BitVec<8>, Int>::new("f"));
    let call = f.call(&k - &k);
    let hints = Hints::new().pattern(&call).weight(3);
    let simple = Bool::quantified_with(Quantifier::Forall, &k, call.gt(k.to_unsigned_int()), &hints).simplify();
    let View::Quantified(parts) = simple.term().view() else { panic!("{simple}") };
    assert_eq!(parts.body().to_string(), "(> (f #x00) (ubv_to_int k))");
    assert_eq!(parts.patterns().collect::<Vec<_>>(), [call.terms()]);
    assert_eq!(parts.weight(), Some(3));
    assert!((DynBitVec::var("a", 8) + DynBitVec::var("b", 9)).simplify().checked().is_err());
}

#[test]
fn depth_and_sharing_cost_no_stack_and_no_more_than_the_graph() {
    const STEPS: u32 = 20_000;
    on_small_stack(|| {
        let (x, y) = (BitVec::<64>::var("x"), BitVec::<64>::var("y"));
        assert_eq!((0..STEPS).fold(x.clone(), |sum, _| sum + 1).simplify().term(), (&x + STEPS).term());
        let mix = || (0..200).fold(x.clone(), |state, _| (&state * &y) ^ state.lshr(7));
        assert_eq!((mix() - mix()).simplify().to_value_as::<u8>(), Some(0));

        let cell = |at: u32| BitVec::<8>::var(format!("cell{at}"));
        let memory =
            (0..STEPS).fold(Memory::var("memory"), |memory, at| memory.store(&x + at, 0).store(&x + at, cell(at)));
        let holds_all = and((0..STEPS).map(|at| memory.select(&x + at).eq(cell(at))));
        assert_eq!(holds_all.simplify().to_value(), Some(true));

        let mut simplifier = Simplifier::new();
        let mut taken = Memory::var("memory");
        for at in 0..STEPS / 4 {
            let _not_taken = simplifier.simplify(&taken.store(at, 0));
            taken = simplifier.simplify(&taken.store(at, cell(at)));
            assert_eq!(simplifier.simplify(&taken.select(at / 2)).term(), cell(at / 2).term());
        }

        let row = (1..STEPS).fold(cell(0).dynamic(), |row, at| row.concat(&cell(at)));
        assert_eq!(row.extract(8 * STEPS - 1, 8 * STEPS - 8).simplify().term(), cell(0).term());
    });
}
