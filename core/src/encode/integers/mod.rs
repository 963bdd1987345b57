//! Encodes integers as Booleans and bit-vectors.
//!
//! | Module | Its job |
//! |---|---|
//! | `ranges` | finds the values that each integer term may have |
//! | `windows` | chooses those that the encoding of each variable has room for, which may be a guess |
//! | `small_model` | tells how wide a guess must be to miss no model |
//! | `encoder` | lowers formulas, and reads their models back |
//! | `numbers` | the literals, words and clauses of integers with finite ranges |
//! | `packing` | adds what follows from several capacities together |
//! | `supports` | adds that each value in a table needs a row |
//! | `symmetry` | rules out all but one order of interchangeable values |
//!
//! A window that the assertions of its own scope do not justify has a guard, which each check assumes. Where a guard is
//! false, a comparison that depends on it may have any value. So an unsat whose core has no such guard holds for all
//! integers, and one that has it rests on whatever keeps that variable within its window.

mod encoder;
mod linear;
mod numbers;
mod packing;
mod range;
mod ranges;
mod shapes;
mod small_model;
mod supports;
mod symmetry;
mod tables;
mod windows;

pub(crate) use encoder::{Encoder, ModelReader, Sources};
pub(crate) use packing::Packing;
pub(crate) use ranges::Ranges;
pub(crate) use supports::supports_of_tables;
pub(crate) use symmetry::symmetry_breakers;
pub(crate) use windows::{Guarded, Standing};

use crate::{Error, Feature, Features, UnknownReason};

/// Whether formulas with `features` have integers, and nothing else that needs them or that Booleans do not suit.
pub(crate) fn suits(features: Features) -> bool {
    use Feature::*;
    let others = BitVectors | Uninterpreted | Arrays | MixedArrays | ConstantArrays | Datatypes | Lambdas;
    features.contains(Ints) && (others | Ints | Nonlinear).covers(features)
}

/// Why an encoder has stopped. It is of no more use.
#[derive(Debug)]
pub(crate) enum Stop {
    /// More numbers must go by their bits.
    TooManyClauses,
    /// An integer in an array, a call or a datatype takes this many bits.
    WordsTooNarrow(u32),
    /// No encoding has room for this.
    Unsupported(String),
    Failed(Error),
}

impl Stop {
    fn too_large() -> Self {
        let reason = "its integers would take too large an encoding";
        Self::Failed(Error::Inconclusive(UnknownReason::Incomplete(reason.into())))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
