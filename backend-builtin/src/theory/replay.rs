//! The checker's part for lemmas. It makes each anew from its axiom, once it has seen that the axiom applies.
//!
//! Words have no sorts, and not each row of bits is a value of a datatype or of an uninterpreted sort. So a word counts
//! as an index only if the encoding has read or stored at it, in an array with that sort of index.

use std::slice::Iter;

use num_bigint::BigUint;
use satisfiability_core::{BitVecValue, Error, Op, Result, Sort, Term};

use super::Universal;
use super::array_reads::Read;
use super::arrays::{Array, Node};
use super::journal::Axiom;
use crate::circuit::Bit;
use crate::collections::HashSet;
use crate::encode::{Encoder, Layout, Shape, Word};

#[derive(Default)]
pub(crate) struct Replay {
    /// The indices of the first so many reads and arrays, with their sorts.
    indices: HashSet<(Sort, Word)>,
    reads_seen: usize,
    arrays_seen: usize,
}

/// The numbers of one lemma that have yet to be read.
struct Lemma<'a> {
    numbers: Iter<'a, u32>,
    encoder: &'a mut Encoder,
    indices: &'a HashSet<(Sort, Word)>,
}

fn require(condition: bool, fault: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::certificate(None, format!("the lemma {fault}"))) }
}

impl Replay {
    /// Adds the lemma that has `numbers` in a journal. One that is no instance of its axiom is [`Error::Certificate`].
    pub(crate) fn add_lemma(&mut self, encoder: &mut Encoder, numbers: &[u32]) -> Result<()> {
        self.note_new_indices(encoder);
        let mut lemma = Lemma { numbers: numbers.iter(), encoder, indices: &self.indices };
        let axiom = Axiom::from_code(lemma.number()?);
        lemma.add(axiom.ok_or_else(|| Error::certificate(None, "the lemma names no axiom"))?)?;
        require(lemma.numbers.next().is_none(), "has more numbers than its axiom takes")
    }

    fn note_new_indices(&mut self, encoder: &Encoder) {
        let arrays = &encoder.theories.arrays;
        while let Some(read) = encoder.theories.reads.numbered(self.reads_seen) {
            self.indices.insert((arrays.layout(read.array).index().sort.clone(), read.index));
            self.reads_seen += 1;
        }
        for array in (self.arrays_seen..arrays.count()).map(|number| Array(number as u32)) {
            if let Node::Store(store) = arrays.node(array) {
                self.indices.insert((arrays.layout(array).index().sort.clone(), store.index));
            }
        }
        self.arrays_seen = arrays.count();
    }
}

impl Lemma<'_> {
    fn add(&mut self, axiom: Axiom) -> Result<()> {
        match axiom {
            Axiom::Congruence => {
                let function = self.number()? as usize;
                let count = self.encoder.theories.functions.calls(function).map_or(0, |calls| calls.len());
                let calls = [self.position("call", count)?, self.position("call", count)?];
                self.encoder.state_congruence(function, calls).map(drop)
            }
            Axiom::ReadCongruence => {
                let Read { array, index } = self.read()?;
                let other = self.index_of(array)?;
                self.encoder.state_read_congruence(array, [index, other])
            }
            Axiom::Unfolding => {
                let (read, most_stores) = (self.read()?, self.number()?);
                self.encoder.state_unfolding(read, most_stores as usize).map(drop)
            }
            Axiom::ListedRead => {
                let read = self.read()?;
                self.require_few_indices(read.array)?;
                self.encoder.state_listed_read(read)
            }
            Axiom::Agreement => {
                let (equation, array) = self.array_equation()?;
                let index = self.index_of(array)?;
                self.encoder.state_agreement(equation, index)
            }
            Axiom::AgreementBesideStores => {
                let (first, array) = self.array_equation()?;
                let mut equations = vec![first];
                while self.numbers.len() > 0 {
                    let (equation, other) = self.array_equation()?;
                    self.require_one_sort([array, other])?;
                    equations.push(equation);
                }
                self.encoder.state_agreement_beside_stores(&equations)
            }
            Axiom::Extensionality => {
                let (equation, _) = self.array_equation()?;
                self.encoder.state_extensionality(equation)
            }
            Axiom::ListedEquation => {
                let (equation, array) = self.array_equation()?;
                self.require_few_indices(array)?;
                self.encoder.state_listed_equation(equation)
            }
            Axiom::InstanceAtIndex => {
                let (equation, variables) = self.lambda_equation()?;
                require(variables.len() == 1, "has one index for several variables")?;
                let index = self.index(variables[0].sort().clone())?;
                self.encoder.state_instance_at_index(equation, index)
            }
            Axiom::InstanceAtValues => {
                let (equation, variables) = self.lambda_equation()?;
                let mut values = Vec::new();
                for variable in variables {
                    let layout = self.encoder.layouts.of(variable.sort())?;
                    values.push(self.value(&layout)?);
                }
                self.encoder.state_instance_at_values(equation, &values)
            }
            Axiom::Difference => {
                let distinction = self.distinction()?;
                let count = self.encoder.theories.distinctions[distinction].words.len();
                let pair = [self.position("operand", count)?, self.position("operand", count)?];
                require(pair[0] != pair[1], "has an operand differ from itself")?;
                self.encoder.state_difference(distinction, pair)
            }
            Axiom::Repetition => {
                let distinction = self.distinction()?;
                self.encoder.state_repetition(distinction)
            }
            Axiom::WideOperation => {
                let position = self.position("wide operation", self.encoder.theories.wide_operations.len())?;
                self.encoder.state_wide_operation(position).map(drop)
            }
            Axiom::GuessedRead => {
                let (read, source) = (self.read()?, self.array()?);
                self.require_one_sort([read.array, source])?;
                self.encoder.state_guessed_read(read, source).map(drop)
            }
            Axiom::GuessedBits => {
                let bits: Vec<Bit> = (0..self.numbers.len()).map(|_| self.bit()).collect::<Result<_>>()?;
                self.encoder.state_guessed_bits(&bits);
                Ok(())
            }
            Axiom::Withdrawal => {
                let guard = self.bit()?;
                require(self.encoder.theories.guess_guards.contains(&guard), "withdraws what is no guess")?;
                self.encoder.state_withdrawal(guard);
                Ok(())
            }
        }
    }

    fn number(&mut self) -> Result<u32> {
        self.numbers.next().copied().ok_or_else(|| Error::certificate(None, "the lemma has too few numbers"))
    }

    /// The position of one of the `count` things of a `kind`.
    fn position(&mut self, kind: &str, count: usize) -> Result<usize> {
        match self.number()? as usize {
            position if position < count => Ok(position),
            position => Err(Error::certificate(None, format!("the lemma names {kind} {position}, and there is none"))),
        }
    }

    fn bit(&mut self) -> Result<Bit> {
        Ok(Bit::from_code(self.position("literal", 2 * self.encoder.circuit.gate_count())? as u32))
    }

    fn array(&mut self) -> Result<Array> {
        Ok(Array(self.position("array", self.encoder.theories.arrays.count())? as u32))
    }

    fn index(&mut self, sort: Sort) -> Result<Word> {
        let word = Word::numbered(self.number()?);
        require(self.indices.contains(&(sort, word)), "has an index that is not of the array's sort")?;
        Ok(word)
    }

    fn index_of(&mut self, array: Array) -> Result<Word> {
        self.index(self.encoder.theories.arrays.layout(array).index().sort.clone())
    }

    fn read(&mut self) -> Result<Read> {
        let array = self.array()?;
        Ok(Read { array, index: self.index_of(array)? })
    }

    /// Its position, and one of its arrays.
    fn array_equation(&mut self) -> Result<(usize, Array)> {
        let position = self.position("equation", self.encoder.theories.array_equations.truths.len())?;
        let ([array, _], _) = self.encoder.array_equation(position);
        Ok((position, array))
    }

    /// Its position, and its variables.
    fn lambda_equation(&mut self) -> Result<(usize, Vec<Term>)> {
        let position = self.position("equation with a lambda", self.encoder.theories.lambda_equations.len())?;
        Ok((position, Universal::of(&self.encoder.theories.lambda_equations[position].formula).variables))
    }

    fn distinction(&mut self) -> Result<usize> {
        self.position("distinction", self.encoder.theories.distinctions.len())
    }

    fn require_few_indices(&self, array: Array) -> Result<()> {
        require(self.encoder.has_few_indices(array, u32::MAX), "lists the indices of an array that has too many")
    }

    fn require_one_sort(&self, arrays: [Array; 2]) -> Result<()> {
        let [first, second] = arrays.map(|array| self.encoder.theories.arrays.family(array));
        require(first == second, "mixes arrays of different sorts")
    }

    /// As `journal::write_value` has it. It recurses on the sort.
    fn value(&mut self, layout: &Layout) -> Result<Term> {
        match (&layout.sort, &layout.shape) {
            (Sort::Bool, _) => Ok((self.position("truth value", 2)? == 1).into()),
            (&Sort::BitVec(width), _) => {
                let digits = (0..width.div_ceil(u32::BITS)).map(|_| self.number()).collect::<Result<_>>()?;
                Ok(BitVecValue::wrapping(BigUint::new(digits), width)?.into())
            }
            (_, Shape::Datatype { variants, .. }) => {
                let variant = &variants[self.position("constructor", variants.len())?];
                let fields = variant.fields.iter().map(|slot| self.value(&slot.layout));
                variant.constructor.apply(fields.collect::<Result<Vec<Term>>>()?)
            }
            (Sort::Array(sort), Shape::Array { index, element }) => {
                let store_count = self.number()?;
                let mut array = Term::apply(Op::ConstArray(sort.clone()), [self.value(element)?])?;
                for _ in 0..store_count {
                    array = Term::apply(Op::Store, [array, self.value(index)?, self.value(element)?])?;
                }
                Ok(array)
            }
            _ => Err(Error::certificate(None, "the lemma has a value of an uninterpreted sort")),
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use satisfiability::{DatatypeDeclaration, Feature, Generator};
    use satisfiability_core::backend::finite::Integers;
    use satisfiability_core::{Bool, Config, Solver};

    use super::*;
    use crate::BuiltinSolver;
    use crate::assertions::{Encoding, lower};
    use crate::clauses::Clauses;
    use crate::limits::Limits;
    use crate::sat::{Batsat, SatBackend, SatSolver};
    use crate::settings::Settings;

    fn generator() -> Result<Generator> {
        let [word, thing] = [Sort::BitVec(4), Sort::named("Thing")];
        let colour =
            Sort::from(DatatypeDeclaration::new("Colour").variants(["red", "green", "blue"]).declare()?.of([])?);
        let row = Sort::array(word.clone(), Sort::Bool);
        let arrays = [(&thing, &word), (&colour, &word), (&word, &row), (&row, &colour), (&Sort::BitVec(9), &word)];
        let arrays = arrays.map(|(index, element)| Sort::array(index.clone(), element.clone()));
        let features = Feature::BitVectors | Feature::Arrays | Feature::ConstantArrays | Feature::Datatypes;
        let sorts = arrays.into_iter().chain([word, thing, colour, row, Sort::BitVec(2), Sort::BitVec(9)]);
        Ok(Generator::new(1, features | Feature::Uninterpreted | Feature::Lambdas).with_sorts(sorts))
    }

    /// Lemmas are the one part of a certificate that brings in new facts, so no numbers may give a false one.
    #[test]
    fn no_lemma_that_is_let_through_rules_out_all_models() -> Result<()> {
        let (settings, limits) = (Settings::read("builtin", &Config::default())?, Limits::default());
        let (mut generator, mut rng) = (generator()?, Rng::with_seed(1));
        let mut solver = BuiltinSolver::start(&Config::default())?;
        let mut axioms_met = HashSet::default();
        for _ in 0..120 {
            let formulas: Vec<Bool> = (0..4).map(|_| generator.formula()).collect();
            if !solver.check_assuming(&formulas)?.is_sat() {
                continue;
            }
            let mut encoding =
                Encoding::of(&lower(&formulas, Integers::Relaxed, settings, &limits)?.formulas, settings, &limits)?;
            let mut replay = Replay::default();
            for _ in 0..1500 {
                let counts = [2, encoding.encoder.theories.arrays.count(), encoding.encoder.word_count()];
                let axiom = rng.u32(..16);
                let count = rng.usize(1..=3);
                let numbers = (0..count).map(|_| rng.choice(counts).map_or(0, |count| rng.u32(..=count as u32)));
                let lemma: Vec<u32> = [axiom].into_iter().chain(numbers).collect();
                match replay.add_lemma(&mut encoding.encoder, &lemma) {
                    Ok(()) => _ = axioms_met.insert(axiom),
                    Err(Error::Certificate { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
            let mut clauses = Clauses::<dyn SatSolver>::new(Box::new(Batsat::start(settings)), settings);
            clauses.require_all(&encoding, &limits)?;
            assert!(clauses.solve(&mut encoding.encoder.circuit, &[], &limits)?, "{formulas:?}");
        }
        // Only a large `distinct` and a wide product bring in the other three.
        assert_eq!(axioms_met.len(), 13);
        Ok(())
    }
}
