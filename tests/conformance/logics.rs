//! Under any logic, a check is right or is an error.

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Error, Result};

use crate::Subject;

crate::cases! {
    a_narrow_logic_never_hides_a_theory,
    a_value_may_need_more_than_the_logic: Ints | Nonlinear,
}

/// An unsatisfiable problem for each theory, which is sat if its operators are taken for uninterpreted ones.
const CONTRADICTIONS: &[&str] = &[
    "(declare-const x Int) (declare-const y Int) (assert (and (< x y) (< y x)))",
    "(declare-const x Real) (declare-const y Real) (assert (and (< x y) (< y x)))",
    "(declare-const p Bool) (declare-const q Bool) (assert (and ((_ at-most 1) p q) ((_ at-least 2) p q)))",
    "(declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 4)) (assert (and (bvult x y) (bvult y x)))",
    "(declare-const s String) (declare-const t String) (assert (and (str.< s t) (str.< t s)))",
    "(declare-const x Float32) (declare-const y Float32) (assert (and (fp.lt x y) (fp.lt y x)))",
    "(declare-datatype L ((nil) (cons (head Bool) (tail L)))) (declare-const l L) (assert (= l (cons true l)))",
];

fn a_narrow_logic_never_hides_a_theory(subject: &Subject) -> Result<()> {
    let p = Bool::var("p");
    let mut answered = 0;
    for logic in ["QF_UF", "QF_BV", "QF_LIA", "QF_LRA", "QF_ABV", "QF_FP"] {
        let mut solver = subject.start_with(|backend| backend.logic(logic))?;
        // The solver is first set up for a problem that is within the logic.
        let _ = solver.solve(&p);
        for text in CONTRADICTIONS {
            let contradiction = and(text.parse::<Script>()?.assertions());
            match solver.solve(contradiction) {
                Ok(model) => {
                    assert!(model.is_none(), "sat under {logic}: {text}");
                    answered += 1;
                }
                Err(Error::Solver(_) | Error::Unsupported { .. } | Error::Inconclusive(_)) => {}
                Err(other) => return Err(other),
            }
        }
    }
    assert!(answered >= 4, "each logic must at least take its own theory");
    Ok(())
}

fn a_value_may_need_more_than_the_logic(subject: &Subject) -> Result<()> {
    let (x, n) = (Int::var("x"), Int::var("n"));
    let mut solver = subject.start_with(|backend| backend.logic("QF_LIA"))?;
    solver.assert(x.eq(49))?;
    assert!(solver.check()?.is_sat());
    assert!(solver.eval(&exists(&n, n.between(0, 9) & (&n * &n).eq(&x)))?);
    assert!(solver.solve(x.gt(50))?.is_none());
    Ok(())
}
