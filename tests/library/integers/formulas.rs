//! Random formulas with every operator on integers, and with bounds in every form.

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{Datatype, Op, Result};

/// What a problem may have beside arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Linear,
    Nonlinear,
    /// Reads, calls and fields.
    Tables,
    /// Some ranges of millions.
    Wide,
    /// Some variables have no bounds.
    Unbounded,
    /// Only equations and `distinct`, and sums of conditions.
    Assignments,
}

pub struct Formulas {
    pub rng: Rng,
    family: Family,
    pub variables: Vec<Int>,
    slot: Datatype,
}

impl Formulas {
    pub fn new(family: Family, seed: u64) -> Result<Self> {
        let mut rng = Rng::with_seed(seed);
        let slot = DatatypeDeclaration::new("Slot").constructor("free", []).constructor("taken", [("by", Sort::Int)]);
        Ok(Self { variables: Int::vector("x", rng.usize(3..7)).to_vec(), rng, family, slot: slot.declare()?.of([])? })
    }

    fn constant(&mut self) -> i64 {
        if self.family == Family::Wide && self.rng.u8(..3) == 0 {
            self.rng.i64(-3_000_000..3_000_000)
        } else {
            self.rng.i64(-6..9)
        }
    }

    fn variable(&mut self) -> Int {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    /// Formulas that bound the variable at `position`, perhaps by those before it. Now and then they leave it no value.
    pub fn bounds(&mut self, position: usize) -> Vec<Bool> {
        let x = self.variables[position].clone();
        if self.family == Family::Assignments {
            return vec![x.ge(0), x.lt(if self.rng.u8(..12) == 0 { 4 } else { 3 })];
        }
        let low = self.constant();
        let high =
            low + if self.rng.u8(..40) == 0 { -1 } else { self.constant().abs() * [1, 1, 2, 15][self.rng.usize(..4)] };
        let earlier = self.variables[self.rng.usize(..position.max(1))].clone();
        match self.rng.u8(..if self.family == Family::Unbounded { 18 } else { 10 }) {
            0 => vec![x.gt(low - 1), Int::from(high + 1).gt(&x)],
            1 => vec![!(x.lt(low) | x.gt(high))],
            2 => vec![or((0..self.rng.u8(1..5)).map(|_| x.eq(self.constant())))],
            3 => vec![x.eq(low) | x.between(high, high + 2)],
            4 => vec![x.eq(Bool::var("p0").ite_as::<Int>(low, high))],
            5 if position > 0 => vec![x.gt(&earlier - 3), (&x - &earlier).le(self.rng.i64(0..5))],
            6 if position > 0 => vec![x.eq(2 * &earlier + self.constant())],
            7 => vec![(&x - low).abs().le(high - low)],
            10..12 => vec![x.ge(low)],
            12 => vec![x.le(high)],
            13.. => Vec::new(),
            _ => vec![x.ge(low), x.le(high)],
        }
    }

    /// Formulas that give bounds to the cells of the tables, or values.
    pub fn tables(&mut self) -> Vec<Bool> {
        let mut formulas = Vec::new();
        if self.family == Family::Tables {
            for index in -6..self.rng.i64(-6..24) {
                formulas.push(Func::<Int, Int>::new("f").call(index).between(-3, self.rng.i64(-3..6)));
                formulas.push(Array::<Int, Int>::var("a").select(index).eq(self.constant()));
            }
            if self.rng.bool() {
                let stores = (0..self.rng.u8(..6)).map(|_| (self.constant(), self.constant()));
                let filled =
                    stores.fold(Array::<Int, Int>::constant(1), |array, (index, element)| array.store(index, element));
                formulas.push(Array::<Int, Int>::var("b").eq(filled));
            }
        }
        formulas
    }

    fn array(&mut self, depth: u8) -> Array<Int, Int> {
        match self.rng.u8(..if depth == 0 { 3 } else { 8 }) {
            0 | 1 => Array::var("a"),
            2 => Array::var("b"),
            3 => self.formula(depth - 1).ite(self.array(depth - 1), self.array(depth - 1)),
            4 => Array::<Int, Array<Int, Int>>::var("grid").select(self.integer(0)),
            _ => self.array(depth - 1).store(self.integer(0), self.integer(depth - 1)),
        }
    }

    fn slot(&mut self, depth: u8) -> Term {
        let taken = self.slot.constructor("taken").unwrap();
        if self.rng.bool() {
            Term::var("slot", self.slot.sort())
        } else {
            taken.apply([self.integer(depth).into()]).unwrap()
        }
    }

    fn integers(&mut self, count: usize, depth: u8) -> Vec<Int> {
        (0..count).map(|_| self.integer(depth)).collect()
    }

    fn integer(&mut self, depth: u8) -> Int {
        if depth == 0 || self.rng.u8(..5) == 0 {
            return if self.rng.u8(..4) == 0 { self.constant().into() } else { self.variable() };
        }
        let [left, right] = [(); 2].map(|()| self.integer(depth - 1));
        let count = self.rng.usize(3..7);
        match (self.rng.u8(..20), self.family) {
            (14 | 15, Family::Nonlinear) => left * right,
            (16, Family::Nonlinear) => left.div_euclid(right),
            (17, Family::Nonlinear) => left.rem_euclid(right),
            (18, Family::Nonlinear) => self.variable().pow(self.rng.u32(2..4)),
            (0 | 14 | 15, Family::Tables) => self.array(depth - 1).select(left),
            (1 | 16 | 17, Family::Tables) => Func::<Int, Int>::new("f").call(left),
            (18, Family::Tables) => Func::<(Int, Bool), Int>::new("g").call((left, self.formula(0))),
            (19, Family::Tables) => {
                Int::from_term(self.slot.field("by").unwrap().select(&self.slot(depth - 1)).unwrap()).unwrap()
            }
            (2, _) => left - right,
            (3, _) => -left,
            (4 | 5, _) => left * self.rng.i64(-4..5),
            (6, _) => left.div_euclid([-3, -1, 2, 3, 5][self.rng.usize(..5)]),
            (7, _) => left.rem_euclid([-3, 1, 2, 3, 7][self.rng.usize(..5)]),
            (8, _) => left.abs(),
            (9, _) => self.formula(depth - 1).ite(left, right),
            (10, _) if self.rng.bool() => left.min(right),
            (10, _) => left.max(right),
            (11, _) => choose(&left, &self.integers(count, 0)),
            (12, _) => sum(self.integers(count, 0).iter().map(|summand| summand * self.rng.i64(-2..4))),
            (13, _) if self.rng.u8(..3) == 0 => (left.to_bits(3) ^ DynBitVec::var("word", 3)).to_signed_int(),
            (13, _) => sum((0..count).map(|_| self.formula(0).ite_as::<Int>(self.constant(), 0))),
            _ => left + right,
        }
    }

    pub fn formula(&mut self, depth: u8) -> Bool {
        if self.family == Family::Assignments {
            return self.assignment();
        }
        let below = depth.saturating_sub(1);
        let count = self.rng.usize(3..6);
        match (self.rng.u8(..if depth == 0 { 8 } else { 20 }), self.family) {
            (7, _) => Bool::var(format!("p{}", self.rng.u8(..3))),
            (8 | 9, _) => self.formula(below) | self.formula(below),
            (10, _) => self.formula(below) & self.formula(below),
            (11, _) => !self.formula(below),
            (12, _) => self.formula(below).implies(self.formula(below)),
            (13, _) => self.formula(below) ^ self.formula(below),
            (14, _) => self.formula(below).ite(self.formula(below), self.formula(below)),
            (15, _) => [at_most, at_least, exactly][self.rng.usize(..3)](
                2,
                (0..count).map(|_| self.formula(0)).collect::<Vec<_>>(),
            ),
            (16, _) => distinct(self.integers(count, below)),
            (17, Family::Tables) => self.array(below).eq(self.array(below)),
            (18, Family::Tables) => Func::<Int, Bool>::new("q").call(self.integer(below)),
            (19, Family::Tables) => self.slot(below).equals(self.slot(below)),
            (18, Family::Linear) => {
                let columns = self.integers(2, 0);
                table(&columns, (0..12).map(|_| [self.constant(), self.constant()]).collect::<Vec<_>>())
            }
            (19, Family::Linear) => {
                let total = self.variable() - self.variable() * 2 - self.integer(below);
                total.between(self.constant() - 2, 4) & (total + self.variable()).ne(self.constant())
            }
            (17, _) => self.integer(below).is_divisible_by(self.rng.u32(1..5)),
            _ => {
                let op = [Op::Lt, Op::Le, Op::Eq, Op::Distinct, Op::Ge, Op::Gt][self.rng.usize(..6)].clone();
                Bool::from_term(Term::apply(op, self.integers(2, depth).into_iter().map(Term::from)).unwrap()).unwrap()
            }
        }
    }

    /// Most leave the values interchangeable, and some limit what each value may hold.
    fn assignment(&mut self) -> Bool {
        let [x, y, z] = [(); 3].map(|()| self.variable());
        match self.rng.u8(..16) {
            0 => x.eq(self.rng.i64(0..4)) ^ Bool::var("p0"),
            1 => x.le(self.rng.i64(0..4)),
            2 | 3 => x.eq(&y) | x.eq(z),
            4 | 5 => {
                let weights: Vec<i64> = self.variables.iter().map(|_| self.rng.i64(1..6)).collect();
                let extra = if self.rng.bool() { x } else { Int::from(Bool::var("p1")) * self.rng.i64(-3..4) };
                and((0..self.rng.i64(2..5)).map(|bin| {
                    let loads =
                        self.variables.iter().zip(&weights).map(|(own, weight)| own.eq(bin).ite_as::<Int>(weight, 0));
                    let capacity = &extra + self.rng.i64(2..8);
                    if self.rng.u8(..6) == 0 { sum(loads).eq(capacity) } else { sum(loads).lt(capacity) }
                }))
            }
            _ => {
                let mut some = self.variables.clone();
                self.rng.shuffle(&mut some);
                distinct(&some[..self.rng.usize(2..4)])
            }
        }
    }
}
