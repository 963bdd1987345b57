//! The project's chores, run as `cargo xtask TASK`.

mod bitwuzla;
mod documentation;
mod package;
mod setup;
mod test;
mod windows;
mod wine;

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

const USAGE: &str = "usage: cargo xtask TASK
  setup          put the pinned solvers in .solvers/; with --bitwuzla, also build that
  demo           solve the example problems
  test [ARGS]    run the tests, on every backend; ARGS go to `cargo test`
  sequences [COUNT [FIRST]]
                 compare so many random sequences of calls with brute force, from the seed FIRST on
  windows [ARGS] build the tests for Windows, and run them under Wine
  bench [ARGS]   compare speed with other libraries; `--help` lists ARGS
  doc            build the reference and the manual, and check their links
  api [--write]  compare the public API with its snapshot, or add to that
  package        package every crate, and run a program against the packages";

const LIBRARIES: [&str; 7] = [
    "satisfiability",
    "satisfiability-builtin",
    "satisfiability-core",
    "satisfiability-derive",
    "satisfiability-process",
    "satisfiability-z3",
    "satisfiability-cvc5",
];

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some((task, rest)) = arguments.split_first() else { bail!(USAGE) };
    let task: fn(&[String]) -> Result<()> = match task.as_str() {
        "setup" => optional_solvers,
        "demo" => demo,
        "test" => test::all,
        "sequences" => sequences,
        "windows" => windows::test,
        "bench" => bench,
        "doc" => documentation::check,
        "api" => api,
        "package" => package::check,
        _ => bail!(USAGE),
    };
    setup::install()?;
    task(rest)
}

fn optional_solvers(arguments: &[String]) -> Result<()> {
    match arguments {
        [] => Ok(()),
        [flag] if flag == "--bitwuzla" => bitwuzla::install(),
        _ => bail!(USAGE),
    }
}

fn demo(_: &[String]) -> Result<()> {
    run(cargo()?.args(["build", "--quiet", "--package", "satisfiability", "--examples"]))?;
    for example in ["first_program", "pigeonhole", "graph_coloring", "sudoku", "bit_trick", "conflict", "roster"] {
        println!("\n== examples/{example}.rs");
        run(cargo()?.args(["run", "--quiet", "--package", "satisfiability", "--example", example]))?;
    }
    Ok(())
}

fn sequences(arguments: &[String]) -> Result<()> {
    run(test::command()?.args(["--test", "sequences", "--"]).args(arguments))
}

fn bench(arguments: &[String]) -> Result<()> {
    run(cargo()?.args(["build", "--release", "--package", "satisfiability-cli", "--features", "cadical"]))?;
    let satis = target_directory()?.join("release/satis");
    let manifest = ["--manifest-path", "benches/Cargo.toml"];
    let caller = env::current_dir()?;
    run(cargo()?
        .args(["run", "--release"])
        .args(manifest)
        .args(["--", "--satis"])
        .arg(satis)
        .arg("--relative-to")
        .arg(caller)
        .args(arguments))
}

fn api(arguments: &[String]) -> Result<()> {
    // Rustdoc's JSON is not stable yet. A folder of its own keeps that setting from rebuilding the rest.
    let target = target_directory()?.join("api");
    let unstable_cargo = || {
        let mut command = cargo()?;
        command.env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", &target);
        Ok::<_, anyhow::Error>(command)
    };
    let mut document = unstable_cargo()?;
    document.env("RUSTDOCFLAGS", "-Z unstable-options --output-format json");
    document.args([
        "doc",
        "--quiet",
        "--no-deps",
        "--features",
        "satisfiability/derive,satisfiability/z3,satisfiability/cvc5,satisfiability/cadical",
    ]);
    run(document.args(LIBRARIES.iter().flat_map(|name| ["--package", name])))?;
    for name in LIBRARIES {
        let source = File::create(target.join("doc").join(name.replace('-', "_")).with_extension("rs"))?;
        let expand =
            ["rustc", "--quiet", "--lib", "--profile", "check", "--package", name, "--", "-Zunpretty=expanded"];
        run(unstable_cargo()?.args(expand).stdout(source))?;
    }
    let compare = ["run", "--quiet", "--package", "xtask", "--features", "api", "--bin", "api", "--"];
    run(cargo()?.args(compare).arg(target.join("doc")).args(LIBRARIES).args(arguments))
}

fn root() -> PathBuf {
    let own = env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    own.parent().map_or_else(|| own.clone(), Path::to_path_buf)
}

fn cargo() -> Result<Command> {
    in_project(env::var_os("CARGO").unwrap_or_else(|| OsString::from("cargo")))
}

/// `program` in the project's root, with the pinned solvers first on the search paths.
fn in_project(program: impl AsRef<OsStr>) -> Result<Command> {
    let mut command = Command::new(program);
    command.current_dir(root());
    for (variable, folder) in [("PATH", ".solvers/bin"), ("PKG_CONFIG_PATH", ".solvers/lib/pkgconfig")] {
        let (own, inherited) = (root().join(folder), env::var_os(variable).unwrap_or_default());
        let others = env::split_paths(&inherited).filter(|other| *other != own && !other.as_os_str().is_empty());
        command.env(variable, env::join_paths([own.clone()].into_iter().chain(others))?);
    }
    // The variables that describe this crate would make build scripts run again.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            command.env_remove(name);
        }
    }
    Ok(command)
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("could not run {}", command.get_program().display()))?;
    ensure!(
        status.success(),
        "{} {:?} failed ({status})",
        command.get_program().display(),
        command.get_args().collect::<Vec<_>>()
    );
    Ok(())
}

fn metadata() -> Result<serde_json::Value> {
    let output = cargo()?.args(["metadata", "--format-version", "1"]).output()?;
    ensure!(output.status.success(), "cargo metadata failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn folder_of_package(metadata: &serde_json::Value, name: &str) -> Result<PathBuf> {
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let package = packages.iter().find(|package| package["name"] == name);
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    let folder = manifest.and_then(|manifest| Path::new(manifest).parent());
    Ok(folder.with_context(|| format!("{name} is not among the dependencies"))?.into())
}

fn target_directory() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().context("cargo names no target directory")?.into())
}
