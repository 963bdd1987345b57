//! What Z3 reads beyond the standard, on every solver.

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Result, Verdict};

use crate::Subject;

crate::cases! {
    bit_vector_functions_have_z3s_meaning,
    a_remainder_has_the_sign_of_its_divisor: Ints,
    an_array_may_have_several_indices: Ints,
    a_float_has_its_encoding: Floats,
    a_field_is_updated_and_lists_are_built_in: Datatypes | Ints,
    a_recursive_call_may_be_indexed: Recursion | Ints,
    any_hints_leave_the_verdict_alone: Quantifiers,
    commands_have_their_responses,
}

/// Proves each of `claims` about the symbols of `declarations`.
fn prove_all(subject: &Subject, declarations: &str, claims: &[&str]) -> Result<()> {
    let mut solver = subject.start()?;
    for claim in claims {
        let script: Script = format!("{declarations} (push) (assert-not {claim}) (check-sat) (pop)").parse()?;
        assert_eq!(script.run(&mut solver)?, [Verdict::Unsat], "{claim}");
    }
    Ok(())
}

fn bit_vector_functions_have_z3s_meaning(subject: &Subject) -> Result<()> {
    let declarations = "(declare-const a (_ bv 5)) (declare-const b (_ BitVec 5))
        (define-const wide (_ BitVec 10) (bvmul ((_ sign_extend 5) a) ((_ sign_extend 5) b)))";
    let claims = [
        "(and (= (bvudiv_i a b) (bvudiv a b)) (= (bvsmod_i a b) (bvsmod a b)) (= (bvsdiv_i a b) (bvsdiv a b)))",
        "(= (bvumul_noovfl a b) (bvult (bvmul ((_ zero_extend 5) a) ((_ zero_extend 5) b)) (_ bv32 10)))",
        "(= (bvsmul_noovfl a b) (bvsle wide (_ bv15 10)))",
        "(= (bvsmul_noudfl a b) (bvsge wide (bvneg (_ bv16 10))))",
        "(=> (= b (_ bv13 5)) (= (ext_rotate_left a b) ((_ rotate_left 3) a)))",
        "(= (ext_rotate_right (ext_rotate_left a b) b) a)",
        "(= (mkbv ((_ bit2bool 0) a) ((_ bit2bool 1) a)) ((_ extract 1 0) a))",
    ];
    prove_all(subject, declarations, &claims)
}

fn a_remainder_has_the_sign_of_its_divisor(subject: &Subject) -> Result<()> {
    prove_all(subject, "(declare-const x Int)", &["(=> (= x (- 7)) (and (= (rem x 4) 1) (= (rem x (- 4)) (- 1))))"])
}

fn an_array_may_have_several_indices(subject: &Subject) -> Result<()> {
    let declarations = "(declare-const grid (Array Int Int Int)) (declare-const i Int)";
    let claims = ["(= (select (store grid i 2 7) 1 2) (ite (= i 1) 7 (select grid 1 2)))"];
    prove_all(subject, declarations, &claims)
}

fn a_float_has_its_encoding(subject: &Subject) -> Result<()> {
    let declarations = "(declare-const x Float32) (declare-const y Float32)";
    let claims = [
        "(= ((_ to_fp 8 24) (fp.to_ieee_bv x)) x)",
        "(=> (= x y) (= (fp.to_ieee_bv x) (fp.to_ieee_bv y)))",
        "(=> (= x ((_ to_fp 8 24) RNE 1.5 3)) (= (fp.to_ieee_bv x) #x41400000))",
    ];
    prove_all(subject, declarations, &claims)?;
    // NaN may have any of its encodings.
    let script: Script = "(declare-const x Float32) (assert (= (fp.to_ieee_bv x) #xffc00001))".parse()?;
    assert!(subject.model(and(script.assertions()))?.eval(&script.get::<Float32>("x")?.is_nan())?);
    Ok(())
}

fn a_field_is_updated_and_lists_are_built_in(subject: &Subject) -> Result<()> {
    let claims = [
        "(= ((_ update-field head) (insert 1 l) 2) (insert 2 l))",
        "(=> (is-nil l) (= ((_ update-field head) l 2) l))",
        "(=> (is-insert l) (= (head ((_ update-field (tail ((List Int)) (List Int))) l nil)) (head l)))",
    ];
    prove_all(subject, "(declare-const l (List Int))", &claims)
}

fn a_recursive_call_may_be_indexed(subject: &Subject) -> Result<()> {
    let definition = "(define-funs-rec ((total ((n Int)) Int)) ((ite (<= n 0) 0 (+ n ((_ total 0) (- n 1))))))";
    prove_all(subject, definition, &["(= ((_ total 0) 3) 6)"])
}

/// A name must not end up as a command, nor clash with a symbol that the solver has.
fn any_hints_leave_the_verdict_alone(subject: &Subject) -> Result<()> {
    let f = Func::<BitVec<2>, Bool>::new("f");
    let x = BitVec::<2>::var("x");
    let mut solver = subject.start()?;
    for name in ["f1", "v2", "let", "", "7", "a|)) (exit)\n\0"] {
        let hints = satisfiability::Hints::new().no_pattern(&x + 1).weight(2).qid(name);
        for hints in [hints.clone(), hints.pattern(f.call(&x))] {
            let axiom = Bool::quantified_with(satisfiability::Quantifier::Forall, &x, f.call(&x), &hints);
            assert!(solver.prove(axiom.implies(f.call(1)))?.is_proved(), "{axiom}");
        }
    }
    Ok(())
}

fn commands_have_their_responses(subject: &Subject) -> Result<()> {
    let script = "(declare-const p Bool) (declare-const x (_ BitVec 4)) (assert (= x (ite p #x1 #x2)))
        (declare-tactic mine (then simplify smt)) (model-add x () (_ BitVec 4) #x0)
        (check-sat p) (eval x) (eval (not p) :completion true) (get-info :reason-unknown)
        (check-sat p (not p)) (check-sat-using mine :random_seed 3)";
    let expected = "sat\n#x1\nfalse\n(:reason-unknown \"\")\nunsat\nsat\n";
    assert_eq!(crate::support::responses(&mut subject.start()?, script)?, expected);
    Ok(())
}
