//! The bookkeeping of a core-guided search for soft constraints: the OLL algorithm, heaviest first.
//!
//! Of soft constraints that cannot all hold, one must go, which raises the least possible cost. That cost is
//! taken off their weights, and a new soft constraint says that no second one of them goes. So at any time a
//! model's cost is the least cost plus what it gives up of the soft constraints that are left.

use std::rc::Rc;

use num_traits::Signed;

use crate::collections::{HashMap, HashSet};
use crate::solver::SoftConstraint;
use crate::{BigInt, Bool, Expr, Term, at_most, or};

#[derive(Debug)]
pub(super) struct Relaxation {
    assumed: Vec<Assumption>,
    /// New soft constraints are held back until the others can hold, which keeps the cores small and apart.
    held_back: Vec<Assumption>,
    /// Lighter soft constraints are not assumed yet.
    least_weight: BigInt,
    least_steps: BigInt,
}

#[derive(Debug)]
struct Assumption {
    formula: Bool,
    weight: BigInt,
    /// `None` unless it comes from a core.
    limit: Option<Limit>,
}

/// No more than `most` of the `failures` of a core's members.
#[derive(Debug)]
struct Limit {
    failures: Rc<[Bool]>,
    most: usize,
}

impl Relaxation {
    /// Each of `exclusive_groups` has the positions of soft constraints of which at most one can hold.
    pub(super) fn new(soft_constraints: &[SoftConstraint], exclusive_groups: &[Vec<usize>]) -> Self {
        let soft = |soft: &SoftConstraint| Assumption {
            formula: soft.formula.clone(),
            weight: soft.weight.clone(),
            limit: None,
        };
        let mut relaxation = Self {
            assumed: soft_constraints.iter().map(soft).collect(),
            held_back: Vec::new(),
            least_weight: soft_constraints.iter().map(|soft| &soft.weight).sum::<BigInt>() + 1,
            least_steps: BigInt::ZERO,
        };
        for group in exclusive_groups {
            relaxation.merge(group);
        }
        relaxation.assumed.retain(|soft| soft.weight.is_positive());
        relaxation.widen();
        relaxation
    }

    /// Of soft constraints that exclude each other, all but the heaviest count as given up. For the rest of the
    /// cost, it is assumed that the heaviest holds, that one of the two heaviest does, and so on.
    fn merge(&mut self, group: &[usize]) {
        let mut members: Vec<(BigInt, usize)> =
            group.iter().map(|&position| (self.assumed[position].weight.clone(), position)).collect();
        members.retain(|(weight, _)| weight.is_positive());
        members.sort_by(|left, right| right.cmp(left));
        let mut any_so_far = Vec::new();
        for (rank, (weight, position)) in members.iter().enumerate() {
            let lead = weight - members.get(rank + 1).map_or(&BigInt::ZERO, |(next, _)| next);
            any_so_far.push(self.assumed[*position].formula.clone());
            if rank == 0 {
                self.assumed[*position].weight = lead;
                continue;
            }
            self.assumed[*position].weight = BigInt::ZERO;
            self.least_steps += weight;
            if lead.is_positive() {
                any_so_far = vec![or(any_so_far)];
                self.assumed.push(Assumption { formula: any_so_far[0].clone(), weight: lead, limit: None });
            }
        }
    }

    /// Every model gives up soft constraints of at least this weight.
    pub(super) fn least_steps(&self) -> &BigInt {
        &self.least_steps
    }

    /// Formulas that all hold just if a model gives up no more than that.
    pub(super) fn all_assumptions(&self) -> Vec<Bool> {
        self.assumed.iter().chain(&self.held_back).map(|soft| soft.formula.clone()).collect()
    }

    pub(super) fn assumptions(&self) -> Vec<Bool> {
        let assumed = self.assumed.iter().filter(|soft| soft.weight >= self.least_weight);
        assumed.map(|soft| soft.formula.clone()).collect()
    }

    /// Puts the lightest first. A core gains the most without those.
    pub(super) fn sort_by_weight(&self, core: &mut [Bool]) {
        let weights: HashMap<&Term, &BigInt> =
            self.assumed.iter().map(|soft| (soft.formula.term(), &soft.weight)).collect();
        core.sort_by_key(|member| weights.get(member.term()).copied());
    }

    /// Adds to the assumptions after they could all hold. False if there is nothing to add, so that
    /// a model of them has the least cost.
    pub(super) fn widen(&mut self) -> bool {
        if !self.held_back.is_empty() {
            for soft in std::mem::take(&mut self.held_back) {
                self.add(soft);
            }
            return true;
        }
        let weights = self.assumed.iter().map(|soft| &soft.weight);
        let Some(next) = weights.filter(|weight| **weight < self.least_weight).max() else { return false };
        self.least_weight = next - next / 2;
        true
    }

    /// Takes in that the assumptions in `core` cannot all hold. False if it has none of them.
    pub(super) fn relax(&mut self, core: &[Bool]) -> bool {
        let mut unmatched: HashSet<&Term> = core.iter().map(Bool::term).collect();
        let mut members = Vec::new();
        for soft in &mut self.assumed {
            if soft.weight >= self.least_weight && unmatched.remove(soft.formula.term()) {
                members.push(soft);
            }
        }
        let Some(cost) = members.iter().map(|member| member.weight.clone()).min() else { return false };
        self.least_steps += &cost;
        let failures: Rc<[Bool]> = members.iter().map(|member| !&member.formula).collect();
        self.held_back.extend(Assumption::of(Limit { failures, most: 1 }, &cost));
        for member in members {
            member.weight -= &cost;
            if let Some(Limit { failures, most }) = &member.limit {
                self.held_back.extend(Assumption::of(Limit { failures: failures.clone(), most: most + 1 }, &cost));
            }
        }
        self.assumed.retain(|soft| soft.weight.is_positive());
        true
    }

    fn add(&mut self, new: Assumption) {
        match self.assumed.iter_mut().find(|soft| soft.has_limit_of(&new)) {
            Some(same) => same.weight += new.weight,
            None => self.assumed.push(new),
        }
    }
}

impl Assumption {
    /// `None` if `limit` allows all to fail.
    fn of(limit: Limit, weight: &BigInt) -> Option<Self> {
        if limit.most >= limit.failures.len() {
            return None;
        }
        Some(Self { formula: at_most(limit.most, limit.failures.iter()), weight: weight.clone(), limit: Some(limit) })
    }

    fn has_limit_of(&self, other: &Self) -> bool {
        match (&self.limit, &other.limit) {
            (Some(own), Some(other)) => Rc::ptr_eq(&own.failures, &other.failures) && own.most == other.most,
            _ => false,
        }
    }
}
