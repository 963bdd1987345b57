//! Finds the range of each integer term from the formulas that must hold.
//!
//! Each term is a node, and each operator and each asserted comparison is a rule that narrows the ranges of its nodes.
//! Rules run until nothing changes. Every narrowing is kept with its scope and with the assumptions that it rests on.

mod causes;
mod facts;
mod narrowing;
mod rules;

use std::collections::BTreeSet;
use std::sync::Arc;

use causes::{Cause, Causes};
use rules::Rule;

use super::range::{Range, Small};
use super::tables::Tables;
use crate::collections::{HashMap, IndexMap, IndexSet, ScopeChange, ScopedMap};
use crate::term::ById;
use crate::time::Budget;
use crate::{BigInt, Result, Term};

type NodeId = usize;
type RuleId = usize;

/// What one narrowing found.
#[derive(Debug)]
struct Finding<T> {
    value: T,
    cause: Cause,
    depth: usize,
}

/// Each list goes from the loosest finding to the tightest.
#[derive(Debug, Default)]
struct Node {
    lows: Vec<Finding<BigInt>>,
    highs: Vec<Finding<BigInt>>,
    members: Vec<Finding<Arc<[Small]>>>,
    watchers: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Low,
    High,
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Low { Self::High } else { Self::Low }
    }

    /// Whether `bound`, on this side, rules out `value`.
    fn is_tighter(self, bound: &BigInt, value: &BigInt) -> bool {
        if self == Self::Low { bound > value } else { bound < value }
    }
}

/// What the end of a scope takes back.
#[derive(Debug)]
enum Change {
    Bound(NodeId, Side),
    Members(NodeId),
    Watcher(NodeId),
    Consequence(Literal),
}

/// A Boolean variable and its value.
type Literal = (Term, bool);

#[derive(Clone, Copy, Debug)]
struct Mark {
    nodes: usize,
    leaves: usize,
    rules: usize,
    changes: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Ranges {
    nodes: IndexMap<Term, Node>,
    /// The nodes that no arithmetic defines: variables, reads, calls and fields.
    leaves: Vec<NodeId>,
    rules: Vec<Arc<Rule>>,
    /// The rules that have to run again.
    due: BTreeSet<RuleId>,
    watched: ScopedMap<(RuleId, NodeId), ()>,
    /// The other terms whose integers have nodes.
    searched: ScopedMap<ById, ()>,
    tables: Tables,
    has_new_table: bool,
    /// The formulas that each literal implies, with their values.
    consequences: HashMap<Literal, Vec<(Term, bool)>>,
    literals: ScopedMap<Literal, Cause>,
    /// How often each node was narrowed since the rules last came to rest.
    narrowings: HashMap<NodeId, u32>,
    causes: Causes,
    /// Some range is empty.
    conflict: Option<Finding<()>>,
    changes: Vec<Change>,
    marks: Vec<Mark>,
    /// The innermost scope holds the assumptions of a check.
    has_assumptions: bool,
}

impl Ranges {
    fn depth(&self) -> usize {
        self.marks.len()
    }

    /// Takes in an assertion of the innermost scope.
    pub(crate) fn assert(&mut self, formula: &Term, budget: &Budget) -> Result<()> {
        self.drop_assumptions();
        self.add_nodes(formula, budget)?;
        self.add_facts(formula, true, Cause::NONE, budget)
    }

    pub(crate) fn push(&mut self, budget: &Budget) -> Result<()> {
        self.drop_assumptions();
        self.propagate(budget)?;
        let (nodes, leaves, rules) = (self.nodes.len(), self.leaves.len(), self.rules.len());
        self.marks.push(Mark { nodes, leaves, rules, changes: self.changes.len() });
        self.follow(ScopeChange::Push);
        Ok(())
    }

    pub(crate) fn pop(&mut self) {
        self.drop_assumptions();
        let Some(mark) = self.marks.pop() else { return };
        while self.changes.len() > mark.changes
            && let Some(change) = self.changes.pop()
        {
            self.undo(change);
        }
        while self.nodes.len() > mark.nodes {
            self.nodes.pop();
        }
        self.leaves.truncate(mark.leaves);
        self.rules.truncate(mark.rules);
        self.due.clear();
        self.conflict.take_if(|conflict| conflict.depth > self.marks.len());
        self.follow(ScopeChange::Pop);
    }

    fn follow(&mut self, change: ScopeChange) {
        self.watched.follow(change);
        self.searched.follow(change);
        self.tables.follow(change);
        self.literals.follow(change);
    }

    fn undo(&mut self, change: Change) {
        match change {
            Change::Bound(node, side) => drop(self.nodes[node].bounds_mut(side).pop()),
            Change::Members(node) => drop(self.nodes[node].members.pop()),
            Change::Watcher(node) => drop(self.nodes[node].watchers.pop()),
            Change::Consequence(literal) => {
                if self.consequences.get_mut(&literal).is_some_and(|all| all.pop().is_some() && all.is_empty()) {
                    self.consequences.remove(&literal);
                }
            }
        }
    }

    /// Finds the ranges for a check under `literals`, which count until the next change.
    pub(crate) fn assume(&mut self, literals: &[Term], budget: &Budget) -> Result<()> {
        self.push(budget)?;
        self.has_assumptions = true;
        // Ranges that are small anyway gain little, and the engine's core is better than ours.
        if self.leaves.iter().all(|&leaf| self.range(leaf).count().is_some()) {
            return Ok(());
        }
        for (position, literal) in literals.iter().enumerate() {
            let cause = self.causes.assumption(position);
            self.add_facts(literal, true, cause, budget)?;
        }
        self.propagate(budget)
    }

    fn drop_assumptions(&mut self) {
        if std::mem::take(&mut self.has_assumptions) {
            self.pop();
            self.causes = Causes::default();
        }
    }

    /// If some range is empty, the positions of the assumptions that this rests on.
    pub(crate) fn conflict(&self) -> Option<Vec<usize>> {
        self.conflict.as_ref().map(|conflict| self.causes.assumptions_of([conflict.cause]))
    }

    /// Whether at least half of the variables, reads and calls have both bounds.
    pub(crate) fn is_mostly_finite(&self) -> bool {
        2 * self.leaves.iter().filter(|&&leaf| self.range(leaf).is_finite()).count() >= self.leaves.len()
    }

    /// A number of bits that holds each value of `term` in two's complement, if it has both bounds.
    pub(crate) fn signed_width_of(&self, term: &Term) -> Option<u32> {
        (self.of(term).magnitude()?.bits() + 1).try_into().ok()
    }

    pub(super) fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The range of `term` in this check.
    pub(super) fn of(&self, term: &Term) -> Range {
        self.at_depth(term, usize::MAX)
    }

    /// The range that follows from the assertions of the scopes up to `depth` alone.
    pub(super) fn at_depth(&self, term: &Term, depth: usize) -> Range {
        self.nodes.get(term).map(|node| node.range(depth)).unwrap_or_default()
    }

    /// The first bounds that were found for `term`. They are mostly those that are stated, and so the likeliest to last.
    pub(super) fn loosest(&self, term: &Term) -> Range {
        let first = |findings: &[Finding<BigInt>]| findings.first().map(|finding| finding.value.clone());
        self.nodes.get(term).map(|node| Range::new(first(&node.lows), first(&node.highs))).unwrap_or_default()
    }

    /// The positions of the assumptions that keep each term within the bounds of its range, as far as any do.
    pub(super) fn assumptions_behind<'a>(&self, bounded: impl Iterator<Item = (&'a Term, Range)>) -> Vec<usize> {
        let mut causes = IndexSet::default();
        for (term, range) in bounded {
            let Some(node) = self.nodes.get(term) else { continue };
            let low = node.lows.iter().find(|low| range.low.as_ref().is_some_and(|least| *least <= low.value));
            let high = node.highs.iter().find(|high| range.high.as_ref().is_some_and(|most| high.value <= *most));
            causes.extend(low.into_iter().chain(high).map(|finding| finding.cause));
        }
        self.causes.assumptions_of(causes)
    }

    /// The positions of the assumptions that any range rests on.
    pub(super) fn all_assumptions(&self) -> Vec<usize> {
        self.causes.assumptions_of(self.nodes.values().flat_map(Node::causes))
    }

    fn range(&self, node: NodeId) -> Range {
        self.nodes[node].range(usize::MAX)
    }
}

impl Node {
    fn range(&self, depth: usize) -> Range {
        fn latest<T: Clone>(findings: &[Finding<T>], depth: usize) -> Option<T> {
            findings.iter().rfind(|finding| finding.depth <= depth).map(|finding| finding.value.clone())
        }
        let bounds = Range { low: latest(&self.lows, depth), high: latest(&self.highs, depth), members: None };
        match latest(&self.members, depth) {
            Some(members) => bounds.intersection(&Range { members: Some(members), ..Range::default() }),
            None => bounds,
        }
    }

    fn bounds(&self, side: Side) -> &[Finding<BigInt>] {
        if side == Side::Low { &self.lows } else { &self.highs }
    }

    fn bounds_mut(&mut self, side: Side) -> &mut Vec<Finding<BigInt>> {
        if side == Side::Low { &mut self.lows } else { &mut self.highs }
    }

    fn low_cause(&self) -> Cause {
        self.lows.last().map_or(Cause::NONE, |low| low.cause)
    }

    fn high_cause(&self) -> Cause {
        self.highs.last().map_or(Cause::NONE, |high| high.cause)
    }

    fn members_cause(&self) -> Cause {
        self.members.last().map_or(Cause::NONE, |members| members.cause)
    }

    fn causes(&self) -> [Cause; 3] {
        [self.low_cause(), self.high_cause(), self.members_cause()]
    }
}
