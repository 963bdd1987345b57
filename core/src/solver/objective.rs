//! What to optimise. Every objective is held as a cost to make small.

use num_traits::{One, Signed};

use crate::{
    BigInt, BigRational, BitVecValue, Bits, Bool, DynBitVec, Error, Expr, Int, Model, Operand, Real, RealValue, Result,
    Sort, Term, Value, Width, sum,
};

/// A quantity to minimise or maximise with [`SolverExt::optimize`](crate::SolverExt::optimize).
#[derive(Clone, Debug)]
#[must_use]
pub struct Objective {
    /// An Int, a Real or an unsigned bit-vector.
    cost: Term,
    /// How close to the least cost is close enough: 1 for whole numbers.
    pub(super) unit: BigRational,
    /// A cost that is known to be out of reach.
    pub(super) floor: Option<BigRational>,
    /// The soft constraints that the cost is made of, if it is.
    pub(super) wishes: Vec<(Bool, u64)>,
}

impl Objective {
    fn whole(cost: impl Into<Term>, is_natural: bool) -> Self {
        let floor = is_natural.then(|| -BigRational::one());
        Self { cost: cost.into(), unit: BigRational::one(), floor, wishes: Vec::new() }
    }

    /// The least value of an integer.
    pub fn minimize(value: impl Operand<Int>) -> Self {
        Self::whole(value.into_term(&Sort::Int), false)
    }

    /// The greatest value of an integer.
    pub fn maximize(value: impl Operand<Int>) -> Self {
        Self::minimize(-Int::wrap(value.into_term(&Sort::Int)))
    }

    /// The least unsigned value of a bit-vector.
    pub fn minimize_unsigned(value: &Bits<impl Width>) -> Self {
        Self::whole(value.clone(), true)
    }

    /// The greatest unsigned value of a bit-vector.
    pub fn maximize_unsigned(value: &Bits<impl Width>) -> Self {
        Self::minimize_unsigned(&!value)
    }

    /// The least signed value of a bit-vector.
    pub fn minimize_signed(value: &Bits<impl Width>) -> Self {
        Self::minimize_unsigned(&(value ^ (BigInt::one() << value.width().saturating_sub(1))))
    }

    /// The greatest signed value of a bit-vector.
    pub fn maximize_signed(value: &Bits<impl Width>) -> Self {
        Self::minimize_signed(&!value)
    }

    /// A value of a real that no model undercuts by more than `tolerance`, a positive constant.
    pub fn minimize_real(value: impl Operand<Real>, tolerance: impl Operand<Real>) -> Self {
        let tolerance = tolerance.into_term(&Sort::Real).to_value().and_then(|value| BigRational::try_from(value).ok());
        match tolerance.filter(Signed::is_positive) {
            Some(unit) => Self { cost: value.into_term(&Sort::Real), unit, floor: None, wishes: Vec::new() },
            None => Self::whole(Term::invalid(Error::Invalid("a tolerance must be a positive constant".into())), false),
        }
    }

    /// A value of a real that no model exceeds by more than `tolerance`, a positive constant.
    pub fn maximize_real(value: impl Operand<Real>, tolerance: impl Operand<Real>) -> Self {
        Self::minimize_real(-Real::wrap(value.into_term(&Sort::Real)), tolerance)
    }

    /// The least total weight of the `constraints` that do not hold.
    pub fn soft(constraints: impl IntoIterator<Item = (impl Operand<Bool>, u64)>) -> Self {
        let wishes: Vec<(Bool, u64)> = constraints
            .into_iter()
            .map(|(formula, weight)| (Bool::wrap(formula.into_term(&Sort::Bool)), weight))
            .collect();
        let cost = sum(wishes.iter().map(|(formula, weight)| formula.ite(0, weight)));
        Self { wishes, ..Self::whole(cost, true) }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.cost.validate()
    }

    /// A cost that `model` has or beats, and that is close to its own.
    pub(super) fn cost_in(&self, model: &Model) -> Result<BigRational> {
        match model.eval(&self.cost)? {
            Value::BitVec(bits) => Ok(BigInt::from(bits.unsigned().clone()).into()),
            Value::Real(real) if real.as_rational().is_none() => {
                Ok(real.bounds(&(&self.unit / BigInt::from(4))).ok_or(crate::Undecided::Inexact)?.1)
            }
            number => number.try_into(),
        }
    }

    /// The nearest cost at or below `bound` that the objective's sort has.
    pub(super) fn round_down(&self, bound: BigRational) -> BigRational {
        if *self.cost.sort() == Sort::Real { bound } else { bound.floor() }
    }

    /// `bound`, or the greatest cost that the objective's sort has if that is less.
    pub(super) fn clamp(&self, bound: BigRational) -> BigRational {
        self.cost.sort().width().into_iter().map(|width| ((BigInt::one() << width) - 1_u8).into()).fold(bound, Ord::min)
    }

    pub(super) fn at_most(&self, bound: &BigRational) -> Bool {
        match *self.cost.sort() {
            Sort::BitVec(width) => {
                DynBitVec::wrap(self.cost.clone()).ule(BitVecValue::wrap_signed(bound.numer(), width))
            }
            Sort::Int => Int::wrap(self.cost.clone()).le(bound.numer()),
            _ => Real::wrap(self.cost.clone()).le(Real::from(RealValue::from(bound.clone()))),
        }
    }
}
