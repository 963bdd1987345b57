//! Checks the steps of a certificate against an encoding of the formulas. It uses nothing of the search.
//!
//! Each clause that it takes holds in every model of the formulas. So once it has taken the empty clause, there is none.

use satisfiability_core::{Error, Result};

use super::steps::{Rule, Step};
use crate::assertions::Encoding;
use crate::circuit::{Bit, Gate};
use crate::collections::Rows;
use crate::theory::Replay;

pub(super) struct Checker {
    encoding: Encoding,
    lemmas: Replay,
    clauses: Rows<Bit>,
    /// By the code of a literal. All are unset between two steps.
    is_true: Vec<bool>,
    true_literals: Vec<Bit>,
    pub(super) has_empty_clause: bool,
}

fn reject<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::certificate(None, reason))
}

impl Checker {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            lemmas: Replay::default(),
            clauses: Rows::default(),
            is_true: Vec::new(),
            true_literals: Vec::new(),
            has_empty_clause: false,
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.encoding.bytes() + self.clauses.bytes()
    }

    /// After an error it is of no more use.
    pub(super) fn check(&mut self, Step { rule, clause, numbers }: &Step) -> Result<()> {
        let gate_count = self.encoding.encoder.circuit.gate_count();
        if clause.iter().any(|literal| literal.gate_number() >= gate_count) {
            return reject("its clause has a gate that the encoding of these formulas lacks");
        }
        self.is_true.resize(2 * gate_count, false);
        match (rule, &numbers[..]) {
            (Rule::Lemma, _) if clause.is_empty() => return self.lemmas.add_lemma(&mut self.encoding.encoder, numbers),
            (Rule::Fact, &[number]) if self.encoding.fact(number as usize).as_ref() == Some(clause) => {}
            (Rule::Fact, _) => return reject("its clause is neither an assertion nor a lemma of these formulas"),
            (Rule::Gate, []) if self.follows_from_its_gate(clause) => {}
            (Rule::Gate, _) => return reject("its clause does not follow from a gate of these formulas"),
            (Rule::Resolution, _) => self.check_resolution(clause, numbers)?,
            (Rule::Lemma, _) => return reject("a lemma has no clause"),
        }
        self.has_empty_clause |= clause.is_empty();
        self.clauses.push(clause.iter().copied());
        Ok(())
    }

    /// Whether `clause` holds for all values of the operands of the highest gate in it.
    fn follows_from_its_gate(&self, clause: &[Bit]) -> bool {
        let Some(output) = clause.iter().max().map(|literal| literal.unnegated()) else { return false };
        let gate = self.encoding.encoder.circuit.gate(output);
        let operands = gate.operands();
        (0..1 << operands.len()).all(|row: u32| {
            let values = [0, 1, 2].map(|position| row >> position & 1 == 1);
            let [first, second, third] = values;
            let result = match gate {
                Gate::Input => return false,
                Gate::False => false,
                Gate::And(_) => first && second,
                Gate::Xor(_) => first != second,
                Gate::Majority(_) => row.count_ones() >= 2,
                Gate::Choice(_) => (first && second) || (!first && third),
                // Its operands are two forms of one formula, and so never differ.
                Gate::Twofold(_) if first != second => return true,
                Gate::Twofold(_) => first,
            };
            let mut assignment = operands.iter().copied().zip(values).chain([(output, result)]);
            assignment.any(|(bit, value)| clause.contains(&bit.negated_if(!value)))
        })
    }

    /// Makes all literals of `clause` false. Then each earlier clause at one of `distances` must have at most one
    /// literal left, which is made true, until one has none.
    fn check_resolution(&mut self, clause: &[Bit], distances: &[u32]) -> Result<()> {
        for &literal in clause {
            self.make_true(!literal);
        }
        for (position, &distance) in (1..).zip(distances) {
            let Some(number) = self.clauses.len().checked_sub(distance as usize).filter(|_| distance > 0) else {
                return reject(format!("its reason {position} is no earlier clause"));
            };
            let mut left = self.clauses[number].iter().filter(|&&literal| !self.is_true[(!literal).code() as usize]);
            match left.next() {
                None => {
                    self.true_literals.drain(..).for_each(|literal| self.is_true[literal.code() as usize] = false);
                    return Ok(());
                }
                Some(&only) if left.all(|&other| other == only) => self.make_true(only),
                Some(_) => return reject(format!("its reason {position} forces no literal")),
            }
        }
        reject("its clause does not follow from its reasons")
    }

    fn make_true(&mut self, literal: Bit) {
        self.is_true[literal.code() as usize] = true;
        self.true_literals.push(literal);
    }
}
