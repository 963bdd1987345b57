//! The optimisation commands of scripts.

use satisfiability::Result;
use satisfiability::smtlib::{Interpreter, Script};

use crate::Subject;

crate::cases! {
    objectives_are_answered_in_z3s_notation: Ints | Reals,
    objectives_keep_to_their_scopes_and_assumptions: Ints,
    box_and_pareto_give_a_model_for_each_check: Ints,
    what_the_best_model_leaves_open_is_asked: Ints | Nonlinear,
    numbers_inside_datatypes_are_exact: Datatypes | Ints | Reals,
}

const DECLARATIONS: &str = "(declare-const m Int) (declare-const n Int) (declare-const x Real)
    (declare-const p Bool) (declare-const q Bool)";

/// The responses to `script`, on one line.
pub(super) fn responses(subject: &Subject, script: &Script) -> Result<String> {
    let mut solver = subject.start()?;
    let mut interpreter = Interpreter::new(&mut solver);
    let mut text = String::new();
    for command in script.commands() {
        text += &interpreter.execute(command)?.to_string();
    }
    Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Checks the responses to `commands`, as they stand and after they were printed.
fn expect(subject: &Subject, commands: &str, expected: &str) -> Result<()> {
    let script: Script = format!("{DECLARATIONS} {commands}").parse()?;
    assert_eq!(responses(subject, &script)?, expected);
    assert_eq!(responses(subject, &script.to_string().parse()?)?, expected, "{script}");
    Ok(())
}

fn objectives_are_answered_in_z3s_notation(subject: &Subject) -> Result<()> {
    expect(
        subject,
        "(assert-soft p :weight 2.5 :id |a group|) (maximize n) (assert-soft q) (assert-soft (not q) :weight -3)
         (assert-soft (not p) :id |a group| :weight 1.5) (assert (< n (- 4)))
         (check-sat) (get-objectives) (get-value (p q n))",
        "sat (objectives (|a group| (/ 3.0 2.0)) (n (- 5)) ( (- 3)) ) ((p true) (q true) (n (- 5)))",
    )?;
    expect(
        subject,
        "(assert (< (- 0.5) x 1.0)) (assert (<= m 3)) (set-option :opt.priority box)
         (maximize x) (minimize x) (minimize m) (maximize n) (check-sat) (get-objectives)",
        "sat (objectives (x (+ 1.0 (* (- 1.0) epsilon))) (x (+ (- (/ 1.0 2.0)) epsilon)) (m (* (- 1) oo)) (n oo) )",
    )
}

fn objectives_keep_to_their_scopes_and_assumptions(subject: &Subject) -> Result<()> {
    expect(
        subject,
        "(set-option :produce-unsat-cores true) (assert (<= 0 n 5)) (assert (=> p (< n 3)))
         (push 1) (maximize n) (check-sat-assuming (p)) (get-objectives) (check-sat) (get-value (n)) (pop 1)
         (check-sat) (get-objectives)
         (minimize n) (assert (! (> n 1) :named low)) (check-sat) (get-objectives)
         (assert (! (< n 1) :named high)) (check-sat) (get-unsat-core)",
        "sat (objectives (n 2) ) sat ((n 5)) sat (objectives ) sat (objectives (n 2) ) unsat (low high)",
    )
}

fn box_and_pareto_give_a_model_for_each_check(subject: &Subject) -> Result<()> {
    let problem = "(assert (<= 0 n 1)) (maximize n) (minimize n)";
    let checks = "(check-sat) (get-value (n)) (check-sat) (get-value (n)) (check-sat)";
    let boxed = format!("(set-option :opt.priority box) {problem} {checks}");
    expect(subject, &boxed, "sat ((n 1)) sat ((n 0)) unsat")?;
    let pareto = format!("{DECLARATIONS} (set-option :opt.priority pareto) {problem} {checks}");
    let answer = responses(subject, &pareto.parse()?)?;
    assert!(["sat ((n 1)) sat ((n 0)) unsat", "sat ((n 0)) sat ((n 1)) unsat"].contains(&&*answer), "{answer}");
    Ok(())
}

fn what_the_best_model_leaves_open_is_asked(subject: &Subject) -> Result<()> {
    let commands = "(assert (<= 0 n 5)) (maximize n) (check-sat) (get-value ((= (div n 0) (div 5 0)) n))";
    expect(subject, commands, "sat (((= (div n 0) (div 5 0)) true) (n 5))")
}

fn numbers_inside_datatypes_are_exact(subject: &Subject) -> Result<()> {
    expect(
        subject,
        "(declare-datatype Parcel ((empty) (parcel (weight Real) (count Int)))) (declare-const sent Parcel)
         (assert (= sent (parcel x n))) (assert (< (weight sent) 2)) (set-option :opt.priority box)
         (maximize x) (maximize n) (check-sat) (get-objectives)",
        "sat (objectives (x (+ 2.0 (* (- 1.0) epsilon))) (n oo) )",
    )
}
