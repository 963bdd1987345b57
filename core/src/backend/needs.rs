//! What a check needs of an engine.

use crate::Features;
use crate::logic::{Logic, features_of};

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
    /// The formulas are the driver's own, to find a value, so a logic that the user set does not apply.
    pub is_side_check: bool,
    /// The engine is to use its [narrow logic](super::Capability::NarrowLogic), if the features allow.
    pub prefers_narrow_logic: bool,
}

impl Needs {
    /// The narrowest widely known SMT-LIB logic for the features; `ALL` if there is none.
    pub fn logic(self) -> &'static str {
        Logic::covering(self.features).name()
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
