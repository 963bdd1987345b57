//! The values of an objective as costs: fractions, of which the least is the best.
//!
//! A float's cost is its place among the floats of its format, counted from zero.

use std::ops::RangeInclusive;

use num_traits::{One, Signed};

use super::{Direction, Dominance, Objective, Signedness};
use crate::model::stand_ins::is_root;
use crate::{BigInt, BigRational, BitVecValue, Bool, Expr, FloatFormat, FloatValue, Model, RealValue, Sort};
use crate::{Term, Value};

/// An irrational cost is rounded up by at most two to the minus this power, or a quarter of the tolerance.
const ROUNDING_BITS: u32 = 80;

impl Objective {
    /// `number` as a cost, and a cost as the number that it stands for.
    pub(in crate::search) fn oriented(&self, number: BigRational) -> BigRational {
        match self.direction {
            Direction::Least => number,
            Direction::Greatest => -number,
        }
    }

    /// The costs of a sort that has finitely many.
    pub(in crate::search) fn range(&self) -> Option<RangeInclusive<BigRational>> {
        let (lowest, highest) = match (self.goal.sort(), self.signedness) {
            (Sort::Float(format), _) => {
                let infinity = place_of_infinity(*format);
                return Some(BigRational::from(-&infinity)..=BigRational::from(infinity + 1));
            }
            (Sort::BitVec(width), Signedness::Unsigned) => (BigInt::ZERO, (BigInt::one() << width) - 1),
            (Sort::BitVec(width), Signedness::Signed) => {
                let half = BigInt::one() << (width - 1);
                (-&half, half - 1)
            }
            _ => return None,
        };
        Some(match self.direction {
            Direction::Least => BigRational::from(lowest)..=BigRational::from(highest),
            Direction::Greatest => -BigRational::from(highest)..=-BigRational::from(lowest),
        })
    }

    /// Its value in `model`, if that is known exactly. A bit-vector gives the integer that it stands for.
    pub(crate) fn value_in(&self, model: &Model) -> Option<Value> {
        match (model.eval(&self.goal).ok()?, self.signedness) {
            (Value::BitVec(bits), Signedness::Unsigned) => Some(BigInt::from(bits.unsigned().clone()).into()),
            (Value::BitVec(bits), Signedness::Signed) => Some(bits.signed().into()),
            (Value::Real(real), _) if !real.is_exact() => None,
            (value, _) => Some(value),
        }
    }

    /// The cost of one of its values, or a little more for an irrational one.
    pub(in crate::search) fn cost_of(&self, value: &Value) -> Option<BigRational> {
        match value {
            Value::Int(integer) => Some(self.oriented(integer.clone().into())),
            Value::Real(real) => {
                let finest = BigRational::new(BigInt::one(), BigInt::one() << ROUNDING_BITS);
                let width = self.tolerance.as_ref().map_or(finest, |tolerance| tolerance / BigInt::from(4));
                let (low, high) = real.bounds(&width)?;
                Some(self.oriented(low).max(self.oriented(high)))
            }
            Value::Float(float) if float.is_nan() => Some(self.range()?.into_inner().1),
            Value::Float(float) => {
                let distance = BigRational::from(BigInt::from(float.magnitude_bits()));
                Some(self.oriented(if float.is_negative() { -distance } else { distance }))
            }
            _ => None,
        }
    }

    /// The value that has `cost`, which is whole unless the goal is a real.
    pub(in crate::search) fn value_of(&self, cost: &BigRational) -> Value {
        let number = self.oriented(cost.clone());
        match *self.goal.sort() {
            Sort::Real => RealValue::from(number).into(),
            Sort::Float(format) => {
                let distance = number.numer().magnitude().clone();
                FloatValue::decode(format, distance).with_sign(number.is_negative()).into()
            }
            _ => number.to_integer().into(),
        }
    }

    pub(in crate::search) fn costs_at_most(&self, cost: &BigRational) -> Bool {
        self.beside(Dominance::NoWorse, &self.value_of(cost))
    }

    /// The formula that it has this `dominance` beside one of its values.
    pub(crate) fn beside(&self, dominance: Dominance, value: &Value) -> Bool {
        match (value, self.goal.sort()) {
            (Value::Int(integer), Sort::BitVec(width)) => {
                self.compared(dominance, BitVecValue::wrap_signed(integer, *width).into())
            }
            (Value::Float(float), Sort::Float(format)) if float.is_nan() => match dominance {
                Dominance::NoWorse => true.into(),
                Dominance::Better => self.costs_at_most(&place_of_infinity(*format).into()),
            },
            (Value::Real(real), _) if real.as_rational().is_none() => {
                // No solver takes an irrational constant.
                let stand_in = Term::helper(Sort::Real);
                let is_value = is_root(&stand_in, real).unwrap_or_else(|| false.into());
                Bool::wrap(is_value) & self.compared(dominance, stand_in)
            }
            _ => self.compared(dominance, value.clone().into()),
        }
    }

    /// The formula that it beats one of its values, by its tolerance if it has one.
    pub(in crate::search) fn improves_on(&self, value: &Value) -> Bool {
        match (&self.tolerance, self.cost_of(value)) {
            (Some(tolerance), Some(cost)) => self.costs_at_most(&(cost - tolerance)),
            _ => self.beside(Dominance::Better, value),
        }
    }
}

fn place_of_infinity(format: FloatFormat) -> BigInt {
    FloatValue::infinity(format, false).magnitude_bits().into()
}
