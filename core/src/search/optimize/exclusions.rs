//! Finds soft constraints of which at most one can hold, where the premises say so outright.
//!
//! Cores would show that too, but only by a check for each soft constraint.

use std::cmp::Reverse;

use crate::collections::{HashMap, HashSet};
use crate::solver::SoftConstraint;
use crate::{Bool, Expr, Op, Term};

/// Groups of positions in `soft_constraints`. They may overlap.
pub(super) fn exclusive_groups(soft_constraints: &[SoftConstraint], premises: &[Bool]) -> Vec<Vec<usize>> {
    let mut graph = Graph::new(soft_constraints);
    for soft in soft_constraints {
        let literal = Literal::of(soft.formula.term());
        graph.note_group([literal, literal.negated()]);
    }
    for formula in premises.iter().flat_map(|premise| premise.term().conjuncts()) {
        match (Literal::of(formula).is_positive, formula.unnegated().op(), formula.unnegated().children()) {
            (true, Some(Op::Or | Op::Xor), [left, right]) => {
                graph.note_group([Literal::of(left).negated(), Literal::of(right).negated()]);
            }
            (true, Some(Op::Implies), [left, right]) => {
                graph.note_group([Literal::of(left), Literal::of(right).negated()]);
            }
            (false, Some(Op::And), operands @ [_, _]) | (true, Some(Op::AtMost(1) | Op::Exactly(1)), operands) => {
                graph.note_group(operands.iter().map(Literal::of));
            }
            _ => {}
        }
    }
    let cliques = graph.cliques();
    [graph.groups, cliques].concat()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Literal<'t> {
    atom: &'t Term,
    is_positive: bool,
}

impl<'t> Literal<'t> {
    fn of(formula: &'t Term) -> Self {
        Self { atom: formula.unnegated(), is_positive: formula.op() != Some(&Op::Not) }
    }

    fn negated(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}

struct Graph<'t> {
    positions: HashMap<Literal<'t>, usize>,
    /// Those of more than two.
    groups: Vec<Vec<usize>>,
    /// For each soft constraint, those that it excludes one by one.
    neighbours: Vec<HashSet<usize>>,
}

impl<'t> Graph<'t> {
    fn new(soft_constraints: &'t [SoftConstraint]) -> Self {
        Self {
            positions: soft_constraints.iter().map(|soft| Literal::of(soft.formula.term())).zip(0..).collect(),
            groups: Vec::new(),
            neighbours: vec![HashSet::default(); soft_constraints.len()],
        }
    }

    fn note_group(&mut self, literals: impl IntoIterator<Item = Literal<'t>>) {
        let mut members: Vec<usize> =
            literals.into_iter().filter_map(|literal| self.positions.get(&literal).copied()).collect();
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [] | [_] => {}
            [first, second] => {
                self.neighbours[first].insert(second);
                self.neighbours[second].insert(first);
            }
            _ => self.groups.push(members),
        }
    }

    /// Cliques that do not overlap. Those with few neighbours have few to choose from, and so go first.
    fn cliques(&self) -> Vec<Vec<usize>> {
        let by_degree = |position: &usize| (self.neighbours[*position].len(), *position);
        let mut order: Vec<usize> = (0..self.neighbours.len()).collect();
        order.sort_by_key(by_degree);
        let mut is_taken = vec![false; order.len()];
        let mut cliques = Vec::new();
        for first in order {
            if is_taken[first] {
                continue;
            }
            let mut candidates: Vec<usize> = self.neighbours[first].iter().copied().collect();
            candidates.retain(|candidate| !is_taken[*candidate]);
            candidates.sort_by_key(|candidate| Reverse(by_degree(candidate)));
            let mut clique = vec![first];
            while let Some(next) = candidates.pop() {
                candidates.retain(|candidate| self.neighbours[next].contains(candidate));
                clique.push(next);
            }
            if clique.len() > 1 {
                clique.iter().for_each(|member| is_taken[*member] = true);
                cliques.push(clique);
            }
        }
        cliques
    }
}
