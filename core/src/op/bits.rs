//! The small bit-vector terms that expansions and lowerings are made of.

use crate::{BigInt, BitVecValue, Op, Term};

pub(crate) fn constant(value: impl Into<BigInt>, width: u32) -> Term {
    BitVecValue::wrap_signed(&value.into(), width).into()
}

/// The one bit that is set if `condition` holds.
pub(crate) fn of_condition(condition: Term) -> Term {
    Term::build(Op::Ite, [condition, constant(1, 1), constant(0, 1)])
}

pub(crate) fn is_set(bits: &Term, position: u32) -> Term {
    Term::binary(Op::Eq, Term::unary(Op::Extract(position, position), bits.clone()), constant(1, 1))
}
