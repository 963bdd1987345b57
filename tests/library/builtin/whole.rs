//! The built-in solver as a backend among the others.

use satisfiability::prelude::*;
use satisfiability::{Error, Result};

use super::{backends, count, solvers};
use crate::{require, support};

/// Factoring this takes some thousands of conflicts.
fn has_factors(number: u32) -> Bool {
    let [p, q] = ["p", "q"].map(|name| BitVec::<12>::var(name).zero_extend_to::<24>());
    (p * q).eq(number)
}

#[test]
fn a_refusal_names_the_theory_and_the_command_that_installs_a_solver() -> Result<()> {
    let link = [("rest", Sort::named("List"))];
    let list = DatatypeDeclaration::new("List").constructor("end", []).constructor("link", link).declare()?.of([])?;
    let link = [("first", Sort::Int), ("rest", Sort::named("Numbers"))];
    let numbers =
        DatatypeDeclaration::new("Numbers").constructor("end", []).constructor("link", link).declare()?.of([])?;
    let byte = BitVec::<8>::var("byte");
    let refused = [
        (Real::var("r").gt(0), "reals"),
        (Float32::var("f").is_nan(), "floating point"),
        (forall(&byte, byte.ult(9)), "quantifiers"),
        (!Term::var("one", list.sort()).equals(Term::var("other", list.sort())), "recursive datatypes"),
        (!Term::var("one", numbers.sort()).equals(Term::var("other", numbers.sort())), "recursive datatypes"),
    ];
    for mut solver in solvers() {
        for (formula, theory) in &refused {
            let error = solver.solve(formula).unwrap_err();
            let message = error.to_string();
            assert!(matches!(error, Error::Unsupported { .. }) && message.contains(theory), "{message}");
            assert!(message.contains("`pip install z3-solver`"), "{message}");
            assert!(solver.solve(byte.eq(1))?.is_some());
        }
    }
    Ok(())
}

#[test]
fn it_is_not_chosen_while_there_is_another_solver() -> Result<()> {
    let _ = require!("z3");
    assert!(Backend::installed().iter().all(|backend| !backend.to_string().starts_with("builtin")));
    Ok(())
}

#[test]
fn an_option_is_known_and_has_a_fitting_value() {
    for backend in backends() {
        for (name, value, cause) in [("memory", 1, "`memory-limit`"), ("memory-limit", -1, "whole number")] {
            let message = backend.clone().option(name, value).start().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn what_is_learnt_outlasts_a_scope() -> Result<()> {
    let (is_prime, byte) = (Bool::var("is prime"), BitVec::<8>::var("byte"));
    for mut solver in solvers() {
        solver.assert(is_prime.implies(has_factors(8_388_593)))?;
        let mut totals = Vec::new();
        for round in 0..3 {
            let mut scope = solver.scope()?;
            scope.assert(byte.ugt(round) & (&is_prime | byte.eq(0)))?;
            assert!(scope.check()?.is_unsat());
            totals.push(count(&mut scope, "conflicts")?);
        }
        assert!(totals[0] > 300 && totals[2] - totals[0] < 10, "{totals:?}");
    }
    Ok(())
}

#[test]
fn an_equation_defines_a_variable_only_within_its_scope() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(BitVec::<8>::var);
    for mut solver in solvers() {
        assert!(solver.solve(x.eq(&y + 1) & y.eq(&z + 1) & z.eq(&x + 1))?.is_none());
        let model = solver.solve(x.eq(&y * 2) & y.eq(&x + 3))?.unwrap();
        assert_eq!(model.eval_as::<(u8, u8)>(&(&x, &y))?, (250, 253));
        solver.assert(x.ult(5))?;
        assert!(solver.check()?.is_sat() && solver.solve(x.eq(7))?.is_none());
        assert!(
            solver.solve(y.eq(&x + 9) & x.eq(4))?.is_some_and(|model| model.eval_as::<u8>(&y).is_ok_and(|y| y == 13))
        );
    }
    Ok(())
}

#[test]
fn a_seed_changes_the_model_and_repeats_it() -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<32>::var);
    for backend in backends() {
        let model_for = |seed: u32| -> Result<(u32, u32)> {
            backend.clone().seed(seed).start()?.solve((&x + &y).eq(1000))?.unwrap().eval_as(&(&x, &y))
        };
        assert_eq!(model_for(1)?, model_for(1)?);
        assert!(model_for(1)? != model_for(2)? && model_for(u32::MAX)? != model_for(0)?);
    }
    Ok(())
}

/// With its usual settings, `builtin-cadical` changes its SAT solver in the middle of this.
#[test]
fn a_core_is_right_before_and_after_a_hard_search() -> Result<()> {
    let byte = BitVec::<8>::var("byte");
    for name in support::built_in_names() {
        let mut solver = require!(name).start()?;
        solver.assert(byte.ugt(9))?;
        let [spare, small, prime] = [byte.ne(77), byte.ult(5), has_factors(8_388_593)];
        for culprit in [&small, &prime, &small] {
            assert!(solver.check_assuming(&[spare.clone(), culprit.clone()])?.is_unsat());
            assert_eq!(solver.unsat_core()?.len(), 1);
        }
        assert!(solver.solve(has_factors(4091 * 4093))?.is_some());
    }
    Ok(())
}

#[test]
fn it_races_and_is_checked_and_steps_aside_for_numbers() -> Result<()> {
    let _ = require!("z3");
    let (byte, number) = (BitVec::<8>::var("byte"), Int::var("number"));
    for name in support::built_in_names() {
        for method in ["race", "diff"] {
            let mut solver = format!("{method}:{name},z3").parse::<Backend>()?.start()?;
            solver.assert((&byte * &byte).eq(49))?;
            assert_eq!(solver.solutions(&byte).count(), 4);
            assert!(solver.solve((&number * 2).eq(7))?.is_none());
            let best = solver.optimize(&[Objective::maximize_unsigned(&byte)])?.optimal().unwrap();
            assert_eq!(best.eval_as::<u8>(&byte)?, 249);
        }
    }
    Ok(())
}

/// cvc5's library has a CaDiCaL of its own, with the same symbols.
#[cfg(all(feature = "cadical", feature = "cvc5"))]
#[test]
fn cadical_and_cvc5_work_in_one_program() -> Result<()> {
    let mut solver = "diff:builtin-cadical,cvc5-native".parse::<Backend>()?.start()?;
    assert!(solver.solve(has_factors(4091 * 4093))?.is_some() && solver.solve(has_factors(65_521))?.is_none());
    Ok(())
}
