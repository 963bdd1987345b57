//! Records what the rules find, and runs them until nothing changes.

use std::sync::Arc;

use super::causes::Cause;
use super::rules::Rule;
use super::{Change, Finding, NodeId, Ranges, RuleId, Side};
use crate::encode::integers::range::{MOST_BITS, Range};
use crate::time::Budget;
use crate::{BigInt, Result};

/// `x < y` and `y < x` would narrow each other by one for as long as their ranges last. So a bound that a node has
/// already is tightened only this often.
const MOST_NARROWINGS: u32 = 32;

impl Ranges {
    pub(super) fn add_rule(&mut self, rule: Rule) {
        let id = self.rules.len();
        for node in rule.inputs() {
            self.watch(node, id);
        }
        self.rules.push(Arc::new(rule));
        self.due.insert(id);
    }

    /// Has `rule` run whenever `node` is narrowed.
    pub(super) fn watch(&mut self, node: NodeId, rule: RuleId) {
        let is_constant = self.nodes.get_index(node).is_some_and(|(term, _)| term.is_value());
        if !is_constant && !self.watched.contains(&(rule, node)) {
            self.watched.insert((rule, node), ());
            self.nodes[node].watchers.push(rule);
            self.changes.push(Change::Watcher(node));
        }
    }

    /// The rules run in sweeps up and down their list, which takes a bound through a term or along a chain at once.
    pub(super) fn propagate(&mut self, budget: &Budget) -> Result<()> {
        if std::mem::take(&mut self.has_new_table) {
            self.due.extend((0..self.rules.len()).filter(|&id| matches!(*self.rules[id], Rule::Lookup { .. })));
        }
        let (mut position, mut is_rising) = (0, true);
        while !self.due.is_empty() && self.conflict.is_none() {
            let next =
                if is_rising { self.due.range(position..).next() } else { self.due.range(..position).next_back() };
            let Some(&id) = next else {
                is_rising = !is_rising;
                continue;
            };
            budget.proceed()?;
            self.due.remove(&id);
            position = id + usize::from(is_rising);
            self.run(id, budget)?;
        }
        self.due.clear();
        self.narrowings.clear();
        Ok(())
    }

    pub(super) fn narrow(&mut self, node: NodeId, range: Range, cause: Cause) {
        if range.is_empty() {
            return self.note_conflict([cause]);
        }
        if range.members.is_some() {
            self.keep_members(node, &range, cause);
        }
        if let Some(low) = range.low {
            self.tighten(node, Side::Low, low, cause);
        }
        if let Some(high) = range.high {
            self.tighten(node, Side::High, high, cause);
        }
    }

    fn keep_members(&mut self, node: NodeId, range: &Range, cause: Cause) {
        let present = self.range(node);
        let narrower = present.intersection(range);
        if narrower == present || !self.may_narrow(node, self.nodes[node].members.is_empty()) {
            return;
        }
        let cause = self.causes.union(self.nodes[node].causes().into_iter().chain([cause]));
        let Some(values) = narrower.values().filter(|values| !values.is_empty()) else {
            return self.note_conflict([cause]);
        };
        let finding = Finding { value: values.into(), cause, depth: self.depth() };
        self.nodes[node].members.push(finding);
        self.note_change(node, Change::Members(node));
        self.narrow(node, narrower.without_gaps(), cause);
    }

    pub(super) fn tighten(&mut self, node: NodeId, side: Side, bound: BigInt, cause: Cause) {
        let present = self.nodes[node].bounds(side).last();
        if present.is_some_and(|present| !side.is_tighter(&bound, &present.value)) || bound.bits() > MOST_BITS {
            return;
        }
        let is_first = present.is_none();
        let (bound, cause) = self.on_a_member(node, side, bound, cause);
        let Some(bound) = bound else { return self.note_conflict([cause]) };
        if let Some(other) = self.nodes[node].bounds(side.opposite()).last()
            && side.is_tighter(&bound, &other.value)
        {
            return self.note_conflict([cause, other.cause]);
        }
        if self.may_narrow(node, is_first) {
            let finding = Finding { value: bound, cause, depth: self.depth() };
            self.nodes[node].bounds_mut(side).push(finding);
            self.note_change(node, Change::Bound(node, side));
        }
    }

    /// `bound` moved on to the nearest member of `node`, if it has a list of them. `None` if no member is left.
    fn on_a_member(&mut self, node: NodeId, side: Side, bound: BigInt, cause: Cause) -> (Option<BigInt>, Cause) {
        let Some(members) = self.nodes[node].members.last() else { return (Some(bound), cause) };
        let values = &members.value;
        let nearest = match side {
            Side::Low => values[values.partition_point(|&value| BigInt::from(value) < bound)..].first(),
            Side::High => values[..values.partition_point(|&value| BigInt::from(value) <= bound)].last(),
        };
        (nearest.map(|&value| BigInt::from(value)), self.causes.union([cause, members.cause]))
    }

    fn may_narrow(&mut self, node: NodeId, is_first: bool) -> bool {
        let narrowings = self.narrowings.entry(node).or_default();
        *narrowings += 1;
        self.conflict.is_none() && (is_first || *narrowings <= MOST_NARROWINGS)
    }

    fn note_change(&mut self, node: NodeId, change: Change) {
        self.changes.push(change);
        self.due.extend(&self.nodes[node].watchers);
    }

    pub(super) fn note_conflict(&mut self, causes: impl IntoIterator<Item = Cause>) {
        if self.conflict.is_none() {
            self.conflict = Some(Finding { value: (), cause: self.causes.union(causes), depth: self.depth() });
        }
    }
}
