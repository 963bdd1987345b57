//! A problem, and the ways in which it can be put to an engine.

use std::sync::Arc;

use super::assertion_stack::AssertionStack;
use crate::encode::{Abilities, Construct, Encoding, Needs, has_counts};
use crate::{Bool, Expr, Feature};

const MANY_ASSUMPTIONS: usize = 50;

/// What one check is about.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    /// Shared, so that another thread can read it while the check runs.
    pub(super) stack: &'a Arc<AssertionStack>,
    pub(super) assumptions: &'a [Bool],
}

impl Problem<'_> {
    pub(super) fn requirements(self) -> Requirements {
        let mut requirements = Requirements::default();
        requirements.needs.features = self.stack.features();
        requirements.has_counts = self.stack.has_counts();
        requirements.needs.cores = !self.assumptions.is_empty();
        requirements.needs.many_assumptions = self.assumptions.len() >= MANY_ASSUMPTIONS;
        for assumption in self.assumptions {
            requirements.needs.features |= assumption.term().features();
            requirements.has_counts |= has_counts(assumption.term());
        }
        requirements
    }
}

/// What problems need of an engine, before their counting constraints are encoded.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Requirements {
    pub(super) needs: Needs,
    pub(super) has_counts: bool,
}

impl Requirements {
    pub(super) fn add(&mut self, other: Self) {
        self.needs.features |= other.needs.features;
        self.needs.cores |= other.needs.cores;
        self.needs.many_assumptions |= other.needs.many_assumptions;
        self.has_counts |= other.has_counts;
    }

    pub(super) fn needs_under(self, approach: Approach) -> Needs {
        let mut needs = self.needs;
        if self.has_counts && approach.encoding.needs_integers() {
            needs.features |= Feature::Ints;
        }
        needs
    }
}

/// One way to put a problem to an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Approach {
    pub(super) encoding: Encoding,
    pub(super) layout: Layout,
    pub(super) route: Route,
    /// Nothing else is left to try at this check, so integers are encoded however many of them lack bounds.
    pub(super) is_last_resort: bool,
}

/// The way that formulas take to an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// To the solver's own engine, with integers encoded only if it has none.
    Direct,
    /// To its own engine, with integers encoded.
    Encoded,
    /// To the engine of its [helper](super::helper).
    Helper,
}

/// Which scopes a restarted engine is told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    AsGiven,
    /// None, so that it uses its methods for one-off problems.
    Flat,
    /// One more around them all, so that it does not.
    Enclosed,
}

impl Approach {
    /// The one that needs no theory beyond those of the formulas.
    pub(super) fn usual(abilities: Abilities) -> Self {
        let encoding = if abilities.takes(Construct::Counting) { Encoding::Operators } else { Encoding::Circuits };
        Self { encoding, layout: Layout::AsGiven, route: Route::Direct, is_last_resort: false }
    }

    /// The one for later checks. To restart for each would slow down a run of quick ones.
    pub(super) fn continued(self) -> Self {
        let layout = if self.layout == Layout::Flat { Layout::AsGiven } else { self.layout };
        Self { layout, is_last_resort: false, ..self }
    }
}
