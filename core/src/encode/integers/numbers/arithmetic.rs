//! Makes numbers of other numbers.

use num_traits::{Euclid, One, Signed, Zero};

use super::{Atom, Choice, NumberId, Numbers, Operation, Operator, Origin, Polarity, all, implies};
use crate::encode::integers::Stop;
use crate::encode::integers::linear::{Affine, Linear};
use crate::encode::integers::range::{Range, Small};
use crate::encode::integers::shapes::Extreme;
use crate::{BigInt, Term};

/// An operation on no more pairs of values than this may be spelled out as a table.
const MOST_PAIRS: usize = 4096;

/// A choice whose cases have more values than this in all is made by its bits.
const MOST_CASE_VALUES: usize = 20_000;

impl Operator {
    /// `None` for a division by zero.
    pub(super) fn apply(self, left: Small, right: Small) -> Option<Small> {
        match self {
            Self::Add => Some(left + right),
            Self::Multiply => Some(left * right),
            Self::Quotient => left.checked_div_euclid(right),
            Self::Remainder => left.checked_rem_euclid(right),
        }
    }
}

impl Operation {
    /// Whether the operands can have these values together.
    pub(super) fn allows(&self, left: Small, right: Small) -> bool {
        self.operands[0] != self.operands[1] || left == right
    }
}

impl Numbers {
    /// `linear` as a multiple of one number, for which its summands are added up in a balanced tree. Sums that start
    /// alike share their first subtrees.
    pub(crate) fn affine(&mut self, linear: &Linear) -> Result<Affine, Stop> {
        Ok(self.add_up(linear.parts().collect())?.plus(linear.constant.clone()))
    }

    pub(super) fn add_up(&mut self, mut parts: Vec<Affine>) -> Result<Affine, Stop> {
        parts.sort_by_cached_key(|part| part.factor.abs());
        while parts.len() > 1 {
            let pairs = parts.chunks(2).map(|pair| match pair {
                [left, right] => self.sum(left, right),
                _ => Ok(pair[0].clone()),
            });
            parts = pairs.collect::<Result<_, _>>()?;
        }
        Ok(parts.pop().unwrap_or_else(|| Affine::constant(0)))
    }

    /// Neither has an offset.
    fn sum(&mut self, left: &Affine, right: &Affine) -> Result<Affine, Stop> {
        let both = Linear::sum([(&left.clone().into(), BigInt::one()), (&right.clone().into(), BigInt::one())]);
        let factor = both.common_factor();
        let mut parts = both.parts().map(|part| Affine { factor: part.factor / &factor, ..part });
        let (Some(first), Some(second)) = (parts.next(), parts.next()) else { return self.affine(&both) };
        let number = self.operation(Operation { operator: Operator::Add, operands: [first, second] })?;
        Ok(Affine { factor, ..Affine::of(number) })
    }

    /// A divisor must not be zero for any values of the numbers.
    pub(crate) fn apply(&mut self, operator: Operator, left: &Linear, right: &Linear) -> Result<Linear, Stop> {
        match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Multiply, Some(factor), _) => return Ok(right.times(factor.clone())),
            (Operator::Multiply, _, Some(factor)) => return Ok(left.times(factor.clone())),
            (Operator::Quotient, Some(left), Some(right)) => return Ok(Linear::constant(left.div_euclid(right))),
            (Operator::Remainder, Some(left), Some(right)) => return Ok(Linear::constant(left.rem_euclid(right))),
            _ => {}
        }
        let operands = [self.affine(left)?, self.affine(right)?];
        if operator == Operator::Multiply
            && let Some(position) = operands.iter().position(|operand| self.count(operand) == Some(2))
            && operands[0] != operands[1]
        {
            return self.multiple(&operands[position], [right, left][position]);
        }
        let number = self.operation(Operation { operator, operands })?;
        Ok(self.simplest(number).into())
    }

    /// The product of `factor`, which has two values, and `other`, as a choice.
    fn multiple(&mut self, factor: &Affine, other: &Linear) -> Result<Linear, Stop> {
        let direct = self.direct(factor)?;
        let mut cases = Vec::new();
        for (value, literal) in direct.entries() {
            cases.push((literal.holds.clone(), self.affine(&other.times(value))?));
        }
        let guard = self.guard([&factor.clone().into(), other]);
        self.add_choice(Choice { cases, extreme: None }, guard)
    }

    fn operation(&mut self, operation: Operation) -> Result<NumberId, Stop> {
        if let Some(&number) = self.operations.get(&operation) {
            return Ok(number);
        }
        self.budget.proceed()?;
        let [left, right] = &operation.operands;
        let pairs = self.unary_count(left).zip(self.unary_count(right));
        let pairs = pairs.map(|(one, other)| if left == right { one } else { one * other });
        let cost = match operation.operator {
            Operator::Add => {
                let below: usize = [left, right].iter().filter_map(|part| self.get(part.number).unary_cost).sum();
                pairs.map(|pairs| 2 * pairs + below).filter(|&cost| cost <= self.most_clauses_of_a_sum)
            }
            _ => pairs.filter(|&pairs| pairs <= MOST_PAIRS).map(|_| 0),
        };
        let range = self.range_of(&operation, pairs.is_some_and(|pairs| pairs <= MOST_PAIRS));
        let guard = self.guard_of([left.number, right.number]);
        let number = self.add(range, guard, Origin::Operation(operation.clone()), cost)?;
        self.operations.insert(operation, number);
        Ok(number)
    }

    fn range_of(&self, operation: &Operation, has_few_pairs: bool) -> Range {
        let [left, right] = operation.operands.each_ref().map(|operand| self.range(operand));
        let is_plain_sum = operation.operator == Operator::Add && left.members.is_none() && right.members.is_none();
        if has_few_pairs
            && !is_plain_sum
            && let (Some(lefts), Some(rights)) = (left.values(), right.values())
        {
            let pairs = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right)));
            let allowed = pairs.filter(|&(left, right)| operation.allows(left, right));
            return Range::of_values(
                allowed.filter_map(|(left, right)| operation.operator.apply(left, right)).collect(),
            );
        }
        match operation.operator {
            Operator::Add => left.sum(&right),
            Operator::Multiply if operation.operands[0] == operation.operands[1] => left.power(2),
            Operator::Multiply => left.product(&right),
            Operator::Quotient => left.quotient(&right),
            Operator::Remainder => left.remainder(&right),
        }
    }

    /// The value of the case whose condition holds. Just one does.
    pub(crate) fn choice(&mut self, cases: &[(Term, &Linear)], guard: Term) -> Result<Linear, Stop> {
        let possible = cases.iter().filter(|(condition, _)| condition.as_bool() != Some(false));
        let mut guards = vec![guard];
        let mut cases = Vec::new();
        for (condition, value) in possible {
            guards.push(implies(condition, self.guard([*value])));
            cases.push((condition.clone(), self.affine(value)?));
        }
        self.add_choice(Choice { cases, extreme: None }, all(guards))
    }

    /// The lesser or the greater of two.
    pub(crate) fn extreme(&mut self, extreme: Extreme, both: [&Linear; 2]) -> Result<Linear, Stop> {
        let [first, second] = if extreme == Extreme::Least { both } else { [both[1], both[0]] };
        let is_first = self.compare(&Atom::at_most_zero(first.minus(second)), Polarity::Both)?;
        let cases = vec![(is_first.clone(), self.affine(both[0])?), (is_first.negated(), self.affine(both[1])?)];
        self.add_choice(Choice { cases, extreme: Some(extreme) }, self.guard(both))
    }

    fn add_choice(&mut self, mut choice: Choice, guard: Term) -> Result<Linear, Stop> {
        choice.cases.retain(|(condition, _)| condition.as_bool() != Some(false));
        let is_firm = guard.as_bool() == Some(true);
        match &choice.cases[..] {
            [(_, only)] if is_firm => return Ok(only.clone().into()),
            [(condition, then), (_, otherwise)]
                if then.number == NumberId::ZERO && otherwise.number == NumberId::ZERO =>
            {
                let step = &then.offset - &otherwise.offset;
                if !step.is_zero() {
                    let number = self.add(Range::between(0, 1), guard, Origin::Truth(condition.clone()), Some(0))?;
                    return Ok(Affine { number, factor: step, offset: otherwise.offset.clone() }.into());
                }
            }
            _ => {}
        }
        let mut range = Range::union(choice.cases.iter().map(|(_, value)| self.range(value)));
        if let (Some(extreme), [(_, first), (_, second)]) = (choice.extreme, &choice.cases[..]) {
            range = range.intersection(&self.limit_of(extreme, first, second));
        }
        let values = choice.cases.iter().try_fold(0, |total, (_, value)| Some(total + self.unary_count(value)?));
        let cost = values.filter(|&values| values <= MOST_CASE_VALUES).map(|_| 0);
        let number = self.add(range, guard, Origin::Choice(choice), cost)?;
        Ok(self.simplest(number).into())
    }

    /// The one bound that the lesser or the greater of two has beyond those of either.
    fn limit_of(&self, extreme: Extreme, first: &Affine, second: &Affine) -> Range {
        let ((first_low, first_high), (second_low, second_high)) = (self.ends(first), self.ends(second));
        let zero = (*first == second.negated()).then(BigInt::zero);
        match extreme {
            Extreme::Least => Range::new(None, [first_high, second_high].into_iter().chain(zero).min()),
            Extreme::Greatest => Range::new([first_low, second_low].into_iter().chain(zero).max(), None),
        }
    }

    /// The number that the bit-vector `word` is.
    pub(crate) fn unsigned(&mut self, word: Term) -> Result<Linear, Stop> {
        let values = BigInt::one() << word.sort().width().unwrap_or(0);
        let number = self.add(Range::between(0, values - 1), true.into(), Origin::Unsigned(word), None)?;
        Ok(Affine::of(number).into())
    }
}
