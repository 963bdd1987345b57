//! `satis report`.

use std::fs;
use std::path::Path;

use satisfiability::Result;
use serde_json::{Value, json};

use crate::{Outcome, mock, require, satis};

/// What the first release wrote for three inputs.
const FIRST_RELEASE: &str = include_str!("first-release.jsonl");

fn opinion(solver: &str, answer: &str, seconds: f64) -> Value {
    json!({"solver": solver, "version": "1", "answer": answer, "refuted": false, "seconds": seconds})
}

fn record(input: &str, outcome: &str, checks: Value) -> Value {
    json!({"format_version": 1, "input": input, "outcome": outcome, "checks": checks})
}

fn agreement(input: &str) -> String {
    format!("{}\n", record(input, "agreement", json!([[opinion("a", "sat", 1.0), opinion("b", "sat", 2.0)]])))
}

/// The outcome for shards with these contents, and the page.
fn report(shards: &[impl AsRef<[u8]>]) -> Result<(Outcome, String)> {
    let folder = tempfile::tempdir()?;
    let names: Vec<String> = (1..=shards.len()).map(|number| format!("{number}.jsonl")).collect();
    for (name, contents) in names.iter().zip(shards) {
        fs::write(folder.path().join(name), contents)?;
    }
    let arguments: Vec<&str> =
        ["report", "--html", "page.html"].into_iter().chain(names.iter().map(|n| &**n)).collect();
    let outcome = satis(folder.path(), &arguments, "")?;
    Ok((outcome, fs::read_to_string(folder.path().join("page.html"))?))
}

/// The words of each line, without the times, in an order that does not depend on that of the inputs.
fn without_times(table: &str) -> Vec<Vec<&str>> {
    let words = |line| {
        let mut words: Vec<&str> = str::split_whitespace(line).collect();
        if line.ends_with(" s") {
            words.truncate(words.len() - 2);
        }
        words
    };
    let mut lines: Vec<Vec<&str>> = table.lines().map(words).collect();
    lines.sort();
    lines
}

/// Scripts of which one is unusable, one is beyond Yices, and one shows the fault `swaps`.
fn write_corpus(folder: &Path) -> Result<()> {
    fs::create_dir(folder.join("corpus"))?;
    let scripts = [
        "(oops",
        "(declare-const s String) (assert (= s \"a\")) (check-sat)",
        "(declare-const x Int) (assert (>= x 3)) (assert (<= x 3)) (check-sat)",
        "(set-info :status sat) (check-sat) (assert false) (check-sat)",
        "(check-sat)",
    ];
    for (number, script) in scripts.iter().enumerate() {
        fs::write(folder.join(format!("corpus/{number}.smt2")), script)?;
    }
    Ok(())
}

#[test]
fn shards_add_up_to_the_whole_run() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let folder = tempfile::tempdir()?;
    write_corpus(folder.path())?;
    let faulty = mock("swaps");
    let diff = ["diff", "--backend", "yices", "--backend", &faulty, "--backend", "yices", "corpus"];
    let whole = satis(folder.path(), &diff, "")?;
    let mut shards = Vec::new();
    for shard in ["1/2", "2/2"] {
        shards.push(satis(folder.path(), &[&diff[..], &["--json", "--shard", shard]].concat(), "")?.stdout);
    }
    let (merged, page) = report(&shards)?;
    assert_eq!(without_times(&merged.stdout), without_times(&whole.stdout));
    assert_eq!((merged.code, &merged.stderr), (1, &whole.stderr));
    assert!(merged.stdout.ends_with("5 inputs: 1 with a fault, 1 unusable\n"), "{}", merged.stdout);
    assert_eq!(page.matches("<svg").count(), 1 + 3);
    assert!(page.contains("(assert (&lt;= x 3))"));
    Ok(())
}

#[test]
#[cfg(unix)]
fn gnu_parallel_runs_the_shards() -> Result<()> {
    let _ = (require!("z3"), require!("yices"));
    let folder = tempfile::tempdir()?;
    let diff = ["diff", "--backend", "z3", "--backend", "yices", "--random", "12"];
    let run = std::process::Command::new("parallel")
        .current_dir(folder.path())
        .env("PARALLEL_HOME", folder.path())
        .args(["--quote", "--results", "shard-{}.jsonl", crate::SATIS])
        .args(diff)
        .args(["--json", "--shard", "{}/3", ":::", "1", "2", "3"])
        .output();
    let Ok(run) = run else {
        crate::support::skip("GNU parallel");
        return Ok(());
    };
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let whole = satis(folder.path(), &diff, "")?;
    let merged = satis(folder.path(), &["report", "shard-1.jsonl", "shard-2.jsonl", "shard-3.jsonl"], "")?;
    assert_eq!((merged.code, without_times(&merged.stdout)), (0, without_times(&whole.stdout)));
    Ok(())
}

#[test]
fn the_first_release_is_read_however_it_was_saved() -> Result<()> {
    let windows = FIRST_RELEASE.replace('\n', "\r\n");
    let utf16 = format!("\u{FEFF}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let with_mark = format!("\u{FEFF}\n{}", FIRST_RELEASE.trim_end());
    for contents in [FIRST_RELEASE.into(), windows.into_bytes(), utf16, with_mark.into_bytes()] {
        let (outcome, page) = report(&[contents])?;
        let rows = without_times(&outcome.stdout);
        assert!(rows.contains(&vec!["yices", "2.6.5", "1", "0", "0", "1", "0"]), "{}", outcome.stdout);
        assert!(outcome.stdout.ends_with("3 inputs: 1 with a fault, 1 unusable\n") && outcome.code == 1);
        assert!(outcome.stdout.contains(":status: unsat (provably wrong)") && page.contains("(check-sat)"));
    }
    Ok(())
}

#[test]
fn a_cut_is_reported_and_the_rest_is_used() -> Result<()> {
    let whole = agreement("é1") + &agreement("é2");
    let first_line = whole.len() / 2;
    let within_a_character = whole.rfind('é').unwrap() + 1;
    for cut in [first_line + 1, first_line + 30, within_a_character, whole.len() - 2] {
        let shard = &whole.as_bytes()[..cut];
        let next = agreement("3").into_bytes();
        for shards in [vec![shard.to_vec(), next.clone()], vec![[shard, &next].concat()]] {
            let (outcome, page) = report(&shards)?;
            assert!(outcome.stdout.ends_with("2 inputs: 0 with a fault, 0 unusable\n"), "{}", outcome.stdout);
            assert!(outcome.stderr.contains("1.jsonl:2: ") && outcome.stderr.contains("cut off"), "{}", outcome.stderr);
            assert!(outcome.code == 2 && page.contains("cut off"));
        }
    }
    let (joined, _) = report(&[whole.replacen('\n', "", 1)])?;
    assert!(joined.code == 0 && joined.stdout.contains("2 inputs"));
    Ok(())
}

#[test]
fn what_cannot_be_used_is_named() -> Result<()> {
    for (contents, cause) in [
        (r#"{"format_version": 2, "results": []}"#.to_owned(), "format version 2"),
        (agreement("2").replace("1.0", "-1.0"), "negative"),
        ("(check-sat)\n".repeat(25), "15 more lines"),
    ] {
        let (outcome, _) = report(&[contents, agreement("1")])?;
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{}", outcome.stderr);
        assert!(outcome.stdout.contains("1 inputs"));
    }
    assert_eq!(report(&[""])?.0.code, 2);
    let (repeated, _) = report(&[agreement("1"), String::new(), agreement("1")])?;
    assert!(repeated.code == 0 && repeated.stderr.contains("is empty") && repeated.stderr.contains("repeat an input"));

    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("a.jsonl"), agreement("1"))?;
    for (arguments, code, inputs) in [
        (&["report", "a.jsonl", "./a.jsonl", "-"][..], 0, "2 inputs"),
        (&["report", "absent.jsonl", "a.jsonl"], 2, "1 inputs"),
        (&["report", "--html", "absent/page.html", "a.jsonl"], 2, "1 inputs"),
        (&["report", "--html", "a.jsonl", "-"], 2, ""),
    ] {
        let outcome = satis(folder.path(), arguments, &agreement("2"))?;
        assert!(outcome.code == code && outcome.stdout.contains(inputs), "{arguments:?}: {}", outcome.stderr);
    }
    assert_eq!(fs::read_to_string(folder.path().join("a.jsonl"))?, agreement("1"));
    Ok(())
}

#[test]
fn the_best_of_all_takes_only_verdicts_that_stand() -> Result<()> {
    let check = |a: &str, b: &str| json!([opinion("a", a, 1.0), opinion("b", b, 2.0)]);
    let mut refuted = check("unsat", "sat");
    refuted[0]["refuted"] = true.into();
    let records = [
        record("both", "agreement", json!([check("sat", "sat"), check("unsat", "unsat")])),
        record("a", "agreement", json!([check("sat", "sat"), check("sat", "unknown")])),
        record("b", "disagreement", json!([refuted])),
        record("neither", "agreement", json!([check("error", "unsupported")])),
        record("disputed", "a-later-kind-of-fault", json!([check("sat", "unsat")])),
        record("no check", "agreement", json!([])),
    ];
    let (outcome, page) = report(&[records.map(|record| format!("{record}\n")).concat()])?;
    assert!(outcome.stdout.contains("6 inputs: 2 with a fault") && page.contains("would solve 3 of the 5 inputs"));
    for row in ["a 1</td><td>2</td><td>1</td><td>2</td><td>4.00 s", "b 1</td><td>2</td><td>1</td><td>1</td><td>6.00 s"]
    {
        assert!(page.contains(row), "{row}");
    }
    assert!(page.contains("best of all</td><td>3</td><td></td><td></td><td>6.00 s"));
    Ok(())
}

#[test]
fn names_and_messages_stay_text() -> Result<()> {
    const TEXT: &str = "</svg><b x=\"\">&\u{1b}[2J";
    let mut failing = opinion(TEXT, "error", 0.0);
    failing["detail"] = TEXT.into();
    let mut fault = record(TEXT, TEXT, json!([[failing, opinion("a", "sat", 1e18)]]));
    for field in ["logic", "script", "saved_at", "error"] {
        fault[field] = TEXT.into();
    }
    let (outcome, page) = report(&[fault.to_string()])?;
    assert!(!page.contains("<b ") && page.matches("</svg>").count() == 2 && page.contains("&lt;/svg&gt;&lt;b x="));
    assert!(!(outcome.stdout + &outcome.stderr).contains('\u{1b}'));
    Ok(())
}

#[test]
fn the_page_does_not_grow_with_the_inputs() -> Result<()> {
    let line = |number: u32| {
        let times = [number % 211, number % 199].map(|step| 1e-3 * 1.05_f64.powf(step.into()));
        let check = json!([[opinion("a", "sat", times[0]), opinion("b", "sat", times[1])]]);
        format!("{}\n", record(&number.to_string(), "agreement", check))
    };
    let (outcome, page) = report(&[(0..30_000).map(line).collect::<String>()])?;
    assert!(outcome.stdout.contains("30000 inputs") && page.len() < 500_000, "{}", page.len());
    Ok(())
}
