//! The logic `HORN` gives Z3's fixed-point engine its chance, and changes no verdict.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Result, Seq};

use crate::require;
use crate::support::{self, responses};

fn on_each_z3(test: impl Fn(Backend) -> Result<()>) -> Result<()> {
    for name in support::names().filter(|name| name.starts_with("z3")) {
        test(require!(name).timeout(Duration::from_secs(60)))?;
    }
    Ok(())
}

/// Each script is run in the logic `HORN`, and must print its text.
fn expect_in_horn(scripts: &[(&str, &str)]) -> Result<()> {
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        for (script, expected) in scripts {
            let printed = responses(&mut solver, &format!("(set-logic HORN) {script} (reset)"))?;
            assert_eq!(printed.trim_end(), *expected, "{backend}: {script}");
        }
        Ok(())
    })
}

/// That `term`, wherever `condition` holds of the `variables`, is not `excluded`.
fn never(sort: &str, variables: &str, condition: &str, term: &str, excluded: &str) -> String {
    format!(
        "(declare-fun seen ({sort}) Bool) (assert (forall ({variables}) (=> {condition} (seen {term}))))
         (assert (not (seen {excluded}))) (check-sat)"
    )
}

#[test]
fn a_result_that_is_left_open_can_be_any() -> Result<()> {
    let zeros = "(and (= x (_ +zero 5 11)) (= y (_ -zero 5 11)))";
    let scripts = [
        never("Int", "(s (Seq Int))", "(= (seq.len s) 0)", "(seq.nth s 1)", "4"),
        never("(_ BitVec 4)", "(x Float16)", "(fp.isNaN x)", "((_ fp.to_ubv 4) RNE x)", "#x0"),
        never("(_ BitVec 4)", "(x Float16)", "(fp.isNaN x)", "((_ fp.to_sbv 4) RNE x)", "#x0"),
        never("Real", "(x Float16)", "(= x (_ NaN 5 11))", "(fp.to_real x)", "0.0"),
        never("Float16", "(x Float16) (y Float16)", zeros, "(fp.min x y)", "(_ +zero 5 11)"),
        never("Float16", "(x Float16) (y Float16)", zeros, "(fp.max x y)", "(_ -zero 5 11)"),
        never("Int", "(x Int)", "(= x 0)", "(div 5 x)", "0"),
        never("Int", "(x Int)", "(= x 0)", "(mod 5 x)", "5"),
        never("Real", "(x Real)", "(= x 0.0)", "(/ 5.0 x)", "0.0"),
        "(declare-datatype Maybe ((none) (some (content Int))))".to_owned()
            + &never("Int", "(m Maybe)", "(= m none)", "(content m)", "0"),
    ];
    expect_in_horn(&scripts.each_ref().map(|script| (script.as_str(), "sat")))
}

#[test]
fn a_sort_may_have_one_member() -> Result<()> {
    let sorts = "(declare-sort Node 0) (declare-datatype Boxed ((boxed (node Node))))";
    let [plain, boxed] = ["Node", "Boxed"]
        .map(|sort| format!("{sorts} {}", never("Int", &format!("(a {sort}) (b {sort})"), "(distinct a b)", "1", "1")));
    // The ordinary solver cannot tell how many values the datatype has.
    expect_in_horn(&[(&plain, "sat"), (&boxed, "unknown")])
}

const COUNTER: &str = "(declare-fun at (Int Int) Bool) (assert (at 0 1))
    (assert (forall ((i Int) (j Int)) (=> (at i j) (at (+ i 1) (+ j 3)))))
    (assert (forall ((i Int) (j Int)) (=> (at i j) (< i j))))";

#[test]
fn invariants_are_still_found_beside_open_results_and_after_them() -> Result<()> {
    let in_range = "(assert (forall ((i Int) (j Int) (s (Seq Int))) (=> (and (at i j) (= (seq.nth s 0) i)) (>= i 0))))";
    let open = never("Int", "(s (Seq Int))", "(= (seq.len s) 1)", "(seq.nth s 0)", "4");
    expect_in_horn(&[
        (&format!("{COUNTER} {in_range} (check-sat)"), "sat"),
        (&format!("(push) {open} (pop) {COUNTER} (check-sat)"), "unsat\nsat"),
    ])
}

#[test]
fn every_theory_is_taken() -> Result<()> {
    let grows = "(declare-fun word (String) Bool) (assert (word \"\"))
        (assert (forall ((s String)) (=> (word s) (word (str.++ s \"z\"))))) (assert (not (word \"zz\"))) (check-sat)";
    expect_in_horn(&[
        (grows, "unsat"),
        (&never("Int", "(s (Seq Bool))", "(= s (seq.unit true))", "(seq.len s)", "1"), "unsat"),
        (&never("Bool", "(x Float16)", "(fp.isZero x)", "(fp.isNaN x)", "true"), "sat"),
    ])
}

#[test]
fn a_repeatable_solver_takes_strings_too() -> Result<()> {
    let script = never("String", "(s String)", "(= (str.len s) 1)", "(str.++ s s)", "\"zz\"");
    on_each_z3(|backend| {
        assert_eq!(responses(&mut backend.repeatable().start()?, &format!("(set-logic HORN) {script}"))?, "unsat\n");
        Ok(())
    })
}

#[test]
fn objectives_are_optimised() -> Result<()> {
    let objective = "(declare-const n Int) (assert (< n 9)) (maximize n) (check-sat) (eval n)";
    let clause = "(declare-fun low (Int) Bool) (assert (forall ((i Int)) (=> (< i 0) (low i))))";
    expect_in_horn(&[(objective, "sat\n8"), (&format!("{clause} {objective}"), "sat\n8")])
}

#[test]
fn a_query_does_not_rest_on_an_open_result() -> Result<()> {
    let (seen, list, n) = (Func::<Int, Bool>::new("seen"), Seq::<Int>::var("list"), Int::var("n"));
    on_each_z3(|backend| {
        let mut solver = backend.start()?;
        let mut solve = |length: i32| {
            let clauses = [list.len().eq(length).implies(seen.call(list.nth(0))), !seen.call(4)];
            solver.solve_horn([seen.call(&n)], clauses)
        };
        let outcome = solve(0);
        assert!(matches!(outcome, Err(Error::Inconclusive(_))), "{outcome:?}");
        assert!(solve(1)?.is_none());
        Ok(())
    })
}
