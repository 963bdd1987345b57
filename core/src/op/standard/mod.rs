//! The operators that SMT-LIB lacks, in terms of those that it has.

pub(crate) mod adders;
mod float_bits;
mod gates;
pub(crate) mod sorter;

pub(crate) use float_bits::{FloatBits, without_float_bits};

use super::Count;
use crate::term::Flags;
use crate::{Result, Term};

/// Asked now and then while a circuit is built. Its error ends the work.
type Proceed<'a> = &'a dyn Fn() -> Result<()>;

/// `term` without the operators that SMT-LIB lacks, for where no lowering pass reaches.
pub fn in_standard_operators(term: &Term) -> Term {
    in_standard_operators_until(term, &|| Ok(()))
}

/// [`in_standard_operators`], which is invalid if `proceed` fails.
pub(crate) fn in_standard_operators_until(term: &Term, proceed: Proceed<'_>) -> Term {
    without_float_bits(&without_counts(term, proceed))
}

/// `term` with a circuit for each counting constraint. It is invalid if `proceed` fails.
pub(crate) fn without_counts(term: &Term, proceed: Proceed<'_>) -> Term {
    if !term.has(Flags::COUNT) {
        return term.clone();
    }
    term.transform(|_, node| Count::of(&node).map_or(node, |count| circuit(&count, proceed)))
}

/// A sorter lets a solver propagate more, and adders are small whatever the bound and the weights.
/// The circuit is invalid if `proceed` fails.
pub(crate) fn circuit(count: &Count, proceed: Proceed<'_>) -> Term {
    sorter::encode(count, proceed).unwrap_or_else(|| Term::or_invalid(adders::encode(count, proceed)))
}
