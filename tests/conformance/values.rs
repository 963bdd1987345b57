//! Every term has a value after sat, and all values of one check can hold together.

use satisfiability::prelude::*;
use satisfiability::smtlib::{Interpreter, Script};
use satisfiability::{Error, FailureKind, Misuse, Result, Undecided};

use crate::Subject;

crate::cases! {
    a_quotient_of_irrationals_is_not_zero: Reals | Nonlinear,
    values_of_an_irrational_agree_with_each_other: Reals | Nonlinear,
    a_float_with_a_wide_exponent_has_its_value,
    a_pinned_division_keeps_its_result: Nonlinear | Strings,
    a_division_that_a_quantifier_pins_keeps_its_result: Nonlinear | Quantifiers,
    an_open_result_is_chosen_once: Ints | Nonlinear,
    an_open_result_is_chosen_beside_recursion: Recursion,
    the_field_of_another_constructor_has_a_value: Datatypes | Ints,
    a_model_that_fails_is_not_handed_out: Nonlinear,
    a_long_string_is_read: Strings,
    a_string_in_a_record_has_its_length: Strings | Datatypes,
    an_array_with_a_rule_is_read: Ints | Quantifiers,
    a_quantified_formula_has_a_value: Ints,
    a_quantifier_sees_the_members_of_the_model,
    a_quantifier_sees_into_definitions: Recursion,
    named_quantifiers_have_an_assignment: Ints | Quantifiers,
    a_candidate_follows_unknown_only: Ints | Quantifiers,
    solutions_end_even_if_the_solver_repeats_one: Floats,
    solutions_may_differ_in_what_the_evaluator_cannot_decide: Ints | Nonlinear,
}

fn formula(script: &str) -> Result<Bool> {
    Ok(and(script.parse::<Script>()?.assertions()))
}

fn responses(subject: &Subject, script: &str) -> Result<String> {
    crate::support::responses(&mut subject.start()?, script)
}

fn a_quotient_of_irrationals_is_not_zero(subject: &Subject) -> Result<()> {
    let (x, y) = (Real::var("x"), Real::var("y"));
    let (mut solver, _) = subject.satisfy(x.pow(7).eq(2) & y.pow(7).eq(3))?;
    let quotient = &x / &y;
    assert!(!matches!(solver.model()?.eval(&quotient), Err(Error::Undecided(Undecided::Unspecified(_)))));
    assert!((solver.eval(&quotient)?.approximate() - (2.0_f64 / 3.0).powf(1.0 / 7.0)).abs() < 1e-5);
    assert_eq!(solver.eval(&[quotient.gt(0), quotient.gt(1)])?, [true, false]);
    assert!(solver.model()?.eval(&quotient)?.approximate() > 0.9);
    Ok(())
}

fn values_of_an_irrational_agree_with_each_other(subject: &Subject) -> Result<()> {
    let (x, other) = (Real::var("x"), Real::var("other"));
    let (mut solver, _) = subject.satisfy((&x * &x).eq(2))?;
    let root = solver.eval(&x)?.approximate();
    // The second round comes after a side check, which has taken the solver's own model.
    for scale in [1, 3] {
        assert!((solver.eval(&(scale / &x))?.approximate() - scale as f64 / root).abs() < 1e-5);
        assert_eq!(solver.eval(&(scale * &x).gt(0))?, root > 0.0);
        assert!(solver.eval(&(scale * &x + scale * -&x).eq(0))?);
        assert!(solver.eval(&exists(&other, (&other * &x).eq(2) & other.eq(&x)))?);
    }
    Ok(())
}

fn a_float_with_a_wide_exponent_has_its_value(subject: &Subject) -> Result<()> {
    let script = "(define-const one (_ FloatingPoint 25 3) (fp #b0 #b0111111111111111111111111 #b00))
        (define-const three (_ FloatingPoint 25 3) (fp.fma RNE one (fp.add RNE one one) one))
        (define-const real Real (fp.to_real three))
        (define-const bits (_ BitVec 8) ((_ fp.to_sbv 8) RTZ (fp.neg three)))
        (define-const nothing Real (fp.to_real (_ -zero 25 3)))
        (define-const least (_ FloatingPoint 25 3) (fp #b0 (_ bv0 25) #b01))
        (define-const above Real (fp.to_real (fp.add RTP least three)))
        (define-const below Real (fp.to_real (fp.sub RTZ one least)))
        (check-sat) (get-value (real bits nothing above below))";
    let values = "((real 3.0) (bits #xfd) (nothing 0.0) (above (/ 7.0 2.0)) (below (/ 7.0 8.0)))";
    assert_eq!(responses(subject, script)?, format!("sat\n{values}\n"));
    Ok(())
}

fn a_pinned_division_keeps_its_result(subject: &Subject) -> Result<()> {
    // The evaluator cannot compare regular expressions, so it never gets to the division.
    let pinned = formula(
        r#"(define-const b RegLan (str.to_re "b"))
           (assert (= 6 (mod (ite (= (re.+ b) (re.++ b (re.* b))) 3 4) 0)))"#,
    )?;
    let (mut solver, _) = subject.satisfy(pinned)?;
    let remainder = Int::from(3).rem_euclid(0);
    assert_eq!(solver.eval(&remainder)?, 6.into());
    assert_eq!(solver.model()?.eval(&remainder)?, 6.into());
    Ok(())
}

fn a_division_that_a_quantifier_pins_keeps_its_result(subject: &Subject) -> Result<()> {
    let n = Int::var("n");
    let pinned = forall(&n, n.between(0, 3).implies(n.div_euclid(0).eq(9)));
    let (mut solver, _) = subject.satisfy(pinned)?;
    assert_eq!(solver.eval(&Int::from(2).div_euclid(0))?, 9.into());
    assert!(solver.eval(&exists(&n, n.gt(0)))?);
    assert_eq!(solver.eval(&Int::from(3).div_euclid(0))?, 9.into());
    Ok(())
}

fn an_open_result_is_chosen_once(subject: &Subject) -> Result<()> {
    let (x, n) = (Int::var("x"), Int::var("n"));
    let (mut solver, _) = subject.satisfy(x.eq(4))?;
    let chosen = solver.eval(&x.div_euclid(0))?;
    let is_otherwise = exists(&n, n.eq(4) & n.div_euclid(0).ne(&chosen));
    assert!(!solver.eval(&is_otherwise)?);
    // What a side check finds binds later choices in its turn.
    let is_seven = solver.eval(&exists(&n, n.eq(5) & n.div_euclid(0).eq(7)))?;
    assert_eq!(solver.eval(&Int::from(5).div_euclid(0).eq(7))?, is_seven);
    assert_eq!(solver.model()?.eval(&x.div_euclid(0))?, chosen);
    Ok(())
}

fn an_open_result_is_chosen_beside_recursion(subject: &Subject) -> Result<()> {
    let countdown = Func::<Int, Int>::recursive("countdown", |itself, n| n.le(0).ite(0, itself.call(&n - 1)))?;
    let x = Int::var("x");
    let (mut solver, _) = subject.satisfy(x.eq(0) & countdown.call(&x).eq(0))?;
    let chosen = solver.eval(&x.div_euclid(&x))?;
    assert!(solver.eval(&x.div_euclid(&x).eq(chosen))?);
    Ok(())
}

fn the_field_of_another_constructor_has_a_value(subject: &Subject) -> Result<()> {
    let related = formula(
        "(declare-datatype Stack ((empty) (stacked (top Int) (rest Stack))))
         (declare-const x Int) (declare-const y Int)
         (assert (and (= x (+ (top empty) 1)) (= y (+ (top empty) 3))))",
    )?;
    let (mut solver, model) = subject.satisfy(related.clone())?;
    let (x, y) = model.eval(&(Int::var("x"), Int::var("y")))?;
    assert_eq!(&y - &x, 2.into());
    assert!(solver.eval(&related)?);

    assert!(solver.check()?.is_sat());
    let x = solver.eval(&Int::var("x"))?;
    assert_eq!(solver.eval(&Int::var("y"))? - x, 2.into());
    Ok(())
}

/// Yices 2.6.5 leaves the entries out of this array.
fn a_model_that_fails_is_not_handed_out(subject: &Subject) -> Result<()> {
    let (a, x, mut solver) = (Array::<Int, Int>::var("a"), Int::var("x"), subject.start()?);
    let outcome = solver.solve(a.store(0, -3).store(25, &x * &x).eq(&a));
    match outcome.and_then(|model| model.unwrap().eval(&a.select(0))) {
        Ok(element) => assert_eq!(element, (-3).into()),
        Err(Error::Solver(failure)) => {
            assert_eq!((&*failure.solver, failure.kind), ("yices", FailureKind::InvalidModel))
        }
        Err(Error::Disagreement(found)) => assert!(found.culprits().map(|solver| &solver.name).eq(["yices"])),
        Err(other) => return Err(other),
    }
    Ok(())
}

fn a_long_string_is_read(subject: &Subject) -> Result<()> {
    let (s, echo) = (Str::var("s"), Func::<Int, Str>::new("echo"));
    for length in [5, 300] {
        let model = subject.model(s.len().eq(length) & echo.call(1).len().eq(length + 1) & s.starts_with("ab"))?;
        assert_eq!(model.eval(&s)?.code_points().len(), length);
        assert_eq!(echo.eval(&model, 1)?.code_points().len(), length + 1);
    }
    if subject.name == "z3" || subject.name == "z3-native" {
        // This is longer than any string that folding makes.
        let (mut solver, model) = subject.satisfy(s.len().eq(1_500_000))?;
        assert_eq!(model.eval(&s)?.code_points().len(), 1_500_000);
        assert_eq!(solver.eval(&(&s + &s).len())?, 3_000_000.into());
    }
    Ok(())
}

/// The first model of Z3 5.5 has placeholders for these strings.
fn a_string_in_a_record_has_its_length(subject: &Subject) -> Result<()> {
    let lengths = formula(
        "(declare-datatype User ((user (login String) (notes (Array Int String))))) (declare-const u User)
         (assert (and (= (str.len (login u)) 30) (= (str.len (select (notes u) 2)) 17)))",
    )?;
    let (mut solver, model) = subject.satisfy(lengths.clone())?;
    assert!(model.eval(&lengths)?);
    assert!(solver.check()?.is_sat() && solver.eval(&lengths)?);
    Ok(())
}

fn an_array_with_a_rule_is_read(subject: &Subject) -> Result<()> {
    let (a, i) = (Array::<Int, Int>::var("a"), Int::var("i"));
    let counts = forall(&i, i.between(0, 9).implies(a.select(&i).eq(&i + 1)));
    let (mut solver, _) = subject.satisfy(counts.clone())?;
    let model = solver.model()?;
    let value = model.eval(&a)?;
    for index in 0..10 {
        assert_eq!(model.eval(&a.select(index))?, (index + 1).into());
        assert_eq!(value.get(index)?, (index + 1).into());
    }
    assert_eq!(value.entries().is_ok(), value.has_default());
    assert_eq!(model.eval(&[a.store(3, 0).select(3), a.store(3, 0).select(4)])?, [0.into(), 5.into()]);
    assert_eq!(solver.eval(&[a.store(3, 4).eq(&a), a.store(3, 5).eq(&a)])?, [true, false]);
    assert_eq!(solver.eval(&[counts, forall(&i, a.select(&i).eq(1))])?, [true, false]);
    assert_eq!(solver.eval(&[a.store(2, 3).eq(&a), a.store(2, 4).eq(&a)])?, [true, false]);
    Ok(())
}

/// These need only a witness, so a solver without quantifiers can tell them too.
fn a_quantified_formula_has_a_value(subject: &Subject) -> Result<()> {
    let (x, n, f) = (Int::var("x"), Int::var("n"), Func::<Int, Int>::new("f"));
    let (mut solver, _) = subject.satisfy(x.gt(10) & n.eq(-1) & f.call(&x).eq(3) & f.call(0).eq(4))?;
    let value = solver.eval(&x)?;
    let is_even = exists(&n, (2 * &n).eq(&x));
    assert_eq!(solver.eval(&is_even)?, &value % 2 == 0.into());
    assert_eq!(solver.eval(&[forall(&n, n.gt(&x).implies(n.gt(11))), forall(&n, f.call(&n).eq(3))])?, [true, false]);
    assert_eq!(solver.eval(&exists(&x, f.call(&x).eq(4)).ite(&n, 7))?, (-1).into());
    assert_eq!((solver.eval(&x)?, solver.model()?.eval(&x)?), (value.clone(), value));
    assert!(solver.check_assuming(&[x.lt(10)])?.is_unsat());
    Ok(())
}

fn a_quantifier_sees_the_members_of_the_model(subject: &Subject) -> Result<()> {
    sort!(Place);
    let (places, any, next) = (Place::vector("place", 3), Place::var("any"), Func::<Place, Place>::new("next"));
    let (mut solver, model) = subject.satisfy(distinct(&places) & next.call(&places[0]).eq(&places[2]))?;
    assert!(!solver.eval(&forall(&any, any.eq(&places[0]) | any.eq(&places[1])))?);
    assert!(!solver.eval(&exists(&any, any.eq(&places[0]) & any.eq(&places[1])))?);
    let chosen = exists(&any, next.call(&any).eq(&places[2])).ite(&places[1], &places[0]);
    assert_eq!(solver.eval(&chosen)?, model.eval(&places[1])?);
    Ok(())
}

fn a_quantifier_sees_into_definitions(subject: &Subject) -> Result<()> {
    let (step, n) = (Int::var("step"), Int::var("n"));
    let times = Func::<Int, Int>::recursive("times", |itself, n| n.le(0).ite(0, itself.call(&n - 1) + &step))?;
    let (mut solver, _) = subject.satisfy(times.call(1).eq(5))?;
    // The quantifier's `step` is not the definition's.
    assert!(!solver.eval(&exists(&step, times.call(2).ne(10) & step.eq(1)))?);
    assert!(!solver.eval(&exists(&n, n.eq(2) & times.call(&n).eq(12)))?);
    Ok(())
}

fn named_quantifiers_have_an_assignment(subject: &Subject) -> Result<()> {
    let script = "(set-option :produce-assignments true) (declare-const k Int)
        (assert (! (forall ((n Int)) (=> (> n k) (> n 0))) :named bounded))
        (assert (or (! (forall ((n Int)) (> n k)) :named lowest) (< k 5)))
        (check-sat) (get-assignment)";
    assert_eq!(responses(subject, script)?, "sat\n((bounded true) (lowest false))\n");
    Ok(())
}

fn a_candidate_follows_unknown_only(subject: &Subject) -> Result<()> {
    let (f, k, n) = (Func::<Int, Int>::new("f"), Int::var("k"), Int::var("n"));
    let is_missing = |outcome: Result<Model>| matches!(outcome, Err(Error::Misuse(Misuse::NoCandidate)));
    // Without its search for models, Z3 gives up on a quantifier as cvc5 does.
    let mut solver = subject.start_with(|backend| match backend.to_string().as_str() {
        "z3" | "z3-native" => backend.option("smt.mbqi", false),
        _ => backend,
    })?;
    solver.assert(k.eq(12))?;
    assert!(solver.check()?.is_sat() && is_missing(solver.candidate_model()));
    // Z3 keeps a candidate only inside a scope.
    solver.push()?;
    solver.assert(forall(&n, f.call(&n).gt(&n * &n)))?;
    assert!(solver.check()?.is_unknown());
    assert!(matches!(solver.model(), Err(Error::Misuse(Misuse::NoModel))));
    assert_eq!(solver.candidate_model()?.eval(&k)?, 12.into());
    let mut wrapped: Box<dyn Solver> = Box::new(&mut solver);
    assert_eq!(wrapped.candidate_values(&[(&k + 1).into(), exists(&n, n.gt(&k)).into()])?, [13.into(), true.into()]);
    drop(wrapped);

    let script: Script = "(declare-const k Int) (check-sat) (get-value (k)) (get-model)".parse()?;
    let mut interpreter = Interpreter::new(&mut solver);
    let text: Result<String> =
        script.commands().iter().map(|command| Ok(interpreter.execute(command)?.to_string())).collect();
    assert_eq!(text?, "unknown\n((k 12))\n(\n  (define-fun k () Int 12)\n)\n");
    solver.push()?;
    assert!(is_missing(solver.candidate_model()));
    Ok(())
}

fn solutions_end_even_if_the_solver_repeats_one(subject: &Subject) -> Result<()> {
    const NUMBERS: usize = 27;
    let (x, mut solver) = (Float::<2, 3>::var("x"), subject.start()?);
    solver.assert(x.is_nan() | !x.is_nan())?;
    let found: Vec<Result<Model>> = solver.solutions(&x).take(NUMBERS + 1).collect();
    match found.last() {
        Some(Err(Error::Solver(failure))) if subject.name.starts_with("cvc5") => {
            assert!(failure.kind == FailureKind::InvalidModel, "{failure}");
        }
        _ => assert_eq!(found.into_iter().collect::<Result<Vec<_>>>()?.len(), NUMBERS),
    }
    assert!(solver.depth() == 0 && solver.check()?.is_sat());
    Ok(())
}

fn solutions_may_differ_in_what_the_evaluator_cannot_decide(subject: &Subject) -> Result<()> {
    let (x, mut solver) = (Int::var("x"), subject.start()?);
    solver.assert(x.eq(0))?;
    let quotient = Int::from(1).div_euclid(&x);
    let first: Vec<Model> = solver.solutions(&quotient).take(3).collect::<Result<_>>()?;
    let values: Vec<_> = first.iter().map(|model| model.eval(&quotient)).collect::<Result<_>>()?;
    assert!(values.len() == 3 && values[0] != values[1] && values[1] != values[2] && values[0] != values[2]);
    Ok(())
}
