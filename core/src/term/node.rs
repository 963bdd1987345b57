//! A node, and the facts about its subgraph that it caches.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::BitOr;

use foldhash::fast::FixedState;
use smallvec::SmallVec;

use super::Term;
use super::quantifier::Binder;
use crate::name::Name;
use crate::{Error, Features, Op, Sort, Value};

pub(crate) type Args = SmallVec<[Term; 2]>;

/// Facts that hold of a term if they hold of any of its nodes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags(u32);

impl Flags {
    pub(crate) const NONE: Self = Self(0);
    /// Not part of a value.
    pub(crate) const COMPUTED: Self = Self(1);
    /// A variable or a call.
    pub(crate) const SYMBOLIC: Self = Self(1 << 1);
    /// An application whose result SMT-LIB may leave open.
    pub(crate) const PARTIAL: Self = Self(1 << 2);
    /// A constant that only models hold, and no solver takes as input.
    pub(crate) const MODEL_ONLY: Self = Self(1 << 3);
    /// A rounded real.
    pub(crate) const INEXACT: Self = Self(1 << 4);
    /// A conversion between integers and bit-vectors.
    pub(crate) const CONVERSION: Self = Self(1 << 5);
    /// A quantifier.
    pub(crate) const BINDER: Self = Self(1 << 6);
    /// A call.
    pub(crate) const CALL: Self = Self(1 << 7);
    /// A parameter of a script's `define-fun`.
    pub(crate) const PARAMETER: Self = Self(1 << 8);
    /// A counting constraint.
    pub(crate) const COUNT: Self = Self(1 << 9);
    /// A comparison of [tallies](Self::TALLY).
    pub(crate) const COMPARED_TALLY: Self = Self(1 << 10);
    /// A linear term whose only unknowns are conditions. Unlike the others, it speaks of the top node alone.
    pub(crate) const TALLY: Self = Self(1 << 11);
    /// An `fp.to_bits`.
    pub(crate) const FLOAT_BITS: Self = Self(1 << 12);
    /// A lambda.
    pub(crate) const LAMBDA: Self = Self(1 << 13);
    /// The index of a lambda that is being built.
    pub(crate) const INDEX: Self = Self(1 << 14);
    /// A [twin](super::twins).
    pub(crate) const TWIN: Self = Self(1 << 15);
    /// A variable with a [declared range](Term::declared_range).
    pub(crate) const RANGED: Self = Self(1 << 16);

    /// Those that a parent gets from its child.
    fn inherited(self) -> Self {
        Self(self.0 & !Self::TALLY.0)
    }

    pub(crate) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Flags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

pub(super) enum Kind {
    Constant(Box<Value>),
    Variable(Name),
    Apply(Op, Args),
    Binder(Box<Binder>, Args),
    Invalid(Box<Error>),
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) sort: Sort,
    pub(super) hash: u64,
    pub(super) size: u32,
    pub(super) depth: u32,
    pub(super) features: Features,
    pub(super) flags: Flags,
}

impl Term {
    /// Makes a node as it is, given the `features` and `flags` that it adds to its children's.
    #[inline(always)]
    pub(super) fn node(kind: Kind, sort: Sort, mut features: Features, mut flags: Flags) -> Self {
        let mut hasher = FixedState::default().build_hasher();
        let children: &[Term] = match &kind {
            Kind::Apply(op, children) => {
                op.hash(&mut hasher);
                children
            }
            Kind::Binder(binder, children) => {
                binder.hash(&mut hasher);
                children
            }
            Kind::Constant(value) => {
                value.hash(&mut hasher);
                &[]
            }
            Kind::Variable(name) => {
                (name, &sort).hash(&mut hasher);
                &[]
            }
            Kind::Invalid(_) => &[],
        };
        let (mut size, mut depth) = (1_u32, 0);
        for Term(child) in children {
            hasher.write_u64(child.hash);
            size = size.saturating_add(child.size);
            depth = depth.max(child.depth.saturating_add(1));
            features |= child.features;
            flags = flags | child.flags.inherited();
        }
        features |= sort.features();
        Self(triomphe::Arc::new(Node { kind, sort, hash: hasher.finish(), size, depth, features, flags }))
    }
}

impl Node {
    fn take_children(&mut self) -> Args {
        match &mut self.kind {
            Kind::Apply(_, children) | Kind::Binder(_, children) => std::mem::take(children),
            _ => Args::new(),
        }
    }
}

/// Nodes no deeper than this are dropped by plain recursion, which is faster and needs little stack.
const SHALLOW: u32 = 16;

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.depth > SHALLOW {
            self.drop_deep();
        }
    }
}

impl Node {
    fn drop_deep(&mut self) {
        let mut pending: SmallVec<[Term; 8]> = self.take_children().into_iter().collect();
        while let Some(Term(child)) = pending.pop() {
            if child.depth > SHALLOW
                && let Some(mut last_owner) = triomphe::Arc::into_unique(child)
            {
                pending.extend(last_owner.take_children());
            }
        }
    }
}
