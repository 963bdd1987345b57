//! Eliminations and interpolants, against brute force.

use satisfiability::prelude::*;
use satisfiability::{Feature, Result, View};

use crate::formulas::{Formula, Known};
use crate::sequence::Sequence;
use crate::world::{POINTS, Point, Variable};

/// The library's evaluator is far slower than the oracle, so a formula that it gave is tried at so many points.
const TRIED_POINTS: usize = 100;

impl Sequence<'_> {
    /// A formula that rests on no assertion, since those play no part in a query.
    fn independent_formula(&mut self) -> Formula {
        self.formulas.table = None;
        self.formulas.formula().and(self.formulas.formula())
    }

    /// Some points, each with the truth of `formula` there.
    fn sample(&mut self, formula: &Bool) -> Result<Vec<(Point, bool)>> {
        let points = (0..TRIED_POINTS).map(|_| POINTS[self.rng().usize(..POINTS.len())]);
        points.map(|point| Ok((point, point.model()?.eval(formula)?))).collect()
    }

    pub fn eliminate(&mut self) -> Result<()> {
        let mut formula = self.independent_formula().exists(self.formulas.any_variable());
        if self.rng().bool() {
            formula = formula.not().exists(self.formulas.any_variable());
        }
        self.note(format_args!("eliminate {}", formula.expression));
        let found = self.solver.eliminate_quantifiers(&formula.expression)?;
        for (point, truth) in self.sample(&found)? {
            assert_eq!(truth, formula.holds(&point), "{found} at {point:?}");
        }
        Ok(())
    }

    pub fn interpolate(&mut self) -> Result<()> {
        let has_numbers = self.formulas.theories.contains(Feature::Ints);
        let bounds =
            Known::new(and(Variable::NUMBERS.iter().filter(|_| has_numbers).map(|number| number.bounds())), |_| true);
        let link = self.independent_formula();
        let first = self.independent_formula().and(link.clone()).and(bounds);
        let second = if self.rng().u8(..4) == 0 {
            self.independent_formula()
        } else {
            self.independent_formula().and(link.not())
        };
        self.note(format_args!("interpolate {} {}", first.expression, second.expression));
        let found = self.solver.interpolant(&first.expression, &second.expression)?;
        assert_eq!(found.is_none(), POINTS.iter().any(|point| first.holds(point) && second.holds(point)));
        let Some(found) = found else { return Ok(()) };
        // The variables of a definition count for each side that calls it, and are not listed.
        if !self.formulas.theories.contains(Feature::Recursion) {
            for variable in found.term().free_variables() {
                let is_shared =
                    [&first, &second].iter().all(|side| side.expression.term().free_variables().contains(&variable));
                assert!(is_shared, "{found} has {variable}");
            }
        }
        if found.term().fold(|node, below| below.contains(&true) || matches!(node.view(), View::Quantified(_))) {
            assert!(self.formulas.may_be_undecided() || self.may_have_died(), "{found} needs no quantifier");
            return Ok(());
        }
        for (point, truth) in self.sample(&found)? {
            assert!(if truth { !second.holds(&point) } else { !first.holds(&point) }, "{found} at {point:?}");
        }
        Ok(())
    }
}
