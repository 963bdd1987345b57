//! The rules for connectives and `ite`.

use super::Simplifier;
use crate::collections::IndexSet;
use crate::{Op, Term};

pub(super) fn are_opposite(left: &Term, right: &Term) -> bool {
    left != right && left.unnegated() == right.unnegated()
}

impl Simplifier {
    /// Drops repeated operands of an `and` or an `or`, and decides one that has an operand and its negation.
    pub(super) fn junction(&mut self, op: &Op, operands: &[Term]) -> Option<Term> {
        let different: IndexSet<&Term> = operands.iter().collect();
        let has_opposite = |operand: &Term| operand.op() == Some(&Op::Not) && different.contains(operand.unnegated());
        if operands.iter().any(has_opposite) {
            return Some((*op == Op::Or).into());
        }
        (different.len() < operands.len()).then(|| self.keep(op.clone(), different.into_iter().cloned()))
    }

    pub(super) fn implication(&mut self, premise: &Term, conclusion: &Term) -> Option<Term> {
        if premise == conclusion {
            return Some(true.into());
        }
        are_opposite(premise, conclusion).then(|| conclusion.clone())
    }

    pub(super) fn choice(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Option<Term> {
        if let Some([inner]) = condition.operands_of(&Op::Not) {
            return Some(self.make(Op::Ite, [inner, otherwise, then].map(Term::clone)));
        }
        if let Some([same, taken, _]) = then.operands_of(&Op::Ite)
            && same == condition
        {
            return Some(self.make(Op::Ite, [condition, taken, otherwise].map(Term::clone)));
        }
        if let Some([same, _, taken]) = otherwise.operands_of(&Op::Ite)
            && same == condition
        {
            return Some(self.make(Op::Ite, [condition, then, taken].map(Term::clone)));
        }
        self.choice_of_truth(condition, then, otherwise)
    }

    fn choice_of_truth(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Option<Term> {
        let (op, operands) = match (then.as_bool(), otherwise.as_bool()) {
            (Some(true), _) => (Op::Or, [condition.clone(), otherwise.clone()]),
            (Some(false), _) => (Op::And, [self.not(condition), otherwise.clone()]),
            (None, Some(true)) => (Op::Or, [self.not(condition), then.clone()]),
            (None, Some(false)) => (Op::And, [condition.clone(), then.clone()]),
            (None, None) => return None,
        };
        Some(self.make(op, operands))
    }
}
