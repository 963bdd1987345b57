//! A solver with a fault that Z3 does not show on demand.
//!
//! The test program itself plays it, so that it is there on every system and needs no build of its own.

#![allow(dead_code, reason = "each test program uses a part")]

mod faulty;

use std::path::Path;
use std::{env, fs, process};

use satisfiability::Subprocess;

const FLAG: &str = "--mock-solver";

/// `fault` is one of those in `faulty.rs`. With `none`, it is a plain wrapper around Z3.
pub fn always(fault: &str) -> Subprocess {
    Subprocess::command(env::current_exe().unwrap()).args([FLAG, fault])
}

/// Only the first process has the fault. The folder must outlive the solver.
pub fn once(fault: &str) -> (Subprocess, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (always(fault).args([folder.path().join("marker")]), folder)
}

// This runs ahead of the test harness, which would write to stdout.
ctor::declarative::ctor! {
    #[ctor(unsafe)]
    fn play_the_solver_if_asked() {
        let arguments: Vec<String> = env::args().skip(1).collect();
        let [flag, fault, rest @ ..] = &arguments[..] else { return };
        if flag == FLAG {
            let is_faulty = rest.first().is_none_or(|marker| is_first_process(Path::new(marker)));
            let outcome = faulty::serve(if is_faulty { fault } else { "none" });
            process::exit(i32::from(outcome.is_err()));
        }
    }
}

/// A relative path is no marker, but a flag such as `--version`.
fn is_first_process(marker: &Path) -> bool {
    marker.is_relative() || fs::File::create_new(marker).is_ok()
}
