//! Seeded random queries.

use satisfiability::prelude::*;
use satisfiability::{Feature, Generator, Query, Result, Sort, TransitionSystem};

use super::Pair;
use super::horn::horn_solver;
use crate::Subject;
use crate::operators::samples;

crate::cases! {
    projections_of_bits_agree_with_enumeration,
    projections_of_integers_are_verified: Ints,
    projections_of_reals_are_verified: Reals,
    interpolants_of_bits_are_verified,
    interpolants_of_integers_are_verified: Ints,
    interpolants_of_reals_are_verified: Reals,
    invariants_agree_with_enumeration,
}

const SEED: u64 = 18;

/// Random linear formulas.
struct Formulas(Generator);

impl Formulas {
    fn over(sort: Sort) -> Self {
        Self(Generator::new(SEED, sort.features()).with_sorts([sort]))
    }

    fn next(&mut self) -> Bool {
        let is_linear = |formula: &Bool| !formula.term().features().contains(Feature::Nonlinear);
        std::iter::repeat_with(|| self.0.formula()).find(is_linear).unwrap()
    }
}

/// Every other variable of `formula`, and the rest.
fn halves_of_variables(formula: &Bool) -> [Vec<Term>; 2] {
    let variables = formula.term().free_variables();
    [0, 1].map(|start| variables.iter().skip(start).step_by(2).cloned().collect())
}

/// That `formula` holds for some values of `variables`, as a disjunction of all of them.
fn enumerated(mut formula: Bool, variables: &[Term]) -> Result<Bool> {
    for variable in variables {
        let values: Vec<Term> = match variable.sort() {
            Sort::Bool => vec![false.into(), true.into()],
            _ => (0..8).map(|value| BitVec::<3>::from(value).into()).collect(),
        };
        let cases = values.iter().map(|value| formula.substitute([(variable, value)]));
        formula = or(cases.collect::<Result<Vec<Bool>>>()?);
    }
    Ok(formula)
}

fn projections_of_bits_agree_with_enumeration(subject: &Subject) -> Result<()> {
    let (mut formulas, mut pair) = (Formulas::over(Sort::BitVec(3)), Pair::start(subject)?);
    for _ in 0..samples() {
        let formula = formulas.next() & formulas.next();
        let [gone, kept] = halves_of_variables(&formula);
        let found = pair.formula(&Query::projection(&formula, &kept))?;
        pair.assert_equivalent(&found, &enumerated(formula, &gone)?)?;
    }
    Ok(())
}

fn projections_are_verified(subject: &Subject, sort: Sort) -> Result<()> {
    let (mut formulas, mut pair) = (Formulas::over(sort), Pair::start(subject)?);
    for _ in 0..samples() {
        let formula = formulas.next() & formulas.next() & formulas.next();
        let [gone, _] = halves_of_variables(&formula);
        pair.answers(&Query::elimination(exists(gone, formula)))?;
    }
    Ok(())
}

fn projections_of_integers_are_verified(subject: &Subject) -> Result<()> {
    projections_are_verified(subject, Sort::Int)
}

fn projections_of_reals_are_verified(subject: &Subject) -> Result<()> {
    projections_are_verified(subject, Sort::Real)
}

/// A formula that can hold, and in which every other variable is its own.
fn part(formulas: &mut Formulas, judge: &mut AnySolver) -> Result<Bool> {
    loop {
        let formula = formulas.next() & formulas.next() & formulas.next();
        if judge.solve(&formula)?.is_some() {
            let own = halves_of_variables(&formula)[1].clone();
            let renamed: Vec<Term> = own.iter().map(|old| Term::fresh("own", old.sort().clone())).collect();
            return formula.substitute(own.iter().zip(&renamed));
        }
    }
}

fn interpolants_are_verified(subject: &Subject, sort: Sort) -> Result<()> {
    let (mut formulas, mut pair) = (Formulas::over(sort), Pair::start(subject)?);
    for _ in 0..samples().div_ceil(3) {
        let mut parts = Vec::new();
        while pair.judge.solve(and(&parts))?.is_some() {
            parts.push(part(&mut formulas, &mut pair.judge)?);
        }
        assert!(pair.infer(&Query::interpolation(&parts))?.is_some());
        parts.pop();
        parts.push(true.into());
        assert!(pair.infer(&Query::interpolation(&parts))?.is_none());
    }
    Ok(())
}

fn interpolants_of_bits_are_verified(subject: &Subject) -> Result<()> {
    interpolants_are_verified(subject, Sort::BitVec(6))
}

fn interpolants_of_integers_are_verified(subject: &Subject) -> Result<()> {
    interpolants_are_verified(subject, Sort::Int)
}

fn interpolants_of_reals_are_verified(subject: &Subject) -> Result<()> {
    interpolants_are_verified(subject, Sort::Real)
}

fn invariants_agree_with_enumeration(subject: &Subject) -> Result<()> {
    let Some(mut pair) = horn_solver(subject)? else { return Ok(()) };
    let mut formulas = Formulas::over(Sort::BitVec(3));
    let state = BitVec::<3>::var("state");
    for round in 0..samples() {
        let mut next = formulas.0.term(&Sort::BitVec(3));
        for variable in next.free_variables() {
            let meaning: Term = if *variable.sort() == Sort::Bool { state.ult(4).into() } else { (&state + 1).into() };
            next = next.substitute([(&variable, &meaning)])?;
        }
        let next = BitVec::<3>::from_term(next)?;
        let is_bad = state.eq((round % 7 + 1) as u8);
        let mut reached = vec![BitVec::<3>::from(0)];
        for step in 0..8 {
            reached.push(next.substitute([(&state, &reached[step])])?);
        }
        let is_safe = reached.iter().all(|value| is_bad.substitute([(&state, value)]).unwrap().to_string() == "false");
        let system = TransitionSystem::new(&state, &next, state.eq(0), true);
        assert_eq!(pair.infer(&Query::invariant(&system, !is_bad))?.is_some(), is_safe, "{next}");
    }
    Ok(())
}
