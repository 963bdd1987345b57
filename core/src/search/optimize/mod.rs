//! Optimisation over any solver.
//!
//! | Module | Its job |
//! |---|---|
//! | `optimizer`, `outcome` | what the user asks for, and gets |
//! | `incumbent` | the best model so far |
//! | `search`, `pareto` | several objectives: in order, separately, or as a front |
//! | `objective_search` | one objective: its best model, its bounds and the reports of them |
//! | `cost_shape` | what the form of an objective tells |
//! | `cores`, `relaxation`, `shrink`, `exclusions` | raising the bound of a sum of Booleans by unsat cores |
//! | `greedy` | a good model of such a sum, early |
//! | `own_optimizer` | the race against the solver's own optimiser |
//! | `descent`, `reals`, `targets` | lowering a cost by asking for better models |
//! | `linear` | the exact optimum among the models that are like a given one |
//! | `ray`, `quantified` | proofs that `linear` cannot give |

mod cores;
mod cost_shape;
mod descent;
mod exclusions;
mod greedy;
mod incumbent;
mod linear;
mod objective_search;
mod optimizer;
mod outcome;
mod own_optimizer;
mod pareto;
mod quantified;
mod ray;
mod reals;
mod relaxation;
mod search;
mod shrink;
mod targets;

pub use optimizer::Optimizer;
pub use outcome::{Bounds, Limit, Optimum, Outcome, Progress};
pub use pareto::ParetoFront;
