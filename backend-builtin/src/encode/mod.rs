//! Turns simple terms into gates.
//!
//! A read of an array and a call of a function become new inputs. [`crate::theory`] ties them together as far as
//! that turns out to be needed.

mod arithmetic;
mod bit_vectors;
mod compound;
mod counts;
mod differences;
mod equality;
mod layout;
mod polynomial;
mod words;

use satisfiability_core::{Op, Result, Sort, Term, Value, View};

use self::arithmetic::Arithmetic;
use self::compound::Inputs;
use self::differences::Differences;
use self::equality::Equations;
use self::layout::Layouts;
pub(crate) use self::layout::{Layout, Shape};
use self::words::Words;
pub(crate) use self::words::{Parts, Word, number_from};
use crate::circuit::{Bit, Circuit};
use crate::collections::{HashMap, IndexSet};
use crate::settings::Settings;
use crate::theory::{Journal, Theories};

/// It knows no scopes, since all that it makes is true of any terms.
pub(crate) struct Encoder {
    pub(crate) circuit: Circuit,
    pub(crate) layouts: Layouts,
    pub(crate) theories: Theories,
    /// What must hold whatever is asserted.
    pub(crate) axioms: IndexSet<Bit>,
    /// The lemmas among those, if a certificate is to list them.
    pub(crate) journal: Option<Journal>,
    words: Words,
    terms: HashMap<Term, Word>,
    equations: Equations,
    arithmetic: Arithmetic,
    differences: Differences,
    inputs: Inputs,
}

impl Encoder {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            circuit: Circuit::new(),
            layouts: Layouts::new(settings),
            theories: Theories::default(),
            axioms: IndexSet::default(),
            journal: settings.keeps_proof.then(Journal::default),
            words: Words::default(),
            terms: HashMap::default(),
            equations: Equations::default(),
            arithmetic: Arithmetic::default(),
            differences: Differences::default(),
            inputs: Inputs::new(settings.seed),
        }
    }

    pub(crate) fn formula(&mut self, formula: &Term) -> Result<Bit> {
        let word = self.term(formula)?;
        Ok(self.truth(word))
    }

    pub(crate) fn word_of(&self, term: &Term) -> Option<Word> {
        self.terms.get(term).copied()
    }

    /// A new variable that stands for `word`.
    pub(crate) fn variable_for(&mut self, word: Word, sort: &Sort) -> Term {
        let variable = Term::fresh("w", sort.clone());
        self.terms.insert(variable.clone(), word);
        variable
    }

    pub(crate) fn add_axiom(&mut self, premise: Bit, conclusion: Bit) {
        let axiom = self.circuit.implies(premise, conclusion);
        if axiom != Bit::TRUE {
            self.axioms.insert(axiom);
        }
    }

    pub(crate) fn term(&mut self, root: &Term) -> Result<Word> {
        // Each term on the path, with how many of its operands have been visited.
        let mut path = vec![(root, 0)];
        let mut words = Vec::new();
        while let Some((term, visited)) = path.pop() {
            let operands = if let View::Apply(_, operands) = term.view() { operands } else { &[] };
            if visited == 0
                && let Some(word) = self.word_of(term)
            {
                words.push(word);
            } else if let Some(operand) = operands.get(visited) {
                path.extend([(term, visited + 1), (operand, 0)]);
            } else {
                self.circuit.proceed()?;
                let first = words.len() - visited;
                let word = self.node(term, &words[first..])?;
                self.terms.insert(term.clone(), word);
                words.truncate(first);
                words.push(word);
            }
        }
        Ok(words[0])
    }

    fn node(&mut self, term: &Term, operands: &[Word]) -> Result<Word> {
        match term.view() {
            View::Constant(Value::Bool(value)) => Ok(self.word_of_bits(vec![Bit::constant(*value)])),
            View::Constant(Value::BitVec(value)) => Ok(self.word_of_number(value.unsigned(), value.width() as usize)),
            View::Variable(_) => {
                let layout = self.layouts.of(term.sort())?;
                self.fresh(&layout)
            }
            View::Apply(op, _) => self.application(term, op, operands),
            View::Quantified(_) => {
                let truth = self.universal(term)?;
                Ok(self.word_of_bits(vec![truth]))
            }
            _ => Err(self.layouts.lack(&format!("constants of sort {}", term.sort()))),
        }
    }

    fn application(&mut self, term: &Term, op: &Op, operands: &[Word]) -> Result<Word> {
        if let Some(truth) = self.predicate(term, op, operands)? {
            return Ok(self.word_of_bits(vec![truth]));
        }
        match (op, operands) {
            (Op::Ite, &[condition, then, otherwise]) => Ok(self.choose(self.truth(condition), then, otherwise)),
            (Op::Select, &[array, index]) => self.select(self.array(array), index),
            (Op::Store, &[array, index, element]) => {
                let array = self.store(self.array(array), index, element);
                Ok(self.word_of_array(array))
            }
            (Op::ConstArray(_), &[element]) => {
                let layout = self.layouts.of(term.sort())?;
                let array = self.constant_array(&layout, element);
                Ok(self.word_of_array(array))
            }
            (Op::Call(function), _) => self.call(op, operands, function.parameters(), function.result()),
            (Op::Construct(constructor), _) => {
                let layout = self.layouts.of(term.sort())?;
                self.construct(&layout, constructor.index(), operands)
            }
            (Op::Field(field), &[value]) => self.field(field, value),
            _ => self.bit_vector(term, op, operands),
        }
    }

    /// `None` unless `op` always gives a Boolean.
    fn predicate(&mut self, term: &Term, op: &Op, operands: &[Word]) -> Result<Option<Bit>> {
        Ok(Some(match (op, operands) {
            (Op::Not, &[formula]) => !self.truth(formula),
            (Op::And, _) => self.circuit.all(self.truths(operands)),
            (Op::Or, _) => self.circuit.any(self.truths(operands)),
            (Op::Xor, &[left, right]) => self.circuit.xor(self.truth(left), self.truth(right)),
            (Op::Implies, &[left, right]) => self.circuit.implies(self.truth(left), self.truth(right)),
            (Op::Eq, &[left, right]) => self.equal(left, right)?,
            (Op::Distinct, _) => {
                let layout = self.layouts.of(term.children()[0].sort())?;
                self.distinct(&layout, operands)?
            }
            (Op::Is(constructor), &[value]) => {
                let layout = self.layouts.of(term.children()[0].sort())?;
                self.is_variant(&layout, constructor.index(), value)
            }
            (Op::BvUlt, &[left, right]) | (Op::BvUgt, &[right, left]) => self.unsigned_less(left, right)?,
            (Op::BvUge, &[left, right]) | (Op::BvUle, &[right, left]) => !self.unsigned_less(left, right)?,
            (Op::BvSlt, &[left, right]) | (Op::BvSgt, &[right, left]) => self.signed_less(left, right)?,
            (Op::BvSge, &[left, right]) | (Op::BvSle, &[right, left]) => !self.signed_less(left, right)?,
            _ => return self.count(op, operands),
        }))
    }

    fn truths(&self, formulas: &[Word]) -> Vec<Bit> {
        formulas.iter().map(|&formula| self.truth(formula)).collect()
    }
}
