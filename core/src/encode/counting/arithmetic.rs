//! Counts by a sum of integers.

use crate::collections::{ScopeChange, ScopedMap};
use crate::op::Count;
use crate::{Comparison, Op, Sort, Term};

pub(super) fn sum(count: Count) -> Term {
    let zero = Term::from(0);
    let summands = count.summands.into_iter();
    let amounts = summands.map(|summand| Term::build(Op::Ite, [summand.formula, summand.weight.into(), zero.clone()]));
    Term::binary(operator(count.comparison), Term::build(Op::Add, amounts), count.bound.into())
}

fn operator(comparison: Comparison) -> Op {
    match comparison {
        Comparison::AtMost => Op::Le,
        Comparison::AtLeast => Op::Ge,
        Comparison::Exactly => Op::Eq,
    }
}

/// For each formula, an integer variable that is 1 where it holds and else 0.
#[derive(Debug, Default)]
pub(super) struct Indicators(ScopedMap<Term, Term>);

impl Indicators {
    /// What new variables mean is added to `definitions`.
    pub(super) fn sum(&mut self, count: Count, definitions: &mut Vec<Term>) -> Term {
        let mut bound = count.bound;
        let mut amounts = Vec::new();
        for summand in count.summands {
            // A formula and its negation have one variable, so that the solver sees how they are related.
            let (formula, weight) = match summand.formula.operands_of(&Op::Not) {
                Some([negated]) => {
                    bound -= &summand.weight;
                    (negated, -summand.weight)
                }
                _ => (&summand.formula, summand.weight),
            };
            amounts.push(Term::binary(Op::Mul, weight.into(), self.of(formula, definitions)));
        }
        Term::binary(operator(count.comparison), Term::build(Op::Add, amounts), bound.into())
    }

    fn of(&mut self, formula: &Term, definitions: &mut Vec<Term>) -> Term {
        if let Some(known) = self.0.get(formula) {
            return known.clone();
        }
        let variable = Term::helper(Sort::Int);
        definitions.push(Term::build(Op::Le, [0.into(), variable.clone(), 1.into()]));
        definitions.push(Term::binary(Op::Eq, formula.clone(), Term::binary(Op::Ge, variable.clone(), 1.into())));
        self.0.insert(formula.clone(), variable.clone());
        variable
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.0.follow(change);
    }
}
