//! The members of uninterpreted sorts, which each solver labels in its own way.

use crate::collections::HashMap;
use crate::{Element, NamedSort, Term};

/// Numbers the labels of one model by their first appearance.
#[derive(Default)]
pub(crate) struct Elements {
    /// By the name that the solver knows each under.
    sorts: HashMap<String, NamedSort>,
    labels: HashMap<String, Term>,
    /// How many members each sort has. `None` counts the labels that name no sort.
    counts: HashMap<Option<NamedSort>, usize>,
}

impl Elements {
    pub(crate) fn add_sort(&mut self, name: &str, sort: &NamedSort) {
        self.sorts.insert(name.into(), sort.clone());
    }

    /// The element called `label`, if that is a label: `@…` as in the standard, or `S!val!0`.
    pub(crate) fn labelled(&mut self, label: &str) -> Option<Term> {
        if !label.starts_with('@') && !label.contains("!val!") {
            return None;
        }
        if let Some(element) = self.labels.get(label) {
            return Some(element.clone());
        }
        let sort = label.split(['@', '_', '!']).find_map(|part| self.sorts.get(part)).cloned();
        let count = self.counts.entry(sort.clone()).or_default();
        let element = Term::from(match sort {
            Some(sort) => Element::new(sort, *count),
            None => Element::unsorted(*count),
        });
        *count += 1;
        self.labels.insert(label.into(), element.clone());
        Some(element)
    }
}
