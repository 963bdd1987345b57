//! A solver with a fault that Z3 does not show on demand, or a release that is not installed.
//!
//! The test program itself plays it, so that it is there on every system and needs no build of its own.

#![allow(dead_code, reason = "each test program uses a part")]

mod faulty;
mod releases;

use std::path::Path;
use std::{env, fs, process};

use satisfiability::Subprocess;

const FLAG: &str = "--mock-solver";
const RELEASE_FLAG: &str = "--mock-release=";

/// `fault` is one of those in `faulty.rs`. With `none`, it is a plain wrapper around Z3.
pub fn always(fault: &str) -> Subprocess {
    Subprocess::command(env::current_exe().unwrap()).args([FLAG, fault])
}

/// Only the first process has the fault. The folder must outlive the solver.
pub fn once(fault: &str) -> (Subprocess, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (always(fault).args([folder.path().join("marker")]), folder)
}

/// `solver`, with a stand-in for a `release` of those in `releases.rs` as its program.
pub fn release(solver: Subprocess, release: &str) -> Subprocess {
    solver.program(env::current_exe().unwrap()).args([format!("{RELEASE_FLAG}{release}")])
}

/// The command line of that stand-in, for a shell script.
pub fn release_command(name: &str) -> String {
    release(Subprocess::command(""), name).name().trim_start_matches("cmd:").into()
}

/// Writes an executable shell script.
#[cfg(unix)]
pub fn write_script(path: &Path, commands: &str) -> std::io::Result<()> {
    // A file that this process had open would be busy for as long as another thread's child has inherited it.
    let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
    let status = process::Command::new("sh").args(["-c", write]).arg(path).arg(commands).status()?;
    assert!(status.success());
    Ok(())
}

// This runs ahead of the test harness, which would write to stdout.
ctor::declarative::ctor! {
    #[ctor(unsafe)]
    fn play_the_solver_if_asked() {
        let mut arguments: Vec<String> = env::args().skip(1).collect();
        if let Some(position) = arguments.iter().position(|argument| argument.starts_with(RELEASE_FLAG)) {
            let flag = arguments.remove(position);
            process::exit(i32::from(releases::serve(&flag[RELEASE_FLAG.len()..], &arguments).is_err()));
        }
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
