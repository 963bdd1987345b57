//! Problems in DIMACS CNF and WCNF.

mod answer;
mod read;

use std::collections::HashMap;

pub(crate) use answer::answer;
use satisfiability::smtlib::{Command, Script};
use satisfiability::{BigInt, Bool, Sorted, and, or};

#[derive(Default)]
pub(crate) struct Instance {
    /// The greater of the header's number and the greatest variable.
    variable_count: u32,
    /// By their numbers, each with its negation.
    variables: HashMap<u32, [Bool; 2]>,
    hard: Vec<Bool>,
    soft: Vec<(Bool, u64)>,
    is_weighted: bool,
}

impl Instance {
    fn literal(&mut self, number: i32) -> Bool {
        let variable = number.unsigned_abs();
        self.variable_count = self.variable_count.max(variable);
        let forms = self.variables.entry(variable).or_insert_with(|| {
            let positive = Bool::var(format!("x{variable}"));
            [positive.clone(), !positive]
        });
        forms[usize::from(number < 0)].clone()
    }

    /// It is hard if it has no `weight`.
    fn add_clause(&mut self, literals: &[i32], weight: Option<u64>) {
        let clause = or(literals.iter().map(|&number| self.literal(number)));
        match weight {
            None => self.hard.push(clause),
            Some(weight) => self.soft.push((clause, weight)),
        }
    }

    /// In one formula, which the built-in solver takes with no rewriting.
    fn hard_clauses(&self) -> Bool {
        and(&self.hard)
    }

    pub(crate) fn script(&self) -> Script {
        let soft =
            self.soft.iter().map(|(clause, weight)| Command::assert_soft(clause, BigInt::from(*weight).into(), ""));
        [Command::assert(self.hard_clauses())].into_iter().chain(soft).chain([Command::Check(Vec::new())]).collect()
    }
}
