//! What to optimise.

mod cost;
mod quantity;

use num_traits::Signed;
pub use quantity::Quantity;

use crate::{BigRational, Bits, Bool, Error, Expr, Numeric, Op, Operand, Real, Result, Sort, Term, Width};

/// A quantity to minimise or maximise with [`SolverExt::optimize`](crate::SolverExt::optimize).
#[derive(Clone, Debug)]
#[must_use]
pub struct Objective {
    /// An integer, a real, a bit-vector or a float.
    pub(crate) goal: Term,
    pub(crate) direction: Direction,
    signedness: Signedness,
    /// How close to the optimum is close enough, if that need not be exact.
    pub(super) tolerance: Option<BigRational>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Least,
    Greatest,
}

/// How a bit-vector is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Signedness {
    Unsigned,
    Signed,
}

impl Objective {
    /// A bit-vector counts as unsigned, and a term of a sort with no order gives an invalid objective.
    pub(crate) fn new(goal: impl Into<Term>, direction: Direction) -> Self {
        let command = if direction == Direction::Least { "minimize" } else { "maximize" };
        let goal = goal.into().checked().and_then(|goal| goal.sort().require_order(command).map(|()| goal));
        let goal = Term::or_invalid(goal);
        Self { goal, direction, signedness: Signedness::Unsigned, tolerance: None }
    }

    /// The least value of an integer, a real or a float. NaN is worse than any other float.
    ///
    /// For a real under non-linear constraints, prefer [`Objective::minimize_real`].
    pub fn minimize(value: impl Quantity) -> Self {
        Self::new(value.into_goal(), Direction::Least)
    }

    /// The greatest value of an integer, a real or a float. NaN is worse than any other float.
    ///
    /// For a real under non-linear constraints, prefer [`Objective::maximize_real`].
    pub fn maximize(value: impl Quantity) -> Self {
        Self::new(value.into_goal(), Direction::Greatest)
    }

    /// The least unsigned value of a bit-vector.
    pub fn minimize_unsigned(value: &Bits<impl Width>) -> Self {
        Self::new(value.clone(), Direction::Least)
    }

    /// The greatest unsigned value of a bit-vector.
    pub fn maximize_unsigned(value: &Bits<impl Width>) -> Self {
        Self::new(value.clone(), Direction::Greatest)
    }

    /// The least signed value of a bit-vector.
    pub fn minimize_signed(value: &Bits<impl Width>) -> Self {
        Self { signedness: Signedness::Signed, ..Self::minimize_unsigned(value) }
    }

    /// The greatest signed value of a bit-vector.
    pub fn maximize_signed(value: &Bits<impl Width>) -> Self {
        Self { signedness: Signedness::Signed, ..Self::maximize_unsigned(value) }
    }

    /// A value of a real that no model undercuts by more than `tolerance`, a positive constant.
    pub fn minimize_real(value: impl Operand<Real>, tolerance: impl Operand<Real>) -> Self {
        Self::new(value.into_term(&Sort::Real), Direction::Least).within(tolerance)
    }

    /// A value of a real that no model exceeds by more than `tolerance`, a positive constant.
    pub fn maximize_real(value: impl Operand<Real>, tolerance: impl Operand<Real>) -> Self {
        Self::new(value.into_term(&Sort::Real), Direction::Greatest).within(tolerance)
    }

    fn within(self, tolerance: impl Operand<Real>) -> Self {
        match tolerance.into_term(&Sort::Real).as_rational().filter(Signed::is_positive) {
            Some(tolerance) => Self { tolerance: Some(tolerance), ..self },
            None => {
                Self { goal: Term::invalid(Error::Invalid("a tolerance must be a positive constant".into())), ..self }
            }
        }
    }

    /// The least total weight of the `constraints` that do not hold.
    pub fn soft(constraints: impl IntoIterator<Item = (impl Operand<Bool>, u64)>) -> Self {
        Self::soft_weighted(constraints)
    }

    /// [`Objective::soft`] with any numbers as weights, such as `-2`, `0.5` or a [`BigRational`]. A
    /// constraint with a negative weight had better not hold.
    pub fn soft_weighted<W: Numeric>(constraints: impl IntoIterator<Item = (impl Operand<Bool>, W)>) -> Self {
        let nothing: Term = W::Sum::from(0).into();
        let mut penalties = vec![nothing.clone()];
        for (formula, weight) in constraints {
            let holds = formula.into_term(&Sort::Bool);
            penalties.push(Term::build(Op::Ite, [holds, nothing.clone(), weight.into_number()]));
        }
        Self::new(Term::build(Op::Add, penalties), Direction::Least)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.goal.validate()
    }

    /// The formula that the goal has this `dominance` over `other`, a term of its sort.
    pub(super) fn compared(&self, dominance: Dominance, other: Term) -> Bool {
        let (strict, weak) = match (self.goal.sort(), self.signedness) {
            (Sort::BitVec(_), Signedness::Unsigned) => (Op::BvUlt, Op::BvUle),
            (Sort::BitVec(_), Signedness::Signed) => (Op::BvSlt, Op::BvSle),
            (Sort::Float(_), _) => (Op::FpLt, Op::FpLe),
            _ => (Op::Lt, Op::Le),
        };
        let op = if dominance == Dominance::Better { strict } else { weak };
        Bool::wrap(match self.direction {
            Direction::Least => Term::binary(op, self.goal.clone(), other),
            Direction::Greatest => Term::binary(op, other, self.goal.clone()),
        })
    }
}

/// How an objective is to compare with a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dominance {
    Better,
    NoWorse,
}
