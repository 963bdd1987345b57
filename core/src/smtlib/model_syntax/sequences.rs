//! Long sequences, which Z3 writes as repetitions.

use crate::Term;
use crate::op::{of_units, units};

/// `(seq.power sequence count)`.
pub(super) fn power(sequence: &Term, count: &Term) -> Option<Term> {
    let units = units(sequence)?;
    let count = usize::try_from(count.to_value()?).ok()?;
    of_units(sequence.sort(), units.iter().cycle().take(units.len().checked_mul(count)?))
}
