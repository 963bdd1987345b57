//! What the form of an objective tells: the step between its costs, and the soft constraints that it is made of.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::collections::HashMap;
use crate::op::LinearSum;
use crate::solver::SoftConstraint;
use crate::term::Flags;
use crate::{BigInt, BigRational, Bool, Expr, Int, Objective, Op, Sort, Term};

pub(super) struct CostShape {
    /// Any two costs differ by a multiple of this, if there is such a number.
    pub(super) step: Option<BigRational>,
    pub(super) least_cost: Option<BigRational>,
    /// If the cost is the least cost, and its weight in steps for each of these that fails.
    pub(super) soft_constraints: Option<Vec<SoftConstraint>>,
    /// Whether linear programming has anything to work on.
    pub(super) has_linear_parts: bool,
}

/// A summand that takes one of two values.
struct Choice {
    condition: Bool,
    if_true: BigRational,
    if_false: BigRational,
}

impl CostShape {
    /// `premises` hold in every model.
    pub(super) fn of(objective: &Objective, premises: &[Bool]) -> Self {
        if let Some(range) = objective.range() {
            let least_cost = Some(range.into_inner().0);
            return Self {
                step: Some(BigRational::one()),
                least_cost,
                soft_constraints: None,
                has_linear_parts: false,
            };
        }
        let sign = objective.oriented(BigRational::one());
        let mut sum = LinearSum::of([(objective.goal.clone(), sign.clone())], |_| None);
        let has_variables = sum.summands.iter().any(|(term, _)| term.is_variable());
        let facts = Facts::of(if has_variables { premises } else { &[] });
        if !facts.tallies.is_empty() {
            sum = LinearSum::of([(objective.goal.clone(), sign)], |term| {
                Some(vec![(facts.tallies.get(term)?.clone(), BigRational::one())])
            });
        }
        let choices: Option<Vec<Choice>> =
            sum.summands.iter().map(|(term, factor)| facts.choice(term, factor)).collect();
        if let Some(choices) = choices {
            let has_linear_parts = sum.summands.iter().any(|(term, _)| term.is_variable());
            return Self { has_linear_parts, ..Self::of_choices(sum.constant, choices) };
        }
        let is_whole = *objective.goal.sort() == Sort::Int;
        // Where a first model has no known value, its cost is only known to be at most some integer.
        let has_whole_summands = sum.summands.iter().all(|(term, _)| *term.sort() == Sort::Int);
        let step = match (is_whole, has_whole_summands) {
            (true, _) => Some(BigRational::one()),
            (false, true) => {
                let numbers = sum.summands.iter().map(|(_, factor)| factor.clone());
                Some(common_measure(numbers.chain([sum.constant, BigRational::one()])))
            }
            (false, false) => None,
        };
        Self { step, least_cost: None, soft_constraints: None, has_linear_parts: true }
    }

    fn of_choices(constant: BigRational, choices: Vec<Choice>) -> Self {
        let gap = |choice: &Choice| (&choice.if_true - &choice.if_false).abs();
        let step = Some(common_measure(choices.iter().map(gap))).filter(Signed::is_positive);
        let step = step.unwrap_or_else(BigRational::one);
        let mut least_cost = constant;
        let mut soft_constraints = Vec::new();
        for choice in choices {
            let steps = (gap(&choice) / &step).to_integer();
            let formula = if choice.if_true < choice.if_false { choice.condition } else { !choice.condition };
            least_cost += choice.if_true.min(choice.if_false);
            if !steps.is_zero() {
                soft_constraints.push(SoftConstraint { formula, weight: steps });
            }
        }
        Self {
            step: Some(step),
            least_cost: Some(least_cost),
            soft_constraints: Some(soft_constraints),
            has_linear_parts: false,
        }
    }
}

/// The greatest number that all `numbers` are multiples of.
fn common_measure(numbers: impl Iterator<Item = BigRational>) -> BigRational {
    let mut numerator = BigInt::zero();
    let mut denominator = BigInt::one();
    for number in numbers {
        numerator = numerator.gcd(number.numer());
        denominator = denominator.lcm(number.denom());
    }
    BigRational::new(numerator, denominator)
}

/// What the premises say outright of single variables.
#[derive(Default)]
struct Facts {
    /// The sum of Booleans that a variable is equal to.
    tallies: HashMap<Term, Term>,
    lowest: HashMap<Term, BigRational>,
    highest: HashMap<Term, BigRational>,
}

impl Facts {
    fn of(premises: &[Bool]) -> Self {
        let mut facts = Self::default();
        for conjunct in premises.iter().flat_map(|premise| premise.term().conjuncts()) {
            match (conjunct.op(), conjunct.children()) {
                (Some(Op::Eq), [left, right]) => {
                    facts.note_equation(left, right);
                    facts.note_equation(right, left);
                }
                (Some(Op::Le), [low, high]) | (Some(Op::Ge), [high, low]) => facts.note_order(low, high, 0),
                (Some(Op::Lt), [low, high]) | (Some(Op::Gt), [high, low]) => facts.note_order(low, high, 1),
                _ => {}
            }
        }
        facts
    }

    fn note_equation(&mut self, variable: &Term, other: &Term) {
        if variable.is_variable() && other.has(Flags::TALLY) {
            self.tallies.entry(variable.clone()).or_insert_with(|| other.clone());
        }
    }

    /// Notes that the integer `high` exceeds `low` by at least `gap`.
    fn note_order(&mut self, low: &Term, high: &Term, gap: u8) {
        if *low.sort() != Sort::Int {
            return;
        }
        let gap = BigInt::from(gap);
        if let Some(bound) = low.as_rational().filter(|_| high.is_variable()).map(|low| low + &gap) {
            let lowest = self.lowest.entry(high.clone()).or_insert_with(|| bound.clone());
            *lowest = bound.max(lowest.clone());
        }
        if let Some(bound) = high.as_rational().filter(|_| low.is_variable()).map(|high| high - &gap) {
            let highest = self.highest.entry(low.clone()).or_insert_with(|| bound.clone());
            *highest = bound.min(highest.clone());
        }
    }

    /// `factor` times `term`, if that takes one of two values.
    fn choice(&self, term: &Term, factor: &BigRational) -> Option<Choice> {
        if let Some([condition, then, otherwise]) = term.operands_of(&Op::Ite) {
            return Some(Choice {
                condition: Bool::wrap(condition.clone()),
                if_true: then.as_rational()? * factor,
                if_false: otherwise.as_rational()? * factor,
            });
        }
        let lowest = self.lowest.get(term)?;
        let highest = self.highest.get(term).filter(|highest| *highest - lowest <= BigRational::one())?;
        Some(Choice {
            condition: Int::wrap(term.clone()).le(lowest.to_integer()),
            if_true: lowest * factor,
            if_false: highest * factor,
        })
    }
}
