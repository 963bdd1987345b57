//! Equations between arrays that have lambdas, as equations between elements.

use super::reads::Reads;
use crate::collections::HashSet;
use crate::op::unread;
use crate::term::twins::new_twin;
use crate::term::{Flags, pairs_of};
use crate::time::Budget;
use crate::{Feature, Op, Quantifier, Sort, Term};

/// Arrays over bit-vectors of at most this width are compared at every index.
const WIDEST_LISTED: u32 = 8;

/// The formula that `left` and `right` have the same element at each index.
pub(super) fn elementwise(left: &Term, right: &Term) -> Term {
    let sort = &left.sort().arguments()[0];
    if let Some(indices) = sort.all_values(WIDEST_LISTED) {
        return Term::build(Op::And, indices.iter().map(|index| equal_at(left, right, index)));
    }
    let index = new_twin(sort);
    let body = equal_at(left, right, &index);
    Term::or_invalid(Term::quantify(Quantifier::Forall, &[index], body, &[]))
}

fn equal_at(left: &Term, right: &Term, index: &Term) -> Term {
    Term::binary(Op::Eq, unread(left, index), unread(right, index))
}

/// A formula that can hold just if `formula` can. An equation that only ever needs to fail does so at a new index.
pub(super) fn with_witnesses(formula: &Term, reads: &mut Reads, budget: &Budget) -> Term {
    let mut witnesses = Witnesses { reads, budget, needs: needs_of(formula) };
    formula.fold_above(|term| (!is_connective(term)).then(|| witnesses.atom(term)), Term::rebuild)
}

fn is_connective(term: &Term) -> bool {
    matches!(term.op(), Some(Op::And | Op::Or | Op::Not | Op::Implies)) && term.features().contains(Feature::Arrays)
}

/// The connectives at the top of `formula` and their operands, each with the truths by which it can help that hold.
fn needs_of(formula: &Term) -> HashSet<(usize, bool)> {
    let mut visited = HashSet::default();
    let mut pending = vec![(formula, true)];
    while let Some((term, truth)) = pending.pop() {
        if !visited.insert((term.id(), truth)) || !is_connective(term) {
            continue;
        }
        for (position, operand) in term.children().iter().enumerate() {
            let is_negated = position == 0 && matches!(term.op(), Some(Op::Not | Op::Implies));
            pending.push((operand, truth != is_negated));
        }
    }
    visited
}

struct Witnesses<'a> {
    reads: &'a mut Reads,
    budget: &'a Budget,
    needs: HashSet<(usize, bool)>,
}

impl Witnesses<'_> {
    fn atom(&mut self, atom: &Term) -> Term {
        let may_need = |truth| self.needs.contains(&(atom.id(), truth));
        match (atom.op(), atom.children()) {
            (Some(Op::Eq), [left, right]) if !may_need(true) => self.equal_at_new_index(left, right),
            (Some(Op::Distinct), operands) if !may_need(false) && self.has_lambda(operands) => {
                let pairs = pairs_of(operands).map(|(left, right)| self.equal_at_new_index(left, right));
                Term::unary(Op::Not, Term::build(Op::Or, pairs))
            }
            _ => atom.clone(),
        }
    }

    fn has_lambda(&mut self, operands: &[Term]) -> bool {
        matches!(operands[0].sort(), Sort::Array(_))
            && operands.iter().any(|operand| self.reads.lower(operand, self.budget).has(Flags::LAMBDA))
    }

    fn equal_at_new_index(&mut self, left: &Term, right: &Term) -> Term {
        let mut sides = [left.clone(), right.clone()];
        while self.has_lambda(&sides) {
            let index = Term::helper(sides[0].sort().arguments()[0].clone());
            sides = sides.map(|side| unread(&side, &index));
        }
        Term::build(Op::Eq, sides)
    }
}
