use std::hash::{Hash, Hasher};

use super::Term;
use super::node::Kind;
use super::traverse::traverse;
use crate::collections::HashSet;

impl Term {
    /// The node's address, which identifies it for as long as a handle is held.
    pub(crate) fn id(&self) -> usize {
        triomphe::Arc::as_ptr(&self.0).addr()
    }

    /// The same for equal terms.
    pub(crate) fn structural_hash(&self) -> u64 {
        self.0.hash
    }

    fn same_top(&self, other: &Self) -> bool {
        self.0.hash == other.0.hash
            && self.0.depth == other.0.depth
            && self.children().len() == other.children().len()
            && match (&self.0.kind, &other.0.kind) {
                (Kind::Constant(left), Kind::Constant(right)) => left == right,
                (Kind::Variable(left), Kind::Variable(right)) => left == right && self.sort() == other.sort(),
                (Kind::Apply(left, _), Kind::Apply(right, _)) => left == right,
                (Kind::Binder(left, _), Kind::Binder(right, _)) => left == right,
                _ => false,
            }
    }
}

/// These hide the methods of `PartialEq`, so that calling one for a formula draws a warning.
#[allow(clippy::should_implement_trait, reason = "the trait is implemented too")]
impl Term {
    /// Whether the two terms have the same structure, as `==` tells. This is no formula.
    #[deprecated(note = "this gives a Rust `bool`: write `a.equals(&b)` for the equation, or `a == b` for the `bool`")]
    pub fn eq(&self, other: &Self) -> bool {
        self == other
    }

    /// Whether the two terms differ in structure, as `!=` tells. This is no formula.
    #[deprecated(note = "this gives a Rust `bool`: write `!a.equals(&b)` for the formula, or `a != b` for the `bool`")]
    pub fn ne(&self, other: &Self) -> bool {
        self != other
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id() || (self.same_top(other) && (self.depth() == 0 || self.same_below(other)))
    }
}

impl Term {
    fn same_below(&self, other: &Self) -> bool {
        let is_plainly_same =
            |(left, right): (&Term, &Term)| left.id() == right.id() || (left.depth() == 0 && left.same_top(right));
        if self.children().iter().zip(other.children()).all(is_plainly_same) {
            return true;
        }
        let mut compared = HashSet::default();
        let outcome = traverse((self, other), |&(left, right), step| {
            if step == 0 {
                let repeated = left.depth() > 1 && !compared.insert((left.id(), right.id()));
                if left.id() == right.id() || repeated {
                    return Ok(None);
                }
                if !left.same_top(right) {
                    return Err(());
                }
            }
            Ok(left.children().get(step).zip(right.children().get(step)))
        });
        outcome.is_ok()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// A map key that compares terms by node, in constant time. Look one up with [`Term::key`].
#[derive(Clone, Debug)]
pub(crate) struct ById(pub(crate) Term);

#[derive(Hash)]
pub(crate) struct NodeKey(usize);

impl Term {
    pub(crate) fn key(&self) -> NodeKey {
        NodeKey(self.id())
    }
}

impl indexmap::Equivalent<ById> for NodeKey {
    fn equivalent(&self, key: &ById) -> bool {
        self.0 == key.0.id()
    }
}

impl PartialEq for ById {
    fn eq(&self, other: &Self) -> bool {
        self.0.id() == other.0.id()
    }
}

impl Eq for ById {}

impl Hash for ById {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.key().hash(state);
    }
}
