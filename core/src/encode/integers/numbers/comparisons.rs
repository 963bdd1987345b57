//! Comparisons of sums of numbers.

use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::literals::{Literal, clause};
use super::views::View;
use super::{NumberId, Numbers, Operator, Origin, all, implies};
use crate::encode::integers::Stop;
use crate::encode::integers::linear::{Affine, Linear};
use crate::encode::integers::range::small;
use crate::encode::integers::shapes::Relation;
use crate::{BigInt, Comparison, Op, Sort, Term, Weights};

/// A number with more values than this gets no view just to be compared with a constant.
const MOST_VALUES_FOR_A_CONSTANT: usize = 64;

/// Whether the formulas around one need it to hold, to fail, or either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Polarity {
    Positive,
    Negative,
    Both,
}

impl Polarity {
    /// Whether it matters that the formula is right where it has the value `truth`.
    pub(super) fn needs(self, truth: bool) -> bool {
        self != if truth { Self::Negative } else { Self::Positive }
    }

    pub(crate) fn flipped_if(self, condition: bool) -> Self {
        match self {
            Self::Positive if condition => Self::Negative,
            Self::Negative if condition => Self::Positive,
            _ => self,
        }
    }
}

/// A sum is zero, or at most zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub(crate) sum: Linear,
    is_equation: bool,
}

impl Atom {
    pub(crate) fn at_most_zero(sum: Linear) -> Self {
        Self { sum, is_equation: false }
    }

    pub(crate) fn zero(sum: Linear) -> Self {
        Self { sum, is_equation: true }
    }

    /// The atom for `difference relation 0`, and whether that is its negation. Its factors have no common divisor and
    /// the first is positive, so that all ways to write one comparison give one atom.
    pub(crate) fn normal(difference: Linear, relation: Relation) -> (Self, bool) {
        let factor = difference.common_factor();
        let relation = if factor.is_negative() { relation.mirrored() } else { relation };
        let (whole, rest) = match factor.is_zero() {
            true => (difference.constant, BigInt::zero()),
            false => difference.constant.div_mod_floor(&factor),
        };
        let summands = difference.summands.into_iter().map(|(number, own)| (number, own / &factor)).collect();
        // The difference divided by the factor is this sum, or a fraction more.
        let sum = Linear { constant: whole, summands };
        match relation {
            Relation::Equal | Relation::Unequal => {
                (Self::zero(if rest.is_zero() { sum } else { Linear::constant(1) }), relation == Relation::Unequal)
            }
            Relation::AtMost | Relation::Greater => {
                (Self::at_most_zero(sum.plus(i32::from(!rest.is_zero()))), relation == Relation::Greater)
            }
            Relation::Less | Relation::AtLeast => (Self::at_most_zero(sum.plus(1)), relation == Relation::AtLeast),
        }
    }
}

impl Numbers {
    /// A formula that can have the value of `atom`, and that has it as far as `polarity` needs.
    pub(crate) fn compare(&mut self, atom: &Atom, polarity: Polarity) -> Result<Term, Stop> {
        let (low, high) = self.extremes(&atom.sum);
        if low.is_positive() || (atom.is_equation && high.is_negative()) {
            return Ok(false.into());
        }
        if !high.is_positive() && (!atom.is_equation || low.is_zero()) {
            return Ok(true.into());
        }
        let (fixed, parts): (Vec<Affine>, Vec<Affine>) = atom.sum.parts().partition(|part| self.count(part) == Some(1));
        let constant = &atom.sum.constant + fixed.iter().map(|part| self.ends(part).0).sum::<BigInt>();
        if let Some(count) = self.as_count(&parts, &constant, atom.is_equation)? {
            return Ok(count);
        }
        let (left, right) = self.sides(parts)?;
        let right = right.plus(-constant);
        if right.number == NumberId::ZERO {
            return self.compare_with_constant(&left, &right, atom.is_equation);
        }
        if self.unary_count(&left).is_none() || self.unary_count(&right).is_none() {
            return self.compare_words(if atom.is_equation { Op::Eq } else { Op::BvUle }, &left, &right);
        }
        let name = self.named_atoms.get(atom).cloned().unwrap_or_else(Literal::fresh);
        self.named_atoms.insert(atom.clone(), name.clone());
        for truth in [true, false].into_iter().filter(|&truth| polarity.needs(truth)) {
            let premise = if truth { name.clone() } else { name.negated() };
            if self.defined_names.contains(&premise.holds) {
                continue;
            }
            self.defined_names.insert(premise.holds.clone(), ());
            match (atom.is_equation, truth) {
                (true, true) => self.define_equal(&premise, &left, &right)?,
                (true, false) => self.define_unequal(&premise, &left, &right)?,
                (false, true) => self.define_at_most(&premise, &left, &right)?,
                (false, false) => self.define_at_most(&premise, &right.clone().plus(1), &left)?,
            }
        }
        Ok(name.holds)
    }

    /// A variable that implies the first of two formulas, and whose negation implies the second. Just one can hold.
    pub(crate) fn name(&mut self, [holds, fails]: [Term; 2]) -> Term {
        let name = Term::helper(Sort::Bool);
        self.define([implies(&name, holds), implies(&name.negated(), fails)]);
        name
    }

    /// A sum of numbers that have two values each counts those that have the greater.
    fn as_count(&mut self, parts: &[Affine], constant: &BigInt, is_equation: bool) -> Result<Option<Term>, Stop> {
        if parts.len() < 3 || parts.iter().any(|part| self.get(part.number).range.count() != Some(2)) {
            return Ok(None);
        }
        let mut bound = -constant;
        let (mut steps, mut weights) = (Vec::new(), Vec::new());
        for part in parts {
            let order = self.order(&Affine::of(part.number))?;
            bound -= &part.factor * order.values[0];
            steps.extend(order.inner_steps().cloned());
            weights.push(&part.factor * (order.values[1] - order.values[0]));
        }
        self.charge_gates(steps.len())?;
        let comparison = if is_equation { Comparison::Exactly } else { Comparison::AtMost };
        Ok(Some(Term::build(Op::Weighted(Weights::new(comparison, bound, weights)), steps)))
    }

    /// Two numbers whose difference is the sum of `parts`. Only the second can be constant.
    fn sides(&mut self, parts: Vec<Affine>) -> Result<(Affine, Affine), Stop> {
        let (mut left, mut right): (Vec<Affine>, Vec<Affine>) =
            parts.into_iter().partition(|part| part.factor.is_positive());
        if left.is_empty() || right.is_empty() {
            left.append(&mut right);
            right = left.split_off(left.len().div_ceil(2));
        }
        Ok((self.add_up(left)?, self.add_up(right)?.negated()))
    }

    fn compare_with_constant(&mut self, part: &Affine, constant: &Affine, is_equation: bool) -> Result<Term, Stop> {
        let [has_direct, has_order, has_bits] =
            [View::Direct, View::Order, View::Bits].map(|view| self.has(part.number, view));
        let is_small = self.unary_count(part).is_some_and(|count| count <= MOST_VALUES_FOR_A_CONSTANT && !has_bits);
        let is_unary = is_small || ((has_direct || has_order) && self.count(part).is_some());
        let Some(value) = small(&constant.offset).filter(|_| is_unary) else {
            return self.compare_words(if is_equation { Op::Eq } else { Op::BvUle }, part, constant);
        };
        if is_equation && !self.prefers_order(part) {
            return Ok(self.direct(part)?.equals(value).holds.clone());
        }
        let order = self.order(part)?;
        let at_most = order.at_least(value + 1).fails.clone();
        Ok(if is_equation { all([order.at_least(value).holds.clone(), at_most]) } else { at_most })
    }

    /// Whether a direct view would add nothing to what it has or needs anyway.
    fn prefers_order(&self, part: &Affine) -> bool {
        let number = self.get(part.number);
        let is_sum = matches!(&*number.origin, Origin::Operation(operation) if operation.operator == Operator::Add);
        let is_large = number.range.count().is_none_or(|count| count > MOST_VALUES_FOR_A_CONSTANT);
        !self.has(part.number, View::Direct) && (is_sum || (is_large && self.has(part.number, View::Order)))
    }

    fn define_at_most(&mut self, premise: &Literal, left: &Affine, right: &Affine) -> Result<(), Stop> {
        // A clause for each value of either is enough.
        let is_shorter = self.count(left) <= self.count(right);
        let (lesser, greater) =
            if is_shorter { (left.clone(), right.clone()) } else { (right.negated(), left.negated()) };
        let (lesser, greater) = (self.order(&lesser)?, self.order(&greater)?);
        self.charge_clauses(lesser.values.len())?;
        self.define(
            lesser
                .entries()
                .map(|(value, reaches, _)| clause([&premise.fails, &reaches.fails, &greater.at_least(value).holds])),
        );
        Ok(())
    }

    fn define_equal(&mut self, premise: &Literal, left: &Affine, right: &Affine) -> Result<(), Stop> {
        if self.prefers_order(left) || self.prefers_order(right) {
            self.define_at_most(premise, left, right)?;
            return self.define_at_most(premise, right, left);
        }
        let (left, right) = (self.direct(left)?, self.direct(right)?);
        self.charge_clauses(left.values.len() + right.values.len())?;
        for (one, other) in [(&left, &right), (&right, &left)] {
            self.define(
                one.entries().map(|(value, is_it)| clause([&premise.fails, &is_it.fails, &other.equals(value).holds])),
            );
        }
        Ok(())
    }

    fn define_unequal(&mut self, premise: &Literal, left: &Affine, right: &Affine) -> Result<(), Stop> {
        let (left, right) = (self.direct(left)?, self.direct(right)?);
        self.charge_clauses(left.values.len())?;
        self.define(
            left.entries().map(|(value, is_it)| clause([&premise.fails, &is_it.fails, &right.equals(value).fails])),
        );
        Ok(())
    }
}
