//! A solver with a fault on demand; see `mock.py`.

#![allow(dead_code, reason = "each test program uses a part")]

use satisfiability::Subprocess;

pub fn always(fault: &str) -> Subprocess {
    Subprocess::command("python3").args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/mock.py"), fault])
}

/// Only the first process has the fault. The folder must outlive the solver.
pub fn once(fault: &str) -> (Subprocess, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (always(fault).args([folder.path().join("marker")]), folder)
}
