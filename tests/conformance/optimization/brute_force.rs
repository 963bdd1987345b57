//! Optima match brute force.

use std::collections::BTreeSet;

use satisfiability::prelude::*;
use satisfiability::{BigInt, BigRational, BitVecValue, Feature, Generator, Result};

use crate::Subject;

crate::cases! {
    integer_optima_match_brute_force: Ints,
    bit_vector_optima_match_brute_force,
    soft_constraints_match_brute_force,
    many_soft_constraints_are_optimised,
    a_knapsack_of_booleans_is_optimised,
    any_weights_match_brute_force,
    float_optima_match_brute_force: Floats,
    separate_optima_and_pareto_fronts_match_brute_force: Ints,
    an_infinite_front_is_lazy_and_a_tolerance_makes_it_finite: Reals,
}

/// The models that give each of `variables` one of `values`, and in which `constraint` holds.
fn brute_force(variables: &[Term], values: &[satisfiability::Value], constraint: &Bool) -> Vec<Model> {
    let extend = |models: Vec<Model>, variable: &Term| {
        let with = |model: &Model, value| {
            let mut model = model.clone();
            model.set(variable, satisfiability::Value::clone(value)).unwrap();
            model
        };
        models.iter().flat_map(|model| values.iter().map(move |value| with(model, value))).collect()
    };
    variables
        .iter()
        .fold(vec![Model::new()], extend)
        .into_iter()
        .filter(|model| model.eval(constraint).unwrap())
        .collect()
}

/// Checks that optimising gives the model that `key` ranks least, or no model if there is none.
fn compare<K: Ord + std::fmt::Debug>(
    solver: &mut AnySolver,
    constraint: &Bool,
    objectives: &[Objective],
    models: &[Model],
    key: impl Fn(&Model) -> K,
) -> Result<()> {
    let mut scope = solver.scope()?;
    scope.assert(constraint)?;
    let outcome = scope.optimize(objectives)?;
    assert!(outcome.is_optimal() || matches!(outcome, Optimum::Infeasible), "{outcome:?}");
    assert_eq!(outcome.model().map(&key), models.iter().map(&key).min(), "{constraint}");
    Ok(())
}

fn integer_optima_match_brute_force(subject: &Subject) -> Result<()> {
    let (mut rng, x, mut solver) = (fastrand::Rng::with_seed(1), Int::vector("x", 3), subject.start()?);
    let mut linear = || sum(x.iter().map(|x| rng.i64(-9..=9) * x));
    for _ in 0..8 {
        let constraint = and(x.iter().map(|x| x.between(-3, 3))) & linear().ge(5) & (linear().eq(2) | linear().lt(-9));
        let (first, second) = (linear(), linear());
        let models = brute_force(&x.terms(), &(-3..=3).map(Into::into).collect::<Vec<_>>(), &constraint);
        let objectives = [Objective::maximize(&first), Objective::minimize(&second)];
        compare(&mut solver, &constraint, &objectives, &models, |model| model.eval(&(-&first, &second)).unwrap())?;
    }
    Ok(())
}

fn bit_vector_optima_match_brute_force(subject: &Subject) -> Result<()> {
    let mut generator = Generator::new(2, Feature::BitVectors).with_sorts([Sort::BitVec(3)]).with_depth(2);
    let (values, mut solver) =
        ((0..8).map(|n| BitVecValue::new(n, 3).unwrap().into()).collect::<Vec<_>>(), subject.start()?);
    for _ in 0..6 {
        let (goal, side) = (BitVec::<3>::from_term(generator.term(&Sort::BitVec(3)))?, generator.formula());
        let (numbers, flags): (Vec<Term>, Vec<Term>) = (goal.eq(0) ^ &side)
            .term()
            .free_variables()
            .into_iter()
            .partition(|variable| *variable.sort() != Sort::Bool);
        let constraint = side & and(flags.into_iter().map(|flag| !Bool::from_term(flag).unwrap()));
        let models = brute_force(&numbers, &values, &constraint);
        let (unsigned, signed) = (goal.to_unsigned_int(), goal.to_signed_int());
        for (objective, cost) in [
            (Objective::minimize_unsigned(&goal), unsigned.clone()),
            (Objective::maximize_unsigned(&goal), -unsigned),
            (Objective::minimize_signed(&goal), signed.clone()),
            (Objective::maximize_signed(&goal), -signed),
        ] {
            compare(&mut solver, &constraint, &[objective], &models, |model| model.eval(&cost).unwrap())?;
        }
    }
    Ok(())
}

fn soft_constraints_match_brute_force(subject: &Subject) -> Result<()> {
    let (mut rng, p, mut solver) = (fastrand::Rng::with_seed(3), Bool::vector("p", 5), subject.start()?);
    for _ in 0..5 {
        let mut literal = || p[rng.usize(..5)].eq(rng.bool());
        let wishes: Vec<(Bool, u64)> = (1..=10).map(|weight| (literal() & literal(), weight * weight)).collect();
        let models = brute_force(&p.terms(), &[false.into(), true.into()], &at_most(3, &p));
        let penalty = |model: &Model| {
            wishes.iter().filter(|(wish, _)| !model.eval(wish).unwrap()).map(|(_, weight)| weight).sum::<u64>()
        };
        compare(&mut solver, &at_most(3, &p), &[Objective::soft(wishes.clone())], &models, penalty)?;
    }
    Ok(())
}

/// Bisection alone does not finish this. The least cover of a path is known by dynamic programming.
fn many_soft_constraints_are_optimised(subject: &Subject) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(4);
    let chosen = Bool::vector("node", 100).to_vec();
    let weights: Vec<u64> = chosen.iter().map(|_| rng.u64(0..=20)).collect();
    let mut least_with_last = 0;
    let mut least_without_last = 0;
    for weight in &weights {
        let least_before = least_with_last.min(least_without_last);
        least_without_last = least_with_last;
        least_with_last = least_before + weight;
    }
    let mut solver = subject.start_with(|backend| backend.timeout(std::time::Duration::from_secs(100)))?;
    solver.assert_all(chosen.windows(2).map(or))?;
    let wishes = chosen.iter().zip(&weights).map(|(node, &weight)| (!node, weight));
    let cover = solver.optimize(&[Objective::soft(wishes)])?.optimal().unwrap().eval(&chosen)?;
    let total: u64 = cover.iter().zip(&weights).filter(|(is_in, _)| **is_in).map(|(_, weight)| weight).sum();
    assert_eq!(total, least_with_last.min(least_without_last));
    Ok(())
}

/// Cores gain little here, and so does arithmetic on a sum of `ite`. Dynamic programming gives the optimum.
fn a_knapsack_of_booleans_is_optimised(subject: &Subject) -> Result<()> {
    const CAPACITY: usize = 800;
    let mut rng = fastrand::Rng::with_seed(8);
    let packed = Bool::vector("item", 32).to_vec();
    let sizes: Vec<usize> = packed.iter().map(|_| rng.usize(1..100)).collect();
    let prices: Vec<usize> = packed.iter().map(|_| rng.usize(1..100)).collect();
    let mut best_within = [0; CAPACITY + 1];
    for (&size, price) in sizes.iter().zip(&prices) {
        for room in (size..=CAPACITY).rev() {
            best_within[room] = best_within[room].max(best_within[room - size] + price);
        }
    }
    let total = |amounts: &[usize]| sum(packed.iter().zip(amounts).map(|(item, amount)| item.ite(amount, 0)));
    let mut solver = subject.start_with(|backend| backend.timeout(std::time::Duration::from_secs(100)))?;
    solver.assert(total(&sizes).le(CAPACITY))?;
    let price = total(&prices);
    assert_eq!(solver.maximize(&price)?.optimal().unwrap().eval(&price)?, best_within[CAPACITY].into());
    Ok(())
}

fn any_weights_match_brute_force(subject: &Subject) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(5);
    let p = Bool::vector("p", 6);
    let mut solver = subject.start()?;
    for _ in 0..4 {
        let constraint = at_most(1, p.iter().take(3)) & (!&p[2] | !&p[3]) & p[4].implies(&p[5]) & (&p[0] | &p[5]);
        let mut wishes = Vec::new();
        for _ in 0..12 {
            let wish = if rng.bool() { p[rng.usize(..6)].clone() } else { &p[rng.usize(..6)] ^ &p[rng.usize(..6)] };
            wishes.push((wish, BigRational::new(rng.i32(-9..=20).into(), rng.i32(1..=4).into())));
        }
        let penalty: Real = sum(wishes.iter().map(|(wish, weight)| !wish * weight.clone()));
        let gain: Int = sum(p.iter().map(|flag| rng.i64(-5..=5) * flag));
        let models = brute_force(&p.terms(), &[false.into(), true.into()], &constraint);
        let key = |model: &Model| (model.eval_as::<BigRational>(&penalty).unwrap(), -model.eval(&gain).unwrap());
        for first in [Objective::soft_weighted(wishes), Objective::minimize(&penalty)] {
            compare(&mut solver, &constraint, &[first, Objective::maximize(&gain)], &models, key)?;
        }
    }
    Ok(())
}

fn float_optima_match_brute_force(subject: &Subject) -> Result<()> {
    let x = Float::<5, 11>::var("x");
    let number = |value: f64| Float::<5, 11>::from_real(value, Rounding::NearestEven);
    let mut solver = subject.start()?;
    let choices = [number(-2.5), number(0.375), number(7.0), Float::nan()];
    let is_chosen = or(choices.iter().map(|choice| x.term().equals(choice)));
    solver.assert(is_chosen)?;
    assert_eq!(solver.minimize(&x)?.optimal().unwrap().eval(&x)?, Model::new().eval(&choices[0])?);
    assert_eq!(solver.maximize(&x)?.optimal().unwrap().eval(&x)?, Model::new().eval(&choices[2])?);
    solver.assert(x.is_nan())?;
    assert!(solver.maximize(&x)?.optimal().unwrap().eval(&x.is_nan())?);

    solver.reset()?;
    solver.assert(x.lt(number(1.0)))?;
    assert!(solver.maximize(&x)?.optimal().unwrap().eval(&x.eq(number(1.0 - 1.0 / 2048.0)))?);
    assert!(solver.minimize(&x)?.optimal().unwrap().eval(&x.is_infinite())?);
    Ok(())
}

fn separate_optima_and_pareto_fronts_match_brute_force(subject: &Subject) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(6);
    let x = Int::vector("x", 3);
    let mut linear = || sum(x.iter().map(|x| rng.i64(-4..=4) * x));
    let mut solver = subject.start()?;
    for count in [2, 3] {
        let constraint = and(x.iter().map(|x| x.between(0, 2))) & (linear().ge(0) | linear().eq(1));
        let costs: Vec<Int> = (0..count).map(|_| linear()).collect();
        let objectives: Vec<Objective> = costs.iter().map(Objective::minimize).collect();
        let models = brute_force(&x.terms(), &[0.into(), 1.into(), 2.into()], &constraint);
        let points: BTreeSet<Vec<BigInt>> = models.iter().map(|model| model.eval(&costs).unwrap()).collect();

        let separate = solver.optimizer(&objectives).assuming([&constraint]).separately()?;
        assert_eq!(separate.len(), count);
        for (position, outcome) in separate.into_iter().enumerate() {
            let least = outcome.optimum.optimal().unwrap().eval(&costs[position])?;
            assert_eq!(Some(&least), points.iter().map(|point| &point[position]).min());
        }

        let dominates = |better: &[BigInt], worse: &[BigInt]| {
            better != worse && better.iter().zip(worse).all(|(better, worse)| better <= worse)
        };
        let is_on_front = |point: &&Vec<BigInt>| !points.iter().any(|other| dominates(other, point));
        let mut front = Vec::new();
        for point in solver.optimizer(&objectives).assuming([&constraint]).pareto_front() {
            front.push(point?.optimum.optimal().unwrap().eval(&costs)?);
        }
        front.sort();
        assert!(front.len() > 1 && front.iter().eq(points.iter().filter(is_on_front)), "{front:?}");
    }
    assert_eq!(solver.depth(), 0);
    Ok(())
}

fn an_infinite_front_is_lazy_and_a_tolerance_makes_it_finite(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(Real::var);
    let mut solver = subject.start()?;
    solver.assert((&x + &y).le(1))?;
    let exact = [Objective::maximize(&x), Objective::maximize(&y)];
    for point in solver.optimizer(&exact).pareto_front().take(3) {
        assert!(point?.optimum.optimal().unwrap().eval(&(&x + &y).eq(1))?);
    }
    solver.assert(x.ge(0) & y.ge(0))?;
    let rough = [Objective::maximize_real(&x, 0.2), Objective::maximize_real(&y, 0.2)];
    let front: Vec<_> = solver.optimizer(&rough).pareto_front().take(50).collect::<Result<_>>()?;
    assert!((2..50).contains(&front.len()) && front.iter().all(|point| point.optimum.is_optimal()));
    Ok(())
}
