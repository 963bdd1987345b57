//! Which verdicts of a fixed-point engine, such as the one that Z3 uses in the logic `HORN`, can be passed on.
//!
//! Such an engine derives `false` in one interpretation of what SMT-LIB leaves open: it picks a value for
//! `seq.nth` out of range, and takes an uninterpreted sort to be infinite. The clauses may still hold in
//! another. Its sat needs only one interpretation, and so is always right.

use std::time::Duration;

use crate::{Feature, Features, Op, Result, Term, UnknownReason, Verdict};

/// The ordinary solver may never end on clauses at which the fixed-point engine gives up at once.
const PATIENCE_AFTER_GIVING_UP: Duration = Duration::from_secs(2);

/// Whether a fixed-point engine often never ends on formulas with `features` that the ordinary solver decides at once.
pub(super) fn is_weak_at(features: Features) -> bool {
    [Feature::Strings, Feature::Sequences, Feature::Floats].into_iter().any(|theory| features.contains(theory))
}

/// What to do after a check by the fixed-point engine.
pub(super) enum Sequel {
    Accept,
    /// The outcome may be wrong, so the ordinary solver must decide.
    Replace,
    /// It gave up, and the ordinary solver gets this long to do better.
    Improve(Duration),
}

impl Sequel {
    pub(super) fn of<'t>(outcome: &Result<Verdict>, formulas: impl IntoIterator<Item = &'t Term>) -> Self {
        match outcome {
            Ok(Verdict::Unknown(UnknownReason::Incomplete(_))) => Self::Improve(PATIENCE_AFTER_GIVING_UP),
            // The error may be that a wrong unsat has contradicted another attempt.
            Ok(Verdict::Unsat) | Err(_) => {
                if has_open_meaning(formulas) {
                    Self::Replace
                } else {
                    Self::Accept
                }
            }
            _ => Self::Accept,
        }
    }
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
