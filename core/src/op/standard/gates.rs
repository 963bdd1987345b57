//! The gates that circuits are made of.

use crate::{Op, Term};

pub(super) fn and(left: &Term, right: &Term) -> Term {
    Term::binary(Op::And, left.clone(), right.clone())
}

pub(super) fn or(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Or, left.clone(), right.clone())
}

pub(super) fn xor(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Xor, left.clone(), right.clone())
}
