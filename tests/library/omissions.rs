//! Solvers behind `cmd:` that lack optional commands.

use satisfiability::prelude::*;
use satisfiability::{Error, FailureKind, Result};

use crate::{mock, require};

/// Uses scopes, assumptions, cores, and values of each kind that a solver for bit-vectors has.
fn exercise(solver: &mut AnySolver) -> Result<()> {
    let [p, idle] = ["p", "idle"].map(Bool::var);
    let bit = BitVec::<1>::var("bit");
    let table = Array::<BitVec<4>, BitVec<8>>::var("table");
    let f = Func::<(BitVec<1>, Bool), Bool>::new("f");
    solver.assert(&p)?;
    assert!(solver.check_assuming(&[idle.clone(), !&p])?.is_unsat());
    assert!(solver.statistics()?.formulas_sent > 0);
    assert!(solver.unsat_core()?.contains(&!&p));

    let claims = bit.eq(1) & table.select(3).eq(200) & f.call((&bit, &p)) & !f.call((0, &p));
    let model = solver.solve(&claims)?.expect("the assumptions were for one check");
    assert!(model.eval(&claims)? && f.eval(&model, (1, true))?);
    assert!(solver.check_assuming(&[!&idle])?.is_sat() && !solver.eval(&idle)?);
    solver.assert(&idle)?;
    assert!(solver.check()?.is_sat() && solver.solve(!&idle)?.is_none());
    Ok(())
}

#[test]
fn a_solver_may_refuse_or_die_of_any_optional_command() -> Result<()> {
    let _ = require!("z3");
    for fault in [
        "lacks:get-info:produce-unsat-assumptions:QF_",
        "lacks:get-info:check-sat-assuming:produce-models",
        "lacks:get-info:get-unsat-assumptions",
        "lacks:all-statistics",
        "dies-of:all-statistics",
        "dies-of:get-info:check-sat-assuming",
        "dies-of:get-info:produce-unsat-assumptions",
    ] {
        exercise(&mut Backend::from(mock::always(fault)).start()?)?;
    }
    Ok(())
}

#[test]
fn bitwuzla_works_as_a_plain_command() -> Result<()> {
    let version = require!("bitwuzla").start()?.info().version.clone();
    let mut solver = "cmd:bitwuzla".parse::<Backend>()?.start()?;
    assert!(version.starts_with("0.") && solver.info().version == version);
    exercise(&mut solver)
}

#[test]
fn what_bitwuzla_cannot_do_is_named() -> Result<()> {
    let backend = require!("bitwuzla");
    let mut solver = backend.start()?;
    let refusal = solver.solve(Float::<3, 5>::var("tiny").is_nan()).unwrap_err();
    assert!(matches!(&refusal, Error::Unsupported { feature, .. } if feature.contains("Float16")), "{refusal}");

    sort!(Thing);
    let outcome = solver.solve(Thing::var("a").ne(Thing::var("b")));
    assert!(matches!(&outcome, Err(Error::Inconclusive(why)) if why.to_string().contains("uninterpreted sorts")));

    assert!(matches!(backend.clone().option("no-such-option", 1).start(), Err(Error::Unsupported { .. })));
    assert!(backend.clone().option("rewrite-level", 1).start()?.check()?.is_sat());
    let bad_value = backend.option("seed", "none").start().unwrap_err();
    assert!(matches!(&bad_value, Error::Solver(failure) if failure.kind == FailureKind::Rejected), "{bad_value}");
    Ok(())
}
