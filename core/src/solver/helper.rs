//! Another solver, which takes second attempts for one that the user has not named.

use std::any::Any;
use std::fmt;

use crate::{Config, Features, Result};

/// How to start such a solver. [`backend`](crate::backend) makes and uses it.
#[doc(hidden)]
#[derive(Clone)]
pub struct Helper {
    pub(crate) theories: Features,
    /// It gives an engine, which nothing on this floor knows of.
    pub(crate) start: fn(&Config) -> Result<Box<dyn Any>>,
    pub(crate) config: Box<Config>,
}

impl PartialEq for Helper {
    fn eq(&self, other: &Self) -> bool {
        self.theories == other.theories && self.config == other.config
    }
}

impl fmt::Debug for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Helper").field("theories", &self.theories).finish_non_exhaustive()
    }
}
