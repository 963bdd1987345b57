//! Makes a model of a candidate that breaks no theory, and checks it with the evaluator.

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Bool, Config, Error, Expr, Result, Solver, Term, Value};

use crate::BuiltinSolver;
use crate::limits::{Limits, give_up};
use crate::rewrite::Rewriter;
use crate::theory::{Candidate, UNDECIDED_LAMBDA, Universal};

/// The values of the variables that `rewriter` has met, and of all functions.
pub(crate) fn model_of(candidate: &mut Candidate<'_>, rewriter: &Rewriter) -> Result<Assignment> {
    let encoder = candidate.encoder;
    let mut values = Vec::new();
    let (mut defined, mut definitions) = (Vec::new(), Vec::new());
    for (variable, meaning) in rewriter.variables() {
        if variable != meaning {
            defined.push(variable.clone());
            definitions.push(meaning.clone());
        } else if let Some(word) = encoder.word_of(variable) {
            values.push((variable.clone(), candidate.value(word, encoder.layouts.known(variable.sort()))?));
        }
    }
    let mut model = Assignment::default();
    model.assign(values);
    candidate.interpret_functions(&mut model)?;
    candidate.follow_rules(&mut model)?;
    let values = evaluate(&model, &definitions, &encoder.circuit.limits)?;
    model.assign(defined.into_iter().zip(values).filter_map(|(variable, value)| Some((variable, value?.into()))));
    Ok(model)
}

/// What the evaluator makes of a model.
pub(crate) enum Finding {
    AllHold,
    Fails(Term),
    /// It cannot compare two arrays that have different defaults over an uninterpreted sort, nor two rules.
    Undecided,
}

pub(crate) fn check(model: &Assignment, formulas: &[Term], limits: &Limits) -> Result<Finding> {
    let values = evaluate(model, formulas, limits)?;
    Ok(match values.iter().position(|value| *value == Some(Value::Bool(false))) {
        Some(position) => Finding::Fails(formulas[position].clone()),
        None if values.contains(&None) => Finding::Undecided,
        None => Finding::AllHold,
    })
}

fn evaluate(model: &Assignment, terms: &[Term], limits: &Limits) -> Result<Vec<Option<Value>>> {
    model.values_deciding(terms, &limits.budget, |equation| Ok(counterexample(model, equation, limits)?.is_none()))
}

/// Indices at which an `equation` with a lambda fails in `model`. A solver of its own finds them.
pub(crate) fn counterexample(model: &Assignment, equation: &Term, limits: &Limits) -> Result<Option<Vec<Value>>> {
    let (restated, elements_differ) = model.restate(equation);
    let universal = Universal::of(&restated);
    let indices = universal.new_variables();
    let fails = !Bool::wrap(universal.at(&indices)?);
    let mut solver = BuiltinSolver::start(&Config::default())?;
    let can_fail = match solver.check_within(&[fails, elements_differ], &limits.budget) {
        Err(Error::Unsupported { .. }) => return Err(give_up(UNDECIDED_LAMBDA)),
        verdict => verdict?.decided()?,
    };
    can_fail.then(|| solver.values(&indices)).transpose()
}
