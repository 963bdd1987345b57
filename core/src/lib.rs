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

/// For types that hold functions, and so have nothing to show.
macro_rules! debug_as_name {
    ($type:ident) => {
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    };
}

pub mod backend;
mod collections;
mod datatype;
mod encode;
mod error;
mod expr;
mod feature;
mod function;
mod limits;
mod logic;
mod model;
mod name;
mod op;
mod script;
mod search;
mod simplify;
mod solver;
mod sort;
mod symbolic;
mod term;
mod time;
mod value;

/// SMT-LIB text: reading scripts into terms, running them on any solver, and writing them.
///
/// [`Script`](smtlib::Script) holds a whole script. [`Reader`](smtlib::Reader) and
/// [`Interpreter`](smtlib::Interpreter) take one [`Command`](smtlib::Command) at a time.
// Declared here, since the interpreter is public under this name and stands on a higher floor.
pub mod smtlib {
    mod built_in;
    mod command;
    #[doc(hidden)]
    pub mod dialogue;
    pub(crate) mod levels;
    pub(crate) mod model_syntax;
    pub(crate) mod options;
    pub(crate) mod print;
    pub(crate) mod read;
    mod reply;
    pub(crate) mod scanner;
    mod script;
    pub(crate) mod sexpr;
    pub(crate) mod symbol;

    pub use command::{Command, Labelled};
    pub use read::Reader;
    pub use script::Script;

    pub use crate::error::ScriptError;
    pub use crate::script::{Interpreter, Response};
}

pub use ndarray;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

pub use datatype::{Constructor, Datatype, DatatypeDeclaration, DatatypeFamily, Field};
pub use error::{Error, Failure, FailureKind, Misuse, Result, Undecided, UnknownReason};
pub use expr::*;
pub use feature::{Feature, Features};
pub use function::{Definition, Function};
pub use model::{Interpretation, Model};
pub use op::{Comparison, Op, Weights};
pub use search::{
    Bounds, Limit, Objective, Optimizer, Optimum, Outcome, ParetoFront, Progress, Proof, Quantity, Solutions, SolverExt,
};
pub use simplify::Simplifier;
#[doc(hidden)]
pub use solver::{__Target, release_of, unsound_options};
pub use solver::{
    Assertion, Config, Counter, Disagreement, Fault, Flaw, ModelCheck, Opinion, OptionValue, Query, Scope, Setting,
    Solver, SolverInfo, Statistics, TransitionSystem, UncheckedProof, UnsatCore, ValueCheck, Verdict, Verification,
};
pub use sort::{ArraySort, FloatFormat, NamedSort, SeqSort, Sort};
#[doc(hidden)]
pub use symbolic::support as __derive;
pub use symbolic::{OptionExpr, Symbolic, VecExpr};
pub use term::{Hints, Lambda, Quantified, Quantifier, Term, View};
pub use time::{InterruptHandle, InterruptHold};
pub use value::{
    ArrayValue, BitVecValue, DatatypeValue, Element, FloatValue, RealValue, Rounding, SeqValue, StringValue, Value,
};
