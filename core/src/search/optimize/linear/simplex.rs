//! The simplex method in exact numbers, for a linear program that the origin satisfies.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};

use super::row::Row;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::time::Budget;
use crate::{BigRational, Result};

/// After this many pivots in a row that gain nothing, columns are taken in order, which cannot cycle.
const MOST_STALLS: u32 = 50;

/// A sum of multiples of unknowns. One may come more than once.
pub(super) type Form = Vec<(usize, BigRational)>;

/// Bounds on a form, which 0 lies between.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) form: Form,
    pub(super) lowest: Option<BigRational>,
    pub(super) highest: Option<BigRational>,
}

impl Constraint {
    pub(super) fn at_least(form: Form, lowest: BigRational) -> Self {
        Self { form, lowest: Some(lowest), highest: None }
    }

    pub(super) fn at_most(form: Form, highest: BigRational) -> Self {
        Self { form, lowest: None, highest: Some(highest) }
    }

    pub(super) fn unchanged(form: Form) -> Self {
        Self { form, lowest: Some(BigRational::zero()), highest: Some(BigRational::zero()) }
    }

    /// `form` is the change in a number that is `now`. That is to stay zero, or else `gap` away from it.
    pub(super) fn same_sign(form: Form, now: BigRational, gap: BigRational) -> Self {
        if now.is_negative() {
            Self::at_most(form, -now - gap)
        } else if now.is_positive() {
            Self::at_least(form, gap - now)
        } else {
            Self::unchanged(form)
        }
    }
}

/// How far the cost can fall.
pub(super) enum SimplexEnd {
    To(Vertex),
    Endless,
    Unfinished,
}

/// A point of least cost.
pub(super) struct Vertex {
    pub(super) cost: BigRational,
    /// Each unknown that has a bearing on the cost, with its value.
    pub(super) values: Vec<(usize, BigRational)>,
}

/// A tableau, with a column for each unknown and for each constraint on more than one.
pub(super) struct Program {
    /// The unknown of each of the first columns.
    unknowns: IndexSet<usize>,
    columns: Vec<Column>,
    /// Each basic column, in terms of those that are not.
    rows: Vec<(usize, Row)>,
    /// The rows of basic columns that have no bounds, as they were when those became basic. They
    /// stop no other column, and to keep them up to date would fill them in.
    set_aside: Vec<(usize, Row)>,
    cost: Row,
}

#[derive(Clone, Default)]
struct Column {
    value: BigRational,
    lowest: Option<BigRational>,
    highest: Option<BigRational>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Down,
    Up,
}

impl Way {
    /// The way in which a multiple of a column goes, when the column goes this way.
    fn times(self, factor: &impl Signed) -> Self {
        if (self == Self::Up) == factor.is_positive() { Self::Up } else { Self::Down }
    }
}

impl Column {
    fn end(&self, way: Way) -> Option<&BigRational> {
        if way == Way::Up { self.highest.as_ref() } else { self.lowest.as_ref() }
    }

    /// How far it can go this `way`, as a fraction that may not be in its lowest terms.
    fn room(&self, way: Way) -> Option<BigRational> {
        let end = self.end(way)?;
        let numerator = end.numer() * self.value.denom() - self.value.numer() * end.denom();
        Some(BigRational::new_raw(numerator.abs(), end.denom() * self.value.denom()))
    }

    /// Takes on the bounds of `constraint`, whose form is `factor` times the column.
    fn bound(&mut self, constraint: &Constraint, factor: &BigRational) {
        let mut ends = [&constraint.lowest, &constraint.highest].map(|end| end.as_ref().map(|end| end / factor));
        if factor.is_negative() {
            ends.reverse();
        }
        let [lowest, highest] = ends;
        self.lowest = [self.lowest.take(), lowest].into_iter().flatten().max();
        self.highest = [self.highest.take(), highest].into_iter().flatten().min();
    }
}

/// How far a column can go, and the row that stops it there unless its own bound does.
struct Block {
    distance: BigRational,
    row: Option<usize>,
}

impl Program {
    /// An unknown that is not free stays zero. What has no bearing on the cost is left out.
    pub(super) fn new(cost: &Form, constraints: &[Constraint], is_free: impl Fn(usize) -> bool) -> Self {
        let is_pin = |constraint: &&Constraint| {
            let is_zero = |bound: &Option<BigRational>| bound.as_ref().is_some_and(Zero::is_zero);
            constraint.form.len() == 1 && is_zero(&constraint.lowest) && is_zero(&constraint.highest)
        };
        let pinned: HashSet<usize> = constraints.iter().filter(is_pin).map(|pin| pin.form[0].0).collect();
        let unknowns = connected(cost, constraints, |unknown| is_free(unknown) && !pinned.contains(&unknown));
        let mut columns = vec![Column::default(); unknowns.len()];
        let mut rows = Vec::new();
        for constraint in constraints {
            match &in_columns(&constraint.form, &unknowns)[..] {
                [] => {}
                [(column, factor)] => columns[*column].bound(constraint, factor),
                entries => {
                    rows.push((columns.len(), Row::new(entries)));
                    let Constraint { lowest, highest, .. } = constraint;
                    columns.push(Column {
                        value: BigRational::zero(),
                        lowest: lowest.clone(),
                        highest: highest.clone(),
                    });
                }
            }
        }
        Self { cost: Row::new(&in_columns(cost, &unknowns)), unknowns, columns, rows, set_aside: Vec::new() }
    }

    pub(super) fn unknowns(&self) -> impl Iterator<Item = usize> {
        self.unknowns.iter().copied()
    }

    pub(super) fn entries(&self) -> u64 {
        self.rows.iter().map(|(_, row)| row.numerators().len() as u64).sum()
    }

    /// It gives up after `most_work` operations on entries, and fails as soon as `budget` ends.
    pub(super) fn minimize(mut self, most_work: u64, budget: &Budget) -> Result<SimplexEnd> {
        let mut change = BigRational::zero();
        let mut stalls = 0;
        let mut work = 0;
        while let Some((column, way)) = self.column_to_move(stalls) {
            budget.proceed()?;
            if work > most_work {
                return Ok(SimplexEnd::Unfinished);
            }
            let Some(Block { distance, row }) = self.block(column, way) else { return Ok(SimplexEnd::Endless) };
            if distance.is_zero() {
                stalls += 1;
            } else {
                stalls = 0;
                change += self.shift(column, &if way == Way::Up { distance } else { -distance });
            }
            if let Some(row) = row {
                work += self.pivot(row, column) as u64;
            }
        }
        for (column, row) in self.set_aside.iter().rev() {
            self.columns[*column].value = row.value(|other| &self.columns[other].value);
        }
        let values = self.unknowns.into_iter().zip(self.columns.into_iter().map(|column| column.value)).collect();
        Ok(SimplexEnd::To(Vertex { cost: change, values }))
    }

    /// A column that lowers the cost if it goes this way, as its own bounds let it.
    fn column_to_move(&self, stalls: u32) -> Option<(usize, Way)> {
        let can_move = |column: &Column, way| column.room(way).is_none_or(|room| !room.is_zero());
        let rates = self.cost.numerators().iter();
        let mut movable = rates.filter(|(column, rate)| can_move(&self.columns[*column], Way::Down.times(rate)));
        let (column, rate) =
            if stalls > MOST_STALLS { movable.next()? } else { movable.max_by_key(|(_, rate)| rate.magnitude())? };
        Some((*column, Way::Down.times(rate)))
    }

    /// Of rows that stop it alike, the one with the first basic column does.
    fn block(&self, column: usize, way: Way) -> Option<Block> {
        let mut nearest = self.columns[column].room(way).map(|distance| Block { distance, row: None });
        for (position, (basic, row)) in self.rows.iter().enumerate() {
            let Some(rate) = row.entry(column) else { continue };
            let Some(room) = self.columns[*basic].room(way.times(rate.numer())) else { continue };
            // Only the nearest is worth putting in its lowest terms.
            let distance = BigRational::new_raw(room.numer() * rate.denom(), room.denom() * rate.numer().abs());
            let is_nearer = nearest.as_ref().is_none_or(|other| {
                let order =
                    (distance.numer() * other.distance.denom()).cmp(&(other.distance.numer() * distance.denom()));
                order.is_lt() || (order.is_eq() && other.row.is_some_and(|other| *basic < self.rows[other].0))
            });
            if is_nearer {
                nearest = Some(Block { distance, row: Some(position) });
            }
        }
        nearest.map(|block| Block { distance: block.distance.reduced(), ..block })
    }

    /// Changes a column that is not basic, and gives the change in the cost.
    fn shift(&mut self, column: usize, change: &BigRational) -> BigRational {
        self.columns[column].value += change;
        for (basic, row) in &self.rows {
            if let Some(rate) = row.entry(column) {
                let value = &mut self.columns[*basic].value;
                // One reduction to lowest terms, where the operators would make several.
                let denominator = rate.denom() * change.denom();
                let numerator = value.numer() * &denominator + rate.numer() * change.numer() * value.denom();
                *value = BigRational::new(numerator, denominator * value.denom());
            }
        }
        self.cost.entry(column).unwrap_or_default() * change
    }

    /// Makes `column` the basic one of `row`, and gives the work that this took.
    fn pivot(&mut self, row: usize, column: usize) -> usize {
        let (leaving, mut solved) = self.rows.swap_remove(row);
        solved.solve_for(column, leaving);
        let mut work = self.cost.substitute(column, &solved);
        for (_, other) in &mut self.rows {
            work += other.substitute(column, &solved);
        }
        let is_free = self.columns[column].lowest.is_none() && self.columns[column].highest.is_none();
        if is_free { &mut self.set_aside } else { &mut self.rows }.push((column, solved));
        work
    }
}

/// The free unknowns of `cost`, those that share a constraint with one of them, and so on.
fn connected(cost: &Form, constraints: &[Constraint], is_free: impl Fn(usize) -> bool) -> IndexSet<usize> {
    let mut uses: HashMap<usize, Vec<usize>> = HashMap::default();
    for (position, constraint) in constraints.iter().enumerate() {
        for (unknown, _) in &constraint.form {
            uses.entry(*unknown).or_default().push(position);
        }
    }
    let free_of =
        |form: &Form| form.iter().map(|(unknown, _)| *unknown).filter(|&each| is_free(each)).collect::<Vec<_>>();
    let mut found: IndexSet<usize> = free_of(cost).into_iter().collect();
    let mut is_visited = vec![false; constraints.len()];
    let mut next = 0;
    while let Some(unknown) = found.get_index(next) {
        for position in uses.remove(unknown).unwrap_or_default() {
            if !std::mem::replace(&mut is_visited[position], true) {
                found.extend(free_of(&constraints[position].form));
            }
        }
        next += 1;
    }
    found
}

/// The entries of `form` for the columns of `unknowns`, in their order.
fn in_columns(form: &Form, unknowns: &IndexSet<usize>) -> Vec<(usize, BigRational)> {
    let mut entries: BTreeMap<usize, BigRational> = BTreeMap::new();
    for (unknown, factor) in form {
        if let Some(column) = unknowns.get_index_of(unknown) {
            entries.entry(column).and_modify(|total| *total += factor).or_insert_with(|| factor.clone());
        }
    }
    entries.into_iter().filter(|(_, factor)| !factor.is_zero()).collect()
}
