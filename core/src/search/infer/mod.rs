//! Finds formulas, where a check finds only a verdict: quantifier-free ones, interpolants and invariants.
//!
//! | Part | Its job |
//! |---|---|
//! | `apart` | Keeps the user's assertions out of it |
//! | `methods` | Shares the time out among the methods |
//! | `elimination`, `interpolation`, `separation`, `horn` | The methods |
//! | `cube` | From a model to a conjunction without some symbols, on which the portable methods rest |
//! | `verify` | Checks an answer |

mod apart;
mod cube;
mod definitions;
mod elimination;
mod horn;
mod interpolation;
mod methods;
mod separation;
mod verify;

pub(crate) use apart::{verify_apart, without_assertions};

use super::OwnMethods;
use super::oracle::Oracle;
use crate::solver::query::Kind;
use crate::{Bool, Expr, Query, Result};

/// [`Solver::infer`](crate::Solver::infer) on a `solver` whose assertions have no bearing on `query`.
pub(crate) fn answer(solver: &mut dyn OwnMethods, query: &Query) -> Result<Option<Vec<Bool>>> {
    query.validate()?;
    let mut oracle = oracle_for_query(solver)?;
    oracle.requires_verification = query.0.must_be_verified;
    let formulas = match &query.0.kind {
        Kind::Elimination(formula) => Some(vec![elimination::without_quantifiers(&mut oracle, formula)?]),
        Kind::Interpolation(parts) => interpolation::interpolants(&mut oracle, parts)?,
        Kind::Horn(problem) => horn::invariants(&mut oracle, problem)?,
    };
    Ok(formulas.map(|formulas| formulas.into_iter().map(Bool::wrap).collect()))
}

fn oracle_for_query(solver: &mut dyn OwnMethods) -> Result<Oracle<'_>> {
    let oracle = Oracle::new(solver);
    // This also ends the life of the last model, whether or not the query takes a check.
    oracle.solver.push()?;
    Ok(oracle)
}
