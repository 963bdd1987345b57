//! Runs Windows programs apart from any Wine that the user has.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use rustix::process::{Pid, Signal, kill_process};

use crate::run;
use crate::windows::LINKER;

/// Marks the processes of one run, with the id of the process that started it.
const OWNER_VARIABLE: &str = "SATISFIABILITY_WINE_OWNER";

/// Rust's standard library imports this function, and Wine 8 lacks it.
const RANDOM_BYTES: &str = "
    unsigned char SystemFunction036(void *bytes, unsigned long length);
    __declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long length) {
        return SystemFunction036(bytes, length);
    }";

/// A Windows of our own, whose processes all end when this is dropped.
pub(crate) struct Wine<'a> {
    prefix: &'a Path,
    programs: &'a Path,
}

impl<'a> Wine<'a> {
    pub(crate) fn start(prefix: &'a Path, programs: &'a Path) -> Result<Self> {
        fs::create_dir_all(prefix)?;
        let wine = Self { prefix, programs };
        // The server would otherwise stop and start again between two test programs. This fails if it still runs.
        wine.configure(&mut Command::new("wineserver")).arg("--persistent=300").status()?;
        let boot = wine.configure(&mut Command::new("wine")).args(["wineboot", "--init"]).status()?;
        ensure!(boot.success(), "Wine did not start ({boot})");
        wine.add_missing_library()?;
        Ok(wine)
    }

    fn add_missing_library(&self) -> Result<()> {
        let library = self.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if library.exists() {
            return Ok(());
        }
        let source = library.with_extension("c");
        fs::write(&source, RANDOM_BYTES)?;
        run(Command::new(LINKER).arg("-shared").arg(source).arg("-o").arg(library))
    }

    pub(crate) fn configure<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        command.env("WINEPREFIX", self.prefix).env("WINEPATH", self.programs).env("WINEDEBUG", "-all");
        command.env(OWNER_VARIABLE, std::process::id().to_string());
        // Wine would offer to download .NET and a browser, and add entries to the user's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
    }
}

impl Drop for Wine<'_> {
    fn drop(&mut self) {
        let _ = self.configure(&mut Command::new("wineserver")).arg("--kill").status();
        kill_leftovers();
    }
}

/// If a program is killed while it starts another, Wine can leave half of that one, which even its server does not
/// end. It would hold our stderr open for good.
fn kill_leftovers() {
    let mark = format!("{OWNER_VARIABLE}={}", std::process::id());
    for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
        let Some(id) = entry.file_name().to_str().and_then(|name| Pid::from_raw(name.parse().ok()?)) else { continue };
        let environment = fs::read(entry.path().join("environ")).unwrap_or_default();
        if environment.split(|byte| *byte == 0).any(|variable| variable == mark.as_bytes()) {
            let _ = kill_process(id, Signal::KILL);
        }
    }
}
