//! Planted faults are caught and shrunk.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{
    Differential, Disagreement, Error, Fault, Feature, Generator, ModelCheck, Op, Result, UnknownReason, UnsatCore,
    Value, ValueCheck, View,
};

use crate::{mock, require};

/// Reads `<=` as `<`.
struct Swapping(AnySolver);

impl Solver for Swapping {
    satisfiability::forward_solver!(self => self.0, except assert_formula);

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        let swapped = formula.term().rewrite(|node| match node.view() {
            View::Apply(Op::Le, operands) => Term::apply(Op::Lt, operands.iter().cloned()),
            _ => Ok(node),
        });
        self.0.assert(Bool::from_term(swapped?)?)
    }
}

struct Corrupting(AnySolver);

impl Solver for Corrupting {
    satisfiability::forward_solver!(self => self.0, except model);

    fn model(&mut self) -> Result<Model> {
        let mut model = self.0.model()?;
        model.set(Int::var("x"), model.eval(&Int::var("x"))? + 100)?;
        Ok(model)
    }
}

/// Gives 0 for any division, as if it were unspecified.
struct Inventing(AnySolver);

impl Solver for Inventing {
    satisfiability::forward_solver!(self => self.0, except values);

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        let invent = |(term, value): (&Term, Value)| match term.view() {
            View::Apply(Op::IntDiv, _) => 0.into(),
            _ => value,
        };
        Ok(terms.iter().zip(self.0.values(terms)?).map(invent).collect())
    }
}

struct IgnoringPop(AnySolver);

impl Solver for IgnoringPop {
    satisfiability::forward_solver!(self => self.0, except pop);

    fn pop(&mut self) -> Result<()> {
        Ok(())
    }
}

struct ClippingCores(AnySolver);

impl Solver for ClippingCores {
    satisfiability::forward_solver!(self => self.0, except unsat_core);

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        Ok(self.0.unsat_core()?.into_iter().skip(1).collect())
    }
}

fn against<S: Solver + 'static>(honest: &Backend, faulty: &Backend, wrap: fn(AnySolver) -> S) -> Result<Differential> {
    Differential::new([Box::new(honest.start()?) as Box<dyn Solver>, Box::new(wrap(faulty.start()?))])
}

fn disagreement(outcome: Result<Verdict>) -> Disagreement {
    match outcome {
        Err(Error::Disagreement(found)) => *found,
        other => panic!("{other:?}"),
    }
}

fn culprits(found: &Disagreement) -> Vec<&str> {
    found.culprits().map(|solver| solver.name.as_str()).collect()
}

#[test]
fn a_swapped_operator_is_caught_and_shrunk() -> Result<()> {
    let mut solver = against(&require!("z3"), &require!("yices"), Swapping)?;
    let x = Int::vector("x", 60);
    solver.push()?;
    solver.assert_all((0..60).map(|i| {
        if i == 41 { (&x[i] * 2 + 1).between(7, 7) | x[0].lt(&x[0]) } else { (&x[i] + &x[(i + 1) % 60]).gt(i) }
    }))?;
    let found = disagreement(solver.check());
    assert_eq!((found.fault, culprits(&found), found.script.assertions().len()), (Fault::Verdicts, vec!["yices"], 60));
    assert!(found.to_string().contains("z3 5.") && !found.script.to_string().contains("push"), "{found}");

    let small = solver.reduce(&found, Duration::from_secs(30));
    assert!(small.script.assertions().len() <= 3 && small.script.to_string().len() < 200, "{small}");
    assert_eq!(culprits(&disagreement(small.script.run(&mut solver).map(|_| Verdict::Sat))), ["yices"]);
    Ok(())
}

#[test]
fn a_corrupt_model_is_caught() -> Result<()> {
    let mut solver = against(&require!("z3"), &require!("yices"), Corrupting)?;
    solver.assert(Int::var("x").between(0, 9))?;
    let found = disagreement(solver.check());
    assert_eq!((found.fault, culprits(&found)), (Fault::InvalidModel, vec!["yices"]));
    assert_eq!(
        found.opinions.iter().map(|opinion| opinion.model).collect::<Vec<_>>(),
        [Some(ModelCheck::Holds), Some(ModelCheck::Fails)]
    );
    Ok(())
}

#[test]
#[ignore = "it is slow"]
fn an_invented_value_is_caught_and_shrunk() -> Result<()> {
    let z3 = require!("z3");
    let (x, n) = (Int::var("x"), Int::var("n"));
    // The model's evaluator can tell the first quotient, and only a solver can tell the second.
    for quotient in [x.div_euclid(2), x.div_euclid(0)] {
        let mut solver = against(&z3, &z3, Inventing)?;
        solver.assert_all([x.eq(6), Int::var("other").gt(&x), forall(&n, n.div_euclid(0).eq(5))])?;
        assert!(solver.check()?.is_sat());
        let found = disagreement(solver.eval(&(&x + 1, &quotient)).map(|_| Verdict::Sat));
        assert_eq!(found.fault, Fault::InvalidValues);
        assert!(
            matches!(&found.opinions[1].values, Some(ValueCheck::Fails(values)) if *values == [7.into(), 0.into()])
        );
        assert!(solver.model().is_err());

        let small = solver.reduce(&found, Duration::from_secs(10));
        let text = small.script.to_string();
        assert!(
            small.fault == Fault::InvalidValues && text.contains("(get-value ((div ") && !text.contains("other"),
            "{text}"
        );
    }
    Ok(())
}

#[test]
#[ignore = "it is slow"]
fn real_solvers_confirm_each_others_values() -> Result<()> {
    let members = [require!("z3").start()?, require!("yices").start()?, require!("z3").start()?];
    let mut solver = Differential::new(members)?;
    solver.set_timeout(Some(Duration::from_secs(1)));
    let mut generator =
        Generator::new(3, Feature::Ints | Feature::BitVectors | Feature::Strings | Feature::Uninterpreted);
    let mut confirmed = 0;
    for _ in 0..40 {
        solver.reset()?;
        let problem = generator.script();
        if problem.run(&mut solver)?.last() == Some(&Verdict::Sat) {
            solver.values(&generator.queries(&problem))?;
            confirmed +=
                solver.opinions().iter().filter(|opinion| matches!(opinion.values, Some(ValueCheck::Holds))).count();
        }
    }
    assert!(confirmed >= 20, "{confirmed}");
    Ok(())
}

#[test]
fn an_ignored_pop_is_caught_with_its_history() -> Result<()> {
    let (x, mut solver) = (Int::var("x"), against(&require!("z3"), &require!("yices"), IgnoringPop)?);
    solver.assert(Int::var("y").gt(&x))?;
    assert!(solver.solve(x.lt(0))?.is_some());
    solver.assert(x.gt(0))?;
    let found = disagreement(solver.check());
    assert_eq!(culprits(&found), ["yices"]);
    let small = solver.reduce(&found, Duration::from_secs(30)).script.to_string();
    assert!(small.contains("(push 1)\n(assert false)\n(pop 1)\n(check-sat)"), "{small}");
    Ok(())
}

#[test]
fn a_satisfiable_core_is_caught() -> Result<()> {
    let (x, mut solver) = (Int::var("x"), against(&require!("z3"), &require!("yices"), ClippingCores)?);
    let found = disagreement(solver.check_assuming(&[x.gt(0), x.lt(0)]));
    assert_eq!((found.fault, culprits(&found)), (Fault::InvalidCore, vec!["yices"]));
    Ok(())
}

#[test]
fn a_crash_is_a_fault_but_an_unknown_or_a_refusal_is_not() -> Result<()> {
    let (z3, yices) = (require!("z3"), require!("yices"));
    let mut solver = Differential::new([Backend::from(mock::always("unknown")).start()?, yices.start()?, z3.start()?])?;
    assert_eq!(solver.solve(Str::var("s").eq("a"))?.unwrap().to_string(), "s = \"a\"");
    assert!(matches!(solver.opinions()[1].answer, Err(Error::Unsupported { .. })));

    let mut solver = against(&z3, &mock::always("dies").into(), |solver| solver)?;
    assert_eq!(disagreement(solver.check()).fault, Fault::Crash);
    Ok(())
}

#[test]
#[ignore = "it is slow"]
fn real_solvers_agree_on_random_problems() -> Result<()> {
    let mut members = Vec::new();
    for name in crate::support::names() {
        members.push(require!(name).timeout(Duration::from_secs(2)).start()?);
    }
    let features = Feature::Ints
        | Feature::Reals
        | Feature::BitVectors
        | Feature::Uninterpreted
        | Feature::Arrays
        | Feature::Datatypes;
    let (mut solver, mut generator, mut verdicts) =
        (Differential::new(members)?, Generator::new(9, features), Vec::new());
    for _ in 0..60 {
        solver.reset()?;
        verdicts.extend(generator.script().run(&mut solver)?);
    }
    assert!(
        verdicts.iter().filter(|verdict| verdict.is_sat()).count() >= 15
            && verdicts.iter().filter(|verdict| verdict.is_unsat()).count() >= 15
    );
    assert_eq!(Generator::new(9, features).script().to_string(), Generator::new(9, features).script().to_string());
    Ok(())
}

/// It takes a while over each check, and notes the timeout that it had for that.
struct Dawdling {
    solver: AnySolver,
    timeouts: Arc<Mutex<Vec<Duration>>>,
}

const DELAY: Duration = Duration::from_millis(50);

impl Solver for Dawdling {
    satisfiability::forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.timeouts.lock().unwrap().extend(self.timeout());
        std::thread::sleep(DELAY);
        self.solver.check_assuming(assumptions)
    }
}

#[test]
fn a_core_is_checked_in_what_is_left_of_the_timeout() -> Result<()> {
    let timeout = Duration::from_secs(100);
    let timeouts = Arc::new(Mutex::new(Vec::new()));
    let mut solver = Differential::new([Dawdling { solver: require!("z3").start()?, timeouts: timeouts.clone() }])?;
    solver.set_timeout(Some(timeout));
    let [needed, spare] = ["needed", "spare"].map(Bool::var);
    solver.assert(!&needed)?;
    assert!(solver.check_assuming(&[needed, spare])?.is_unsat());
    let timeouts = timeouts.lock().unwrap();
    assert!(matches!(timeouts[..], [_, of_core] if of_core <= timeout - DELAY), "{timeouts:?}");
    Ok(())
}

/// It blames the last assumption, and gives up on any check that has no other.
struct Hasty(AnySolver, Vec<Bool>);

impl Solver for Hasty {
    satisfiability::forward_solver!(self => self.0, except check_assuming, unsat_core);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.1 = assumptions.to_vec();
        if assumptions.len() == 1 {
            Ok(Verdict::Unknown(UnknownReason::Timeout))
        } else {
            self.0.check_assuming(assumptions)
        }
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        Ok(self.1.last().cloned().into_iter().collect())
    }
}

#[test]
fn a_core_that_no_check_confirms_is_not_given() -> Result<()> {
    let mut solver = Differential::new([Hasty(require!("yices").start()?, Vec::new())])?;
    let assumptions = ["needed", "spare"].map(Bool::var);
    solver.assert(!&assumptions[0])?;
    assert!(solver.check_assuming(&assumptions)?.is_unsat());
    assert_eq!(solver.unsat_core()?.terms(), assumptions.terms());
    Ok(())
}
