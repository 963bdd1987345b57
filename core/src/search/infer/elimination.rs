//! Quantifier elimination, from the innermost quantifier outwards.

use super::cube::{Cover, Granularity, with_whole_bounds};
use super::definitions::without_defined;
use super::verify::confirmed;
use crate::collections::{HashMap, IndexMap, IndexSet};
use crate::encode::{Capability, Purpose};
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::{Kind, Query, Symbols};
use crate::term::Flags;
use crate::{Expr, Feature, Op, Quantified, Quantifier, Result, Term, View};

/// After so many cubes, every other one is made with its Boolean variables fixed.
const CUBES_BEFORE_COARSER_ONES: usize = 16;

#[derive(Clone, Copy)]
enum Method {
    Portable,
    Own,
}

pub(super) fn without_quantifiers(oracle: &mut Oracle<'_>, formula: &Term) -> Result<Term> {
    if !formula.has(Flags::BINDER) && !formula.has(Flags::LAMBDA) {
        return Ok(formula.clone());
    }
    // A solver decides many a sentence whose inner quantifiers have no simple equivalent.
    if is_sentence(formula)
        && oracle.info().features.covers(formula.features())
        && let Some(model) = oracle.briefly(|oracle| oracle.solve(formula, None))?
    {
        return Ok(model.is_some().into());
    }
    let result = formula.try_fold(|node, children| {
        let node = node.with_children(children)?;
        let View::Quantified(parts) = node.view() else { return Ok(node) };
        let (variables, body) = opened(parts)?;
        match parts.quantifier() {
            Quantifier::Exists => projected(oracle, &body, &variables),
            Quantifier::Forall => projected(oracle, &body.negated(), &variables).map(|found| found.negated()),
        }
    })?;
    if has_quantifier(&result) { Err(giving_up("a quantifier is inside a lambda")) } else { Ok(result) }
}

/// The variables and the body of a quantifier. One that a definition in the body refers to is another variable
/// there, so the bound one gets a new name.
fn opened(quantified: Quantified<'_>) -> Result<(IndexSet<Term>, Term)> {
    let in_definitions = Symbols::in_definitions_of(quantified.body()).variables;
    let mut variables = IndexSet::default();
    let mut renamings = Vec::new();
    for bound in quantified.variables() {
        if in_definitions.contains(bound) {
            let renamed = Term::helper(bound.sort().clone());
            variables.insert(renamed.clone());
            renamings.push((bound, renamed));
        } else {
            variables.insert(bound.clone());
        }
    }
    let body =
        if renamings.is_empty() { quantified.body().clone() } else { quantified.body().substitute(renamings)? };
    Ok((variables, body))
}

pub(super) fn has_quantifier(formula: &Term) -> bool {
    formula.fold(|node, below: &[bool]| match node.op() {
        Some(Op::Lambda(lambda)) if has_quantifier(lambda.body()) => true,
        _ => node.has(Flags::BINDER) || below.contains(&true),
    })
}

/// Whether `formula` has the same truth in all models.
fn is_sentence(formula: &Term) -> bool {
    !formula.features().contains(Feature::Uninterpreted)
        && !formula.features().contains(Feature::Recursion)
        && !formula.has(Flags::PARTIAL | Flags::LAMBDA)
        && formula.free_variables().is_empty()
}

/// The formula that the quantifier-free `body` holds for some values of `variables`, to which no definition refers.
pub(super) fn projected(oracle: &mut Oracle<'_>, body: &Term, variables: &IndexSet<Term>) -> Result<Term> {
    let mut parts = Vec::new();
    for group in independent_groups(&without_defined(body, variables), variables) {
        let own: Vec<Term> = group.free_variables().into_iter().filter(|free| variables.contains(free)).collect();
        parts.push(if own.is_empty() { group } else { projected_as_a_whole(oracle, &group, &own)? });
    }
    Ok(Term::build(Op::And, parts))
}

/// The conjuncts of `formula`, joined where they share one of `variables`.
fn independent_groups(formula: &Term, variables: &IndexSet<Term>) -> Vec<Term> {
    let conjuncts = formula.all_conjuncts();
    let mut leaders: Vec<usize> = (0..conjuncts.len()).collect();
    let mut first_uses: HashMap<Term, usize> = HashMap::default();
    for (position, conjunct) in conjuncts.iter().enumerate() {
        for variable in conjunct.free_variables().into_iter().filter(|free| variables.contains(free)) {
            let leader = leader_of(*first_uses.entry(variable).or_insert(position), &mut leaders);
            leaders[leader] = position;
        }
    }
    let mut groups: IndexMap<usize, Vec<Term>> = IndexMap::default();
    for (position, conjunct) in conjuncts.into_iter().enumerate() {
        groups.entry(leader_of(position, &mut leaders)).or_default().push(conjunct);
    }
    groups.into_values().map(|group| Term::build(Op::And, group)).collect()
}

fn leader_of(mut member: usize, leaders: &mut [usize]) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}

fn projected_as_a_whole(oracle: &mut Oracle<'_>, body: &Term, variables: &[Term]) -> Result<Term> {
    let body = &with_whole_bounds(body, variables);
    let quantified = Term::quantify(Quantifier::Exists, variables, body.clone(), &[])?;
    let mut methods = vec![Method::Portable];
    if oracle.abilities.offers(Capability::Elimination) && !has_call_on(body, variables) {
        methods.push(Method::Own);
    }
    let mut cover = Cover::new(Symbols::of_variables(variables));
    let own_result = oracle.in_turns(&methods, |oracle, method| match method {
        Method::Portable => oracle.in_scope(|oracle| complete(oracle, body, &mut cover)).map(|()| None),
        Method::Own => {
            let found =
                oracle.solver.own_formula(Purpose::Elimination, std::slice::from_ref(&quantified), &oracle.budget)?;
            let found = found.ok_or_else(|| giving_up("the solver found no formula"))?;
            confirmed(oracle, &Query::new(Kind::Elimination(quantified.clone())), vec![found])
                .map(|mut found| found.pop())
        }
    })?;
    match own_result {
        Some(formula) => Ok(formula),
        None => Ok(cover.tidied(oracle)?.simplify()),
    }
}

/// Whether a function is applied to one of `variables`. Such a formula has no equivalent as a rule, and cvc5
/// would seek one for ever.
fn has_call_on(body: &Term, variables: &[Term]) -> bool {
    let mut is_found = false;
    body.fold(|node, below: &[bool]| {
        let has_variable = below.contains(&true) || (node.is_variable() && variables.contains(node));
        is_found |= has_variable && matches!(node.op(), Some(Op::Call(_)));
        has_variable
    });
    is_found
}

/// Adds cubes to `cover` until each model of `body` is in one.
fn complete(oracle: &mut Oracle<'_>, body: &Term, cover: &mut Cover) -> Result<()> {
    oracle.assert(body.clone())?;
    oracle.assert(cover.formula().negated())?;
    while let Some(model) = oracle.model_under(&[])? {
        let is_coarser = cover.len() >= CUBES_BEFORE_COARSER_ONES && cover.len().is_multiple_of(2);
        let cube = cover.cube_around(
            &model,
            body,
            if is_coarser { Granularity::FixedBooleans } else { Granularity::Subformulas },
        )?;
        oracle.assert(cover.add(cube).negated())?;
    }
    Ok(())
}
