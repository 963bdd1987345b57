//! The hard problems as plain data, made from a seed, and the checks of their answers.

use std::ops::RangeInclusive;

use fastrand::Rng;

/// Bounds on how many Booleans hold, or on their total weight.
#[derive(Default)]
pub struct Counting {
    pub variables: usize,
    pub constraints: Vec<Constraint>,
}

pub struct Constraint {
    pub relation: Relation,
    pub bound: i32,
    /// Variables with their weights.
    pub summands: Vec<(usize, i32)>,
}

#[derive(Clone, Copy)]
pub enum Relation {
    AtMost,
    AtLeast,
    Exactly,
}
use Relation::*;

impl Constraint {
    pub fn is_weighted(&self) -> bool {
        self.summands.iter().any(|&(_, weight)| weight != 1)
    }
}

impl Counting {
    /// The problem of the workload called `name`, if that is one of counting.
    pub fn named(name: &str, seed: u64) -> Option<Self> {
        let mut rng = Rng::with_seed(seed);
        let mut problem = match name {
            "roster" => Self::roster(&mut rng),
            "queens" => Self::queens(),
            "pigeons" => Self::pigeons(),
            "knapsack" => Self::knapsack(&mut rng),
            _ => return None,
        };
        // Where the problem is fixed, the order is what a seed changes.
        rng.shuffle(&mut problem.constraints);
        Some(problem)
    }

    fn over(variables: usize) -> Self {
        Self { variables, constraints: Vec::new() }
    }

    fn require(&mut self, relation: Relation, bound: i32, variables: impl IntoIterator<Item = usize>) {
        let summands = variables.into_iter().map(|variable| (variable, 1)).collect();
        self.constraints.push(Constraint { relation, bound, summands });
    }

    fn roster(rng: &mut Rng) -> Self {
        const PEOPLE: usize = 24;
        const DAYS: usize = 28;
        const SHIFTS: usize = 3;
        let shifts_of = |person: usize, day: usize, days: usize| {
            (person * DAYS + day) * SHIFTS..(person * DAYS + day + days) * SHIFTS
        };
        let mut problem = Self::over(PEOPLE * DAYS * SHIFTS);
        for shift in 0..DAYS * SHIFTS {
            problem.require(Exactly, 5, (0..PEOPLE).map(|person| person * DAYS * SHIFTS + shift));
        }
        for person in 0..PEOPLE {
            for day in 0..DAYS {
                problem.require(AtMost, 1, shifts_of(person, day, 1));
            }
            for first_day in 0..=DAYS - 7 {
                problem.require(AtMost, 5, shifts_of(person, first_day, 7));
            }
            problem.require(AtLeast, 16, shifts_of(person, 0, DAYS));
            problem.require(AtMost, 19, shifts_of(person, 0, DAYS));
            for _ in 0..3 {
                problem.require(AtMost, 0, shifts_of(person, rng.usize(..DAYS), 1));
            }
        }
        problem
    }

    fn queens() -> Self {
        const SIDE: usize = 40;
        let squares_where = |is_on_line: &dyn Fn(usize, usize) -> bool| {
            (0..SIDE * SIDE).filter(|square| is_on_line(square / SIDE, square % SIDE)).collect::<Vec<_>>()
        };
        let mut problem = Self::over(SIDE * SIDE);
        for line in 0..SIDE {
            problem.require(Exactly, 1, squares_where(&|row, _| row == line));
            problem.require(Exactly, 1, squares_where(&|_, column| column == line));
        }
        for line in 0..2 * SIDE - 1 {
            problem.require(AtMost, 1, squares_where(&|row, column| row + column == line));
            problem.require(AtMost, 1, squares_where(&|row, column| row + SIDE - 1 - column == line));
        }
        problem
    }

    fn pigeons() -> Self {
        const HOLES: usize = 10;
        let mut problem = Self::over((HOLES + 1) * HOLES);
        for pigeon in 0..=HOLES {
            problem.require(AtLeast, 1, pigeon * HOLES..(pigeon + 1) * HOLES);
        }
        for hole in 0..HOLES {
            problem.require(AtMost, 1, (0..=HOLES).map(|pigeon| pigeon * HOLES + hole));
        }
        problem
    }

    /// Two limits to keep and two quotas to meet, all a little beyond half of the items.
    fn knapsack(rng: &mut Rng) -> Self {
        const ITEMS: usize = 40;
        let mut problem = Self::over(ITEMS);
        for (relation, percent) in [(AtMost, 38), (AtMost, 38), (AtLeast, 62), (AtLeast, 62)] {
            let summands: Vec<(usize, i32)> = (0..ITEMS).map(|item| (item, rng.i32(1..=100))).collect();
            let total: i32 = summands.iter().map(|(_, weight)| weight).sum();
            problem.constraints.push(Constraint { relation, bound: total * percent / 100, summands });
        }
        problem
    }

    pub fn is_solved_by(&self, values: &[bool]) -> bool {
        self.constraints.iter().all(|constraint| {
            let chosen = constraint.summands.iter().filter(|(variable, _)| values[*variable]);
            let total: i32 = chosen.map(|(_, weight)| weight).sum();
            match constraint.relation {
                AtMost => total <= constraint.bound,
                AtLeast => total >= constraint.bound,
                Exactly => total == constraint.bound,
            }
        })
    }
}

/// The order in which the plain count adds up the 32 bits: byte by byte.
pub fn bit_order(seed: u64) -> Vec<u32> {
    let mut bytes = [0, 1, 2, 3];
    Rng::with_seed(seed).shuffle(&mut bytes);
    bytes.into_iter().flat_map(|byte| 8 * byte..8 * byte + 8).collect()
}

pub const WORDS: usize = 8;

/// A test of whether a mix of two words is below a third.
pub struct Branch {
    pub mix: Mix,
    pub words: [usize; 3],
    /// The way that one run of the program went, so that the whole path can be taken.
    pub is_taken: bool,
}

#[derive(Clone, Copy)]
pub enum Mix {
    Sum,
    XorShifted(u32),
    MaskedDifference(u32),
    ScaledSum(u32),
}

pub fn branches(seed: u64) -> Vec<Branch> {
    let mut rng = Rng::with_seed(seed);
    let input: Vec<u32> = (0..WORDS).map(|_| rng.u32(..)).collect();
    let mut order: Vec<usize> = (0..WORDS).collect();
    let mut branches = Vec::new();
    for _ in 0..70 {
        rng.shuffle(&mut order);
        let words = [order[0], order[1], order[2]];
        let [first, second, third] = words.map(|word| input[word]);
        let mixes = [
            Mix::Sum,
            Mix::XorShifted(rng.u32(1..16)),
            Mix::MaskedDifference(rng.u32(..)),
            Mix::ScaledSum(rng.u32(..64) | 1),
        ];
        let mix = mixes[rng.usize(..mixes.len())];
        let mixed = match mix {
            Mix::Sum => first.wrapping_add(second),
            Mix::XorShifted(by) => first ^ (second >> by),
            Mix::MaskedDifference(mask) => (first & mask).wrapping_sub(second),
            Mix::ScaledSum(factor) => first.wrapping_mul(factor).wrapping_add(second),
        };
        branches.push(Branch { mix, words, is_taken: mixed < third });
    }
    branches
}

pub const STEPS: usize = 150;

/// The last value of a counter that wraps around.
pub fn counter_top(seed: u64) -> u64 {
    Rng::with_seed(seed).u64(90..110)
}

pub const QUEENS: i64 = 9;

/// Each pair of rows.
pub fn queen_pairs(seed: u64) -> Vec<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> =
        (0..QUEENS as usize).flat_map(|row| (0..row).map(move |above| (above, row))).collect();
    Rng::with_seed(seed).shuffle(&mut pairs);
    pairs
}

pub struct Graph {
    pub weights: Vec<u64>,
    pub edges: Vec<(usize, usize)>,
}

pub fn graph(seed: u64) -> Graph {
    const NODES: usize = 120;
    let mut rng = Rng::with_seed(seed);
    let weights = (0..NODES).map(|_| rng.u64(1..=20)).collect();
    let mut edge = || {
        let from = rng.usize(..NODES);
        (from, (from + rng.usize(1..NODES)) % NODES)
    };
    Graph { weights, edges: (0..2 * NODES).map(|_| edge()).collect() }
}

/// Maximise `gains` over unknowns of at least 0.
pub struct Program {
    pub gains: Vec<i64>,
    /// The factors of each row, and its right side.
    pub rows: Vec<(Vec<i64>, i64)>,
}

fn numbers(rng: &mut Rng, count: usize, range: RangeInclusive<i64>) -> Vec<i64> {
    (0..count).map(|_| rng.i64(range.clone())).collect()
}

/// Its rows are upper bounds.
pub fn linear_program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let rows = (0..30).map(|_| (numbers(&mut rng, 25, 1..=20), rng.i64(100..=1000))).collect();
    Program { gains: numbers(&mut rng, 25, 1..=20), rows }
}

pub const LARGEST_UNKNOWN: i64 = 200;

/// Their rows are equations.
pub fn integer_programs(seed: u64) -> Vec<Program> {
    let mut rng = Rng::with_seed(seed);
    let mut programs = Vec::new();
    for _ in 0..100 {
        let solution = numbers(&mut rng, 12, 0..=20);
        let mut rows = Vec::new();
        for _ in 0..9 {
            let factors = numbers(&mut rng, 12, 0..=1);
            let total = factors.iter().zip(&solution).map(|(factor, value)| factor * value).sum();
            rows.push((factors, total));
        }
        programs.push(Program { gains: vec![-1; 12], rows });
    }
    programs
}

pub struct Task {
    pub job: usize,
    pub machine: usize,
    pub length: i64,
}

/// Those of one job are in their order.
pub fn tasks(seed: u64) -> Vec<Task> {
    const SIZE: usize = 9;
    let mut rng = Rng::with_seed(seed);
    let mut tasks = Vec::new();
    for job in 0..SIZE {
        let mut machines: Vec<usize> = (0..SIZE).collect();
        rng.shuffle(&mut machines);
        tasks.extend(machines.into_iter().map(|machine| Task { job, machine, length: rng.i64(1..=20) }));
    }
    tasks
}
