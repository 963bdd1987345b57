//! Builds the tests for Windows, and runs them under Wine against the Windows builds of Z3 and Yices.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::setup::{self, YICES_WHEEL, Z3_WHEEL};
use crate::wine::Wine;
use crate::{cargo, root, run, target_directory};

const TARGET: &str = "x86_64-pc-windows-gnu";
pub(crate) const LINKER: &str = "x86_64-w64-mingw32-gcc";
const NEEDED: &str = "testing for Windows needs Wine and MinGW: \
    on Debian, the packages wine wine64 wine64-preloader gcc-mingw-w64-x86-64";

/// What runs unless arguments say otherwise. To reduce a fault takes hundreds of processes, which Wine is slow to start.
const TESTS: &str = "--test satis --test conformance -- --skip diff_catches_and_reduces";

/// These count the threads of their process, and would take that of a test that waits for its turn for a leak.
const PROCESS_TESTS: &str = "--test processes -- --test-threads=1";

/// `arguments` go to `cargo test`.
pub(crate) fn test(arguments: &[String]) -> Result<()> {
    for tool in ["wine", LINKER] {
        Command::new(tool).arg("--version").output().context(NEEDED)?;
    }
    let folder = root().join(".solvers/windows");
    let programs = made_once(folder.join("bin"), install_programs)?;
    let compiler = if has_standard_library()? { None } else { Some(made_once(folder.join("rust"), fetch_compiler)?) };
    let target = target_directory()?.join("windows");
    let prefix = target.join("wine");
    let wine = Wine::start(&prefix, &programs)?;

    let cargo_test = || -> Result<Command> {
        let mut command = cargo()?;
        wine.configure(&mut command);
        command.env("CARGO_TARGET_DIR", &target);
        command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
        command.args(["test", "--target", TARGET]);
        use_compiler(&mut command, compiler.as_deref());
        Ok(command)
    };
    if !arguments.is_empty() {
        return run(cargo_test()?.args(arguments));
    }
    [PROCESS_TESTS, TESTS].into_iter().try_for_each(|tests| run(cargo_test()?.args(tests.split(' '))))
}

/// Fills `folder` unless it exists. It gets its name last, so that half of it is never taken for the whole.
fn made_once(folder: PathBuf, fill: fn(&Path) -> Result<()>) -> Result<PathBuf> {
    if !folder.exists() {
        let parent = folder.parent().context("the folder has no parent")?;
        fs::create_dir_all(parent)?;
        let unfinished = tempfile::tempdir_in(parent)?;
        fill(unfinished.path())?;
        fs::rename(unfinished.keep(), &folder)?;
    }
    Ok(folder)
}

fn install_programs(folder: &Path) -> Result<()> {
    eprintln!("Fetching the Windows builds of {Z3_WHEEL} and {YICES_WHEEL}");
    let wheels = tempfile::tempdir()?;
    run(setup::pip_install(wheels.path())?.args(["--platform", "win_amd64", Z3_WHEEL, YICES_WHEEL]))?;
    for name in ["z3.exe", "yices-smt2.exe", "msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll"] {
        fs::copy(setup::find(wheels.path(), name)?, folder.join(name))?;
    }
    Ok(())
}

/// Whether `rustup target add` has been run for Windows.
fn has_standard_library() -> Result<bool> {
    let output = Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output()?;
    Ok(Path::new(String::from_utf8(output.stdout)?.trim()).exists())
}

/// Unpacks Debian's Rust, which comes with the source that a standard library for Windows is built from.
fn fetch_compiler(folder: &Path) -> Result<()> {
    eprintln!("Fetching Debian's Rust; `rustup target add {TARGET}` would spare this");
    let runtime = dependency_of("libstd-rust-web-dev", "libstd-rust-web-")?;
    let llvm = dependency_of(&runtime, "libllvm")?;
    let packages = ["rustc-web", "rust-web-clippy", "rust-web-src", "libstd-rust-web-dev", &runtime, &llvm];
    let downloads = tempfile::tempdir()?;
    run(Command::new("apt-get").current_dir(downloads.path()).args(["download", "-qq"]).args(packages))?;
    for package in fs::read_dir(downloads.path())? {
        run(Command::new("dpkg").arg("--extract").arg(package?.path()).arg(folder))?;
    }
    Ok(())
}

/// The dependency of `package` whose name is `prefix` and a version.
fn dependency_of(package: &str, prefix: &str) -> Result<String> {
    let advice = format!("Debian's {package} was not found; run `rustup target add {TARGET}`");
    let output = Command::new("apt-cache").args(["depends", package]).output().context(advice.clone())?;
    let listing = String::from_utf8(output.stdout)?;
    let mut dependencies = listing.lines().filter_map(|line| line.trim().strip_prefix("Depends: "));
    Ok(dependencies.find(|name| name.starts_with(prefix)).context(advice)?.into())
}

/// Builds with the compiler in `unpacked`, or else the usual one. No other run of Clippy sees the code for
/// Windows, so it takes the compiler's place.
fn use_compiler(cargo: &mut Command, unpacked: Option<&Path>) {
    cargo.env("CLIPPY_ARGS", "-Dwarnings");
    let Some(folder) = unpacked else {
        cargo.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver");
        return;
    };
    cargo.env("RUSTC", folder.join("usr/bin/rustc"));
    cargo.env("RUSTC_WORKSPACE_WRAPPER", folder.join("usr/bin/clippy-driver"));
    cargo.env("SYSROOT", folder.join("usr"));
    cargo.env("LD_LIBRARY_PATH", folder.join("usr/lib/x86_64-linux-gnu"));
    cargo.env("RUSTC_BOOTSTRAP", "1").arg("-Zbuild-std");
}
