//! Checks the answer to a query, on any solver.

use super::elimination::{has_quantifier, without_quantifiers};
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::{Horn, Kind, Query, Symbols};
use crate::term::Flags;
use crate::{Bool, Error, Expr, Failure, FailureKind, Feature, Flaw, Op, Result, Term, Verification};

/// That `premise` implies `conclusion`.
struct Obligation {
    premise: Term,
    conclusion: Term,
    /// What it means if it does not.
    failure: String,
}

/// The obligations that an answer makes, or what is wrong with its form.
type Obligations = Result<Vec<Obligation>, String>;

pub(super) fn verify(oracle: &mut Oracle<'_>, query: &Query, formulas: &[Term]) -> Result<Verification> {
    let obligations = match &query.0.kind {
        Kind::Elimination(formula) => of_elimination(formula, formulas),
        Kind::Interpolation(parts) => of_interpolants(parts, formulas),
        Kind::Horn(problem) => of_invariants(problem, formulas),
    };
    let obligations = match obligations {
        Ok(obligations) => obligations,
        Err(description) => {
            return Ok(Verification::Fails(Flaw { description, counterexample: None, is_certain: true }));
        }
    };
    for obligation in obligations {
        if let Some(flaw) = oracle.portably(|oracle| obligation.flaw(oracle))? {
            return Ok(Verification::Fails(flaw));
        }
    }
    Ok(Verification::Holds)
}

/// `formulas` from an engine's own method, unless they are found wrong. A brief look is enough, unless the user's
/// query requires more. A non-linear elimination is always verified in full, since Z3 gets some wrong.
pub(super) fn confirmed(oracle: &mut Oracle<'_>, query: &Query, formulas: Vec<Term>) -> Result<Vec<Term>> {
    let is_nonlinear_elimination =
        matches!(&query.0.kind, Kind::Elimination(formula) if formula.features().contains(Feature::Nonlinear));
    let verification = if oracle.requires_verification || is_nonlinear_elimination {
        Some(verify(oracle, query, &formulas)?)
    } else {
        oracle.briefly(|oracle| verify(oracle, query, &formulas))?
    };
    match verification {
        Some(Verification::Fails(flaw)) => Err(giving_up(format!("the solver's answer will not do: {flaw}"))),
        Some(Verification::Holds) | None => Ok(formulas),
    }
}

fn require_count(formulas: &[Term], wanted: usize) -> Result<(), String> {
    let count = formulas.len();
    if count == wanted { Ok(()) } else { Err(format!("there are {count} formulas, where the query asks for {wanted}")) }
}

fn require_symbols(formula: &Term, allowed: &Symbols, title: &str, fault: &str) -> Result<(), String> {
    match Symbols::of(formula).without(allowed).first_name() {
        Some(name) => Err(format!("{title} has `{name}`, which {fault}")),
        None => Ok(()),
    }
}

fn of_elimination(formula: &Term, results: &[Term]) -> Obligations {
    require_count(results, 1)?;
    let result = &results[0];
    if has_quantifier(result) {
        return Err("the result has a quantifier".into());
    }
    require_symbols(result, &Symbols::of(formula), "the result", "is not free in the formula")?;
    Ok(vec![
        Obligation {
            premise: formula.clone(),
            conclusion: result.clone(),
            failure: "the formula does not imply the result".into(),
        },
        Obligation {
            premise: result.clone(),
            conclusion: formula.clone(),
            failure: "the result does not imply the formula".into(),
        },
    ])
}

fn of_interpolants(parts: &[Term], interpolants: &[Term]) -> Obligations {
    require_count(interpolants, parts.len() - 1)?;
    let symbols_of = |parts: &[Term]| Symbols::of(&Term::build(Op::And, parts.iter().cloned()));
    for (number, interpolant) in (1..).zip(interpolants) {
        let shared = symbols_of(&parts[..number]).shared_with(&symbols_of(&parts[number..]));
        require_symbols(interpolant, &shared, &format!("interpolant {number}"), "is not on both sides of it")?;
    }
    let mut obligations = Vec::new();
    let mut earlier = Term::from(true);
    for (number, part) in (1..).zip(parts) {
        let premise = Term::binary(Op::And, earlier, part.clone());
        let (conclusion, failure) = match interpolants.get(number - 1) {
            Some(next) => (next.clone(), format!("interpolant {number} does not follow from what is before it")),
            None => (false.into(), "the last interpolant can hold with the last part".into()),
        };
        earlier = conclusion.clone();
        obligations.push(Obligation { premise, conclusion, failure });
    }
    Ok(obligations)
}

fn of_invariants(problem: &Horn, invariants: &[Term]) -> Obligations {
    require_count(invariants, problem.predicates.len())?;
    for (predicate, invariant) in problem.predicates.iter().zip(invariants) {
        let title = format!("the formula for {predicate}");
        require_symbols(invariant, &Symbols::of_variables(predicate.children()), &title, "is none of its variables")?;
        if let Some(name) = Symbols::in_definitions_of(invariant).first_name() {
            return Err(format!("{title} calls a recursive function that refers to `{name}`"));
        }
    }
    let obligation = |(number, conclusion): (usize, Term)| Obligation {
        premise: true.into(),
        conclusion,
        failure: format!("clause {number} fails"),
    };
    Ok((1..).zip(problem.clauses_with(invariants)).map(obligation).collect())
}

#[derive(Clone, Copy)]
enum Method {
    Check,
    /// A check after the quantifiers are eliminated.
    Elimination,
}

impl Obligation {
    fn flaw(self, oracle: &mut Oracle<'_>) -> Result<Option<Flaw>> {
        let breach = Term::binary(Op::And, self.premise.with_witnesses(true)?, self.conclusion.with_witnesses(false)?);
        let methods: &[Method] = match breach.has(Flags::BINDER) {
            false => &[Method::Check],
            true if oracle.info().features.covers(breach.features()) => &[Method::Check, Method::Elimination],
            true => &[Method::Elimination],
        };
        let model = oracle.in_turns(methods, |oracle, method| match method {
            Method::Check => oracle.solve(&breach, None),
            Method::Elimination => without_quantifiers(oracle, &breach).and_then(|plain| oracle.solve(&plain, None)),
        })?;
        let Some(model) = model else { return Ok(None) };
        let breach = Bool::wrap(breach);
        if let Some(explanation) = model.explain_failure(std::slice::from_ref(&breach)) {
            return Err(Error::from(Failure::new(&oracle.info().name, FailureKind::InvalidModel, explanation)));
        }
        let is_certain = model.eval(&breach).is_ok();
        Ok(Some(Flaw { description: self.failure, counterexample: Some(model), is_certain }))
    }
}
