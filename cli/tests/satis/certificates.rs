//! `satis run --certificates`, `satis verify` and `satis diff --certify`.

#![cfg(feature = "builtin")]

use std::fs;
use std::path::Path;

use satisfiability::Result;

use crate::{Outcome, mock, require, satis};

const SCRIPT: &str = "(set-option :produce-unsat-cores true) (declare-const x (_ BitVec 8)) (declare-const r Real)
    (assert (! (bvult x #x09) :named low)) (check-sat)
    (push 2) (assert (= (bvmul x x) #x02)) (check-sat) (pop 1)
    (check-sat-assuming ((bvugt x #x20))) (pop 1)
    (assert (! (> r 0.0) :named aside)) (assert (bvugt x #x20)) (check-sat)";

/// The mock `swaps` reads `<=` as `<`, and so finds no model.
const TIGHT: &str = "(declare-const n Int) (assert (<= 3 n)) (assert (<= n 3)) (check-sat)";

fn folder_with(name: &str, text: &str) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(name), text)?;
    Ok(folder)
}

fn in_folder(folder: &Path, arguments: &str) -> Result<Outcome> {
    satis(folder, &arguments.split(' ').collect::<Vec<_>>(), "")
}

fn files_in(folder: &Path) -> Result<Vec<String>> {
    let mut names: Vec<String> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect::<Result<_>>()?;
    names.sort();
    Ok(names)
}

#[test]
fn each_unsat_gets_a_certificate_for_its_own_check() -> Result<()> {
    let _ = require!("z3");
    let folder = folder_with("a.smt2", SCRIPT)?;
    let satis = |arguments: &str| in_folder(folder.path(), arguments);
    for _ in 0..2 {
        let run = satis("run --backend z3 --repeatable --certificates out a.smt2")?;
        assert_eq!((run.code, &*run.stdout), (0, "sat\nunsat\nunsat\nunsat\n"), "{}", run.stderr);
        assert_eq!(files_in(&folder.path().join("out"))?, ["a.2.cert", "a.3.cert", "a.4.cert"]);
    }
    let verified = satis("verify a.smt2 out/a.2.cert --dimacs a.cnf --drat a.drat --lrat a.lrat")?;
    assert_eq!((verified.code, &*verified.stdout), (0, "verified: check 2 of 4 is unsat\n"));
    assert_eq!(satis("run --backend builtin a.cnf")?.code, 20);
    assert!(fs::read_to_string(folder.path().join("a.drat"))?.lines().last() == Some("0"));
    assert_eq!(satis("verify a.smt2 out/a.3.cert")?.stdout.lines().count(), 2);
    for (check, code) in [(1, 1), (2, 1), (3, 0), (4, 0), (5, 2)] {
        assert_eq!(satis(&format!("verify --check {check} a.smt2 out/a.4.cert"))?.code, code);
    }

    fs::write(folder.path().join("a.smt2"), SCRIPT.replace("#x02", "#x03"))?;
    let stale = satis("verify a.smt2 out/a.2.cert")?;
    assert!(stale.code == 1 && stale.stdout.is_empty() && stale.stderr.contains("other formulas"));
    satis("run --backend z3 --repeatable --certificates out a.smt2")?;
    assert_eq!(satis("verify a.smt2 out/a.2-2.cert")?.code, 0);
    Ok(())
}

#[test]
fn exit_codes_tell_a_rejection_from_unusable_input() -> Result<()> {
    let folder = folder_with("a.cnf", "1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n")?;
    let satis = |arguments: &str| in_folder(folder.path(), arguments);
    assert_eq!(satis("run --backend builtin --certificates . a.cnf")?.code, 20);
    let file = fs::read(folder.path().join("a.1.cert"))?;
    fs::write(folder.path().join("short.cert"), &file[..file.len() - 1])?;
    for (arguments, code, message) in [
        ("a.cnf a.1.cert", 0, ""),
        ("a.cnf short.cert", 1, "at step"),
        ("a.cnf a.cnf", 2, "no certificate"),
        ("a.cnf missing.cert", 2, "missing.cert"),
        ("a.1.cert a.1.cert", 2, "a.1.cert:1"),
        ("a.cnf a.1.cert --drat missing/a.drat", 2, "cannot write"),
    ] {
        let outcome = satis(&format!("verify {arguments}"))?;
        assert!(outcome.code == code && outcome.stderr.contains(message), "{arguments}: {}", outcome.stderr);
    }
    Ok(())
}

#[test]
fn an_unsat_with_objectives_is_certified_and_one_with_reals_is_only_given() -> Result<()> {
    let _ = require!("z3");
    let script =
        "(declare-const r Real) (declare-const n Int) (push) (assert (< r 0.0)) (assert (> r 1.0)) (check-sat) (pop)
        (assert (<= 0 n 9)) (assert (= (* n n) 50)) (maximize n) (check-sat)";
    let folder = folder_with("a.smt2", script)?;
    let run = in_folder(folder.path(), "run --backend z3 --certificates . a.smt2")?;
    assert!(run.code == 2 && run.stdout == "unsat\nunsat\n" && run.stderr.contains("reals"), "{}", run.stderr);
    assert_eq!(in_folder(folder.path(), "verify a.smt2 a.2.cert")?.code, 0);
    Ok(())
}

#[test]
fn a_wrong_unsat_is_never_given() -> Result<()> {
    let _ = require!("z3");
    let folder = folder_with("a.smt2", TIGHT)?;
    let run = satis(folder.path(), &["run", "--backend", &mock("swaps"), "--certificates", "out", "a.smt2"], "")?;
    assert!(run.code == 2 && run.stdout.starts_with("(error") && run.stderr.contains("n = 3"), "{}", run.stderr);
    assert!(files_in(&folder.path().join("out"))?.is_empty());
    Ok(())
}

#[test]
fn diff_certifies_agreed_unsats_and_reports_them() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let folder = folder_with("a.smt2", SCRIPT)?;
    let diff = in_folder(folder.path(), "diff --backend z3 --backend yices --certify --json a.smt2")?;
    let record: serde_json::Value = serde_json::from_str(&diff.stdout).unwrap();
    assert!(diff.code == 0 && record["certificates"][0]["check"] == 2 && record["certificates"][0]["verified"] == true);
    fs::write(folder.path().join("a.jsonl"), &diff.stdout)?;
    let report = in_folder(folder.path(), "report --html a.html a.jsonl")?;
    for text in [diff.stderr, report.stdout, fs::read_to_string(folder.path().join("a.html"))?] {
        assert!(text.contains("3 of 3 agreed unsats have a verified certificate"), "{text}");
    }

    fs::write(folder.path().join("tight.smt2"), TIGHT)?;
    let faulty = mock("swaps");
    let arguments = ["diff", "--backend", &faulty, "--backend", &faulty, "tight.smt2", "--reduce", "out", "--certify"];
    assert_eq!(satis(folder.path(), &arguments[..6], "")?.code, 0);
    let caught = satis(folder.path(), &arguments, "")?;
    assert!(caught.code == 1 && caught.stdout.matches("provably wrong").count() == 2, "{}", caught.stdout);
    Ok(())
}

#[test]
#[cfg(unix)]
fn a_terminal_is_shown_a_progress_bar() -> Result<()> {
    let folder = folder_with("a.cnf", "1 0\n-1 0\n")?;
    in_folder(folder.path(), "run --backend builtin --certificates . a.cnf")?;
    let output = std::process::Command::new("python3")
        .args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])", crate::SATIS, "verify", "a.cnf", "a.1.cert"])
        .env("TERM", "xterm")
        .current_dir(folder.path())
        .output()?;
    let screen = String::from_utf8_lossy(&output.stdout);
    assert!(screen.contains("0%") && screen.trim_end().ends_with("is unsat"), "{screen}");
    Ok(())
}
