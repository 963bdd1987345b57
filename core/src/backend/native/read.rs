//! From a library's terms to ours.

use std::hash::Hash;

use crate::Term;
use crate::collections::HashMap;
use crate::term::traverse::traverse;

/// Makes our term of one from a library's model, bottom-up and without recursion.
///
/// `operands` gives the children of a node, and `build` makes a node's term from theirs. Nodes with
/// the same `key` are built once. The result is `None` as soon as one of them gives `None` or an
/// [invalid](Term#invalid-terms) term.
///
/// ```
/// # use satisfiability_core::backend::native::{apply_named, read_term};
/// // A library in which node 0 is the number 1, and each later one is the sum of two of the one before.
/// let operands = |&node: &u32| Some(if node == 0 { vec![] } else { vec![node - 1; 2] });
/// let term = read_term(40, |&node| node, operands, |&node, operands| match node {
///     0 => Some(1.into()),
///     _ => apply_named("+", &[], operands),
/// });
/// assert_eq!(term, Some((1_i64 << 40).into()));
/// ```
pub fn read_term<N: Clone, K: Hash + Eq>(
    root: N,
    key: impl Fn(&N) -> K,
    mut operands: impl FnMut(&N) -> Option<Vec<N>>,
    mut build: impl FnMut(&N, &[Term]) -> Option<Term>,
) -> Option<Term> {
    let mut build_valid = |node: &N, operands: &[Term]| build(node, operands)?.checked().ok();
    let children = operands(&root)?;
    if children.is_empty() {
        return build_valid(&root, &[]);
    }
    let mut built: HashMap<K, Term> = HashMap::default();
    let mut results = Vec::new();
    let outcome = traverse(Visit::Open { node: root, children }, |visit, step| {
        let Visit::Open { node, children } = visit else { return Ok(None) };
        let Some(child) = children.get(step) else {
            let first = results.len() - children.len();
            let term = build_valid(node, &results[first..]).ok_or(Unreadable)?;
            results.truncate(first);
            results.push(term.clone());
            built.insert(key(node), term);
            return Ok(None);
        };
        if let Some(term) = built.get(&key(child)) {
            results.push(term.clone());
            return Ok(Some(Visit::Known));
        }
        Ok(Some(Visit::Open { node: child.clone(), children: operands(child).ok_or(Unreadable)? }))
    });
    match outcome {
        Ok(()) => results.pop(),
        Err(Unreadable) => None,
    }
}

enum Visit<N> {
    Open {
        node: N,
        children: Vec<N>,
    },
    /// Its term was built before.
    Known,
}

struct Unreadable;
