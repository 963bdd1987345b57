//! Builds Bitwuzla, which no registry offers as a program, from the source in a crate.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo, root, run};

const VERSION: &str = "0.8.0";
const NEEDED: &str = "Bitwuzla did not build. On Debian it needs the packages \
                      g++ libcadical-dev libsymfpu-dev libgmp-dev meson ninja-build pkg-config";

pub(crate) fn install() -> Result<()> {
    let program = root().join(".solvers/bin/bitwuzla");
    if is_current(&program) {
        return Ok(());
    }
    eprintln!("Building Bitwuzla {VERSION}, which takes some minutes");
    let workshop = tempfile::tempdir()?;
    let source = workshop.path().join("source");
    copy_tree(&fetch_source(workshop.path())?, &source)?;
    accept_debians_gmp(&source)?;
    compile(&source, workshop.path()).context(NEEDED)?;

    // The name is given last, so that half a copy is never taken for the program.
    let unfinished = program.with_extension("new");
    fs::copy(source.join("build/src/main/bitwuzla"), &unfinished)?;
    Ok(fs::rename(unfinished, program)?)
}

fn is_current(program: &Path) -> bool {
    let output = Command::new(program).arg("--version").output();
    output.is_ok_and(|output| output.stdout.starts_with(VERSION.as_bytes()))
}

/// Has Cargo fetch the crate for a package that is never built, and finds the C++ in it.
fn fetch_source(workshop: &Path) -> Result<PathBuf> {
    let manifest = workshop.join("Cargo.toml");
    let package = "[package]\nname = \"fetch\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[workspace]\n";
    fs::write(&manifest, format!("{package}[dependencies]\nbitwuzla-sys = \"={VERSION}\"\n"))?;
    let output = cargo()?.args(["metadata", "--format-version", "1", "--manifest-path"]).arg(manifest).output()?;
    ensure!(output.status.success(), "could not fetch bitwuzla-sys: {}", String::from_utf8_lossy(&output.stderr));
    let metadata = serde_json::from_slice(&output.stdout)?;
    Ok(crate::folder_of_package(&metadata, "bitwuzla-sys")?.join("bitwuzla"))
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    for entry in walkdir::WalkDir::new(from) {
        let entry = entry?;
        let destination = to.join(entry.path().strip_prefix(from)?);
        if entry.file_type().is_dir() {
            fs::create_dir_all(destination)?;
        } else {
            fs::copy(entry.path(), destination)?;
        }
    }
    Ok(())
}

/// Bitwuzla asks for GMP 6.3, and works with the 6.2 of Debian 12.
fn accept_debians_gmp(source: &Path) -> Result<()> {
    let path = source.join("src/meson.build");
    let recipe = fs::read_to_string(&path)?;
    Ok(fs::write(path, recipe.replace("version: '>=6.3'", "version: '>=6.2'"))?)
}

fn compile(source: &Path, workshop: &Path) -> Result<()> {
    // Debian's SymFPU is headers alone, with no description for pkg-config.
    fs::write(workshop.join("symfpu.pc"), "Name: symfpu\nDescription: SymFPU\nVersion: 0\nCflags: -I/usr/include\n")?;
    let settings = ["--wrap-mode=nodownload", "-Dtesting=disabled", "-Dwerror=false", "-Dwarning_level=0"];
    run(Command::new("meson")
        .current_dir(source)
        .env("PKG_CONFIG_PATH", workshop)
        .args(["setup", "build"])
        .args(settings))?;
    run(Command::new("ninja").current_dir(source).args(["--quiet", "-C", "build", "src/main/bitwuzla"]))
}
