//! The engine of a helper.

use super::engine::Engine;
use super::native::{Host, Library};
use crate::solver::Helper;
use crate::{Config, Feature, Features, Result};

impl Helper {
    /// The library `L`, which has `theories` and can be interrupted, with the settings of `config`.
    pub fn linked<L: Library>(theories: Features, config: Config) -> Self {
        let start = |config: &Config| Ok(Box::new(Box::new(Host::<L>::start(config)?) as Box<dyn Engine>) as _);
        Self { theories, start, config: Box::new(config) }
    }

    /// Integers are among them, since they can be encoded.
    pub(super) fn takes(&self, features: Features) -> bool {
        (self.theories | Feature::Ints | Feature::Nonlinear).covers(features)
    }

    pub(super) fn open(&self) -> Result<Box<dyn Engine>> {
        Ok(*(self.start)(&self.config)?.downcast().expect("a helper starts an engine"))
    }
}
