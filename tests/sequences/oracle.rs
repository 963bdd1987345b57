//! What a solver should hold, and by brute force what follows from that.

use satisfiability::Result;
use satisfiability::prelude::*;

use crate::formulas::{Formula, Table};
use crate::world::{POINTS, Point};

#[derive(Clone)]
pub struct Asserted {
    pub formula: Formula,
    pub label: Option<&'static str>,
}

#[derive(Clone, Default)]
pub struct Oracle {
    pub assertions: Vec<Asserted>,
    /// For each open scope, the number of assertions before it.
    pub marks: Vec<usize>,
    /// The table whose definition is asserted, with the position of that.
    pub table: Option<(usize, Table)>,
}

impl Oracle {
    pub fn push(&mut self) {
        self.marks.push(self.assertions.len());
    }

    /// False if there is no scope.
    pub fn pop(&mut self) -> bool {
        let Some(kept) = self.marks.pop() else { return false };
        self.assertions.truncate(kept);
        self.table.take_if(|(position, _)| *position >= kept);
        true
    }

    /// The points at which the assertions and `assumptions` hold.
    pub fn solutions(&self, assumptions: &[Formula]) -> Vec<Point> {
        POINTS.iter().copied().filter(|point| self.holds_at(point, assumptions, |_| true)).collect()
    }

    pub fn can_hold(&self, assumptions: &[Formula]) -> bool {
        POINTS.iter().any(|point| self.holds_at(point, assumptions, |_| true))
    }

    /// [`Oracle::can_hold`] without the assertions that have a label other than `labels`.
    pub fn can_hold_under(&self, labels: &[String], assumptions: &[Formula]) -> bool {
        POINTS.iter().any(|point| self.holds_at(point, assumptions, |label| labels.iter().any(|kept| kept == label)))
    }

    /// The point of `model`, which must satisfy the assertions and `assumptions`.
    pub fn point_of(&self, model: &Model, assumptions: &[Formula]) -> Result<Point> {
        let point = Point::of(model)?;
        assert!(point.is_in_range() && self.holds_at(&point, assumptions, |_| true), "this is no model:\n{model}");
        Ok(point)
    }

    fn holds_at(&self, point: &Point, assumptions: &[Formula], counts: impl Fn(&str) -> bool) -> bool {
        let counted = self.assertions.iter().filter(|asserted| asserted.label.is_none_or(&counts));
        counted.map(|asserted| &asserted.formula).chain(assumptions).all(|formula| formula.holds(point))
    }
}
