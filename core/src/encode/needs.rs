//! What a check needs of an engine.

use crate::Features;
use crate::logic::{HORN, Logic, features_of};

/// What the next check needs of an engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// The features of all the formulas.
    pub features: Features,
    /// Whether a core may be asked for.
    pub cores: bool,
    /// Whether a check has dozens of assumptions or more, so that what the solver does for each one counts.
    pub many_assumptions: bool,
    /// The formulas are the driver's own, as to find a value, so a logic that the user set does not apply.
    pub is_side_check: bool,
    /// The engine is to use its [narrow logic](super::Capability::NarrowLogic), if the features allow.
    pub prefers_narrow_logic: bool,
    /// What the engine is started for.
    pub purpose: Purpose,
}

/// What an engine is started for. It gets any but the first only if it [offers](super::Capability) that, and
/// then has one task until its next restart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Checks of any formulas.
    #[default]
    Checks,
    /// [`Engine::eliminate`](crate::backend::Engine::eliminate).
    Elimination,
    /// [`Engine::interpolate`](crate::backend::Engine::interpolate).
    Interpolation,
    /// A check of Horn clauses, and the interpretations of their predicates.
    HornClauses,
    /// The same, with no predicate inlined or sliced. That may be slower, but gives simpler interpretations.
    HornClausesAsGiven,
    /// Horn clauses over numbers, where a lemma is generalised by those before it, as by Z3's `spacer.global`.
    GuidedHornClauses,
    /// A check with no assumptions, and then [`Engine::proof`](crate::backend::Engine::proof).
    Proof,
}

impl Needs {
    /// The narrowest widely known SMT-LIB logic for the features; `ALL` if there is none, and `HORN` for that purpose.
    pub fn logic(self) -> &'static str {
        match self.purpose {
            Purpose::HornClauses | Purpose::HornClausesAsGiven | Purpose::GuidedHornClauses => HORN,
            _ => Logic::covering(self.features).name(),
        }
    }

    /// `QF_BV`, if that is preferred and has the features.
    pub fn narrow_logic(self) -> Option<&'static str> {
        Some("QF_BV").filter(|logic| self.prefers_narrow_logic && !self.exceeds(logic))
    }

    /// Whether `logic` is known to lack one of the features. A solver that is set to such a logic
    /// may ignore a theory and give a wrong verdict.
    pub fn exceeds(self, logic: &str) -> bool {
        features_of(logic).is_some_and(|allowed| !allowed.covers(self.features))
    }
}
