//! Craig interpolants, by the first of several methods to find one.

use std::time::Duration;

use super::elimination::{projected, without_quantifiers};
use super::horn;
use super::methods::ends_only_its_method;
use super::separation::{Search, implication};
use super::verify::confirmed;
use crate::encode::{Capability, Purpose};
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::{Horn, Kind, Query, Symbols};
use crate::term::Flags;
use crate::{Error, Function, Op, Quantifier, Result, Sort, Term};

/// Once the portable method has given up, there may well be no interpolant without quantifiers. The engine then
/// has this long to find one.
const LAST_TURN: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
enum Method {
    Portable,
    Engine(EngineMethod),
}

#[derive(Clone, Copy)]
enum EngineMethod {
    /// As a solution of two Horn clauses.
    Horn,
    Own,
    /// As the projection of the first formula.
    Projection,
}

/// One for each two neighbours of `parts`. `None` if those can all hold.
pub(super) fn interpolants(oracle: &mut Oracle<'_>, parts: &[Term]) -> Result<Option<Vec<Term>>> {
    let mut parts = parts.to_vec();
    for part in parts.iter_mut().filter(|part| part.has(Flags::BINDER)) {
        if !oracle.info().features.covers(part.features()) {
            *part = without_quantifiers(oracle, part)?;
        } else if let Some(plain) = oracle.briefly(|oracle| without_quantifiers(oracle, part))? {
            *part = plain;
        }
    }
    let can_hold = oracle.allows(&parts)?;
    if can_hold {
        return Ok(None);
    }
    let mut found: Vec<Term> = Vec::new();
    for cut in 1..parts.len() {
        let first = Term::build(Op::And, found.last().into_iter().chain([&parts[cut - 1]]).cloned());
        found.push(interpolant(oracle, &first, &Term::build(Op::And, parts[cut..].iter().cloned()))?);
    }
    Ok(Some(found))
}

/// For formulas that cannot both hold.
fn interpolant(oracle: &mut Oracle<'_>, first: &Term, second: &Term) -> Result<Term> {
    let pair = Pair::new(first, second);
    let last_resort = pair.quantified().filter(|formula| oracle.info().features.covers(formula.features()));
    let mut search = None;
    // A quantifier that is still there is hard to eliminate, and the portable method would start with that.
    let mut is_out_of_cubes = last_resort.is_some() && (first.has(Flags::BINDER) || second.has(Flags::BINDER));
    let outcome = oracle.in_turns(&pair.methods(oracle), |oracle, method| match method {
        Method::Portable if is_out_of_cubes => Err(none_found()),
        Method::Portable => {
            let outcome = pair.by_cubes(oracle, &mut search);
            is_out_of_cubes = outcome.as_ref().is_err_and(ends_only_its_method);
            outcome
        }
        Method::Engine(way) if is_out_of_cubes && last_resort.is_some() => {
            // The search may have no end, and no clock may give it one.
            if oracle.info().is_repeatable {
                return Err(none_found());
            }
            oracle.within(Some(LAST_TURN), |oracle| pair.by_engine(oracle, way))?.ok_or_else(none_found)
        }
        Method::Engine(way) => pair.by_engine(oracle, way),
    });
    match (outcome, last_resort) {
        (Err(error), Some(quantified)) if ends_only_its_method(&error) => Ok(quantified),
        (outcome, _) => outcome,
    }
}

fn none_found() -> Error {
    giving_up("the solver found no interpolant")
}

struct Pair {
    formulas: [Term; 2],
    shared: Symbols,
    /// For each formula, the symbols that only it has and that can be projected away. That leaves out those of
    /// its definitions.
    locals: [Symbols; 2],
}

impl Pair {
    fn new(first: &Term, second: &Term) -> Self {
        let symbols = [first, second].map(Symbols::of);
        let shared = symbols[0].shared_with(&symbols[1]);
        let formulas = [first.clone(), second.clone()];
        let locals =
            [0, 1].map(|side| symbols[side].without(&shared).without(&Symbols::in_definitions_of(&formulas[side])));
        Self { formulas, locals, shared }
    }

    fn methods(&self, oracle: &Oracle<'_>) -> Vec<Method> {
        let mut methods = vec![Method::Portable];
        if oracle.abilities.offers(Capability::HornClauses)
            && !self.formulas.iter().any(|formula| formula.has(Flags::CALL))
        {
            methods.push(Method::Engine(EngineMethod::Horn));
        }
        if oracle.abilities.offers(Capability::Interpolation) {
            methods.push(Method::Engine(EngineMethod::Own));
        }
        if oracle.abilities.offers(Capability::Elimination) && self.locals[0].functions.is_empty() {
            methods.push(Method::Engine(EngineMethod::Projection));
        }
        methods
    }

    /// One of the formulas with its own variables bound, which is an interpolant if it has no functions of its own.
    fn quantified(&self) -> Option<Term> {
        let bound = |side: usize| {
            let variables: Vec<Term> = self.locals[side].variables.iter().cloned().collect();
            let formula = Term::quantify(Quantifier::Exists, &variables, self.formulas[side].clone(), &[]).ok()?;
            self.first_unshared_name(&formula).is_none().then_some(formula)
        };
        bound(0).or_else(|| Some(Term::unary(Op::Not, bound(1)?)))
    }

    fn first_unshared_name(&self, formula: &Term) -> Option<String> {
        Symbols::of(formula).without(&self.shared).first_name()
    }

    /// Goes on with `search`, if one has begun.
    fn by_cubes(&self, oracle: &mut Oracle<'_>, search: &mut Option<Search>) -> Result<Term> {
        let found = match search {
            Some(search) => search.run(oracle)?,
            None => search.insert(Search::new(oracle, &self.formulas, self.locals.clone())?).run(oracle)?,
        };
        match self.first_unshared_name(&found) {
            Some(name) => {
                Err(giving_up(format!("`{name}` cannot be left out, since a recursive function refers to it")))
            }
            None => Ok(found),
        }
    }

    fn by_engine(&self, oracle: &mut Oracle<'_>, way: EngineMethod) -> Result<Term> {
        let [first, second] = &self.formulas;
        let found = match way {
            EngineMethod::Horn => by_horn_clauses(oracle, first, second, &self.shared)?,
            EngineMethod::Own => oracle.solver.own_formula(Purpose::Interpolation, &self.formulas, &oracle.budget)?,
            EngineMethod::Projection => Some(oracle.provisionally(|oracle| {
                let first = without_quantifiers(oracle, first)?;
                projected(oracle, &first, &self.locals[0].variables)
            })?),
        };
        let query = Query::new(Kind::Interpolation(self.formulas.to_vec()));
        Ok(confirmed(oracle, &query, vec![found.ok_or_else(none_found)?])?.remove(0))
    }
}

fn by_horn_clauses(oracle: &mut Oracle<'_>, first: &Term, second: &Term, shared: &Symbols) -> Result<Option<Term>> {
    let sorts = shared.variables.iter().map(|variable| variable.sort().clone());
    let predicate = Function::new("interpolant", sorts, Sort::Bool).apply(shared.variables.iter().cloned())?;
    let clauses = vec![
        implication(first, &predicate),
        implication(&Term::binary(Op::And, predicate.clone(), second.clone()), &false.into()),
    ];
    let problem = Horn { predicates: vec![predicate], clauses };
    Ok(horn::solution(oracle, &problem, Purpose::HornClausesAsGiven)?.and_then(|mut formulas| formulas.pop()))
}
