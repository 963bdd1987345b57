//! Makes single gates, each in its simplest form.

use super::{Bit, Circuit, Gate};

fn sorted<const N: usize>(mut bits: [Bit; N]) -> [Bit; N] {
    bits.sort_unstable();
    bits
}

impl Circuit {
    pub(crate) fn and(&mut self, left: Bit, right: Bit) -> Bit {
        let [left, right] = sorted([left, right]);
        if left == Bit::FALSE || left == !right {
            return Bit::FALSE;
        }
        if left == Bit::TRUE || left == right {
            return right;
        }
        self.absorbed(left, right).unwrap_or_else(|| self.shared(Gate::And([left, right])))
    }

    /// The conjunction, if `later` is an `and` or an `or` of `earlier` that settles it with no new gate.
    fn absorbed(&self, earlier: Bit, later: Bit) -> Option<Bit> {
        let Gate::And(operands) = self.gate(later) else { return None };
        if operands.contains(&!earlier) {
            return Some(if later.is_negated() { earlier } else { Bit::FALSE });
        }
        (operands.contains(&earlier) && !later.is_negated()).then_some(later)
    }

    pub(crate) fn or(&mut self, left: Bit, right: Bit) -> Bit {
        !self.and(!left, !right)
    }

    pub(crate) fn implies(&mut self, premise: Bit, conclusion: Bit) -> Bit {
        self.or(!premise, conclusion)
    }

    pub(crate) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(Bit::TRUE, |all, bit| self.and(all, bit))
    }

    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub(crate) fn xor(&mut self, left: Bit, right: Bit) -> Bit {
        let is_negated = left.is_negated() != right.is_negated();
        let [left, right] = sorted([left.unnegated(), right.unnegated()]);
        let parity = match self.gate(right) {
            _ if left == right => Bit::FALSE,
            _ if left == Bit::FALSE => right,
            Gate::Xor([same, rest] | [rest, same]) if same == left => rest,
            _ => self.shared(Gate::Xor([left, right])),
        };
        parity.negated_if(is_negated)
    }

    /// The two must have the same value under all inputs.
    pub(super) fn twofold(&mut self, for_holding: Bit, for_failing: Bit) -> Bit {
        if for_holding == for_failing { for_holding } else { self.shared(Gate::Twofold([for_holding, for_failing])) }
    }

    pub(crate) fn majority(&mut self, operands: [Bit; 3]) -> Bit {
        let [first, second, third] = sorted(operands);
        match first.as_constant() {
            Some(false) => self.and(second, third),
            Some(true) => self.or(second, third),
            None if first == second || second == third => second,
            None if first == !second => third,
            None if second == !third => first,
            None => {
                let operands = [first, second, third].map(|operand| operand.negated_if(first.is_negated()));
                self.shared(Gate::Majority(operands)).negated_if(first.is_negated())
            }
        }
    }

    pub(crate) fn choice(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            return self.choice(!condition, otherwise, then);
        }
        if condition == Bit::FALSE || then == otherwise {
            otherwise
        } else if then == Bit::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if then == Bit::FALSE || then == !condition {
            self.and(!condition, otherwise)
        } else if otherwise == Bit::TRUE || otherwise == !condition {
            self.or(!condition, then)
        } else if otherwise == Bit::FALSE || otherwise == condition {
            self.and(condition, then)
        } else if then == !otherwise {
            self.xor(condition, otherwise)
        } else {
            let gate = Gate::Choice([condition, then.unnegated(), otherwise.negated_if(then.is_negated())]);
            self.shared(gate).negated_if(then.is_negated())
        }
    }
}
