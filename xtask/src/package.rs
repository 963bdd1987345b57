//! Uses the project as others do: from its packages, and from a git URL.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{LIBRARIES, cargo, root, run, target_directory};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn check(_: &[String]) -> Result<()> {
    // The programs below are the verification, and build the dependencies only once.
    run(cargo()?.args(["package", "--workspace", "--exclude", "xtask", "--no-verify", "--allow-dirty", "--offline"]))?;
    let (target, outside) = (target_directory()?, tempfile::tempdir()?);
    for name in LIBRARIES.iter().chain(&["satisfiability-cli"]) {
        run(Command::new("tar")
            .arg("-xmf")
            .arg(target.join(format!("package/{name}-{VERSION}.crate")))
            .current_dir(outside.path()))?;
    }
    let patches: String =
        LIBRARIES.iter().map(|name| format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n")).collect();
    fs::write(
        outside.path().join("patch.toml"),
        format!(
            "[patch.crates-io]\n{}",
            patches.replace("path = \"", &format!("path = \"{}/", outside.path().display()))
        ),
    )?;

    let outside_cargo = |folder: &Path| {
        let mut command = cargo()?;
        command
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", &target)
            .arg("--config")
            .arg(root().join(".solvers/cargo.toml"));
        Ok::<_, anyhow::Error>(command)
    };
    let patch = ["--offline".into(), "--config".into(), outside.path().join("patch.toml")];
    let url = format!("file://{}", snapshot(outside.path())?.display());
    for (name, source, settings) in
        [("packaged", format!("version = \"{VERSION}\""), &patch[..]), ("cloned", format!("git = \"{url}\""), &[])]
    {
        let folder = outside.path().join(name);
        write_program(&folder, name, &source)?;
        for backend in ["z3", "yices", "z3-native", "cvc5-native"] {
            run(outside_cargo(&folder)?
                .args(settings)
                .args(["run", "--quiet"])
                .env("SATISFIABILITY_BACKEND", backend))?;
        }
    }
    let cli = outside.path().join(format!("satisfiability-cli-{VERSION}"));
    fs::copy(root().join("Cargo.lock"), cli.join("Cargo.lock"))?;
    fs::write(cli.join("Cargo.toml"), fs::read_to_string(cli.join("Cargo.toml"))? + PROFILE)?;
    run(outside_cargo(&cli)?.args(&patch).args(["run", "--quiet", "--", "solvers"]))?;
    run_with_no_solver(&target.join("debug/satis"), outside.path())
}

/// With its default features and nothing on the `PATH`, `satis` has the built-in solver.
fn run_with_no_solver(satis: &Path, folder: &Path) -> Result<()> {
    let script = folder.join("third.smt2");
    fs::write(&script, "(declare-const x (_ BitVec 8)) (assert (= (bvmul x #x03) #x15)) (check-sat) (get-value (x))")?;
    let output = Command::new(satis).arg("run").arg(script).env_clear().env("PATH", "").output()?;
    ensure!(output.stdout == b"sat\n((x #x07))\n", "satis did not run without a solver: {output:?}");
    Ok(())
}

/// A repository of the files as they are now, whatever the state of the checkout's own.
fn snapshot(parent: &Path) -> Result<PathBuf> {
    let repository = parent.join("repository");
    let git = |arguments: &[&str]| {
        let identity = ["-c", "user.name=xtask", "-c", "user.email=xtask@localhost", "-c", "commit.gpgsign=false"];
        run(Command::new("git")
            .current_dir(root())
            .arg("--git-dir")
            .arg(&repository)
            .args(["--work-tree", "."])
            .args(identity)
            .args(arguments))
    };
    run(Command::new("git").args(["init", "--quiet", "--bare"]).arg(&repository))?;
    git(&["add", "--all"])?;
    git(&["commit", "--quiet", "--message", "Snapshot"])?;
    Ok(repository)
}

/// Without debug information, the builds are quicker.
const PROFILE: &str = "\n[profile.dev]\ndebug = false\n";

fn write_program(folder: &Path, name: &str, source: &str) -> Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let dependency = format!("satisfiability = {{ {source}, features = [\"derive\", \"z3\", \"cvc5\"] }}");
    fs::write(
        folder.join("Cargo.toml"),
        format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{dependency}\n{PROFILE}"),
    )?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::copy(root().join("examples/first_program.rs"), folder.join("src/main.rs"))?;
    Ok(())
}
