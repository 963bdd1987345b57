//! Random terms, each with its meaning in plain Rust, so that the oracle shares nothing with the library.

use std::rc::Rc;

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{Feature, Features, Operand};

use crate::world::{Point, Variable, WIDTH, Word};

const WORDS: i64 = 1 << WIDTH;

/// An expression, and its value at each point. A truth is 0 or 1.
#[derive(Clone)]
pub struct Known<E> {
    pub expression: E,
    meaning: Rc<dyn Fn(&Point) -> i64>,
}

pub type Formula = Known<Bool>;

impl<E> Known<E> {
    pub fn new<N: Into<i64>>(expression: E, meaning: impl Fn(&Point) -> N + 'static) -> Self {
        Self { expression, meaning: Rc::new(move |point| meaning(point).into()) }
    }

    pub fn at(&self, point: &Point) -> i64 {
        (self.meaning)(point)
    }
}

impl<E: Expr> Known<E> {
    fn variable(variable: Variable) -> Self {
        Self::new(E::from_term(variable.term()).expect("it has this sort"), move |point| point.get(variable))
    }

    fn untyped(self) -> Known<Term> {
        Known { expression: self.expression.term().clone(), meaning: self.meaning }
    }
}

impl Formula {
    pub fn holds(&self, point: &Point) -> bool {
        self.at(point) != 0
    }

    pub fn not(self) -> Self {
        Self::new(!&self.expression, move |point| !self.holds(point))
    }

    pub fn and(self, other: Self) -> Self {
        Self::new(&self.expression & &other.expression, move |point| self.holds(point) && other.holds(point))
    }

    pub fn exists(self, variable: Variable) -> Self {
        Self::new(exists(variable.term(), variable.bounds() & &self.expression), move |point| {
            variable.range().any(|value| self.holds(&point.binding(variable, value)))
        })
    }
}

/// The array variable `table` with what it has been asserted to hold: `index + offset`, but at `patched`.
#[derive(Clone)]
pub struct Table {
    offset: Known<Word>,
    patched: Known<Word>,
}

impl Table {
    fn variable() -> Array<Word, Word> {
        Array::var("table")
    }

    fn rule(&self) -> Array<Word, Word> {
        Array::from_fn(|index: Word| index + &self.offset.expression).store(&self.patched.expression, 0)
    }

    fn element(&self, index: i64, point: &Point) -> i64 {
        if index == self.patched.at(point) { 0 } else { (index + self.offset.at(point)) % WORDS }
    }

    /// It holds for just one value of the array, and so restricts no other variable.
    pub fn definition(&self) -> Formula {
        Known::new(Self::variable().eq(self.rule()), |_| true)
    }
}

/// Makes terms of the `theories` of one sequence.
pub struct Formulas {
    pub rng: Rng,
    pub theories: Features,
    /// `None` unless its definition is asserted.
    pub table: Option<Table>,
    /// Earlier formulas, so that later ones share and repeat them.
    earlier: Vec<Formula>,
    /// `x + n`, by recursion on `n`.
    offset_x: Func<Int, Int>,
}

impl Formulas {
    pub fn new(rng: Rng, theories: Features) -> Self {
        let body = |itself: &Func<Int, Int>, n: Int| n.le(0).ite(Int::var("x"), itself.call(&n - 1) + 1);
        let offset_x = Func::recursive("offset x", body).expect("it is well-sorted");
        Self { rng, theories, table: None, earlier: Vec::new(), offset_x }
    }

    fn has(&self, theory: Feature) -> bool {
        self.theories.contains(theory)
    }

    /// Whether it has a theory on which solvers may give up, however small the problem.
    pub fn may_be_undecided(&self) -> bool {
        self.has(Feature::Quantifiers) || self.has(Feature::Recursion)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn any_variable(&mut self) -> Variable {
        match self.rng.u8(..3) {
            0 if self.has(Feature::BitVectors) => self.pick(&Variable::WORDS),
            1 if self.has(Feature::Ints) => self.pick(&Variable::NUMBERS),
            _ => self.pick(&Variable::FLAGS),
        }
    }

    pub fn any_term(&mut self) -> Known<Term> {
        match self.rng.u8(..3) {
            0 if self.has(Feature::BitVectors) => self.word(1).untyped(),
            1 if self.has(Feature::Ints) => self.number(1).untyped(),
            _ => self.formula_of_depth(1).untyped(),
        }
    }

    pub fn formulas(&mut self, counts: std::ops::RangeInclusive<usize>) -> Vec<Formula> {
        (0..self.rng.usize(counts)).map(|_| self.formula()).collect()
    }

    pub fn formula(&mut self) -> Formula {
        let depth = self.rng.u8(..=2);
        let formula = self.formula_of_depth(depth);
        if self.table.is_none() {
            self.earlier.push(formula.clone());
        }
        formula
    }

    pub fn table(&mut self) -> Table {
        Table { offset: self.word(0), patched: self.word(0) }
    }

    fn formula_of_depth(&mut self, depth: u8) -> Formula {
        let Some(below) = depth.checked_sub(1) else { return self.atom() };
        let (left, right) = (self.formula_of_depth(below), self.formula_of_depth(below));
        let (first, second) = (&left.expression, &right.expression);
        match self.rng.u8(..9) {
            0 => left.and(right),
            1 | 2 => Known::new(first | second, move |point| left.holds(point) || right.holds(point)),
            3 => Known::new(first ^ second, move |point| left.holds(point) != right.holds(point)),
            4 => Known::new(first.implies(second), move |point| !left.holds(point) || right.holds(point)),
            5 if self.has(Feature::Quantifiers) => left.not().exists(self.any_variable()).not(),
            6 => self.choice(left, right),
            _ => self.count(vec![left, right]),
        }
    }

    fn atom(&mut self) -> Formula {
        let atom = match self.rng.u8(..8) {
            0 if !self.earlier.is_empty() => self.earlier[self.rng.usize(..self.earlier.len())].clone(),
            1 | 2 if self.has(Feature::Ints) => {
                let (left, right) = (self.number(1), self.number(1));
                match self.rng.bool() {
                    true => Known::new(left.expression.le(&right.expression), move |at| left.at(at) <= right.at(at)),
                    false => Known::new(left.expression.ne(&right.expression), move |at| left.at(at) != right.at(at)),
                }
            }
            1..=4 if self.has(Feature::BitVectors) => {
                let (left, right) = (self.word(1), self.word(1));
                match self.rng.bool() {
                    true => Known::new(left.expression.ule(&right.expression), move |at| left.at(at) <= right.at(at)),
                    false => Known::new(left.expression.ne(&right.expression), move |at| left.at(at) != right.at(at)),
                }
            }
            _ => self.flag(),
        };
        if self.rng.u8(..3) == 0 { atom.not() } else { atom }
    }

    fn flag(&mut self) -> Formula {
        Known::variable(self.pick(&Variable::FLAGS))
    }

    fn choice<E: Sorted + Operand<E> + 'static>(&mut self, then: Known<E>, otherwise: Known<E>) -> Known<E> {
        let flag = self.flag();
        let expression = flag.expression.ite_as::<E>(then.expression.clone(), otherwise.expression.clone());
        Known::new(expression, move |point| if flag.holds(point) { then.at(point) } else { otherwise.at(point) })
    }

    /// A counting constraint, by its operator or as a sum, on `operands` and a few flags.
    fn count(&mut self, mut operands: Vec<Formula>) -> Formula {
        operands.extend((0..self.rng.u8(..3)).map(|_| self.flag()));
        let kind = self.rng.u8(..6);
        let heaviest = if kind < 3 { 1 } else { 4 };
        let weights: Vec<i64> = operands.iter().map(|_| self.rng.i64(1..=heaviest)).collect();
        let bound = self.rng.i64(0..=weights.iter().sum());
        let plain = || operands.iter().map(|operand| &operand.expression);
        let weighted = || plain().zip(weights.iter().copied());
        let (expression, compare): (Bool, fn(&i64, &i64) -> bool) = match kind {
            0 => (at_most(bound as usize, plain()), i64::le),
            1 => (at_least(bound as usize, plain()), i64::ge),
            2 => (exactly(bound as usize, plain()), i64::eq),
            3 if self.has(Feature::Ints) => {
                (sum(weighted().map(|(flag, weight)| flag.ite(Int::from(weight), 0))).ne(bound), i64::ne)
            }
            4 => (weighted_at_least(bound, weighted()), i64::ge),
            _ => (weighted_at_most(bound, weighted()), i64::le),
        };
        Known::new(expression, move |point| {
            compare(&operands.iter().zip(&weights).map(|(operand, weight)| operand.at(point) * weight).sum(), &bound)
        })
    }

    pub fn word(&mut self, depth: u8) -> Known<Word> {
        let Some(below) = depth.checked_sub(1) else {
            let constant = self.rng.i64(0..WORDS);
            return match self.rng.u8(..3) {
                0 => Known::new(Word::of(constant), move |_| constant),
                _ => Known::variable(self.pick(&Variable::WORDS)),
            };
        };
        let (left, right) = (self.word(below), self.word(below));
        let (first, second) = (&left.expression, &right.expression);
        match self.rng.u8(..9) {
            0 => Known::new(first + second, move |point| (left.at(point) + right.at(point)) % WORDS),
            1 => Known::new(first * second, move |point| left.at(point) * right.at(point) % WORDS),
            2 => Known::new(first ^ second, move |point| left.at(point) ^ right.at(point)),
            3 => self.choice(left, right),
            4 if self.has(Feature::Lambdas) => {
                let table = self.table();
                Known::new(table.rule().select(first), move |point| table.element(left.at(point), point))
            }
            5..=7 if let Some(table) = self.table.clone() => {
                Known::new(Table::variable().select(first), move |at| table.element(left.at(at), &at.outermost()))
            }
            _ => left,
        }
    }

    pub fn number(&mut self, depth: u8) -> Known<Int> {
        let constant = self.rng.i64(-2..=3);
        let Some(below) = depth.checked_sub(1) else {
            return match self.rng.u8(..4) {
                0 => Known::new(constant.into(), move |_| constant),
                1 if self.has(Feature::Recursion) => Known::new(self.offset_x.call(constant), move |point| {
                    point.outermost().get(Variable::X) + constant.max(0)
                }),
                _ => Known::variable(self.pick(&Variable::NUMBERS)),
            };
        };
        let (left, right) = (self.number(below), self.number(below));
        let (first, second) = (&left.expression, &right.expression);
        match self.rng.u8(..8) {
            0 => Known::new(first + second, move |point| left.at(point) + right.at(point)),
            1 => Known::new(constant * first - second, move |point| constant * left.at(point) - right.at(point)),
            2 => Known::new(first.rem_euclid(3), move |point| left.at(point).rem_euclid(3)),
            3 => self.choice(left, right),
            4 if self.has(Feature::BitVectors) => {
                let word = self.word(0);
                Known::new(word.expression.to_unsigned_int(), move |point| word.at(point))
            }
            _ => left,
        }
    }
}
