//! `satis diff`.

use std::fs;

use satisfiability::Result;

use crate::{Outcome, mock, require, satis};

fn corpus(files: &[(&str, &str)]) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::create_dir(folder.path().join("inner"))?;
    files.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text))?;
    Ok(folder)
}

fn records(outcome: &Outcome) -> Vec<serde_json::Value> {
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn diff_goes_on_after_a_bad_file_and_counts_a_status() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let folder = corpus(&[
        ("a.smt2", "(oops"),
        ("inner/b.smt2", "(set-info :status sat) (check-sat) (assert false) (check-sat)"),
        ("c.smt2", "(set-info :status unsat) (check-sat)"),
    ])?;
    let diff =
        |rest: &[&str]| satis(folder.path(), &[&["diff", "--backend", "z3", "--backend", "yices"], rest].concat(), "");
    let agreed = diff(&["inner"])?;
    assert!(
        agreed.code == 0
            && agreed.stdout.lines().any(|line| line.split_whitespace().skip(2).take(4).eq(["1", "1", "0", "0"])),
        "{}",
        agreed.stdout
    );
    assert_eq!((diff(&["a.smt2", "inner"])?.code, diff(&["absent"])?.code), (2, 2));

    let all = diff(&["--json", "."])?;
    let records = records(&all);
    assert_eq!(
        (all.code, records.iter().map(|record| record["outcome"].as_str().unwrap()).collect()),
        (1, vec!["unusable", "disagreement", "agreement"])
    );
    assert!(
        records[1]["format_version"] == 1
            && records[1]["checks"][0][2]["solver"] == ":status"
            && records[1]["checks"][0][2]["refuted"] == true
    );
    Ok(())
}

fn catches_and_reduces(fault: &str, outcome: &str) -> Result<()> {
    let _ = require!("z3");
    let padding: String = (0..20).map(|i| format!("(declare-const y{i} Int) (assert (> y{i} x))")).collect();
    let script = format!(
        "(declare-const x Int) (assert (>= x 3)) {padding} (push 1) (assert (<= x 3)) (check-sat) (pop 1) (assert (> x 3)) (check-sat)"
    );
    let (folder, faulty) = (corpus(&[("case.smt2", &script.replace("(> y0 x)", "(< y0 x 9)"))])?, mock(fault));
    let diff = |rest: &[&str]| {
        satis(folder.path(), &[&["diff", "--json", "--backend", "z3", "--backend", &faulty], rest].concat(), "")
    };
    let found = diff(&["--reduce", "inner", "case.smt2"])?;
    assert_eq!((found.code, records(&found)[0]["outcome"].as_str()), (1, Some(outcome)), "{fault}");
    assert!(fs::read_to_string(folder.path().join("inner/case.smt2"))?.matches("(assert").count() <= 3, "{fault}");
    assert_eq!(diff(&["inner"])?.code, 1, "{fault}");
    Ok(())
}

#[test]
fn diff_catches_and_reduces_a_swapped_operator() -> Result<()> {
    catches_and_reduces("swaps", "disagreement")
}

#[test]
fn diff_catches_and_reduces_a_corrupted_value() -> Result<()> {
    catches_and_reduces("corrupts-values", "invalid-model")
}

#[test]
fn diff_catches_and_reduces_an_ignored_pop() -> Result<()> {
    catches_and_reduces("ignores-pop", "disagreement")
}

#[test]
fn diff_catches_and_reduces_nonsense() -> Result<()> {
    catches_and_reduces("babbles", "crash")
}

#[test]
fn diff_checks_values_and_varies_the_logic() -> Result<()> {
    let (_, _) = (require!("z3"), require!("yices"));
    let script = "(declare-const x Int) (assert (= (* x 2) 8)) (check-sat) (get-value ((+ x 1)))";
    let folder = corpus(&[("case.smt2", script)])?;
    let diff = |rest: &[&str]| -> Result<Vec<serde_json::Value>> {
        let arguments = [&["diff", "--json", "--backend", "z3", "--backend", "yices"], rest].concat();
        Ok(records(&satis(folder.path(), &arguments, "")?))
    };
    let plain = &diff(&["case.smt2"])?[0];
    assert!(plain["logic"].is_null() && plain["checks"][0][0]["values"] == "hold", "{plain}");
    let narrow = &diff(&["--logic", "QF_BV", "case.smt2"])?[0];
    assert!(narrow["logic"] == "QF_BV" && narrow["checks"][0][1]["answer"] == "error", "{narrow}");

    let random = diff(&["--random", "12", "--theories", "bit-vectors"])?;
    assert_eq!(random.iter().filter(|record| record["logic"].is_string()).count(), 3);
    assert!(random.iter().all(|record| record["outcome"] == "agreement"));
    assert!(random.iter().any(|record| record["checks"][0][0]["values"] == "hold"));
    Ok(())
}

#[test]
fn diff_says_what_is_unsupported_and_why_a_model_fails() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let folder = corpus(&[
        ("text.smt2", "(declare-const s String) (assert (= s \"a\")) (check-sat) (check-sat)"),
        ("small.smt2", "(set-option :smt.mbqi false) (declare-const x Int) (assert (< 2 x 4)) (check-sat)"),
    ])?;
    let arguments = ["diff", "--backend", "yices", "--backend", &mock("corrupts-values"), "--reduce", "inner"];
    let report = satis(folder.path(), &[&arguments[..], &["text.smt2", "small.smt2"]].concat(), "")?.stdout;
    let row = report.lines().find(|line| line.starts_with("yices ")).unwrap();
    assert!(row.split_whitespace().skip(2).take(5).eq(["1", "0", "0", "2", "0"]), "{report}");
    assert!(report.contains("does not support:\n      2  strings"), "{report}");
    assert!(
        report.contains("its model fails: (< x 4) is false, where x = 100") && !report.contains("wrong"),
        "{report}"
    );
    assert!(fs::read_to_string(folder.path().join("inner/small.smt2"))?.contains("\n(set-option :smt.mbqi false)\n"));
    Ok(())
}

#[test]
fn shards_cover_each_input_once() -> Result<()> {
    let _ = require!("yices");
    let folder =
        corpus(&["a.smt2", "b.smt2", "c.smt2", "inner/a.smt2", "inner/b.smt2"].map(|name| (name, "(check-sat)")))?;
    for (inputs, count) in [(&[".", "inner"][..], 5), (&["--random", "7", "--seed", "3"], 7)] {
        let mut seen = Vec::new();
        for shard in ["1/3", "2/3", "3/3"] {
            let outcome = satis(
                folder.path(),
                &[&["diff", "--json", "--jobs", "2", "--backend", "yices", "--shard", shard], inputs].concat(),
                "",
            )?;
            assert_eq!(outcome.code, 0);
            seen.extend(records(&outcome).iter().map(|record| record["input"].to_string()));
        }
        assert_eq!((seen.len(), seen.iter().collect::<std::collections::HashSet<_>>().len()), (count, count));
    }
    Ok(())
}

#[test]
fn diff_verifies_formulas() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let script = "(declare-const x Int) (declare-const y Int) (get-qe (exists ((z Int)) (< x z y)))
        (assert (< 0 x y)) (get-interpolant I (> y 0))";
    let folder = corpus(&[("case.smt2", script)])?;
    let outcome = satis(folder.path(), &["diff", "--json", "--backend", "z3", "--backend", "yices", "case.smt2"], "")?;
    let record = &records(&outcome)[0];
    let is_verified = |check: usize| (0..2).all(|member| record["checks"][check][member]["formulas"] == "hold");
    assert!(outcome.code == 0 && is_verified(0) && is_verified(1), "{record}");
    Ok(())
}
