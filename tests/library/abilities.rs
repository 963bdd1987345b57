//! The driver does for an engine just what its abilities say that it cannot.

use std::time::Duration;

use satisfiability::backend::{Abilities, Capability, Construct, Driver};
use satisfiability::prelude::*;
use satisfiability::{BigInt, Op, Sort, UnknownReason, Value, View};
use satisfiability::{Error, FailureKind, Feature, Misuse, Result};

use crate::scripted::Scripted;

/// Keeps what it is given, and answers each check with one verdict.
fn recorder(abilities: Abilities, verdict: Verdict) -> Driver<Scripted> {
    Driver::new(Scripted::new(abilities, move |_| Ok(verdict.clone())))
}

fn recorder_without_integers(abilities: Abilities) -> Driver<Scripted> {
    let mut engine = Scripted::new(abilities, |_| Ok(Verdict::Unsat));
    engine.info.features = engine.info.features.without(Feature::Ints);
    Driver::new(engine)
}

/// What an engine with `abilities` is given for `formula`.
fn lowered(abilities: Abilities, formula: &Bool) -> Result<Vec<Term>> {
    let mut solver = recorder(abilities, Verdict::Unsat);
    solver.assert(formula)?;
    assert!(solver.check()?.is_unsat());
    Ok(solver.engine().assertions.clone())
}

fn doubled(mut term: Int, times: usize) -> Int {
    for _ in 0..times {
        term = &term + &term;
    }
    term
}

/// For each construct, a formula that has it and no other.
fn samples() -> [(Construct, Bool); 3] {
    let x = Int::var("x");
    let bits = BitVec::<8>::var("bits");
    [
        (Construct::ReusedVariables, x.gt(0) & forall(&x, x.pow(2).ge(0))),
        (Construct::BitVectorConversions, bits.to_unsigned_int().gt(&x)),
        (Construct::SharedOperands, doubled(x.clone(), 40).gt(0)),
    ]
}

#[test]
fn each_pass_runs_unless_its_construct_is_taken() -> Result<()> {
    for (taken, _) in samples() {
        for (construct, formula) in samples() {
            let is_unchanged = lowered(Abilities::NONE.taking(taken), &formula)? == [formula.term().clone()];
            assert_eq!(is_unchanged, construct == taken, "{construct:?}, to an engine that takes {taken:?}");
        }
    }
    Ok(())
}

#[test]
fn a_quantifier_leaves_another_unless_it_uses_its_variable_or_is_taken() -> Result<()> {
    let [x, y] = ["x", "y"].map(Int::var);
    let abilities = Abilities::NONE.taking(Construct::ReusedVariables);
    let independent = forall(&x, x.gt(0) ^ exists(&y, y.gt(3)));
    let dependent = forall(&x, x.gt(0) ^ exists(&y, y.gt(&x)));
    assert_eq!(lowered(abilities, &independent)?.len(), 2);
    assert_eq!(lowered(abilities, &dependent)?, [dependent.into()]);
    assert_eq!(lowered(abilities.taking(Construct::NestedQuantifiers), &independent)?, [independent.into()]);
    Ok(())
}

#[test]
fn a_wide_conversion_grows_about_as_its_width() -> Result<()> {
    let length_for = |width: u32| -> Result<usize> {
        let [bits, number] = [Term::var("bits", Sort::BitVec(width)), Term::var("n", Sort::Int)];
        let there = Term::apply(Op::UbvToInt, [bits.clone()])?.equals(&number);
        let back = Term::apply(Op::IntToBv(width), [number])?.equals(bits);
        Ok(lowered(Abilities::NONE, &(there & back))?.iter().map(|formula| formula.to_string().len()).sum())
    };
    assert!(length_for(8000)? < 10 * length_for(1000)?);
    Ok(())
}

#[test]
fn lowering_ends_at_the_deadline() -> Result<()> {
    let flags = Bool::vector("p", 20_000).to_vec();
    let wide = Term::apply(Op::UbvToInt, [Term::var("bits", Sort::BitVec(1 << 20))])?.equals(Term::from(5));
    let heavy = weighted_at_most(u64::MAX, flags.iter().zip((1..).map(|step| u64::MAX / 3 + step)));
    for formula in [wide, heavy, at_most(3, &flags)] {
        let mut solver = recorder(Abilities::NONE, Verdict::Unsat);
        solver.set_timeout(Some(Duration::from_millis(1)));
        solver.assert(formula)?;
        assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout));
        assert!(solver.engine().assertions.is_empty());
    }
    Ok(())
}

#[test]
fn a_sum_of_booleans_that_shares_its_parts_is_a_count() -> Result<()> {
    let flag = Bool::var("flag");
    let mut solver = recorder_without_integers(Abilities::NONE);
    solver.assert(doubled(flag.ite(Int::from(1), 0), 60).gt(5))?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.engine().assertions, [flag.into()]);
    Ok(())
}

#[test]
fn counting_operators_reach_only_an_engine_that_takes_them() -> Result<()> {
    let flags = Bool::vector("p", 3).to_vec();
    let light = weighted_at_most(5, flags.iter().zip([2, 3, 4]));
    let heavy = weighted_at_most(1_u64 << 30, flags.iter().zip([2, 3, 1_u64 << 30]));
    let taking = Abilities::NONE.taking(Construct::Counting);
    assert_eq!(lowered(taking, &light)?, light.terms());
    for (abilities, formula) in [(Abilities::NONE, &light), (taking, &heavy), (taking, &exists(&flags[0], &light))] {
        let [circuit] = &lowered(abilities, formula)?[..] else { panic!("one formula was asserted") };
        assert!(!circuit.to_string().contains("pble") && !circuit.features().contains(Feature::Ints), "{circuit}");
    }
    Ok(())
}

#[test]
fn an_engine_with_one_attempt_gets_a_sum_of_booleans_as_written_if_it_has_integers() -> Result<()> {
    let formula = sum(Bool::vector("p", 3)).le(1);
    assert_eq!(lowered(Abilities::NONE, &formula)?, formula.terms());
    let abilities = Abilities::NONE.taking(Construct::Counting);
    let mut solver = recorder_without_integers(abilities);
    solver.assert(formula)?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.engine().assertions, at_most(1, Bool::vector("p", 3)).terms());
    Ok(())
}

#[test]
fn repeated_terms_become_one_node_unless_they_are_taken() -> Result<()> {
    let chain = || (0..20).fold(Int::var("x"), |term, _| term.abs());
    let nodes = |abilities| -> Result<usize> {
        let mut count = 0;
        lowered(abilities, &chain().le(chain()))?[0].fold(|_, _: &[()]| count += 1);
        Ok(count)
    };
    assert_eq!(nodes(Abilities::NONE.taking(Construct::RepeatedTerms))?, 43);
    assert_eq!(nodes(Abilities::NONE)?, 22);
    Ok(())
}

#[test]
fn any_choice_of_passes_keeps_the_meaning() -> Result<()> {
    let z3 = crate::require!("z3");
    let x = Int::var("x");
    let bits = BitVec::<4>::var("bits");
    let number = bits.to_unsigned_int();
    let is_largest = forall(&bits, number.le(&x)) & number.eq(&x);
    let formula = is_largest & doubled(&number + &x, 20).gt(0);
    for choice in 0..1 << samples().len() {
        let mut abilities = Abilities::NONE;
        for (position, (construct, _)) in samples().into_iter().enumerate() {
            if choice >> position & 1 == 1 {
                abilities = abilities.taking(construct);
            }
        }
        let assertions = lowered(abilities, &formula)?;
        assert_eq!(assertions.len() == 1, abilities.takes(Construct::SharedOperands));
        let mut solver = z3.start()?;
        for assertion in assertions {
            solver.assert(Bool::from_term(assertion)?)?;
        }
        assert!(solver.check()?.is_sat() && solver.prove(x.eq(15))?.is_proved(), "{abilities:?}");
    }
    Ok(())
}

#[test]
fn a_shared_term_is_lowered_once_while_its_scope_is_open() -> Result<()> {
    let x = Int::var("x");
    let quantified = forall(&x, x.pow(2).ge(0));
    let sum = doubled(x, 20);
    let count_equations = |solver: &Driver<Scripted>| {
        let is_equation = |term: &&Term| matches!(term.view(), View::Apply(satisfiability::Op::Eq, _));
        solver.engine().assertions.iter().filter(is_equation).count()
    };
    let mut solver = recorder(Abilities::NONE, Verdict::Unsat);
    solver.push()?;
    solver.assert(sum.gt(0).implies(&quantified))?;
    assert!(solver.check()?.is_unsat());
    let equations = count_equations(&solver);
    assert!(equations > 0);

    solver.assert(sum.lt(9).implies(&quantified))?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(count_equations(&solver), equations);
    let [.., first, second] = &solver.engine().assertions[..] else { panic!("two formulas were asserted") };
    assert_eq!(first.children()[1], second.children()[1]);

    // The equations went with the scope, so their variables mean nothing now.
    solver.pop()?;
    solver.assert(sum.lt(9))?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(count_equations(&solver), 2 * equations);
    Ok(())
}

#[test]
fn only_an_engine_that_offers_candidates_is_asked_for_one() -> Result<()> {
    let candidate = |abilities| {
        let mut solver = recorder(abilities, Verdict::Unknown(UnknownReason::Incomplete(String::new())));
        solver.assert(Bool::var("p"))?;
        assert!(solver.check()?.is_unknown());
        solver.candidate_model()
    };
    assert!(matches!(candidate(Abilities::NONE), Err(Error::Misuse(Misuse::NoCandidate))));
    assert_eq!(candidate(Abilities::NONE.offering(Capability::CandidateModels))?.variables().len(), 1);
    Ok(())
}

#[test]
fn a_model_is_verified_for_the_features_that_are_doubted() -> Result<()> {
    let model = |formula: Bool| {
        let abilities = Abilities::NONE.with_doubtful_models(&[&[Feature::Ints, Feature::Reals]]);
        let mut solver = recorder(abilities, Verdict::Sat);
        solver.assert(formula)?;
        assert!(solver.check()?.is_sat());
        solver.model()
    };
    let is_one = Int::var("x").eq(1);
    assert!(model(is_one.clone()).is_ok());
    let outcome = model(is_one & Real::var("r").eq(0));
    assert!(matches!(outcome, Err(Error::Solver(failure)) if failure.kind == FailureKind::InvalidModel));
    Ok(())
}

#[test]
fn too_few_values_are_an_error_whether_or_not_integers_are_encoded() -> Result<()> {
    for lacked in [Feature::Reals, Feature::Ints] {
        let mut engine = Scripted::new(Abilities::NONE, |_| Ok(Verdict::Sat));
        engine.info.features = engine.info.features.without(lacked);
        engine.most_values = 0;
        let outcome = Driver::new(engine).solve(distinct(Int::vector_in("digit", 2, 0..=9)));
        assert!(
            matches!(&outcome, Err(Error::Solver(failure)) if failure.kind == FailureKind::Protocol),
            "{outcome:?}"
        );
    }
    Ok(())
}

#[test]
fn a_conversion_in_halves_has_the_same_meaning() -> Result<()> {
    let [bits, number] = [Term::var("bits", Sort::BitVec(601)), Term::var("n", Sort::Int)];
    let there = Term::apply(Op::UbvToInt, [bits.clone()])?.equals(&number);
    let back = Term::apply(Op::IntToBv(601), [number.clone()])?.equals(&bits);
    let [there, back] = [there, back].map(|formula| lowered(Abilities::NONE, &formula));
    let (there, back) = (there?.remove(0), back?.remove(0));
    let large = BigInt::from(3).pow(379);
    for (value, fits) in [(large.clone(), true), (-&large, false), (large * 1000, false)] {
        let mut model = Model::new();
        model.set(&number, Value::from(value))?;
        let wrapped = model.eval(&Term::apply(Op::IntToBv(601), [number.clone()])?)?;
        model.set(&bits, wrapped)?;
        assert_eq!((model.eval(&there)?, model.eval(&back)?), (fits.into(), true.into()));
    }
    Ok(())
}
