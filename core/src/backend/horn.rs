//! Which verdicts of a fixed-point engine, such as the one that Z3 uses in the logic `HORN`, can be passed on.
//!
//! Such an engine derives `false` in one interpretation of what SMT-LIB leaves open: it picks a value for
//! `seq.nth` out of range, and takes an uninterpreted sort to be infinite. The clauses may still hold in
//! another. Its sat needs only one interpretation, and so is always right.

use crate::{Feature, Features, Op, Term};

/// Whether a fixed-point engine often never ends on formulas with `features` that the ordinary solver decides at once.
pub(super) fn is_weak_at(features: Features) -> bool {
    [Feature::Strings, Feature::Sequences, Feature::Floats].into_iter().any(|theory| features.contains(theory))
}

/// Whether `formulas` have an operator or a sort whose meaning a fixed-point engine would choose.
pub(super) fn has_open_meaning<'t>(formulas: impl IntoIterator<Item = &'t Term>) -> bool {
    formulas.into_iter().any(|formula| formula.fold(|node, below: &[bool]| below.contains(&true) || is_open(node)))
}

fn is_open(node: &Term) -> bool {
    if node.sort().features().contains(Feature::Uninterpreted) {
        return true;
    }
    match node.op() {
        // Z3 gives up on a selector unless it sees a test of the constructor around it.
        Some(Op::Field(_)) | None => false,
        Some(Op::Call(function)) => function.is_defined(),
        // This recurses on the nesting of lambdas, which has a limit.
        Some(Op::Lambda(lambda)) => has_open_meaning([lambda.body()]),
        Some(op) => op.may_be_unspecified(node.children()),
    }
}
