//! Finds the shortest program with no branch for the absolute value, by a loop of guesses and counterexamples.

use satisfiability::Result;
use satisfiability::prelude::*;

type Word = BitVec<16>;
type Choice = BitVec<3>;

const OPERATIONS: [&str; 4] = ["add", "sub", "xor", "ashr"];

/// A line is an operation and two operands. Those number the input, the constant, and the earlier lines.
struct Sketch {
    constant: Word,
    lines: Vec<[Choice; 3]>,
}

struct Program {
    constant: i16,
    lines: Vec<[usize; 3]>,
}

impl Sketch {
    fn new(length: usize) -> Self {
        let line = |_| ["operation", "left", "right"].map(Choice::fresh);
        Self { constant: Word::var("constant"), lines: (0..length).map(line).collect() }
    }

    fn is_well_formed(&self) -> Bool {
        let is_line = |(position, [operation, left, right]): (usize, &[Choice; 3])| {
            operation.ult(OPERATIONS.len()) & left.ult(position + 2) & right.ult(position + 2)
        };
        and(self.lines.iter().enumerate().map(is_line)) & self.constant.ult(16)
    }

    fn output(&self, input: &Word) -> Word {
        let mut values = vec![input.clone(), self.constant.clone()];
        for [operation, left, right] in &self.lines {
            let (left, right) = (&choose(left, &values), &choose(right, &values));
            values.push(choose(operation, &[left + right, left - right, left ^ right, left.ashr(right)]));
        }
        values[values.len() - 1].clone()
    }
}

impl Program {
    fn run(&self, input: i16) -> i16 {
        let mut values = vec![input, self.constant];
        for &[operation, left, right] in &self.lines {
            let (left, right) = (values[left], values[right]);
            let shifted = left >> right.cast_unsigned().min(15);
            values.push([left.wrapping_add(right), left.wrapping_sub(right), left ^ right, shifted][operation]);
        }
        values[values.len() - 1]
    }
}

fn synthesise(length: usize) -> Result<Option<Program>> {
    let sketch = Sketch::new(length);
    let holes = (&sketch.constant, &sketch.lines);
    let input = Word::var("input");
    let is_correct = sketch.output(&input).eq(input.slt(0).ite(-&input, &input));
    let mut guesser = Backend::auto()?.start()?;
    let mut verifier = Backend::auto()?.start()?;
    guesser.assert(sketch.is_well_formed())?;

    while guesser.check()?.decided()? {
        let guess = guesser.model()?;
        let Proof::Counterexample(counterexample) = verifier.prove(guess.substitute(&is_correct, &holes)?)? else {
            let (constant, lines) = guess.eval_as(&holes)?;
            return Ok(Some(Program { constant, lines }));
        };
        let value: i16 = counterexample.eval_as(&input)?;
        guesser.assert_labelled(value.to_string(), is_correct.with(&input, value))?;
    }
    println!("no program of length {length} is right for all of {}", guesser.minimal_core_labels()?.join(", "));
    Ok(None)
}

pub(crate) fn main() -> Result<()> {
    let program = (1..=3).find_map(|length| synthesise(length).transpose()).expect("three lines are enough")?;
    println!("v0 = input\nv1 = {}", program.constant);
    for (position, [operation, left, right]) in program.lines.iter().enumerate() {
        println!("v{} = {} v{left} v{right}", position + 2, OPERATIONS[*operation]);
    }
    assert!((i16::MIN..=i16::MAX).all(|input| program.run(input) == input.wrapping_abs()));
    Ok(())
}
