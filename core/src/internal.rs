//! What the crates of this project share. It is no part of the public API, and changes at any release.

#![allow(missing_docs)]

use num_traits::{One, Zero};

pub use crate::backend::host::{Host, Library};
pub use crate::backend::translate::{Builder, DatatypePlan, Translator};
pub use crate::model::arrays::array_of;
pub use crate::model::stand_ins::having_values;
pub use crate::smtlib::model_syntax::{apply_named as built_in, apply_named as built_in_of_model};
use crate::{BigRational, Op, Result, Sort, Term, View};

/// The value that a model gives a symbol that it says nothing about.
pub fn default_value(sort: &Sort) -> Option<Term> {
    sort.default_value()
}

/// The coefficients, from the constant one up, of a sum of products of one variable and constants.
pub fn coefficients(polynomial: &Term) -> Option<Vec<BigRational>> {
    polynomial.fold(|term, parts: &[Option<Vec<BigRational>>]| {
        let mut parts = parts.iter().cloned();
        match term.view() {
            View::Variable(_) => Some(vec![BigRational::zero(), BigRational::one()]),
            View::Constant(value) => Some(vec![value.clone().try_into().ok()?]),
            View::Apply(Op::Add, _) => parts.try_fold(Vec::new(), |mut sum, part| {
                let part = part?;
                sum.resize(sum.len().max(part.len()), BigRational::zero());
                sum.iter_mut().zip(part).for_each(|(total, factor)| *total += factor);
                Some(sum)
            }),
            View::Apply(Op::Mul, _) => parts.try_fold(vec![BigRational::one()], |product, part| {
                let part = part?;
                let mut result = vec![BigRational::zero(); product.len() + part.len() - 1];
                for (power, factor) in product.iter().enumerate() {
                    part.iter().zip(&mut result[power..]).for_each(|(other, total)| *total += factor * other);
                }
                Some(result)
            }),
            _ => None,
        }
    })
}

/// Sorts of operands for the built-in `op`, where those that must agree are `common`. They may not fit.
pub fn operand_sorts(op: &Op, common: &Sort, count: usize) -> Option<Vec<Sort>> {
    op.operand_sorts(common, count)
}

/// Rebuilds a term of a library's model bottom-up. `split` gives a node's children, and `join`
/// makes its term from theirs. Nodes with equal keys are rebuilt once.
pub fn rebuild<N: Clone, K: std::hash::Hash + Eq>(
    root: N,
    key: impl Fn(&N) -> K,
    mut split: impl FnMut(&N) -> Option<Vec<N>>,
    mut join: impl FnMut(&N, &[Term]) -> Option<Term>,
) -> Option<Term> {
    let (mut done, mut results) = (crate::collections::HashMap::<K, Term>::default(), Vec::new());
    let children = split(&root)?;
    if children.is_empty() {
        return join(&root, &[]).filter(|term| !term.is_invalid());
    }
    let outcome: Result<(), ()> = crate::term::traverse::traverse((root, Some(children)), |(node, children), step| {
        let Some(children) = children else { return Ok(None) };
        if let Some(child) = children.get(step) {
            let known = done.get(&key(child)).cloned();
            let grandchildren = if known.is_some() { None } else { Some(split(child).ok_or(())?) };
            results.extend(known);
            return Ok(Some((child.clone(), grandchildren)));
        }
        let first = results.len() - step;
        let term = join(node, &results[first..]).filter(|term| !matches!(term.view(), View::Invalid(_))).ok_or(())?;
        results.truncate(first);
        results.push(term.clone());
        done.insert(key(node), term);
        Ok(None)
    });
    outcome.ok().and(results.pop())
}
