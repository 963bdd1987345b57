//! Finds formulas, where a check finds only a verdict: quantifier-free ones, interpolants and invariants.
//!
//! | Part | Its job |
//! |---|---|
//! | `apart` | Keeps the user's assertions out of it |
//! | `bench`, `turns` | One deadline for all checks, which several methods share in turns |
//! | `elimination`, `interpolation`, `separation`, `horn` | The methods |
//! | `cube` | From a model to a conjunction without some symbols, on which the portable methods rest |
//! | `verify` | Checks an answer |

mod apart;
mod bench;
mod cube;
mod definitions;
mod elimination;
mod horn;
mod interpolation;
mod separation;
mod turns;
mod verify;

pub(crate) use apart::{SetAside, verify_apart};
use bench::Bench;
pub(crate) use bench::OwnMethods;

use crate::solver::query::Kind;
use crate::{Bool, Expr, Query, Result};

/// [`Solver::infer`](crate::Solver::infer) on a `solver` whose assertions have no bearing on `query`.
pub(crate) fn answer(solver: &mut dyn OwnMethods, query: &Query) -> Result<Option<Vec<Bool>>> {
    query.validate()?;
    let mut bench = Bench::new(solver)?;
    bench.requires_verification = query.0.must_be_verified;
    let formulas = match &query.0.kind {
        Kind::Elimination(formula) => Some(vec![elimination::without_quantifiers(&mut bench, formula)?]),
        Kind::Interpolation(parts) => interpolation::interpolants(&mut bench, parts)?,
        Kind::Horn(problem) => horn::invariants(&mut bench, problem)?,
    };
    Ok(formulas.map(|formulas| formulas.into_iter().map(Bool::wrap).collect()))
}
