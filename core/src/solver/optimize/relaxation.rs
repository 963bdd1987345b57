//! The bookkeeping of a core-guided search for soft constraints: the OLL algorithm, heaviest first.
//!
//! Of wishes that cannot all hold, one must go, which raises the least possible cost. That cost is
//! taken off their weights, and a new wish says that no second one of them goes. So at any time a
//! model's cost is the least cost plus what it gives up of the wishes that are left.

use std::rc::Rc;

use crate::collections::HashSet;
use crate::{Bool, Expr, Term, at_most};

#[derive(Debug)]
pub(super) struct Relaxation {
    wishes: Vec<Wish>,
    /// New wishes are held back until the others can hold, which keeps the cores small and apart.
    held_back: Vec<Wish>,
    /// Lighter wishes are not assumed yet.
    least_weight: u128,
    least_cost: u128,
}

#[derive(Debug)]
struct Wish {
    formula: Bool,
    weight: u128,
    /// `None` for one of the user's.
    limit: Option<Limit>,
}

/// No more than `most` of the `failures` of a core's members.
#[derive(Debug)]
struct Limit {
    failures: Rc<[Bool]>,
    most: usize,
}

impl Relaxation {
    pub(super) fn new(wishes: &[(Bool, u64)]) -> Self {
        let wish =
            |(formula, weight): &(Bool, u64)| Wish { formula: formula.clone(), weight: (*weight).into(), limit: None };
        let mut relaxation = Self {
            wishes: wishes.iter().map(wish).collect(),
            held_back: Vec::new(),
            least_weight: u128::MAX,
            least_cost: 0,
        };
        relaxation.widen();
        relaxation
    }

    /// No model costs less.
    pub(super) fn least_cost(&self) -> u128 {
        self.least_cost
    }

    pub(super) fn assumptions(&self) -> Vec<Bool> {
        let assumed = self.wishes.iter().filter(|wish| wish.weight >= self.least_weight);
        assumed.map(|wish| wish.formula.clone()).collect()
    }

    /// Adds to the assumptions after they could all hold. False if there is nothing to add, so that
    /// a model of them has the least cost.
    pub(super) fn widen(&mut self) -> bool {
        if !self.held_back.is_empty() {
            for wish in std::mem::take(&mut self.held_back) {
                self.add(wish);
            }
            return true;
        }
        let weights = self.wishes.iter().map(|wish| wish.weight);
        let Some(next) = weights.filter(|weight| (1..self.least_weight).contains(weight)).max() else { return false };
        self.least_weight = next - next / 2;
        true
    }

    /// Takes in that the assumptions in `core` cannot all hold. False if it has none of them.
    pub(super) fn relax(&mut self, core: &[Bool]) -> bool {
        let mut unmatched: HashSet<&Term> = core.iter().map(Bool::term).collect();
        let mut members = Vec::new();
        for wish in &mut self.wishes {
            if wish.weight >= self.least_weight && unmatched.remove(wish.formula.term()) {
                members.push(wish);
            }
        }
        let Some(cost) = members.iter().map(|member| member.weight).min() else { return false };
        self.least_cost += cost;
        let failures: Rc<[Bool]> = members.iter().map(|member| !&member.formula).collect();
        self.held_back.extend(Wish::of(Limit { failures, most: 1 }, cost));
        for member in members {
            member.weight -= cost;
            if let Some(Limit { failures, most }) = &member.limit {
                self.held_back.extend(Wish::of(Limit { failures: failures.clone(), most: most + 1 }, cost));
            }
        }
        self.wishes.retain(|wish| wish.weight > 0);
        true
    }

    fn add(&mut self, new: Wish) {
        match self.wishes.iter_mut().find(|wish| wish.has_limit_of(&new)) {
            Some(same) => same.weight += new.weight,
            None => self.wishes.push(new),
        }
    }
}

impl Wish {
    /// `None` if `limit` allows all to fail.
    fn of(limit: Limit, weight: u128) -> Option<Self> {
        if limit.most >= limit.failures.len() {
            return None;
        }
        Some(Self { formula: at_most(limit.most, limit.failures.iter()), weight, limit: Some(limit) })
    }

    fn has_limit_of(&self, other: &Self) -> bool {
        match (&self.limit, &other.limit) {
            (Some(own), Some(other)) => Rc::ptr_eq(&own.failures, &other.failures) && own.most == other.most,
            _ => false,
        }
    }
}
