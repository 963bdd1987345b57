//! Counting constraints, in every form and place.

use std::time::Duration;

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{BigInt, Features, Result};

use crate::Subject;
use crate::support::pigeons;

crate::cases! {
    a_run_of_checks_matches_brute_force,
    counting_needs_no_integers,
    every_operand_has_a_value,
    a_roster_is_found_however_it_is_written,
    pigeons_are_refuted_and_the_solver_goes_on,
    counts_may_depend_on_bound_variables: Quantifiers,
    counts_may_be_in_recursive_functions: Recursion,
}

const FLAGS: usize = 6;

/// Operands repeat and contradict each other, and weights have any sign and size.
fn random_count(rng: &mut Rng, flags: &[Bool], depth: u32) -> Bool {
    let mut operands = Vec::new();
    for _ in 0..rng.usize(2..8) {
        let flag = &flags[rng.usize(..flags.len())];
        operands.push(match rng.u32(..10) {
            0 if depth > 0 => random_count(rng, flags, depth - 1),
            1 => flag ^ &flags[rng.usize(..flags.len())],
            2..=4 => !flag,
            _ => flag.clone(),
        });
    }
    let scale = BigInt::from(1) << [0, 0, 0, 27, 70][rng.usize(..5)];
    let weights: Vec<BigInt> = operands.iter().map(|_| &scale * rng.i32(-3..8) + rng.i32(0..2)).collect();
    let reachable: BigInt = weights.iter().filter(|_| rng.bool()).sum();
    let number = rng.usize(..=operands.len());
    let pairs = operands.iter().zip(&weights);
    match rng.u32(..9) {
        0 => at_most(number, &operands),
        1 => at_least(number, &operands),
        2 => exactly(number, &operands),
        3 => weighted_at_most(reachable, pairs),
        4 => weighted_at_least(reachable, pairs),
        5 => weighted_exactly(reachable, pairs),
        6 => sum(pairs.map(|(operand, weight)| operand.ite(weight, 1))).lt(reachable),
        7 => (2 * sum(&operands[1..]) - &operands[0]).ne(number),
        _ => (sum(&operands) * 0.5).gt(-Int::from(&operands[0]) + 1.25),
    }
}

fn a_run_of_checks_matches_brute_force(subject: &Subject) -> Result<()> {
    let flags = Bool::vector("p", FLAGS).to_vec();
    let mut models = vec![Model::new(); 1 << FLAGS];
    for (bits, model) in models.iter_mut().enumerate() {
        for (position, flag) in flags.iter().enumerate() {
            model.set(flag, bits >> position & 1 == 1)?;
        }
    }
    let can_hold = |formulas: &[Bool]| models.iter().any(|model| model.eval(&and(formulas)).unwrap());
    let mut rng = Rng::with_seed(1);
    let mut solver = subject.start()?;
    for _ in 0..crate::operators::samples() {
        let mut asserted = Vec::new();
        let repeated = random_count(&mut rng, &flags, 1);
        for depth in [0, 1, 2, 1, 2] {
            while solver.depth() >= depth.max(1) {
                solver.pop()?;
            }
            asserted.truncate(depth);
            if depth > 0 {
                solver.push()?;
            }
            asserted.push(random_count(&mut rng, &flags, 1));
            solver.assert(&asserted[depth])?;
            let assumptions = &[repeated.clone(), random_count(&mut rng, &flags, 0)][..rng.usize(..=2)];
            let formulas = [&asserted, assumptions].concat();
            assert_eq!(solver.check_assuming(assumptions)?.decided()?, can_hold(&formulas), "{formulas:?}");
            if can_hold(&formulas) {
                assert!(solver.model()?.eval(&and(&formulas))?, "{formulas:?}");
            } else {
                let core = solver.unsat_core()?.to_vec();
                assert!(core.iter().all(|member| assumptions.terms().contains(member.term())));
                assert!(!can_hold(&[&asserted[..], &core].concat()), "{formulas:?}");
            }
        }
        solver.reset()?;
    }
    Ok(())
}

fn counting_needs_no_integers(subject: &Subject) -> Result<()> {
    let bytes = BitVec::<8>::vector("byte", 6).to_vec();
    let are_large: Vec<Bool> = bytes.iter().map(|byte| byte.ugt(200)).collect();
    assert_eq!(at_most(2, Bool::vector("p", 5)).term().features(), Features::NONE);
    let mut solver = subject.start_with(|backend| backend.logic("QF_BV"))?;
    solver.assert(exactly(3, &are_large) & weighted_at_most(6, are_large.iter().zip(1..)))?;
    assert!(solver.prove(sum(&are_large[3..]).eq(0))?.is_proved());
    assert!(solver.check()?.is_sat());
    assert_eq!(solver.eval(&are_large)?, [true, true, true, false, false, false]);
    Ok(())
}

/// Only the heaviest operand matters here, so an encoding could leave out the others.
fn every_operand_has_a_value(subject: &Subject) -> Result<()> {
    let flags = Bool::vector("p", 3).to_vec();
    let model = subject.model(weighted_at_least(4, flags.iter().zip([1, 2, 4])))?;
    assert!(model.variables().len() == 3 && model.eval(&flags[2])?);
    Ok(())
}

fn a_roster_is_found_however_it_is_written(subject: &Subject) -> Result<()> {
    type Between = fn(usize, usize, Vec<&Bool>) -> Bool;
    let by_operators: Between = |least, most, flags| at_least(least, flags.clone()) & at_most(most, flags);
    let by_sums: Between = |least, most, flags| sum(flags).between(least, most);
    let works = Bool::matrix("works", 14, 28);
    for between in [by_operators, by_sums] {
        let mut rules = Vec::new();
        rules.extend(works.columns().into_iter().map(|day| between(9, 9, day.into_iter().collect())));
        for person in works.rows() {
            let days: Vec<&Bool> = person.into_iter().collect();
            rules.extend(days.windows(7).map(|week| between(0, 5, week.to_vec())));
            rules.push(between(16, 19, days));
        }
        let mut solver = subject.start_with(|backend| backend.timeout(Duration::from_secs(100)))?;
        assert!(solver.solve(and(&rules))?.expect("there is a roster").eval(&and(&rules))?);
    }
    Ok(())
}

/// No solver does this in hours by its operators or by circuits, which it is given first.
fn pigeons_are_refuted_and_the_solver_goes_on(subject: &Subject) -> Result<()> {
    let (seated, roomy) = pigeons(16);
    let mut solver = subject.start_with(|backend| backend.timeout(Duration::from_secs(100)))?;
    solver.assert(&seated)?;
    assert!(solver.solve(and(&roomy))?.is_none());
    assert!(solver.check_assuming(&roomy)?.is_unsat());
    assert_eq!(solver.unsat_core()?.len(), roomy.len());
    let model = solver.solve(and(&roomy[1..]))?.expect("one hole may be crowded");
    assert!(model.eval(&(seated & and(&roomy[1..]) & !&roomy[0]))?);
    Ok(())
}

fn counts_may_depend_on_bound_variables(subject: &Subject) -> Result<()> {
    let x = BitVec::<4>::var("x");
    let limit = BitVec::<4>::var("limit");
    let sides = [x.ult(&limit), x.eq(5), x.ugt(5)];
    let model = subject.model(forall(&x, exactly(1, &sides)) & at_least(2, &sides[1..]).iff(false))?;
    assert!(model.eval(&limit.eq(5))?);
    Ok(())
}

fn counts_may_be_in_recursive_functions(subject: &Subject) -> Result<()> {
    let is_odd = Func::<Int, Bool>::recursive("is_odd", |itself, n| {
        n.le(0).ite(Bool::from(false), exactly(1, [itself.call(&n - 1), n.gt(0)]))
    })?;
    subject.proves(is_odd.call(3) & !is_odd.call(4))
}
