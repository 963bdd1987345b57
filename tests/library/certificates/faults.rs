//! Wrong verdicts and cores, limits, and solvers that check each other.

use std::thread;
use std::time::Duration;

use satisfiability::backend::Bookkeeper;
use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Certifier, Differential, Error, Fault, Result, UnknownReason, UnsatCore, forward_solver};

use super::certifiers;
use crate::support::{hard_problem, pigeons};
use crate::{mock, require};

/// It says unsat to anything, with the first assumption as its core.
struct Pessimist(AnySolver, Vec<Bool>);

impl Solver for Pessimist {
    forward_solver!(self => self.0, except check_assuming, unsat_core);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.1 = assumptions.iter().take(1).cloned().collect();
        Ok(Verdict::Unsat)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        Ok(self.1.iter().cloned().collect())
    }
}

fn pessimist() -> Result<Bookkeeper<Pessimist>> {
    Ok(Bookkeeper::new(Pessimist("builtin".parse::<Backend>()?.start()?, Vec::new())))
}

#[test]
fn a_wrong_unsat_is_a_disagreement_with_a_model() -> Result<()> {
    let (byte, number) = (BitVec::<8>::var("byte"), Int::var("number"));
    for formula in [(&byte * 3).eq(1), (&number * 3).eq(1_000_002), (&number * &number).eq(49)] {
        let mut solver = pessimist()?;
        assert!(solver.prove(!&formula)?.is_proved());
        let Err(Error::Disagreement(found)) = solver.certificate() else { panic!("{formula}") };
        assert!(found.model.as_ref().unwrap().eval(&formula)? && found.to_string().contains("with this model"));
        assert!(found.fault == Fault::Verdicts && found.culprits().eq([solver.info()]));
    }
    Ok(())
}

#[test]
fn a_wrong_core_is_not_trusted() -> Result<()> {
    let byte = BitVec::<8>::var("byte");
    let assumptions = [byte.ult(3), byte.ugt(7)];
    let mut solver = pessimist()?;
    assert!(solver.check_assuming(&assumptions)?.is_unsat());
    let certificate = solver.certificate()?;
    certificate.verify(&assumptions)?;
    assert!(certificate.verify(&assumptions[..1]).is_err());
    Ok(())
}

#[test]
fn a_solver_that_dies_over_its_core_costs_no_certificate() -> Result<()> {
    let _ = require!("z3");
    let mut solver = Backend::from(mock::always("dies-of:get-unsat-assumptions")).start()?;
    let byte = BitVec::<8>::var("byte");
    solver.assert_labelled("low", byte.ult(3))?;
    assert!(solver.check_assuming(&[byte.ugt(7)])?.is_unsat());
    solver.certificate()?.verify(solver.refuted_formulas()?)
}

#[test]
fn a_refusal_names_the_theory() {
    let lists = "(declare-datatype List ((nil) (cons (tail List)))) (declare-const l List) (assert (= l (cons l)))";
    let real = Real::var("real");
    for (formula, theory) in [
        (real.lt(0) & real.gt(1), "reals"),
        (and(Script::read(lists.as_bytes()).unwrap().assertions()), "recursive datatypes"),
        (forall(Bool::var("p"), Bool::var("p")), "quantifiers"),
    ] {
        let error = Certifier::new().certify([formula]).unwrap_err();
        assert!(matches!(error, Error::Unsupported { .. }) && error.to_string().contains(theory), "{error}");
    }
}

#[test]
fn the_timeout_and_an_interrupt_of_the_solver_end_the_search() -> Result<()> {
    for certifier in certifiers() {
        let mut solver = pessimist()?;
        assert!(solver.prove(!hard_problem())?.is_proved());
        solver.set_timeout(Some(Duration::from_millis(200)));
        assert!(matches!(solver.certificate_by(&certifier), Err(Error::Inconclusive(UnknownReason::Timeout))));
        solver.set_timeout(None);
        let handle = solver.interrupt_handle();
        let outcome = thread::scope(|scope| {
            let search = scope.spawn(|| solver.certificate_by(&certifier));
            while !search.is_finished() {
                thread::sleep(Duration::from_millis(100));
                handle.interrupt();
            }
            search.join().unwrap()
        });
        assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Interrupted))));
    }
    Ok(())
}

#[test]
fn a_long_proof_keeps_to_the_memory_limit_and_reports_progress() -> Result<()> {
    let problem = |holes| {
        let (seated, uncrowded) = pigeons(holes);
        seated & and(uncrowded)
    };
    for certifier in certifiers() {
        let outcome = certifier.clone().option("memory-limit", 2).certify([problem(20)]);
        assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::OutOfMemory))));
        let mut parts = Vec::new();
        certifier.certify([problem(7)])?.verify_with([problem(7)], &certifier, |part| parts.push(part))?;
        assert!(parts.len() > 1 && parts.is_sorted() && parts.last() == Some(&1.0));
    }
    Ok(())
}

#[test]
fn a_differential_certifies_what_its_members_agree_on() -> Result<()> {
    let members = [require!("z3").start()?, require!("yices").start()?];
    let mut solver = Differential::new(members)?.with_certifier(Certifier::new());
    let (byte, real) = (BitVec::<8>::var("byte"), Real::var("real"));
    solver.assert_labelled("low", byte.ult(3))?;
    assert!(solver.check()?.is_sat() && solver.certification().is_none());
    assert!(solver.prove(byte.ne(7))?.is_proved());
    solver.certification().unwrap().unwrap().verify(solver.refuted_formulas()?)?;
    assert!(solver.prove(real.lt(&real + 1))?.is_proved());
    assert!(matches!(solver.certification(), Some(Err(Error::Unsupported { .. }))));

    let AnySolver::Differential(mut fork) = solver.fork()? else { panic!() };
    assert!(fork.prove(byte.ne(8))?.is_proved() && fork.certification().unwrap().is_ok());
    Ok(())
}

#[test]
fn a_differential_finds_that_all_of_its_members_are_wrong() -> Result<()> {
    let mut solver = Differential::new([pessimist()?, pessimist()?])?.with_certifier(Certifier::new());
    let formula = BitVec::<8>::var("byte").ugt(7);
    solver.assert(&formula)?;
    let Err(Error::Disagreement(found)) = solver.check() else { panic!() };
    assert!(found.culprits().count() == 2 && found.model.as_ref().unwrap().eval(&formula)?);
    assert!(solver.opinions().len() == 3 && solver.unsat_core().is_err());
    Ok(())
}
