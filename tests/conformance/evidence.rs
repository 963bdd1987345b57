//! Evidence for an unsat: certificates, and a solver's own proof.

use satisfiability::prelude::*;
use satisfiability::{Error, Misuse, Result};

use crate::Subject;
use crate::support::responses;

crate::cases! {
    refuted_formulas_outlast_a_pop_and_nothing_else,
    a_certificate_is_about_the_core_and_leaves_it,
    a_proved_claim_has_a_certificate,
    an_own_proof_has_the_users_names_and_leaves_the_core: Uninterpreted,
    a_script_gets_a_proof_that_says_it_is_not_checked,
}

fn terms(formulas: &[Bool]) -> Vec<&Term> {
    formulas.iter().map(Bool::term).collect()
}

fn refuted_formulas_outlast_a_pop_and_nothing_else(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let formulas = [x.ugt(3), x.ne(5), x.ne(6), x.ult(7), x.ne(4)];
    let has_none = |solver: &AnySolver| matches!(solver.refuted_formulas(), Err(Error::Misuse(Misuse::NoUnsat)));
    let mut solver = subject.start()?;
    solver.assert(&formulas[0])?;
    assert!(solver.check()?.is_sat() && has_none(&solver));
    solver.push()?;
    solver.assert_labelled("five", &formulas[1])?;
    solver.push()?;
    solver.assert(&formulas[2])?;
    assert!(solver.check_assuming(&formulas[3..])?.is_unsat());
    for _ in 0..2 {
        solver.pop()?;
        assert_eq!(terms(&solver.refuted_formulas()?), terms(&formulas));
    }
    let changes: [fn(&mut AnySolver) -> Result<()>; 4] =
        [AnySolver::push, |solver| solver.assert(true), |solver| solver.check().map(drop), AnySolver::reset];
    for change in changes {
        assert!(solver.prove(x.ne(0))?.is_proved() && !has_none(&solver));
        change(&mut solver)?;
        assert!(has_none(&solver));
    }
    Ok(())
}

fn a_certificate_is_about_the_core_and_leaves_it(subject: &Subject) -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(BitVec::<8>::var);
    let mut solver = subject.start()?;
    solver.assert(x.ult(&y))?;
    solver.assert_labelled("aside", z.ne(0))?;
    solver.assert_labelled("low", y.ult(9))?;
    assert!(solver.check_assuming(&[x.ugt(20)])?.is_unsat());
    let (certificate, formulas) = (solver.certificate()?, solver.refuted_formulas()?);
    certificate.verify(&formulas)?;
    assert_eq!(certificate.subject_among(&formulas)?.len(), 2 + solver.core_labels()?.len());
    assert!(matches!(certificate.verify(solver.assertions()?), Err(Error::Certificate { .. })));
    assert!(solver.check()?.is_sat() && matches!(solver.certificate(), Err(Error::Misuse(Misuse::NoUnsat))));
    Ok(())
}

fn a_proved_claim_has_a_certificate(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<12>::var);
    let (premise, claim) = (y.eq(&x & (&x - 1)), y.ule(&x));
    let mut solver = subject.start()?;
    solver.assert(&premise)?;
    assert!(solver.prove(&claim)?.is_proved());
    solver.certificate()?.verify([premise, !claim])
}

fn has_proofs(solver: &AnySolver) -> bool {
    ["z3", "cvc5"].iter().any(|name| solver.info().name.contains(name))
}

fn an_own_proof_has_the_users_names_and_leaves_the_core(subject: &Subject) -> Result<()> {
    let owner = Func::<BitVec<8>, Bool>::new("is owner");
    let [first, second] = ["first\nuser", "second"].map(BitVec::<8>::var);
    let mut solver = subject.start()?;
    solver.assert_labelled("differ", owner.call(&first) & !owner.call(&second))?;
    assert!(solver.check_assuming(&[first.eq(&second)])?.is_unsat());
    let proof = match solver.unchecked_proof() {
        Err(Error::Unsupported { .. }) if !has_proofs(&solver) => return Ok(()),
        proof => proof?,
    };
    for wanted in ["is owner", "first\nuser", "second"] {
        let (generated, _) = proof.names.iter().find(|(_, name)| name == wanted).expect(wanted);
        assert!(proof.text.split(['(', ' ', ')', '\n']).any(|word| word == generated), "{proof}");
    }
    assert_eq!(proof.to_string().lines().take_while(|line| line.starts_with("; ")).count(), 4, "{proof}");
    assert!(solver.core_labels()? == ["differ"] && solver.check()?.is_sat());
    assert!(matches!(solver.own_proof(&[first.eq(&second)]), Err(Error::Invalid(_))));
    assert!(solver.eval(&first.ne(&second))?);
    Ok(())
}

fn a_script_gets_a_proof_that_says_it_is_not_checked(subject: &Subject) -> Result<()> {
    let script = "(get-proof) (set-option :produce-proofs true) (declare-const p Bool) (declare-const q Bool)
        (assert (and p q)) (check-sat-assuming ((not p))) (get-proof) (check-sat)";
    let mut solver = subject.start()?;
    let answer = responses(&mut solver, script)?;
    let proof =
        answer.strip_prefix("unsupported\nunsat\n").and_then(|rest| rest.strip_suffix("\nsat\n")).expect(&answer);
    assert!(proof.starts_with("; not checked") || (proof == "unsupported" && !has_proofs(&solver)), "{proof}");
    Ok(())
}
