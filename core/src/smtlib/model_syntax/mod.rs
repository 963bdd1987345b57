//! What solvers write in models, beyond what a script may hold.

mod booleans;
mod elements;
mod roots;
mod sequences;
mod strings;

pub use booleans::Booleans;
use elements::Elements;

use super::built_in::built_in;
use super::sexpr::SExpr;
use crate::{RealValue, Term};

/// What a solver means by a decimal with a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimals {
    /// That number.
    Exact,
    /// Its rounding of some other number.
    Rounded,
}

/// How to read the constants of one model.
pub(crate) struct ModelSyntax {
    pub(crate) elements: Elements,
    decimals: Decimals,
}

impl ModelSyntax {
    pub(crate) fn new(decimals: Decimals) -> Self {
        Self { elements: Elements::default(), decimals }
    }

    /// What the solver means by `decimal`, which reads as `number`.
    pub(crate) fn meaning_of_decimal(&self, decimal: SExpr<'_>, number: RealValue) -> RealValue {
        let is_rounded = self.decimals == Decimals::Rounded && !decimal.bytes().ends_with(b".0");
        match number.as_rational() {
            Some(ratio) if is_rounded => RealValue::rounded(ratio.clone()),
            _ => number,
        }
    }
}

/// The algebraic number that `expression` is, if it is one that can be read.
pub(crate) fn algebraic_number(expression: SExpr<'_>) -> Option<RealValue> {
    let mut items = expression.items();
    let head = items.next()?;
    let second = items.next()?;
    match (head.bytes(), second.bytes()) {
        (b"root-obj", _) => roots::by_rank(second, items.next()?),
        (b"_", b"real_algebraic_number") => roots::by_interval(&expression.source()),
        _ => None,
    }
}

/// The built-in function that a solver's model calls `name`, applied to `operands`.
///
/// It knows SMT-LIB's names and those that solvers use beside them. `None` if there is no such
/// function with these `indices`. The term is [invalid](Term#invalid-terms) if the operands do not fit.
pub fn apply_named(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    match (name, operands) {
        ("str.power" | "seq.power", [text, count]) => {
            strings::power(text, count).or_else(|| sequences::power(text, count))
        }
        ("str.++" | "seq.++", _) => strings::concatenation(operands).or_else(|| built_in(name, indices, operands)),
        // Z3 marks a bit-vector division whose divisor it knows not to be zero.
        _ => built_in(name.strip_suffix("_i").unwrap_or(name), indices, operands),
    }
}
