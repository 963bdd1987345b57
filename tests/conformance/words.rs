//! Scopes, cores and models in bit-vectors alone, which is all that some solvers have.

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{BitVecValue, Feature, Features, FloatFormat, Op, Result};

use crate::Subject;

crate::cases! {
    a_run_of_scopes_and_assumptions_matches_brute_force,
    functions_and_arrays_are_read,
    solutions_are_all_found,
    a_variable_that_cancels_out_still_has_its_value,
    a_quantifier_over_words_is_decided: Quantifiers,
    a_quantifier_inside_another_is_decided: Quantifiers,
    half_precision_operators: Floats,
}

type Nibble = BitVec<4>;

fn random_formula(rng: &mut Rng, x: &Nibble, y: &Nibble) -> Bool {
    let constant = rng.u64(..16);
    let mixed = [x + y, x * y, x ^ y, x - constant, y & constant][rng.usize(..5)].clone();
    [mixed.eq(rng.u64(..16)), mixed.ult(y), mixed.sge(x), mixed.ne(constant)][rng.usize(..4)].clone()
}

fn a_run_of_scopes_and_assumptions_matches_brute_force(subject: &Subject) -> Result<()> {
    let [x, y] = ["x |(", "y"].map(Nibble::var);
    let mut models = vec![Model::new(); 256];
    for (bits, model) in (0_u64..).zip(&mut models) {
        model.set(&x, BitVecValue::new(bits % 16, 4)?)?;
        model.set(&y, BitVecValue::new(bits / 16, 4)?)?;
    }
    let can_hold = |formulas: &[Bool]| models.iter().any(|model| model.eval(&and(formulas)).unwrap());
    let mut rng = Rng::with_seed(3);
    let mut solver = subject.start()?;
    let mut asserted = Vec::new();
    for _ in 0..30 {
        for _ in 0..rng.usize(..=asserted.len().min(2)) {
            solver.pop()?;
            asserted.pop();
        }
        solver.push()?;
        asserted.push(random_formula(&mut rng, &x, &y));
        solver.assert(&asserted[asserted.len() - 1])?;
        let assumptions: Vec<Bool> = (0..rng.usize(..3)).map(|_| random_formula(&mut rng, &x, &y)).collect();
        let formulas = [&asserted[..], &assumptions].concat();
        if solver.check_assuming(&assumptions)?.decided()? {
            assert!(solver.model()?.eval(&and(&formulas))?, "{formulas:?}");
        } else {
            assert!(!can_hold(&[&asserted[..], &solver.unsat_core()?].concat()), "{formulas:?}");
        }
    }
    Ok(())
}

fn functions_and_arrays_are_read(subject: &Subject) -> Result<()> {
    let memory = Array::<BitVec<32>, BitVec<8>>::var("memory");
    let address = BitVec::<32>::var("address");
    let is_hot = Func::<(BitVec<8>, Bool), Bool>::new("is_hot");
    let byte = memory.select(&address);
    let claims = address.ugt(1000)
        & byte.eq(7)
        & memory.store(&address, 1).select(5).eq(9)
        & is_hot.call((&byte, true))
        & !is_hot.call((&byte, false));
    let model = subject.model(claims.clone())?;
    assert!(model.eval(&claims)? && model.eval(&memory.select(5).eq(9))? && is_hot.eval(&model, (7, true))?);
    Ok(())
}

fn solutions_are_all_found(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let mut solver = subject.start()?;
    solver.assert((&x * &x).eq(1))?;
    let mut roots: Vec<u8> = solver.solutions(&x).map(|model| model?.eval(&x)?.to_unsigned()).collect::<Result<_>>()?;
    roots.sort_unstable();
    assert_eq!(roots, [1, 127, 129, 255]);
    Ok(())
}

/// Yices 2.6 gives 0 for `chosen`, unless it is made to encode the `ite`.
fn a_variable_that_cancels_out_still_has_its_value(subject: &Subject) -> Result<()> {
    let [chosen, step] = ["chosen", "step"].map(Nibble::var);
    let is_on = Bool::var("is_on");
    let mut solver = subject.start()?;
    solver.assert_all([chosen.eq(is_on.ite(&step, 0)), (&chosen + &step).ne(&chosen), is_on])?;
    assert!(solver.check()?.is_sat());
    assert!(solver.model()?.eval(&(chosen.eq(&step) & step.ne(0)))?);
    Ok(())
}

fn a_quantifier_over_words_is_decided(subject: &Subject) -> Result<()> {
    let [any, mask] = ["any", "mask"].map(Nibble::var);
    let model = subject.model(forall(&any, (&any & &mask).eq(&any)))?;
    assert_eq!(model.eval(&mask)?.to_unsigned::<u8>()?, 15);
    Ok(())
}

/// Bitwuzla 0.8.0 says sat to both, if it is given them as they are.
fn a_quantifier_inside_another_is_decided(subject: &Subject) -> Result<()> {
    let [any, bound] = ["any", "bound"].map(Nibble::var);
    let [flag, name] = ["flag", "name"].map(Bool::var);
    let is_least = forall(&any, bound.ule(&any));
    subject.proves(!forall(&flag, &flag ^ &is_least))?;
    subject.proves(!(name.eq(&is_least) & forall(&flag, &flag ^ &name)))
}

fn half_precision_operators(subject: &Subject) -> Result<()> {
    let half = Sort::Float(FloatFormat { exponent: 5, significand: 11 });
    // The other solvers have all operators tested on other formats.
    let has_all = subject.start()?.info().features == Features::ALL;
    let is_wanted = |op: &Op, sorts: &[Sort]| {
        let stays_in_format = op.indices().len() != 2 || op.indices() == [5, 11];
        let is_of_floats = sorts.contains(&half) || op.name().starts_with("to_fp");
        if has_all { *op == Op::FpToBits } else { is_of_floats && stays_in_format }
    };
    let sorts = vec![half.clone(), Sort::RoundingMode, Sort::BitVec(16)];
    crate::operators::check_all(subject, Feature::Floats | Feature::BitVectors, sorts, is_wanted)
}
