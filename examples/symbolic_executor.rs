//! Executes a program for a tiny register machine symbolically, to find the input that makes it fail.

use std::array;
use std::collections::HashMap;

use Instruction::*;
use satisfiability::prelude::*;
use satisfiability::{Result, Simplifier};

type Word = BitVec<32>;
type Memory = Array<Word, BitVec<8>>;
type Register = usize;

#[derive(Clone, Copy)]
enum Instruction {
    Set(Register, u32),
    AddImmediate(Register, i32),
    Multiply(Register, Register),
    Xor(Register, Register),
    Load(Register, Register),
    Store(Register, Register),
    JumpIfBelow(Register, Register, usize),
    JumpIfDifferent(Register, Register, usize),
    Fail,
    Halt,
}

const SP: Register = 3;
const INPUT: u32 = 0x1000;

#[rustfmt::skip]
const PROGRAM: &[Instruction] = &[
    // Pushes both words of the input, and pops them.
    Set(0, INPUT),
    Load(1, 0), AddImmediate(SP, -4), Store(1, SP), AddImmediate(0, 4), Set(2, INPUT + 8), JumpIfBelow(0, 2, 1),
    Load(0, SP), AddImmediate(SP, 4), Load(1, SP),
    // The second of these jumps is never taken.
    Set(2, 0x7000_0000), JumpIfBelow(0, 2, 20), JumpIfBelow(0, 2, 19),
    Set(2, 33), Multiply(1, 2), Xor(1, 0), Set(2, 0xdead_beef), JumpIfDifferent(1, 2, 20),
    Fail, Fail, Halt,
];

#[derive(Clone)]
struct State {
    counter: usize,
    registers: [Word; 4],
    memory: Memory,
}

enum Stop {
    Branch { condition: Bool, target: usize },
    Failed,
    Halted,
}

impl State {
    /// Goes on for as long as that needs no solver.
    fn run(&mut self, simplifier: &mut Simplifier) -> Stop {
        loop {
            let Some(stop) = self.step(simplifier) else { continue };
            let Stop::Branch { condition, target } = &stop else { return stop };
            match simplifier.simplify(condition).to_value() {
                Some(true) => self.counter = *target,
                Some(false) => {}
                None => return stop,
            }
        }
    }

    fn step(&mut self, simplifier: &mut Simplifier) -> Option<Stop> {
        let Self { counter, registers, memory } = self;
        let instruction = PROGRAM[*counter];
        *counter += 1;
        let (register, value) = match instruction {
            Set(a, value) => (a, value.into()),
            AddImmediate(a, value) => (a, &registers[a] + value),
            Multiply(a, b) => (a, &registers[a] * &registers[b]),
            Xor(a, b) => (a, &registers[a] ^ &registers[b]),
            Load(a, b) => (a, Word::from_le_bytes((0..4).map(|offset| memory.select(&registers[b] + offset)))),
            Store(a, b) => {
                for (offset, byte) in registers[a].to_le_bytes().iter().enumerate() {
                    *memory = memory.store(&registers[b] + offset, byte);
                }
                return None;
            }
            JumpIfBelow(a, b, target) => {
                return Some(Stop::Branch { condition: registers[a].ult(&registers[b]), target });
            }
            JumpIfDifferent(a, b, target) => {
                return Some(Stop::Branch { condition: registers[a].ne(&registers[b]), target });
            }
            Fail => return Some(Stop::Failed),
            Halt => return Some(Stop::Halted),
        };
        registers[register] = simplifier.simplify(&value);
        None
    }
}

fn fails_concretely(input: &[u8], stack_pointer: u32) -> bool {
    let mut memory: HashMap<u32, u8> = (INPUT..).zip(input.iter().copied()).collect();
    let mut registers = [0, 0, 0, stack_pointer];
    let mut counter = 0;
    loop {
        counter += 1;
        match PROGRAM[counter - 1] {
            Set(a, value) => registers[a] = value,
            AddImmediate(a, value) => registers[a] = registers[a].wrapping_add_signed(value),
            Multiply(a, b) => registers[a] = registers[a].wrapping_mul(registers[b]),
            Xor(a, b) => registers[a] ^= registers[b],
            Load(a, b) => registers[a] = u32::from_le_bytes(array::from_fn(|at| memory[&(registers[b] + at as u32)])),
            Store(a, b) => memory.extend((registers[b]..).zip(registers[a].to_le_bytes())),
            JumpIfBelow(a, b, target) if registers[a] < registers[b] => counter = target,
            JumpIfDifferent(a, b, target) if registers[a] != registers[b] => counter = target,
            JumpIfBelow(..) | JumpIfDifferent(..) => {}
            Fail => return true,
            Halt => return false,
        }
    }
}

pub(crate) fn main() -> Result<()> {
    let input = BitVec::<8>::vector("input", 8);
    let stack = Word::var("stack");
    let memory = (INPUT..).zip(&input).fold(Memory::var("memory"), |memory, (at, byte)| memory.store(at, byte));
    let start = State { counter: 0, registers: [0.into(), 0.into(), 0.into(), stack.clone()], memory };
    let mut solver = Backend::auto()?.start()?;
    solver.assert(stack.uge(0x8000) & stack.ule(0xffff_0000_u32))?;

    let mut simplifier = Simplifier::new();
    let mut pending = vec![(start, Vec::new())];
    let mut failures = 0;
    while let Some((mut state, path)) = pending.pop() {
        if !solver.check_assuming(&path)?.decided()? {
            continue;
        }
        match state.run(&mut simplifier) {
            Stop::Branch { condition, target } => {
                let path_with = |side: Bool| [path.clone(), vec![side]].concat();
                pending.push((State { counter: target, ..state.clone() }, path_with(condition.clone())));
                pending.push((state, path_with(!condition)));
            }
            Stop::Failed => {
                let (bytes, top): (Vec<u8>, u32) = solver.eval_as(&(&input, &stack))?;
                println!("it fails on {bytes:02x?}, found in {:?}", solver.statistics()?.total_time);
                assert!(fails_concretely(&bytes, top));
                failures += 1;
            }
            Stop::Halted => {}
        }
    }
    assert_eq!(failures, 1);
    Ok(())
}
