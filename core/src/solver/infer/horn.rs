//! Horn clauses, which only an engine's own method solves.

use super::bench::{Bench, giving_up};
use super::elimination::without_quantifiers;
use super::symbols::Symbols;
use super::turns::in_turns;
use super::verify::confirmed;
use super::{Kind, Query};
use crate::backend::{Capability, Purpose};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::term::Flags;
use crate::{Error, Expr, Feature, Function, Model, Op, Quantifier, Result, Term};

#[derive(Clone, Debug)]
pub(super) struct Horn {
    /// Calls on distinct variables.
    pub(super) predicates: Vec<Term>,
    pub(super) clauses: Vec<Term>,
}

fn function_of(predicate: &Term) -> Option<&Function> {
    match predicate.op()? {
        Op::Call(function) if !function.is_defined() => Some(function),
        _ => None,
    }
}

impl Horn {
    pub(super) fn functions(&self) -> IndexSet<&Function> {
        self.predicates.iter().filter_map(function_of).collect()
    }

    pub(super) fn validate(&self) -> Result<()> {
        for predicate in &self.predicates {
            let mut seen = HashSet::default();
            let has_variables = predicate.children().iter().all(|part| part.is_variable() && seen.insert(part));
            if function_of(predicate).is_none() || !has_variables {
                let message = format!("{predicate} is no call of an uninterpreted function on distinct variables");
                return Err(Error::Invalid(message));
            }
        }
        let functions = self.functions();
        if functions.len() < self.predicates.len() {
            return Err(Error::Invalid("a predicate is listed twice".into()));
        }
        for clause in &self.clauses {
            if let Some(name) = Symbols::in_definitions_of(clause).functions.first().map(Function::name) {
                return Err(Error::Invalid(format!("a clause calls a recursive function that calls `{name}`")));
            }
        }
        let called = self.clauses.iter().flat_map(|clause| Symbols::of(clause).functions);
        match called.into_iter().find(|function| !functions.contains(function)) {
            Some(other) => {
                Err(Error::Invalid(format!("a clause calls `{}`, which is not among the predicates", other.name())))
            }
            None => Ok(()),
        }
    }

    /// Each conjunct of the clauses, with its variables bound.
    pub(super) fn closed_clauses(&self) -> Vec<Term> {
        let close =
            |clause: Term| Term::or_invalid(Term::quantify(Quantifier::Forall, &clause.free_variables(), clause, &[]));
        self.clauses.iter().flat_map(Term::all_conjuncts).map(close).collect()
    }

    /// The clauses with `formulas`, which have no other variables than their predicates, in place of those.
    pub(super) fn clauses_with(&self, formulas: &[Term]) -> Vec<Term> {
        let meanings: HashMap<&Function, (&Term, &Term)> =
            self.functions().into_iter().zip(self.predicates.iter().zip(formulas)).collect();
        let expand = |function: &Function, arguments: &[Term]| {
            let (predicate, formula) = meanings.get(function)?;
            Some(Term::or_invalid(formula.substitute(predicate.children().iter().zip(arguments))))
        };
        self.clauses.iter().map(|clause| clause.replace_calls(&expand)).collect()
    }
}

pub(super) fn invariants(bench: &mut Bench<'_>, problem: &Horn) -> Result<Option<Vec<Term>>> {
    if !bench.offers(Capability::HornClauses) {
        return Err(Error::unsupported(&bench.info().name, "Horn clauses"));
    }
    if let Some(name) = problem.clauses.iter().find_map(|clause| Symbols::in_definitions_of(clause).first_name()) {
        let feature = format!("a Horn clause with a recursive function that refers to `{name}`");
        return Err(Error::unsupported(&bench.info().name, feature));
    }
    let query = Query::new(Kind::Horn(problem.clone()));
    let mut purposes = vec![Purpose::HornClauses, Purpose::HornClausesAsGiven];
    // Without guidance, Z3 may unroll a loop one round after the other where `i >= 0` would do.
    let arithmetic = Feature::Ints | Feature::Reals | Feature::Uninterpreted | Feature::Quantifiers;
    if problem.clauses.iter().all(|clause| arithmetic.covers(clause.features())) {
        purposes.insert(1, Purpose::GuidedHornClauses);
    }
    in_turns(bench, &purposes, |bench, purpose| {
        let Some(mut formulas) = solution(bench, problem, purpose)? else { return Ok(None) };
        // That of a predicate that was inlined is its definition, with a quantifier.
        for formula in formulas.iter_mut().filter(|formula| formula.has(Flags::BINDER)) {
            if let Some(plain) =
                bench.provisionally(|bench| bench.briefly(|bench| without_quantifiers(bench, formula)))?
            {
                *formula = plain;
            }
        }
        confirmed(bench, &query, formulas).map(Some)
    })
}

/// The engine's formula for each predicate, as it is. `None` if there are none.
pub(super) fn solution(bench: &mut Bench<'_>, problem: &Horn, purpose: Purpose) -> Result<Option<Vec<Term>>> {
    let Some(model) = bench.solver()?.solve_horn(purpose, &problem.closed_clauses())? else { return Ok(None) };
    let formulas: Option<Vec<Term>> =
        problem.predicates.iter().map(|predicate| formula_in(&model, predicate)).collect();
    formulas.map(Some).ok_or_else(|| giving_up("the solver's invariant could not be read"))
}

fn formula_in(model: &Model, predicate: &Term) -> Option<Term> {
    let interpretation = model.interpretation(function_of(predicate)?);
    let arguments = interpretation.parameters().iter().zip(predicate.children());
    Some(interpretation.body()?.substitute(arguments).ok()?.simplify())
}
