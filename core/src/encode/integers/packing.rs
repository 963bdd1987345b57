//! Adds up capacities. If each item goes into some bin, then the bins that are used hold the weight of all items.
//!
//! A SAT solver could see that only by trying every way to fill them. Bins may be anything with a limit on the
//! total weight of some formulas, and an item is a demand that some of those formulas hold.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::range::Range;
use super::ranges::Ranges;
use super::shapes::{Compared, Junction, Relation, as_equation_with_constant, integer_in, parts_of};
use crate::collections::{HashMap, HashSet, IndexMap, IndexSet, ScopeChange};
use crate::op::{Count, LinearSum};
use crate::time::Budget;
use crate::{BigInt, BigRational, Comparison, Op, Result, Term, Weights};

/// A formula may count in several bins, as by weight and by volume, and in several items. So many ways are followed.
const MOST_LAYERS: usize = 4;

/// No more nodes than this are read at once. Sums that each extend the last would take quadratic time.
const MOST_SIZE: u64 = 1_000_000;

/// The total weight of the formulas that hold is at most the capacity.
#[derive(Debug)]
struct Bin {
    weights: IndexMap<Term, BigInt>,
    capacity: Capacity,
}

#[derive(Clone, Debug, Default)]
struct Capacity {
    constant: BigInt,
    /// Integers, each with its factor.
    summands: Vec<(Term, BigInt)>,
}

/// So many of the formulas hold.
#[derive(Clone, Debug)]
struct Item {
    demand: BigInt,
    places: Vec<Term>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    bins: usize,
    items: usize,
    /// The number of bins and items when they were last added up.
    added_up: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Packing {
    bins: Vec<Bin>,
    items: Vec<Item>,
    added_up: usize,
    marks: Vec<Mark>,
}

impl Packing {
    pub(crate) fn follow(&mut self, change: ScopeChange) {
        if change == ScopeChange::Push {
            self.marks.push(Mark { bins: self.bins.len(), items: self.items.len(), added_up: self.added_up });
        } else if let Some(mark) = self.marks.pop() {
            self.bins.truncate(mark.bins);
            self.items.truncate(mark.items);
            self.added_up = mark.added_up;
        }
    }

    /// Takes in new `formulas` of the innermost scope, and gives what follows. `ranges` are those of the assertions alone.
    pub(crate) fn consequences(&mut self, formulas: &[Term], ranges: &Ranges, budget: &Budget) -> Result<Vec<Term>> {
        let mut size = 0;
        for (part, truth) in formulas.iter().flat_map(|formula| parts_of(formula, true, Junction::All)) {
            budget.proceed()?;
            if size + u64::from(part.size()) <= MOST_SIZE {
                size += u64::from(part.size());
                self.take_in(part, truth, ranges);
            }
        }
        // To add all up again for each new one would take quadratic time.
        let count = self.bins.len() + self.items.len();
        if self.bins.len() < 2 || 4 * count < 5 * self.added_up {
            return Ok(Vec::new());
        }
        self.added_up = count;
        let items: Vec<Item> = self.items.iter().cloned().chain(self.items_of_variables(ranges)).collect();
        let item_layers = layers(&items, |item| item.places.iter().collect());
        let mut consequences = IndexSet::default();
        for bins in layers(&self.bins, |bin| bin.weights.keys().collect()) {
            for items in &item_layers {
                budget.proceed()?;
                consequences.extend(loads(&bins, items).iter().flat_map(|load| load.consequences(&bins, ranges)));
            }
        }
        Ok(consequences.into_iter().filter(|formula| formula.as_bool() != Some(true)).collect())
    }

    fn take_in(&mut self, formula: &Term, truth: bool, ranges: &Ranges) {
        if let Some(count) = Count::of(formula).filter(|_| truth) {
            let weights: Vec<(Term, BigInt)> =
                count.summands.into_iter().map(|each| (place(&each.formula), each.weight)).collect();
            let capacity = Capacity { constant: count.bound, summands: Vec::new() };
            if count.comparison != Comparison::AtLeast {
                self.add_limit(&weights, &capacity, &BigInt::one());
            }
            if count.comparison != Comparison::AtMost {
                self.add_limit(&weights, &capacity, &-BigInt::one());
            }
        } else if let Some(compared) = Compared::of(formula, truth).filter(|_| formula.depth() > 1) {
            let (weights, mut capacity) = split(compared, ranges);
            let signs: &[i32] = match compared.relation {
                Relation::Less | Relation::AtMost => &[1],
                Relation::Greater | Relation::AtLeast => &[-1],
                Relation::Equal => &[1, -1],
                Relation::Unequal => &[],
            };
            if matches!(compared.relation, Relation::Less | Relation::Greater) {
                capacity.constant -= signs[0];
            }
            signs.iter().for_each(|&sign| self.add_limit(&weights, &capacity, &sign.into()));
        } else if let Some(disjuncts) = formula.operands_of(&Op::Or).filter(|_| truth)
            && disjuncts.iter().all(Term::is_variable)
        {
            self.add_item(BigInt::one(), disjuncts);
        }
    }

    /// Notes that the total of `weights` is at most `capacity`, or with a `sign` of −1 at least that.
    fn add_limit(&mut self, weights: &[(Term, BigInt)], capacity: &Capacity, sign: &BigInt) {
        if capacity.summands.is_empty() && weights.iter().all(|(_, weight)| *weight == -sign) {
            let places: Vec<Term> = weights.iter().map(|(place, _)| place.clone()).collect();
            return self.add_item(-sign * &capacity.constant, &places);
        }
        let summands = capacity.summands.iter().map(|(term, factor)| (term.clone(), factor * sign)).collect();
        let mut bin =
            Bin { weights: IndexMap::default(), capacity: Capacity { constant: &capacity.constant * sign, summands } };
        for (place, weight) in weights {
            let weight = weight * sign;
            if weight.is_positive() && place.op() != Some(&Op::Not) {
                *bin.weights.entry(place.clone()).or_default() += weight;
            } else {
                bin.capacity.summands.push((Term::build(Op::Ite, [place.clone(), 1.into(), 0.into()]), -weight));
            }
        }
        if bin.weights.len() > 1 {
            self.bins.push(bin);
        }
    }

    fn add_item(&mut self, demand: BigInt, places: &[Term]) {
        if demand.is_positive() && places.iter().collect::<HashSet<_>>().len() == places.len() {
            self.items.push(Item { demand, places: places.to_vec() });
        }
    }

    /// An integer that the bins compare with constants has one of its values.
    fn items_of_variables(&self, ranges: &Ranges) -> Vec<Item> {
        let places = self.bins.iter().flat_map(|bin| bin.weights.keys());
        let compared: IndexSet<&Term> = places.filter_map(|place| Some(as_equation_with_constant(place)?.0)).collect();
        let item = |term: &Term| {
            let places = ranges.of(term).values()?.into_iter().map(|value| equation(term, value.into())).collect();
            Some(Item { demand: BigInt::one(), places })
        };
        compared.into_iter().filter_map(item).collect()
    }
}

fn equation(term: &Term, constant: BigInt) -> Term {
    Term::binary(Op::Eq, term.clone(), constant.into())
}

/// `formula` with a constant on the right.
fn place(formula: &Term) -> Term {
    as_equation_with_constant(formula)
        .map_or_else(|| formula.clone(), |(term, constant)| equation(term, constant.clone()))
}

/// The summands of the difference of the sides that are there or not, with their weights. The others are the capacity.
fn split(compared: Compared<'_>, ranges: &Ranges) -> (Vec<(Term, BigInt)>, Capacity) {
    let sides = [(compared.left.clone(), BigRational::one()), (compared.right.clone(), -BigRational::one())];
    let difference = LinearSum::of(sides, |_| None);
    let mut capacity = Capacity { constant: -difference.constant.to_integer(), summands: Vec::new() };
    let mut weights = Vec::new();
    for (term, factor) in difference.summands {
        let factor = factor.to_integer();
        if let Some([condition, then, otherwise]) = term.operands_of(&Op::Ite)
            && let (Some(then), Some(otherwise)) = (integer_in(then), integer_in(otherwise))
        {
            capacity.constant -= otherwise * &factor;
            weights.push((place(condition), (then - otherwise) * factor));
        } else if Range::between(0, 1).encloses(&ranges.of(&term)) {
            weights.push((equation(&term, BigInt::one()), factor));
        } else {
            capacity.summands.push((term, -factor));
        }
    }
    (weights, capacity)
}

/// Sorts `all` into layers, within each of which no two have a place in common.
fn layers<'a, T>(all: &'a [T], places_of: impl Fn(&'a T) -> Vec<&'a Term>) -> Vec<Vec<&'a T>> {
    let mut layers: [(Vec<&T>, HashSet<&Term>); MOST_LAYERS] = Default::default();
    for each in all {
        let places = places_of(each);
        if let Some((members, taken)) =
            layers.iter_mut().find(|(_, taken)| !places.iter().any(|place| taken.contains(place)))
        {
            members.push(each);
            taken.extend(places);
        }
    }
    layers.into_iter().map(|(members, _)| members).filter(|members| !members.is_empty()).collect()
}

/// Items that can only go into some bins.
#[derive(Default)]
struct Load<'a> {
    weight: BigInt,
    /// The places of the items in each bin, by its position.
    places: BTreeMap<usize, Vec<&'a Term>>,
}

/// The `items` that have all their places in `bins`, in groups that share no bin.
fn loads<'a>(bins: &[&Bin], items: &[&'a Item]) -> Vec<Load<'a>> {
    let entries = bins
        .iter()
        .enumerate()
        .flat_map(|(bin, each)| each.weights.iter().map(move |(place, weight)| (place, (bin, weight))));
    let locations: HashMap<&Term, (usize, &BigInt)> = entries.collect();
    let mut loads: Vec<Load<'a>> = Vec::new();
    let mut load_of_bin: HashMap<usize, usize> = HashMap::default();
    for item in items {
        let Some(found) = item.places.iter().map(|place| locations.get(place)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let touched: IndexSet<usize> = found.iter().filter_map(|(bin, _)| load_of_bin.get(bin).copied()).collect();
        let target = touched.iter().copied().min().unwrap_or(loads.len());
        loads.resize_with(loads.len().max(target + 1), Load::default);
        for other in touched.into_iter().filter(|&other| other != target) {
            let Load { weight, places } = std::mem::take(&mut loads[other]);
            load_of_bin.extend(places.keys().map(|&bin| (bin, target)));
            loads[target].weight += weight;
            loads[target].places.extend(places);
        }
        loads[target].weight += found.iter().map(|(_, weight)| *weight * &item.demand).min().unwrap_or_default();
        for (place, (bin, _)) in item.places.iter().zip(found) {
            load_of_bin.insert(*bin, target);
            loads[target].places.entry(*bin).or_default().push(place);
        }
    }
    loads.into_iter().filter(|load| load.places.len() > 1).collect()
}

impl Load<'_> {
    /// The bins that are used have room for it, and so have all of them if their capacities can vary.
    fn consequences(&self, bins: &[&Bin], ranges: &Ranges) -> Vec<Term> {
        let capacities: Vec<&Capacity> = self.places.keys().map(|&bin| &bins[bin].capacity).collect();
        let mut formulas = Vec::new();
        if let Some(most) = capacities.iter().map(|capacity| capacity.most(ranges)).collect::<Option<Vec<BigInt>>>() {
            let is_used = self.places.values().map(|places| Term::build(Op::Or, places.iter().copied().cloned()));
            formulas
                .push(Term::build(Op::Weighted(Weights::new(Comparison::AtLeast, self.weight.clone(), most)), is_used));
        }
        if capacities.iter().any(|capacity| !capacity.summands.is_empty()) {
            let summands = capacities.iter().flat_map(|capacity| &capacity.summands);
            let multiples = summands.map(|(term, factor)| Term::binary(Op::Mul, factor.clone().into(), term.clone()));
            let constant: BigInt = capacities.iter().map(|capacity| &capacity.constant).sum();
            formulas.push(Term::binary(Op::Ge, Term::build(Op::Add, multiples), (&self.weight - constant).into()));
        }
        formulas
    }
}

impl Capacity {
    fn most(&self, ranges: &Ranges) -> Option<BigInt> {
        let most_of = |(term, factor): &(Term, BigInt)| {
            let is_place = term.op() == Some(&Op::Ite) && term.children()[1..] == [1.into(), 0.into()];
            let range = if is_place { Range::between(0, 1) } else { ranges.of(term) };
            Some(factor * if factor.is_negative() { range.low } else { range.high }?)
        };
        Some((self.summands.iter().map(most_of).sum::<Option<BigInt>>()? + &self.constant).max(BigInt::zero()))
    }
}
