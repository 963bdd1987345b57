//! What the gates leave open, and the lemmas that are added when a candidate model takes too much liberty with it.
//!
//! The search chooses the lemmas, and `axioms` alone makes them.

mod array_equations;
mod array_reads;
mod arrays;
mod axioms;
mod candidate;
mod distinctions;
mod equal_arrays;
mod few_indices;
mod functions;
mod journal;
mod lambda_equations;
mod read_paths;
mod replay;
mod saturation;
mod wide_arithmetic;

use satisfiability_core::Result;

use self::array_equations::{ArrayEquations, Disagreement};
use self::array_reads::Reads;
pub(crate) use self::arrays::Array;
use self::arrays::Arrays;
pub(crate) use self::candidate::Candidate;
use self::distinctions::{Distinction, WrongDistinction};
use self::functions::{Functions, Incongruence};
pub(crate) use self::journal::Journal;
use self::lambda_equations::LambdaEquation;
pub(crate) use self::lambda_equations::{UNDECIDED_LAMBDA, Universal};
use self::read_paths::WrongRead;
pub(crate) use self::replay::Replay;
pub(crate) use self::wide_arithmetic::Operation;
use self::wide_arithmetic::WideOperation;
use crate::circuit::Bit;
use crate::collections::{HashSet, IndexSet};
use crate::encode::Encoder;

/// Each read, each step of its path and each equation could take a round of its own. So from this round of a check on,
/// what a candidate gets wrong brings lemmas for the like of it too.
const FIRST_THOROUGH_ROUND: u32 = 6;

pub(crate) const SIZE_OF_A_SORT: &str =
    "constant arrays are compared over an uninterpreted sort, whose size may matter";

#[derive(Default)]
pub(crate) struct Theories {
    arrays: Arrays,
    reads: Reads,
    array_equations: ArrayEquations,
    functions: Functions,
    distinctions: Vec<Distinction>,
    pub(crate) lambda_equations: Vec<LambdaEquation>,
    wide_operations: Vec<WideOperation>,
    /// The guards of all guesses so far.
    guess_guards: HashSet<Bit>,
}

impl Theories {
    /// The assumptions under which the guesses hold. A guess stands in for a lemma that would be dear.
    pub(crate) fn guards(&self) -> impl Iterator<Item = Bit> {
        self.reads.guards().chain(self.wide_operations.iter().filter_map(WideOperation::guard))
    }

    /// An assumption that cannot be taken back, and need not be true.
    pub(crate) fn spare_element_guard(&self) -> Option<Bit> {
        self.array_equations.spare_element_guard
    }
}

/// A way in which a candidate is no model.
pub(crate) enum Violation {
    Read(WrongRead),
    Equation(Disagreement),
    Function(Incongruence),
    Distinction(WrongDistinction),
    WideOperations,
}

impl Candidate<'_> {
    /// There are none just if the candidate has a value for each array and function.
    pub(crate) fn violations(&mut self, round: u32) -> Result<Vec<Violation>> {
        let theories = &self.encoder.theories;
        let mut violations = Vec::new();
        // A word that holds an array has a value only once all arrays of that sort are consistent.
        for family in theories.arrays.families_from_the_inside() {
            if violations.is_empty() || theories.arrays.layout_of_family(family).array_depth == 1 {
                let wrong_reads = self.check_reads(family, round)?;
                if wrong_reads.is_empty() {
                    violations.extend(self.check_equations(family, round)?.into_iter().map(Violation::Equation));
                }
                violations.extend(wrong_reads.into_iter().map(Violation::Read));
            }
        }
        let has_array_values = violations.is_empty();
        violations.extend(self.check_functions(has_array_values)?.into_iter().map(Violation::Function));
        violations.extend(self.check_distinctions(has_array_values)?.into_iter().map(Violation::Distinction));
        violations.extend(self.has_wrong_wide_operation().then_some(Violation::WideOperations));
        Ok(violations)
    }
}

impl Encoder {
    /// Adds lemmas that rule `violation` out.
    pub(crate) fn repair(&mut self, violation: Violation, round: u32) -> Result<()> {
        self.circuit.proceed()?;
        match violation {
            Violation::Read(read) => self.repair_read(read, round),
            Violation::Equation(disagreement) => self.repair_equations(disagreement, round),
            Violation::Function(incongruence) => self.repair_function(incongruence),
            Violation::Distinction(distinction) => self.repair_distinction(distinction),
            Violation::WideOperations => self.repair_wide_operations(),
        }
    }

    /// Takes back guesses, some of which have `guards` that cannot all hold. At most `most_reads` reads are unfolded.
    pub(crate) fn withdraw_guesses(&mut self, guards: &IndexSet<Bit>, most_reads: usize) -> Result<()> {
        self.withdraw_wide_guesses(guards);
        self.unfold_guesses(guards, most_reads)
    }

    fn retire_guard(&mut self, guard: Bit) {
        self.circuit.set_input(guard, false);
        self.state_withdrawal(guard);
    }
}
