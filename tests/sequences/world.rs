//! The few variables of all problems, and every assignment to them.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use satisfiability::prelude::*;
use satisfiability::{BitVecValue, Result, Value};

pub const WIDTH: u32 = 2;
pub type Word = BitVec<WIDTH>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    P,
    Q,
    R,
    A,
    B,
    X,
    Y,
}

impl Variable {
    pub const FLAGS: [Self; 3] = [Self::P, Self::Q, Self::R];
    pub const WORDS: [Self; 2] = [Self::A, Self::B];
    pub const NUMBERS: [Self; 2] = [Self::X, Self::Y];
    pub const ALL: [Self; 7] = [Self::P, Self::Q, Self::R, Self::A, Self::B, Self::X, Self::Y];

    pub fn term(self) -> Term {
        let name = format!("{self:?}").to_lowercase();
        match self {
            Self::P | Self::Q | Self::R => Bool::var(&name).into(),
            Self::A | Self::B => Word::var(&name).into(),
            Self::X | Self::Y => Int::var(&name).into(),
        }
    }

    /// A truth is 0 or 1.
    pub fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::P | Self::Q | Self::R | Self::Y => 0..=1,
            Self::A | Self::B => 0..=(1 << WIDTH) - 1,
            Self::X => -2..=2,
        }
    }

    /// The formula that it is in its range.
    pub fn bounds(self) -> Bool {
        let Ok(number) = Int::from_term(self.term()) else { return true.into() };
        number.between(*self.range().start(), *self.range().end())
    }

    fn value(self, number: i64) -> Result<Value> {
        Ok(match self {
            Self::P | Self::Q | Self::R => (number != 0).into(),
            Self::A | Self::B => BitVecValue::new(number, WIDTH)?.into(),
            Self::X | Self::Y => number.into(),
        })
    }
}

/// A value for each variable, at some place in a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    values: [i64; 7],
    /// Those outside all quantifiers, which are the ones that a definition sees.
    outermost: [i64; 7],
}

impl Point {
    fn new(values: [i64; 7]) -> Self {
        Self { values, outermost: values }
    }

    pub fn of(model: &Model) -> Result<Self> {
        let mut values = [0; 7];
        for variable in Variable::ALL {
            values[variable as usize] = number_of(model.eval(&variable.term())?)?;
        }
        Ok(Self::new(values))
    }

    pub fn model(&self) -> Result<Model> {
        let mut model = Model::new();
        for variable in Variable::ALL {
            model.set(variable.term(), variable.value(self.get(variable))?)?;
        }
        Ok(model)
    }

    pub fn get(&self, variable: Variable) -> i64 {
        self.values[variable as usize]
    }

    /// The point under a quantifier that binds `variable`.
    pub fn binding(mut self, variable: Variable, value: i64) -> Self {
        self.values[variable as usize] = value;
        self
    }

    pub fn outermost(&self) -> Self {
        Self::new(self.outermost)
    }

    pub fn is_in_range(&self) -> bool {
        Variable::ALL.iter().all(|&variable| variable.range().contains(&self.get(variable)))
    }
}

pub static POINTS: LazyLock<Vec<Point>> = LazyLock::new(|| {
    let mut points = vec![Point::new([0; 7])];
    for variable in Variable::ALL {
        let extended =
            |point: Point| variable.range().map(move |value| Point::new(point.binding(variable, value).values));
        points = points.into_iter().flat_map(extended).collect();
    }
    points
});

/// A truth, a word or an integer as a number.
pub fn number_of(value: Value) -> Result<i64> {
    match value {
        Value::Bool(truth) => Ok(truth.into()),
        Value::BitVec(word) => Ok(i64::try_from(word.unsigned()).expect("words are narrow")),
        other => i64::try_from(other),
    }
}
