//! The response to `get-objectives`, in Z3's notation.

use num_traits::{Signed, Zero};

use super::stated::Named;
use crate::search::Direction;
use crate::{BigRational, Bounds, Limit, Term, Value};

const INFINITY: &str = "oo";
const MINUS_INFINITY: &str = "(* (- 1) oo)";

pub(super) fn objectives(objectives: &[Named], bounds: &[Bounds]) -> String {
    let mut text = String::from("(objectives\n");
    for (named, bounds) in objectives.iter().zip(bounds) {
        put!(text, " ({} {})\n", named.name, optimum(bounds));
    }
    text + ")"
}

fn optimum(bounds: &Bounds) -> String {
    let (best_end, worst_end) = match bounds.direction {
        Direction::Least => (MINUS_INFINITY, INFINITY),
        Direction::Greatest => (INFINITY, MINUS_INFINITY),
    };
    let limit = match &bounds.limit {
        Limit::Infinite => return best_end.into(),
        Limit::Approached(limit) => return just_short_of(limit, bounds.direction),
        Limit::Inclusive(limit) if bounds.is_tight() => return value(limit),
        Limit::Inclusive(limit) => value(limit),
        Limit::Exclusive(limit) => just_short_of(limit, bounds.direction),
        Limit::Unknown => best_end.into(),
    };
    let best = bounds.best.as_ref().map_or(worst_end.into(), value);
    match bounds.direction {
        Direction::Least => format!(" (interval {limit} {best})"),
        Direction::Greatest => format!(" (interval {best} {limit})"),
    }
}

/// A whole number is written as an integer, whatever its sort.
fn value(value: &Value) -> String {
    match BigRational::try_from(value.clone()) {
        Ok(number) if number.is_integer() => Term::from(number.to_integer()).to_string(),
        Ok(number) => real(&number),
        Err(_) => Term::from(value.clone()).to_string(),
    }
}

fn real(number: &BigRational) -> String {
    let magnitude = Term::from(number.abs());
    if number.is_negative() { format!("(- {magnitude})") } else { magnitude.to_string() }
}

fn just_short_of(limit: &Value, direction: Direction) -> String {
    let gap = if direction == Direction::Least { "epsilon" } else { "(* (- 1.0) epsilon)" };
    match BigRational::try_from(limit.clone()) {
        Ok(number) if number.is_zero() => gap.into(),
        Ok(number) => format!("(+ {} {gap})", real(&number)),
        Err(_) => value(limit),
    }
}
