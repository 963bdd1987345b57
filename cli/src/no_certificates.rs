//! What stands in for the certificates of `satis run` in a build without the built-in solver.

use std::path::Path;

use satisfiability::smtlib::Command;
use satisfiability::{AnySolver, Error, Result};

pub(crate) enum Certificates {}

impl Certificates {
    pub(crate) fn in_folder(_: &Path, _: &Path, _: &AnySolver, _: &[(String, String)]) -> Result<Self> {
        Err(Error::unavailable("--certificates", "it needs the cargo feature `builtin`"))
    }

    pub(crate) fn is_incomplete(&self) -> bool {
        match *self {}
    }

    pub(crate) fn follow(&mut self, _: &Command) {
        match *self {}
    }

    pub(crate) fn add(&mut self, _: &mut AnySolver) -> Result<()> {
        match *self {}
    }
}
