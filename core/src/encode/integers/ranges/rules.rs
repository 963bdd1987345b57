//! How each operator and each asserted comparison narrows ranges.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::causes::Cause;
use super::{NodeId, Ranges, RuleId, Side};
use crate::collections::HashMap;
use crate::encode::integers::range::{Range, small};
use crate::encode::integers::shapes::Relation;
use crate::encode::integers::tables::Access;
use crate::time::Budget;
use crate::{BigInt, Result};

/// In a longer sum, what is found for each summand is put down to the bounds of all.
const MOST_SUMMANDS_APART: usize = 8;

/// Comparisons of one node with others, which all hold.
pub(super) type Alternative = Vec<(Relation, NodeId)>;

#[derive(Debug)]
pub(super) enum Rule {
    Sum(Sum),
    Equal {
        nodes: [NodeId; 2],
        cause: Cause,
    },
    Distinct {
        nodes: Vec<NodeId>,
        cause: Cause,
    },
    OneOf {
        target: NodeId,
        alternatives: Vec<Alternative>,
        cause: Cause,
    },
    /// Each factor comes with its exponent.
    Product {
        result: NodeId,
        powers: Vec<(NodeId, u32)>,
    },
    Division {
        result: NodeId,
        is_quotient: bool,
        dividend: NodeId,
        divisor: NodeId,
    },
    Absolute {
        result: NodeId,
        operand: NodeId,
    },
    /// A read or a call, with its [open indices](Access::open_indices).
    Lookup {
        result: NodeId,
        indices: Option<Vec<NodeId>>,
    },
}

/// The sum of nodes times factors is at most a bound, or just that.
#[derive(Debug)]
pub(super) struct Sum {
    pub(super) summands: Vec<(NodeId, BigInt)>,
    pub(super) bound: BigInt,
    pub(super) is_equation: bool,
    pub(super) cause: Cause,
}

impl Rule {
    /// The nodes whose ranges it reads.
    pub(super) fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Sum(sum) => sum.summands.iter().map(|(node, _)| *node).collect(),
            Self::Equal { nodes, .. } => nodes.to_vec(),
            Self::Distinct { nodes, .. } => nodes.clone(),
            Self::OneOf { alternatives, .. } => alternatives.iter().flatten().map(|(_, node)| *node).collect(),
            Self::Product { result, powers } => powers.iter().map(|(node, _)| *node).chain([*result]).collect(),
            Self::Division { result, dividend, divisor, .. } => vec![*result, *dividend, *divisor],
            Self::Absolute { result, operand } => vec![*result, *operand],
            Self::Lookup { indices, .. } => indices.clone().unwrap_or_default(),
        }
    }
}

impl Ranges {
    pub(super) fn run(&mut self, id: RuleId, budget: &Budget) -> Result<()> {
        match &*self.rules[id].clone() {
            Rule::Sum(sum) => {
                self.bound_summands(sum, &BigInt::one());
                if sum.is_equation {
                    self.bound_summands(sum, &-BigInt::one());
                }
            }
            &Rule::Equal { nodes: [left, right], cause } => {
                self.copy_range(left, right, cause);
                self.copy_range(right, left, cause);
            }
            Rule::Distinct { nodes, cause } => self.keep_apart(nodes, *cause),
            Rule::OneOf { target, alternatives, cause } => self.keep_to_one_of(*target, alternatives, *cause),
            Rule::Product { result, powers } => self.multiply(*result, powers),
            &Rule::Division { result, is_quotient, dividend, divisor } => {
                self.divide(result, is_quotient, dividend, divisor);
            }
            &Rule::Absolute { result, operand } => {
                let causes = [self.cause_of([operand]), self.nodes[result].high_cause()];
                self.narrow(result, self.range(operand).absolute(), causes[0]);
                self.narrow(operand, Range::within(self.range(result).high), causes[1]);
            }
            Rule::Lookup { result, indices } => self.look_up(id, *result, indices.as_deref(), budget)?,
        }
        Ok(())
    }

    fn cause_of(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Cause {
        self.causes.union(nodes.into_iter().flat_map(|node| self.nodes[node].causes()))
    }

    /// Each summand can be no greater than what the least values of the others leave. With a `sign` of −1, that
    /// is for the negated sum.
    fn bound_summands(&mut self, sum: &Sum, sign: &BigInt) {
        let least_of = |(node, factor): &(NodeId, BigInt)| {
            let (node, factor) = (&self.nodes[*node], factor * sign);
            let end = if factor.is_positive() { node.lows.last() } else { node.highs.last() }?;
            Some((factor * &end.value, end.cause))
        };
        let least: Vec<Option<(BigInt, Cause)>> = sum.summands.iter().map(least_of).collect();
        let unbounded = least.iter().filter(|least| least.is_none()).count();
        if unbounded > 1 {
            return;
        }
        let slack = &sum.bound * sign - least.iter().flatten().map(|(value, _)| value).sum::<BigInt>();
        let causes_without = |skipped: Option<usize>| {
            let others = least.iter().enumerate().filter(move |(position, _)| Some(*position) != skipped);
            others.filter_map(|(_, least)| Some(least.as_ref()?.1)).chain([sum.cause])
        };
        let cause_of_all = (least.len() > MOST_SUMMANDS_APART).then(|| self.causes.union(causes_without(None)));
        for (position, (node, factor)) in sum.summands.iter().enumerate() {
            let room = match &least[position] {
                Some((own, _)) if unbounded == 0 => &slack + own,
                Some(_) => continue,
                None => slack.clone(),
            };
            let cause = cause_of_all.unwrap_or_else(|| self.causes.union(causes_without(Some(position))));
            let factor = factor * sign;
            if factor.is_positive() {
                self.tighten(*node, Side::High, room.div_floor(&factor), cause);
            } else {
                self.tighten(*node, Side::Low, Integer::div_ceil(&room, &factor), cause);
            }
        }
    }

    fn copy_range(&mut self, source: NodeId, target: NodeId, cause: Cause) {
        let range = self.range(source);
        let [low_cause, high_cause, _] = self.nodes[source].causes().map(|own| self.causes.union([own, cause]));
        self.narrow(target, Range::new(range.low.clone(), None), low_cause);
        self.narrow(target, Range::new(None, range.high.clone()), high_cause);
        if range.members.is_some() {
            let causes = [self.cause_of([source]), cause];
            let cause = self.causes.union(causes);
            self.narrow(target, range, cause);
        }
    }

    /// Takes the value of each node that has only one from the others.
    fn keep_apart(&mut self, nodes: &[NodeId], cause: Cause) {
        let mut takers: HashMap<BigInt, NodeId> = HashMap::default();
        let mut open = Vec::new();
        for &node in nodes {
            let range = self.range(node);
            let Some(value) = range.only_value() else {
                open.push((node, range));
                continue;
            };
            if let Some(other) = takers.insert(value.clone(), node) {
                let cause_of_both = self.cause_of([node, other]);
                return self.note_conflict([cause, cause_of_both]);
            }
        }
        if takers.is_empty() {
            return;
        }
        let small_takers: HashMap<_, _> =
            takers.iter().filter_map(|(value, &node)| Some((small(value)?, node))).collect();
        for (node, mut range) in open {
            let mut involved = vec![node];
            if let Some(mut values) = range.values() {
                values.retain(|value| small_takers.get(value).inspect(|&&taker| involved.push(taker)).is_none());
                range = Range::of_values(values);
            } else {
                for (end, step) in [(&mut range.low, 1), (&mut range.high, -1)] {
                    while let Some(value) = end
                        && let Some(&taker) = takers.get(value)
                    {
                        involved.push(taker);
                        *value += step;
                    }
                }
            }
            if involved.len() > 1 {
                let causes = [self.cause_of(involved), cause];
                let cause = self.causes.union(causes);
                self.narrow(node, range, cause);
            }
        }
    }

    fn keep_to_one_of(&mut self, target: NodeId, alternatives: &[Alternative], cause: Cause) {
        let allowed_by = |&(relation, other): &(Relation, NodeId)| {
            let range = self.range(other);
            match relation {
                Relation::Equal => range,
                Relation::Less => Range::new(None, range.high.map(|high| high - 1)),
                Relation::AtMost => Range::new(None, range.high),
                Relation::AtLeast => Range::new(range.low, None),
                Relation::Greater => Range::new(range.low.map(|low| low + 1), None),
                Relation::Unequal => Range::default(),
            }
        };
        let allowed_by_all = |all: &Alternative| {
            all.iter().map(allowed_by).reduce(|one, other| one.intersection(&other)).unwrap_or_default()
        };
        let range = Range::union(alternatives.iter().map(allowed_by_all));
        let causes = [self.cause_of(alternatives.iter().flatten().map(|(_, node)| *node)), cause];
        let cause = self.causes.union(causes);
        self.narrow(target, range, cause);
    }

    fn multiply(&mut self, result: NodeId, powers: &[(NodeId, u32)]) {
        let ranges: Vec<Range> = powers.iter().map(|&(node, exponent)| self.range(node).power(exponent)).collect();
        let cause = self.cause_of(powers.iter().map(|(node, _)| *node));
        self.narrow(result, ranges.iter().fold(Range::between(1, 1), |all, range| all.product(range)), cause);
        let product = self.range(result);
        let Some(magnitude) = product.magnitude() else { return };
        let causes = [self.cause_of([result]), cause];
        let cause = self.causes.union(causes);
        let may_be_zero = |range: &Range| range.nearest_to_zero().is_zero();
        let zeros = if may_be_zero(&product) { ranges.iter().filter(|range| may_be_zero(range)).count() } else { 0 };
        for (position, &(node, exponent)) in powers.iter().enumerate() {
            // If no other factor is zero, this one is no greater than the product.
            if zeros <= usize::from(may_be_zero(&ranges[position])) {
                let others = ranges.iter().enumerate().filter(|(other, _)| *other != position);
                let least = |(_, range): (usize, &Range)| range.nearest_to_zero().abs().max(BigInt::one());
                let most = others.map(least).fold(magnitude.clone(), |most, least| most / least);
                self.narrow(node, Range::within(Some(most.nth_root(exponent))), cause);
            }
        }
    }

    fn divide(&mut self, result: NodeId, is_quotient: bool, dividend: NodeId, divisor: NodeId) {
        let divisors = self.range(divisor);
        if divisors.contains(&BigInt::zero()) {
            return;
        }
        let dividends = self.range(dividend);
        let cause = self.cause_of([dividend, divisor]);
        if !is_quotient {
            return self.narrow(result, dividends.remainder(&divisors), cause);
        }
        self.narrow(result, dividends.quotient(&divisors), cause);
        let cause = self.cause_of([result, divisor]);
        let multiples = self.range(result).product(&divisors);
        self.narrow(dividend, multiples.sum(&Range::default().remainder(&divisors)), cause);
    }

    /// A read or a call is one of the cells that it may hit, or else one of the elements that were stored.
    fn look_up(&mut self, rule: RuleId, result: NodeId, indices: Option<&[NodeId]>, budget: &Budget) -> Result<()> {
        let Some(term) = self.nodes.get_index(result).map(|(term, _)| term.clone()) else { return Ok(()) };
        let Some(access) = Access::of(&term) else { return Ok(()) };
        let ranges: Option<Vec<Range>> = indices.map(|all| all.iter().map(|&index| self.range(index)).collect());
        let cells = ranges.and_then(|ranges| self.tables.cells(&access, &ranges, self.depth()));
        let (sources, cause) = match cells {
            Some(cells) => (
                cells.into_iter().map(|cell| cell.content).collect(),
                self.cause_of(indices.into_iter().flatten().copied()),
            ),
            None => (self.tables.sources(&term, self.depth()).unwrap_or_default(), Cause::NONE),
        };
        let mut alternatives = Vec::new();
        for source in &sources {
            self.add_nodes(source, budget)?;
            let node = self.node_of(source);
            self.watch(node, rule);
            // The other cells need no nodes unless this one gets bounds.
            if source.op().is_some() && self.range(node) == Range::default() {
                return Ok(());
            }
            alternatives.push(vec![(Relation::Equal, node)]);
        }
        if !alternatives.is_empty() {
            self.keep_to_one_of(result, &alternatives, cause);
        }
        Ok(())
    }
}
