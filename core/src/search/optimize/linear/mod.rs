//! The exact optimum among the models that are like a given one.
//!
//! Those that satisfy the formulas for the same reasons as that model form a convex region, in which
//! a linear cost can be minimised by the simplex method. There are finitely many such regions, and
//! the solver is asked for a model in a better one.

mod applications;
mod region;
mod region_builder;
mod row;
mod simplex;

use num_traits::One;
use simplex::{Program, SimplexEnd, Vertex};

use crate::time::Budget;
use crate::{BigRational, Bool, Model, Objective, Result};

/// An effort of one is this many operations on a number for each one in the problem, and this many more.
const WORK_PER_ENTRY: u64 = 200;
const FREE_WORK: u64 = 20_000;

/// How far the cost can fall from that of a model.
pub(super) enum RegionOptimum {
    /// Nothing was found out.
    Nothing,
    /// It would take more effort.
    Unfinished,
    /// There are models below every cost.
    Endless,
    Bounded {
        /// Where it could get if integers could be fractions.
        relaxed: Target,
        /// The region has all models, so that none costs less than that.
        is_lower_bound: bool,
        /// Where it gets with the integers left as they are. Models reach that, or come arbitrarily close.
        sure: Option<Target>,
    },
}

#[derive(Clone)]
pub(super) struct Target {
    pub(super) cost: BigRational,
    /// Values that give that cost, which spare the solver a search. A strict bound may rule them out.
    pub(super) point: Option<Bool>,
}

/// What can be had from `model`, which satisfies `premises`. It fails as soon as `budget` ends.
pub(super) fn optimize_region(
    objective: &Objective,
    premises: &[Bool],
    model: &Model,
    effort: u64,
    budget: &Budget,
) -> Result<RegionOptimum> {
    let value = model.eval(&objective.goal).ok().and_then(|value| BigRational::try_from(value).ok());
    let Some(start) = value.map(|value| objective.oriented(value)) else { return Ok(RegionOptimum::Nothing) };
    let sign = objective.oriented(BigRational::one());
    let Some(region) = region_builder::region_around(model, premises, &objective.goal, sign, budget)? else {
        return Ok(RegionOptimum::Nothing);
    };
    let solve = |program: Program| {
        let most_work = effort.saturating_mul(FREE_WORK + WORK_PER_ENTRY * program.entries());
        program.minimize(most_work, budget)
    };
    let target = |vertex: Vertex| Target { point: region.point(model, &vertex.values), cost: &start + vertex.cost };
    let program = region.program(|_| true);
    let has_integers = program.unknowns().any(|unknown| region.is_integer(unknown));
    let has_reals = program.unknowns().any(|unknown| !region.is_integer(unknown));
    // A direction in which the relaxed cost falls without end can be scaled to keep integers whole.
    let relaxed = match solve(program)? {
        SimplexEnd::Endless => return Ok(RegionOptimum::Endless),
        SimplexEnd::Unfinished => return Ok(RegionOptimum::Unfinished),
        SimplexEnd::To(vertex) => target(vertex),
    };
    let mut sure = (!has_integers).then(|| relaxed.clone());
    if has_integers && has_reals {
        let SimplexEnd::To(vertex) = solve(region.program(|unknown| !region.is_integer(unknown)))? else {
            return Ok(RegionOptimum::Unfinished);
        };
        sure = Some(target(vertex));
    }
    Ok(RegionOptimum::Bounded { relaxed, is_lower_bound: region.has_all_models, sure })
}
