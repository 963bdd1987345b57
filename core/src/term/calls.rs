//! The calls in a term, those in the rules of its lambdas among them.

use super::{Flags, Term};
use crate::collections::IndexSet;
use crate::{Function, Op};

impl Term {
    /// The functions that the term calls. Their definitions are not searched.
    pub(crate) fn callees(&self) -> IndexSet<&Function> {
        let mut callees = IndexSet::default();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if !term.has(Flags::CALL) {
                continue;
            }
            term.fold(|node, _| match node.op() {
                Some(Op::Call(function)) => drop(callees.insert(function)),
                Some(Op::Lambda(lambda)) => pending.push(lambda.body()),
                _ => {}
            });
        }
        callees
    }

    /// Puts what `replace` gives for a function and its arguments in place of each call. The replacement's
    /// own variables must be bound nowhere in the term.
    pub(crate) fn replace_calls(&self, replace: &dyn Fn(&Function, &[Term]) -> Option<Term>) -> Term {
        self.transform(|_, node| match node.op() {
            Some(Op::Call(function)) => replace(function, node.children()).unwrap_or(node),
            Some(Op::Lambda(lambda)) if lambda.body().has(Flags::CALL) => {
                lambda.changed(node.children(), |body| body.replace_calls(replace))
            }
            _ => node,
        })
    }
}
