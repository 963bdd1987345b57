//! Horn clauses, which only an engine's own method solves.

use super::elimination::without_quantifiers;
use super::verify::confirmed;
use crate::encode::{Capability, Purpose};
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::{Horn, Kind, Query, Symbols, function_of};
use crate::term::Flags;
use crate::{Error, Expr, Feature, Model, Result, Term};

pub(super) fn invariants(oracle: &mut Oracle<'_>, problem: &Horn) -> Result<Option<Vec<Term>>> {
    if !oracle.abilities.offers(Capability::HornClauses) {
        return Err(oracle.info().lack("Horn clauses"));
    }
    if let Some(name) = problem.clauses.iter().find_map(|clause| Symbols::in_definitions_of(clause).first_name()) {
        let feature = format!("a Horn clause with a recursive function that refers to `{name}`");
        return Err(Error::unsupported(&oracle.info().name, feature));
    }
    let query = Query::new(Kind::Horn(problem.clone()));
    let mut purposes = vec![Purpose::HornClauses, Purpose::HornClausesAsGiven];
    // Without guidance, Z3 may unroll a loop one round after the other where `i >= 0` would do.
    let arithmetic = Feature::Ints | Feature::Reals | Feature::Uninterpreted | Feature::Quantifiers;
    if problem.clauses.iter().all(|clause| arithmetic.covers(clause.features())) {
        purposes.insert(1, Purpose::GuidedHornClauses);
    }
    oracle.in_turns(&purposes, |oracle, purpose| {
        let Some(mut formulas) = solution(oracle, problem, purpose)? else { return Ok(None) };
        // That of a predicate that was inlined is its definition, with a quantifier.
        for formula in formulas.iter_mut().filter(|formula| formula.has(Flags::BINDER)) {
            if let Some(plain) =
                oracle.provisionally(|oracle| oracle.briefly(|oracle| without_quantifiers(oracle, formula)))?
            {
                *formula = plain;
            }
        }
        confirmed(oracle, &query, formulas).map(Some)
    })
}

/// The engine's formula for each predicate, as it is. `None` if there are none.
pub(super) fn solution(oracle: &mut Oracle<'_>, problem: &Horn, purpose: Purpose) -> Result<Option<Vec<Term>>> {
    let Some(model) = oracle.solver.solve_horn(purpose, &problem.closed_clauses(), &oracle.budget)? else {
        return Ok(None);
    };
    let formulas: Option<Vec<Term>> =
        problem.predicates.iter().map(|predicate| formula_in(&model, predicate)).collect();
    formulas.map(Some).ok_or_else(|| giving_up("the solver's invariant could not be read"))
}

fn formula_in(model: &Model, predicate: &Term) -> Option<Term> {
    let interpretation = model.interpretation(function_of(predicate)?);
    let arguments = interpretation.parameters().iter().zip(predicate.children());
    Some(interpretation.body()?.substitute(arguments).ok()?.simplify())
}
