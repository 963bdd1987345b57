//! The axioms of the theories. Each method adds one instance of one axiom, and notes that in the journal.
//!
//! No lemma is made anywhere else, and a certificate relies on each of these for any arguments that `replay` lets
//! through. So none may depend on a candidate, or on anything else of the search.

use satisfiability_core::{Result, Term};

use super::Universal;
use super::array_reads::Read;
use super::arrays::{Array, Family, Node};
use super::distinctions::Distinction;
use super::journal::{Axiom, write_value};
use crate::circuit::Bit;
use crate::collections::IndexSet;
use crate::encode::{Encoder, Word};

pub(super) struct Unfolding {
    /// The word of the read, and the one that it is tied to.
    pub(super) element: Word,
    pub(super) held: Word,
    /// The array at which it stopped, if that is within the run of stores.
    pub(super) rest: Option<Array>,
}

impl Read {
    fn numbers(self) -> [usize; 2] {
        [self.array.0 as usize, self.index.number()]
    }
}

impl Encoder {
    fn note(&mut self, axiom: Axiom, numbers: impl IntoIterator<Item = usize>) {
        if let Some(journal) = &mut self.journal {
            let narrow = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
            journal.push([axiom as u32].into_iter().chain(numbers.into_iter().map(narrow)));
        }
    }

    /// Two calls of one function have the same result if they have the same arguments. It gives the results.
    pub(super) fn state_congruence(&mut self, function: usize, calls: [usize; 2]) -> Result<[Word; 2]> {
        self.note(Axiom::Congruence, [function, calls[0], calls[1]]);
        let call = |position| self.theories.functions.calls(function)?.get_index(position);
        let [(firsts, first_result), (seconds, second_result)] = calls.map(|position| {
            call(position).map(|(arguments, &result)| (arguments.clone(), result)).expect("the call was made")
        });
        self.tie_results(firsts.into_iter().zip(seconds), [first_result, second_result])?;
        Ok([first_result, second_result])
    }

    /// Two reads of one array have the same element if they have the same index.
    pub(super) fn state_read_congruence(&mut self, array: Array, [first, second]: [Word; 2]) -> Result<()> {
        self.note(Axiom::ReadCongruence, [array.0 as usize, first.number(), second.number()]);
        let elements = [self.element(Read { array, index: first })?, self.element(Read { array, index: second })?];
        self.tie_results([(first, second)], elements)
    }

    fn tie_results(&mut self, arguments: impl IntoIterator<Item = (Word, Word)>, results: [Word; 2]) -> Result<()> {
        let mut same_arguments = Bit::TRUE;
        for (first, second) in arguments {
            let same_argument = self.equal_transitively(first, second)?;
            same_arguments = self.circuit.and(same_arguments, same_argument);
        }
        self.add_equation(same_arguments, results)
    }

    fn add_equation(&mut self, premise: Bit, [left, right]: [Word; 2]) -> Result<()> {
        let equal = self.equal(left, right)?;
        self.add_axiom(premise, equal);
        Ok(())
    }

    /// A read of a choice is a choice of reads. One of stores gives the latest element that is stored at its index, or
    /// else what lies beneath. It goes past `most_stores` that it may hit.
    pub(super) fn state_unfolding(&mut self, read: Read, most_stores: usize) -> Result<Unfolding> {
        self.note(Axiom::Unfolding, read.numbers().into_iter().chain([most_stores]));
        let (held, rest) = match self.theories.arrays.node(read.array) {
            Node::Choice { condition, then, otherwise } => {
                let then = self.element(Read { array: then, ..read })?;
                let otherwise = self.element(Read { array: otherwise, ..read })?;
                (self.choose(condition, then, otherwise), None)
            }
            _ => self.read_over_stores(read, most_stores)?,
        };
        let element = self.theories.reads.element_or(read, held);
        self.add_equation(Bit::TRUE, [element, held])?;
        Ok(Unfolding { element, held, rest })
    }

    fn read_over_stores(&mut self, Read { mut array, index }: Read, most_hits: usize) -> Result<(Word, Option<Array>)> {
        let mut possible_hits = Vec::new();
        let (mut element, rest) = loop {
            match self.theories.arrays.node(array) {
                Node::Store(store) if possible_hits.len() < most_hits => {
                    match self.equal_transitively(index, store.index)? {
                        Bit::TRUE => break (store.element, None),
                        Bit::FALSE => {}
                        hits => possible_hits.push((hits, store.element)),
                    }
                    array = store.beneath;
                }
                Node::Store(_) => break (self.element(Read { array, index })?, Some(array)),
                _ => break (self.element(Read { array, index })?, None),
            }
        };
        for (hits, stored) in possible_hits.into_iter().rev() {
            self.circuit.proceed()?;
            element = self.choose(hits, stored, element);
        }
        Ok((element, rest))
    }

    /// A read of an array with few indices is the read at the one of those that its index equals.
    pub(super) fn state_listed_read(&mut self, read: Read) -> Result<()> {
        self.note(Axiom::ListedRead, read.numbers());
        let elements = [self.element(read)?, self.element_among(read.array, read.index)?];
        self.add_equation(Bit::TRUE, elements)
    }

    /// The arrays of the equation at `position`, and the input that stands for it.
    pub(super) fn array_equation(&self, position: usize) -> ([Array; 2], Bit) {
        let (&arrays, &truth) = self.theories.array_equations.truths.get_index(position).expect("it was encoded");
        (arrays, truth)
    }

    /// Equal arrays agree at `index`.
    pub(super) fn state_agreement(&mut self, equation: usize, index: Word) -> Result<()> {
        self.note(Axiom::Agreement, [equation, index.number()]);
        self.add_agreement(equation, index)
    }

    fn add_agreement(&mut self, equation: usize, index: Word) -> Result<()> {
        let (arrays, truth) = self.array_equation(equation);
        let agree = self.agree_at(arrays, index)?;
        self.add_axiom(truth, agree);
        Ok(())
    }

    /// Equal arrays agree at an index at which nothing is stored. All of `equations` are of one sort.
    pub(super) fn state_agreement_beside_stores(&mut self, equations: &[usize]) -> Result<()> {
        self.note(Axiom::AgreementBesideStores, equations.iter().copied());
        let ([array, _], _) = self.array_equation(equations[0]);
        let indices = self.indices_beside_stores(self.theories.arrays.family(array))?;
        for &equation in equations {
            for &index in &indices {
                self.add_agreement(equation, index)?;
            }
        }
        Ok(())
    }

    /// Indices of which one is not stored at, if any index is not.
    fn indices_beside_stores(&mut self, family: Family) -> Result<Vec<Word>> {
        let layout = self.theories.arrays.layout_of_family(family).index().clone();
        let stored_at: IndexSet<Word> =
            self.theories.arrays.stores_of_family(family).map(|store| store.index).collect();
        let mut has_spare = Bit::TRUE;
        if stored_at.len() as u64 >= layout.fewest_values {
            if !layout.has_uninterpreted_part {
                return self.all_values(&layout);
            }
            let guard = &mut self.theories.array_equations.spare_element_guard;
            has_spare = *guard.get_or_insert_with(|| self.circuit.input(true));
        }
        if let Some(&spare) = self.theories.array_equations.spare_indices.get(&(family, stored_at.len())) {
            return Ok(vec![spare]);
        }
        let spare = self.fresh(&layout)?;
        self.theories.array_equations.spare_indices.insert((family, stored_at.len()), spare);
        for index in stored_at {
            let is_stored_at = self.equal(spare, index)?;
            self.add_axiom(has_spare, !is_stored_at);
        }
        Ok(vec![spare])
    }

    /// Arrays that differ do so at some new index.
    pub(super) fn state_extensionality(&mut self, equation: usize) -> Result<()> {
        self.note(Axiom::Extensionality, [equation]);
        let (arrays, truth) = self.array_equation(equation);
        let witness = self.fresh(&self.theories.arrays.layout(arrays[0]).index().clone())?;
        let agree = self.agree_at(arrays, witness)?;
        self.add_axiom(agree, truth);
        Ok(())
    }

    /// Arrays with few indices are equal just if they agree at each.
    pub(super) fn state_listed_equation(&mut self, equation: usize) -> Result<()> {
        self.note(Axiom::ListedEquation, [equation]);
        let (arrays, truth) = self.array_equation(equation);
        let agree = self.agree_at_all(arrays)?;
        self.add_axiom(truth, agree);
        self.add_axiom(agree, truth);
        Ok(())
    }

    /// An equation with a lambda, which has one variable, holds at `index` if it holds.
    pub(super) fn state_instance_at_index(&mut self, equation: usize, index: Word) -> Result<()> {
        self.note(Axiom::InstanceAtIndex, [equation, index.number()]);
        let universal = Universal::of(&self.theories.lambda_equations[equation].formula);
        let variable = self.variable_for(index, universal.variables[0].sort());
        self.add_instance(equation, &[variable])
    }

    /// An equation with a lambda holds for `values` of its variables if it holds.
    pub(super) fn state_instance_at_values(&mut self, equation: usize, values: &[Term]) -> Result<()> {
        let mut numbers = vec![equation];
        values.iter().for_each(|value| write_value(value, &mut numbers));
        self.note(Axiom::InstanceAtValues, numbers);
        self.add_instance(equation, values)
    }

    fn add_instance(&mut self, equation: usize, indices: &[Term]) -> Result<()> {
        let equation = &self.theories.lambda_equations[equation];
        let (instance, truth) = (Universal::of(&equation.formula).at(indices)?, equation.truth);
        let holds = self.formula(&instance)?;
        self.add_axiom(truth, holds);
        Ok(())
    }

    /// The words at two different positions of a `distinct` differ if it holds.
    pub(super) fn state_difference(&mut self, distinction: usize, [first, second]: [usize; 2]) -> Result<()> {
        self.note(Axiom::Difference, [distinction, first, second]);
        let Distinction { truth, words, .. } = self.theories.distinctions[distinction].clone();
        let collides = self.equal_transitively(words[first], words[second])?;
        self.add_axiom(truth, !collides);
        Ok(())
    }

    /// If the words of a `distinct` are not so, two of them equal some new word.
    pub(super) fn state_repetition(&mut self, distinction: usize) -> Result<()> {
        self.note(Axiom::Repetition, [distinction]);
        let Distinction { truth, layout, words } = self.theories.distinctions[distinction].clone();
        let repeated = self.fresh(&layout)?;
        let (mut once, mut twice) = (Bit::FALSE, Bit::FALSE);
        for &word in words.iter() {
            let is_repeated = self.equal(word, repeated)?;
            twice = self.circuit.choice(is_repeated, once, twice);
            once = self.circuit.or(once, is_repeated);
        }
        self.add_axiom(!truth, twice);
        Ok(())
    }

    /// The result of a wide product or quotient is that of its circuit. It gives the outputs of that.
    pub(super) fn state_wide_operation(&mut self, position: usize) -> Result<Vec<Bit>> {
        self.note(Axiom::WideOperation, [position]);
        let wide = &self.theories.wide_operations[position];
        let (operation, result) = (wide.operation, wide.result.clone());
        let [left, right] = wide.operands.map(|word| self.shared_parts(word));
        let outputs = self.circuit.build(operation, &left.bits, &right.bits)?;
        for (&input, &output) in result.iter().zip(&outputs) {
            self.add_axiom(input, output);
            self.add_axiom(output, input);
        }
        Ok(outputs)
    }

    /// A new input. It may be false, so whatever it is said to imply rules out no model.
    fn new_guard(&mut self) -> Bit {
        let guard = self.circuit.input(true);
        self.theories.guess_guards.insert(guard);
        guard
    }

    /// Under a new guard, `read` gets its element from `source`, which has the same sort: from that store if it has its
    /// index, and from any other array always. It gives the guard, the word of the read and the one that it is tied to.
    pub(super) fn state_guessed_read(&mut self, read: Read, source: Array) -> Result<(Bit, [Word; 2])> {
        self.note(Axiom::GuessedRead, read.numbers().into_iter().chain([source.0 as usize]));
        let guard = self.new_guard();
        let (applies, held) = match self.theories.arrays.node(source) {
            Node::Store(store) => (self.equal(read.index, store.index)?, store.element),
            _ => (Bit::TRUE, self.element(Read { array: source, ..read })?),
        };
        let elements = [self.element(read)?, held];
        let premise = self.circuit.and(guard, applies);
        self.add_equation(premise, elements)?;
        Ok((guard, elements))
    }

    /// Under a new guard, which it gives, all of `bits` hold.
    pub(super) fn state_guessed_bits(&mut self, bits: &[Bit]) -> Bit {
        self.note(Axiom::GuessedBits, bits.iter().map(|bit| bit.code() as usize));
        let all_hold = self.circuit.all(bits.iter().copied());
        let guard = self.new_guard();
        self.add_axiom(guard, all_hold);
        guard
    }

    /// The `guard` of a guess is false.
    pub(super) fn state_withdrawal(&mut self, guard: Bit) {
        self.note(Axiom::Withdrawal, [guard.code() as usize]);
        self.add_axiom(Bit::TRUE, !guard);
    }
}
