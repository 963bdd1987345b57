//! A range that is declared with its variable cannot be lost.

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Definition, Function, Result};

use super::builtin;
use crate::{require, support};

#[test]
fn it_holds_in_every_scope_assumption_and_fork() -> Result<()> {
    let digit = Int::var_in("digit", 1..10);
    for name in support::names().chain(["builtin", "diff:z3,builtin"]) {
        let mut solver = require!(name).start()?;
        for _ in 0..2 {
            assert!(solver.solve(digit.eq(10))?.is_none() && solver.solve(digit.eq(9))?.is_some());
        }
        assert!(solver.check_assuming(&[digit.eq(0)])?.is_unsat());
        solver.reset()?;
        assert_eq!(solver.solutions(&digit).count(), 9);
        assert_eq!(solver.maximize(&digit)?.optimal().expect("9 is the most").eval_as::<i64>(&digit)?, 9);
        solver.assert_labelled("large", digit.gt(20))?;
        assert!(solver.fork()?.check()?.is_unsat() && solver.check()?.is_unsat());
        assert_eq!(solver.core_labels()?, ["large"]);
    }
    Ok(())
}

#[test]
fn a_model_keeps_to_it() -> Result<()> {
    let (above, below) = (Int::var_in("above", 3..=5), Int::var_in("below", -9..-2));
    let mut model = Model::new();
    assert_eq!(model.eval_as::<(i64, i64)>(&(&above, &below))?, (3, -3));
    assert!(model.set(&above, 6).is_err_and(|error| error.to_string().contains("3..=5")));
    model.set(&above, 5)
}

#[test]
fn an_empty_range_is_an_error() -> Result<()> {
    let count = 0;
    let error = builtin()?.assert(Int::var_in("slot", 0..count).ge(0)).unwrap_err();
    assert!(error.to_string().contains("the range of `slot` is empty"), "{error}");
    Ok(())
}

#[test]
fn a_printed_script_has_it() -> Result<()> {
    let (digit, other) = (Int::var_in("digit", -1..=9), Int::var("digit"));
    let mut solver = builtin()?;
    solver.assert(digit.gt(&other) & other.eq(9))?;
    let text = solver.to_string();
    assert!(text.contains("(assert (and (<= (- 1) digit) (<= digit 9)))"), "{text}");
    let mut reader = builtin()?;
    text.parse::<Script>()?.run(&mut reader)?;
    assert!(reader.check()?.is_unsat());
    Ok(())
}

#[test]
fn quantifiers_queries_and_definitions_keep_to_it() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let (digit, x) = (Int::var_in("digit", 0..=9), Int::var("x"));
    let is_digit = exists(&digit, digit.eq(&x));
    assert!(solver.prove(forall(&digit, digit.lt(10)) & is_digit.eq(x.between(0, 9)))?.is_proved());
    assert_eq!(is_digit.with(&x, &x + 1).to_string().matches("(<= digit 9)").count(), 1);

    let interpolant = solver.interpolant(x.eq(&digit), x.gt(20))?.expect("they cannot both hold");
    assert!(solver.prove(interpolant.implies(x.le(20)))?.is_proved());

    let hidden = Function::new("hidden", [Sort::Int], Sort::Int);
    let hidden =
        Function::define_recursive([Definition::new(hidden, [x.term().clone()], (&x + &digit).into())?]).remove(0);
    assert!(solver.prove(Int::from_term(hidden.apply([1.into()])?)?.le(10))?.is_proved());
    Ok(())
}
