//! For every operator, folding, evaluation and the solver agree on seeded operands.

use std::collections::HashSet;
use std::mem::discriminant;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Error, Feature, Features, FloatFormat, Generator, Op, Result};

use crate::Subject;

crate::cases! {
    arithmetic: Ints | Reals,
    integers_alone: Ints | Nonlinear,
    nonlinear_arithmetic: Reals | Nonlinear,
    bit_vectors,
    conversions: Ints,
    arrays: Ints | ConstantArrays,
    floats: Floats,
    strings: Strings,
    datatypes: Ints | Datatypes,
    sequences: Ints | Sequences,
}

/// `SAMPLES=200` makes a longer run.
pub(crate) fn samples() -> usize {
    std::env::var("SAMPLES").map_or(6, |count| count.parse().unwrap())
}

fn equation(left: &Term, right: &Term) -> Bool {
    Bool::from_term(Term::apply(Op::Eq, [left.clone(), right.clone()]).unwrap()).unwrap()
}

struct Sample {
    /// That the variables among the operands have their constants.
    bindings: Bool,
    application: Term,
    folded: Term,
}

/// `None` where SMT-LIB leaves the result open.
fn sample(
    generator: &mut Generator,
    op: &Op,
    sorts: &[Sort],
    is_literal: impl Fn(usize) -> bool,
) -> Result<Option<Sample>> {
    let constants: Vec<Term> = sorts.iter().map(|sort| generator.constant(sort)).collect();
    let (mut model, mut bindings, mut operands) = (Model::new(), Vec::new(), constants.clone());
    for (position, constant) in constants
        .iter()
        .enumerate()
        .filter(|(position, _)| !is_literal(*position) && !matches!(op, Op::ReRange | Op::ConstArray(_)))
    {
        if let Some(value) = constant.to_value() {
            operands[position] = Term::fresh("x", constant.sort().clone());
            model.set(&operands[position], value)?;
            bindings.push(equation(&operands[position], constant));
        }
    }
    let (mut application, mut folded) = (Term::apply(op.clone(), operands)?, Term::apply(op.clone(), constants)?);
    if *folded.sort() == Sort::Regex {
        let (text, variable) = (generator.constant(&Sort::String), Term::fresh("s", Sort::String));
        model.set(&variable, text.to_value().unwrap())?;
        bindings.push(equation(&variable, &text));
        (application, folded) =
            (Term::apply(Op::StrInRe, [variable, application])?, Term::apply(Op::StrInRe, [text, folded])?);
    }
    assert_eq!(model.eval(&application).ok(), folded.to_value(), "{application} in {model}");
    Ok(folded.to_value().map(|_| Sample { bindings: and(bindings), application, folded }))
}

pub(crate) fn check_all(
    subject: &Subject,
    features: Features,
    sorts: Vec<Sort>,
    is_wanted: impl Fn(&Op, &[Sort]) -> bool,
) -> Result<()> {
    let mut generator = Generator::new(7, features).with_sorts(sorts);
    let signatures: Vec<(Op, Vec<Sort>)> = generator
        .signatures()
        .filter(|(op, sorts)| is_wanted(op, sorts))
        .map(|(op, sorts)| (op.clone(), sorts.to_vec()))
        .collect();
    let (mut solver, mut confirmed, mut given_up) = (subject.start()?, HashSet::new(), Vec::new());
    solver.set_timeout(Some(Duration::from_secs(20)));
    for (op, sorts) in &signatures {
        let mut batch = Vec::new();
        for round in 0..samples() {
            let is_linear =
                !features.contains(Feature::Nonlinear) && matches!(op, Op::Mul | Op::Div | Op::IntDiv | Op::Mod);
            batch.extend(sample(&mut generator, op, sorts, |position| {
                if is_linear { position > 0 } else { round % 3 == position + 1 }
            })?);
        }
        let results: Vec<Term> =
            batch.iter().map(|sample| Term::fresh("result", sample.folded.sort().clone())).collect();
        let problem = and(batch
            .iter()
            .zip(&results)
            .map(|(sample, result)| &sample.bindings & equation(result, &sample.application)));
        let model = match solver.solve(&problem) {
            Err(Error::Inconclusive(_)) => {
                given_up.push(op.to_string());
                continue;
            }
            model => model?.unwrap_or_else(|| panic!("unsat: {problem}")),
        };
        for (Sample { bindings, application, folded }, result) in batch.iter().zip(&results) {
            match model.eval(result)? {
                satisfiability::Value::Real(rounded) if !rounded.is_exact() => {
                    assert!(
                        solver.prove(bindings.implies(equation(application, folded)))?.is_proved(),
                        "{application} where {bindings}"
                    );
                }
                value => assert_eq!(Some(value), folded.to_value(), "{application} where {bindings}"),
            }
            confirmed.insert(discriminant(op));
        }
    }
    // Z3 has no procedure for replacing by a pattern, and says unknown.
    given_up.retain(|name| !name.starts_with("str.replace_") && name != "seq.replace_all");
    assert!(given_up.is_empty() && !confirmed.is_empty(), "unknown for {given_up:?}");
    Ok(())
}

fn arithmetic(subject: &Subject) -> Result<()> {
    check_all(subject, Feature::Ints | Feature::Reals, vec![Sort::Int, Sort::Real], |_, _| true)
}

fn integers_alone(subject: &Subject) -> Result<()> {
    check_all(subject, Feature::Ints | Feature::Nonlinear, vec![Sort::Int], |_, _| true)
}

fn nonlinear_arithmetic(subject: &Subject) -> Result<()> {
    let is_nonlinear = |op: &Op, _: &[Sort]| matches!(op, Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::Pow(_));
    check_all(subject, Feature::Ints | Feature::Reals | Feature::Nonlinear, vec![Sort::Int, Sort::Real], is_nonlinear)
}

fn bit_vectors(subject: &Subject) -> Result<()> {
    check_all(subject, Feature::BitVectors.into(), [1, 2, 4, 8, 33].map(Sort::BitVec).into(), |_, _| true)
}

fn conversions(subject: &Subject) -> Result<()> {
    let converts = |op: &Op, _: &[Sort]| matches!(op, Op::UbvToInt | Op::SbvToInt | Op::IntToBv(_));
    check_all(subject, Feature::Ints | Feature::BitVectors, vec![Sort::Int, Sort::BitVec(1), Sort::BitVec(8)], converts)
}

fn arrays(subject: &Subject) -> Result<()> {
    let sorts = vec![Sort::Int, Sort::BitVec(4), Sort::array(Sort::Int, Sort::BitVec(4))];
    let features = Feature::Ints | Feature::BitVectors | Feature::Arrays | Feature::ConstantArrays;
    check_all(subject, features, sorts, |op, _| matches!(op, Op::Select | Op::Store | Op::ConstArray(_)))
}

fn floats(subject: &Subject) -> Result<()> {
    let mut sorts =
        [(3, 5), (5, 11)].map(|(exponent, significand)| Sort::Float(FloatFormat { exponent, significand })).to_vec();
    sorts.extend([Sort::RoundingMode, Sort::Real, Sort::BitVec(8), Sort::BitVec(16)]);
    let is_float =
        |op: &Op, sorts: &[Sort]| op.name().contains("fp") || sorts.iter().any(|sort| matches!(sort, Sort::Float(_)));
    check_all(subject, Feature::Floats | Feature::BitVectors | Feature::Reals, sorts, is_float)
}

fn strings(subject: &Subject) -> Result<()> {
    let is_string = |op: &Op, _: &[Sort]| op.name().starts_with("str.") || op.name().starts_with("re.");
    check_all(subject, Feature::Strings | Feature::Ints, vec![Sort::Int, Sort::String, Sort::Regex], is_string)
}

fn datatypes(subject: &Subject) -> Result<()> {
    let shape = DatatypeDeclaration::new("Shape")
        .constructor("dot", [])
        .constructor("box", [("side", Sort::Int), ("inner", Sort::named("Shape"))]);
    let sorts = vec![Sort::Int, shape.declare()?.of([])?.sort()];
    check_all(subject, Feature::Datatypes | Feature::Ints, sorts, |op, _| {
        matches!(op, Op::Construct(_) | Op::Is(_) | Op::Field(_) | Op::Eq)
    })
}

fn sequences(subject: &Subject) -> Result<()> {
    let sorts = vec![Sort::Int, Sort::seq(Sort::Int), Sort::seq(Sort::Bool)];
    check_all(subject, Feature::Sequences | Feature::Ints, sorts, |op, _| op.name().starts_with("seq."))
}
