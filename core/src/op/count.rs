//! Counting constraints: the total weight of the formulas that hold, compared with a bound.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::term::Args;
use crate::{Op, Sort, Term};

/// How a total is compared with a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// The total is no more than the bound.
    AtMost,
    /// It is no less.
    AtLeast,
    /// It is the bound.
    Exactly,
}

/// The indices of [`Op::Weighted`]: a comparison, a bound, and a weight for each operand.
///
/// In a term, the weights are positive and not all equal, and the bound is between 0 and their sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weights(Arc<Indices>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Indices {
    comparison: Comparison,
    bound: BigInt,
    weights: Vec<BigInt>,
}

impl Weights {
    /// Any bound and any weights will do, since a term is simplified as it is built.
    pub fn new(comparison: Comparison, bound: BigInt, weights: impl IntoIterator<Item = BigInt>) -> Self {
        Self(Arc::new(Indices { comparison, bound, weights: weights.into_iter().collect() }))
    }

    /// How the total is compared.
    pub fn comparison(&self) -> Comparison {
        self.0.comparison
    }

    /// What it is compared with.
    pub fn bound(&self) -> &BigInt {
        &self.0.bound
    }

    /// The weight of each operand.
    pub fn weights(&self) -> &[BigInt] {
        &self.0.weights
    }
}

/// The identifier, as Z3 writes it.
impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(_ {} {}", self.comparison().weighted_name(), self.bound())?;
        for weight in self.weights() {
            write!(f, " {weight}")?;
        }
        f.write_str(")")
    }
}

impl Comparison {
    pub(crate) fn weighted_name(self) -> &'static str {
        match self {
            Self::AtMost => "pble",
            Self::AtLeast => "pbge",
            Self::Exactly => "pbeq",
        }
    }

    pub(crate) fn of_weighted_name(name: &str) -> Option<Self> {
        [Self::AtMost, Self::AtLeast, Self::Exactly].into_iter().find(|comparison| comparison.weighted_name() == name)
    }
}

/// A counting constraint, taken apart.
#[derive(Debug)]
pub(crate) struct Count {
    pub(crate) comparison: Comparison,
    pub(crate) bound: BigInt,
    pub(crate) summands: Vec<Summand>,
}

#[derive(Debug)]
pub(crate) struct Summand {
    pub(crate) formula: Term,
    pub(crate) weight: BigInt,
}

/// The meaning of the operators that have no weights.
pub(super) fn unweighted(comparison: Comparison, bound: u32) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| Some(Count::unweighted(comparison, bound, operands).into_term())
}

impl Count {
    /// The parts of `term`, if it is a counting constraint.
    pub(crate) fn of(term: &Term) -> Option<Self> {
        let operands = term.children();
        match term.op()? {
            Op::AtMost(bound) => Some(Self::unweighted(Comparison::AtMost, *bound, operands)),
            Op::AtLeast(bound) => Some(Self::unweighted(Comparison::AtLeast, *bound, operands)),
            Op::Exactly(bound) => Some(Self::unweighted(Comparison::Exactly, *bound, operands)),
            Op::Weighted(weights) => Some(Self::weighted(weights, operands)),
            _ => None,
        }
    }

    fn unweighted(comparison: Comparison, bound: u32, operands: &[Term]) -> Self {
        let summands = operands.iter().map(|formula| Summand { formula: formula.clone(), weight: BigInt::one() });
        Self { comparison, bound: bound.into(), summands: summands.collect() }
    }

    pub(super) fn weighted(weights: &Weights, operands: &[Term]) -> Self {
        let summand =
            |(formula, weight): (&Term, &BigInt)| Summand { formula: formula.clone(), weight: weight.clone() };
        Self {
            comparison: weights.comparison(),
            bound: weights.bound().clone(),
            summands: operands.iter().zip(weights.weights()).map(summand).collect(),
        }
    }

    pub(crate) fn total_weight(&self) -> BigInt {
        self.summands.iter().map(|summand| &summand.weight).sum()
    }

    pub(crate) fn is_unweighted(&self) -> bool {
        self.summands.iter().all(|summand| summand.weight.is_one())
    }

    /// The simplest term for the constraint.
    pub(crate) fn into_term(mut self) -> Term {
        self.keep_open_summands();
        if !self.divide_by_common_factor() {
            return false.into();
        }
        if let Some(truth) = self.truth() {
            return truth.into();
        }
        if let [only] = &self.summands[..] {
            let must_hold = self.bound.is_positive();
            return if must_hold { only.formula.clone() } else { only.formula.negated() };
        }
        let op = self.operator();
        let operands: Args = self.summands.into_iter().map(|summand| summand.formula).collect();
        Term::unsimplified(op, Sort::Bool, operands)
    }

    /// Leaves only summands that are no constants, with positive weights.
    fn keep_open_summands(&mut self) {
        for Summand { formula, weight } in std::mem::take(&mut self.summands) {
            match formula.as_bool() {
                Some(true) => self.bound -= weight,
                Some(false) => {}
                None if weight.is_zero() => {}
                None if weight.is_positive() => self.summands.push(Summand { formula, weight }),
                // w·p is w − w·¬p.
                None => {
                    self.bound -= &weight;
                    self.summands.push(Summand { formula: Term::unary(Op::Not, formula), weight: -weight });
                }
            }
        }
    }

    /// False if that shows that no total can be the bound.
    fn divide_by_common_factor(&mut self) -> bool {
        if self.is_unweighted() {
            return true;
        }
        let factor = self.summands.iter().fold(BigInt::zero(), |factor, summand| factor.gcd(&summand.weight));
        if self.comparison == Comparison::Exactly && !self.bound.is_multiple_of(&factor) {
            return false;
        }
        self.bound = match self.comparison {
            Comparison::AtLeast => Integer::div_ceil(&self.bound, &factor),
            Comparison::AtMost | Comparison::Exactly => self.bound.div_floor(&factor),
        };
        for summand in &mut self.summands {
            summand.weight /= &factor;
        }
        true
    }

    /// Its truth, if that is the same for every total from 0 to the sum of the weights.
    fn truth(&self) -> Option<bool> {
        let total = self.total_weight();
        match self.comparison {
            Comparison::AtMost if self.bound >= total => Some(true),
            Comparison::AtLeast if !self.bound.is_positive() => Some(true),
            _ if self.bound.is_negative() || self.bound > total => Some(false),
            _ if self.summands.is_empty() => Some(true),
            _ => None,
        }
    }

    fn operator(&self) -> Op {
        match (self.comparison, u32::try_from(&self.bound)) {
            (Comparison::AtMost, Ok(bound)) if self.is_unweighted() => Op::AtMost(bound),
            (Comparison::AtLeast, Ok(bound)) if self.is_unweighted() => Op::AtLeast(bound),
            (Comparison::Exactly, Ok(bound)) if self.is_unweighted() => Op::Exactly(bound),
            _ => {
                let weights = self.summands.iter().map(|summand| summand.weight.clone());
                Op::Weighted(Weights::new(self.comparison, self.bound.clone(), weights))
            }
        }
    }
}
