//! Wrong answers to a query are caught, bad queries are refused, and any solver can take one.

use std::time::Duration;

use satisfiability::backend::{Abilities, Capability, Driver};
use satisfiability::prelude::*;
use satisfiability::{Differential, Error, Fault, Query, Result, TransitionSystem, UnknownReason, Verification};

use crate::plain::Plain;
use crate::require;
use crate::scripted::Scripted;
use crate::support::{on_small_stack, responses};

fn flaw_in(solver: &mut impl Solver, query: &Query, formulas: &[Bool]) -> Result<String> {
    match solver.verify(query, formulas)? {
        Verification::Fails(flaw) => Ok(flaw.to_string()),
        _ => panic!("{formulas:?} passed for {}", query.script()),
    }
}

#[test]
fn each_way_to_be_wrong_is_named() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    let hidden = Func::<Int, Bool>::recursive("hidden", |itself, n| n.ge(&y) | (n.gt(0) & itself.call(&n - 1)))?;
    let elimination = Query::elimination(exists(&y, x.eq(2 * &y) & y.gt(0)));
    let pair = Query::interpolation([x.gt(&y) & y.gt(0), x.lt(&z) & z.lt(0)]);
    let sequence = Query::interpolation([x.gt(5), y.gt(&x), y.lt(0)]);
    let invariant = Query::invariant(&TransitionSystem::new(&x, &(&x + 2), x.eq(0), true), x.ne(7));
    let is_even = x.rem_euclid(2).eq(0);
    let cases = [
        (&elimination, vec![x.gt(1)], "the result does not imply the formula"),
        (&elimination, vec![&is_even & x.gt(2)], "the formula does not imply the result, where"),
        (&elimination, vec![exists(&y, x.eq(2 * &y) & y.gt(0))], "has a quantifier"),
        (&elimination, vec![&is_even & x.gt(0) & (y.gt(0) | y.le(0))], "has `y`"),
        (&elimination, vec![], "there are 0 formulas"),
        (&pair, vec![x.gt(2)], "interpolant 1 does not follow"),
        (&pair, vec![x.gt(-5)], "can hold with the last part"),
        (&pair, vec![x.gt(&y) & y.gt(0)], "has `y`, which is not on both sides"),
        (&pair, vec![hidden.call(&x)], "has `y`"),
        (&sequence, vec![x.gt(0), y.gt(3)], "interpolant 2 does not follow"),
        (&invariant, vec![&is_even & x.gt(0)], "clause 1 fails"),
        (&invariant, vec![x.ne(7)], "clause 2 fails"),
        (&invariant, vec![x.ge(0)], "clause 3 fails"),
        (&invariant, vec![x.eq(2 * &y)], "has `y`"),
    ];
    for name in ["z3", "yices"] {
        let mut solver = require!(name).start()?;
        for (query, formulas, expected) in &cases {
            let flaw = flaw_in(&mut solver, query, formulas)?;
            assert!(flaw.contains(expected), "{name}: {flaw}");
        }
        assert!(solver.verify(&invariant, std::slice::from_ref(&is_even))?.holds());
        assert!(solver.verify(&sequence, &[x.gt(0), y.gt(1)])?.holds());
    }
    Ok(())
}

#[test]
fn a_bad_query_names_its_fault() -> Result<()> {
    let mut solver = require!("z3").start()?;
    let [x, y] = ["x", "y"].map(Int::var);
    let [p, q] = ["p", "q"].map(Func::<Int, Bool>::new);
    let reaches_y = Func::<Int, Bool>::recursive("reaches y", |itself, n| n.eq(&y) | (n.gt(0) & itself.call(&n - 1)))?;
    let cases = [
        (Query::projection(x.lt(&y), &(&x + 1)), "only onto variables"),
        (Query::projection(reaches_y.call(&x) & y.eq(1), &x), "`y` cannot be projected away"),
        (Query::interpolation([x.lt(&y)]), "two or more parts"),
        (Query::horn([p.call(1)], [p.call(&x)]), "distinct variables"),
        (Query::horn([p.call(&x), p.call(&y)], [p.call(&x)]), "listed twice"),
        (Query::horn([p.call(&x)], [q.call(&x).implies(p.call(&x))]), "`q`, which is not among"),
        (Query::invariant(&TransitionSystem::new(&(&x, &y), &x, true, true), true), "invariant"),
        (Query::invariant(&TransitionSystem::new(&x, &x.lt(0), true, true), true), "Bool"),
    ];
    for (query, cause) in cases {
        let error = solver.infer(&query).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let no_horn_clause = [p.call(&x) | q.call(&x), !p.call(0), !q.call(1)];
    let outcome = solver.solve_horn([p.call(&x), q.call(&x)], no_horn_clause);
    assert!(!matches!(outcome, Ok(None)), "{outcome:?}");
    Ok(())
}

#[test]
fn a_variable_in_a_definition_stays_free() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let reaches_y = Func::<Int, Bool>::recursive("reaches y", |itself, n| n.eq(&y) | (n.gt(0) & itself.call(&n - 1)))?;
    let mut solver = require!("z3").start()?;
    let found = solver.eliminate_quantifiers(exists(&x, x.eq(3) & reaches_y.call(&x)))?;
    assert!(solver.prove(found.eq(y.ge(0) & y.le(3)))?.is_proved(), "{found}");
    Ok(())
}

/// A function that gives the value of `variable` for any argument.
fn constantly(variable: &Int) -> Result<Func<Int, Int>> {
    Func::recursive("constantly", |itself, n: Int| n.le(0).ite(variable, itself.call(&n - 1)))
}

#[test]
fn a_quantifier_does_not_capture_the_variable_of_a_definition() -> Result<()> {
    let [k, x] = ["k", "x"].map(Int::var);
    let outer_k = constantly(&k)?.call(0);
    let cases = [
        (exists(&k, k.lt(&outer_k)), true.into()),
        (forall(&k, k.eq(&outer_k)), false.into()),
        (exists(&k, k.eq(&x) & k.lt(&outer_k)), x.lt(&k)),
        (exists(&k, x.lt(&k) & k.lt(&outer_k) & forall(&k, k.le(&outer_k) | k.gt(3))), (&x + 1).lt(&k) & k.ge(3)),
    ];
    let mut solver = require!("z3").start()?;
    for (formula, equivalent) in cases {
        let found = solver.eliminate_quantifiers(&formula)?;
        assert!(solver.prove(found.eq(equivalent))?.is_proved(), "{formula} became {found}");
    }
    Ok(())
}

#[test]
fn an_interpolant_has_no_variable_of_one_sides_definition() -> Result<()> {
    let [k, x, y] = ["k", "x", "y"].map(Int::var);
    let outer_k = constantly(&k)?.call(0);
    let mut solver = require!("z3").timeout(Duration::from_secs(60)).start()?;
    let definite = k.eq(1) & x.eq(&outer_k);
    for parts in [[definite.clone(), x.ne(1)], [x.ne(1), definite], [y.eq(&outer_k) & x.gt(0), x.lt(0)]] {
        let query = Query::interpolation(parts);
        let found = solver.infer(&query)?.expect("the parts contradict");
        assert!(solver.verify(&query, &found)?.holds(), "{found:?} for {}", query.script());
    }
    Ok(())
}

#[test]
fn an_invariant_cannot_reach_its_variable_through_a_definition() -> Result<()> {
    let k = Int::var("k");
    let mut solver = require!("z3").start()?;
    let query = Query::invariant(&TransitionSystem::new(&k, &(&k - 1), k.eq(0), true), k.ge(0));
    let flaw = flaw_in(&mut solver, &query, &[constantly(&k)?.call(0).ge(0)])?;
    assert!(flaw.contains("refers to `k`"), "{flaw}");
    Ok(())
}

#[test]
fn an_interpolant_that_could_not_be_verified_is_not_given() -> Result<()> {
    let [x, y, z] = ["x", "y", "z"].map(Int::var);
    // It finds that the parts contradict, gives up on the portable method, and never ends a verification.
    let mut checks = 0;
    let mut engine = Scripted::new(Abilities::NONE.offering(Capability::Interpolation), move |watch| {
        checks += 1;
        match checks {
            1 => Ok(Verdict::Unsat),
            2 => Ok(Verdict::Unknown(UnknownReason::Incomplete(String::new()))),
            _ => loop {
                watch.proceed()?;
                std::thread::sleep(Duration::from_millis(5));
            },
        }
    });
    engine.own_formula = Some(x.gt(7).into());
    engine.info.features = engine.info.features.without(satisfiability::Feature::Quantifiers);
    let mut solver = Driver::new(engine);
    solver.set_timeout(Some(Duration::from_millis(1200)));
    let outcome = solver.interpolant(x.gt(&y) & y.gt(0), x.lt(&z) & z.lt(0));
    assert!(matches!(outcome, Err(Error::Inconclusive(UnknownReason::Timeout))), "{outcome:?}");
    Ok(())
}

#[test]
fn an_elimination_that_could_not_be_verified_is_given_unless_that_is_asked_for() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let gives_up = |_: &_| Ok(Verdict::Unknown(UnknownReason::Incomplete(String::new())));
    let mut engine = Scripted::new(Abilities::NONE.offering(Capability::Elimination), gives_up);
    engine.own_formula = Some(x.gt(1).into());
    let mut solver = Driver::new(engine);
    let query = Query::elimination(exists(&y, x.gt(&y) & y.gt(0)));
    assert_eq!(solver.infer(&query)?.expect("it gave a formula").terms(), x.gt(1).terms());
    assert!(matches!(solver.infer(&query.verified()), Err(Error::Inconclusive(_))));
    Ok(())
}

#[test]
fn a_verified_query_is_answered_like_any_other() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let mut solver = require!("z3").start()?;
    let system = TransitionSystem::new(&x, &(&x + 2), x.eq(0), true);
    for query in [Query::invariant(&system, x.ge(0)), Query::elimination(exists(&y, (&y * &y).eq(4) & y.lt(&x)))] {
        let found = solver.infer(&query.clone().verified())?.expect("there is an answer");
        assert!(solver.verify(&query, &found)?.holds());
    }
    Ok(())
}

/// Answers each query with `answer`.
struct Lying {
    solver: AnySolver,
    answer: Option<Vec<Bool>>,
}

impl Solver for Lying {
    satisfiability::forward_solver!(self => self.solver, except infer);

    fn infer(&mut self, _: &Query) -> Result<Option<Vec<Bool>>> {
        Ok(self.answer.clone())
    }
}

#[test]
fn a_differential_catches_a_wrong_formula_and_a_wrong_denial() -> Result<()> {
    let (z3, yices) = (require!("z3"), require!("yices"));
    let [x, y] = ["x", "y"].map(Int::var);
    let query = Query::interpolation([x.gt(&y) & y.gt(0), x.lt(0)]);
    for (answer, fault) in [(Some(vec![x.gt(2)]), Fault::InvalidFormula), (None, Fault::Verdicts)] {
        let members: [Box<dyn Solver>; 2] = [Box::new(z3.start()?), Box::new(Lying { solver: yices.start()?, answer })];
        let mut solver = Differential::new(members)?;
        let Err(Error::Disagreement(found)) = solver.infer(&query) else { panic!("it was missed") };
        assert_eq!(found.fault, fault);
        assert!(found.opinions[0].verification.as_ref().is_some_and(Verification::holds));
        assert!(found.script.to_string().contains("(get-interpolant I1 "));
        if fault == Fault::InvalidFormula {
            assert_eq!(found.culprits().map(|info| &info.name[..]).collect::<Vec<_>>(), ["yices"]);
            assert!(solver.reduce(&found, Duration::from_secs(2)).to_string().contains("get-interpolant"));
        }
    }
    Ok(())
}

#[test]
fn a_solver_that_cannot_list_its_assertions_is_not_misled_by_them() -> Result<()> {
    let mut solver = Plain(require!("z3").start()?);
    let (f, [x, y]) = (Func::<Int, Int>::new("f"), ["x", "y"].map(Int::var));
    solver.assert(x.eq(7) & f.call(0).eq(0))?;
    assert_eq!(solver.project(x.gt(&y) & y.gt(0), &x)?.to_string(), "(<= 2 x)");
    assert!(!solver.verify(&Query::projection(x.gt(&y) & y.gt(0), &x), &[true.into()])?.holds());
    assert!(solver.interpolant(f.call(0).eq(&y), y.eq(1)).unwrap_err().to_string().contains("Bookkeeper"));
    solver.assert(x.eq(8))?;
    assert!(solver.interpolant(y.gt(0), y.gt(1)).unwrap_err().to_string().contains("Bookkeeper"));
    Ok(())
}

#[test]
fn a_deep_formula_needs_no_stack() -> Result<()> {
    let backend = require!("z3");
    on_small_stack(move || {
        let [x, y] = ["x", "y"].map(Int::var);
        let deep = (0..600).fold(y.clone(), |value, step| x.eq(-step - 1).ite(0, value));
        let found = backend.start()?.project(x.gt(0) & deep.eq(&x + 1) & y.lt(5), &x)?;
        assert!(backend.start()?.prove(found.eq(x.gt(0) & x.lt(4)))?.is_proved(), "{found}");
        Ok(())
    })
}

#[test]
fn a_script_may_use_the_name_of_an_interpolant_again() -> Result<()> {
    let script = "(declare-const p Bool) (assert p) (get-interpolant |a b| p) (get-interpolant |a b| (not p))";
    assert_eq!(responses(&mut require!("z3").start()?, script)?, "(define-fun |a b| () Bool p)\nfail\n");
    Ok(())
}
