//! Integers with finite ranges, as Booleans and bit-vectors.
//!
//! A number has up to three views, each made when it is first needed and tied to those before it:
//!
//! | View | It has | It serves |
//! |---|---|---|
//! | Direct | a literal for each value | `=`, `distinct`, tables |
//! | Order | a literal for each "at least" | comparisons, differences, short sums |
//! | Bits | a word for the distance from the least value | wide ranges, long sums, products, divisions |
//!
//! What defines a view can always be satisfied, so it may be asserted whatever the number is used for.

mod arithmetic;
mod bits;
mod comparisons;
mod distinct;
mod literals;
mod unary;
mod views;

use std::sync::Arc;

pub(super) use comparisons::{Atom, Polarity};
use literals::{Direct, Literal, Order};

use super::Stop;
use super::linear::{Affine, Linear};
use super::range::Range;
use super::shapes::Extreme;
use crate::collections::{IndexSet, ScopeChange, ScopedMap};
use crate::time::Budget;
use crate::{BigInt, Op, Sort, Term, Value};

/// The most clauses of direct and order views. Each may take a kilobyte in a solver.
const MOST_CLAUSES: usize = 600_000;

/// The most gates that arithmetic on bits is reckoned to take.
const MOST_GATES: usize = 8_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NumberId(usize);

impl NumberId {
    pub(super) const ZERO: Self = Self(0);
}

#[derive(Debug)]
struct Number {
    /// It is finite.
    range: Range,
    /// Where this is false, some integer is outside its window, and the number may differ from its term.
    guard: Term,
    origin: Arc<Origin>,
    /// About how many clauses a direct or an order view takes, with those of the sums below it. `None` if bits are better.
    unary_cost: Option<usize>,
}

#[derive(Debug)]
enum Origin {
    /// The engine chooses it.
    Free,
    /// 1 if the formula holds, and else 0.
    Truth(Term),
    Unsigned(Term),
    Operation(Operation),
    Choice(Choice),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Operation {
    operator: Operator,
    operands: [Affine; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Add,
    Multiply,
    /// The divisor is never zero, whatever its range says.
    Quotient,
    Remainder,
}

#[derive(Debug)]
struct Choice {
    /// Just one of the conditions holds.
    cases: Vec<(Term, Affine)>,
    extreme: Option<Extreme>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Size {
    numbers: usize,
    clauses: usize,
    gates: usize,
}

#[derive(Debug)]
pub(super) struct Numbers {
    numbers: Vec<Number>,
    operations: ScopedMap<Operation, NumberId>,
    orders: ScopedMap<NumberId, Arc<Order>>,
    directs: ScopedMap<NumberId, Arc<Direct>>,
    words: ScopedMap<NumberId, Term>,
    /// The variables that stand for comparisons of two numbers.
    named_atoms: ScopedMap<Atom, Literal>,
    /// Those of them, and their negations, that imply what they stand for.
    defined_names: ScopedMap<Term, ()>,
    /// A number with more values than this is compared by its bits.
    most_values: usize,
    /// A sum whose order view would take more clauses than this is made of bits.
    pub(super) most_clauses_of_a_sum: usize,
    size: Size,
    marks: Vec<Size>,
    /// What has yet to be asserted.
    pub(super) definitions: Vec<Term>,
    pub(super) budget: Budget,
}

impl Numbers {
    pub(super) fn new(most_values: usize) -> Self {
        let zero = Number {
            range: Range::between(0, 0),
            guard: true.into(),
            origin: Origin::Free.into(),
            unary_cost: Some(0),
        };
        Self {
            numbers: vec![zero],
            operations: ScopedMap::default(),
            orders: ScopedMap::default(),
            directs: ScopedMap::default(),
            words: ScopedMap::default(),
            named_atoms: ScopedMap::default(),
            defined_names: ScopedMap::default(),
            most_values,
            most_clauses_of_a_sum: 0,
            size: Size::default(),
            marks: Vec::new(),
            definitions: Vec::new(),
            budget: Budget::new(None),
        }
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        if change == ScopeChange::Push {
            self.marks.push(Size { numbers: self.numbers.len(), ..self.size });
        } else if let Some(mark) = self.marks.pop() {
            self.numbers.truncate(mark.numbers);
            self.size = mark;
        }
        self.operations.follow(change);
        self.orders.follow(change);
        self.directs.follow(change);
        self.words.follow(change);
        self.named_atoms.follow(change);
        self.defined_names.follow(change);
    }

    /// A number that may have any value of `range`, which is finite.
    pub(super) fn free(&mut self, range: Range, guard: Term) -> Result<Linear, Stop> {
        let number = self.add(range, guard, Origin::Free, Some(0))?;
        Ok(self.simplest(number).into())
    }

    fn add(&mut self, range: Range, guard: Term, origin: Origin, cost: Option<usize>) -> Result<NumberId, Stop> {
        if !range.is_finite() {
            return Err(Stop::too_large());
        }
        let unary_cost = cost.filter(|_| range.count().is_some_and(|count| count <= self.most_values));
        self.numbers.push(Number { range, guard, origin: origin.into(), unary_cost });
        Ok(NumberId(self.numbers.len() - 1))
    }

    /// A constant, if `number` is one whatever the guards are.
    fn simplest(&self, number: NumberId) -> Affine {
        let Number { range, guard, .. } = self.get(number);
        match range.only_value() {
            Some(value) if guard.as_bool() == Some(true) => Affine::constant(value.clone()),
            _ => Affine::of(number),
        }
    }

    fn get(&self, number: NumberId) -> &Number {
        &self.numbers[number.0]
    }

    fn bounds(&self, number: NumberId) -> (&BigInt, &BigInt) {
        self.get(number).range.bounds().expect("the range of a number is finite")
    }

    /// The least and the greatest value of `part`.
    fn ends(&self, part: &Affine) -> (BigInt, BigInt) {
        let (low, high) = self.bounds(part.number);
        let (first, last) = (part.at(low), part.at(high));
        if first <= last { (first, last) } else { (last, first) }
    }

    /// The least and the greatest value of `linear`.
    pub(super) fn extremes(&self, linear: &Linear) -> (BigInt, BigInt) {
        let start = (linear.constant.clone(), linear.constant.clone());
        linear.parts().map(|part| self.ends(&part)).fold(start, |(low, high), ends| (low + ends.0, high + ends.1))
    }

    pub(super) fn range(&self, part: &Affine) -> Range {
        self.get(part.number).range.transformed(&part.factor, &part.offset)
    }

    /// The number of values of `part`, if they can be listed.
    fn count(&self, part: &Affine) -> Option<usize> {
        const MOST_BITS: u64 = 60;
        let (low, high) = self.bounds(part.number);
        let is_small = part.factor.bits() + low.bits().max(high.bits()) <= MOST_BITS && part.offset.bits() <= MOST_BITS;
        self.get(part.number).range.count().filter(|_| is_small)
    }

    /// The same, if a direct or an order view suits it.
    fn unary_count(&self, part: &Affine) -> Option<usize> {
        self.get(part.number).unary_cost.and(self.count(part))
    }

    /// The formula that all integers in `linears` are within their windows.
    pub(super) fn guard<'a>(&self, linears: impl IntoIterator<Item = &'a Linear>) -> Term {
        self.guard_of(linears.into_iter().flat_map(|linear| linear.summands.iter().map(|(number, _)| *number)))
    }

    fn guard_of(&self, numbers: impl IntoIterator<Item = NumberId>) -> Term {
        let guards = numbers.into_iter().map(|number| &self.get(number).guard).filter(|guard| !guard.is_value());
        let guards: IndexSet<&Term> = guards.collect();
        if guards.is_empty() { self.get(NumberId::ZERO).guard.clone() } else { all(guards.into_iter().cloned()) }
    }

    /// Takes note of clauses that are about to be made.
    fn charge_clauses(&mut self, count: usize) -> Result<(), Stop> {
        self.budget.proceed()?;
        self.size.clauses = self.size.clauses.saturating_add(count);
        // With no more than two values, unary views are as small as any.
        if self.size.clauses > MOST_CLAUSES && self.most_values > 2 { Err(Stop::TooManyClauses) } else { Ok(()) }
    }

    /// Takes note of gates that the engine will make.
    pub(super) fn charge_gates(&mut self, count: usize) -> Result<(), Stop> {
        self.budget.proceed()?;
        self.size.gates = self.size.gates.saturating_add(count);
        if self.size.gates > MOST_GATES { Err(Stop::too_large()) } else { Ok(()) }
    }

    fn define(&mut self, formulas: impl IntoIterator<Item = Term>) {
        self.definitions.push(all(formulas));
    }

    /// Has the engine hear of `term`, though no formula may need it. It gives values only for what it has met.
    pub(super) fn mention(&mut self, term: &Term) {
        self.definitions.push(Term::unsimplified(Op::Eq, Sort::Bool, [term.clone(), term.clone()].into()));
    }

    /// The engine's variables whose values tell that of `number`, which is free.
    pub(super) fn witnesses(&self, number: NumberId) -> Vec<Term> {
        match (self.words.get(&number), self.orders.get(&number), self.directs.get(&number)) {
            _ if self.get(number).range.only_value().is_some() => Vec::new(),
            (Some(word), ..) => word.free_variables(),
            (_, Some(order), _) => order.inner_steps().map(|step| step.unnegated().clone()).collect(),
            (.., Some(direct)) => direct.literals.iter().map(|literal| literal.holds.clone()).collect(),
            _ => Vec::new(),
        }
    }

    /// The value of `number`, where `value_of` gives those of its [witnesses](Numbers::witnesses).
    pub(super) fn value(&self, number: NumberId, value_of: impl Fn(&Term) -> Option<Term>) -> Option<BigInt> {
        let evaluate = |term: &Term| term.transform(|_, node| value_of(&node).unwrap_or(node)).to_value();
        let is_true = |term: &Term| evaluate(term) == Some(Value::Bool(true));
        let range = &self.get(number).range;
        match (self.words.get(&number), self.orders.get(&number), self.directs.get(&number)) {
            (Some(word), ..) => match evaluate(word)? {
                Value::BitVec(bits) => Some(self.bounds(number).0 + BigInt::from(bits.unsigned().clone())),
                _ => None,
            },
            (_, Some(order), _) => {
                Some(order.values[order.inner_steps().take_while(|step| is_true(step)).count()].into())
            }
            (.., Some(direct)) => {
                direct.entries().find(|(_, literal)| is_true(&literal.holds)).map(|(value, _)| value.into())
            }
            _ => Some(range.nearest_to_zero()).filter(|value| range.contains(value)).or(range.low.clone()),
        }
    }
}

pub(super) fn all(formulas: impl IntoIterator<Item = Term>) -> Term {
    Term::build(Op::And, formulas)
}

pub(super) fn any(formulas: impl IntoIterator<Item = Term>) -> Term {
    Term::build(Op::Or, formulas)
}

pub(super) fn implies(premise: &Term, conclusion: Term) -> Term {
    Term::binary(Op::Implies, premise.clone(), conclusion)
}
