//! Scopes, assumptions, cores and misuse.

use satisfiability::prelude::*;
use satisfiability::{Error, Misuse, Result};

use crate::Subject;

crate::cases! {
    a_variable_outlives_the_scope_that_met_it: Ints,
    misuse_is_an_error_and_does_no_harm: Ints,
    a_refused_formula_is_never_left_out,
    a_scope_pops_itself,
    a_core_is_in_the_users_formulas: Ints,
    assumptions_do_not_hide_unsat_assertions,
    a_later_assertion_widens_the_logic: Ints | Reals | Nonlinear,
    reset_forgets_everything: Ints,
    a_false_claim_has_a_counterexample: Ints,
}

fn a_variable_outlives_the_scope_that_met_it(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    solver.push()?;
    solver.assert(x.gt(0))?;
    assert!(solver.check()?.is_sat());
    solver.pop()?;
    solver.assert(x.lt(0))?;
    assert!(solver.check()?.is_sat());
    solver.assert(x.gt(0))?;
    assert!(solver.check()?.is_unsat());
    Ok(())
}

fn misuse_is_an_error_and_does_no_harm(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    assert!(matches!(solver.pop(), Err(Error::Misuse(Misuse::EmptyStack))));
    assert!(matches!(solver.model(), Err(Error::Misuse(Misuse::NoModel))));
    assert!(solver.check()?.is_sat());
    assert!(matches!(solver.unsat_core(), Err(Error::Misuse(Misuse::NoCore))));
    solver.assert(x.eq(1))?;
    assert!(matches!(solver.eval(&x), Err(Error::Misuse(Misuse::NoModel))));
    assert!(solver.check_assuming(&[x.eq(2)])?.is_unsat());
    assert!(matches!(solver.model(), Err(Error::Misuse(Misuse::NoModel))));
    solver.push()?;
    assert!(matches!(solver.unsat_core(), Err(Error::Misuse(Misuse::NoCore))));
    assert!(solver.check()?.is_sat());
    assert_eq!(solver.eval(&x)?, 1.into());
    Ok(())
}

fn a_refused_formula_is_never_left_out(subject: &Subject) -> Result<()> {
    let (bad, mut solver) = (BitVec::<4>::var("x").eq(99), subject.start()?);
    assert!(solver.check_assuming(std::slice::from_ref(&bad)).is_err() && solver.check()?.is_sat());
    solver.push()?;
    assert!(solver.assert(bad).is_err());
    solver.push()?;
    solver.pop()?;
    assert!(solver.check().unwrap_err().to_string().contains("99 does not fit in 4 bits"));
    solver.pop()?;
    assert!(solver.check()?.is_sat());
    Ok(())
}

fn a_scope_pops_itself(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    let mut scope = solver.scope()?;
    scope.assert(false)?;
    scope.push()?;
    assert!(scope.check()?.is_unsat() && scope.depth() == 2);
    drop(scope);
    assert!(solver.check()?.is_sat() && solver.depth() == 0);
    Ok(())
}

fn a_core_is_in_the_users_formulas(subject: &Subject) -> Result<()> {
    let (x, p, mut solver) = (Int::var("x"), Bool::var("p"), subject.start()?);
    solver.assert(p.implies(x.gt(5)))?;
    let assumptions = [Bool::var("idle"), p.clone(), true.into(), x.lt(3), p.clone(), x.lt(100)];
    assert!(solver.check_assuming(&assumptions)?.is_unsat());
    let core = solver.unsat_core()?;
    assert!(core.contains(&x.lt(3)) && core.iter().filter(|member| member.term() == p.term()).count() == 1);
    assert!(solver.check_assuming(&core)?.is_unsat());

    assert_eq!(solver.minimal_core(&assumptions)?.unwrap().terms(), (&p, x.lt(3)).terms());
    assert_eq!(solver.minimal_core(&[p.clone(), false.into()])?.unwrap().terms(), [Term::from(false)]);
    assert!(solver.minimal_core(&[p])?.is_none());
    Ok(())
}

fn assumptions_do_not_hide_unsat_assertions(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    solver.assert((BitVec::<4>::var("x") * 14).eq(15))?;
    assert!(solver.check_assuming(&[Bool::var("p")])?.is_unsat());
    assert!(solver.check()?.is_unsat() && solver.unsat_core()?.is_empty());
    Ok(())
}

fn a_later_assertion_widens_the_logic(subject: &Subject) -> Result<()> {
    let (p, x, bits, mut solver) = (Bool::var("p"), Int::var("x"), BitVec::<8>::var("bits"), subject.start()?);
    for formula in [
        p.clone(),
        x.between(2, 4),
        Real::var("r").gt(&x),
        Func::<Int, Bool>::new("f").call(&x),
        bits.eq(3),
        (&x * &x).eq(9),
    ] {
        solver.push()?;
        solver.assert(formula)?;
        assert!(solver.check()?.is_sat());
    }
    assert_eq!(solver.eval(&(&p, &x))?, (true, 3.into()));
    solver.pop()?;
    assert!(solver.solve(x.eq(4))?.is_some() && solver.solve(x.eq(5))?.is_none());
    Ok(())
}

fn reset_forgets_everything(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    solver.assert(x.lt(0))?;
    solver.push()?;
    assert!(solver.check()?.is_sat() && solver.eval(&x)? < 0.into());
    solver.reset()?;
    assert!(solver.pop().is_err() && solver.model().is_err());
    assert_eq!(solver.solve(Int::var("y").eq(1) & x.eq(2))?.unwrap().to_string(), "x = 2\ny = 1");
    Ok(())
}

fn a_false_claim_has_a_counterexample(subject: &Subject) -> Result<()> {
    let x = Int::var("x");
    let mut solver: Box<dyn Solver> = Box::new(subject.start()?);
    solver.assert(x.ge(0))?;
    assert!(solver.prove(x.gt(-1))?.is_proved());
    assert_eq!(solver.prove(x.gt(0))?.counterexample().unwrap().eval(&x)?, 0.into());
    Ok(())
}
