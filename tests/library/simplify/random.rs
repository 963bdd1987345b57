//! Random terms mean the same when they are simplified.

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{BitVecValue, Features, Generator, Result, Simplifier};

use crate::require;
use crate::support::samples;

/// Makes terms of few variables and constants, in which parts recur, so that rules apply on top of each other.
struct Executor {
    random: Rng,
    width: u32,
    words: Vec<DynBitVec>,
    memories: Vec<Array<DynBitVec, DynBitVec>>,
}

impl Executor {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let width = [1, 2, 3, 4, 5, 8][random.usize(..6)];
        let words = ["a", "b"].map(|name| DynBitVec::var(name, width)).to_vec();
        Self { random, width, words, memories: vec![Array::with_widths("memory", width, width)] }
    }

    fn word(&mut self) -> DynBitVec {
        match self.random.u8(..4) {
            0 => BitVecValue::wrapping(self.random.i32(-2..9), self.width).unwrap().into(),
            1 => self.words[self.words.len() - 1].clone(),
            _ => self.words[self.random.usize(..self.words.len())].clone(),
        }
    }

    fn condition(&mut self) -> Bool {
        let (left, right) = (self.word(), self.word());
        let conditions = [left.eq(&right), left.ne(&right), left.ult(&right), left.uge(&right), left.sle(&right)];
        self.random.choice(conditions).unwrap()
    }

    /// Some of the bits of two words, brought back to the width.
    fn slice(&mut self) -> DynBitVec {
        let both = self.word().concat(&self.word());
        let length = self.random.u32(1..=self.width);
        let low = self.random.u32(..=2 * self.width - length);
        let part = both.extract(low + length - 1, low);
        let missing = self.width - length;
        match self.random.u8(..3) {
            0 => part.sign_extend(missing),
            1 if missing > 0 => part.concat(&self.word().extract(missing - 1, 0)),
            _ => part.zero_extend(missing),
        }
    }

    fn step(&mut self) -> DynBitVec {
        let (left, right) = (self.word(), self.word());
        let memory = self.random.choice(&self.memories).unwrap().clone();
        let word = match self.random.u8(..20) {
            0 | 1 => left + right,
            2 => left - right,
            3 => left * right,
            4 => left & right,
            5 => left | right,
            6 => left ^ right,
            7 => left << right,
            8 => left.lshr(right),
            9 => left.ashr(right),
            10 => self.random.choice([!&left, -&left, left.sdiv(&right), left.smod(&right)]).unwrap(),
            11 | 12 => self.condition().ite(left, right),
            13..=15 => self.slice(),
            16 | 17 => memory.select(left),
            _ => {
                let stored = memory.store(left, right);
                self.memories.push(stored.clone());
                stored.select(self.word())
            }
        };
        self.words.push(word.clone());
        word
    }
}

#[test]
fn a_solver_proves_the_steps_of_random_executions() -> Result<()> {
    let mut solver = require!("yices").start()?;
    let mut changed = 0;
    for seed in 0..samples(300) {
        let mut executor = Executor::new(seed as u64);
        let mut simplifier = Simplifier::new();
        let mut claims = Vec::new();
        for _ in 0..25 {
            let word = executor.step();
            let simple = simplifier.simplify(&word);
            changed += usize::from(simple.term() != word.term());
            claims.push(word.eq(simple));
        }
        if let Some(model) = solver.prove(and(&claims))?.counterexample() {
            let wrong = claims.iter().find(|claim| !model.eval(claim).unwrap());
            panic!("seed {seed}: {wrong:?}\n{model}");
        }
    }
    assert!(changed > samples(300) * 5, "only {changed} terms changed");
    Ok(())
}

#[test]
fn formulas_of_every_theory_keep_their_values() -> Result<()> {
    let mut generator = Generator::new(5, Features::ALL).with_depth(4);
    let mut compared = 0;
    for _ in 0..samples(1000) {
        let formula = generator.formula();
        let mut model = Model::new();
        for variable in formula.term().free_variables() {
            if let Some(value) = generator.constant(variable.sort()).to_value() {
                model.set(&variable, value)?;
            }
        }
        if let (Ok(before), Ok(after)) = (model.eval(&formula), model.eval(&formula.simplify())) {
            assert_eq!(before, after, "{formula}\n{model}");
            compared += 1;
        }
    }
    assert!(compared > samples(1000) / 2, "only {compared} formulas had values");
    Ok(())
}
