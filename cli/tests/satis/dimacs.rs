//! DIMACS CNF and WCNF.

#![cfg(feature = "builtin")]

use std::fs;
use std::io::Write;

use satisfiability::Result;

use crate::support::{built_in_names, hard_problem, names};
use crate::{Outcome, piped, require, satis};

/// Its one model has 1 and 3 true, and 2 false.
const CLAUSES: &str = "1 0\n-1 -2 0\n2 3 0\n";

const OLD_WCNF: &str = "p wcnf 3 5 100\n100 1 2 0\n3 -1 0\n5 -2 0\n2 -1 3 0\n1 -3 0\n";
const NEW_WCNF: &str = "c no header\n3 -1 0\n5 -2 0\n2 -1 3 0\n1 -3 0\nh 1 2 0\n";

fn run_file(name: &str, bytes: impl AsRef<[u8]>) -> Result<Outcome> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(name), bytes)?;
    satis(folder.path(), &["run", "--backend", "builtin", name], "")
}

#[test]
fn every_backend_answers_as_the_competitions_ask() -> Result<()> {
    for name in built_in_names().chain(names()) {
        let _ = require!(name);
        let run = |text: &str| piped(&["run", "--backend", name], text);
        let sat = run(&format!("p cnf 12 3\n{CLAUSES}"))?;
        assert_eq!(
            (sat.code, &*sat.stdout),
            (10, "s SATISFIABLE\nv 1 -2 3 -4 -5 -6 -7 -8 -9 -10\nv -11 -12 0\n"),
            "{name}"
        );
        for text in [format!("{CLAUSES}-3 0\n"), format!("{CLAUSES}0\n"), "h 1 0\nh -1 0\n4 1 0\n".into()] {
            let unsat = run(&text)?;
            assert_eq!((unsat.code, &*unsat.stdout), (20, "s UNSATISFIABLE\n"), "{name}");
        }
        for text in [OLD_WCNF, NEW_WCNF] {
            let best = run(text)?;
            assert!(
                best.code == 30 && best.stdout.ends_with("o 4\ns OPTIMUM FOUND\nv 101\n"),
                "{name}: {}",
                best.stdout
            );
        }
    }
    Ok(())
}

#[test]
fn files_are_read_as_people_have_them() -> Result<()> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLAUSES.as_bytes())?;
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let texts = [
        format!("c\nc---- caf\u{e9}\n\np  cnf  3   3 \n{CLAUSES}%\n0\n\n"),
        format!("\u{feff}p cnf 3 3\n{CLAUSES}").replace('\n', "\r\n"),
        format!("p cnf 1 9\n{CLAUSES}\x1a").replace('\n', "\r"),
        "\t1\n0 -1\nc within a clause\n-2 0 +2 3 3 0 c after one\n1 -1 0\n1".into(),
    ];
    let compressed = [gzip.finish()?, include_bytes!("clauses.cnf.xz").into(), utf16(&format!("\u{feff}{CLAUSES}"))];
    for bytes in texts.map(String::into_bytes).into_iter().chain(compressed) {
        for name in ["a.cnf", "a.CNF.gz", "a"] {
            let outcome = run_file(name, &bytes)?;
            assert_eq!(
                (outcome.code, &*outcome.stdout),
                (10, "s SATISFIABLE\nv 1 -2 3 0\n"),
                "{bytes:?}: {}",
                outcome.stderr
            );
        }
    }
    assert!(run_file("a.cnf", format!("p cnf 3 4\n{CLAUSES}"))?.stderr.contains("says 4 clauses, and it has 3"));
    assert_eq!(run_file("a.cnf", "p cnf 0 0")?.stdout, "s SATISFIABLE\nv 0\n");
    Ok(())
}

#[test]
fn weights_may_be_huge_or_nothing_and_hard_clauses_may_be_missing() -> Result<()> {
    let most = u64::MAX;
    for (text, ending) in [
        (
            format!("{most} 1 0\n{most} -1 0\n{most} 0\n1 1 0\n0 -1 0\n"),
            "o 36893488147419103230\ns OPTIMUM FOUND\nv 1\n",
        ),
        ("p wcnf 1 2\n7 1 0\n9 -1 0\n".into(), "o 7\ns OPTIMUM FOUND\nv 0\n"),
        ("h -1 0\n".into(), "o 0\ns OPTIMUM FOUND\nv 0\n"),
        (String::new(), "o 0\ns OPTIMUM FOUND\nv \n"),
    ] {
        let outcome = run_file("a.wcnf", &text)?;
        assert!(outcome.code == 30 && outcome.stdout.ends_with(ending), "{text}: {}{}", outcome.stdout, outcome.stderr);
    }
    let told = piped(&["run", "--backend", "builtin", "--input-format", "wcnf"], "5 1 0\n3 -1 0\n")?;
    assert!(told.stdout.ends_with("o 3\ns OPTIMUM FOUND\nv 1\n"));
    Ok(())
}

#[test]
fn bad_input_names_its_line_and_gets_no_answer() -> Result<()> {
    let xz = include_bytes!("clauses.cnf.xz");
    for (bytes, message) in [
        (&b"1 2 0\n1 x 0\n"[..], "a.cnf:2: expected a literal, not `x`"),
        (b"1 99999999999 0\n", "a.cnf:1: variable 99999999999 is beyond the limit"),
        (b"p cnf 99999999999 1\n", "beyond the limit"),
        (b"c nothing\n", "no header and no clause"),
        (b"p dnf 1 1\n", "expected `p cnf`"),
        (b"1 0\np cnf 1 1\n", "a.cnf:2: there may be one header"),
        (b"p cnf 1 1\nh 1 0\n", "a.cnf:2"),
        (b"h 1 0\n-3 1 0\n", "a.cnf:2: expected a weight"),
        (&xz[..xz.len() - 20], "cannot read a.cnf"),
        (b"\x1f\x8b\x08", "cannot read a.cnf"),
    ] {
        let outcome = run_file("a.cnf", bytes)?;
        assert!(outcome.code == 2 && outcome.stdout.is_empty(), "{message}: {}", outcome.stdout);
        assert!(outcome.stderr.contains(message), "{message}: {}", outcome.stderr);
    }
    assert!(piped(&["run", "--backend", "builtin"], "check-sat\n")?.stdout.starts_with("(error"));
    Ok(())
}

#[test]
fn print_writes_a_check_as_dimacs_and_dimacs_as_a_script() -> Result<()> {
    let script = "(declare-const x (_ BitVec 2)) (assert (bvugt x #b01)) (check-sat-assuming ((= x #b00))) (check-sat)";
    let last = piped(&["print", "--dimacs"], script)?;
    assert!(last.stdout.starts_with("c var x (_ BitVec 2) : ") && last.stderr.contains("last of 2"), "{}", last.stdout);
    assert_eq!(run_file("a.cnf", last.stdout)?.code, 10);
    assert_eq!(run_file("a.cnf", piped(&["print", "--dimacs", "--check", "1"], script)?.stdout)?.code, 20);
    assert_eq!(piped(&["print", "--dimacs", "--check", "3"], script)?.code, 2);

    let as_script = piped(&["print"], NEW_WCNF)?.stdout + "(get-objectives)";
    assert!(run_file("a.smt2", as_script)?.stdout.contains(" 4)"));
    Ok(())
}

#[test]
fn a_timeout_gives_unknown() -> Result<()> {
    let script = satisfiability::smtlib::Script::checking([hard_problem()]).to_string();
    let outcome =
        piped(&["run", "--backend", "builtin", "--timeout", "0.2"], &piped(&["print", "--dimacs"], &script)?.stdout)?;
    assert_eq!((outcome.code, &*outcome.stdout), (0, "s UNKNOWN\n"));
    Ok(())
}
