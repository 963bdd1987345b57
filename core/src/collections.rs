//! Maps. Those that are iterated keep insertion order, so no output depends on a hash seed.

use std::hash::Hash;

use foldhash::fast::RandomState;
use indexmap::Equivalent;

pub(crate) use foldhash::{HashMap, HashSet};
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, RandomState>;
pub(crate) type IndexSet<K> = indexmap::IndexSet<K, RandomState>;

/// The start or the end of a scope. What has several scoped parts passes it on to each in one method, so that
/// no part can see one and miss the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScopeChange {
    Push,
    Pop,
}

/// A map that forgets, at the end of a scope, the keys that were added in it.
#[derive(Debug)]
pub(crate) struct ScopedMap<K, V> {
    entries: IndexMap<K, V>,
    marks: Vec<usize>,
}

impl<K, V> Default for ScopedMap<K, V> {
    fn default() -> Self {
        Self { entries: IndexMap::default(), marks: Vec::new() }
    }
}

impl<K: Hash + Eq, V> ScopedMap<K, V> {
    pub(crate) fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&V> {
        self.entries.get(key)
    }

    pub(crate) fn contains<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.entries.contains_key(key)
    }

    /// Adds the entry unless the key is present, since an overwrite could not be undone.
    pub(crate) fn insert(&mut self, key: K, value: V) {
        self.entries.entry(key).or_insert(value);
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.entries.iter()
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.keys()
    }

    pub(crate) fn follow(&mut self, change: ScopeChange) {
        if change == ScopeChange::Push {
            self.marks.push(self.entries.len());
        } else if let Some(mark) = self.marks.pop() {
            // `truncate` may sweep the whole table; this costs only what is removed.
            while self.entries.len() > mark {
                self.entries.pop();
            }
        }
    }
}
