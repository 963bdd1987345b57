#![doc = include_str!("overview.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

// Ahead of `any`, whose enum it is implemented for.
mod dispatch;

mod aliases;
mod any;
mod asynchronous;
mod choice;
mod command_line;
mod differential;
mod fork;
mod generate;
#[cfg(any(doc, doctest))]
pub mod manual;
mod panel;
mod portfolio;
mod reduce;
mod team;

pub use aliases::*;
pub use any::AnySolver;
pub use asynchronous::{AsyncSolver, Pending};
pub use choice::{Backend, prove, solve};
pub use differential::Differential;
pub use fork::Fork;
pub use generate::Generator;
pub use portfolio::Portfolio;
pub use reduce::Reducer;
#[cfg(feature = "cadical")]
pub use satisfiability_builtin::CadicalSolver;
#[cfg(feature = "builtin")]
pub use satisfiability_builtin::{BuiltinSolver, Certificate, Certifier, Certify, Dimacs};
pub use satisfiability_core::*;
#[cfg(feature = "cvc5")]
pub use satisfiability_cvc5::Cvc5Solver;
#[cfg(feature = "derive")]
pub use satisfiability_derive::Symbolic;
#[cfg(feature = "process")]
pub use satisfiability_process::{ProcessSolver, Subprocess};
#[cfg(feature = "z3")]
pub use satisfiability_z3::Z3Solver;

/// What most programs need: `use satisfiability::prelude::*`.
pub mod prelude {
    #[cfg(feature = "builtin")]
    pub use crate::Certify;
    pub use crate::{
        AnySolver, Backend, Fork, Model, Objective, Optimum, Proof, Solver, SolverExt, Verdict, prove, solve,
    };
    pub use crate::{
        Array, BitVec, Bool, DynBitVec, Float, Float32, Float64, Func, Int, Real, Regex, Rounding, Seq, Str,
    };
    pub use crate::{Cases, DatatypeDeclaration, Elementwise, Expr, Sort, Sorted, Term, Terms, sort};
    pub use crate::{and, at_least, at_most, choose, distinct, exactly, exists, forall, or, product, sum};
    pub use crate::{circuit, cumulative, element, no_overlap, table};
    pub use crate::{weighted_at_least, weighted_at_most, weighted_exactly};
    // The macro alone. The trait would put its methods on every integer and string.
    #[cfg(feature = "derive")]
    pub use satisfiability_derive::Symbolic;
}

/// All of [`ndarray`](https://docs.rs/ndarray/0.17), whose arrays [`Sorted::vector`] and [`Sorted::matrix`] give.
// This stands in for the re-export, of which rustdoc would copy every page.
#[cfg(doc)]
pub mod ndarray {}
