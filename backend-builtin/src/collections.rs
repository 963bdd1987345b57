//! Maps. Those that are iterated keep insertion order, so the same calls give the same models.

use foldhash::fast::RandomState;
pub(crate) use foldhash::{HashMap, HashSet};

pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, RandomState>;
pub(crate) type IndexSet<K> = indexmap::IndexSet<K, RandomState>;
