//! The solver-independent part of [`satisfiability`](https://docs.rs/satisfiability): sorts, terms,
//! typed expressions, values, models, SMT-LIB text and the [`Solver`] trait.
//!
//! Depend on this crate to write a backend, starting from the [`backend`] module. To solve
//! formulas, depend on `satisfiability`, which re-exports all of it.

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = write!($out, $($format)*);
    }};
}

macro_rules! debug_as_display {
    ($($type:ty),*) => {$(
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}

pub mod backend;
mod collections;
mod datatype;
mod error;
mod expr;
mod feature;
mod function;
mod limits;
mod logic;
mod model;
mod name;
mod op;
mod simplify;
pub mod smtlib;
mod solver;
mod sort;
mod symbolic;
mod term;
mod value;

pub use ndarray;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

pub use datatype::{Constructor, Datatype, DatatypeDeclaration, DatatypeFamily, Field};
pub use error::{Error, Failure, FailureKind, Misuse, Result, Undecided};
pub use expr::*;
pub use feature::{Feature, Features};
pub use function::{Definition, Function};
pub use model::{Interpretation, Model};
pub use op::{Comparison, Op, Weights};
pub use simplify::Simplifier;
pub use solver::*;
pub use sort::{ArraySort, FloatFormat, NamedSort, SeqSort, Sort};
#[doc(hidden)]
pub use symbolic::support as __derive;
pub use symbolic::{OptionExpr, Symbolic, VecExpr};
pub use term::{Hints, Lambda, Quantified, Quantifier, Term, View};
pub use value::{
    ArrayValue, BitVecValue, DatatypeValue, Element, FloatValue, RealValue, Rounding, SeqValue, StringValue, Value,
};
