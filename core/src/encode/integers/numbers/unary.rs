//! The clauses that define direct and order views.

use super::literals::{Direct, Literal, Order, clause};
use super::views::{Source, View};
use super::{Choice, NumberId, Numbers, Operation, Origin, any};
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Affine;
use crate::encode::integers::range::Small;
use crate::encode::integers::shapes::Extreme;
use crate::op::bits::{constant, is_set};
use crate::term::pairs_of;
use crate::{Op, Term};

/// Up to here, a clause for each pair is quicker than new variables.
const MOST_IN_PAIRS: usize = 16;

/// The clauses by which no two of `literals` hold, unless `escape` does. Each literal implies its row and its column in a
/// square, of which no two hold in turn (Chen's product encoding).
pub(super) fn at_most_one(literals: &[Literal], escape: &Term) -> Vec<Term> {
    if literals.len() <= MOST_IN_PAIRS {
        return pairs_of(literals).map(|(left, right)| clause([escape, &left.fails, &right.fails])).collect();
    }
    let width = (literals.len() - 1).isqrt() + 1;
    let [rows, columns] =
        [literals.len().div_ceil(width), width].map(|count| (0..count).map(|_| Literal::fresh()).collect::<Vec<_>>());
    let mut clauses = [at_most_one(&rows, escape), at_most_one(&columns, escape)].concat();
    for (position, literal) in literals.iter().enumerate() {
        clauses.extend(
            [&rows[position / width], &columns[position % width]].map(|line| clause([&literal.fails, &line.holds])),
        );
    }
    clauses
}

impl Numbers {
    fn values(&mut self, number: NumberId) -> Result<Vec<Small>, Stop> {
        let values = self.get(number).range.values().expect("only a number that can be listed gets such a view");
        self.charge_clauses(values.len())?;
        Ok(values)
    }

    pub(super) fn make_order(&mut self, number: NumberId, source: Source) -> Result<Order, Stop> {
        let values = self.values(number)?;
        let origin = self.get(number).origin.clone();
        let order = match (source, &*origin) {
            _ if values.len() == 1 => return Ok(Order::new(values, |_| Literal::fresh())),
            (Source::Operands, Origin::Truth(formula)) => {
                return Ok(Order::new(values, |_| Literal::of(formula.clone())));
            }
            (Source::Own(View::Direct), _) => self.order_from_direct(number, values),
            (Source::Own(_), _) => self.order_from_bits(number, values),
            (Source::Operands, _) => {
                let order = Order::new(values, |_| Literal::fresh());
                match &*origin {
                    Origin::Operation(operation) => self.define_sum(&order, operation)?,
                    Origin::Choice(choice) => self.define_choice_by_order(&order, choice)?,
                    _ => order.inner_steps().take(1).for_each(|step| self.mention(step)),
                }
                order
            }
        };
        self.define(order.chain());
        Ok(order)
    }

    fn order_from_direct(&mut self, number: NumberId, values: Vec<Small>) -> Order {
        let direct = self.ready_direct(&Affine::of(number));
        let last = values.len() - 1;
        let order = Order::new(values, |position| match position {
            1 => direct.literals[0].negated(),
            _ if position == last => direct.literals[last].clone(),
            _ => Literal::fresh(),
        });
        self.link(&direct, &order);
        order
    }

    fn order_from_bits(&mut self, number: NumberId, values: Vec<Small>) -> Order {
        let word = self.ready_word(number);
        let width = word.sort().width().unwrap_or(1);
        let distances: Vec<Small> = values.iter().map(|value| value - values[0]).collect();
        Order::new(values, |position| {
            Literal::of(Term::binary(Op::BvUge, word.clone(), constant(distances[position], width)))
        })
    }

    /// The first and the last value share their literals.
    fn link(&mut self, direct: &Direct, order: &Order) {
        let mut clauses = Vec::new();
        for (is_it, (_, reaches, passes)) in
            direct.literals.iter().zip(order.entries()).skip(1).take(order.values.len() - 2)
        {
            clauses.push(clause([&is_it.fails, &reaches.holds]));
            clauses.push(clause([&is_it.fails, &passes.fails]));
            clauses.push(clause([&reaches.fails, &passes.holds, &is_it.holds]));
        }
        self.define(clauses);
    }

    fn define_sum(&mut self, sum: &Order, operation: &Operation) -> Result<(), Stop> {
        let [left, right] = operation.operands.each_ref().map(|operand| self.ready_order(operand));
        self.charge_clauses(2 * left.values.len() * right.values.len())?;
        let mut clauses = Vec::new();
        for (left_value, left_reaches, left_passes) in left.entries() {
            for (right_value, right_reaches, right_passes) in right.entries() {
                let total = left_value + right_value;
                clauses.push(clause([&left_reaches.fails, &right_reaches.fails, &sum.at_least(total).holds]));
                clauses.push(clause([&left_passes.holds, &right_passes.holds, &sum.at_least(total + 1).fails]));
            }
        }
        self.define(clauses);
        Ok(())
    }

    fn define_choice_by_order(&mut self, chosen: &Order, choice: &Choice) -> Result<(), Stop> {
        let always = Term::from(false);
        let mut clauses = Vec::new();
        for (condition, case) in &choice.cases {
            let case = self.ready_order(case);
            self.charge_clauses(2 * case.values.len())?;
            let other_case = condition.negated();
            // The greater of two is at least either, whichever it is.
            let [unless_raised, unless_lowered] = [Extreme::Greatest, Extreme::Least]
                .map(|extreme| if choice.extreme == Some(extreme) { &always } else { &other_case });
            for (value, reaches, passes) in case.entries() {
                clauses.push(clause([unless_raised, &reaches.fails, &chosen.at_least(value).holds]));
                clauses.push(clause([unless_lowered, &passes.holds, &chosen.at_least(value + 1).fails]));
            }
        }
        self.define(clauses);
        Ok(())
    }

    pub(super) fn make_direct(&mut self, number: NumberId, source: Source) -> Result<Direct, Stop> {
        let values = self.values(number)?;
        if values.len() == 1 {
            return Ok(Direct::new(values, |_| Literal::of(true.into())));
        }
        if source == Source::Own(View::Order) {
            return Ok(self.direct_from_order(number, values));
        }
        let direct = Direct::new(values, |_| Literal::fresh());
        self.define([any(direct.formulas())]);
        if source == Source::Own(View::Bits) {
            let word = self.ready_word(number);
            return self.link_to_word(&direct, &word).map(|()| direct);
        }
        let clauses = at_most_one(&direct.literals, &false.into());
        self.charge_clauses(clauses.len())?;
        self.define(clauses);
        match &*self.get(number).origin.clone() {
            Origin::Operation(operation) => self.define_table(&direct, operation)?,
            Origin::Choice(choice) => self.define_choice_by_values(&direct, choice)?,
            _ => {}
        }
        Ok(direct)
    }

    fn direct_from_order(&mut self, number: NumberId, values: Vec<Small>) -> Direct {
        let order = self.ready_order(&Affine::of(number));
        let last = values.len() - 1;
        let direct = Direct::new(values, |position| match position {
            0 => order.at_least(order.values[1]).negated(),
            _ if position == last => order.at_least(order.values[last]).clone(),
            _ => Literal::fresh(),
        });
        self.link(&direct, &order);
        if last > 1 {
            self.define([any(direct.formulas())]);
        }
        direct
    }

    /// Each value sets the bits of `word`, and each bit needs a value that sets it so.
    pub(super) fn link_to_word(&mut self, direct: &Direct, word: &Term) -> Result<(), Stop> {
        let width = word.sort().width().unwrap_or(1);
        self.charge_clauses(direct.values.len() * width as usize)?;
        let bits: Vec<Literal> = (0..width).map(|position| Literal::of(is_set(word, position))).collect();
        let mut clauses = Vec::new();
        for (position, bit) in bits.iter().enumerate() {
            let has_bit = |value: Small| (value - direct.values[0]) >> position & 1 == 1;
            for (value, is_it) in direct.entries() {
                clauses.push(clause([&is_it.fails, if has_bit(value) { &bit.holds } else { &bit.fails }]));
            }
            for (other_bit, wanted) in [(&bit.fails, true), (&bit.holds, false)] {
                let takers = direct.entries().filter(|&(value, _)| has_bit(value) == wanted);
                clauses.push(any(takers.map(|(_, is_it)| is_it.holds.clone()).chain([other_bit.clone()])));
            }
        }
        self.define(clauses);
        Ok(())
    }

    fn define_table(&mut self, result: &Direct, operation: &Operation) -> Result<(), Stop> {
        let [left, right] = operation.operands.each_ref().map(|operand| self.ready_direct(operand));
        let has_one_operand =
            operation.operands[0] == operation.operands[1] || left.values.len() == 1 || right.values.len() == 1;
        let mut supports: Vec<Vec<Term>> = result.literals.iter().map(|literal| vec![literal.fails.clone()]).collect();
        let mut clauses = Vec::new();
        for (left_value, is_left) in left.entries() {
            for (right_value, is_right) in right.entries().filter(|&(value, _)| operation.allows(left_value, value)) {
                let Some(value) = operation.operator.apply(left_value, right_value) else { continue };
                clauses.push(clause([&is_left.fails, &is_right.fails, &result.equals(value).holds]));
                if has_one_operand && let Ok(position) = result.values.binary_search(&value) {
                    supports[position].push(if left.values.len() == 1 { is_right } else { is_left }.holds.clone());
                }
            }
        }
        self.charge_clauses(clauses.len())?;
        if has_one_operand {
            clauses.extend(supports.into_iter().map(any));
        }
        self.define(clauses);
        Ok(())
    }

    fn define_choice_by_values(&mut self, chosen: &Direct, choice: &Choice) -> Result<(), Stop> {
        let mut supports: Vec<Vec<Term>> = chosen.literals.iter().map(|literal| vec![literal.fails.clone()]).collect();
        let mut clauses = Vec::new();
        for (condition, case) in &choice.cases {
            let case = self.ready_direct(case);
            self.charge_clauses(2 * case.values.len())?;
            let other_case = condition.negated();
            for (value, is_it) in case.entries() {
                clauses.push(clause([&other_case, &is_it.fails, &chosen.equals(value).holds]));
                clauses.push(clause([&other_case, &is_it.holds, &chosen.equals(value).fails]));
                if let Ok(position) = chosen.values.binary_search(&value) {
                    supports[position].push(condition.clone());
                }
            }
        }
        self.define(clauses.into_iter().chain(supports.into_iter().map(any)));
        Ok(())
    }
}
