//! Proves that a cost has no bound under polynomial constraints, by following a straight line.
//!
//! Far enough along a line, each polynomial keeps the sign of its leading coefficient. So each
//! formula has one value from some point on, and that can be computed.

use std::cmp::Ordering;

use num_traits::{Signed, Zero};

use crate::collections::HashMap;
use crate::value::without_leading_zeros;
use crate::{BigInt, BigRational, Bool, Expr, Model, Objective, Op, Term, View};

const HIGHEST_DEGREE: usize = 64;

/// A variable that has changed by less than two to this power is taken to have bounds.
const BOUNDED_BITS: u64 = 16;

/// Whether `premises` hold ever after, and the cost falls, on the line from `earlier` through `later`.
pub(super) fn leads_down_forever(objective: &Objective, premises: &[Bool], earlier: &Model, later: &Model) -> bool {
    let mut changes: HashMap<Term, BigRational> = HashMap::default();
    for variable in later.variables() {
        if let (Ok(from), Ok(to)) = (earlier.eval_as::<BigRational>(variable), later.eval_as::<BigRational>(variable)) {
            changes.insert(variable.clone(), to - from);
        }
    }
    let mut large_changes = changes.clone();
    large_changes.retain(|_, change| change.abs() > (BigInt::from(1) << BOUNDED_BITS).into());
    [changes, large_changes].into_iter().any(|direction| {
        let line = Line { start: later, direction };
        let falls = |cost: Vec<BigRational>| cost.len() > 1 && objective.oriented(leading(&cost)).is_negative();
        let holds = |premise: &Bool| matches!(line.follow(premise.term()), Some(Tail::Value(truth)) if truth.as_bool() == Some(true));
        line.follow(&objective.goal).and_then(|goal| goal.coefficients()).is_some_and(falls) && premises.iter().all(holds)
    })
}

/// Its points are `start` plus a whole multiple of `direction`.
struct Line<'m> {
    start: &'m Model,
    direction: HashMap<Term, BigRational>,
}

/// What a term is from some point of the line on.
#[derive(Clone)]
enum Tail {
    Value(Term),
    /// The coefficients of a polynomial in the multiple, from the constant one up.
    Polynomial(Vec<BigRational>),
}

impl Tail {
    /// The last one is not zero.
    fn coefficients(&self) -> Option<Vec<BigRational>> {
        Some(without_leading_zeros(match self {
            Self::Value(value) => vec![value.as_rational()?],
            Self::Polynomial(coefficients) => coefficients.clone(),
        }))
    }
}

impl Line<'_> {
    fn follow(&self, term: &Term) -> Option<Tail> {
        term.try_fold(|node, operands| self.tail(node, operands).ok_or(())).ok()
    }

    fn tail(&self, term: &Term, operands: &[Tail]) -> Option<Tail> {
        let op = match term.view() {
            View::Apply(Op::Call(function), _) if function.is_defined() => return None,
            View::Apply(op, _) => op,
            View::Variable(_) | View::Constant(_) => {
                return match self.direction.get(term).filter(|change| !change.is_zero()) {
                    Some(change) => Some(Tail::Polynomial(vec![self.start.eval_as(term).ok()?, change.clone()])),
                    None => self.value_of(term),
                };
            }
            _ => return None,
        };
        let values: Option<Vec<Term>> = operands
            .iter()
            .map(|operand| if let Tail::Value(value) = operand { Some(value.clone()) } else { None })
            .collect();
        match (values, op, operands) {
            (Some(values), ..) => self.value_of(&term.rebuild(&values)),
            (_, Op::Ite, [Tail::Value(condition), then, otherwise]) => {
                Some(if condition.as_bool()? { then.clone() } else { otherwise.clone() })
            }
            _ => apply(op, operands.iter().map(Tail::coefficients).collect::<Option<_>>()?),
        }
    }

    fn value_of(&self, term: &Term) -> Option<Tail> {
        Some(Tail::Value(self.start.eval(term).ok()?.into()))
    }
}

fn apply(op: &Op, operands: Vec<Vec<BigRational>>) -> Option<Tail> {
    let compare = |holds: fn(Ordering) -> bool| match &operands[..] {
        [left, right] => {
            Some(Tail::Value(holds(leading(&sum(left, &negated(right))).cmp(&BigRational::zero())).into()))
        }
        _ => None,
    };
    let polynomial = match (op, &operands[..]) {
        (Op::Add | Op::ToReal, _) => operands.iter().fold(Vec::new(), |total, operand| sum(&total, operand)),
        (Op::Sub, [left, right]) => sum(left, &negated(right)),
        (Op::Neg, [operand]) => negated(operand),
        (Op::Abs, [operand]) if leading(operand).is_negative() => negated(operand),
        (Op::Abs, [operand]) => operand.clone(),
        (Op::Mul, [first, others @ ..]) => {
            others.iter().try_fold(first.clone(), |total, other| product(&total, other))?
        }
        (Op::Div, [dividend, divisor]) if divisor.len() == 1 => product(dividend, &[divisor[0].recip()])?,
        (Op::Lt, _) => return compare(Ordering::is_lt),
        (Op::Le, _) => return compare(Ordering::is_le),
        (Op::Gt, _) => return compare(Ordering::is_gt),
        (Op::Ge, _) => return compare(Ordering::is_ge),
        (Op::Eq, _) => return compare(Ordering::is_eq),
        (Op::Distinct, _) => return compare(Ordering::is_ne),
        _ => return None,
    };
    Some(Tail::Polynomial(polynomial))
}

fn leading(coefficients: &[BigRational]) -> BigRational {
    coefficients.last().cloned().unwrap_or_default()
}

fn negated(coefficients: &[BigRational]) -> Vec<BigRational> {
    coefficients.iter().map(|coefficient| -coefficient).collect()
}

fn sum(left: &[BigRational], right: &[BigRational]) -> Vec<BigRational> {
    let at = |power: usize| [left, right].into_iter().filter_map(|addend| addend.get(power)).sum();
    without_leading_zeros((0..left.len().max(right.len())).map(at).collect())
}

/// `None` if the degree would be too high.
fn product(left: &[BigRational], right: &[BigRational]) -> Option<Vec<BigRational>> {
    let mut coefficients = vec![BigRational::zero(); left.len() + right.len()];
    if coefficients.len() > HIGHEST_DEGREE {
        return None;
    }
    for (left_power, left_factor) in left.iter().enumerate() {
        for (right_power, right_factor) in right.iter().enumerate() {
            coefficients[left_power + right_power] += left_factor * right_factor;
        }
    }
    Some(without_leading_zeros(coefficients))
}
