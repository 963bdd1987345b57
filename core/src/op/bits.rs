//! The small bit-vector terms that expansions and lowerings are made of.

use crate::{BigInt, BitVecValue, Error, Op, Term};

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

/// `bits` rotated by `distance`, of the same sort: one fixed `rotation` for each bit of the distance.
pub(crate) fn rotated(rotation: fn(u32) -> Op, bits: &Term, distance: &Term) -> Term {
    let Some(width) = bits.sort().width().filter(|_| bits.sort() == distance.sort()) else {
        let found = vec![bits.sort().clone(), distance.sort().clone()];
        let misfit =
            Error::Sort { operator: rotation(0).name().into(), expected: "two bit-vectors of one width".into(), found };
        return Term::invalid(bits.validate().and(distance.validate()).err().unwrap_or(misfit));
    };
    let distance = if width.is_power_of_two() {
        distance.clone()
    } else {
        Term::binary(Op::BvUrem, distance.clone(), constant(width, width))
    };
    let mut result = bits.clone();
    for position in 0..width.next_power_of_two().ilog2() {
        let turned = Term::unary(rotation(1 << position), result.clone());
        result = Term::build(Op::Ite, [is_set(&distance, position), turned, result]);
    }
    result
}
