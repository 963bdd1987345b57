//! Makes nodes and rules of terms and assertions.

use num_traits::{One, Zero};

use super::causes::Cause;
use super::rules::{Alternative, Rule, Sum};
use super::{Change, Finding, Literal, Node, NodeId, Ranges};
use crate::collections::{IndexMap, IndexSet};
use crate::encode::integers::range::Range;
use crate::encode::integers::shapes::{
    Compared, Extreme, Junction, Relation, as_extreme, integer_in, is_integer, parts_of,
};
use crate::encode::integers::tables::Access;
use crate::term::ById;
use crate::term::traverse::traverse;
use crate::time::Budget;
use crate::{BigInt, Feature, Op, Result, Sort, Term, View};

impl Ranges {
    /// Gives each integer in `root` a node, but for those under a quantifier.
    pub(super) fn add_nodes(&mut self, root: &Term, budget: &Budget) -> Result<()> {
        traverse(root, |&term, step| {
            if step == 0 && self.has_nodes(term) {
                return Ok(None);
            }
            if let Some(child) = term.children().get(step) {
                return Ok(Some(child));
            }
            budget.proceed()?;
            if is_integer(term) {
                self.add_node(term);
            } else if term.is_shared() {
                self.searched.insert(ById(term.clone()), ());
            }
            Ok(None)
        })
    }

    fn has_nodes(&self, term: &Term) -> bool {
        match term.view() {
            _ if is_integer(term) => self.nodes.contains_key(term),
            View::Apply(..) if term.features().contains(Feature::Ints) => self.searched.contains(&term.key()),
            _ => true,
        }
    }

    pub(super) fn node_of(&self, term: &Term) -> NodeId {
        self.nodes.get_index_of(term).expect("every integer of a formula has a node")
    }

    fn add_node(&mut self, term: &Term) {
        let (node, _) = self.nodes.insert_full(term.clone(), Node::default());
        if let Some(constant) = integer_in(term) {
            let finding = || Finding { value: constant.clone(), cause: Cause::NONE, depth: 0 };
            self.nodes[node] = Node { lows: vec![finding()], highs: vec![finding()], ..Node::default() };
            return;
        }
        match (term.op(), term.children()) {
            (Some(Op::Add), operands) => self.define_sum(node, operands.iter().map(|operand| (operand, BigInt::one()))),
            (Some(Op::Sub), [left, right]) => self.define_sum(node, [(left, 1.into()), (right, (-1).into())]),
            (Some(Op::Neg), [operand]) => self.define_sum(node, [(operand, (-1).into())]),
            (Some(Op::Mul), operands) => self.define_product(node, operands),
            (Some(op @ (Op::IntDiv | Op::Mod)), [dividend, divisor]) => {
                let (dividend, divisor) = (self.node_of(dividend), self.node_of(divisor));
                self.add_rule(Rule::Division { result: node, is_quotient: *op == Op::IntDiv, dividend, divisor });
            }
            (Some(Op::Abs), [operand]) => {
                self.add_rule(Rule::Absolute { result: node, operand: self.node_of(operand) })
            }
            (Some(Op::Ite), [_, then, otherwise]) => self.define_choice(term, [then, otherwise]),
            (Some(Op::UbvToInt), [bits]) => {
                let values = BigInt::one() << bits.sort().width().unwrap_or(0);
                self.narrow(node, Range::between(0, values - 1), Cause::NONE);
            }
            _ => {
                self.leaves.push(node);
                if let Some(access) = Access::of(term) {
                    let indices =
                        access.open_indices().map(|open| open.iter().map(|index| self.node_of(index)).collect());
                    self.add_rule(Rule::Lookup { result: node, indices });
                }
            }
        }
    }

    fn define_sum<'t>(&mut self, node: NodeId, parts: impl IntoIterator<Item = (&'t Term, BigInt)>) {
        let mut summands: IndexMap<NodeId, BigInt> = IndexMap::from_iter([(node, BigInt::from(-1))]);
        for (term, factor) in parts {
            *summands.entry(self.node_of(term)).or_default() += factor;
        }
        let summands = summands.into_iter().filter(|(_, factor)| !factor.is_zero()).collect();
        self.add_rule(Rule::Sum(Sum { summands, bound: BigInt::zero(), is_equation: true, cause: Cause::NONE }));
    }

    fn define_product(&mut self, node: NodeId, operands: &[Term]) {
        let unknowns: Vec<&Term> = operands.iter().filter(|operand| !operand.is_value()).collect();
        if let [only] = unknowns[..] {
            return self.define_sum(node, [(only, operands.iter().filter_map(integer_in).product())]);
        }
        let mut powers: IndexMap<NodeId, u32> = IndexMap::default();
        for operand in operands {
            *powers.entry(self.node_of(operand)).or_default() += 1;
        }
        self.add_rule(Rule::Product { result: node, powers: powers.into_iter().collect() });
    }

    fn define_choice(&mut self, term: &Term, branches: [&Term; 2]) {
        let alternatives = branches.map(|branch| vec![(Relation::Equal, self.node_of(branch))]).into();
        self.add_rule(Rule::OneOf { target: self.node_of(term), alternatives, cause: Cause::NONE });
        let Some(extreme) = as_extreme(term) else { return };
        let relation = if extreme == Extreme::Least { Relation::AtMost } else { Relation::AtLeast };
        for branch in branches {
            self.add_comparison(Compared { left: term, relation, right: branch }, Cause::NONE);
        }
    }

    /// Takes in that `formula`, whose integers have nodes, has the value `truth`.
    pub(super) fn add_facts(&mut self, formula: &Term, truth: bool, cause: Cause, budget: &Budget) -> Result<()> {
        let mut pending = vec![(formula.clone(), truth, cause)];
        while let Some((formula, truth, cause)) = pending.pop() {
            for (part, truth) in parts_of(&formula, truth, Junction::All) {
                budget.proceed()?;
                if part.is_variable() {
                    pending.extend(self.add_literal((part.clone(), truth), cause));
                    continue;
                }
                for (literal, consequence, truth) in implications_in(part, truth) {
                    if let Some(&known) = self.literals.get(&literal) {
                        pending.push((consequence.clone(), truth, self.causes.union([cause, known])));
                    } else if cause == Cause::NONE {
                        self.consequences.entry(literal.clone()).or_default().push((consequence.clone(), truth));
                        self.changes.push(Change::Consequence(literal));
                    }
                }
                if part.features().contains(Feature::Ints) {
                    self.add_fact(part, truth, cause);
                }
            }
        }
        Ok(())
    }

    /// What follows from `literal`, unless it was known.
    fn add_literal(&mut self, literal: Literal, cause: Cause) -> Vec<(Term, bool, Cause)> {
        if self.literals.contains(&literal) {
            return Vec::new();
        }
        let consequences = self.consequences.get(&literal).into_iter().flatten().rev();
        let consequences = consequences.map(|(formula, truth)| (formula.clone(), *truth, cause)).collect();
        self.literals.insert(literal, cause);
        consequences
    }

    fn add_fact(&mut self, formula: &Term, truth: bool, cause: Cause) {
        if let Some(compared) = Compared::of(formula, truth) {
            return self.add_comparison(compared, cause);
        }
        match (formula.op(), formula.children()) {
            (Some(Op::Distinct), operands) if truth && is_integer(&operands[0]) => {
                let nodes = operands.iter().map(|operand| self.node_of(operand)).collect();
                self.add_rule(Rule::Distinct { nodes, cause });
            }
            (Some(Op::Eq), [left, right]) if truth && matches!(left.sort(), Sort::Array(_)) => {
                self.has_new_table |= cause == Cause::NONE && self.tables.define([left, right], self.marks.len());
            }
            _ => self.add_disjunction(&parts_of(formula, truth, Junction::Any), cause),
        }
    }

    fn add_comparison(&mut self, Compared { left, relation, right }: Compared<'_>, cause: Cause) {
        let (left, right) = (self.node_of(left), self.node_of(right));
        let (lesser, greater, bound) = match relation {
            Relation::Unequal => return self.add_rule(Rule::Distinct { nodes: vec![left, right], cause }),
            Relation::Equal => return self.add_rule(Rule::Equal { nodes: [left, right], cause }),
            Relation::Less => (left, right, -1),
            Relation::AtMost => (left, right, 0),
            Relation::AtLeast => (right, left, 0),
            Relation::Greater => (right, left, -1),
        };
        let summands = vec![(lesser, 1.into()), (greater, (-1).into())];
        self.add_rule(Rule::Sum(Sum { summands, bound: bound.into(), is_equation: false, cause }));
    }

    /// It bounds the terms that each of `disjuncts` compares with something.
    fn add_disjunction(&mut self, disjuncts: &[(&Term, bool)], cause: Cause) {
        let mut cases: Vec<Vec<Compared<'_>>> = Vec::new();
        let mut targets: Option<IndexSet<&Term>> = None;
        for &(disjunct, truth) in disjuncts {
            let parts = parts_of(disjunct, truth, Junction::All).into_iter();
            let comparisons = parts.filter_map(|(part, truth)| Compared::of(part, truth));
            let case: Vec<Compared<'_>> =
                comparisons.filter(|compared| compared.relation != Relation::Unequal).collect();
            let sides = case.iter().flat_map(|compared| [compared.left, compared.right]);
            let is_target = |side: &&Term| !side.is_value() && targets.as_ref().is_none_or(|all| all.contains(side));
            let remaining: IndexSet<&Term> = sides.filter(is_target).collect();
            if remaining.is_empty() {
                return;
            }
            targets = Some(remaining);
            cases.push(case);
        }
        for target in targets.unwrap_or_default() {
            let alternative = |case: &Vec<Compared<'_>>| -> Alternative {
                let comparisons = case.iter().filter_map(|compared| compared.seen_from(target));
                comparisons.map(|compared| (compared.relation, self.node_of(compared.right))).collect()
            };
            let alternatives = cases.iter().map(alternative).collect();
            self.add_rule(Rule::OneOf { target: self.node_of(target), alternatives, cause });
        }
    }
}

/// Each literal under which `formula`, with the value `truth`, makes another formula have a value.
fn implications_in(formula: &Term, truth: bool) -> Vec<(Literal, &Term, bool)> {
    let [left, right] = formula.children() else { return Vec::new() };
    // The values of the left and the right side that cannot go together.
    let excluded: &[[bool; 2]] = match (formula.op(), truth) {
        (Some(Op::Implies), true) => &[[true, false]],
        (Some(Op::Or), true) => &[[false, false]],
        (Some(Op::And), false) => &[[true, true]],
        (Some(Op::Eq), true) if *left.sort() == Sort::Bool => &[[true, false], [false, true]],
        _ => &[],
    };
    let mut implications = Vec::new();
    for &[left_value, right_value] in excluded {
        for ((side, value), (other, other_value)) in
            [((left, left_value), (right, right_value)), ((right, right_value), (left, left_value))]
        {
            let variable = side.unnegated();
            let may_bound = other.features().contains(Feature::Ints) || other.unnegated().is_variable();
            if variable.is_variable() && may_bound {
                implications.push(((variable.clone(), value == (variable == side)), other, !other_value));
            }
        }
    }
    implications
}
